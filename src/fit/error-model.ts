import type { ErrorModel } from "../models/coefficients.js";

const BINS = 64;
const BINS_PER_M = 100;

/** Squared residuals by centimetre of predicted delay. */
export class ScatterBins {
  /** For each bin: the rows, the sum of their predictions, and the sum of their squared residuals. */
  readonly sums = new Float64Array(3 * BINS);

  add(predictedM: number, squares: number, rows: number): void {
    const delayM = Math.max(predictedM, 0);
    const at = 3 * (delayM * BINS_PER_M < BINS ? (delayM * BINS_PER_M) | 0 : BINS - 1);
    this.sums[at] += rows;
    this.sums[at + 1] += rows * delayM;
    this.sums[at + 2] += squares;
  }
}

/**
 * The σ = c0 + c1 · prediction of greatest normal likelihood. For a given ratio of c0 to c1 the scale has a
 * closed form, so only that ratio is searched. c0 stays above zero: no prediction is certain.
 */
export function fitErrorModel({ sums }: ScatterBins): ErrorModel {
  const bins: { rows: number; delayM: number; squares: number }[] = [];
  for (let at = 0; at < sums.length; at += 3) {
    if (sums[at] > 0) bins.push({ rows: sums[at], delayM: sums[at + 1] / sums[at], squares: sums[at + 2] });
  }
  const n = bins.reduce((sum, bin) => sum + bin.rows, 0);
  const tryGrowth = (perM: number): ErrorModel & { cost: number } => {
    let squares = 0;
    let logs = 0;
    for (const bin of bins) {
      squares += bin.squares / (1 + perM * bin.delayM) ** 2;
      logs += bin.rows * Math.log1p(perM * bin.delayM);
    }
    const constantM = Math.sqrt(squares / n);
    return { constantM, slope: constantM * perM, cost: n * Math.log(constantM) + logs };
  };
  let best = tryGrowth(0);
  for (let perM = 0.5; perM <= 200 && bins.length > 1; perM *= 1.1) {
    const trial = tryGrowth(perM);
    if (trial.cost < best.cost) best = trial;
  }
  return { constantM: best.constantM, slope: best.slope };
}
