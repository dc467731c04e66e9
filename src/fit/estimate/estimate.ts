import type { Estimate } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import { groupBy } from "../../support/collections.js";
import { standardErrorsOf } from "../algebra/least-squares.js";
import { type Months, rowsIn, UNIT_OF } from "../blocks/station-months.js";
import type { ResidualSums } from "../evaluate/residual-sums.js";
import type { Solution } from "../solvers/estimator.js";
import type { Solver } from "../solvers/solver.js";
import {
  type CovarianceRequest,
  halfWidthsOf,
  hasEffectiveDegreesOfFreedom,
  type Uncertainty,
  uncertaintyOf,
} from "./covariance.js";

/** Values with their covariance, and the solution that they came from. */
export interface Fitted extends Uncertainty {
  values: number[];
  solution: Solution;
}

export async function fitMonths(
  solver: Solver,
  months: Months,
  request: CovarianceRequest,
  start?: number[],
): Promise<Fitted> {
  const solution = await solver.solve(months, start);
  const uncertainty = await uncertaintyOf(solution, months, solver.model.parameters, request, solver.pause);
  return { values: solution.values, solution, ...uncertainty };
}

/** b ± t₀.₉₇₅ · √C, for each parameter. */
export function intervalsOf(fitted: Pick<Fitted, "values" | "covariance" | "degreesOfFreedom">): [number, number][] {
  return halfWidthsOf(fitted).map((half, j) => [fitted.values[j] - half, fitted.values[j] + half]);
}

/** The full result, as the coefficient file holds it. */
export function describeFit(model: Correction, fitted: Fitted, months: Months, sums: ResidualSums): Estimate {
  const { values, covariance, covarianceKind, clusterBy, clusters, degreesOfFreedom, solution } = fitted;
  const { clusterByParameter, clusteringsTried } = fitted;
  const n = rowsIn(months);
  const errors = standardErrorsOf(covariance);
  const correlation = (value: number, i: number, j: number): number | null =>
    errors[i] * errors[j] > 0 ? Math.max(-1, Math.min(1, i === j ? 1 : value / (errors[i] * errors[j]))) : null;
  return {
    parameters: [...model.parameters],
    units: [...model.units],
    values,
    covariance,
    covarianceKind,
    clusterBy,
    clusters,
    standardErrors: errors,
    formalErrors: standardErrorsOf(solution.classicalCovariance()),
    confidence95: intervalsOf(fitted),
    parameterCorrelation: covariance.map((row, i) => row.map((value, j) => correlation(value, i, j))),
    degreesOfFreedom: Math.floor(Math.min(...degreesOfFreedom)),
    ...(hasEffectiveDegreesOfFreedom(clusterBy) && { effectiveDegreesOfFreedom: degreesOfFreedom }),
    ...(clusteringsTried && { clusterByParameter, clusteringsTried }),
    n,
    stations: groupBy(months, UNIT_OF.station).size,
    metrics: sums.metrics(),
    errorModel: solution.posterior?.errorModel(sums.errorModel()) ?? sums.errorModel(),
    ...(solution.stopReason && { iterations: solution.iterations, stopReason: solution.stopReason }),
  };
}
