// Least squares, for a linear model and for any other.

import { requireFullRank, requirePartFullRank } from "../algebra/least-squares.js";
import { minimise } from "../algebra/nonlinear.js";
import { leaveOneOut, type TriangularFactor } from "../algebra/triangular-factor.js";
import { type Estimator, solutionAt } from "./estimator.js";

export const linearLeastSquares: Estimator = async (problem) => {
  const { model, months, factorAt } = problem;
  const factor = factorAt(model.start, months);
  requireFullRank(factor, model.parameters);
  return {
    ...solutionAt(problem, model.start, factor),
    withoutEach(parts) {
      const others = leaveOneOut(parts.map((part) => factorAt(model.start, part)));
      return (part) => {
        requirePartFullRank(others[part], factor, model.parameters);
        return others[part].solve();
      };
    },
  };
};

export const nonlinearLeastSquares: Estimator = async (problem) => {
  const { model, months, start, factorAt, pause } = problem;
  const factorOfAll = (values: number[]): Promise<TriangularFactor> => pause().then(() => factorAt(values, months));
  const { origin, factor, iterations, stopReason } = await minimise(factorOfAll, start, model.parameters);
  return { ...solutionAt(problem, origin, factor), iterations, stopReason };
};
