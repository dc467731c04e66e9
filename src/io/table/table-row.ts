// The cells of one row of a table, as numbers.

import { quote, type TropofitError } from "../../support/errors.js";
import { plainDecimal } from "../fast/plain-decimal.js";
import type { Source } from "../files/source.js";
import { isMissingWord, parseDecimal } from "../text/numbers.js";
import { Cells } from "./cells.js";
import { type AngleParts, angleOf, isAngle, spelledAngle } from "./columns/angles.js";
import { isGapMark } from "./columns/check-units.js";
import { LAT, LON, STATION } from "./columns/fields.js";
import { columnFlag, type Match } from "./columns/match.js";
import { findUnit, toNative } from "./columns/units.js";
import { isNumeric } from "./header.js";
import { decimalMarkOf, type Layout } from "./layout.js";

/** A longer cell is no number with a unit, and would make the pattern slow. */
const LONGEST_NUMBER = 80;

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
