// The one comparison: do these predictions beat those, on these rows?

import type { ClusterUnit, Metrics } from "../../models/coefficients/file.js";
import { groupBy, lazilyBy, sumOf } from "../../support/collections.js";
import { studentT975, studentTail } from "../algebra/distributions.js";
import { type Cluster, clustersOf, yearsOf } from "../blocks/clusters.js";
import {
  type EqualWeights,
  hasRows,
  inSlices,
  type Months,
  rowsIn,
  type StationMonth,
  splitBy,
} from "../blocks/station-months.js";
import { DEFAULT_UNITS, degreesOfFreedomOf, MIN_DEFAULT_CLUSTERS } from "../estimate/covariance.js";
import { effectiveCount } from "../estimate/jackknife.js";
import type { Loss } from "../fast/block-sums.js";
import type { Candidate } from "./candidate.js";
import { columnsKeyOf, lossesOf } from "./losses.js";
import { type Evidence, type Verdict, verdictOf } from "./rules.js";

export type Measure = "meanAbsoluteDifference" | "rms";

export interface Gain {
  /** The share by which the error falls. */
  gainPct: number;
  /** Null with too few sites and blocks of time. */
  gainPct95: [number, number] | null;
  verdict: Verdict;
  /** How many sites were judged, and at how many of them the error falls. */
  sites: number;
  sitesBetter: number;
}

/** With the gain's standard error, and the one-sided probability of so large a gain or loss by chance. */
type TestedGain = Gain & { errorPct: number; pValue: number };

/** Without what only the rules need. */
export function gainIn({ errorPct, pValue, ...gain }: TestedGain): Gain {
  return gain;
}

/** Errors that differ by less are the same but for rounding. */
const SAME_ERROR_M = 1e-12;

type Part = Months | Cluster;

/** A candidate's losses. */
interface Losses {
  /** In each of the trial's months, unweighted. */
  byMonth: Loss[];
  /** The weighted Σ|r| or Σr² in each of those months, and in each part of them that was asked for. */
  weighted: Float64Array;
  byPart: WeakMap<Part, number>;
}

/** A part's whole months, by their places, and the pieces that it cuts out of others. */
interface Cells {
  weight: number;
  places: number[];
  pieces: StationMonth[];
}

/** Compares candidates on some months, or on any part of them. */
export class Trial implements Evidence<Candidate> {
  /** Normals keep only squares. */
  readonly measure: Measure;
  private readonly losses = new Map<Candidate, Losses>();
  /** Where each month stands among the months. */
  private readonly places: Map<StationMonth, number>;
  private readonly cells = new WeakMap<Part, Cells>();
  /** The weight of a row at each station, where they differ. */
  private readonly weights = new Map<StationMonth["station"], number>();
  private readonly gains = lazilyBy((months: Months) =>
    lazilyBy((own: Candidate) => lazilyBy((other: Candidate) => this.compareIn(this.among(months), own, other))),
  );

  /** The `unsuited` clusters are not independent of each other. */
  constructor(
    readonly months: Months,
    private readonly unsuited: readonly ClusterUnit[],
    readonly equalWeights: EqualWeights,
  ) {
    this.measure = months.every(hasRows) ? "meanAbsoluteDifference" : "rms";
    this.places = new Map(months.map((month, place) => [month, place]));
    for (const own of equalWeights ? splitBy(months, equalWeights).values() : []) {
      const weight = 1 / rowsIn(own);
      for (const { station } of own) this.weights.set(station, weight);
    }
  }

  /** Scores candidates ahead of their use, all on one month while its rows are in the processor's cache. */
  async prepare(candidates: readonly Candidate[], pause: () => Promise<void>): Promise<void> {
    const unscored = [...new Set(candidates)].filter((candidate) => !this.losses.has(candidate));
    for (const alike of groupBy(unscored, columnsKeyOf).values()) {
      await inSlices(this.months, pause, this.scorer(alike));
    }
  }

  errorM(candidate: Candidate, part: Part = this.months): number {
    return this.root(this.lossIn(candidate, part) / this.cellsOf(part).weight);
  }

  /** The share by which the error falls, without a test. */
  gainPct(own: Candidate, other: Candidate, part: Part): number {
    const [ownM, otherM] = [this.errorM(own, part), this.errorM(other, part)];
    return Math.abs(ownM - otherM) < SAME_ERROR_M ? 0 : 100 * (1 - ownM / Math.max(otherM, SAME_ERROR_M));
  }

  /** Weighted as the gains are. */
  errorsOf(candidate: Candidate): Pick<Metrics, "meanAbsoluteDifferenceM" | "rmsM" | "biasM"> {
    const [{ byMonth }, { weight }] = [this.lossesOf(candidate), this.cellsOf(this.months)];
    let [squares, residual] = [0, 0];
    for (let place = 0; place < byMonth.length; place++) {
      const own = this.weightOf(this.months[place]);
      squares += own * byMonth[place].squares;
      residual += own * byMonth[place].residual;
    }
    return {
      meanAbsoluteDifferenceM: this.measure === "rms" ? null : this.errorM(candidate),
      rmsM: Math.sqrt(squares / weight),
      biasM: -residual / weight,
    };
  }

  /** Unweighted, in any month. Those of the trial are scored only once. */
  lossOfMonth(candidate: Candidate, month: StationMonth): Loss {
    return this.lossesOf(candidate).byMonth[this.places.get(month) ?? -1] ?? lossesOf([candidate], month)[0];
  }

