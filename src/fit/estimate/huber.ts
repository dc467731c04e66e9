// Huber (1964), Annals of Mathematical Statistics 35(1), with the scale that statsmodels' RLM uses.
import type { Correction } from "../../models/corrections/correction.js";
import { NORMAL_QUARTILE, select } from "../../support/order-statistics.js";
import { inverseNormalMatrix } from "../algebra/least-squares.js";
import { TriangularFactor } from "../algebra/triangular-factor.js";
import { dot, multiplyEach } from "../algebra/vectors.js";
import { linearise } from "../blocks/design.js";
import type { StationScales } from "../blocks/reduction.js";
import { type Rows, runsOf, type StationMonth } from "../blocks/station-months.js";
import type { Contribution } from "./jackknife.js";

const HUBER_CONSTANT = 1.345;

/** The residual, under some values, beyond which a row loses weight. */
export interface HuberLimit {
  values: number[];
  limit: number;
}

/** 1.345 · median |r| / 0.6745. `sizes` is room for a number a row. */
export function huberLimit(
  model: Correction,
  values: number[],
  months: readonly StationMonth[],
  sizes: Float64Array,
): HuberLimit {
  let at = 0;
  for (const part of runsOf(months)) {
    const { residuals } = linearise(model, values, part, true);
    for (let i = 0; i < residuals.length; i++) sizes[at++] = Math.abs(residuals[i]);
  }
  const median = (select(sizes, at, (at - 1) >> 1) + select(sizes, at, at >> 1)) / 2;
  return { values, limit: (HUBER_CONSTANT * median) / NORMAL_QUARTILE };
}

/** The square roots of the rows' weights w = min(1, limit / |r|). */
export function huberRoots(model: Correction, { values, limit }: HuberLimit, part: Rows): Float64Array {
  const roots = linearise(model, values, part, true).residuals;
  for (let i = 0; i < roots.length; i++) roots[i] = Math.sqrt(Math.min(1, limit / Math.abs(roots[i])));
  return roots;
}

export interface HuberContribution extends Contribution {
  /** Σψ² */
  squares: number;
  /** Σψ′: the rows within the limit. */
  inside: number;
}

/**
 * H = Xᵀ diag(ψ′) X and s = Xᵀψ, where ψ is the residual cut off at ± the limit, and ψ′ is 1 within it and 0 beyond.
 */
export function huberContribution(
  model: Correction,
  { values, limit }: HuberLimit,
  months: readonly StationMonth[],
  scales: StationScales | undefined,
): HuberContribution {
  const sums = {
    information: new TriangularFactor(values.length + 1),
    score: values.map(() => 0),
    squares: 0,
    inside: 0,
  };
  for (const part of runsOf(months)) {
    const scale = scales?.get(part.station.name) ?? 1;
    const { jacobian, residuals } = linearise(model, values, part, true);
    const psi = new Float64Array(part.n);
    const psiPrime = new Float64Array(part.n);
    for (let i = 0; i < part.n; i++) {
      psi[i] = Math.max(-limit, Math.min(limit, residuals[i]));
      psiPrime[i] = Math.abs(residuals[i]) <= limit ? 1 : 0;
    }
    sums.squares += scale ** 2 * dot(psi, psi);
    sums.inside += dot(psiPrime, psiPrime);
    for (const [j, derivatives] of jacobian.entries()) {
      sums.score[j] += scale ** 2 * dot(derivatives, psi);
      multiplyEach(derivatives, psiPrime);
    }
    sums.information.merge(TriangularFactor.ofColumns([...jacobian, psi]), scale);
  }
  return sums;
}

/**
 * For independent rows: K · Σψ²/(n − k) / m · H⁻¹, with m the mean of ψ′ and K = 1 + k/n · (1 − m)/m.
 * Huber (1981), Robust Statistics, section 7.6; statsmodels calls it H2.
 */
export function huberClassicalCovariance(
  { information, score, squares, inside }: HuberContribution,
  n: number,
): number[][] {
  const [k, m] = [score.length, inside / n];
  const variance = ((1 + ((k / n) * (1 - m)) / m) * squares) / (n - k) / m;
  return inverseNormalMatrix(information).map((row) => row.map((value) => value * variance));
}
