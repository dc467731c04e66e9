// Huber (1964), Annals of Mathematical Statistics 35(1), with the scale that statsmodels' RLM uses.
import type { Correction } from "../../models/corrections/correction.js";
import { lazily } from "../../support/collections.js";
import { NORMAL_QUARTILE, select } from "../../support/order-statistics.js";
import { inverseNormalMatrix, requireFullRank, Undetermined } from "../algebra/least-squares.js";
import { TriangularFactor } from "../algebra/triangular-factor.js";
import { dot, multiplyEach } from "../algebra/vectors.js";
import { linearise } from "../blocks/design.js";
import { linearisedFactor, type StationScales } from "../blocks/reduction.js";
import { type Months, type Rows, rowsIn, runsOf } from "../blocks/station-months.js";
import type { Contribution, Estimator, Problem, Solution } from "./estimator.js";

/** It keeps 95 % of least squares' efficiency on normal errors. */
const HUBER_CONSTANT = 1.345;
const MAX_REWEIGHTINGS = 300;
const SETTLED_DIGITS = 9;

/** Runs another estimator again and again, each time with less weight on the rows that it missed by far. */
export function withHuberWeights(estimate: Estimator): Estimator {
  return async (problem) => {
    const { model, months, scales } = problem;
    const sizes = new Float64Array(rowsIn(months));
    let digits = 0;
    const pause = (): Promise<void> => problem.onProgress(`Reweighting ${model.name}`, digits, SETTLED_DIGITS);
    let solution = await estimate(problem);
    for (let iterations = 1; iterations <= MAX_REWEIGHTINGS; iterations++) {
      const before = solution;
      const ending = { iterations, withoutEach: undefined };
      await pause();
      const huber = huberLimit(model, before.values, months, sizes);
      if (huber.limit === 0) return { ...before, ...ending, stopReason: "converged: most residuals are zero" };
      const factorAt: Problem["factorAt"] = (origin, part) =>
        linearisedFactor(model, origin, part, scales, (rows) => huberRoots(model, huber, rows));
      solution = await estimate({ ...problem, start: before.values, factorAt, pause });
      const effect = (values: number[]): number => Math.hypot(...values.map((v, j) => v * before.factor.columnNorm(j)));
      const change = effect(solution.values.map((value, j) => value - before.values[j]));
      const share = change / (effect(solution.values) + huber.limit);
      digits = Math.max(digits, Math.min(SETTLED_DIGITS, Math.floor(-Math.log10(share))));
      if (share > 10 ** -SETTLED_DIGITS) continue;
      const uncertainty = !solution.posterior && huberUncertainty(problem, { ...huber, values: solution.values });
      return {
        ...solution,
        ...uncertainty,
        ...ending,
        stopReason: "converged: reweighting no longer moves the values",
      };
    }
    throw new Undetermined(`Huber's reweighting did not converge in ${MAX_REWEIGHTINGS} iterations`);
  };
}

/** The weights depend on the residuals, so the final weighted problem would overstate what the rows tell. */
function huberUncertainty({ model, months, scales }: Problem, huber: HuberLimit): Partial<Solution> {
  const whole = lazily(() => {
    const sums = huberContribution(model, huber, months, scales);
    requireFullRank(sums.information, model.parameters);
    return sums;
  });
  return {
    contributionOf: (part) => huberContribution(model, huber, part, scales),
    information: () => whole().information,
    classicalCovariance: () => huberClassicalCovariance(whole(), rowsIn(months)),
  };
}

/** The residual, under some values, beyond which a row loses weight. */
interface HuberLimit {
  values: number[];
  limit: number;
}

/** 1.345 · median |r| / 0.6745. `sizes` is room for a number a row. */
function huberLimit(model: Correction, values: number[], months: Months, sizes: Float64Array): HuberLimit {
  let at = 0;
  for (const part of runsOf(months)) {
    const { residuals } = linearise(model, values, part, true);
    for (let i = 0; i < residuals.length; i++) sizes[at++] = Math.abs(residuals[i]);
  }
  const median = (select(sizes, at, (at - 1) >> 1) + select(sizes, at, at >> 1)) / 2;
  return { values, limit: (HUBER_CONSTANT * median) / NORMAL_QUARTILE };
}

/** The square roots of the rows' weights w = min(1, limit / |r|). */
function huberRoots(model: Correction, { values, limit }: HuberLimit, part: Rows): Float64Array {
  const roots = linearise(model, values, part, true).residuals;
  for (let i = 0; i < roots.length; i++) roots[i] = Math.sqrt(Math.min(1, limit / Math.abs(roots[i])));
  return roots;
}

interface HuberContribution extends Contribution {
  /** Σψ² */
  squares: number;
  /** Σψ′: the rows within the limit. */
  inside: number;
}

/**
 * H = Xᵀ diag(ψ′) X and s = Xᵀψ, where ψ is the residual cut off at ± the limit, and ψ′ is 1 within it and 0 beyond.
 */
function huberContribution(
  model: Correction,
  { values, limit }: HuberLimit,
  months: Months,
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
function huberClassicalCovariance({ information, score, squares, inside }: HuberContribution, n: number): number[][] {
  const [k, m] = [score.length, inside / n];
  const variance = ((1 + ((k / n) * (1 - m)) / m) * squares) / (n - k) / m;
  return inverseNormalMatrix(information).map((row) => row.map((value) => value * variance));
}
