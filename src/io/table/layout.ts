import type { Head } from "../format.js";
import { findBareRows, holdsValues, isClock, isDate } from "./bare-rows.js";
import { BLANKS } from "./cells.js";
import type { Candidate } from "./columns/column.js";
import {
  borrowed,
  type ColumnChoice,
  type Field,
  isOfAList,
  TIME,
  TIME_PARTS,
  VALUE_FIELDS,
} from "./columns/fields.js";
import type { Matches } from "./columns/match.js";
import { matchColumns } from "./columns/match-columns.js";
import { plainWord } from "./columns/units.js";
import { COMMENT, DELIMITERS, type Header, headerAt, isNumeric, joinsCells, rowAt, rowsAfter, TAB } from "./header.js";
import { metadataIn } from "./metadata.js";
import { SERVICES } from "./services/index.js";
import type { Service, TableHead } from "./services/service.js";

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
  /** The first of them, with a cell for each name. */
  firstRow: string[];
  /** Set where anything may follow the last column that is read. */
  hasRemarks?: boolean;
  /** Set where rows may be ragged: whether the cells that are read stand in their columns all the same. */
  isInPlace?: (cells: readonly string[]) => boolean;
  service: Service | undefined;
  head: TableHead;
}

const LINES_BEFORE_HEADER = 300;
/** The search for a header ends after this many rows of numbers. */
const ROWS_SEARCHED = { withHeader: 3, without: 20 };
const LONGEST_HEADER_LINES = 4;
const SAMPLE_ROWS = 200;
/** Each known column scores 1. Rows that line up outweigh a delimiter, that outweighs columns, and a comment loses a tie. */
const SCORE = { linesUp: 100, delimited: 50, uncommented: 0.5 };
/** Blanks beat a delimiter that gives one cell, and lose to one that gives two. */
const WIDTH_OF_BLANKS = 1.5;

/**
 * The table of a known weather service, or else any whose header names two known columns. Where a flag gives a column
 * by its number, any rows of numbers will do.
 */
