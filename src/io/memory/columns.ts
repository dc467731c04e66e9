// Checks the shape of a table in memory, and gives columns and rows one form.

import { quote, TropofitError } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { suggestion } from "../../support/suggest.js";
import { camelCase, plural } from "../../support/words.js";
import {
  type ColumnChoice,
  type Field,
  HEIGHT,
  LAT,
  LON,
  STATION,
  TIME,
  VALUE_FIELDS,
} from "../table/columns/fields.js";
import { matchOwnColumn } from "../table/columns/own-columns.js";
import type { Table } from "./types.js";

const COLUMN_KEYS = [STATION, TIME, LAT, LON, HEIGHT, ...VALUE_FIELDS].map(({ native }) => camelCase(native));
const TABLE_KEYS = ["name", "synthetic", "columns", "rows", "extras"];
/** What a table of residuals adds, which can go back in as it is. */
const RESULT_KEYS = /^(group|(predicted|heldOut)[A-Z]\w*M)$/;

/** The caller's own arrays, which are only ever read. A column of one value for all rows has that value. */
export interface GivenColumns {
  length: number;
  byKey: Map<string, unknown>;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function nearKey(key: string, known: readonly string[]): string {
  const plain = (text: string): string =>
    text
      .toLowerCase()
      .replace("vapor", "vapour")
      .replace(/[^a-z]/g, "");
  const near = known.find((one) => plain(one).startsWith(plain(key) || "-"));
  return near ? ` Did you mean ${near}?` : suggestion(key, known);
}

function checkKey(key: string, known: readonly string[], what: string, ending = ""): void {
  if (known.includes(key)) return;
  throw new TropofitError(
    `unknown ${what} ${quote(key)}.${nearKey(key, known) || ` Known are ${known.join(", ")}${ending}`}`,
    "usage",
  );
}

/** Returns a check of a column's key. Beside columns of the user's own, only one that looks misspelt is refused. */
function keyCheck(
  keys: readonly string[],
  isWanted: (key: string) => boolean,
  hasOwn: boolean,
): (key: string, what: string) => void {
  const isLenient = hasOwn || keys.some((key) => RESULT_KEYS.test(key));
  return (key, what) => {
    if (RESULT_KEYS.test(key) || isWanted(key) || (isLenient && !nearKey(key, COLUMN_KEYS))) return;
    checkKey(key, COLUMN_KEYS, what, ". Columns of your own go under the table's key extras");
  };
}

/** `own` are the user's columns that the job asks for. */
export function givenColumns(table: Table, own: readonly Field[], choices: readonly ColumnChoice[]): GivenColumns {
  const { columns, rows } = table;
  if (isObject(columns) === Array.isArray(rows)) {
    if (!columns && !rows) for (const key of Object.keys(table)) checkKey(key, [...TABLE_KEYS, ...COLUMN_KEYS], "key");
    throw new TropofitError("a table is { columns: { time, ... } } or { rows: [{ time, ... }] }", "usage");
  }
  // What `columns()` returns is its own `columns`.
  if (table !== (columns as unknown)) for (const key of Object.keys(table)) checkKey(key, TABLE_KEYS, "key");
  const isWanted = (key: string): boolean => own.some((field) => matchOwnColumn(field, [key], choices));
  const check = keyCheck(Object.keys(columns ?? rows?.[0] ?? {}), isWanted, own.length > 0);
  const entries: [string, unknown][] = rows ? columnsOfRows(rows, check) : Object.entries(columns ?? {});
  for (const [key] of entries) check(key, "column");
  const ofRows = rows?.some((row) => row.extras)
    ? columnsOfRows(
        rows.map((row) => row.extras ?? {}),
        () => {},
      )
    : [];
  const extras = [...ofRows, ...Object.entries(table.extras ?? {})];
  const [ours] = extras.find(([key]) => COLUMN_KEYS.includes(key)) ?? [];
  if (ours) throw new TropofitError(`${ours} is a column of tropofit's, and cannot stand under extras`, "usage");
  const used = [...entries.filter(([key]) => !RESULT_KEYS.test(key) || isWanted(key)), ...extras];
  const lists = used.flatMap(([key, value]) => (isList(value) ? [{ key, length: value.length }] : []));
  const length = rows?.length ?? lists[0]?.length ?? 1;
  const odd = lists.find((list) => list.length !== length);
  if (odd)
    throw new TropofitError(`column ${odd.key} has ${plural(odd.length, "value")}, but ${lists[0].key} has ${length}`);
  return { length, byKey: new Map(used.filter(([, value]) => value !== undefined && value !== null)) };
}

function columnsOfRows(rows: readonly unknown[], check: (key: string, what: string) => void): [string, unknown[]][] {
  const columns = new Map<string, unknown[]>();
  for (const [index, row] of rows.entries()) {
    if (!isObject(row)) throw new TropofitError(`row ${index} is no object`, "usage");
    for (const key of Object.keys(row)) {
      if (key === "extras" && isObject(row[key])) continue;
      let values = columns.get(key);
      if (!values) {
        check(key, `column, in row ${index}:`);
        values = new Array(rows.length);
        columns.set(key, values);
      }
      values[index] = row[key];
    }
  }
  return [...columns];
}
