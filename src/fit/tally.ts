// The sums behind a score. Rows are copied, a block at a time, into this module's own arrays: V8 checks any other
// array anew at each access, which takes longer than the copy.
import type { Anomalous } from "../models/correction.js";
import { column, type Series } from "../observations/table.js";
import { ScatterBins } from "./error-model.js";

const BLOCK_ROWS = 1024;
const referenceM = new Float64Array(BLOCK_ROWS);
const predictedM = new Float64Array(BLOCK_ROWS);
const measured = new Float64Array(BLOCK_ROWS);
const background = new Float64Array(BLOCK_ROWS);
const bins = new ScatterBins();

/** Sums over rows. A residual is reference less prediction. */
export class Tally {
  n = 0;
  // A negative zero makes V8 store these as doubles from the start.
  /** NaN once stored rows are in, since a factor keeps only squares. */
  absolute = -0;
  squares = -0;
  residual = -0;
  reference = -0;
  referenceSquares = -0;
  product = -0;
  readonly bins = new ScatterBins();

  /** The first residual belongs to `referencesM[start]`. */
  addRows(residuals: Float64Array, referencesM: Float64Array, start = 0): this {
    for (let from = 0; from < residuals.length; from += BLOCK_ROWS) {
      const n = Math.min(BLOCK_ROWS, residuals.length - from);
      referenceM.set(referencesM.subarray(start + from, start + from + n));
      for (let i = 0; i < n; i++) predictedM[i] = referenceM[i] - residuals[from + i];
      this.addBlock(n);
    }
    return this;
  }

  /** For a prediction that is the background plus `values` times the anomalies, in the rows up to `end`. */
  addAnomalies(
    anomalies: readonly Anomalous[],
    values: readonly number[],
    series: Series,
    start: number,
    end: number,
  ): void {
    for (let from = start; from < end; from += BLOCK_ROWS) {
      const to = Math.min(from + BLOCK_ROWS, end);
      referenceM.set(column(series, "zwdM").subarray(from, to));
      predictedM.set(column(series, "backgroundZwdM").subarray(from, to));
      for (let j = 0; j < anomalies.length; j++) {
        measured.set(column(series, anomalies[j].measured).subarray(from, to));
        background.set(column(series, anomalies[j].background).subarray(from, to));
        addMultiple(values[j], to - from);
      }
      this.addBlock(to - from);
    }
  }

  private addBlock(n: number): void {
    // Sums that started from the fields would be boxed at every step.
    let absolute = 0;
    let squares = 0;
    let residual = 0;
    let reference = 0;
    let referenceSquares = 0;
    let product = 0;
    bins.sums.set(this.bins.sums);
    for (let i = 0; i < n; i++) {
      const y = referenceM[i];
      const p = predictedM[i];
      const r = y - p;
      absolute += Math.abs(r);
      squares += r * r;
      residual += r;
      reference += y;
      referenceSquares += y * y;
      product += r * y;
      bins.add(p, r * r, 1);
    }
    this.bins.sums.set(bins.sums);
    this.n += n;
    this.absolute += absolute;
    this.squares += squares;
    this.residual += residual;
    this.reference += reference;
    this.referenceSquares += referenceSquares;
    this.product += product;
  }
}

function addMultiple(value: number, n: number): void {
  for (let i = 0; i < n; i++) predictedM[i] += value * (measured[i] - background[i]);
}
