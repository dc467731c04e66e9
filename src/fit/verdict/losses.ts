// What each of several predictions loses on the same rows.

import type { Quantity } from "../../observations/normals/normals.js";
import { lazilyBy } from "../../support/collections.js";
import { dot } from "../algebra/vectors.js";
import { columnOf, residualsOf } from "../blocks/design.js";
import type { StationMonth } from "../blocks/station-months.js";
import { hasRows, inSeries } from "../blocks/station-months.js";
import { type Loss, quickLosses } from "../fast/block-sums.js";
import type { Candidate } from "./candidate.js";
import { residualsInMonth } from "./candidate.js";

/** Candidates with the same key read the same columns, and are best scored together. */
export function columnsKeyOf(candidate: Candidate): unknown {
  return "valuesIn" in candidate ? (candidate.seriesFor ?? null) : candidate;
}

/** The candidates must have one `columnsKeyOf`. */
export function lossesOf(candidates: readonly Candidate[], month: StationMonth): Loss[] {
  if (!candidates.every((one) => "valuesIn" in one))
    return candidates.map((one) => lossOf(residualsInMonth(one, month)));
  const rows = inSeries(month, candidates[0].seriesFor);
  const fits = candidates.map(({ valuesIn }) => valuesIn(month.whole ?? month));
  const quick = quickLosses(fits, rows);
  const columnFor = lazilyBy((quantity: Quantity) => columnOf(rows, quantity, false));
  return fits.map(({ model, values }, m) => {
    if (quick[m]) return quick[m];
    const residuals = residualsOf(model, values, rows, columnFor);
    if (hasRows(rows)) return lossOf(residuals);
    return { absolute: Number.NaN, squares: dot(residuals, residuals), residual: dot(residuals, columnFor("offset")) };
  });
}

function lossOf(residuals: Float64Array): Loss {
  let absolute = 0;
  let squares = 0;
  let residual = 0;
  for (let i = 0; i < residuals.length; i++) {
    absolute += Math.abs(residuals[i]);
    squares += residuals[i] * residuals[i];
    residual += residuals[i];
  }
  return { absolute, squares, residual };
}
