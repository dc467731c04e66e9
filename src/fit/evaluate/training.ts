// The ranges that a fit saw.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { Range } from "../../models/atmosphere/physical-ranges.js";
import { TRAINING_MARGINS, type Training } from "../../models/coefficients/training.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { ANOMALIES } from "../../models/corrections/regressors.js";
import { column, isLocated, type Series } from "../../observations/table.js";
import type { Months } from "../blocks/station-months.js";
import { calendarMonthsIn } from "../blocks/station-months.js";

const RANGED = [
  ["temperatureAnomalyK", ANOMALIES.T],
  ["vapourPressureAnomalyHpa", ANOMALIES.e],
  ["pressureAnomalyHpa", ANOMALIES.p],
] as const;

/** The background changes so slowly that this many rows show its range. */
const BACKGROUND_SAMPLE = 200;

/** Undefined if some normals were saved without their ranges. */
export function trainingOf(
  table: readonly Series[],
  months: Months,
  models: readonly Correction[],
  stored: readonly (Training | undefined)[],
): Training | undefined {
  if (stored.includes(undefined)) return undefined;
  const found = new Map<string, [number, number]>();
  const widen = (quantity: string, [low, high]: Range): void => {
    const [least, most] = found.get(quantity) ?? [low, high];
    if (low <= high) found.set(quantity, [Math.min(least, low), Math.max(most, high)]);
  };
  for (const training of stored)
    for (const [quantity, range] of Object.entries(training?.ranges ?? {})) if (range) widen(quantity, range);
  const used = RANGED.filter(([, { of }]) => models.some(({ needs }) => needs.includes(of)));
  for (const { site } of new Set(months.map(({ station }) => station))) widen("heightM", [site.heightM, site.heightM]);
  for (const series of table) {
    for (const name of ["backgroundZwdM", "backgroundTemperatureC"] as const)
      widen(name, rangeOf(column(series, name), undefined, Math.ceil(series.timeMs.length / BACKGROUND_SAMPLE)));
    for (const [quantity, { of, less }] of used) widen(quantity, rangeOf(column(series, of), column(series, less), 1));
    for (const extra of extrasOf(models)) widen(extra, rangeOf(column(series, extra), undefined, 1));
  }
  const inOrder = [...Object.keys(TRAINING_MARGINS), ...extrasOf(models)].flatMap((quantity) => {
    const range = found.get(quantity);
    return range ? [[quantity, range]] : [];
  });
  return {
    ranges: Object.fromEntries(inOrder),
    months: calendarMonthsIn(months),
  };
}

/** Of the values, less any background, in every `step`th row and the last. */
function rangeOf(values: Float64Array, background: Float64Array | undefined, step: number): Range {
  let low = values[values.length - 1] - (background?.[values.length - 1] ?? 0);
  let high = low;
  for (let i = 0; i < values.length; i += step) {
    const value = background ? values[i] - background[i] : values[i];
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

export function stationSitesOf(months: Months): Record<string, Site> {
  const placed = [...new Set(months.map(({ station }) => station))].filter(({ site }) => isLocated(site));
  return Object.fromEntries(placed.map(({ name, site }) => [name, site]));
}
