// Parameters that are held at a value. The fit sees a model of the others alone, and its result gets them back at the end.

import type { Estimate } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";

/** The model of the parameters that `fixed` does not name. */
export function holding(whole: Correction, fixed: ReadonlyMap<string, number>): Correction {
  const values = whole.parameters.map((name) => fixed.get(name));
  if (values.every((value) => value === undefined)) return whole;
  const free = <T>(all: readonly T[]): T[] => all.filter((_, j) => values[j] === undefined);
  const [places, allPartials] = [free([...values.keys()]), new Float64Array(values.length)];
  const { estimation } = whole;
  const model: Correction = {
    ...whole,
    holds: { whole, values },
    parameters: free(whole.parameters),
    units: free(whole.units),
    start: free(whole.start),
    regressors: whole.regressors && free(whole.regressors),
    published: whole.published && free(whole.published),
    estimation:
      estimation.kind === "posterior"
        ? {
            ...estimation,
            prior: { ...estimation.prior, means: free(estimation.prior.means), sigmas: free(estimation.prior.sigmas) },
          }
        : estimation,
    zwdM(own, at, partials) {
      const zwdM = whole.zwdM(withFixed(model, own, Number), at, allPartials);
      for (const [j, place] of places.entries()) partials[j] = allPartials[place];
      return zwdM;
    },
  };
  return model;
}

/** A list with an entry for each free parameter, as one for all. `ofFixed` makes the others from their values. */
export function withFixed<T>({ holds }: Correction, own: readonly T[], ofFixed: (value: number) => T): T[] {
  let next = 0;
  return holds ? holds.values.map((value) => (value === undefined ? own[next++] : ofFixed(value))) : [...own];
}

/** The estimate of the whole model, in which a held parameter has an error of zero. */
export function wholeEstimate(model: Correction, estimate: Estimate): Estimate {
  if (!model.holds) return estimate;
  const { whole, values } = model.holds;
  const filled = <T>(own: readonly T[], value: T): T[] => withFixed(model, own, () => value);
  const square = <T>(own: readonly T[][], value: T): T[][] =>
    filled(
      own.map((row) => filled(row, value)),
      values.map(() => value),
    );
  const pair = (own: Estimate["unshrunk"]): Estimate["unshrunk"] =>
    own && { values: withFixed(model, own.values, Number), standardErrors: filled(own.standardErrors, 0) };
  const { effectiveDegreesOfFreedom, clusterByParameter, clusteringsTried, differsFromGlobal, pValues } = estimate;
  return {
    ...estimate,
    parameters: [...whole.parameters],
    units: [...whole.units],
    fixed: whole.parameters.filter((_, j) => values[j] !== undefined),
    values: withFixed(model, estimate.values, Number),
    covariance: square(estimate.covariance, 0),
    standardErrors: filled(estimate.standardErrors, 0),
    formalErrors: filled(estimate.formalErrors, 0),
    confidence95: withFixed(model, estimate.confidence95, (value) => [value, value]),
    parameterCorrelation: square(estimate.parameterCorrelation, null),
    pValues: pValues && filled(pValues, null),
    effectiveDegreesOfFreedom: effectiveDegreesOfFreedom && filled(effectiveDegreesOfFreedom, null),
    clusterByParameter: clusterByParameter && filled(clusterByParameter, null),
    clusteringsTried: clusteringsTried?.map((one) => ({ ...one, halfWidths95: filled(one.halfWidths95, 0) })),
    differsFromGlobal: differsFromGlobal && filled(differsFromGlobal, false),
    unshrunk: pair(estimate.unshrunk),
    withoutPrior: pair(estimate.withoutPrior),
  };
}
