// The table as columns that a program can use, and can give back as an input.
import { type Labels, rowCount, type Series } from "../../../observations/table.js";
import { camelCase } from "../../../support/words.js";
import { type AddedColumn, writtenFields } from "./csv.js";

function joined(table: readonly Series[], valuesOf: (series: Series) => Float64Array | number): Float64Array {
  const all = new Float64Array(rowCount(table));
  let at = 0;
  for (const series of table) {
    const values = valuesOf(series);
    if (typeof values === "number") all.fill(values, at, at + series.timeMs.length);
    else all.set(values, at);
    at += series.timeMs.length;
  }
  return all;
}

function joinedLabels(table: readonly Series[], labelsOf: (series: Series) => Labels): string[] {
  const all = new Array<string>(rowCount(table));
  let at = 0;
  for (const { texts, indices } of table.map(labelsOf)) for (const index of indices) all[at++] = texts[index];
  return all;
}

/** Key and values of each column. Each is made only when it is asked for. */
export function* columnEntries(
  table: readonly Series[],
  added: readonly AddedColumn[] = [],
): Generator<[string, Float64Array | string[]]> {
  yield [
    "station",
    joinedLabels(table, ({ name, timeMs }) => ({ texts: [name], indices: new Uint8Array(timeMs.length) })),
  ];
  yield ["time", joined(table, ({ timeMs }) => timeMs)];
  for (const part of ["latDeg", "lonDeg", "heightM"] as const) yield [part, joined(table, ({ site }) => site[part])];
  for (const { column } of writtenFields(table))
    yield [column, joined(table, ({ columns }) => columns[column] ?? Number.NaN)];
  for (const one of added)
    yield [
      ("key" in one && one.key) || camelCase(one.name),
      "numbers" in one ? joined(table, one.numbers) : joinedLabels(table, one.labels),
    ];
}
