import { checkSize } from "../observations/group-by-station.js";
import { LIMITS } from "../observations/limits.js";
import type { Batch, ColumnName, Station } from "../observations/table.js";
import { within } from "../support/errors.js";
import type { Source } from "./files/source.js";

/** The rows for which there is room at first. */
const [LEAST_ROOM, MOST_ROOM] = [256, 2 ** 24];

/** Collects a file's rows in typed arrays. A reader calls `addRow` and then writes each of `values` at that row. */
export class BatchBuilder {
  readonly stations: Station[] = [];
  length = 0;
  stationIndex: Int32Array;
  timeMs: Float64Array;
  /** In the order of the column names. The arrays are replaced when they grow. */
  readonly values: Float64Array[];
  private readonly byName = new Map<string, number>();
  private readonly byHash = new Map<number, { spelling: Buffer; index: number }>();

  /** `rowBytes`, the least that a row takes in the file, sizes the arrays so that they seldom grow. */
  constructor(
    private readonly source: Source,
    private readonly names: readonly ColumnName[],
    rowBytes = Number.POSITIVE_INFINITY,
  ) {
    const capacity = Math.min(MOST_ROOM, Math.ceil(source.storedBytes / rowBytes)) + LEAST_ROOM;
    this.stationIndex = new Int32Array(capacity);
    this.timeMs = new Float64Array(capacity);
    this.values = names.map(() => new Float64Array(capacity));
  }

  station(name: string): number {
    let index = this.byName.get(name);
    if (index === undefined) {
      index = this.stations.push({ name, positions: [] }) - 1;
      this.byName.set(name, index);
      this.source.checkName(name);
      if (index >= LIMITS.stations) within(this.source.path, () => checkSize(0, this.stations.length));
    }
    return index;
  }

  /** Like `station`, but makes a string only for a spelling that is new. */
  stationAt(bytes: Buffer, start: number, end: number, tidy?: (name: string) => string): number {
    let hash = 0;
    for (let i = start; i < end; i++) hash = (Math.imul(hash, 131) + bytes[i]) & 0x3fffffff;
    const known = this.byHash.get(hash);
    if (known && known.spelling.length === end - start) {
      let i = start;
      while (i < end && bytes[i] === known.spelling[i - start]) i++;
      if (i === end) return known.index;
    }
    const spelling = Buffer.from(bytes.subarray(start, end));
    const name = spelling.toString();
    const index = this.station(tidy ? tidy(name) : name);
    this.byHash.set(hash, { spelling, index });
    return index;
  }

  addRow(station: number, timeMs: number): number {
    if (this.length === this.timeMs.length) this.reserve(1);
    this.stationIndex[this.length] = station;
    this.timeMs[this.length] = timeMs;
    return this.length++;
  }

  /** A whole row at once, for a reader that need not be quick. What is not given is missing. */
  add(station: number, timeMs: number, values: Partial<Record<ColumnName, number>>): number {
    const row = this.addRow(station, timeMs);
    for (const [c, name] of this.names.entries()) this.values[c][row] = values[name] ?? Number.NaN;
    return row;
  }

  /** Like `finish`, without the columns that hold nothing. The first stays, since it says what kind of file this is. */
  finishFilled(): Batch {
    const batch = this.finish();
    for (const name of this.names.slice(1)) if (batch.columns[name]?.every(Number.isNaN)) delete batch.columns[name];
    return batch;
  }

  reserve(rows: number): void {
    if (this.length + rows <= this.timeMs.length) return;
    within(this.source.path, () => checkSize(this.length + rows, 0));
    const capacity = Math.min(LIMITS.rows, Math.max(2 * this.timeMs.length, this.length + rows));
    const grown = <T extends Int32Array | Float64Array>(old: T, bigger: T): T => {
      bigger.set(old);
      return bigger;
    };
    this.stationIndex = grown(this.stationIndex, new Int32Array(capacity));
    this.timeMs = grown(this.timeMs, new Float64Array(capacity));
    for (const [c, old] of this.values.entries()) this.values[c] = grown(old, new Float64Array(capacity));
  }

  finish(): Batch {
    const { stations, length } = this;
    const columns = Object.fromEntries(this.names.map((name, c) => [name, this.values[c].subarray(0, length)]));
    return {
      stations,
      stationIndex: this.stationIndex.subarray(0, length),
      timeMs: this.timeMs.subarray(0, length),
      columns,
    };
  }
}

export function fileStem(fileName: string): string {
  return fileName.replace(/(\.\w+)?(\.(gz|Z))?$/, "") || fileName;
}

/** What to call a station that has no name: its position, or else its file. */
export function standInName(fileName: string, latDeg: number, lonDeg: number): string {
  if (Number.isNaN(latDeg + lonDeg)) return fileStem(fileName);
  return `${Math.abs(latDeg).toFixed(3)}${latDeg < 0 ? "S" : "N"}_${Math.abs(lonDeg).toFixed(3)}${lonDeg < 0 ? "W" : "E"}`;
}
