import { LIMITS } from "../../observations/limits.js";
import { quote, type TropofitError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { plainDecimal } from "../fast/plain-decimal.js";
import type { Source } from "../files/source.js";
import { DIGIT_0, DIGIT_9, QUOTE } from "../text/encoding.js";
import { eachBlock, type Line } from "../text/lines.js";
import { isMissingWord, parseDecimal } from "../text/numbers.js";
import { BLANKS, Cells } from "./cells.js";
import { type AngleParts, angleOf, isAngle, spelledAngle } from "./columns/angles.js";
import { isGapMark } from "./columns/check-units.js";
import { LAT, LON, STATION, TIME, TIME_PARTS } from "./columns/fields.js";
import { columnFlag, type Match } from "./columns/match.js";
import { findUnit, plainWord, toNative } from "./columns/units.js";
import { COMMENT, isNumeric, rowAt } from "./header.js";
import { decimalMarkOf, type Layout } from "./layout.js";
import { columnNames, RepeatedHead, UnnamedValues } from "./row-shape.js";

/** A longer cell is no number with a unit, and would make the pattern slow. */
const LONGEST_NUMBER = 80;
const JOINED = "Give each of the joined files by itself";

/** The row of a table that is being read. */
export class TableRow extends Cells {
  lineNumber = 0;
  readonly source: Source;
  private readonly mark: string;
  private readonly markByte: number;
  private readonly markIsSure: boolean;

  constructor(
    source: Source,
    private readonly layout: Layout,
  ) {
    super(layout.delimiter);
    this.source = source;
    this.mark = layout.decimalComma ? "," : ".";
    this.markIsSure = layout.markIsSure;
    this.markByte = this.mark.charCodeAt(0);
  }

  /** A cell as it is written; NaN where it is empty or marked as missing. */
  number(match: Match): number {
    const start = this.starts[match.index];
    const end = this.ends[match.index];
    if (start === end) return Number.NaN;
    if (match.parts) return this.angleInParts(match, match.parts);
    const plain = plainDecimal(this.bytes, start, end, this.markByte);
    return Number.isNaN(plain) ? this.spelledNumber(match) : plain;
  }

  /** A cell in the native unit. */
  value(match: Match, written = this.number(match)): number {
    const native = toNative(written, match.unit);
    return isGapMark(match.field, written, native) ? Number.NaN : native;
  }

  error(cause: string): TropofitError {
    return this.source.error(cause, this.lineNumber);
  }

  private angleInParts({ index, name }: Match, { minutes, seconds, hemisphere }: AngleParts): number {
    const cells = [index, minutes, seconds, hemisphere].map((at) => (at === undefined ? undefined : this.text(at)));
    const angle = angleOf(cells);
    if (!Number.isNaN(angle) || isMissingWord(cells[0] ?? "")) return angle;
    throw this.error(
      `${quote(cells.filter(Boolean).join(" "))} from column ${quote(name)} on is no angle in degrees, minutes and seconds`,
    );
  }

  private spelledNumber(match: Match): number {
    const { index, name, field, unit } = match;
    const cell = this.text(index);
    if (isMissingWord(cell)) return Number.NaN;
    const isSpelled = isAngle(field) && cell.length < LONGEST_NUMBER && /[NSEW]|\d[\s°ºd:]+\d/.test(cell);
    const angle = isSpelled ? spelledAngle(cell, field) : Number.NaN;
    // A hemisphere's letter outweighs a unit that counts westward.
    if (!Number.isNaN(angle)) return /[NSEW]/.test(cell) ? angle / unit.scale : angle;
    // A spreadsheet may print the column's unit in each cell.
    const [, digits = cell, suffix = ""] =
      /^(.*\d)\s*([\p{L}°%℃]{1,8})$/u.exec(cell.length < LONGEST_NUMBER ? cell : "") ?? [];
    const bare = suffix && findUnit(field.units, suffix)?.name === unit.name ? digits : cell;
    const ungrouped = bare.replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "");
    const mark = decimalMarkOf(ungrouped) ?? this.mark;
    const other = mark === "," ? "." : ",";
    if (!this.markIsSure && ungrouped.includes(other) && /^[-+−]?\d+[.,]\d{3}$/.test(ungrouped)) {
      throw this.error(
        `${quote(cell)} in column ${quote(name)} may hold a thousands separator or a decimal mark. Save the table without thousands separators`,
      );
    }
    const value = parseDecimal(
      ungrouped.replace(new RegExp(`(?<=\\d)[${other}](?=\\d{3}([.,]|$))`, "g"), "").replace(",", "."),
    );
    if (Number.isNaN(value)) {
      throw this.error(`${quote(cell)} in column ${quote(name)} is not a number. ${adviceOnText(this.layout, match)}`);
    }
    return value;
  }
}

