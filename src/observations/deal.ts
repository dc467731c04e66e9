// A counting sort of files' rows by station, a block at a time. A block is sorted within this module's own arrays,
// which fit the processor's cache and which V8 need not check anew at each access.
import { LIMITS } from "./limits.js";
import type { SpareMemory } from "./spare-memory.js";
import { copyValues } from "./table.js";

const BLOCK_ROWS = 2 ** 15;
/** For each row, first its station and then its place in the sorted block. */
const keys = new Int32Array(BLOCK_ROWS);
const unsorted = new Float64Array(BLOCK_ROWS);
const sorted = new Float64Array(BLOCK_ROWS);
const present = new Int32Array(BLOCK_ROWS);
/** For each station. All zero between blocks. */
const counters = new Int32Array(LIMITS.stations);

/** Sorted, it holds `lengths[r]` rows of `stations[r]` after one another, each run in the file's order. */
interface Block {
  places: Int32Array;
  stations: Int32Array;
  lengths: Int32Array;
}

/** Deals the files' columns out to the stations. */
export class Dealer {
  /** The rows of each station. */
  private readonly counts: Int32Array;
  private readonly files: { places: Int32Array; blocks: Block[] }[] = [];

  constructor(stations: number) {
    this.counts = new Int32Array(stations);
  }

  /** `stationOf` turns the file's indices into the table's. `stationIndex` is used up. */
  addFile(stationIndex: Int32Array, stationOf: Int32Array): void {
    const blocks: Block[] = [];
    for (let start = 0; start < stationIndex.length; start += BLOCK_ROWS) {
      const places = stationIndex.subarray(start, start + BLOCK_ROWS);
      keys.set(places);
      const stations = present.slice(0, countRows(places.length, stationOf));
      const lengths = startRuns(stations, this.counts);
      placeRows(places.length);
      places.set(keys.subarray(0, places.length));
      for (let run = 0; run < stations.length; run++) counters[stations[run]] = 0;
      blocks.push({ places, stations, lengths });
    }
    this.files.push({ places: stationIndex, blocks });
  }

  /** From one column a file, in the order of `addFile`, to one a station. A file without it gives `missing`. */
  deal(columns: readonly (Float64Array | undefined)[], missing: number, spare: SpareMemory): Float64Array[] {
    const dealt = Array.from(this.counts, (count) => spare.take(count));
    const filled = new Int32Array(dealt.length);
    for (const [f, { blocks }] of this.files.entries()) {
      const values = columns[f];
      for (const [b, block] of blocks.entries()) {
        if (values) {
          keys.set(block.places);
          unsorted.set(values.subarray(b * BLOCK_ROWS, b * BLOCK_ROWS + block.places.length));
          sortRows(block.places.length);
        } else sorted.fill(missing, 0, block.places.length);
        handOut(block, dealt, filled);
      }
    }
    return dealt;
  }

  /** Ends the dealing. */
  release(spare: SpareMemory): void {
    for (const { places } of this.files.splice(0)) spare.add(places);
  }
}

/** Lists the block's stations in `present`, and returns how many there are. */
function countRows(rows: number, stationOf: Int32Array): number {
  let found = 0;
  for (let i = 0; i < rows; i++) {
    const station = stationOf[keys[i]];
    keys[i] = station;
    if (counters[station]++ === 0) present[found++] = station;
  }
  return found;
}

/** Turns each station's counter into the place of its first row. Returns the counts, and adds them to `totals`. */
function startRuns(stations: Int32Array, totals: Int32Array): Int32Array {
  const lengths = new Int32Array(stations.length);
  for (let run = 0, place = 0; run < stations.length; place += lengths[run++]) {
    lengths[run] = counters[stations[run]];
    totals[stations[run]] += lengths[run];
    counters[stations[run]] = place;
  }
  return lengths;
}

function placeRows(rows: number): void {
  for (let i = 0; i < rows; i++) keys[i] = counters[keys[i]]++;
}

function sortRows(rows: number): void {
  for (let i = 0; i < rows; i++) sorted[keys[i]] = unsorted[i];
}

function handOut({ stations, lengths }: Block, dealt: Float64Array[], filled: Int32Array): void {
  for (let run = 0, from = 0; run < stations.length; from += lengths[run++]) {
    copyValues(sorted, from, lengths[run], dealt[stations[run]], filled[stations[run]]);
    filled[stations[run]] += lengths[run];
  }
}
