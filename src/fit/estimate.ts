import type { Estimate } from "../models/coefficients.js";
import type { Correction } from "../models/correction.js";
import { type Cell, partition, rowsIn, UNIT_OF } from "./cells.js";
import { type CovarianceRequest, type Uncertainty, uncertaintyOf } from "./covariance.js";
import { classicalCovariance, standardErrorsOf } from "./least-squares.js";
import { Score } from "./score.js";
import type { Solution, Solver } from "./solver.js";
import { studentT975 } from "./student.js";

/** Values with their covariance, and the solution that they came from. */
export interface Fitted extends Uncertainty {
  values: number[];
  solution: Solution;
}

export function fitCells(solver: Solver, cells: readonly Cell[], request: CovarianceRequest, start?: number[]): Fitted {
  const solution = solver.solve(cells, start);
  return { values: solution.values, solution, ...uncertaintyOf(solution, cells, solver.model.parameters, request) };
}

export function intervalsOf({ values, covariance, degreesOfFreedom }: Fitted): [number, number][] {
  const t = studentT975(degreesOfFreedom);
  return standardErrorsOf(covariance).map((error, j) => [values[j] - t * error, values[j] + t * error]);
}

/** The full result, as the coefficient file holds it. */
export function describeFit(
  model: Correction,
  fitted: Fitted,
  cells: readonly Cell[],
  score = new Score().addCells(model, fitted.values, cells),
): Estimate {
  const { values, covariance, covarianceKind, clusterBy, clusters, degreesOfFreedom, solution } = fitted;
  const n = rowsIn(cells);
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
    formalErrors: standardErrorsOf(classicalCovariance(solution.factor, n)),
    confidence95: intervalsOf(fitted),
    parameterCorrelation: covariance.map((row, i) => row.map((value, j) => correlation(value, i, j))),
    degreesOfFreedom,
    n,
    stations: partition(cells, UNIT_OF.station).size,
    metrics: score.metrics(),
    errorModel: score.errorModel(),
    ...(solution.stopReason && { iterations: solution.iterations, stopReason: solution.stopReason }),
  };
}
