import type { ErrorModel, Metrics } from "../models/coefficients.js";
import type { Correction } from "../models/correction.js";
import { column } from "../observations/table.js";
import { type Cell, type Rows, runsOf } from "./cells.js";
import { fillColumn, heightOf, residualsOf, Scratch } from "./design.js";
import { fitErrorModel, ScatterBins } from "./error-model.js";

const columns = new Scratch();

/** Running sums that compare predictions with the reference. Every row counts once, whatever its weight. */
export class Score {
  n = 0;
  /** NaN once stored rows are in, since a factor keeps only squares. */
  absolute = 0;
  squares = 0;
  private residual = 0;
  private reference = 0;
  private referenceSquares = 0;
  private product = 0;
  private readonly bins = new ScatterBins();

  addCells(model: Correction, values: readonly number[], cells: readonly Cell[]): this {
    for (const cell of runsOf(cells)) {
      const residuals = residualsOf(model, values, cell);
      if ("series" in cell.source) this.addRows(residuals, column(cell.source.series, "zwdM"), cell.source.start);
      else this.addStored(residuals, cell);
    }
    return this;
  }

  /** `residuals` are reference less prediction; the first belongs to `referenceM[start]`. */
  addRows(residuals: Float64Array, referenceM: Float64Array, start = 0): this {
    // Sums that started from the fields would be boxed at every step.
    let absolute = 0;
    let squares = 0;
    let residual = 0;
    let reference = 0;
    let referenceSquares = 0;
    let product = 0;
    const { bins } = this;
    for (let i = 0; i < residuals.length; i++) {
      const r = residuals[i];
      const y = referenceM[start + i];
      absolute += Math.abs(r);
      squares += r * r;
      residual += r;
      reference += y;
      referenceSquares += y * y;
      product += r * y;
      bins.add(y - r, r * r, 1);
    }
    this.n += residuals.length;
    this.absolute += absolute;
    this.squares += squares;
    this.residual += residual;
    this.reference += reference;
    this.referenceSquares += referenceSquares;
    this.product += product;
    return this;
  }

  /** A sum over the rows is a dot product with the factor's column of ones. */
  private addStored(residuals: Float64Array, cell: Rows): void {
    const rows = heightOf(cell);
    const block = columns.take(3 * rows);
    fillColumn(cell, "offset", false, block, 0);
    fillColumn(cell, "background-zwd", false, block, rows);
    fillColumn(cell, "zwd-anomaly", false, block, 2 * rows);
    let squares = 0;
    let predicted = 0;
    for (const [i, r] of residuals.entries()) {
      const y = block[rows + i] + block[2 * rows + i];
      squares += r * r;
      predicted += block[i] * (y - r);
      this.residual += block[i] * r;
      this.reference += block[i] * y;
      this.referenceSquares += y * y;
      this.product += r * y;
    }
    this.n += cell.n;
    this.absolute = Number.NaN;
    this.squares += squares;
    this.bins.add(predicted / cell.n, squares, cell.n);
  }

  metrics(): Metrics {
    const { n } = this;
    const referenceSpread = this.referenceSquares - this.reference ** 2 / n;
    const shared = this.product - (this.residual * this.reference) / n;
    const predictedSpread = referenceSpread - 2 * shared + this.squares - this.residual ** 2 / n;
    const varies = Math.min(referenceSpread, predictedSpread) > 1e-12 * this.referenceSquares;
    const correlation = (referenceSpread - shared) / Math.sqrt(referenceSpread * predictedSpread);
    return {
      n,
      meanAbsoluteDifferenceM: Number.isNaN(this.absolute) ? null : this.absolute / n,
      rmsM: Math.sqrt(this.squares / n),
      biasM: -this.residual / n,
      correlation: varies ? Math.max(-1, Math.min(1, correlation)) : null,
    };
  }

  errorModel(): ErrorModel {
    return fitErrorModel(this.bins);
  }
}
