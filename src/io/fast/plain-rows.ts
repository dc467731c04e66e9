// Reads a table's ordinary rows in one pass over their bytes, and leaves every other row to the full reader.
//
// Plain twin: `eachRecord` in table/records.ts, with the visitor of formats/table.ts.
// Tested against it in test/io/fast/plain-rows.test.js.
// Saves: without it, a fit of the benchmark's rows from CSV takes 27 % longer.
import type { BatchBuilder } from "../batch-builder.js";
import type { Cells } from "../table/cells.js";
import { isGapMark } from "../table/columns/check-units.js";
import { HEIGHT, LAT, LON, STATION, TIME } from "../table/columns/fields.js";
import type { Match } from "../table/columns/match.js";
import { ownMatches } from "../table/columns/match.js";
import { toNative } from "../table/columns/units.js";
import type { Layout } from "../table/layout.js";
import { columnNames } from "../table/row-shape.js";
import type { Line } from "../text/lines.js";
import type { MissingMarks } from "../text/missing-marks.js";
import * as scanner from "./row-scanner.js";
import { EPOCH, FIRST_RUN, NEXT, PLACE, ROWS_AT_ONCE, STATION_INDEX, UNUSED } from "./row-scanner.js";

const LF = 10;
/** Stations that move add a spelling with each row, so the pool starts anew when it is full. */
const POOL_WORDS = 2 ** 19;

/** Which block's lines the scanner's text holds, and from where to where. */
const loaded = { bytes: undefined as Buffer | undefined, from: 0, to: 0 };

/**
 * A row's name and position are not read but compared with those of the station that is expected: the one that followed
 * the last row's station before. Files go by station, or round the stations in one order.
 */
export class PlainRows {
  private readonly rows: BatchBuilder;
  private readonly columns: readonly Match[];
  private readonly dialect: scanner.Dialect;
  /** The first and the last cell of each run of neighbouring cells with the role PLACE. A run counts as one cell. */
  private readonly runs: [first: number, last: number][] = [];
  private pool = new Int32Array(1024);
  private used = 0;
  /** Places in the pool: of each station's latest spelling, and of the last row's. */
  private byStation: number[] = [];
  private last = -1;

  /** `columns` are those of the batch. It takes only times without a zone, or only those with one, so that a mixture shows. */
  constructor(
    layout: Layout,
    rows: BatchBuilder,
    columns: readonly Match[],
    takesZoneless: boolean,
    private readonly missing: MissingMarks,
  ) {
    const { byField } = layout.matches;
    const labels = ownMatches(layout.matches, "label").map(({ index }) => index);
    const places = [...[STATION, LAT, LON, HEIGHT].map((field) => byField.get(field)?.index), ...labels];
    const roles: number[] = [];
    for (const cell of columnNames(layout).keys()) {
      const value = columns.findIndex(({ index }) => index === cell);
      if (!places.includes(cell)) roles.push(cell === byField.get(TIME)?.index ? EPOCH : value < 0 ? UNUSED : value);
      else if (roles.at(-1) === PLACE) this.runs[this.runs.length - 1][1] = cell;
      else {
        roles.push(PLACE);
        this.runs.push([cell, cell]);
      }
    }
    if (columns.length > scanner.MAX_COLUMNS) throw new Error("the scanner has room for fewer columns");
    const { delimiter, decimalComma } = layout;
    // Between commas, a decimal comma stands in quotes, and is not for the scanner.
    const decimalMark = decimalComma ? (delimiter === 44 ? -1 : 44) : 46;
    this.rows = rows;
    this.columns = columns;
    this.dialect = { roles: Int32Array.from(roles), delimiter, decimalMark, takesZoneless };
  }

