// Site-wise VMF1, VMF3 and V3GR of the VMF Data Server: one row a station and epoch.
import { isPlausibleTime, timeOfMjd } from "../../models/calendar.js";
import { BatchBuilder } from "../batch-builder.js";
import { dataLines, type Format, type Head } from "../format.js";
import { eachBlock, type Line } from "../text/lines.js";

const COMMENT_MARKS = "#!%";
const COLUMNS = ["zwdM", "pressureHpa", "temperatureC", "vapourPressureHpa"] as const;
const LABELS = ["MJD", "wet delay", "pressure", "temperature", "vapour pressure"];
/** By the number of fields: the product, and the zero-based fields of the MJD and the columns. */
const PRODUCTS = new Map([
  [11, { format: "vmf1", fields: [1, 5, 7, 8, 9] }],
  [9, { format: "vmf3", fields: [1, 5, 6, 7, 8] }],
  [13, { format: "v3gr", fields: [1, 5, 6, 7, 8] }],
]);
const ROW_START = /^\S+( \S+)?\s+\d{5}(\.\d*)?\s+0?\.00\d+\s+-?0?\.00\d+(\s|$)/;
const NAME_COLUMNS = 8;
const MISSING_AT_OR_BELOW = -99;

export const vmf: Format = {
  label: "site-wise VMF1, VMF3 and V3GR",
  streams: true,
  recognises(head) {
    const [first = "", second = ""] = dataLines(head, COMMENT_MARKS);
    // A damaged first row is still a row, and deserves its line number; a row of names is a table's header.
    return ROW_START.test(first) || (/\d\.\d/.test(first) && ROW_START.test(second));
  },
  async read(source, head) {
    const reader = new VmfReader(new BatchBuilder(source, COLUMNS, 76));
    await eachBlock(source, (line) => reader.readBlock(line));
    return {
      format: PRODUCTS.get(reader.fieldCount)?.format ?? "vmf3",
      batch: reader.rows.finish(),
      product: productOf(head),
    };
  },
};

function productOf({ lines }: Head): string | undefined {
  const header = lines.filter((line) => line.startsWith("#")).join("\n");
  if (/ERA-?\s?(Interim|40|5)|re-?analysis/i.test(header)) return "reanalysis";
  return /forecast NWM/i.test(header) ? "forecast" : /operational NWM/i.test(header) ? "operational" : undefined;
}

/** Falls below the mark of a gap at any scale, so that one test sends both to the full reading. */
const NOT_READ = -1e9;
const NAME_SLOTS = 2 ** 12;

/**
 * The archive prints every row alike. So a row that was split in full serves as a template, and rows that
 * match it are read at its positions, without a look at the unused fields. Any other row is split in full.
 */
class VmfReader {
  readonly rows: BatchBuilder;
  fieldCount = 0;
  /**
   * The template: its length (zero for none), the width of its name, and for each used field the start of the
   * gap before it, its point and its decimals.
   */
  private rowBytes = 0;
  private nameBytes = 0;
  private readonly gaps = new Int32Array(LABELS.length);
  private readonly points = new Int32Array(LABELS.length);
  private readonly decimals = new Int32Array(LABELS.length);
  private readonly scales = new Float64Array(LABELS.length);
  /** For each slot, three words of a name's bytes and its station plus one. */
  private readonly names = new Int32Array(4 * NAME_SLOTS);
  private nameCount = 0;

  constructor(rows: BatchBuilder) {
    this.rows = rows;
  }

  readBlock(line: Line): void {
    const view = new DataView(line.bytes.buffer, line.bytes.byteOffset, line.bytes.length);
    for (;;) {
      if (this.rowBytes > 0) this.readMatchingRows(line, view);
      if (this.rowBytes > 0 && this.learnName(line, view)) continue;
      if (!line.next()) return;
      if (line.splitData(COMMENT_MARKS)) this.readRow(line);
    }
  }

  private readMatchingRows(line: Line, view: DataView): void {
    const { rowBytes, nameBytes, gaps, points, decimals, scales, names, rows } = this;
    const { bytes } = line;
    let at = line.at;
    rows.reserve(Math.floor((bytes.length - at) / rowBytes));
    const { stationIndex, timeMs, values } = rows;
    const zwdM = values[0];
    const pressureHpa = values[1];
    const temperatureC = values[2];
    const vapourPressureHpa = values[3];
    let row = rows.length;
    for (; at + rowBytes <= bytes.length && bytes[at + rowBytes - 1] === 10; at += rowBytes, row++) {
      const a = view.getInt32(at, true);
      const b = view.getInt32(at + 4, true);
      const c = view.getInt32(at + nameBytes - 4, true);
      const slot = slotOf(names, a, b, c);
      if (names[slot + 3] === 0) break;
      stationIndex[row] = names[slot + 3] - 1;
      // A yearly file goes by epoch, so most rows have the MJD of the row above.
      const mjd = at + nameBytes;
      const sameEpoch =
        at > line.at &&
        view.getInt32(mjd) === view.getInt32(mjd - rowBytes) &&
        view.getInt32(mjd + 4) === view.getInt32(mjd + 4 - rowBytes) &&
        bytes[mjd + 8] === 32;
      const day = sameEpoch ? 0 : digitsAround(bytes, at + gaps[0], at + points[0], decimals[0]);
      const zwd = digitsAround(bytes, at + gaps[1], at + points[1], decimals[1]);
      const pressure = digitsAround(bytes, at + gaps[2], at + points[2], decimals[2]);
      const temperature = digitsAround(bytes, at + gaps[3], at + points[3], decimals[3]);
      const vapour = digitsAround(bytes, at + gaps[4], at + points[4], decimals[4]);
      timeMs[row] = sameEpoch ? timeMs[row - 1] : timeOfMjd(day / scales[0]);
      zwdM[row] = zwd / scales[1];
      pressureHpa[row] = pressure / scales[2];
      temperatureC[row] = temperature / scales[3];
      vapourPressureHpa[row] = vapour / scales[4];
      const low = MISSING_AT_OR_BELOW;
      if (zwdM[row] <= low || pressureHpa[row] <= low || temperatureC[row] <= low || vapourPressureHpa[row] <= low) {
        break;
      }
      if (!sameEpoch && !isPlausibleTime(timeMs[row])) break;
    }
    line.number += row - rows.length;
    line.at = at;
    rows.length = row;
  }

