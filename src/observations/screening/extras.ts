// Screens the user's own columns. Each is judged across all stations, since one may have too few rows.

import { type Extra, nameOfExtra } from "../../models/corrections/conditions.js";
import type { Doubt } from "../doubts/doubt.js";
import { extraUnitDoubts } from "../doubts/extra-unit.js";
import { dropCode } from "../drop-reasons.js";
import { type Finding, findingsOf, periodsIn } from "../ledger.js";
import { column, rowCount, type Series } from "../table.js";
import { extraLimits } from "./extra-limits.js";

/** Makes marks and isolated values missing. A period in another unit keeps its values, and is doubted. */
export function screenExtras(
  table: readonly Series[],
  extras: readonly Extra[],
): { findings: Finding[]; doubts: Doubt[] } {
  const found = extras.map((extra) =>
    screenExtra(
      table.filter(({ columns }) => columns[extra]),
      extra,
    ),
  );
  return { findings: found.flatMap(({ findings }) => findings), doubts: found.flatMap(({ doubts }) => doubts) };
}

function screenExtra(table: readonly Series[], extra: Extra): ReturnType<typeof screenExtras> {
  if (describesStations(table, extra)) return { findings: [], doubts: [] };
  const [low, high] = extraLimits(sortedValuesOf(table, extra));
  const doubted = extraUnitDoubts(table, extra, [low, high]);
  const fault = dropCode("far-from-record", "delay");
  const findings = table.flatMap((series) => {
    const values = column(series, extra);
    const codes = new Uint8Array(values.length);
    for (let row = 0; row < codes.length; row++) if (values[row] < low || values[row] > high) codes[row] = fault;
    for (const { start, end } of doubted.filter((rows) => rows.series === series)) codes.fill(0, start, end);
    for (let row = 0; row < codes.length; row++) if (codes[row] !== 0) values[row] = Number.NaN;
    // A code has no room for an extra's name.
    return findingsOf(series, periodsIn(series, codes)).map((one) => ({ ...one, sensor: nameOfExtra(extra) }));
  });
  return { findings, doubts: doubted.map(({ doubt }) => doubt) };
}

/** One number for each station, such as its distance from the sea, may lie anywhere. */
function describesStations(table: readonly Series[], extra: Extra): boolean {
  const isConstant = (series: Series): boolean =>
    new Set(column(series, extra).filter((value) => !Number.isNaN(value))).size <= 1;
  return rowCount(table) > table.length && table.every(isConstant);
}

function sortedValuesOf(table: readonly Series[], extra: Extra): Float64Array {
  const all = new Float64Array(rowCount(table));
  let filled = 0;
  for (const series of table) {
    all.set(column(series, extra), filled);
    filled += series.timeMs.length;
  }
  // Sorting puts the gaps last.
  all.sort();
  return all.subarray(0, all.findLastIndex((value) => !Number.isNaN(value)) + 1);
}
