// Empirical Bayes (Efron and Morris 1975, JASA 70): true group values scatter about the global ones with
// covariance S, and a group's estimate scatters about its true values with its own covariance V.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { sumOf } from "../../support/collections.js";
import type { Fitted } from "./estimate.js";
import type { Clustered } from "./prior.js";
import { carried, clusteredOf, designEffectOf, steadied, updateBy } from "./prior.js";

const REWEIGHTINGS = 8;

/** The groups' prior is the global values with the covariance S. Their own covariance G adds K G Kᵀ to each group's. */
export function shrink(groups: ReadonlyMap<string, Fitted>, global: Fitted): Map<string, Fitted> {
  // In these units every parameter has the same effect on the delay, so that traces and cut-offs mean something.
  const scale = Matrix.diag(global.values.map((_, j) => global.solution.factor.columnNorm(j)));
  const clustered = [...groups.values()].map(clusteredOf);
  // What a thin group cannot tell of its own design effect, all the groups together can.
  const known = [...groups.values()].flatMap(({ clusters }, g) => (clusters === null ? [] : clustered[g]));
  const weightOf = (one: Clustered): number => one.degreesOfFreedom;
  const effect = sumOf(known, (one) => weightOf(one) * designEffectOf(one)) / sumOf(known, weightOf) || 1;
  const parts = [...groups].map(([name, fitted], g) => {
    const covariance = steadied(clustered[g], effect);
    const offset = scale.mmul(Matrix.columnVector(fitted.values.map((value, j) => value - global.values[j])));
    return { name, fitted, covariance, offset, own: carried(scale, new Matrix(covariance)) };
  });
  const unscale = Matrix.diag(scale.diag().map((norm) => 1 / norm));
  const spread = carried(unscale, spreadBetween(parts, scale.rows)).to2DArray();
  const prior = { places: [...global.values.keys()], means: global.values, covariance: spread };

  return new Map(
    parts.map(({ name, fitted: own, covariance }) => {
      const { gain, fromRows, fromPrior, move } = updateBy(covariance, prior);
      const posterior = fromRows.add(fromPrior).add(carried(gain, new Matrix(global.covariance)));
      const pulled = { own, by: "shrinking", move } as const;
      return [name, { ...own, values: move(own.values), covariance: posterior.to2DArray(), pulled }];
    }),
  );
}

/** S by the method of moments: the mean of d dᵀ − V over the offsets d, with weights (tr S + tr V)⁻². */
function spreadBetween(parts: readonly { offset: Matrix; own: Matrix }[], k: number): Matrix {
  const excess = parts.map(({ offset, own }) => offset.mmul(offset.transpose()).sub(own));
  let weights = parts.map(() => 1);
  let spread = Matrix.zeros(k, k);
  for (let pass = 0; pass < REWEIGHTINGS && parts.length > 0; pass++) {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    spread = positivePart(
      excess.reduce((sum, one, g) => sum.add(Matrix.mul(one, weights[g] / total)), Matrix.zeros(k, k)),
    );
    const between = spread.trace();
    weights = parts.map(({ own }) => (between + own.trace() + 1e-30) ** -2);
  }
  return spread;
}

function symmetric(matrix: Matrix): Matrix {
  return Matrix.add(matrix, matrix.transpose()).div(2);
}

/** The nearest matrix that is a covariance. */
function positivePart(matrix: Matrix): Matrix {
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(symmetric(matrix), {
    assumeSymmetric: true,
  });
  const sizes = Matrix.diag(realEigenvalues.map((value) => Math.max(0, value)));
  return eigenvectorMatrix.mmul(sizes).mmul(eigenvectorMatrix.transpose());
}
