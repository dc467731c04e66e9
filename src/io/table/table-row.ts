// The cells of one row of a table, as numbers.

import { quote, type TropofitError } from "../../support/errors.js";
import { plainDecimal } from "../fast/plain-decimal.js";
import type { Source } from "../files/source.js";
import { numberOfWord } from "../text/extra-words.js";
import { isMissingWord, numberIn, parseDecimal } from "../text/numbers.js";
import { Cells } from "./cells.js";
import { type AngleParts, angleOf, isAngle, spelledAngle } from "./columns/angles.js";
import { isGapMark } from "./columns/check-units.js";
import type { Match } from "./columns/match.js";
import { findUnit, toNative } from "./columns/units.js";
import { decimalMarkOf, type Layout } from "./layout.js";
import { adviceOnText } from "./text-advice.js";

/** A longer cell is no number with a unit, and would make the pattern slow. */
const LONGEST_NUMBER = 80;

/** The row of a table that is being read. */
export class TableRow extends Cells {
  lineNumber = 0;
  readonly source: Source;
  /** For each extra that holds words for numbers, the first of them. */
  readonly firstWords = new Map<Match, { word: string; line: number }>();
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
    // A word such as False is not the number that `--missing 0` names.
    const isNamed = this.source.missing.numbers.length > 0 && !this.holdsWord(match);
    const isGap =
      isGapMark(match.field, written, native) || (isNamed && this.source.missing.empties(match, written, native));
    return isGap ? Number.NaN : native;
  }

  /** Whether a cell is a word for a gap, of the usual ones or of the user's. */
  isGapWord(cell: string): boolean {
    return isMissingWord(cell) || this.source.missing.hasWord(cell);
  }

  error(cause: string): TropofitError {
    return this.source.error(cause, this.lineNumber);
  }

  private holdsWord(match: Match): boolean {
    return this.firstWords.has(match) && !Number.isNaN(numberOfWord(this.text(match.index)));
  }

  private angleInParts({ index, name }: Match, { minutes, seconds, hemisphere }: AngleParts): number {
    const cells = [index, minutes, seconds, hemisphere].map((at) => (at === undefined ? undefined : this.text(at)));
    const angle = angleOf(cells);
    if (!Number.isNaN(angle) || this.isGapWord(cells[0] ?? "")) return angle;
    throw this.error(
      `${quote(cells.filter(Boolean).join(" "))} from column ${quote(name)} on is no angle in degrees, minutes and seconds`,
    );
  }

  private spelledNumber(match: Match): number {
    const { index, name, field, unit } = match;
    const cell = this.text(index);
    if (this.isGapWord(cell) && Number.isNaN(numberIn(cell))) return Number.NaN;
    const meant = field.own === "extra" ? numberOfWord(cell) : Number.NaN;
    if (!Number.isNaN(meant)) {
      if (!this.firstWords.has(match)) this.firstWords.set(match, { word: cell, line: this.lineNumber });
      return meant;
    }
    const isSpelled = isAngle(field) && cell.length < LONGEST_NUMBER && /[NSEW]|\d[\s°ºd:]+\d/i.test(cell);
    const angle = isSpelled ? spelledAngle(cell, field) : Number.NaN;
    // A hemisphere's letter outweighs a unit that counts westward.
    if (!Number.isNaN(angle)) return /[NSEWnew]/.test(cell) ? angle / unit.scale : angle;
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
      throw this.error(
        `${quote(cell)} in column ${quote(name)} is not a number. ${adviceOnText(this.layout, match, cell, this.source.missing)}`,
      );
    }
    return value;
  }
}
