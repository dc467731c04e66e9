// The list of files that all reading threads draw from. A pool would leave the main thread idle.
import type { ReadOptions } from "./format.js";
import { type FileReading, readFile } from "./read-file.js";

export interface WorkerJob {
  paths: string[];
  options: ReadOptions;
  counters: BigInt64Array;
}

export interface WorkerResult {
  index: number;
  reading: FileReading | undefined;
}

const NEXT_FILE = 0;
export const BYTES_READ = 1;

/** Reads the files that no other thread has taken, until none is left. */
export async function drawFiles(
  { paths, options, counters }: WorkerJob,
  onBytes: (bytes: number) => void,
  keep: (result: WorkerResult) => void,
): Promise<void> {
  for (;;) {
    const index = Number(Atomics.add(counters, NEXT_FILE, 1n));
    if (index >= paths.length) return;
    // Whatever fails here is read again afterwards, so that faults are reported in the order of the files.
    const reading = await readFile(paths[index], options, { onBytes, streamsOnly: true }).catch(() => undefined);
    keep({ index, reading });
  }
}
