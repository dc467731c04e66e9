// A counting sort of files' rows by station.
//
// Plain twin: filtering the rows for each station, as the test does.
// Tested against it in test/observations/fast/sort-by-station.test.js.
// Saves: a pass over all rows for each station, or a comparison sort that takes 760 ms for the benchmark's rows.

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
   * From one column a file, in the order of `addFile`, to one a station. A file without it gives `missing`. A station
   * whose rows stand together keeps their memory.
   */
  sort(columns: readonly (Float64Array | undefined)[], missing = Number.NaN): Float64Array[] {
    const whole = this.files.map(({ length }, f) => columns[f] ?? new Float64Array(length).fill(missing));
    const filled = new Int32Array(this.counts.length);
    if (!this.runs) {
      const byStation = piecesOfOneArray(this.counts);
      for (const [f, stations] of this.files.entries()) moveRows(stations, whole[f], byStation, filled);
      return byStation;
    }
    const byStation = new Array<Float64Array | undefined>(this.counts.length);
    for (const { file, station, start, end } of this.runs) {
      const rows = whole[file].subarray(start, end);
      byStation[station] ??= rows.length === this.counts[station] ? rows : new Float64Array(this.counts[station]);
      if (byStation[station] === rows) continue;
      byStation[station].set(rows, filled[station]);
      filled[station] += rows.length;
    }
    return Array.from(byStation, (values) => values ?? new Float64Array(0));
  }
}

/** Many small arrays would set off the garbage collector again and again. */
function piecesOfOneArray(lengths: Int32Array): Float64Array[] {
  const all = new Float64Array(lengths.reduce((sum, length) => sum + length, 0));
  let end = 0;
  return Array.from(lengths, (length) => {
    end += length;
    return all.subarray(end - length, end);
  });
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
