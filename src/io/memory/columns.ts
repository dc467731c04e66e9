// Checks the shape of a table in memory, and gives columns and rows one form.

import { quote, TropofitError } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { suggestion } from "../../support/suggest.js";
import { camelCase, plural } from "../../support/words.js";
import { HEIGHT, LAT, LON, STATION, TIME, VALUE_FIELDS } from "../table/columns/fields.js";
import type { Table } from "./types.js";

const COLUMN_KEYS = [STATION, TIME, LAT, LON, HEIGHT, ...VALUE_FIELDS].map(({ native }) => camelCase(native));
const TABLE_KEYS = ["name", "synthetic", "columns", "rows"];
/** What a table of residuals adds, which can go back in as it is. */
const RESULT_KEYS = /^(group|predicted[A-Z]\w*M)$/;

/** The caller's own arrays, which are only ever read. A column of one value for all rows has that value. */
export interface GivenColumns {
  length: number;
  byKey: Map<string, unknown>;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function checkKey(key: string, known: readonly string[], what: string): void {
  if (known.includes(key)) return;
  const plain = (text: string): string =>
    text
      .toLowerCase()
      .replace("vapor", "vapour")
      .replace(/[^a-z]/g, "");
  const near = known.find((one) => plain(one).startsWith(plain(key) || "-"));
  const advice = near ? ` Did you mean ${near}?` : suggestion(key, known) || ` Known are ${known.join(", ")}`;
  throw new TropofitError(`unknown ${what} ${quote(key)}.${advice}`, "usage");
}

export function givenColumns(table: Table): GivenColumns {
  const { columns, rows } = table;
  if (isObject(columns) === Array.isArray(rows)) {
    if (!columns && !rows) for (const key of Object.keys(table)) checkKey(key, [...TABLE_KEYS, ...COLUMN_KEYS], "key");
    throw new TropofitError("a table is { columns: { time, ... } } or { rows: [{ time, ... }] }", "usage");
  }
  // What `columns()` returns is its own `columns`.
  if (table !== (columns as unknown)) for (const key of Object.keys(table)) checkKey(key, TABLE_KEYS, "key");
  const entries: [string, unknown][] = rows ? columnsOfRows(rows) : Object.entries(columns ?? {});
  const used = entries.filter(([key]) => !RESULT_KEYS.test(key));
  for (const [key] of used) checkKey(key, COLUMN_KEYS, "column");
  const lists = used.flatMap(([key, value]) => (isList(value) ? [{ key, length: value.length }] : []));
  const length = rows?.length ?? lists[0]?.length ?? 1;
  const odd = lists.find((list) => list.length !== length);
  if (odd)
    throw new TropofitError(`column ${odd.key} has ${plural(odd.length, "value")}, but ${lists[0].key} has ${length}`);
  return { length, byKey: new Map(used.filter(([, value]) => value !== undefined && value !== null)) };
}

function columnsOfRows(rows: readonly unknown[]): [string, unknown[]][] {
  const columns = new Map<string, unknown[]>();
  for (const [index, row] of rows.entries()) {
    if (!isObject(row)) throw new TropofitError(`row ${index} is no object`, "usage");
    for (const key of Object.keys(row)) {
      let values = columns.get(key);
      if (!values) {
        if (!RESULT_KEYS.test(key)) checkKey(key, COLUMN_KEYS, `column, in row ${index}:`);
        values = new Array(rows.length);
        columns.set(key, values);
      }
      values[index] = row[key];
    }
  }
  return [...columns];
}
