import type { ErrorModel, Metrics } from "../models/coefficients.js";
import { type Correction, REGRESSORS, type Regressor } from "../models/correction.js";
import { column } from "../observations/table.js";
import { type Cell, type Rows, runsOf } from "./cells.js";
import { fillColumn, heightOf, residualsOf, Scratch } from "./design.js";
import { fitErrorModel } from "./error-model.js";
import { Tally } from "./tally.js";

const columns = new Scratch();

/** Running sums that compare predictions with the reference. Every row counts once, whatever its weight. */
export class Score extends Tally {
  /** Scores several models on the same cells, whose rows are thus fetched from memory only once. */
  static ofEach(
    models: readonly Correction[],
    values: readonly (readonly number[])[],
    cells: readonly Cell[],
  ): Score[] {
    const scores = models.map(() => new Score());
    for (const run of runsOf(cells)) for (const [m, score] of scores.entries()) score.addRun(models[m], values[m], run);
    return scores;
  }

  addCells(model: Correction, values: readonly number[], cells: readonly Cell[]): this {
    for (const run of runsOf(cells)) this.addRun(model, values, run);
    return this;
  }

  private addRun(model: Correction, values: readonly number[], run: Rows): void {
    const { source, n } = run;
    const regressors = model.regressors?.map((name): Regressor => REGRESSORS[name]);
    if (!("series" in source)) this.addStored(residualsOf(model, values, run), run);
    else if (regressors?.every((regressor) => "measured" in regressor)) {
      this.addAnomalies(regressors, values, source.series, source.start, source.start + n);
    } else this.addRows(residualsOf(model, values, run), column(source.series, "zwdM"), source.start);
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
