import type { Estimate } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import { groupBy } from "../../support/collections.js";
import { studentTail } from "../algebra/distributions.js";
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
  /** Where a prior or shrinking moved the values: the rows' own fit, and the same move for other values of these rows. */
  pulled?: {
    own: Fitted;
    by: "prior" | "shrinking";
    move(values: readonly number[], means?: readonly number[]): number[];
  };
}

/** Values from some of the same rows, moved as the fit's were. */
export function pulledAlike({ pulled }: Fitted, values: number[]): number[] {
  return pulled?.move(values) ?? values;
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
  const { clusterByParameter, clusteringsTried, pulled } = fitted;
  const own = pulled && { values: pulled.own.values, standardErrors: standardErrorsOf(pulled.own.covariance) };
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
    pValues: values.map((value, j) =>
      errors[j] > 0 ? 2 * studentTail(Math.abs(value) / errors[j], degreesOfFreedom[j]) : null,
    ),
    ...(own && (pulled.by === "prior" ? { withoutPrior: own } : { unshrunk: own })),
    degreesOfFreedom: Math.floor(Math.min(...degreesOfFreedom)),
    ...((hasEffectiveDegreesOfFreedom(clusterBy) || pulled?.by === "prior") && {
      effectiveDegreesOfFreedom: degreesOfFreedom,
    }),
    ...(clusteringsTried && { clusterByParameter, clusteringsTried }),
    n,
    stations: groupBy(months, UNIT_OF.station).size,
    metrics: sums.metrics(),
    errorModel: solution.posterior?.errorModel(sums.errorModel()) ?? sums.errorModel(),
    ...(solution.stopReason && { iterations: solution.iterations, stopReason: solution.stopReason }),
  };
}
