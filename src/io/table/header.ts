// A header of one line or several, and the rows around it.
import { LIMITS } from "../../observations/limits.js";
import { isMissingWord } from "../text/numbers.js";
import { BLANKS, Cells } from "./cells.js";
import type { Candidate } from "./columns/column.js";
import { type Spelling, spellingsOf, TABLE_FIELDS } from "./columns/fields.js";
import { findUnit, plainWord, UNITS } from "./columns/units.js";

export const DELIMITERS = [..."\t;,|"].map((mark) => mark.charCodeAt(0)).concat(BLANKS);

export const [TAB] = DELIMITERS;

export const COMMENT = /^\s*(#|%|!|\/\/)/;

export interface Row {
  cells: string[];
  /** Zero-based lines. */
  first: number;
  last: number;
}

export function rowAt(lines: readonly string[], first: number, delimiter: number): Row {
  const cells = new Cells(delimiter);
  for (let last = first; last < Math.min(lines.length, first + 8); last++) {
    const bytes = Buffer.from(
      lines
        .slice(first, last + 1)
        .join("\n")
        .replace(COMMENT, ""),
    );
    if (!cells.split(bytes, 0, bytes.length)) continue;
    // One more than the limit is enough to refuse it by.
    cells.count = Math.min(cells.count, LIMITS.columns + 1);
    return { cells: cells.texts(), first, last };
  }
  return { cells: [], first, last: first };
}

export function rowsAfter(lines: readonly string[], after: number, delimiter: number, most: number): Row[] {
  const rows: Row[] = [];
  for (let i = after + 1; i < lines.length && rows.length < most; i++) {
    if (COMMENT.test(lines[i]) || !/[\p{L}\p{N}]/u.test(lines[i])) continue;
    rows.push(rowAt(lines, i, delimiter));
    i = rows[rows.length - 1].last;
  }
  return rows;
}

export const isNumeric = (cell: string): boolean => /^[-+−]?[.,]?\d[\d.,eE+-]*$/.test(cell);

/**
 * Whether blanks part cells too, in a row that was split at its tabs: a decimal number shares a cell with a name or
 * with another. Its unit, its hemisphere, its degrees and minutes or its date may stand beside it.
 */
export function joinsCells(cells: readonly string[]): boolean {
  return cells.some((cell) => {
    const words = cell.trim().split(/\s+/);
    const decimals = words.filter((word) => isNumeric(word) && /^[^.]*\.\d[^.]*$/.test(word)).length;
    const hasName = words.some((word) => word.length > 3 && /\p{L}/u.test(word) && !isNumeric(word) && !isUnit(word));
    return decimals > 1 || (decimals === 1 && hasName);
  });
}

export interface Header {
  delimiter: number;
  /** Zero-based: the line with the names, and the first and last line of the whole header. */
  line: number;
  first: number;
  last: number;
  candidates: Candidate[];
  /** Its lines, cell by cell; joined files repeat them. */
  rows: string[][];
}

/** Units, or words such as Avg and Max. */
const MAX_LINES_BELOW_NAMES = 2;

const ROWS_COMPARED = 200;

const isUnit = (cell: string): boolean =>
  Object.values(UNITS).some((units) => plainWord(cell) !== "" && findUnit(units, cell));

/** The header whose names stand in a line, with any line of words above it and any lines of units or words below. */
export function headerAt(lines: readonly string[], line: number, delimiter: number): Header {
  const main = rowAt(lines, line, delimiter);
  const firstRow = rowsAfter(lines, main.last, delimiter, 1 + MAX_LINES_BELOW_NAMES).find(({ cells }) =>
    cells.some(isNumeric),
  );
  // Some programs double every line end, which parts the lines of a header as it does the rows.
  const step = lines[main.last + 1] === "" && (lines[main.last + 3] ?? "") === "" ? 2 : 1;
  const above = wordsAbove(lines, main, main.first - step, delimiter);
  const own =
    delimiter !== BLANKS
      ? main.cells
      : above
        ? wordsOf(lines[main.first]).map(({ text }) => text)
        : joinWords(main.cells, firstRow?.cells ?? []);
  const cells = lacksIndexName(own, firstRow?.cells ?? [], () => rowsAfter(lines, main.last, delimiter, ROWS_COMPARED))
    ? ["", ...own]
    : own;
  const candidates = cells.map((cell, i): Candidate => {
    const name = cell.replace(/\s+/g, " ");
    return above?.[i] ? { name: `${above[i]} ${name}`.trim(), shortName: name } : { name };
  });
  while (candidates.at(-1)?.name === "") candidates.pop();
  const header = { delimiter, line, first: above ? line - step : line, last: main.last, candidates, rows: [cells] };
  if (above) header.rows.push(rowAt(lines, line - step, delimiter).cells);

  for (let count = 0; count < MAX_LINES_BELOW_NAMES && header.last + step < lines.length; count++) {
    const below = rowAt(lines, header.last + step, delimiter);
    const isUnits = below.cells.some(isUnit) && (delimiter !== BLANKS || below.cells.length === candidates.length);
    const isWords =
      below.cells.length === cells.length &&
      !COMMENT.test(lines[below.first]) &&
      below.cells.some((cell) => /\p{L}/u.test(cell));
    if (!(isUnits || isWords) || below.cells.some(isNumericData)) break;
    for (const [i, candidate] of candidates.entries()) {
      const text = below.cells[i]?.replace(/^[([](.*)[)\]]$/, "$1");
      if (text && text !== "-") candidate[isUnits ? "unit" : "qualifier"] = text;
    }
    header.rows.push(below.cells);
    header.last = below.last;
  }
  // pandas writes its index without a name.
  const [first] = candidates;
  const isTime = /^\d{4}-\d\d-\d\d/.test(firstRow?.cells[0] ?? "");
  if (isTime && /^(unnamed: ?0|index)?$/i.test(first?.name)) first.longName = "isotime";
  return header;
}

/** R and pandas write no name over the rows' own names, and between blanks not even an empty one. */
function lacksIndexName(names: readonly string[], first: readonly string[], rows: () => Row[]): boolean {
  const isOfNumbers = ({ word }: Spelling): boolean =>
    TABLE_FIELDS.some(({ names, units }) => units.length > 0 && names.includes(word));
  const isNamed = (row: readonly string[]): boolean => /^\p{L}/u.test(row[0] ?? "") && isNumeric(row[1] ?? "");
  const isWider = (row: readonly string[]): boolean => isNamed(row) && row.length === names.length + 1;
  if (!isNamed(first) || !spellingsOf(names[0] ?? "").some(isOfNumbers)) return false;
  // The first row may lack its last cell.
  return isWider(first) || (!isMissingWord(first[0]) && rows().some(({ cells }) => isWider(cells)));
}

/** The words of a line with their places. A sensor's number belongs to the word before it, as in "Soil 1". */
function wordsOf(line: string): { text: string; start: number; end: number }[] {
  const found = line.replace(COMMENT, (mark) => " ".repeat(mark.length)).matchAll(/\S+(?: \d(?!\S))?/g);
  return [...found].map(({ 0: text, index }) => ({ text, start: index, end: index + text.length }));
}

/** A number or a date, but not the 1 that is the unit of a fraction. */
function isNumericData(cell: string): boolean {
  return (isNumeric(cell) && cell !== "1" && !/^0-1$/.test(cell)) || /^\d+[-/.:]\d+[-/.:]\d/.test(cell);
}

/** For each name, the words over it, if the line above lines up with the names rather than being a title. */
function wordsAbove(lines: readonly string[], main: Row, line: number, delimiter: number): string[] | undefined {
  if (line < 0 || COMMENT.test(lines[line]) !== COMMENT.test(lines[main.first])) return undefined;
  const cells =
    delimiter === BLANKS ? wordsOf(lines[line]).map(({ text }) => text) : rowAt(lines, line, delimiter).cells;
  if (
    cells.length > LIMITS.columns ||
    cells.filter((cell) => /\p{L}/u.test(cell)).length < 2 ||
    cells.some((cell) => /\d\d|^\d+$|^toa(5|ci1)/i.test(cell))
  )
    return undefined;
  if (delimiter !== BLANKS) return Math.abs(cells.length - main.cells.length) <= 1 ? cells : undefined;

  const [upper, lower] = [line, main.first].map((i) => wordsOf(lines[i]).slice(0, LIMITS.columns));
  const words = lower.map((): string[] => []);
  const shifts: number[][] = [];
  let under = 0;
  for (const word of upper) {
    const overlapAt = (i: number): number => Math.min(lower[i].end, word.end) - Math.max(lower[i].start, word.start);
    // Both lines run from left to right, so the search goes on from the last word's place.
    for (let i = under + 1; i < lower.length && lower[i - 1].end <= word.end; i++)
      if (overlapAt(i) > overlapAt(under)) under = i;
    words[under]?.push(word.text);
    shifts.push([lower[under]?.start - word.start, lower[under]?.end - word.end]);
  }
  const flushAt = (...some: number[]): number =>
    shifts.filter((edges) => edges.some((edge) => some.includes(edge))).length;
  // An editor may have moved the whole line by a character. That is believed only of many words.
  const isShifted = upper.length > 3 && [-1, 1].some((shift) => 4 * flushAt(shift, 0) >= 3 * upper.length);
  return 2 * flushAt(0) > upper.length || isShifted ? words.map((some) => some.join(" ")) : undefined;
}

/** Between blanks, a unit or the second word of a name looks like a column of its own. */
function joinWords(words: string[], row: readonly string[]): string[] {
  const names = words.join(" ").match(/[^\s([]+(?:\s*[([][^)\]]*[)\]])?/g) ?? [];
  const known = (name: string): boolean =>
    spellingsOf(name).some(
      ({ word, unit, bracketed }) => (!unit || bracketed) && TABLE_FIELDS.some((one) => one.names.includes(word)),
    );
  const clocks = row.filter((cell) => /^\d\d?:\d\d/.test(cell)).length;
  for (const size of [3, 2]) {
    for (let i = 0; i + size <= names.length && row.length > 0 && names.length - size + 1 >= row.length - clocks; i++) {
      const joined = names.slice(i, i + size).join(" ");
      if (known(joined) && plainWord(joined) !== "datetime") names.splice(i, size, joined);
    }
  }
  return names;
}
