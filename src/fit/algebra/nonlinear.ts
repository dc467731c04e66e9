import { requireFullRank, Undetermined } from "./least-squares.js";
import type { TriangularFactor } from "./triangular-factor.js";

export interface Minimum {
  /** The point of the last linearisation; the solution is one further Gauss-Newton step from it. */
  origin: number[];
  factor: TriangularFactor;
  iterations: number;
  stopReason: string;
}

const MAX_ITERATIONS = 500;
/**
 * The relative offset: the share of the residuals that a step could still explain. Bates and Watts (1981),
 * Technometrics 23(2), 179-183.
 */
const CONVERGED_OFFSET = 1e-7;
/** Below this offset, a step's gain drowns in the rounding of the sum of squares. */
const ROUNDING_OFFSET = 1e-5;

/**
 * ml-levenberg-marquardt never rejects an uphill step, has no test of convergence and is slow on many rows.
 * So it takes one damped step at a time on the small linearised problem, and this loop judges the step.
 * `factorAt` reduces the Jacobian and the residuals at some values to a factor.
 */
export async function minimise(
  factorAt: (values: number[]) => TriangularFactor | Promise<TriangularFactor>,
  start: number[],
  parameters: string[],
): Promise<Minimum> {
  const k = start.length;
  let origin = start;
  let factor = await factorAt(origin);
  let scales = start.map(() => Number.MIN_VALUE);
  let damping = 1e-3;
  if (!factor.isFinite()) throw new Undetermined("the model cannot be evaluated at its starting values");
  for (let iterations = 0; iterations < MAX_ITERATIONS; iterations++) {
    // Scales only grow, as in Moré (1978), so that a flat spot does not invite a huge step.
    scales = scales.map((scale, j) => Math.max(scale, factor.columnNorm(j)));
    const offset = explainable(factor) / factor.residualNorm();
    const exact = explainable(factor) <= 1e-13 * Math.hypot(...origin.map((value, j) => value * scales[j]));
    const stalled = damping > 1e10;
    if (exact || offset <= CONVERGED_OFFSET || stalled) {
      requireFullRank(factor, parameters);
      if (stalled && offset > ROUNDING_OFFSET) break;
      const cause = stalled ? "no step lowers the sum of squares" : "the residuals are orthogonal to the Jacobian";
      return { origin, factor, iterations, stopReason: `converged: ${cause}` };
    }
    const trial = (await dampedStep(factor, scales, damping)).map((step, j) => origin[j] + step);
    const trialFactor = await factorAt(trial);
    if (trialFactor.isFinite() && trialFactor.columnNorm(k) < factor.columnNorm(k)) {
      [origin, factor] = [trial, trialFactor];
      damping = Math.max(damping / 10, 1e-12);
    } else damping *= 10;
  }
  const reached = parameters.map((name, j) => `${name} = ${origin[j].toPrecision(4)}`).join(", ");
  throw new Undetermined(`the fit did not converge; it stopped at ${reached}`);
}

async function dampedStep(r: TriangularFactor, scales: number[], damping: number): Promise<number[]> {
  const { levenbergMarquardt } = await import("ml-levenberg-marquardt");
  const k = scales.length;
  const size = explainable(r);
  // Row k is all zero: the package wants two points at least. Rows are its x, as its `weights` are broken.
  const rows = Array.from({ length: k + 1 }, (_, i) => scales.map((scale, j) => r.at(i, j) / scale));
  const data = { x: rows.map((_, i) => i), y: rows.map((_, i) => (i < k ? r.at(i, k) / size : 0)) };
  const { parameterValues } = levenbergMarquardt(
    data,
    (step) => (i) => rows[i].reduce((sum, slope, j) => sum + slope * step[j], 0),
    {
      initialValues: scales.map(() => 0),
      jacobianFunction: () => (i) => rows[i],
      damping,
      maxIterations: 1,
      errorTolerance: 0,
    },
  );
  return parameterValues.map((step, j) => (step * size) / scales[j]);
}

/** ‖z‖: the length of the residuals' projection on the Jacobian's columns. */
function explainable(r: TriangularFactor): number {
  return Math.hypot(...r.explained());
}

export function valuesOf({ origin, factor }: Pick<Minimum, "origin" | "factor">): number[] {
  return factor.solve().map((step, j) => origin[j] + step);
}
