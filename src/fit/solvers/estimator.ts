// What every way to estimate takes and gives.

import type { ErrorModel } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { OnProgress } from "../../support/progress.js";
import { classicalCovariance } from "../algebra/least-squares.js";
import { valuesOf } from "../algebra/nonlinear.js";
import type { TriangularFactor } from "../algebra/triangular-factor.js";
import type { StationScales } from "../blocks/reduction.js";
import { type Months, rowsIn } from "../blocks/station-months.js";

export interface Problem {
  model: Correction;
  months: Months;
  start: number[];
  /** What each station's rows are multiplied by, where weights are made equal. */
  scales: StationScales | undefined;
  /** The weighted Jacobian and residuals of any part of the months at some values, reduced to a factor. */
  factorAt(origin: number[], part: Months): TriangularFactor;
  onProgress: OnProgress;
  pause(): Promise<void>;
}

export type Estimator = (problem: Problem) => Promise<Solution>;

/** For least squares, ψ is the weighted residual and ψ′ the weight. */
export interface Contribution {
  /** R with RᵀR = H = Xᵀ diag(ψ′) X in its first k rows and columns. */
  information: TriangularFactor;
  /** s = Xᵀψ, of length k. It sums to zero over all rows. */
  score: number[];
}

export interface Solution {
  values: number[];
  /** The problem with its final weights and Jacobian. */
  factor: TriangularFactor;
  /** What the covariance needs: the contribution of any part of the months, and the information in all of them. */
  contributionOf(months: Months): Contribution;
  information(): TriangularFactor;
  /** As if the rows were independent; or the posterior's. */
  classicalCovariance(): number[][];
  /** Where factors alone give them: the exact values without any one of the parts, under the same weights. */
  withoutEach?(parts: readonly Months[]): (part: number) => number[];
  /** Set where a prior takes the place of clusters, and has a say in the error model. */
  posterior?: { degreesOfFreedom: number; errorModel(own: ErrorModel): ErrorModel };
  iterations?: number;
  stopReason?: string;
}

/** s = Xᵀ(y − Xb) = Rₓᵀ(z − Rₓ b), at the solution b of the whole. */
export function contributionOfPart(part: TriangularFactor, whole: TriangularFactor): Contribution {
  const predicted = part.times(whole.solve());
  return { information: part, score: part.transposeTimes(part.explained().map((z, i) => z - predicted[i])) };
}

/** The solution one Gauss-Newton step from `origin`, where the whole problem has this factor. */
export function solutionAt({ months, factorAt }: Problem, origin: number[], factor: TriangularFactor): Solution {
  return {
    values: valuesOf({ origin, factor }),
    factor,
    contributionOf: (some) => contributionOfPart(factorAt(origin, some), factor),
    information: () => factor,
    classicalCovariance: () => classicalCovariance(factor, rowsIn(months)),
  };
}