/** A column that has text throughout is not mended cell by cell, but left out together with any others like it. */
function adviceOnText({ matches: { byField }, sample }: Layout, match: Match): string {
  if (match.field.own)
    return "Correct it, or leave the cell empty. A column of text can only form groups, with --by column:NAME";
  const textsOf = ({ index }: Match): string[] =>
    sample.map((row) => row[index] ?? "").filter((cell) => !isMissingWord(cell));
  const holdsText = (one: Match): boolean =>
    one.field.units.length > 0 &&
    one.known?.part === undefined &&
    textsOf(one).length > 1 &&
    !textsOf(one).some(isNumeric);
  const all = [...byField.values()];
  const isPlace = ({ field }: Match): boolean => field === LAT || field === LON;
  const lacksPlace = all.some((one) => isPlace(one) && holdsText(one));
  const left = all.filter((one) => holdsText(one) || (lacksPlace && isPlace(one)));
  if (!left.includes(match) || !all.some((one) => one.field.column && !left.includes(one)))
    return "Correct it, or leave the cell empty";
  const flags = left.map(({ field }) => columnFlag(field, "-")).join(" ");
  // Without names, only their positions tell stations apart.
  const condition = lacksPlace && !byField.has(STATION) ? "If all rows are of one station, leave" : "Leave";
  return `The column holds text throughout. ${condition} it out with ${flags}`;
}

/**
 * Calls `visit` for each row of data, which then has exactly the header's cells. Returns any warnings.
 * Before each row, `readAhead` may read any number of rows by itself.
 */
