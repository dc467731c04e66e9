// The errors of candidates on the rows: pooled, averaged over the sites, and at each station.

import type { ErrorModel, Metrics } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import { column } from "../../observations/table.js";
import { lazilyBy, sumOf } from "../../support/collections.js";
import type { OnProgress } from "../../support/progress.js";
import { difference } from "../algebra/vectors.js";
import type { SharedSite } from "../blocks/sites.js";
import { type Months, type StationMonth, splitBy } from "../blocks/station-months.js";
import { type Candidate, fixedCandidate, residualsInMonth } from "../verdict/candidate.js";
import { calibrationOf } from "./calibration.js";
import { ResidualSums } from "./residual-sums.js";

/** Askne and Nordius' delay is proportional to e, so the measured e scales the background's. */
const ASKNE_NORDIUS: Correction = {
  name: "askne-nordius",
  parameters: [],
  units: [],
  needs: ["vapourPressureHpa"],
  estimation: { kind: "nonlinear" },
  start: [],
  zwdM: (_, { backgroundZwdM, vapourPressureHpa, backgroundVapourPressureHpa }) =>
    backgroundVapourPressureHpa === 0 ? 0 : (backgroundZwdM * vapourPressureHpa) / backgroundVapourPressureHpa,
};
export const MEASURED_VAPOUR = fixedCandidate(ASKNE_NORDIUS.name, { model: ASKNE_NORDIUS, values: [] });

/** Of the reference wet delay with a measured quantity. Null where either is missing or does not vary. */
export interface WeatherCorrelations {
  temperature: number | null;
  vapourPressure: number | null;
}

export interface ValidationMetrics extends Metrics {
  /** The share of rows within 1.96 `sigmaM` of the prediction. Null where there is no `sigmaM`. */
  coverage95: number | null;
}

export interface PooledMetrics extends ValidationMetrics {
  /** The error model that fits the differences on these rows. */
  errorModel: ErrorModel;
  /** Each metric worked out at each site, and then averaged over the sites that have it. `n` counts all their rows. */
  perSite?: ValidationMetrics & { sites: number };
}

export interface Scores {
  approaches: Record<string, PooledMetrics>;
  stations: Record<string, Record<string, ValidationMetrics>>;
  /** By how many per cent each approach lowers the background's mean absolute difference. */
  gainPct: Record<string, number | null>;
  correlations: WeatherCorrelations & { stations: Record<string, WeatherCorrelations>; perSite?: WeatherCorrelations };
}

/** 100 (1 − after / before), in mean absolute difference or else in RMS. */
export function gainPct(before: Metrics, after: Metrics): number | null {
  const gain =
    100 * (1 - (after.meanAbsoluteDifferenceM ?? after.rmsM) / (before.meanAbsoluteDifferenceM ?? before.rmsM));
  return Number.isFinite(gain) ? gain : null;
}

const CORRELATED = ["temperatureC", "vapourPressureHpa"] as const;

/** The sums of some rows: for each candidate, and for each measured quantity standing as a prediction. */
class Tally {
  readonly errors: ResidualSums[];
  readonly covered: number[];
  readonly weather = CORRELATED.map(() => new ResidualSums());

  constructor(private readonly candidates: readonly Candidate[]) {
    this.errors = candidates.map(() => new ResidualSums());
    this.covered = candidates.map(() => 0);
  }

  addMonth(month: StationMonth): void {
    if (!("series" in month.source)) return;
    const { series, start } = month.source;
    const referenceM = column(series, "zwdM").subarray(start, start + month.n);
    for (const [c, candidate] of this.candidates.entries()) {
      this.errors[c].addRows(residualsInMonth(candidate, month), referenceM);
      this.covered[c] += Math.round(month.n * calibrationOf(candidate, [month]).coverage95);
    }
    for (const [q, name] of CORRELATED.entries()) {
      this.weather[q].addRows(difference(referenceM, column(series, name).subarray(start)), referenceM);
    }
  }

  add(other: Tally): void {
    for (const [c, sums] of other.errors.entries()) this.errors[c].add(sums);
    for (const [c, rows] of other.covered.entries()) this.covered[c] += rows;
    for (const [q, sums] of other.weather.entries()) this.weather[q].add(sums);
  }

  metrics(c: number): ValidationMetrics {
    const coverage95 = this.covered[c] / this.errors[c].n;
    return { ...this.errors[c].metrics(), coverage95: Number.isNaN(coverage95) ? null : coverage95 };
  }

  correlations(): WeatherCorrelations {
    const [temperature, vapourPressure] = this.weather.map((sums) => sums.metrics().correlation);
    return { temperature, vapourPressure };
  }
}

function meanOf<T>(items: readonly T[], pick: (item: T) => number | null): number | null {
  const values = items.flatMap((item) => pick(item) ?? []);
  return values.length > 0 ? sumOf(values, Number) / values.length : null;
}

function averaged(sites: readonly ValidationMetrics[]): PooledMetrics["perSite"] {
  const mean = (key: keyof ValidationMetrics): number | null => meanOf(sites, (site) => site[key]);
  return {
    sites: sites.length,
    n: sumOf(sites, ({ n }) => n),
    meanAbsoluteDifferenceM: mean("meanAbsoluteDifferenceM"),
    rmsM: Number(mean("rmsM")),
    biasM: Number(mean("biasM")),
    correlation: mean("correlation"),
    coverage95: mean("coverage95"),
  };
}

/** The first candidate is the background. Without any, only the correlations are worked out. */
export async function scoresOf(
  months: Months,
  candidates: readonly Candidate[],
  onProgress: OnProgress,
): Promise<Scores> {
  const byName = <T>(pick: (c: number) => T): Record<string, T> =>
    Object.fromEntries(candidates.map(({ name }, c) => [name, pick(c)]));
  const all = new Tally(candidates);
  const siteTally = lazilyBy((_: SharedSite) => new Tally(candidates));
  const stations: [string, Record<string, ValidationMetrics>][] = [];
  const correlations: [string, WeatherCorrelations][] = [];
  const byStation = splitBy(months, "station");
  for (const own of byStation.values()) {
    await onProgress("Validating", stations.length, byStation.size);
    const tally = new Tally(candidates);
    for (const month of own) tally.addMonth(month);
    all.add(tally);
    siteTally(own[0].site).add(tally);
    stations.push([own[0].station.name, byName((c) => tally.metrics(c))]);
    correlations.push([own[0].station.name, tally.correlations()]);
  }
  const sites = [...new Set(months.map(({ site }) => site))].map(siteTally);
  return {
    approaches: byName((c) => ({
      ...all.metrics(c),
      errorModel: all.errors[c].errorModel(),
      perSite: averaged(sites.map((site) => site.metrics(c))),
    })),
    stations: Object.fromEntries(stations),
    gainPct: byName((c) => gainPct(all.metrics(0), all.metrics(c))),
    correlations: {
      ...all.correlations(),
      stations: Object.fromEntries(correlations),
      perSite: {
        temperature: meanOf(sites, (site) => site.correlations().temperature),
        vapourPressure: meanOf(sites, (site) => site.correlations().vapourPressure),
      },
    },
  };
}
