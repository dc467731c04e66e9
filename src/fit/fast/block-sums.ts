// The residual sums of the default models. Rows are copied, a block at a time, into this module's own arrays: V8 checks
// any other array anew at each access, which takes longer than the copy.
//
// Plain twin: `ResidualSums.addRows` in evaluate/residual-sums.ts.
// Tested against it in test/fit/fast/twins.test.js.
// Saves: without it, the benchmark's fit takes 33 % longer.

import type { ModelValues } from "../../models/corrections/correction.js";
import { column } from "../../observations/table.js";
import { hasRows, type Months, type Rows, runsOf, type SeriesRows } from "../blocks/station-months.js";
import { ScatterBins } from "../estimate/error-model.js";

type Sum = "n" | "absolute" | "squares" | "residual" | "reference" | "referenceSquares" | "product";
type Sums = Record<Sum, number> & { bins: ScatterBins };

const TERMS = ["T", "e"];
const BLOCK_ROWS = 1024;
const referenceM = new Float64Array(BLOCK_ROWS);
const wetterM = new Float64Array(BLOCK_ROWS);
const warmingK = new Float64Array(BLOCK_ROWS);
const moistureHpa = new Float64Array(BLOCK_ROWS);
const bins = new ScatterBins();

export function isServedQuickly({ model }: ModelValues): boolean | undefined {
  return !model.holds && model.regressors?.every((name, j) => name === TERMS[j]);
}

function mostTermsOf(fits: readonly ModelValues[]): number {
  return fits.reduce((most, { values }) => Math.max(most, values.length), 0);
}

/** Σ|r|, Σr² and Σr. The first is NaN for normals. */
export type Loss = Pick<Sums, "absolute" | "squares" | "residual">;

/** For each of several models on the same rows. Undefined for one that it does not serve. */
export function quickLosses(fits: readonly ModelValues[], { source, n: rows }: Rows): (Loss | undefined)[] {
  const served = fits.filter(isServedQuickly);
  if (!("series" in source) || served.length === 0) return [];
  const terms = mostTermsOf(served);
  const losses = served.map((): Loss => ({ absolute: 0, squares: 0, residual: 0 }));
  for (let done = 0; done < rows; done += BLOCK_ROWS) {
    const n = Math.min(BLOCK_ROWS, rows - done);
    load(source, done, n, terms);
    for (let m = 0; m < served.length; m++) addLoss(losses[m], served[m].values, n);
  }
  return fits.map((fit) => losses[served.indexOf(fit)]);
}

/** Adds the same rows to the sums of several models. Returns false, having added nothing, unless it serves them all. */
export function addInBlocks(all: readonly Sums[], fits: readonly ModelValues[], months: Months): boolean {
  if (!fits.every(isServedQuickly) || !months.every(hasRows)) return false;
  const terms = mostTermsOf(fits);
  for (const { source, n: rows } of runsOf(months)) {
    if (!("series" in source)) continue;
    for (let done = 0; done < rows; done += BLOCK_ROWS) {
      const n = Math.min(BLOCK_ROWS, rows - done);
      load(source, done, n, terms);
      for (let m = 0; m < fits.length; m++) addBlock(all[m], fits[m].values, n);
    }
  }
  return true;
}

/** Fetching a row takes longer than a model's sum does, so all the models share it. */
function load({ series, start }: SeriesRows, done: number, n: number, terms: number): void {
  const z = column(series, "zwdM");
  const z0 = column(series, "backgroundZwdM");
  // A term that the models lack may have no values, so the delay less itself stands in.
  const t = terms > 0 ? column(series, "temperatureC") : z;
  const t0 = terms > 0 ? column(series, "backgroundTemperatureC") : z;
  const e = terms > 1 ? column(series, "vapourPressureHpa") : z;
  const e0 = terms > 1 ? column(series, "backgroundVapourPressureHpa") : z;
  for (let k = 0, i = start + done; k < n; k++, i++) {
    referenceM[k] = z[i];
    wetterM[k] = referenceM[k] - z0[i];
    warmingK[k] = t[i] - t0[i];
    moistureHpa[k] = e[i] - e0[i];
  }
}

function addLoss(loss: Loss, values: readonly number[], n: number): void {
  const m1 = values[0] ?? 0;
  const m2 = values[1] ?? 0;
  let absolute = 0;
  let squares = 0;
  let residual = 0;
  for (let i = 0; i < n; i++) {
    const r = wetterM[i] - m1 * warmingK[i] - m2 * moistureHpa[i];
    absolute += Math.abs(r);
    squares += r * r;
    residual += r;
  }
  loss.absolute += absolute;
  loss.squares += squares;
  loss.residual += residual;
}

function addBlock(sums: Sums, values: readonly number[], n: number): void {
  const m1 = values[0] ?? 0;
  const m2 = values[1] ?? 0;
  // Sums that started from the fields would be boxed at every step.
  let absolute = 0;
  let squares = 0;
  let residual = 0;
  let reference = 0;
  let referenceSquares = 0;
  let product = 0;
  bins.sums.set(sums.bins.sums);
  for (let i = 0; i < n; i++) {
    const y = referenceM[i];
    const r = wetterM[i] - m1 * warmingK[i] - m2 * moistureHpa[i];
    absolute += Math.abs(r);
    squares += r * r;
    residual += r;
    reference += y;
    referenceSquares += y * y;
    product += r * y;
    bins.add(y - r, r * r, 1);
  }
  sums.bins.sums.set(bins.sums);
  sums.n += n;
  sums.absolute += absolute;
  sums.squares += squares;
  sums.residual += residual;
  sums.reference += reference;
  sums.referenceSquares += referenceSquares;
  sums.product += product;
}