  /** On all months, or on those of some months that the trial has. */
  compare(own: Candidate, other: Candidate, months = this.months): TestedGain {
    return this.gains(months)(own)(other);
  }

  /**
   * The losses are paired, since a hard site or month is hard for both. The interval is the widest that the jackknife
   * of their ratio gives over sites, areas and blocks of time.
   */
  private compareIn(months: Months, own: Candidate, other: Candidate): TestedGain {
    const gainPct = this.gainPct(own, other, months);
    const clusterings = DEFAULT_UNITS.filter((unit) => !this.unsuited.includes(unit)).map((unit) =>
      clustersOf(months, unit),
    );
    // A site's level wanders from year to year, which shorter blocks take for a lasting gain.
    if (own.model.needsWholeYear || other.model.needsWholeYear) clusterings.push(this.yearsOf(months));
    const spreads = clusterings
      .filter(({ length }) => length >= MIN_DEFAULT_CLUSTERS)
      .map((clusters) => this.spreadOver(clusters, own, other))
      .filter(({ halfWidthPct }) => Number.isFinite(halfWidthPct));
    const [widest] = spreads.sort((a, b) => b.halfWidthPct - a.halfWidthPct);
    const gainPct95: Gain["gainPct95"] = widest
      ? [gainPct - widest.halfWidthPct, Math.min(100, gainPct + widest.halfWidthPct)]
      : null;
    const tails = spreads.map((one) => studentTail(Math.abs(gainPct) / one.errorPct || 0, one.degreesOfFreedom));
    const sites = clustersOf(months, "site");
    return {
      gainPct,
      gainPct95,
      verdict: verdictOf(gainPct, gainPct95),
      sites: sites.length,
      sitesBetter: sites.filter((site) => this.gainPct(own, other, site) > 0).length,
      errorPct: widest?.errorPct ?? 0,
      pValue: widest ? Math.max(...tails) : 1,
    };
  }

  private readonly yearsOf = lazilyBy(yearsOf);

  private spreadOver(
    clusters: readonly Cluster[],
    own: Candidate,
    other: Candidate,
  ): { errorPct: number; halfWidthPct: number; degreesOfFreedom: number } {
    const [owns, others] = [own, other].map((one) => clusters.map((cluster) => this.lossIn(one, cluster)));
    const [ownSum, otherSum] = [sumOf(owns, Number), sumOf(others, Number)];
    const g = clusters.length;
    const shifts = owns.map(
      (loss, c) => this.root((ownSum - loss) / (otherSum - others[c])) - this.root(ownSum / otherSum),
    );
    const errorPct = 100 * Math.sqrt(((g - 1) / g) * sumOf(shifts, (shift) => shift ** 2));
    const degreesOfFreedom = degreesOfFreedomOf(effectiveCount(others) || g, g);
    return { errorPct, halfWidthPct: studentT975(degreesOfFreedom) * errorPct, degreesOfFreedom };
  }

  private root(meanLoss: number): number {
    return this.measure === "rms" ? Math.sqrt(meanLoss) : meanLoss;
  }

  private weightOf({ station }: StationMonth): number {
    return this.weights.get(station) ?? 1;
  }

  /** Returns a function that scores candidates with the same `columnsKeyOf` on the trial's next months. */
  private scorer(candidates: readonly Candidate[]): (months: Months) => void {
    const key = this.measure === "rms" ? "squares" : "absolute";
    const all = candidates.map((candidate) => {
      const losses: Losses = { byMonth: [], weighted: new Float64Array(this.months.length), byPart: new WeakMap() };
      this.losses.set(candidate, losses);
      return losses;
    });
    let place = 0;
    return (months) => {
      for (const month of months) {
        const own = lossesOf(candidates, month);
        const weight = this.weightOf(month);
        for (let c = 0; c < own.length; c++) {
          all[c].byMonth.push(own[c]);
          all[c].weighted[place] = weight * own[c][key];
        }
        place++;
      }
    };
  }

  private lossesOf(candidate: Candidate): Losses {
    const known = this.losses.get(candidate);
    if (known) return known;
    this.scorer([candidate])(this.months);
    return this.lossesOf(candidate);
  }

  private lossIn(candidate: Candidate, part: Part): number {
    const { weighted, byPart } = this.lossesOf(candidate);
    const known = byPart.get(part);
    if (known !== undefined) return known;
    const lossOfPiece = (piece: StationMonth): number => {
      const [loss] = lossesOf([candidate], piece);
      return this.weightOf(piece) * (this.measure === "rms" ? loss.squares : loss.absolute);
    };
    const { places, pieces } = this.cellsOf(part);
    const loss = sumOf(places, (place) => weighted[place]) + sumOf(pieces, lossOfPiece);
    byPart.set(part, loss);
    return loss;
  }

  private cellsOf(part: Part): Cells {
    const known = this.cells.get(part);
    if (known) return known;
    const cells: Cells = { weight: 0, places: [], pieces: [] };
    this.cells.set(part, cells);
    for (const month of "rows" in part ? part.rows() : part) {
      cells.weight += this.weightOf(month) * month.n;
      const place = this.places.get(month);
      if (place === undefined) cells.pieces.push(month);
      else cells.places.push(place);
    }
    return cells;
  }

  /** Those of some months that the trial has, or all of them where it has none. */
  readonly among = lazilyBy((months: Months): Months => {
    const own = months === this.months ? months : months.filter((month) => this.places.has(month));
    return own.length === months.length || own.length === 0 ? months : own;
  });
}
