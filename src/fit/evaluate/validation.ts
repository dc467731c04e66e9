import type { CoefficientFile, ErrorModel, Metrics } from "../../models/coefficients/file.js";
import {
  coefficientsOf,
  type FittedModel,
  GLOBAL,
  sigmaOf,
  uncorrectedModel,
} from "../../models/coefficients/fitted-model.js";
import { groupFinder } from "../../models/coefficients/places.js";
import { column, conditionsIn, type Labels, type Series } from "../../observations/table.js";
import type { OnProgress } from "../../support/progress.js";
import { difference } from "../algebra/vectors.js";
import { residualsOf } from "../blocks/design.js";
import { stationMonthsOf } from "../blocks/station-months.js";
import { ResidualSums } from "./residual-sums.js";

const ASKNE_NORDIUS = "askne-nordius";

/** A way to predict the wet delay. */
export interface Approach {
  name: string;
  /** Reference less prediction, for each row. */
  residuals(series: Series): Float64Array;
  /** How many rows lie within 1.96 σ of what the runtime predicts. NaN where there is no σ. */
  rowsCovered(series: Series): number;
}

/** The background and the given models of a file. Like the fit's own metrics, they are not cut off at zero. */
export function approachesOf(file: CoefficientFile, models: readonly FittedModel[]): Approach[] {
  const findGroups = groupFinder(file);
  return [uncorrectedModel(file), ...models].map((model) => ({
    name: model.correction.name,
    residuals(series) {
      const groupIn = findGroups({ ...series.site, name: series.name });
      const residuals = new Float64Array(series.timeMs.length);
      let at = 0;
      for (const part of stationMonthsOf([series], false)) {
        residuals.set(residualsOf(model.correction, coefficientsOf(model, groupIn(part.month)).values, part), at);
        at += part.n;
      }
      return residuals;
    },
    rowsCovered(series) {
      const groupIn = findGroups({ ...series.site, name: series.name });
      const conditionsAt = conditionsIn(series);
      const referenceM = column(series, "zwdM");
      const partials = new Float64Array(model.correction.parameters.length);
      let covered = 0;
      let row = 0;
      for (const { month, n } of stationMonthsOf([series], false)) {
        const coefficients = coefficientsOf(model, groupIn(month));
        for (const end = row + n; row < end; row++) {
          const zwdM = Math.max(0, model.correction.zwdM(coefficients.values, conditionsAt(row), partials));
          const sigmaM = sigmaOf(coefficients, zwdM, partials);
          if (sigmaM === null) return Number.NaN;
          if (Math.abs(referenceM[row] - zwdM) <= 1.96 * sigmaM) covered++;
        }
      }
      return covered;
    },
  }));
}

/** Returns a function that gives each row's group, or "global" where no model has coefficients for that. */
export function groupsOfRows(file: CoefficientFile): (series: Series) => Labels {
  const findGroups = groupFinder(file);
  const fitted = new Set(Object.values(file.models).flatMap(({ groups = {} }) => Object.keys(groups)));
  return (series) => {
    const groupIn = findGroups({ ...series.site, name: series.name });
    const texts: string[] = [];
    const indices = new Int32Array(series.timeMs.length);
    let row = 0;
    for (const { month, n } of stationMonthsOf([series], false)) {
      const group = groupIn(month);
      const text = group !== undefined && fitted.has(group) ? group : GLOBAL;
      if (!texts.includes(text)) texts.push(text);
      indices.fill(texts.indexOf(text), row, row + n);
      row += n;
    }
    return { texts, indices };
  };
}

/** Askne and Nordius' delay is proportional to e, so the measured e scales the background's. */
export const MEASURED_VAPOUR: Approach = {
  name: ASKNE_NORDIUS,
  residuals(series) {
    const [e, e0] = [column(series, "vapourPressureHpa"), column(series, "backgroundVapourPressureHpa")];
    const zwd0 = column(series, "backgroundZwdM");
    return column(series, "zwdM").map((zwdM, i) => zwdM - (e0[i] === 0 ? 0 : (zwd0[i] * e[i]) / e0[i]));
  },
  rowsCovered: () => Number.NaN,
};

