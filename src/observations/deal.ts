// A counting sort of files' rows by station.
import type { SpareMemory } from "./spare-memory.js";

/** One file's rows, sorted into a run for each of its stations. */
interface Runs {
  /** The rows' numbers. Within a run they keep the file's order. */
  order: Int32Array;
  /** Run r belongs to `stations[r]` and reaches from `starts[r]` up to `starts[r + 1]`. */
  stations: number[];
  starts: Int32Array;
}

/** The stations take turns with this many rows each, so that a file that goes by epoch is read from the cache. */
const ROWS_A_TURN = 64;

/** Deals the files' columns out to the stations. */
export class Dealer {
  /** The rows of each station. */
  private readonly counts: Int32Array;
  private readonly files: Runs[] = [];

  constructor(stations: number) {
    this.counts = new Int32Array(stations);
  }

  /** `stationOf` turns the file's indices into the table's. Where it joins some, `stationIndex` is rewritten. */
  addFile(stationIndex: Int32Array, stationOf: readonly number[]): void {
    const stations = [...new Set(stationOf)];
    if (stations.length < stationOf.length) {
      const runs = new Map(stations.map((station, run) => [station, run]));
      stationIndex.set(stationIndex.map((index) => runs.get(stationOf[index]) ?? 0));
    }
    const starts = new Int32Array(stations.length + 1);
    countRows(stationIndex, starts);
    for (let run = 0; run < stations.length; run++) {
      this.counts[stations[run]] += starts[run + 1];
      starts[run + 1] += starts[run];
    }
    const order = new Int32Array(stationIndex.length);
    listRows(stationIndex, starts.slice(), order);
    this.files.push({ order, stations, starts });
  }

  /** From one column a file, in the order of `addFile`, to one a station. A file without it gives `missing`. */
  deal(columns: readonly (Float64Array | undefined)[], missing: number, spare: SpareMemory): Float64Array[] {
    const dealt = Array.from(this.counts, (count) => spare.take(count));
    const filled = new Int32Array(dealt.length);
    for (const [f, runs] of this.files.entries()) {
      dealFile(columns[f] ?? new Float64Array(runs.order.length).fill(missing), runs, dealt, filled);
    }
    return dealt;
  }

  /** Ends the dealing. */
  release(spare: SpareMemory): void {
    for (const { order } of this.files.splice(0)) spare.add(order);
  }
}

function countRows(runOfRow: Int32Array, starts: Int32Array): void {
  for (let i = 0; i < runOfRow.length; i++) starts[runOfRow[i] + 1]++;
}

function listRows(runOfRow: Int32Array, next: Int32Array, order: Int32Array): void {
  for (let i = 0; i < runOfRow.length; i++) order[next[runOfRow[i]]++] = i;
}

function dealFile(
  values: Float64Array,
  { order, stations, starts }: Runs,
  dealt: Float64Array[],
  filled: Int32Array,
): void {
  const waiting = [...stations.keys()];
  for (let done = 0; waiting.length > 0; done += ROWS_A_TURN) {
    let kept = 0;
    for (const run of waiting) {
      const from = starts[run] + done;
      const to = Math.min(from + ROWS_A_TURN, starts[run + 1]);
      pick(values, order, from, to, dealt[stations[run]], filled[stations[run]]);
      filled[stations[run]] += to - from;
      if (to < starts[run + 1]) waiting[kept++] = run;
    }
    waiting.length = kept;
  }
}

function pick(values: Float64Array, order: Int32Array, from: number, to: number, out: Float64Array, at: number): void {
  while (from < to) out[at++] = values[order[from++]];
}
