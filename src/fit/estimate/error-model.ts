import type { ErrorModel } from "../../models/coefficients/file.js";

const BINS = 64;
const LAST_BIN = BINS - 1;
const BINS_PER_M = 100;

/** The first of a bin's four places, which hold its rows and the sums of their predictions and squared residuals. */
function binOf(predictedM: number): number {
  const bin = predictedM * BINS_PER_M;
  return (bin < 0 ? 0 : bin < BINS ? bin | 0 : LAST_BIN) << 2;
}

/** Squared residuals by centimetre of predicted delay. A negative prediction counts as zero. */
export class ScatterBins {
  readonly sums = new Float64Array(4 * BINS);

  add(predictedM: number, squares: number, rows: number): void {
    const at = binOf(predictedM);
    this.sums[at] += rows;
    this.sums[at + 1] += rows * Math.max(predictedM, 0);
    this.sums[at + 2] += squares;
  }
}

/**
 * The σ = c0 + c1 · prediction of greatest normal likelihood, which minimises Σ (ln σ + r² / 2σ²).
 * For a given ratio of c0 to c1 the scale has a
 * closed form, so only that ratio is searched. c0 stays above zero: no prediction is certain.
 */
export function fitErrorModel({ sums }: ScatterBins): ErrorModel {
  const bins: { rows: number; delayM: number; squares: number }[] = [];
  for (let at = 0; at < sums.length; at += 4) {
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
