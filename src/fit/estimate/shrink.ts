// Empirical Bayes (Efron and Morris 1975, JASA 70): true group values scatter about the global ones with
// covariance S, and a group's estimate scatters about its true values with its own covariance V.
import { EigenvalueDecomposition, Matrix, pseudoInverse } from "ml-matrix";
import type { Fitted } from "./estimate.js";

const REWEIGHTINGS = 8;

export interface Shrunk extends Fitted {
  /** Shrinks other values of the group toward other global ones, as far as its own were. */
  shrinkAlike(own: readonly number[], global: readonly number[]): number[];
}

/**
 * Moves each group to global + K (group − global), with K = S (S + V)⁻¹. Its covariance becomes
 * K V + (I − K) G (I − K)ᵀ, where G is that of the global values.
 */
export function shrink(groups: ReadonlyMap<string, Fitted>, global: Fitted): Map<string, Shrunk> {
  // In these units every parameter has the same effect on the delay, so that traces and cut-offs mean something.
  const scale = Matrix.diag(global.values.map((_, j) => global.solution.factor.columnNorm(j)));
  const unscale = Matrix.diag(scale.diag().map((norm) => 1 / norm));
  const scaled = (covariance: number[][]): Matrix => scale.mmul(new Matrix(covariance)).mmul(scale);
  const parts = [...groups].map(([name, fitted]) => ({
    name,
    fitted,
    offset: scale.mmul(Matrix.columnVector(fitted.values.map((value, j) => value - global.values[j]))),
    own: scaled(fitted.covariance),
  }));
  const spread = spreadBetween(parts, scale.rows);

  return new Map(
    parts.map(({ name, fitted, own }) => {
      const keep = spread.mmul(pseudoInverse(Matrix.add(spread, own)));
      const pull = Matrix.eye(scale.rows).sub(keep);
      const kept = unscale.mmul(keep).mmul(scale).to2DArray();
      const shrinkAlike: Shrunk["shrinkAlike"] = (values, target) =>
        kept.map((row, i) => row.reduce((sum, share, j) => sum + share * (values[j] - target[j]), target[i]));
      const posterior = keep.mmul(own).add(pull.mmul(scaled(global.covariance)).mmul(pull.transpose()));
      const covariance = symmetric(unscale.mmul(positivePart(posterior)).mmul(unscale)).to2DArray();
      return [name, { ...fitted, values: shrinkAlike(fitted.values, global.values), covariance, shrinkAlike }];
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