  private readRow(line: Line): void {
    // A name may hold a blank, as NRAO85 3 does.
    const extra =
      line.count > 2 && line.ends[1] - line.start <= NAME_COLUMNS && line.ends[1] - line.starts[1] < 5 ? 1 : 0;
    this.fieldCount ||= line.count - extra;
    const product = PRODUCTS.get(this.fieldCount);
    if (!product) {
      throw line.error(`${line.count} fields, where VMF1 has 11, VMF3 9 and V3GR 13. The file is cut off or damaged`);
    }
    line.requireFields(this.fieldCount + extra, `this ${product.format.toUpperCase()} file`);
    const fields = product.fields.map((field) => field + extra);
    const timeMs = timeOfMjd(line.value(fields[0], LABELS[0]));
    if (!isPlausibleTime(timeMs)) throw line.error(`${line.field(fields[0])} is no MJD of the years 1900 to 2199`);
    const station = this.rows.stationAt(line.bytes, line.starts[0], line.ends[extra]);
    const row = this.rows.addRow(station, timeMs);
    for (const [c, values] of this.rows.values.entries()) {
      const value = line.value(fields[c + 1], LABELS[c + 1]);
      values[row] = value <= MISSING_AT_OR_BELOW ? Number.NaN : value + 0;
    }
    this.learnTemplate(line, fields);
  }

  private learnTemplate(line: Line, fields: number[]): void {
    const { bytes, start } = line;
    const nameBytes = line.starts[fields[0]] - start;
    this.rowBytes = 0;
    if (nameBytes < 8 || nameBytes > 12) return;
    for (const [i, field] of fields.entries()) {
      const point = bytes.lastIndexOf(46, line.ends[field]);
      if (point < line.starts[field] || line.ends[field] - point > 5) return;
      // The name is checked by its bytes, up to the last blank.
      this.gaps[i] = (i === 0 ? line.starts[field] - 1 : line.ends[field - 1]) - start;
      this.points[i] = point - start;
      this.decimals[i] = line.ends[field] - point - 1;
      this.scales[i] = 10 ** this.decimals[i];
    }
    if (nameBytes !== this.nameBytes) {
      this.names.fill(0);
      this.nameCount = 0;
    }
    this.nameBytes = nameBytes;
    this.rowBytes = line.at - start;
  }

  /** Notes the next row's name, if it is new and stands where the template has it. */
  private learnName({ bytes, at }: Line, view: DataView): boolean {
    const { names, nameBytes } = this;
    if (bytes[at + this.rowBytes - 1] !== 10 || this.nameCount >= NAME_SLOTS / 2) return false;
    const name = /^(\w[\w-]*) +$/.exec(bytes.toString("latin1", at, at + nameBytes))?.[1];
    const a = view.getInt32(at, true);
    const b = view.getInt32(at + 4, true);
    const c = view.getInt32(at + nameBytes - 4, true);
    const slot = slotOf(names, a, b, c);
    if (name === undefined || names[slot + 3] !== 0) return false;
    names.set([a, b, c, this.rows.station(name) + 1], slot);
    this.nameCount++;
    return true;
  }
}

/** The slot that holds a name, or the empty one where it belongs. */
function slotOf(names: Int32Array, a: number, b: number, c: number): number {
  let slot = 4 * (Math.imul(a ^ Math.imul(b ^ (c >>> 7), 0x2c1b3c6d), 0x297a2d39) >>> 20);
  while (names[slot + 3] !== 0 && (names[slot] !== a || names[slot + 1] !== b || names[slot + 2] !== c)) {
    slot = (slot + 4) & (4 * NAME_SLOTS - 1);
  }
  return slot;
}

/** The digits of the number whose point is at `point`, as an integer, which V8 returns without allocating. */
function digitsAround(bytes: Buffer, gap: number, point: number, decimals: number): number {
  let i = point + decimals;
  let valid = bytes[point] === 46 && bytes[i + 1] <= 32;
  let digits = 0;
  let place = 1;
  for (; i > point; i--) {
    const digit = bytes[i] - 48;
    if (digit >>> 0 > 9) valid = false;
    digits = (digits + Math.imul(digit, place)) | 0;
    place = Math.imul(place, 10);
  }
  let byte = bytes[--i];
  for (; (byte - 48) >>> 0 <= 9 && place < 1e8; byte = bytes[--i]) {
    digits = (digits + Math.imul(byte - 48, place)) | 0;
    place = Math.imul(place, 10);
  }
  const negative = byte === 45;
  if (negative) i--;
  if (i < gap) valid = false;
  for (; i >= gap; i--) if (bytes[i] !== 32) valid = false;
  return valid ? (negative ? -digits | 0 : digits) : NOT_READ;
}
