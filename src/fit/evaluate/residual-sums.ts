import type { ErrorModel, Metrics } from "../../models/coefficients/file.js";
import type { Correction, ModelValues } from "../../models/corrections/correction.js";
import { column } from "../../observations/table.js";
import { difference, dot } from "../algebra/vectors.js";
import { columnOf, residualsOf } from "../blocks/design.js";
import { inSlices, type Months, type Rows } from "../blocks/station-months.js";
import { fitErrorModel, ScatterBins } from "../estimate/error-model.js";
import { addInBlocks, isServedQuickly } from "../fast/block-sums.js";

/** Running sums over rows, with y the reference and r the reference less the prediction. Weights play no part. */
export class ResidualSums {
  n = 0;
  /** Σ|r|. NaN once stored rows are in, since a factor keeps only squares. */
  absolute = 0;
  /** Σr², Σr, Σy, Σy² and Σry */
  squares = 0;
  residual = 0;
  reference = 0;
  referenceSquares = 0;
  product = 0;
  readonly bins = new ScatterBins();

  /** The sums of several models on the same rows. */
  static async ofEach(
    fits: readonly ModelValues[],
    months: Months,
    pause: () => Promise<void>,
  ): Promise<ResidualSums[]> {
    const all = fits.map(() => new ResidualSums());
    const quick = fits.filter(isServedQuickly);
    await inSlices(months, pause, (slice) => {
      const isAdded = addInBlocks(
        quick.map((fit) => all[fits.indexOf(fit)]),
        quick,
        slice,
      );
      for (const [m, fit] of fits.entries())
        if (!isAdded || !quick.includes(fit)) all[m].addMonths(fit.model, fit.values, slice);
    });
    return all;
  }

  addMonths(model: Correction, values: readonly number[], months: Months): this {
    if (addInBlocks([this], [{ model, values }], months)) return this;
    for (const part of months) {
      const residuals = residualsOf(model, values, part);
      if ("series" in part.source) this.addRows(residuals, column(part.source.series, "zwdM"), part.source.start);
      else this.addStored(residuals, part);
    }
    return this;
  }

  /** The first residual belongs to `referencesM[start]`. */
  addRows(residuals: Float64Array, referencesM: Float64Array, start = 0): this {
    for (let i = 0; i < residuals.length; i++) {
      const r = residuals[i];
      const y = referencesM[start + i];
      this.absolute += Math.abs(r);
      this.squares += r * r;
      this.residual += r;
      this.reference += y;
      this.referenceSquares += y * y;
      this.product += r * y;
      this.bins.add(y - r, r * r, 1);
    }
    this.n += residuals.length;
    return this;
  }

  add(other: ResidualSums): void {
    for (const sum of ["n", "absolute", "squares", "residual", "reference", "referenceSquares", "product"] as const) {
      this[sum] += other[sum];
    }
    for (const [at, sum] of other.bins.sums.entries()) this.bins.sums[at] += sum;
  }

  /** A sum over the rows is a dot product with the factor's column of ones. */
  private addStored(residuals: Float64Array, part: Rows): void {
    const [ones, background, anomaly] = (["offset", "zwd0", "zwd-anomaly"] as const).map((quantity) =>
      columnOf(part, quantity, false),
    );
    const references = background.map((value, i) => value + anomaly[i]);
    this.n += part.n;
    this.absolute = Number.NaN;
    this.squares += dot(residuals, residuals);
    this.residual += dot(ones, residuals);
    this.reference += dot(ones, references);
    this.referenceSquares += dot(references, references);
    this.product += dot(residuals, references);
    this.bins.add(dot(ones, difference(references, residuals)) / part.n, dot(residuals, residuals), part.n);
  }

  /** Σ|r|/n, √(Σr²/n), the bias −Σr/n, and Pearson's correlation of y with y − r. */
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

  /** The mean and the RMS of the predictions. */
  predictedM(): number[] {
    const squares = this.referenceSquares - 2 * this.product + this.squares;
    return [(this.reference - this.residual) / this.n, Math.sqrt(squares / this.n)];
  }

  errorModel(): ErrorModel {
    return fitErrorModel(this.bins);
  }
}
