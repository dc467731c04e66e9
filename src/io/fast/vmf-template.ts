// Reads the archive's rows at the fixed positions of a row that was split in full.
//
// Plain twin: `VmfReader.readRow` in formats/vmf.ts.
// Tested against it in test/io/fast/vmf-template.test.js.
// Saves: without it and fixed-column.ts, the benchmark's fit takes 62 % longer.
import { isPlausibleTime, timeOfMjd } from "../../support/calendar.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Line } from "../text/lines.js";
import { type FixedColumn, fixedColumnOf, readFixedColumn } from "./fixed-column.js";
import { plainDecimal } from "./plain-decimal.js";

export const MISSING_AT_OR_BELOW = -99;
const NAME_SLOTS = 2 ** 12;
/** Few enough that little is read in vain when one of them does not match. */
const ROWS_AT_ONCE = 256;

/**
 * The archive prints every row alike. So a row that was split in full serves as a template, and rows that
 * match it are read at its positions, column by column, without a look at the unused fields.
 */
export class VmfTemplate {
  private readonly rows: BatchBuilder;
  /** Zero while there is no template. */
  private rowBytes = 0;
  /** With the blanks that follow the name. */
  private nameBytes = 0;
  private mjdBytes = 0;
  private columns: FixedColumn[] = [];
  /** For each slot, three words of a name's bytes and its station plus one. */
  private readonly names = new Int32Array(4 * NAME_SLOTS);
  private nameCount = 0;

  constructor(rows: BatchBuilder) {
    this.rows = rows;
  }

  /** Takes a line as the template. `fields` are those of its MJD and of each of the batch's columns. */
  learn(line: Line, [mjd, ...fields]: readonly number[]): void {
    const nameBytes = line.starts[mjd] - line.start;
    if (nameBytes !== this.nameBytes) {
      this.names.fill(0);
      this.nameCount = 0;
    }
    this.nameBytes = nameBytes;
    this.mjdBytes = line.ends[mjd] - line.starts[mjd];
    this.columns = fields.flatMap((field) => fixedColumnOf(line, field) ?? []);
    const fillsThreeWords = [nameBytes, this.mjdBytes + 1].every((length) => length >= 8 && length <= 12);
    this.rowBytes = fillsThreeWords && this.columns.length === fields.length ? line.at - line.start : 0;
  }

  /** Reads rows for as long as they match. `view` shows the line's bytes. */
  readMatchingRows(line: Line, view: DataView): void {
    const { rows, rowBytes, nameBytes, mjdBytes, columns, names } = this;
    while (rowBytes > 0 && line.at + rowBytes <= line.bytes.length) {
      const { at, bytes } = line;
      const first = rows.length;
      const most = Math.min(ROWS_AT_ONCE, Math.floor((bytes.length - at) / rowBytes));
      rows.reserve(most);
      let end = first;
      do {
        const from = at + (end - first) * rowBytes;
        end = readNames(view, from, rowBytes, nameBytes, names, rows.stationIndex, end, first + most);
      } while (end < first + most && this.learnName(bytes, view, at + (end - first) * rowBytes));
      end = readEpochs(bytes, view, at + nameBytes, rowBytes, mjdBytes, rows.timeMs, first, end);
      for (let c = 0; c < columns.length; c++) {
        end = readFixedColumn(view, at, rowBytes, columns[c], MISSING_AT_OR_BELOW, rows.values[c], first, end);
      }
      rows.length = end;
      line.number += end - first;
      line.at += (end - first) * rowBytes;
      if (end < first + most) return;
    }
  }

  /** Notes the name of the row at `at`, if it is new and stands where the template has it. */
  private learnName(bytes: Buffer, view: DataView, at: number): boolean {
    const { names, nameBytes } = this;
    if (bytes[at + this.rowBytes - 1] !== 10 || this.nameCount >= NAME_SLOTS / 2) return false;
    const name = /^(\w[\w-]*) +$/.exec(bytes.toString("latin1", at, at + nameBytes))?.[1];
    if (name === undefined) return false;
    const a = view.getInt32(at, true);
    const b = view.getInt32(at + 4, true);
    const c = view.getInt32(at + nameBytes - 4, true);
    names.set([a, b, c, this.rows.station(name) + 1], slotOf(names, a, b, c));
    this.nameCount++;
    return true;
  }
}

/** Like `readFixedColumn`. Stops at a row of another length or with an unknown name. */
function readNames(
  view: DataView,
  at: number,
  rowBytes: number,
  nameBytes: number,
  names: Int32Array,
  stationIndex: Int32Array,
  row: number,
  endRow: number,
): number {
  for (; row < endRow && view.getUint8(at + rowBytes - 1) === 10; row++, at += rowBytes) {
    const slot = slotOf(
      names,
      view.getInt32(at, true),
      view.getInt32(at + 4, true),
      view.getInt32(at + nameBytes - 4, true),
    );
    if (names[slot + 3] === 0) break;
    stationIndex[row] = names[slot + 3] - 1;
  }
  return row;
}

/** The slot that holds a name, or the empty one where it belongs. */
function slotOf(names: Int32Array, a: number, b: number, c: number): number {
  let slot = 4 * (Math.imul(a ^ Math.imul(b ^ (c >>> 7), 0x2c1b3c6d), 0x297a2d39) >>> 20);
  while (names[slot + 3] !== 0 && (names[slot] !== a || names[slot + 1] !== b || names[slot + 2] !== c)) {
    slot = (slot + 4) & (4 * NAME_SLOTS - 1);
  }
  return slot;
}

/** Like `readFixedColumn`, with `at` on the first MJD. A yearly file goes by epoch, so most repeat the one above. */
function readEpochs(
  bytes: Buffer,
  view: DataView,
  at: number,
  rowBytes: number,
  mjdBytes: number,
  timeMs: Float64Array,
  row: number,
  endRow: number,
): number {
  while (row < endRow && bytes[at + mjdBytes] === 32) {
    const time = timeOfMjd(plainDecimal(bytes, at, at + mjdBytes));
    if (!isPlausibleTime(time)) break;
    const a = view.getInt32(at, true);
    const b = view.getInt32(at + 4, true);
    const c = view.getInt32(at + mjdBytes - 3, true);
    do {
      timeMs[row++] = time;
      at += rowBytes;
    } while (
      row < endRow &&
      view.getInt32(at + 4, true) === b &&
      view.getInt32(at, true) === a &&
      view.getInt32(at + mjdBytes - 3, true) === c
    );
  }
  return row;
}
