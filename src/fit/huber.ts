// Huber (1964), Annals of Mathematical Statistics 35(1), with the scale that statsmodels' RLM uses.
import type { Correction } from "../models/correction.js";
import { select } from "../observations/order-statistics.js";
import { type Cell, rowsIn } from "./cells.js";
import { residualsOf } from "./design.js";

const HUBER_CONSTANT = 1.345;
const NORMAL_QUARTILE = 0.6745;

/** The residual, under some values, beyond which a row loses weight. */
export interface HuberLimit {
  values: number[];
  limit: number;
}

export function huberLimit(model: Correction, values: number[], cells: readonly Cell[]): HuberLimit {
  const sizes = new Float64Array(rowsIn(cells));
  let at = 0;
  for (const cell of cells) {
    const residuals = residualsOf(model, values, cell, true);
    for (let i = 0; i < residuals.length; i++) sizes[at++] = Math.abs(residuals[i]);
  }
  const median = (select(sizes, at, (at - 1) >> 1) + select(sizes, at, at >> 1)) / 2;
  return { values, limit: (HUBER_CONSTANT * median) / NORMAL_QUARTILE };
}

/** The square roots of the rows' weights. */
export function huberRoots(model: Correction, { values, limit }: HuberLimit, cell: Cell): Float64Array {
  const roots = residualsOf(model, values, cell, true).slice();
  for (let i = 0; i < roots.length; i++) {
    roots[i] = Math.abs(roots[i]) > limit ? Math.sqrt(limit / Math.abs(roots[i])) : 1;
  }
  return roots;
}
