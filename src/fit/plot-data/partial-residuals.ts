// What is left for one sensor or extra to explain: the reference less the model without the terms that read it.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import type { Extra } from "../../models/corrections/conditions.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { ANOMALIES, factorsOf } from "../../models/corrections/regressors.js";
import { inServingOrder } from "../../models/runtime/chain.js";
import { column, type Series } from "../../observations/table.js";
import { difference } from "../algebra/vectors.js";
import { type FormulaCandidate, residualsInSeries } from "../verdict/candidate.js";
import { modelCandidate } from "../verdict/file-candidates.js";
import { type ColumnMean, columnMeans, type Density, density } from "./thinning.js";

/** A sensor's anomaly, or an extra as it is. */
type Predictor = typeof ANOMALIES.T | typeof ANOMALIES.e | { of: Extra; less?: undefined };

export interface PartialResiduals {
  measured: Predictor["of"];
  /** The first model to serve among those that read it. */
  model: string;
  /** The terms that read it. A nonlinear model has none, and so has plain residuals. */
  parameters: string[];
  density: Density;
  /** In each column of the density: the mean partial residual, and the mean of what the terms add. */
  means: ColumnMean[];
  fitted: ColumnMean[];
  /** Where the terms are one straight line for all rows. */
  line: { name: string; slope: number } | undefined;
}

export async function partialResidualsOf(
  table: readonly Series[],
  file: CoefficientFile,
  models: readonly FittedModel[],
  pause: () => Promise<void>,
): Promise<PartialResiduals[]> {
  const serving = inServingOrder(models, file);
  const extras = extrasOf(serving.map(({ correction }) => correction));
  const all: PartialResiduals[] = [];
  for (const predictor of [ANOMALIES.T, ANOMALIES.e, ...extras.map((of) => ({ of }))]) {
    await pause();
    const model = serving.find(({ correction }) => correction.needs.includes(predictor.of));
    if (model) all.push(againstPredictor(predictor, table, file, model));
  }
  return all;
}

function againstPredictor(
  { of, less }: Predictor,
  table: readonly Series[],
  file: CoefficientFile,
  model: FittedModel,
): PartialResiduals {
  const { name, regressors = [], parameters } = model.correction;
  const own = [...regressors.keys()].filter((j) => factorsOf(regressors[j]).some((factor) => factor.of === of));
  const whole = modelCandidate(file, model);
  const reduced = withoutTerms(whole, own);
  const xs = table.map((series) => (less ? difference(column(series, of), column(series, less)) : column(series, of)));
  const partials = table.map((series) => residualsInSeries(reduced, series));
  const added = table.map((series, s) => difference(partials[s], residualsInSeries(whole, series)));
  const cloud = density(xs, partials);
  const isLine = own.length === 1 && factorsOf(regressors[own[0]]).length === 1 && !model.groups;
  return {
    measured: of,
    model: name,
    parameters: own.map((j) => parameters[j]),
    density: cloud,
    means: columnMeans(cloud, xs, partials),
    fitted: own.length > 0 ? columnMeans(cloud, xs, added) : [],
    line: isLine ? { name: parameters[own[0]], slope: model.global.values[own[0]] } : undefined,
  };
}

function withoutTerms(candidate: FormulaCandidate, terms: readonly number[]): FormulaCandidate {
  return {
    ...candidate,
    valuesIn(month) {
      const { model, values } = candidate.valuesIn(month);
      return { model, values: values.map((value, j) => (terms.includes(j) ? 0 : value)) };
    },
  };
}
