// An estimate meets a normal prior. `--prior` and `--shrink` both come here; docs/method.md has the formulas.

import { Matrix, pseudoInverse } from "ml-matrix";
import { sumOf } from "../../support/collections.js";
import { studentT975 } from "../algebra/distributions.js";
import type { Fitted } from "./estimate.js";

/** With this many degrees of freedom, a clustered covariance is taken at its word. */
const STEADY_FREEDOM = 20;
const NORMAL_975 = 1.96;

export interface NormalPrior {
  /** The places of the parameters that it speaks of. */
  places: number[];
  means: number[];
  covariance: number[][];
  /** Infinite for a standard deviation that the user gave. */
  degreesOfFreedom: number;
}

/** A clustered covariance, beside the one that the same rows would have if they were independent. */
export interface Clustered {
  covariance: number[][];
  formal: number[][];
  degreesOfFreedom: number;
}

export function clusteredOf({ covariance, solution, degreesOfFreedom }: Fitted): Clustered {
  return { covariance, formal: solution.classicalCovariance(), degreesOfFreedom: Math.min(...degreesOfFreedom) };
}

/** How many times the formal variances the clustered ones are (Kish 1965). */
export function designEffectOf({ covariance, formal }: Clustered): number {
  return sumOf(formal.entries(), ([j, row]) => covariance[j][j] / row[j] || 0) / formal.length;
}

/**
 * A covariance from few clusters is nearly singular by chance, and as a weight would claim to know what it does not. So
 * it is mixed with the formal one times a design effect: by default its own, widened as Student's t widens an interval.
 */
export function steadied(one: Clustered, designEffect?: number): number[][] {
  const { covariance, formal, degreesOfFreedom } = one;
  const share = 1 - degreesOfFreedom / STEADY_FREEDOM;
  if (share <= 0) return covariance;
  const effect = designEffect ?? designEffectOf(one) * (studentT975(degreesOfFreedom) / NORMAL_975) ** 2;
  return covariance.map((row, i) => row.map((value, j) => (1 - share) * value + share * effect * formal[i][j]));
}

export interface Update {
  /** K: how far each value follows each of the prior's means. */
  gain: Matrix;
  /** The two parts of the posterior covariance: (I − K H) C (I − K H)ᵀ, and K C₀ Kᵀ. */
  fromRows: Matrix;
  fromPrior: Matrix;
  move(values: readonly number[], means?: readonly number[]): number[];
}

/** b + K (b₀ − H b) with K = C Hᵀ (H C Hᵀ + C₀)⁻¹, which equals (C⁻¹ + C₀⁻¹)⁻¹ (C⁻¹ b + C₀⁻¹ b₀) and allows a singular C₀. */
export function updateBy(covariance: number[][], prior: Omit<NormalPrior, "degreesOfFreedom">): Update {
  const [own, known, { places }] = [new Matrix(covariance), new Matrix(prior.covariance), prior];
  const pick = Matrix.eye(own.rows).subMatrixRow(places);
  const both = pick.mmul(own).mmul(pick.transpose()).add(known);
  // The parameters' units differ by many powers of ten, which the inverse must not take for a lack of rank.
  const scale = Matrix.diag(both.diag().map((variance) => (variance > 0 ? variance ** -0.5 : 0)));
  const inverse = scale.mmul(pseudoInverse(scale.mmul(both).mmul(scale))).mmul(scale);
  const gain = own.mmul(pick.transpose()).mmul(inverse);
  const rows = gain.to2DArray();
  return {
    gain,
    fromRows: carried(Matrix.eye(own.rows).sub(gain.mmul(pick)), own),
    fromPrior: carried(gain, known),
    move: (values, means = prior.means) =>
      rows.map((row, i) => row.reduce((sum, share, m) => sum + share * (means[m] - values[places[m]]), values[i])),
  };
}

/** A C Aᵀ, symmetric to the last digit. */
export function carried(by: Matrix, covariance: Matrix): Matrix {
  const product = by.mmul(covariance).mmul(by.transpose());
  return Matrix.add(product, product.transpose()).div(2);
}

/** The degrees of freedom are Satterthwaite's (1946), from the two parts of each variance. */
export function withPrior(own: Fitted, prior: NormalPrior | undefined): Fitted {
  if (!prior) return own;
  const { fromRows, fromPrior, move } = updateBy(steadied(clusteredOf(own)), prior);
  const degreesOfFreedom = own.degreesOfFreedom.map((freedom, j) => {
    const [a, b] = [fromRows.get(j, j), fromPrior.get(j, j)];
    const joint = (a + b) ** 2 / (a ** 2 / freedom + b ** 2 / prior.degreesOfFreedom);
    return Math.min(Math.round(10 * joint) / 10 || freedom, MOST_FREEDOM);
  });
  const covariance = Matrix.add(fromRows, fromPrior).to2DArray();
  return { ...own, values: move(own.values), covariance, degreesOfFreedom, pulled: { own, by: "prior", move } };
}

/** Student's t is the normal distribution by then. */
const MOST_FREEDOM = 1e5;
