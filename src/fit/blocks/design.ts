// Design matrices, a station-month at a time. A stored factor's rows serve in every linear formula as real rows do.

import { emptyConditions } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { type Factor, factorsOf, productAt, type RegressorName, waveAt } from "../../models/corrections/regressors.js";
import type { Quantity } from "../../observations/normals/normals.js";
import { type ColumnName, column, conditionsIn } from "../../observations/table.js";
import { lazilyBy } from "../../support/collections.js";
import { TriangularFactor } from "../algebra/triangular-factor.js";
import { difference, subtractMultiple } from "../algebra/vectors.js";
import { withFixed } from "../estimate/fixed.js";
import type { Rows, SeriesRows } from "./station-months.js";

/** The model about some values: for each parameter a column of derivatives, and reference less model. */
export interface Linearised {
  jacobian: Float64Array[];
  residuals: Float64Array;
}

/** A new array of a quantity's values in the rows, if `weighted` each divided by its σ. */
export function columnOf({ source, n }: Rows, quantity: Quantity, weighted: boolean): Float64Array {
  if (!("series" in source)) {
    const { quantities, factor, weightedFactor } = source;
    // Normals of a fit without a thermometer lack its anomaly. The published values then take it as zero.
    if (!quantities.includes(quantity)) return new Float64Array(quantities.length);
    return new TriangularFactor(quantities.length, (weighted && weightedFactor) || factor).column(
      quantities.indexOf(quantity),
    );
  }
  const values = unweightedColumn(source, n, quantity);
  if (weighted) divideBySigma(values, source);
  return values;
}

function unweightedColumn(rows: SeriesRows, n: number, quantity: Quantity): Float64Array {
  if (quantity === "zwd-anomaly") return difference(rowsOf(rows, n, "zwdM"), rowsOf(rows, n, "backgroundZwdM"));
  return fillWithProduct(new Float64Array(n), quantity, rows);
}

function fillWithProduct(values: Float64Array, regressor: RegressorName, rows: SeriesRows): Float64Array {
  values.fill(1);
  for (const factor of factorsOf(regressor)) multiplyByFactor(values, factor, rows);
  return values;
}

function rowsOf({ series, start }: SeriesRows, n: number, name: ColumnName): Float64Array {
  return column(series, name).subarray(start, start + n);
}

function multiplyByFactor(values: Float64Array, factor: Factor, { series, start }: SeriesRows): void {
  const { wave, of, less } = factor;
  const n = values.length;
  if (wave) {
    for (let i = 0; i < n; i++) values[i] *= waveAt(wave, series.timeMs[start + i], series.site.lonDeg);
  } else if (of === undefined || of === "latDeg" || of === "heightM") {
    const constant = productAt([factor], { ...emptyConditions(), ...series.site });
    for (let i = 0; i < n; i++) values[i] *= constant;
  } else {
    const [own, background] = [column(series, of), less && column(series, less)];
    for (let i = 0; i < n; i++) values[i] *= own[start + i] - (background ? background[start + i] : 0);
  }
}

function divideBySigma(values: Float64Array, { sigmaM, start }: SeriesRows): void {
  if (sigmaM) for (let i = 0; i < values.length; i++) values[i] /= sigmaM[start + i];
}

export function linearise(model: Correction, values: readonly number[], rows: Rows, weighted: boolean): Linearised {
  const { regressors } = model;
  if (!regressors) return lineariseRowByRow(model, values, rows, weighted);
  const columnFor = lazilyBy((quantity: Quantity) => columnOf(rows, quantity, weighted));
  return { jacobian: regressors.map(columnFor), residuals: residualsOf(model, values, rows, columnFor) };
}

/** Reference less model. `columnFor` lets several models share their columns; without it they are unweighted. */
export function residualsOf(
  model: Correction,
  values: readonly number[],
  rows: Rows,
  columnFor: (quantity: Quantity) => Float64Array = passingColumnsOf(rows),
): Float64Array {
  if (!model.regressors) return lineariseRowByRow(model, values, rows, false).residuals;
  if (model.holds) return residualsOf(model.holds.whole, withFixed(model, values, Number), rows, columnFor);
  const residuals = columnFor("zwd-anomaly").slice();
  for (const [j, regressor] of model.regressors.entries()) subtractMultiple(residuals, values[j], columnFor(regressor));
  return residuals;
}

/** Each column overwrites the last, since making arrays costs more than the arithmetic. */
function passingColumnsOf(rows: Rows): (quantity: Quantity) => Float64Array {
  const { source } = rows;
  let values: Float64Array | undefined;
  return (quantity) => {
    if (values && "series" in source && quantity !== "zwd-anomaly") return fillWithProduct(values, quantity, source);
    values = columnOf(rows, quantity, false);
    return values;
  };
}

function lineariseRowByRow(
  model: Correction,
  values: readonly number[],
  { source, n }: Rows,
  weighted: boolean,
): Linearised {
  if (!("series" in source)) throw new Error(`the model ${model.name} needs rows`);
  const conditionsAt = conditionsIn(source.series);
  const partials = new Float64Array(values.length);
  const jacobian = values.map(() => new Float64Array(n));
  const residuals = column(source.series, "zwdM").slice(source.start, source.start + n);
  for (let i = 0; i < n; i++) {
    residuals[i] -= model.zwdM(values, conditionsAt(source.start + i), partials);
    for (let j = 0; j < partials.length; j++) jacobian[j][i] = partials[j];
  }
  if (weighted) for (const values of [...jacobian, residuals]) divideBySigma(values, source);
  return { jacobian, residuals };
}
