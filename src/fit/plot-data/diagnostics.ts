// The numbers behind the report's plots.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { CoefficientFile, ErrorModel, Metrics } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import { ANOMALIES } from "../../models/corrections/regressors.js";
import { inServingOrder } from "../../models/runtime/choose-model.js";
import type { Ledger } from "../../observations/ledger.js";
import type { Review } from "../../observations/screening/review.js";
import { type ColumnName, column, rowCount, type Series } from "../../observations/table.js";
import { groupBy } from "../../support/collections.js";
import { difference } from "../algebra/vectors.js";
import { stationMonthsOf } from "../blocks/station-months.js";
import { ResidualSums } from "../evaluate/residual-sums.js";
import { gainPct } from "../evaluate/validation.js";
import { residualsInSeries } from "../verdict/candidate.js";
import { modelCandidates } from "../verdict/file-candidates.js";
import { type SensorMonths, sensorMonthsOf } from "./sensor-months.js";
import { type Bin, bulkOf, type Density, density, histogram, type Track, thinSeries } from "./thinning.js";

/** These keep the page under 3 MB. */
const MAX_TRACKS = 900;
const POINTS_IN_ALL_TRACKS = 400_000;
const MONTHS_IN_ALL_LANES = 20_000;

const PLOTTED_ANOMALIES = ["temperature", "vapour-pressure"] as const;

export interface Diagnostics {
  rows: number;
  /** The model that the residuals and gains belong to. */
  model: string;
  errorModel: ErrorModel | undefined;
  /**
   * Partial residuals: the residual plus the sensor's own term b·x, against its anomaly x, so that their slope is b.
   * A nonlinear model has no such term, and so has plain residuals and no line.
   */
  anomalies: {
    sensor: (typeof PLOTTED_ANOMALIES)[number];
    density: Density;
    line: { name: string; slope: number } | undefined;
  }[];
  stations: { name: string; site: Site; gainPct: number | null }[];
  /** The names of a track's lines: the reference, the background and each model. */
  lineNames: string[];
  tracks: (Track & { name: string; rows: number })[];
  /** For the same stations, and for some of which no row is left. */
  sensors: SensorMonths[];
  /** Model less reference. */
  histograms: Record<"background" | "model", (Bin & { rows: number })[]>;
  months: { month: number; background: Metrics; model: Metrics }[];
  againstPrediction: Density;
}

export async function diagnose(
  table: readonly Series[],
  file: CoefficientFile,
  models: readonly FittedModel[],
  screened: { departures: Review["departures"]; ledger: Ledger },
  pause: () => Promise<void>,
): Promise<Diagnostics> {
  const [primary] = inServingOrder(models, file);
  const candidates = modelCandidates(file, models);
  const primaryAt = 1 + models.indexOf(primary);
  const anomaliesOf = (measured: ColumnName, background: ColumnName): Float64Array[] =>
    table.map((series) => difference(column(series, measured), column(series, background)));

  const shown = new Set([...table].sort((a, b) => b.timeMs.length - a.timeMs.length).slice(0, MAX_TRACKS));
  const points = Math.floor(POINTS_IN_ALL_TRACKS / shown.size / (candidates.length + 2));
  const months = Array.from({ length: 12 }, () => [new ResidualSums(), new ResidualSums()]);
  const tracks: Diagnostics["tracks"] = [];
  const stations: Diagnostics["stations"] = [];
  const predictions: Float64Array[] = [];
  const differences: Float64Array[][] = [[], []];
  for (const series of table) {
    await pause();
    const reference = column(series, "zwdM");
    const residuals = candidates.map((candidate) => residualsInSeries(candidate, series));
    const predicted = residuals.map((values) => difference(reference, values));
    const pair = [residuals[0], residuals[primaryAt]];
    const [before, after] = pair.map((values) => new ResidualSums().addRows(values, reference).metrics());
    stations.push({ name: series.name, site: series.site, gainPct: gainPct(before, after) });
    if (shown.has(series)) {
      tracks.push({
        name: series.name,
        rows: series.timeMs.length,
        ...thinSeries(series.timeMs, [reference, ...predicted], points),
      });
    }
    predictions.push(predicted[primaryAt]);
    for (const [p, values] of pair.entries()) {
      differences[p].push(values.map((value) => -value));
      let at = 0;
      for (const { month, n } of stationMonthsOf([series], false)) {
        months[month % 12][p].addRows(values.subarray(at, at + n), reference, at);
        at += n;
      }
    }
  }

  const anomalies = PLOTTED_ANOMALIES.filter((name) => primary.correction.needs.includes(ANOMALIES[name].of)).map(
    (name) => {
      const j = primary.correction.regressors?.indexOf(name) ?? -1;
      const line = j < 0 ? undefined : { name: primary.correction.parameters[j], slope: primary.global.values[j] };
      const xs = anomaliesOf(ANOMALIES[name].of, ANOMALIES[name].less);
      const ys = xs.map((x, s) => x.map((anomaly, row) => (line?.slope ?? 0) * anomaly - differences[1][s][row]));
      return { sensor: name, density: density(xs, ys), line };
    },
  );
  await pause();
  const rows = rowCount(table);
  const span = bulkOf(differences.flat());
  const [background, model] = differences.map((values) => histogram(values, span, rows < 500 ? 20 : 50));
  return {
    rows,
    model: primary.correction.name,
    errorModel: primary.global.errorModel ?? undefined,
    anomalies,
    stations,
    lineNames: ["reference", ...candidates.map(({ name }) => name)],
    tracks,
    sensors: sensorsOf(table, tracks, screened),
    histograms: { background, model },
    months: months.flatMap(([before, after], month) =>
      before.n > 0 ? [{ month, background: before.metrics(), model: after.metrics() }] : [],
    ),
    againstPrediction: density(predictions, differences[1]),
  };
}

function sensorsOf(
  table: readonly Series[],
  tracks: Diagnostics["tracks"],
  { departures = new Map(), ledger }: { departures: Review["departures"]; ledger: Ledger },
): SensorMonths[] {
  const left = new Set(table.map(({ name }) => name));
  const lost = [...departures.keys()].filter((name) => !left.has(name)).slice(0, MAX_TRACKS / 10);
  const names = [...tracks.map(({ name }) => name), ...lost];
  const findings = groupBy(ledger.findings, ({ station }) => station);
  return names.map((name) =>
    sensorMonthsOf(name, departures.get(name) ?? [], findings.get(name) ?? [], MONTHS_IN_ALL_LANES / names.length),
  );
}
