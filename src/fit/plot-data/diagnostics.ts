// The numbers behind the report's plots.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { CoefficientFile, ErrorModel, Metrics } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import { ANOMALIES } from "../../models/corrections/regressors.js";
import { inServingOrder } from "../../models/runtime/chain.js";
import { type ColumnName, column, rowCount, type Series } from "../../observations/table.js";
import { difference } from "../algebra/vectors.js";
import { stationMonthsOf } from "../blocks/station-months.js";
import { ResidualSums } from "../evaluate/residual-sums.js";
import { gainPct, scoresOf } from "../evaluate/validation.js";
import { residualsInSeries } from "../verdict/candidate.js";
import { groupsOfMonths, modelCandidates } from "../verdict/file-candidates.js";
import { type PartialResiduals, partialResidualsOf } from "./partial-residuals.js";
import { type Screened, type StationRecord, stationRecordsOf } from "./station-records.js";
import { type Bin, bulkOf, type Density, density, histogram } from "./thinning.js";

const PLOTTED_ANOMALIES = ["temperature", "vapour-pressure"] as const;
const ANOMALY_OF = { temperature: ANOMALIES.T, "vapour-pressure": ANOMALIES.e };
type Plotted = (typeof PLOTTED_ANOMALIES)[number];

export interface Diagnostics {
  rows: number;
  /** The model that the residuals and gains belong to. */
  model: string;
  errorModel: ErrorModel | undefined;
  /** Of the anomalies of T and e, and of each extra. */
  anomalies: PartialResiduals[];
  /** The reference delay against each measured quantity that a model uses, as on the poster. */
  weather: { sensor: Plotted; density: Density; correlation: number | null; meanOverSites: number | null }[];
  sites: number;
  /** `groups` has each group that the station's rows fall in, and undefined for none. */
  stations: { name: string; site: Site; rows: number; gainPct: number | null; groups: (string | undefined)[] }[];
  /** The names of a track's lines: the reference, the background and each model. */
  lineNames: string[];
  records: StationRecord[];
  /** Model less reference. */
  histograms: Record<"background" | "model", (Bin & { rows: number })[]>;
  months: { month: number; background: Metrics; model: Metrics }[];
  againstPrediction: Density;
}

export async function diagnose(
  table: readonly Series[],
  file: CoefficientFile,
  models: readonly FittedModel[],
  screened: Screened,
  pause: () => Promise<void>,
): Promise<Diagnostics> {
  const [primary] = inServingOrder(models, file);
  const candidates = modelCandidates(file, models);
  const primaryAt = 1 + models.indexOf(primary);

  const groupOf = groupsOfMonths(file);
  const months = Array.from({ length: 12 }, () => [new ResidualSums(), new ResidualSums()]);
  const stations: Diagnostics["stations"] = [];
  const predictions: Float64Array[] = [];
  const differences: Float64Array[][] = [[], []];
  for (const series of table) {
    await pause();
    const reference = column(series, "zwdM");
    const pair = [candidates[0], candidates[primaryAt]].map((candidate) => residualsInSeries(candidate, series));
    const [before, after] = pair.map((values) => new ResidualSums().addRows(values, reference).metrics());
    const ownMonths = stationMonthsOf([series], false);
    const { name, site } = series;
    const groups = [...new Set(ownMonths.map(groupOf))];
    stations.push({ name, site, rows: reference.length, gainPct: gainPct(before, after), groups });
    predictions.push(difference(reference, pair[1]));
    for (const [p, values] of pair.entries()) {
      differences[p].push(values.map((value) => -value));
      let at = 0;
      for (const { month, n } of ownMonths) {
        months[month % 12][p].addRows(values.subarray(at, at + n), reference, at);
        at += n;
      }
    }
  }

  const anomalies = await partialResidualsOf(table, file, models, pause);
  await pause();
  const linesOf = (series: Series): Float64Array[] => {
    const reference = column(series, "zwdM");
    return [reference, ...candidates.map((candidate) => difference(reference, residualsInSeries(candidate, series)))];
  };
  const rows = rowCount(table);
  const span = bulkOf(differences.flat());
  const [background, model] = differences.map((values) => histogram(values, span, rows < 500 ? 20 : 50));
  return {
    rows,
    model: primary.correction.name,
    errorModel: primary.global.errorModel ?? undefined,
    anomalies,
    ...(await weatherOf(table, models, pause)),
    stations,
    lineNames: ["reference", ...candidates.map(({ name }) => name)],
    records: await stationRecordsOf(table, screened, { lineCount: 1 + candidates.length, linesOf }, pause),
    histograms: { background, model },
    months: months.flatMap(([before, after], month) =>
      before.n > 0 ? [{ month, background: before.metrics(), model: after.metrics() }] : [],
    ),
    againstPrediction: density(predictions, differences[1]),
  };
}

async function weatherOf(
  table: readonly Series[],
  models: readonly FittedModel[],
  pause: () => Promise<void>,
): Promise<Pick<Diagnostics, "weather" | "sites">> {
  const months = stationMonthsOf(table, false);
  const { correlations } = await scoresOf(months, [], pause);
  const columnOf = (name: ColumnName): Float64Array[] => table.map((series) => column(series, name));
  const isUsed = (sensor: Plotted): boolean =>
    models.some(({ correction }) => correction.needs.includes(ANOMALY_OF[sensor].of));
  const weather = PLOTTED_ANOMALIES.filter(isUsed).map((sensor) => {
    const key = sensor === "temperature" ? sensor : "vapourPressure";
    return {
      sensor,
      density: density(columnOf(ANOMALY_OF[sensor].of), columnOf("zwdM")),
      correlation: correlations[key],
      meanOverSites: correlations.perSite?.[key] ?? null,
    };
  });
  return { weather, sites: new Set(months.map(({ site }) => site)).size };
}
