// RINEX meteorological files, versions 2 to 4. Their GPS time is taken as UTC, which it leads by at most 18 s.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition } from "../../observations/positions.js";
import { type ColumnName, type Position, UNKNOWN_SITE } from "../../observations/table.js";
import { clockMs, fullYear, isPlausibleTime, timeOfDate } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import { BatchBuilder } from "../batch-builder.js";
import { type Format, firstDataLine } from "../format.js";
import { toNative } from "../table/columns/units.js";
import { DIGIT_9, LETTER_A, MINUS } from "../text/encoding.js";
import { eachLine, type Line } from "../text/lines.js";
import { parseDecimal } from "../text/numbers.js";

const LEAST_ROW_BYTES = 38;

/** GPS time starts in 1980, so two-digit years from this one on are in the 1900s. */
const PIVOT_YEAR = 80;

/** The specification has no mark for a gap; producers write -999.9, 9999.9, or zero where zero is impossible. */
const TYPES: readonly { code: string; column: ColumnName; scale: number; above: number; below: number }[] = [
  { code: "TD", column: "temperatureC", scale: 1, above: -99, below: 999 },
  { code: "PR", column: "pressureHpa", scale: 1, above: 0, below: 9999 },
  { code: "HR", column: "humidityPct", scale: 1, above: -1e-9, below: 999 },
  { code: "ZW", column: "zwdM", scale: 1e-3, above: 0, below: 999 },
  { code: "ZT", column: "ztdM", scale: 1e-3, above: 0, below: 9999 },
];
const VALUE_WIDTH = 7;
const FIRST_LINE_VALUES = 8;
const LATER_LINE_VALUES = 10;
/** The height in the specification's example, which some producers have copied. */
const DUMMY_HEIGHT_M = 1234.5678;
// Labels are found by their words, since multi-byte letters and repeated codes push them out of column 61.
const LABEL =
  /\s*(RINEX\s+VERSION\s*\/\s*TYPE|MARKER\s+NAME|#\s*\/\s*TYPES\s+OF\s+OBSERV|SENSOR\s+POS\s+XYZ\/H|END\s+OF\s+HEADER)$/;

export const rinexMet: Format = {
  label: "RINEX meteorological",
  streams: true,
  recognises: (head) => /^\d(\.\d*)?\s+M.*RINEX\s+VERSION/i.test(firstDataLine(head, "")),
  async read(source) {
    const reader = new RinexReader(
      new BatchBuilder(
        source,
        TYPES.map(({ column }) => column),
        LEAST_ROW_BYTES,
      ),
    );
    await eachLine(source, (line) => reader.read(line));
    if (reader.inHeader) {
      throw source.error("END OF HEADER is missing, so the file is cut off. Fetch it again", reader.lastLine);
    }
    if (reader.pending > 0) throw source.error("the file is cut off within a record. Fetch it again", reader.lastLine);
    const batch = reader.rows.finish();
    const absent = TYPES.filter(({ code }) => !reader.seen.has(code));
    for (const { column } of absent) delete batch.columns[column];
    const lacking = absent.map(({ code }) => code).filter((code) => !code.startsWith("Z"));
    const warnings =
      lacking.length > 0
        ? [`${source.name} has no ${lacking.join(" or ")}; its types are ${[...reader.seen].join(" ")}.`]
        : [];
    return { format: "rinex-met", batch, warnings };
  },
};

class RinexReader {
  readonly seen = new Set<string>();
  inHeader = true;
  lastLine = 0;
  /** How many values of the current record are still to come, on continuation lines. */
  pending = 0;
  private codes: string[] = [];
  private announced = 0;
  private marker = "";
  private position: Position | undefined;
  private station = 0;

  constructor(readonly rows: BatchBuilder) {}

  read(line: Line): void {
    this.lastLine = line.number;
    if (line.split() === 0 && this.pending === 0) return;
    // Daily files are often joined, with their headers or a comment at each seam. Only those lines end in a letter.
    const labelled =
      line.bytes[line.ends[line.count - 1] - 1] >= LETTER_A && /(VERSION \/ TYPE|COMMENT)$/.test(line.text());
    if (this.inHeader || labelled) this.readHeader(line);
    else this.readRecord(line);
  }

  private readHeader(line: Line): void {
    const text = line.text();
    const match = text.length < 200 ? LABEL.exec(text) : null;
    const content = text.slice(0, match?.index).trim();
    const label = match?.[1] ?? "";
    if (label.startsWith("RINEX")) {
      [this.inHeader, this.codes, this.announced, this.marker, this.position] = [true, [], 0, "", undefined];
    } else if (label.startsWith("MARKER")) {
      this.marker = content;
    } else if (label.startsWith("#")) {
      this.announced ||= Number.parseInt(content, 10);
      this.codes.push(...(content.match(/\b[A-Z][A-Z0-9]\b/g) ?? []));
    } else if (label.startsWith("SENSOR") && (!this.position || /\bPR$/.test(content))) {
      this.position = sensorPosition(content, line) ?? this.position;
    } else if (label.startsWith("END")) this.endHeader(line);
  }

  private endHeader(line: Line): void {
    if (this.codes.length === 0) throw line.error("the header has no # / TYPES OF OBSERV line");
    if (this.announced && this.announced !== this.codes.length) {
      const listed = `${this.codes.length} (${this.codes.join(" ")})`;
      line.source.warnings.push(
        `${line.source.name} counts ${plural(this.announced, "type")} of observation but lists ${listed}. The list is followed.`,
      );
    }
    const fileCode = line.source.name.slice(0, 4).toUpperCase();
    // A marker name may be a sentence that starts with the code, or a word whose code only the file name shows.
    const name =
      /^([A-Z0-9]{4}|[A-Z0-9]{4}\d\d[A-Z]{3})\s+\S+\s+\S/.exec(this.marker)?.[1] ?? (this.marker || fileCode);
    this.station = this.rows.station(name);
    const station = this.rows.stations[this.station];
    const isStandardName = /^\w{4}(\d{3}\w(\d\d)?\.\d\dm|\d\d[A-Z]{3}_[RSU]_)/i.test(line.source.name);
    if (!/^\w{4}(\d\d[A-Z]{3})?$/i.test(name) && (isStandardName || name.toUpperCase().startsWith(fileCode))) {
      station.aliases = [fileCode];
    }
    if (this.position) addPosition(station, this.position);
    for (const code of this.codes) this.seen.add(code);
    this.inHeader = false;
  }

  private readRecord(line: Line): void {
    const { rows, codes } = this;
    splitAtSigns(line);
    const opens = this.pending === 0;
    if (opens) {
      const part = (field: number): number => (line.count < 6 ? Number.NaN : line.value(field, "date or time"));
      const timeMs = timeOfDate(fullYear(part(0), PIVOT_YEAR), part(1), part(2)) + clockMs(part(3), part(4), part(5));
      if (!isPlausibleTime(timeMs)) {
        throw line.error("the record does not start with a valid date and time. The file may be cut off");
      }
      const row = rows.addRow(this.station, timeMs);
      for (const values of rows.values) values[row] = Number.NaN;
      this.pending = codes.length;
    }
    const firstField = opens ? 6 : 0;
    const given = line.count - firstField;
    // Some producers put all values on the first line.
    const expected = Math.min(this.pending, opens ? Math.max(given, FIRST_LINE_VALUES) : LATER_LINE_VALUES);
    line.requireWhole();
    if (given < expected && line.unterminated) throw line.error("the file is cut off within a record. Fetch it again");
    const origin = opens ? line.ends[5] : line.start + 4;
    for (let i = 0; i < Math.min(given, expected); i++) {
      // Where cells are blank, only a value's columns tell which it is.
      const slot = given < expected ? (line.ends[firstField + i] - origin) / VALUE_WIDTH - 1 : i;
      if (!Number.isInteger(slot) || slot < 0 || slot >= expected) {
        throw line.error(
          `${plural(given, "value")} where the header lists ${expected}, and not in their columns. The file is damaged`,
        );
      }
      const code = codes[codes.length - this.pending + slot];
      const c = TYPES.findIndex((type) => type.code === code);
      if (c < 0) continue;
      const value = line.value(firstField + i, `value of ${code}`);
      if (value > TYPES[c].above && value < TYPES[c].below) {
        rows.values[c][rows.length - 1] = toNative(value, { scale: TYPES[c].scale, offset: 0 });
      }
    }
    this.pending -= expected;
  }
}

/** -9999.9 fills its seven columns, and so touches the value before it. */
function splitAtSigns(line: Line): void {
  for (let field = 0; field < line.count; field++) {
    let sign = line.starts[field] + 1;
    while (sign < line.ends[field] && line.bytes[sign] !== MINUS) sign++;
    if (sign === line.ends[field] || line.bytes[sign - 1] > DIGIT_9) continue;
    line.starts.splice(field + 1, 0, sign);
    line.ends.splice(field, 0, sign);
    line.count++;
  }
}

/** X, Y, Z and the ellipsoidal height, any of which may be zero or blank for unknown. */
function sensorPosition(content: string, line: Line): Position | undefined {
  const numbers = (content.match(/-?\d*\.?\d+/g) ?? []).map(parseDecimal);
  const site = siteOfXyz(numbers[0], numbers[1], numbers[2]);
  const stated = numbers.length === 1 ? numbers[0] : numbers[3];
  const heightM = stated && stated !== DUMMY_HEIGHT_M ? stated : site?.heightM;
  return heightM === undefined
    ? undefined
    : { ...(site ?? UNKNOWN_SITE), heightM, origin: line.source.place(line.number) };
}