  /** Notes how a row that was read in full spells its station. */
  learn({ bytes, starts, ends }: Cells, station: number): void {
    if (this.used > POOL_WORDS) [this.used, this.byStation, this.last] = [0, [], -1];
    const start = this.used;
    let at = start + FIRST_RUN;
    for (const [first, last] of this.runs) {
      const length = ends[last] - starts[first];
      this.reserve(at + length + 1);
      this.pool[at++] = length;
      for (let i = 0; i < length; i++) {
        const byte = bytes[starts[first] + i];
        // A cell of several lines would upset their count.
        if (byte === LF) return;
        this.pool[at + (i >> 2)] = i % 4 === 0 ? byte : this.pool[at + (i >> 2)] | (byte << (8 * (i % 4)));
      }
      at += (length + 3) >> 2;
    }
    this.reserve(at);
    const { pool } = this;
    const known = this.byStation[station];
    let isAsBefore = known !== undefined;
    for (let i = FIRST_RUN; isAsBefore && i < at - start; i++) isAsBefore = pool[known + i] === pool[start + i];
    if (!isAsBefore) {
      pool[start + NEXT] = -1;
      pool[start + STATION_INDEX] = station;
      this.byStation[station] = start;
      this.used = at;
    }
    if (this.last >= 0) pool[this.last + NEXT] = this.byStation[station];
    this.last = this.byStation[station];
  }

  /** Reads rows for as long as they are ordinary, and belong to the station that is expected. */
  readOrdinaryRows(line: Line): void {
    while (this.last >= 0 && !line.unterminated && line.at < line.bytes.length && load(line)) {
      const count = scanner.scanRows(
        this.dialect,
        this.pool,
        this.last,
        line.at - loaded.from,
        loaded.to - loaded.from,
      );
      if (count === 0) return;
      this.keep(count);
      this.last = scanner.spellings[count - 1];
      line.at = loaded.from + scanner.ends[count - 1];
      line.number += count;
      if (count < ROWS_AT_ONCE && line.at < loaded.to) return;
    }
  }

  /** Moves the scanned rows into the batch. */
  private keep(count: number): void {
    const { rows, pool } = this;
    rows.reserve(count);
    for (const [c, match] of this.columns.entries()) {
      settleColumn(c * ROWS_AT_ONCE, count, match, this.missing);
      rows.values[c].set(scanner.values.subarray(c * ROWS_AT_ONCE, c * ROWS_AT_ONCE + count), rows.length);
    }
    rows.timeMs.set(scanner.timesMs.subarray(0, count), rows.length);
    const { stationIndex, length } = rows;
    for (let row = 0; row < count; row++) stationIndex[length + row] = pool[scanner.spellings[row] + STATION_INDEX];
    rows.length += count;
  }

  private reserve(words: number): void {
    if (words <= this.pool.length) return;
    const larger = new Int32Array(2 * words);
    larger.set(this.pool);
    this.pool = larger;
  }
}

/** Makes sure that the scanner's text holds the next line. Fails for one that is too long. */
function load(line: Line): boolean {
  const { bytes, at } = line;
  if (loaded.bytes === bytes && at >= loaded.from && at < loaded.to) return true;
  const to = bytes.lastIndexOf(LF, Math.min(bytes.length, at + scanner.TEXT_BYTES) - 1) + 1;
  if (to <= at) return false;
  scanner.text.set(bytes.subarray(at, to));
  Object.assign(loaded, { bytes, from: at, to });
  return true;
}

/** Converts a column to its native unit, and empties the marks for a gap. */
function settleColumn(first: number, count: number, match: Match, missing: MissingMarks): void {
  const { unit, field } = match;
  const hasMarks = missing.numbers.length > 0;
  const { values } = scanner;
  const [low, high] = field.range ?? [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  const converts = unit.scale !== 1 || unit.offset !== 0;
  for (let i = first; i < first + count; i++) {
    const written = values[i];
    if (converts) values[i] = toNative(written, unit);
    if ((values[i] < low || values[i] > high) && isGapMark(field, written, values[i])) values[i] = Number.NaN;
    else if (hasMarks && missing.empties(match, written, values[i])) values[i] = Number.NaN;
  }
}
