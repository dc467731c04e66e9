// The one comparison: do these predictions beat those, on these rows?

import type { ClusterUnit, Metrics } from "../../models/coefficients/file.js";
import type { ModelValues } from "../../models/corrections/correction.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { studentT975 } from "../algebra/student.js";
import { dot } from "../algebra/vectors.js";
import { type Cluster, clustersOf, yearsOf } from "../blocks/clusters.js";
import { residualsOf } from "../blocks/design.js";
import { hasRows, inSlices, type Months, type StationMonth } from "../blocks/station-months.js";
import { DEFAULT_UNITS, degreesOfFreedomOf, MIN_DEFAULT_CLUSTERS } from "../estimate/covariance.js";
import { effectiveCount } from "../estimate/jackknife.js";
import { ResidualSums } from "../evaluate/residual-sums.js";
import { absoluteSums } from "../fast/block-sums.js";

/** The model and the values that predict each month. */
export type Contender = (month: StationMonth) => ModelValues;
export type Measure = "meanAbsoluteDifference" | "rms";

export interface Gain {
  rows: number;
  /** The share by which the error falls. */
  gainPct: number;
  /** Null with too few sites and blocks of time. */
  gainPct95: [number, number] | null;
  verdict: "better" | "tie" | "worse";
}

/** Errors that differ by less are the same but for rounding. */
const SAME_ERROR_M = 1e-12;

export const fixedValues =
  (fit: ModelValues): Contender =>
  () =>
    fit;

type Part = Months | Cluster;

/** A contender's loss in each of a trial's months, and in each part of them that was asked for. */
interface Losses {
  byMonth: Float64Array;
  byPart: WeakMap<Part, number>;
}

/** A part's whole months, by their places, and the pieces that it cuts out of others. */
interface Cells {
  rows: number;
  places: number[];
  pieces: StationMonth[];
}

/** Compares contenders on some months, or on any part of them. */
export class Trial {
  /** Normals keep only squares. */
  readonly measure: Measure;
  private readonly losses = new Map<Contender, Losses>();
  /** Where each month stands among the months. */
  private readonly places: Map<StationMonth, number>;
  private readonly cells = new WeakMap<Part, Cells>();

  /** The `unsuited` clusters are not independent of each other. */
  constructor(
    readonly months: Months,
    private readonly unsuited: readonly ClusterUnit[],
  ) {
    this.measure = months.every(hasRows) ? "meanAbsoluteDifference" : "rms";
    this.places = new Map(months.map((part, place) => [part, place]));
  }

  /** Scores contenders ahead of their use, all on one month while its rows are in the processor's cache. */
  async prepare(contenders: readonly Contender[], pause: () => Promise<void>): Promise<void> {
    const losses = contenders.map(() => new Float64Array(this.months.length));
    let place = 0;
    await inSlices(this.months, pause, (slice) => {
      for (const part of slice) {
        const own = lossesOf(
          contenders.map((contender) => contender(part)),
          part,
          this.measure,
        );
        for (let c = 0; c < own.length; c++) losses[c][place] = own[c];
        place++;
      }
    });
    for (const [c, contender] of contenders.entries())
      this.losses.set(contender, { byMonth: losses[c], byPart: new WeakMap() });
  }

  errorM(contender: Contender, months = this.months): number {
    return this.root(this.lossIn(contender, months) / this.cellsOf(months).rows);
  }

  metricsOf(contender: Contender): Metrics {
    const sums = new ResidualSums();
    for (const [{ model, values }, months] of groupBy(this.months, contender)) sums.addMonths(model, values, months);
    return sums.metrics();
  }

