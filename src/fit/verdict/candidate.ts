// A candidate is anything that predicts the rows: a fit without each fold, a file, the published values or the background.

import type { Coefficients } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { ALL_SENSORS, type Measured, type Sensor } from "../../models/corrections/conditions.js";
import { BACKGROUND, type Correction, extrasOf, type ModelValues } from "../../models/corrections/correction.js";
import { TEMPERATURE, TEMPERATURE_HUMIDITY } from "../../models/corrections/landskron.js";
import type { PredictedSeries } from "../../observations/delays/predicted-series.js";
import { column, type Series } from "../../observations/table.js";
import { lazilyBy } from "../../support/collections.js";
import { difference } from "../algebra/vectors.js";
import { residualsOf } from "../blocks/design.js";
import { inSeries, type Months, rowsOfMonth, type StationMonth, stationMonthsOf } from "../blocks/station-months.js";
import type { Named } from "./rules.js";

export const PUBLISHED = "published";

export type MonthValues = ModelValues & Pick<Coefficients, "errorModel" | "covariance">;

interface Entry extends Named {
  model: Correction;
  /** What `recommendation.use` calls it, where that is not its name. */
  use?: string;
  /** Set for a fit with groups, and for the same without them. */
  grouped?: boolean;
}

/** One formula and one set of values for each month. */
export interface FormulaCandidate extends Entry {
  valuesIn(month: StationMonth): MonthValues;
  /** Where it reads a station's rows with other columns than the rest do, such as another grid's background. */
  seriesFor?: ((series: Series) => Series) | undefined;
  /** With groups: the same fit without them, and each group that has values of its own. */
  global?: FormulaCandidate;
  groups?: ReadonlyMap<string, { months: Months; isTested: boolean }>;
}

/** A coefficient file as the runtime serves it, which chooses a model for each row. */
export interface ServedCandidate extends Entry {
  predictionsFor(series: Series): Pick<PredictedSeries, "zwdM" | "sigmaM" | "links" | "linkIndices">;
}

export type Candidate = FormulaCandidate | ServedCandidate;

export function fixedCandidate(name: string, fit: MonthValues): FormulaCandidate {
  return { name, model: fit.model, parameters: fit.values.length, valuesIn: () => fit };
}

export function readingFrom(candidate: FormulaCandidate, seriesFor: FormulaCandidate["seriesFor"]): FormulaCandidate {
  return { ...candidate, seriesFor, ...(candidate.global && { global: { ...candidate.global, seriesFor } }) };
}

/** The name of a grouped fit's global values. The model's own name means it with its groups. */
export const globalNameOf = (name: string): string => `${name}, ${GLOBAL}`;

export const BACKGROUND_ALONE = fixedCandidate(BACKGROUND.name, { model: BACKGROUND, values: [] });

/** What some models read, and the thermometer, which the published values always do. */
export function sensorsOf(models: readonly Correction[]): Measured[] {
  const isRead = (sensor: Sensor): boolean =>
    sensor === "temperatureC" || models.some(({ needs }) => needs.includes(sensor));
  return [...ALL_SENSORS.filter(isRead), ...extrasOf(models).sort()];
}

export function makesDoWith({ needs }: Pick<Correction, "needs">, sensors: readonly Measured[]): boolean {
  return needs.every((sensor) => sensors.includes(sensor));
}

/** Returns a function that gives the published values for some sensors, on rows that were screened for `models`. */
export function publishedCandidates(models: readonly Correction[]): (sensors: readonly Measured[]) => FormulaCandidate {
  const hasTemperature = models.some(({ needs }) => needs.includes("temperatureC"));
  const seriesFor = hasTemperature ? undefined : lazilyBy(withTemperatureFilled);
  const [withHumidity, without] = [TEMPERATURE_HUMIDITY, TEMPERATURE].map((model) => ({
    ...fixedCandidate(PUBLISHED, { model, values: model.published ?? [] }),
    seriesFor,
  }));
  return (sensors) => (makesDoWith(withHumidity.model, sensors) ? withHumidity : without);
}

/** Where no fit reads the thermometer, rows with its gaps and faults are kept. The background stands in for those. */
function withTemperatureFilled(series: Series): Series {
  const { columns, faults } = series;
  const temperatureC = column(series, "backgroundTemperatureC").map((backgroundC, row) => {
    const measuredC = columns.temperatureC?.[row] ?? Number.NaN;
    return Number.isNaN(measuredC) || faults.temperature?.[row] ? backgroundC : measuredC;
  });
  return { ...series, columns: { ...columns, temperatureC } };
}

/** Reference less prediction. Unlike the runtime's, a formula's predictions are not cut off at zero. */
export function residualsInMonth(candidate: Candidate, month: StationMonth): Float64Array {
  if ("valuesIn" in candidate) {
    const { model, values } = candidate.valuesIn(month.whole ?? month);
    return residualsOf(model, values, inSeries(month, candidate.seriesFor));
  }
  const referenceM = rowsOfMonth(month, (series) => column(series, "zwdM"));
  return difference(
    referenceM,
    rowsOfMonth(month, (series) => candidate.predictionsFor(series).zwdM),
  );
}

/** The same for all rows of a station. It does not serve a fit without each fold, which knows only its own months. */
export function residualsInSeries(candidate: Candidate, series: Series): Float64Array {
  const residuals = new Float64Array(series.timeMs.length);
  let row = 0;
  for (const month of stationMonthsOf([series], false)) {
    residuals.set(residualsInMonth(candidate, month), row);
    row += month.n;
  }
  return residuals;
}
