// What each of several predictions loses on the same rows.

import type { ModelValues } from "../../models/corrections/correction.js";
import type { Quantity } from "../../observations/normals/normals.js";
import { lazilyBy } from "../../support/collections.js";
import { dot, subtractMultiple } from "../algebra/vectors.js";
import { columnOf, residualsOf } from "../blocks/design.js";
import { hasRows, type Rows } from "../blocks/station-months.js";
import { type Loss, quickLosses } from "../fast/block-sums.js";

export function lossesOf(fits: readonly ModelValues[], rows: Rows): Loss[] {
  const quick = quickLosses(fits, rows);
  // The models have many columns in common.
  const columnFor = lazilyBy((quantity: Quantity) => columnOf(rows, quantity, false));
  const residualsFor = ({ model, values }: ModelValues): Float64Array => {
    if (!model.regressors) return residualsOf(model, values, rows);
    const residuals = columnFor("zwd-anomaly").slice();
    for (const [j, name] of model.regressors.entries()) subtractMultiple(residuals, values[j], columnFor(name));
    return residuals;
  };
  return fits.map((fit, m) => {
    if (quick[m]) return quick[m];
    const residuals = residualsFor(fit);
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