  /**
   * The losses are paired, since a hard site or month is hard for both. The interval is the widest that the jackknife
   * of their ratio gives over sites, areas and blocks of time. `errorPct` is its standard error.
   */
  compare(own: Contender, rival: Contender, months = this.months): Gain & { errorPct: number } {
    const { rows } = this.cellsOf(months);
    const [ownM, rivalM] = [own, rival].map((contender) => this.errorM(contender, months));
    const gainPct = Math.abs(ownM - rivalM) < SAME_ERROR_M ? 0 : 100 * (1 - ownM / Math.max(rivalM, SAME_ERROR_M));
    const clusterings = DEFAULT_UNITS.filter((unit) => !this.unsuited.includes(unit)).map((unit) =>
      clustersOf(months, unit),
    );
    // A site's level wanders from year to year, which shorter blocks take for a lasting gain.
    if (own(months[0]).model.needsWholeYear) clusterings.push(yearsOf(months));
    const spreads = clusterings
      .filter(({ length }) => length >= MIN_DEFAULT_CLUSTERS)
      .map((clusters) => this.spreadOver(clusters, own, rival))
      .filter(({ halfWidthPct }) => Number.isFinite(halfWidthPct));
    const [widest] = spreads.sort((a, b) => b.halfWidthPct - a.halfWidthPct);
    if (!widest) return { rows, gainPct, gainPct95: null, verdict: "tie", errorPct: 0 };
    const { halfWidthPct, errorPct } = widest;
    const verdict = Math.abs(gainPct) <= halfWidthPct ? "tie" : gainPct > 0 ? "better" : "worse";
    return {
      rows,
      gainPct,
      gainPct95: [gainPct - halfWidthPct, Math.min(100, gainPct + halfWidthPct)],
      verdict,
      errorPct,
    };
  }

  private spreadOver(
    clusters: readonly Cluster[],
    own: Contender,
    rival: Contender,
  ): { errorPct: number; halfWidthPct: number } {
    const [owns, rivals] = [own, rival].map((contender) => clusters.map((cluster) => this.lossIn(contender, cluster)));
    const [ownSum, rivalSum] = [sumOf(owns, Number), sumOf(rivals, Number)];
    const g = clusters.length;
    const shifts = owns.map(
      (loss, c) => this.root((ownSum - loss) / (rivalSum - rivals[c])) - this.root(ownSum / rivalSum),
    );
    const errorPct = 100 * Math.sqrt(((g - 1) / g) * sumOf(shifts, (shift) => shift ** 2));
    const degreesOfFreedom = degreesOfFreedomOf(effectiveCount(rivals) || g, g);
    return { errorPct, halfWidthPct: studentT975(degreesOfFreedom) * errorPct };
  }

  private root(meanLoss: number): number {
    return this.measure === "rms" ? Math.sqrt(meanLoss) : meanLoss;
  }

  private lossIn(contender: Contender, part: Part): number {
    const lossOf = (one: StationMonth): number => lossesOf([contender(one.whole ?? one)], one, this.measure)[0];
    const losses = this.losses.get(contender) ?? {
      byMonth: Float64Array.from(this.months, lossOf),
      byPart: new WeakMap(),
    };
    this.losses.set(contender, losses);
    const known = losses.byPart.get(part);
    if (known !== undefined) return known;
    const { places, pieces } = this.cellsOf(part);
    const loss = sumOf(places, (place) => losses.byMonth[place]) + sumOf(pieces, lossOf);
    losses.byPart.set(part, loss);
    return loss;
  }

  private cellsOf(part: Part): Cells {
    const known = this.cells.get(part);
    if (known) return known;
    const cells: Cells = { rows: 0, places: [], pieces: [] };
    this.cells.set(part, cells);
    for (const month of "rows" in part ? part.rows() : part) {
      cells.rows += month.n;
      const place = this.places.get(month);
      if (place === undefined) cells.pieces.push(month);
      else cells.places.push(place);
    }
    return cells;
  }
}

/** Σ|r|, or Σr², of each of the fits. */
function lossesOf(fits: readonly ModelValues[], part: StationMonth, measure: Measure): number[] {
  const quick = measure === "rms" ? [] : absoluteSums(fits, part);
  return fits.map(({ model, values }, m) => {
    const sum = quick[m];
    if (sum !== undefined) return sum;
    const residuals = residualsOf(model, values, part);
    return measure === "rms" ? dot(residuals, residuals) : residuals.reduce((sum, r) => sum + Math.abs(r), 0);
  });
}
