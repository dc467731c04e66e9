// A counting sort of files' rows by station, into memory that has served before.
//
// Plain twin: filtering the rows for each station, as the test does.
// Tested against it in test/observations/fast/sort-by-station.test.js.
// Saves: a pass over all rows for each station, or a comparison sort that takes 760 ms for the benchmark's rows.
import { SpareMemory } from "./spare-memory.js";

/** Neighbouring rows of one station in one file. */
interface Run {
  file: number;
  station: number;
  start: number;
  end: number;
}

/** Runs that are shorter than this on average are not worth keeping apart. */
const MIN_ROWS_IN_A_RUN = 256;

/** Turns the files' columns into the stations'. */
export class StationSorter {
  /** What the sorting leaves free. */
  readonly spare = new SpareMemory();
  /** The rows of each station. */
  private readonly counts: Int32Array;
  /** For each file, each row's station. */
  private readonly files: Int32Array[] = [];
  /** Set for as long as the files go by station. */
  private runs: Run[] | undefined = [];

  constructor(stations: number) {
    this.counts = new Int32Array(stations);
  }

  /** `stationOf` turns the file's indices into the table's. `stationIndex` is used up. Returns the rows of each of the file's indices. */
  addFile(stationIndex: Int32Array, stationOf: Int32Array): Int32Array {
    const counts = new Int32Array(stationOf.length);
    const changes = countRows(stationIndex, stationOf, counts);
    for (const [own, station] of stationOf.entries()) this.counts[station] += counts[own];
    if (changes * MIN_ROWS_IN_A_RUN > stationIndex.length) this.runs = undefined;
    for (let start = 0, end = 0; this.runs && start < stationIndex.length; start = end) {
      end = endOfRun(stationIndex, start);
      this.runs.push({ file: this.files.length, station: stationIndex[start], start, end });
    }
    this.files.push(stationIndex);
    return counts;
  }

  /**
   * From one column a file, in the order of `addFile`, to one a station. A file without it gives `missing`. The files'
   * columns are used up: a station whose rows stand together keeps their memory, and the rest goes to `spare`.
   */
  sort(columns: readonly (Float64Array | undefined)[], missing = Number.NaN): Float64Array[] {
    const { spare } = this;
    const whole = this.files.map(({ length }, f) => columns[f] ?? new Float64Array(length).fill(missing));
    const filled = new Int32Array(this.counts.length);
    if (!this.runs) {
      const byStation = Array.from(this.counts, (count) => spare.take(count));
      for (const [f, stations] of this.files.entries()) moveRows(stations, whole[f], byStation, filled);
      for (const values of whole) spare.add(values);
      return byStation;
    }
    const byStation = new Array<Float64Array | undefined>(this.counts.length);
    const moved: Float64Array[] = [];
    for (const { file, station, start, end } of this.runs) {
      const rows = whole[file].subarray(start, end);
      byStation[station] ??= rows.length === this.counts[station] ? rows : spare.take(this.counts[station]);
      if (byStation[station] === rows) continue;
      byStation[station].set(rows, filled[station]);
      filled[station] += rows.length;
      moved.push(rows);
    }
    for (const values of joinNeighbours(moved)) spare.add(values);
    return Array.from(byStation, (values) => values ?? new Float64Array(0));
  }

  /** Ends the sorting. */
  release(): void {
    for (const stations of this.files.splice(0)) this.spare.add(stations);
  }
}

/** Runs that touch in memory become one array again, which can then serve a longer station. */
function joinNeighbours(runs: readonly Float64Array[]): Float64Array[] {
  const joined: Float64Array[] = [];
  for (const run of runs) {
    const last = joined.at(-1);
    if (last?.buffer !== run.buffer || last.byteOffset + last.byteLength !== run.byteOffset) joined.push(run);
    else joined[joined.length - 1] = new Float64Array(last.buffer, last.byteOffset, last.length + run.length);
  }
  return joined;
}

/** Returns how often the station changes. */
function countRows(stations: Int32Array, stationOf: Int32Array, counts: Int32Array): number {
  let changes = 0;
  for (let i = 0, last = stationOf[stations[0]]; i < stations.length; i++) {
    const station = stationOf[stations[i]];
    counts[stations[i]]++;
    stations[i] = station;
    if (station !== last) changes++;
    last = station;
  }
  return changes;
}

function endOfRun(stations: Int32Array, start: number): number {
  let end = start;
  while (end < stations.length && stations[end] === stations[start]) end++;
  return end;
}

function moveRows(stations: Int32Array, values: Float64Array, byStation: Float64Array[], filled: Int32Array): void {
  for (let i = 0; i < stations.length; i++) byStation[stations[i]][filled[stations[i]]++] = values[i];
}
