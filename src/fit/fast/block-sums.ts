// The residual sums of the default models. Rows are copied, a block at a time, into this module's own arrays: V8 checks
// any other array anew at each access, which takes longer than the copy.
//
// Plain twin: `ResidualSums.addRows` in evaluate/residual-sums.ts.
// Tested against it in test/fit/fast/twins.test.js.
// Saves: without it, the benchmark's fit takes 26 % longer.

import type { ModelValues } from "../../models/corrections/correction.js";
import { type ColumnName, column } from "../../observations/table.js";
import { hasRows, type Months, type Rows, runsOf, type SeriesRows } from "../blocks/station-months.js";
import { ScatterBins } from "../estimate/error-model.js";

type Sum = "n" | "absolute" | "squares" | "residual" | "reference" | "referenceSquares" | "product";
type Sums = Record<Sum, number> & { bins: ScatterBins };

const TERMS = ["temperature", "vapour-pressure"];
const BLOCK_ROWS = 1024;
const referenceM = new Float64Array(BLOCK_ROWS);
const backgroundM = new Float64Array(BLOCK_ROWS);
const warmingK = new Float64Array(BLOCK_ROWS);
const moistureHpa = new Float64Array(BLOCK_ROWS);
const subtrahend = new Float64Array(BLOCK_ROWS);
const bins = new ScatterBins();

function isServed({ model }: ModelValues): boolean | undefined {
  return model.regressors?.every((name, j) => name === TERMS[j]);
}

/** Σ|r| alone, for each of several models on the same rows. Undefined for one that it does not serve. */
export function absoluteSums(fits: readonly ModelValues[], { source, n }: Rows): (number | undefined)[] {
  if (!("series" in source)) return [];
  const served = fits.filter(isServed);
  const sums: number[] = [];
  for (let m = 0; m < served.length; m += 3) {
    addThreeAbsoluteSums(sums, source, n, served[m].values, served[m + 1]?.values ?? [], served[m + 2]?.values ?? []);
  }
  return fits.map((fit) => sums[served.indexOf(fit)]);
}

type Values = readonly number[];

/** Fetching a row takes longer than a model's sum does, so three models share it. */
function addThreeAbsoluteSums(
  sums: number[],
  { series, start }: SeriesRows,
  n: number,
  a: Values,
  b: Values,
  c: Values,
): void {
  const terms = Math.max(a.length, b.length, c.length);
  const z = column(series, "zwdM");
  const z0 = column(series, "backgroundZwdM");
  // A term that the models lack may have no values, so the delay's own column stands in, times zero.
  const t = terms > 0 ? column(series, "temperatureC") : z;
  const t0 = terms > 0 ? column(series, "backgroundTemperatureC") : z;
  const e = terms > 1 ? column(series, "vapourPressureHpa") : z;
  const e0 = terms > 1 ? column(series, "backgroundVapourPressureHpa") : z;
  const [a1 = 0, a2 = 0] = a;
  const [b1 = 0, b2 = 0] = b;
  const [c1 = 0, c2 = 0] = c;
  let sumA = 0;
  let sumB = 0;
  let sumC = 0;
  for (let i = start; i < start + n; i++) {
    const dz = z[i] - z0[i];
    const dt = t[i] - t0[i];
    const de = e[i] - e0[i];
    sumA += Math.abs(dz - a1 * dt - a2 * de);
    sumB += Math.abs(dz - b1 * dt - b2 * de);
    sumC += Math.abs(dz - c1 * dt - c2 * de);
  }
  sums.push(sumA, sumB, sumC);
}

/** Adds the same rows to the sums of several models. Returns false, having added nothing, unless it serves them all. */
export function addInBlocks(all: readonly Sums[], fits: readonly ModelValues[], months: Months): boolean {
  if (!fits.every(isServed) || !months.every(hasRows)) return false;
  const terms = Math.max(...fits.map(({ values }) => values.length));
  warmingK.fill(0);
  moistureHpa.fill(0);
  for (const { source, n: rows } of runsOf(months)) {
    if (!("series" in source)) continue;
    const { series, start } = source;
    const end = start + rows;
    for (let from = start; from < end; from += BLOCK_ROWS) {
      const n = Math.min(BLOCK_ROWS, end - from);
      const load = (block: Float64Array, name: ColumnName): void =>
        block.set(column(series, name).subarray(from, from + n));
      load(referenceM, "zwdM");
      load(backgroundM, "backgroundZwdM");
      if (terms > 0) {
        load(warmingK, "temperatureC");
        load(subtrahend, "backgroundTemperatureC");
        subtractFromWarming(n);
      }
      if (terms > 1) {
        load(moistureHpa, "vapourPressureHpa");
        load(subtrahend, "backgroundVapourPressureHpa");
        subtractFromMoisture(n);
      }
      for (const [m, sums] of all.entries()) addBlock(sums, fits[m].values[0] ?? 0, fits[m].values[1] ?? 0, n);
    }
  }
  return true;
}

function subtractFromWarming(n: number): void {
  for (let i = 0; i < n; i++) warmingK[i] -= subtrahend[i];
}

function subtractFromMoisture(n: number): void {
  for (let i = 0; i < n; i++) moistureHpa[i] -= subtrahend[i];
}

function addBlock(sums: Sums, m1: number, m2: number, n: number): void {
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
    const p = backgroundM[i] + m1 * warmingK[i] + m2 * moistureHpa[i];
    const r = y - p;
    absolute += Math.abs(r);
    squares += r * r;
    residual += r;
    reference += y;
    referenceSquares += y * y;
    product += r * y;
    bins.add(p, r * r, 1);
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
