// Finds a table's rows by their numbers alone, for a file whose header is unknown or missing.
import { groupBy } from "../../support/collections.js";
import { isMissingWord } from "../text/numbers.js";
import { DELIMITERS, type Header, isNumeric, joinsCells, type Row, rowsAfter, TAB } from "./header.js";

const ROWS_SEARCHED = 400;

export const isDate = (cell: string): boolean =>
  /^(\d{1,4}[-/.:](\d\d?|\p{L}{3})[-/.:]\d{2,4}|\d{4}[-/]\d\d?[-/]\d)/u.test(cell) && !isClock(cell);
export const isClock = (cell: string): boolean => /^\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*(z|[ap]m?)?$/i.test(cell);
const isValue = (cell: string): boolean => isNumeric(cell) || isDate(cell) || isClock(cell);

export function holdsValues(cells: readonly string[]): boolean {
  const values = cells.filter(isValue).length;
  const words = cells.filter((cell) => !isValue(cell) && !isMissingWord(cell)).length;
  return values > 1 && (values >= words || cells.some(isDate)) && !cells.some((cell) => /[={}[\]]/.test(cell));
}

/** A header without names, which ends where the rows of the commonest width begin. */
export function findBareRows(lines: readonly string[]): Header | undefined {
  const tries = DELIMITERS.map((delimiter) => {
    const all = rowsAfter(lines, -1, delimiter, ROWS_SEARCHED);
    const byWidth = groupBy(
      all.filter(({ cells }) => holdsValues(cells)),
      ({ cells }) => cells.length,
    );
    const alike: Row[] = [...byWidth.values()].sort((a, b) => a.length - b.length).at(-1) ?? [];
    return { delimiter, all, alike };
  });
  const most = Math.max(...tries.map(({ alike }) => alike.length));
  const byBlanks = tries.at(-1)?.alike.length ?? 0;
  const isMixed = ({ delimiter, all, alike }: (typeof tries)[number]): boolean =>
    delimiter === TAB &&
    byBlanks >= alike.length &&
    all.some(({ cells }) => cells.some(isNumeric) && joinsCells(cells));
  const found = tries.find((one) => 2 * one.alike.length > most && !isMixed(one));
  if (!found) return undefined;
  const { delimiter, all, alike } = found;
  const { cells } = alike[0];
  let start = all.indexOf(alike[0]);
  // Numbers that are scattered through a text make no table.
  if (2 * alike.length < all.length - start) return undefined;
  const [dated, next = cells] = [cells.findIndex(isDate), alike[1]?.cells];
  // A header such as "time,1,2" or a position passes for a row, and a damaged first row must not pass for a title.
  if (dated < 0 && next.some(isDate)) start = all.indexOf(alike[1]);
  else while (start > 0 && dated >= 0 && isDate(all[start - 1].cells[dated] ?? "")) start--;
  const { first } = all[start];
  return { delimiter, line: first, first, last: first - 1, candidates: cells.map(() => ({ name: "" })), rows: [] };
}