/** Of the reference wet delay with a measured quantity. Null where either is missing or does not vary. */
export interface WeatherCorrelations {
  temperature: number | null;
  vapourPressure: number | null;
}

export interface ValidationMetrics extends Metrics {
  /** The share of rows within 1.96 `sigmaM` of the prediction. Null where the approach has no `sigmaM`. */
  coverage95: number | null;
}

export interface Scores {
  /** Each with the error model that fits its differences on these rows. */
  approaches: Record<string, ValidationMetrics & { errorModel: ErrorModel }>;
  stations: Record<string, Record<string, ValidationMetrics>>;
  /** By how many per cent each approach lowers the background's mean absolute difference. */
  gainPct: Record<string, number | null>;
  correlations: WeatherCorrelations & { stations: Record<string, WeatherCorrelations> };
}

/** 100 (1 − after / before), in mean absolute difference or else in RMS. */
export function gainPct(before: Metrics, after: Metrics): number | null {
  const gain =
    100 * (1 - (after.meanAbsoluteDifferenceM ?? after.rmsM) / (before.meanAbsoluteDifferenceM ?? before.rmsM));
  return Number.isFinite(gain) ? gain : null;
}

export async function compareApproaches(
  table: readonly Series[],
  approaches: readonly Approach[],
  onProgress: OnProgress,
): Promise<Scores> {
  const totals = approaches.map(() => new ResidualSums());
  const totalsCovered = approaches.map(() => 0);
  const metricsOf = (sums: ResidualSums, covered: number): ValidationMetrics => ({
    ...sums.metrics(),
    coverage95: Number.isNaN(covered) ? null : covered / sums.n,
  });
  const byName = <T>(pick: (approach: Approach, index: number) => T): Record<string, T> =>
    Object.fromEntries(approaches.map((approach, i) => [approach.name, pick(approach, i)]));
  const stations: [string, Record<string, ValidationMetrics>][] = [];
  const correlations: [string, WeatherCorrelations][] = [];
  const weather = CORRELATED.map(() => new ResidualSums());
  for (const series of table) {
    await onProgress("Validating", stations.length, table.length);
    const reference = column(series, "zwdM");
    const metrics = byName((approach, i) => {
      const residuals = approach.residuals(series);
      totals[i].addRows(residuals, reference);
      const covered = approach.rowsCovered(series);
      totalsCovered[i] += covered;
      return metricsOf(new ResidualSums().addRows(residuals, reference), covered);
    });
    stations.push([series.name, metrics]);
    addWeather(series, weather);
    correlations.push([series.name, correlationsOf(addWeather(series))]);
  }
  return {
    approaches: byName((_, i) => ({ ...metricsOf(totals[i], totalsCovered[i]), errorModel: totals[i].errorModel() })),
    stations: Object.fromEntries(stations),
    gainPct: byName((_, i) => gainPct(totals[0].metrics(), totals[i].metrics())),
    correlations: { ...correlationsOf(weather), stations: Object.fromEntries(correlations) },
  };
}

const CORRELATED = ["temperatureC", "vapourPressureHpa"] as const;

/** The sums correlate a prediction with the reference; here the measured quantity stands as the prediction. */
function addWeather(series: Series, all = CORRELATED.map(() => new ResidualSums())): ResidualSums[] {
  const reference = column(series, "zwdM");
  return CORRELATED.map((name, q) => all[q].addRows(difference(reference, column(series, name)), reference));
}

function correlationsOf([temperature, vapourPressure]: ResidualSums[]): WeatherCorrelations {
  return { temperature: temperature.metrics().correlation, vapourPressure: vapourPressure.metrics().correlation };
}