export async function eachRecord(
  source: Source,
  layout: Layout,
  visit: (row: TableRow) => void,
  readAhead?: (line: Line) => void,
): Promise<string[]> {
  const row = new TableRow(source, layout);
  const width = columnNames(layout).length;
  // Under a header that leaves a column unnamed, only the number of cells shows a shifted row.
  const mostCells = width > layout.names.length ? layout.headerRows[0].length : Number.POSITIVE_INFINITY;
  if (width > LIMITS.columns) {
    throw source.error(
      `the table has more than ${LIMITS.columns} columns, the limit. Save it with fewer`,
      layout.headerLine,
    );
  }
  const unnamed = new UnnamedValues(layout, width);
  const head = new RepeatedHead(layout);
  const { service } = layout;
  const { byField } = layout.matches;
  const timeIndices = [TIME, TIME_PARTS.date].flatMap((field) => byField.get(field)?.index ?? []);
  // In a row of data this cell does not start with a letter, so only other rows are compared with the header.
  const probe = [...byField.values()].find(({ field }) => field.units.length > 0)?.index ?? 0;
  const warnings: string[] = [];
  let open: Buffer | undefined;
  let ended = false;

  const readLine = (line: Line): void => {
    if (line.number <= layout.lastHeaderLine || ended) return;
    if (open) {
      open = Buffer.concat([open, line.bytes.subarray(line.start, line.end + 1)]);
      if (open.length > LIMITS.lineBytes) throw row.error("a quote opens here and is not closed");
      if (!line.bytes.subarray(line.start, line.end).includes(QUOTE) || !row.split(open, 0, open.length - 1)) return;
      open = undefined;
    } else {
      row.lineNumber = line.number;
      if (isComment(line, row, width)) {
        const rowLike =
          row.split(line.bytes, line.start, line.end) && row.count === width && isDigit(row.bytes[row.ends[probe] - 1]);
        if (rowLike && warnings.length === 0) {
          warnings.push(
            `${source.name}, line ${line.number} looks like a row but is taken for a comment. If the mark belongs to a name, put the name in quotes.`,
          );
        }
        const { cells } = rowAt([line.text()], 0, layout.delimiter);
        if (head.movesColumns(cells)) throw row.error(`another header begins here, with other columns. ${JOINED}`);
        if (warnings.length === 0 && head.isOtherHeader(cells)) {
          warnings.push(
            `${source.name}, line ${line.number} looks like another header, but the rows below it are read by the first. If they have other columns: ${JOINED.toLowerCase()}.`,
          );
        }
        return;
      }
      if (!row.split(line.bytes, line.start, line.end)) {
        open = Buffer.from(line.bytes.subarray(line.start, line.end + 1));
        return;
      }
    }
    if (row.filled() === 0) return;
    if (
      row.count < width ||
      row.starts[probe] === row.ends[probe] ||
      !isDigit(row.bytes[row.ends[probe] - 1]) ||
      row.bytes[row.starts[probe]] > DIGIT_9
    ) {
      const cells = row.texts();
      const isHeader = layout.headerRows.some((header) => header.join() === cells.join());
      if (isHeader || /^([-=_+|:,\s]+|```\w*)$/.test(cells.join())) return;
      ended = service?.nextTable?.test(plainWord(cells.join())) ?? false;
      if (ended || head.has(cells)) return;
      const isRowLike = cells.some((cell) => /\d:\d\d/.test(cell) || (row.count >= width && isNumeric(cell)));
      const isTitle = row.filled() > width || !isRowLike;
      if (isTitle && head.resembles(cells))
        throw row.error(`another file begins here or just above, with other columns, units or station. ${JOINED}`);
    }
    if (layout.delimiter === BLANKS) joinTimeWords(row, timeIndices, width);
    if (service?.shortRows && !line.unterminated) row.padTo(width);
    const isTooLong = !layout.hasRemarks && (row.filled() > width || row.count > mostCells);
    if (row.count < width || isTooLong) {
      const cause =
        row.count < width
          ? "The row is incomplete, or the file is cut off"
          : "A cell that holds the delimiter needs quotes, and a further column needs a name in the header";
      const error = row.error(
        `${plural(row.count, "cell")} where the header on line ${layout.headerLine} has ${width}. ${cause}`,
      );
      if (!unnamed.excuses(row, error)) throw error;
    }
    if (
      line.looksCut() &&
      new Set(layout.sample.slice(0, -1).map((cells) => cells.at(-1)?.split(".")[1]?.length)).size === 1
    ) {
      row.ends[row.count - 1] = row.starts[row.count - 1];
      warnings.push(
        `${source.name} may be cut off: line ${line.number} has no line end, and its last number is shorter than the others, so it is left unread. If it is whole, end the line.`,
      );
    }
    visit(row);
  };
  await eachBlock(source, (line) => {
    while (line.next()) {
      readLine(line);
      if (!open) readAhead?.(line);
    }
  });
  if (open) throw row.error("a quote opens here and is not closed. The file may be cut off");
  return [...warnings, ...unnamed.remarks(source)];
}

/** Between blanks, a clock time and its AM or PM look like cells of their own. */
function joinTimeWords(row: TableRow, indices: readonly number[], width: number): void {
  for (const index of indices) {
    while (row.count > width && /^(\d\d?:\d\d|[ap]m?$|utc$)/i.test(row.text(index + 1))) row.join(index);
  }
}

function isDigit(byte: number): boolean {
  return byte >= DIGIT_0 && byte <= DIGIT_9;
}

/** A line that starts with a comment mark, which a spreadsheet may have put in quotes. */
function isComment(line: Line, row: TableRow, width: number): boolean {
  const first = line.bytes[line.start];
  if (first >= DIGIT_0) return false;
  const text = line.text();
  if (first !== QUOTE) return COMMENT.test(text);
  return COMMENT.test(text.slice(1)) && row.split(line.bytes, line.start, line.end) && row.filled() === 1 && width > 1;
}