export function findLayout(head: Head, fields: readonly Field[], choices: readonly ColumnChoice[]): Layout | undefined {
  const known = isOfAList(fields) ? undefined : findService(head.lines);
  // Under numbers any line would pass for a header, so it is looked for by names alone.
  const named = known?.header ?? findHeader(head.lines, fields, choices.map(borrowed));
  const layout = named && describe(head, named, fields, choices, known?.service);
  const numbered = choices.filter(({ text }) => /^#\d/.test(text));
  const hasOwn = numbered.some(({ isBorrowed }) => !isBorrowed);
  // A position above the table may have passed for its header.
  const isFound = layout && (hasReadings(layout) || isOfAList(fields));
  const header = !isFound && (isOfAList(fields) ? hasOwn : numbered.length > 0) && findUnknownHeader(head.lines);
  if (!header) return layout;
  return describe(
    head,
    header,
    fields,
    hasOwn ? choices : choices.map(({ field, text }) => ({ field, text })),
    undefined,
  );
}

/** Names and positions alone make a station list. */
export function hasReadings({ service, matches }: Layout): boolean {
  const keys = [...matches.byField.keys()].flatMap(({ key, own }) => (own ? [] : key));
  return service !== undefined || keys.some((key) => !["station", "lat", "lon", "height"].includes(key));
}

/** The rows of numbers in a file that no format knows, and the names over them if there are any. */
export function unknownLayout(head: Head): Layout | undefined {
  const header = findUnknownHeader(head.lines);
  return header && describe(head, header, [], [], undefined);
}

function findUnknownHeader(lines: readonly string[]): Header | undefined {
  const bare = findBareRows(lines);
  if (!bare) return undefined;
  const { first, delimiter, candidates } = bare;
  for (let line = Math.max(0, first - LONGEST_HEADER_LINES); line < first; line++) {
    const header = headerAt(lines, line, delimiter);
    if (line < first - 1 && header.rows[0].some(isNumeric)) continue;
    const isOverRows = rowsAfter(lines, header.last, delimiter, 1)[0]?.first === first;
    // A spreadsheet fills up a title with empty cells.
    const isFilled = 2 * header.candidates.filter(({ name }) => name).length > candidates.length;
    const isAsWide = header.rows[0].length === candidates.length;
    if (isOverRows && isFilled && isAsWide && /\p{L}/u.test(lines[line])) return header;
  }
  return bare;
}

/** Between blanks, a clock time that has no name of its own belongs to the date before it. */
function withCells({ candidates, delimiter }: Header, rows: readonly string[][]): Candidate[] {
  const aligned = rows.map((row) => {
    const at = delimiter === BLANKS && row.length > candidates.length ? row.findIndex(isClock) : -1;
    return at > 0 ? row.toSpliced(at - 1, 2, `${row[at - 1]} ${row[at]}`) : row;
  });
  const whole = aligned.filter(
    (row) =>
      holdsValues(row) || row.some(isDate) || (row.length === candidates.length && row.filter(isNumeric).length > 1),
  );
  return candidates.map((candidate, i) => ({ ...candidate, cells: whole.map((row) => row[i] ?? "") }));
}

/** A flag for the time that names a date, with its clock time in the next column, means both. */
function withClock(
  choices: readonly ColumnChoice[],
  names: readonly string[],
  firstRow: readonly string[],
): readonly ColumnChoice[] {
  const time = choices.find(({ field }) => field === TIME.key);
  const [, digits, unit = ""] = (!time?.isBorrowed && /^#(\d+)(:.*)?$/.exec(time?.text ?? "")) || [];
  const index = digits ? Number(digits) - 1 : names.indexOf(time?.text ?? "\n");
  const [date = "", clock = ""] = index < 0 ? [] : firstRow.slice(index);
  if (!isDate(date) || /\d[T ]\d/.test(date) || !isClock(clock)) return choices;
  const pair = [
    { field: TIME_PARTS.date.key, text: `#${index + 1}` },
    { field: TIME.key, text: `#${index + 2}${unit}` },
  ];
  return [...choices.filter((choice) => choice !== time), ...pair];
}

/** In a list, a first column without a name holds the stations, unless it counts the rows. */
function nameIndexColumn([first]: Candidate[]): void {
  const countsRows = first?.cells?.every(
    (cell, row, [start]) => /^\d+$/.test(cell) && Number(start) < 2 && Number(cell) >= row,
  );
  if (first && /^(unnamed: ?0|index)?$/i.test(first.name) && !countsRows) first.longName = "code";
}

function delimitersIn(line: string): number[] {
  return DELIMITERS.filter((mark) => mark === BLANKS || line.includes(String.fromCharCode(mark)));
}

function findService(lines: readonly string[]): { service: Service; header: Header } | undefined {
  const headless = SERVICES.find((service) => service.headless?.row.test(lines[0]));
  if (headless?.headless) {
    const header = headerAt([headless.headless.names], 0, ",".charCodeAt(0));
    return { service: headless, header: { ...header, last: -1 } };
  }
  let found: ReturnType<typeof findService>;
  let above = "";
  for (const [i, line] of lines.slice(0, LINES_BEFORE_HEADER).entries()) {
    // A header has more letters than digits, which a row has not.
    if (i > 0 && line.replace(/\P{L}/gu, "").length <= line.replace(/\D/g, "").length) continue;
    const word = plainWord(line);
    above += word;
    const names = line.split(/[\t;,|]/.test(line) ? /[\t;,|]/ : /\s+/).map(plainWord);
    const text = `${word} ${names.sort().join(" ")}`;
    const service = (found ? [found.service] : SERVICES).find(
      (one) => one.header.every((part) => part.test(text)) && (one.above?.test(above) ?? true),
    );
    if (!service) continue;
    const widths = delimitersIn(line).map((mark) =>
      mark === BLANKS ? WIDTH_OF_BLANKS : rowAt(lines, i, mark).cells.length,
    );
    const header = headerAt(lines, i, delimitersIn(line)[widths.indexOf(Math.max(...widths))]);
    if (!service.nextTable) return { service, header };
    // Of several tables in one file, the last with a time of day is the hourly one.
    const [row] = rowsAfter(lines, header.last, header.delimiter, 1);
    const hasWeather = matchColumns(header.candidates, VALUE_FIELDS, [], service).byField.size > 0;
    if (!found || (hasWeather && row?.cells.some((cell) => /\d:\d\d|^\d{9,10}$/.test(cell))))
      found = { service, header };
  }
  return found;
}

/** The line that names the most known columns, under the delimiter that shows the most. */
function findHeader(
  lines: readonly string[],
  fields: readonly Field[],
  choices: readonly ColumnChoice[],
): Header | undefined {
  let best: { header: Header; score: number } | undefined;
  for (let i = 0, rowsSeen = 0; i < Math.min(lines.length, LINES_BEFORE_HEADER); i++) {
    if (rowsSeen >= (best ? ROWS_SEARCHED.withHeader : ROWS_SEARCHED.without)) break;
    const isRow = !COMMENT.test(lines[i]) && (lines[i].match(/\d[.,]\d/g) ?? []).length > 1;
    if (isRow) rowsSeen++;
    if (!/\p{L}/u.test(lines[i])) continue;
    for (const delimiter of delimitersIn(lines[i])) {
      const { cells } = rowAt(lines, i, delimiter);
      if (cells.length < 2 || 2 * cells.filter(isNumeric).length >= cells.length) continue;
      const header = headerAt(lines, i, delimiter);
      const next = rowsAfter(lines, header.last, delimiter, 2);
      const row = next.find((one) => one.cells.some(isNumeric))?.cells ?? [];
      const candidates = withCells(
        header,
        next.map((one) => one.cells),
      );
      const known = matchColumns(candidates, fields, choices).byField.size;
      // A title can name as many columns as the header does, but rows of numbers do not line up under it.
      const linesUp =
        next.length === 0 ||
        (row.length > 1 && Math.abs(row.length - header.rows[0].length) <= (delimiter === BLANKS ? 2 : 0));
      const isMixed =
        row.length === header.rows[0].length &&
        lines[i].includes("\t") &&
        joinsCells(rowsAfter(lines, header.last, TAB, 1)[0]?.cells ?? []);
      const score =
        known +
        (linesUp ? SCORE.linesUp : 0) +
        (COMMENT.test(lines[i]) ? 0 : SCORE.uncommented) +
        (delimiter === BLANKS && !isMixed ? 0 : SCORE.delimited);
      // Under a real header with a delimiter, a row that does not line up is damaged, and is reported as such.
      const plausible = linesUp || (delimiter !== BLANKS && !COMMENT.test(lines[i]));
      if (known >= 2 && plausible && score > (best?.score ?? 0)) best = { header, score };
    }
  }
  return best?.header;
}

function describe(
  { lines, fileName }: Head,
  header: Header,
  fields: readonly Field[],
  choices: readonly ColumnChoice[],
  service: Service | undefined,
): Layout {
  const { delimiter, last } = header;
  // Columns without a name at the header's end count only where a flag asks for one of them.
  const numbers = choices.map(({ text, isBorrowed }) => Number((!isBorrowed && /^#(\d+)/.exec(text)?.[1]) || 0));
  const width = Math.max(header.candidates.length, ...numbers.filter((number) => number <= header.rows[0]?.length));
  const columns = Array.from({ length: width }, (_, i) => header.candidates[i] ?? { name: "" });
  const names = columns.map(({ name }) => name);
  const following = rowsAfter(lines, last, delimiter, SAMPLE_ROWS).map(({ cells }) => cells);
  const end = following.findIndex((cells) => service?.nextTable?.test(plainWord(cells.join())));
  const sample = end < 0 ? following : following.slice(0, end);
  const candidates = withCells({ ...header, candidates: columns }, sample);
  const firstRow = candidates.flatMap(({ cells }) => cells?.[0] ?? []);
  if (isOfAList(fields) && header.rows.length > 0) nameIndexColumn(candidates);
  const matches = matchColumns(candidates, fields, withClock(choices, names, firstRow), service);
  const above = lines.slice(0, header.first).filter((line) => /[\p{L}\p{N}]/u.test(line));
  const rows = above.map((line) => {
    const { cells } = rowAt([line], 0, delimiter === BLANKS ? ",".charCodeAt(0) : delimiter);
    return cells.slice(0, cells.findLastIndex(Boolean) + 1);
  });
  const numeric = [...matches.byField.values()].filter(
    ({ field, known }) => (field.units.length > 0 || field.key === "mjd") && known?.part === undefined,
  );
  const cells = sample.flatMap((row) => numeric.map(({ index }) => row[index] ?? ""));
  const votes = (mark: string): number => cells.filter((cell) => decimalMarkOf(cell) === mark).length;
  return {
    delimiter,
    headerLine: header.line + 1,
    lastHeaderLine: last + 1,
    names,
    headerRows: header.rows,
    matches,
    decimalComma: votes(",") > votes("."),
    markIsSure: votes(",") > 0 !== votes(".") > 0,
    sample,
    firstRow,
    service,
    head: { fileName, lines: above, rows, metadata: metadataIn(rows), words: names.map(plainWord), sample },
  };
}

/** The decimal mark of a number, unless it has none or could be a thousands separator, as in 1,013. */
export function decimalMarkOf(cell: string): string | undefined {
  if (/^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) return undefined;
  return /([.,])\d+([eE][-+]?\d+)?$/.exec(cell)?.[1];
}
