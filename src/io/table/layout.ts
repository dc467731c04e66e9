import type { Head } from "../format.js";
import { BLANKS, Cells } from "./cells.js";
import { type ColumnChoice, type Field, spellingsOf, TABLE_FIELDS } from "./fields.js";
import { type Candidate, type Matches, matchColumns } from "./match-columns.js";
import { findUnit, plainWord, UNITS } from "./units.js";

/** Where a table's header is and how its rows are written. */
export interface Layout {
  delimiter: number;
  headerLine: number;
  /** The last line before the rows. */
  lastHeaderLine: number;
  names: string[];
  /** The header and any row of units, cell by cell; joined files repeat them. */
  headerRows: string[][];
  matches: Matches;
  decimalComma: boolean;
  /** Whether the first rows show one decimal mark and never the other, which can then only group thousands. */
  markIsSure: boolean;
  /** The first rows, cell by cell. */
  sample: string[][];
}

const DELIMITERS = [..."\t;,|"].map((mark) => mark.charCodeAt(0)).concat(BLANKS);
const LINES_BEFORE_HEADER = 300;
export const COMMENT = /^\s*(#|%|!|\/\/)/;

interface Row {
  cells: string[];
  /** Zero-based lines. */
  first: number;
  last: number;
}

function rowAt(lines: readonly string[], first: number, delimiter: number): Row {
  const cells = new Cells(delimiter);
  for (let last = first; last < Math.min(lines.length, first + 8); last++) {
    const bytes = Buffer.from(
      lines
        .slice(first, last + 1)
        .join("\n")
        .replace(COMMENT, ""),
    );
    if (cells.split(bytes, 0, bytes.length)) return { cells: cells.texts().slice(0, 2000), first, last };
  }
  return { cells: [], first, last: first };
}

function rowsAfter(lines: readonly string[], after: number, delimiter: number, most: number): Row[] {
  const rows: Row[] = [];
  for (let i = after + 1; i < lines.length && rows.length < most; i++) {
    if (COMMENT.test(lines[i]) || !/[\p{L}\p{N}]/u.test(lines[i])) continue;
    rows.push(rowAt(lines, i, delimiter));
    i = rows[rows.length - 1].last;
  }
  return rows;
}

const isNumeric = (cell: string): boolean => /^[-+−]?[.,]?\d[\d.,eE+-]*$/.test(cell);

/** The line that names the most known columns, under the delimiter that shows the most; undefined if none names two. */
export function findLayout(head: Head, fields: readonly Field[], choices: readonly ColumnChoice[]): Layout | undefined {
  const { lines } = head;
  let best: { header: Row; delimiter: number; score: number } | undefined;
  for (let i = 0, rowsSeen = 0; i < Math.min(lines.length, LINES_BEFORE_HEADER) && rowsSeen < (best ? 3 : 20); i++) {
    if (lines[i].length > 20_000) continue;
    const isRow = !COMMENT.test(lines[i]) && (lines[i].match(/\d[.,]\d/g) ?? []).length > 1;
    if (isRow) rowsSeen++;
    if (!/\p{L}/u.test(lines[i])) continue;
    for (const delimiter of DELIMITERS.filter(
      (mark) => mark === BLANKS || lines[i].includes(String.fromCharCode(mark)),
    )) {
      const header = rowAt(lines, i, delimiter);
      if (header.cells.length < 2 || 2 * header.cells.filter(isNumeric).length >= header.cells.length) continue;
      const next = rowsAfter(lines, header.last, delimiter, 2).map(({ cells }) => cells);
      const row = next.find((cells) => cells.some(isNumeric)) ?? [];
      if (delimiter === BLANKS) header.cells = joinWords(header.cells, row);
      const known = matchColumns(
        header.cells.map((name) => ({ name })),
        fields,
        choices,
      ).byField.size;
      // A title can name as many columns as the header does, but rows of numbers do not line up under it.
      const linesUp =
        next.length === 0 ||
        (row.length > 1 && Math.abs(row.length - header.cells.length) <= (delimiter === BLANKS ? 2 : 0));
      const score = known + (linesUp ? 100 : 0) + (COMMENT.test(lines[i]) ? 0 : 0.5) + (delimiter === BLANKS ? 0 : 50);
      // Under a real header with a delimiter, a row that does not line up is damaged, and is reported as such.
      const plausible = linesUp || (delimiter !== BLANKS && !COMMENT.test(lines[i]));
      if (known >= 2 && plausible && score > (best?.score ?? 0)) best = { header, delimiter, score };
    }
  }
  return best && describe(lines, best.header, best.delimiter, fields, choices);
}

/** Between blanks, a unit or the second word of a name looks like a column of its own. */
function joinWords(words: string[], row: readonly string[]): string[] {
  const names = words.join(" ").match(/[^\s([]+(?:\s*[([][^)\]]*[)\]])?/g) ?? [];
  const known = (name: string): boolean =>
    spellingsOf(name).some(
      ({ word, unit, bracketed }) => (!unit || bracketed) && TABLE_FIELDS.some((one) => one.names.includes(word)),
    );
  for (const size of [3, 2]) {
    for (
      let i = 0;
      i + size <= names.length &&
      row.length > 0 &&
      names.length - size + 1 >= row.length - row.filter((cell) => /^\d\d?:\d\d/.test(cell)).length;
      i++
    ) {
      const joined = names.slice(i, i + size).join(" ");
      if (known(joined) && plainWord(joined) !== "datetime") names.splice(i, size, joined);
    }
  }
  return names;
}

function describe(
  lines: readonly string[],
  header: Row,
  delimiter: number,
  fields: readonly Field[],
  choices: readonly ColumnChoice[],
): Layout {
  const names = header.cells.map((name) => name.replace(/\s+/g, " "));
  while (names.at(-1) === "") names.pop();
  const below = rowAt(lines, header.last + 1, delimiter);
  const isUnit = (cell: string): boolean =>
    Object.values(UNITS).some((units) => plainWord(cell) !== "" && findUnit(units, cell));
  const aligned = delimiter !== BLANKS || below.cells.length === names.length;
  const units =
    aligned && below.cells.some(isUnit) && !below.cells.some((cell) => /\d\d|^[02-9]/.test(cell.replace(/8601/, "")))
      ? below
      : undefined;
  const candidates = names.map((name, i): Candidate => {
    const unit = units?.cells[i]?.replace(/^[([](.*)[)\]]$/, "$1");
    return { name, unit: unit && unit !== "-" ? unit : undefined };
  });
  const last = (units ?? header).last;
  const sample = rowsAfter(lines, last, delimiter, 200).map(({ cells }) => cells);
  const matches = matchColumns(candidates, fields, choices);
  const numeric = [...matches.byField.values()].filter(({ field }) => field.units.length > 0 || field.key === "mjd");
  const cells = sample.flatMap((row) => numeric.map(({ index }) => row[index] ?? ""));
  const votes = (mark: string): number => cells.filter((cell) => decimalMarkOf(cell) === mark).length;
  return {
    delimiter,
    headerLine: header.first + 1,
    lastHeaderLine: last + 1,
    names,
    headerRows: units ? [header.cells, units.cells] : [header.cells],
    matches,
    decimalComma: votes(",") > votes("."),
    markIsSure: votes(",") > 0 !== votes(".") > 0,
    sample,
  };
}

/** The decimal mark of a number, unless it has none or could be a thousands separator, as in 1,013. */
export function decimalMarkOf(cell: string): string | undefined {
  if (/^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) return undefined;
  return /([.,])\d+([eE][-+]?\d+)?$/.exec(cell)?.[1];
}
