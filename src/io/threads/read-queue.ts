// The list of tasks that all reading threads draw from. A pool would leave the main thread idle.

import { type ByteRange, type OnBytes, Source } from "../files/source.js";
import type { ReadOptions } from "../format.js";
import { type NamedReading, readStreamed } from "../read-file.js";

/** To read and hash a file of the list, to read a part of it, or to hash one that is read in parts. */
export interface Task {
  file: number;
  path: string;
  part?: ByteRange;
  onlyHash?: boolean;
}

export interface WorkerJob {
  tasks: Task[];
  options: ReadOptions;
  /** Shared by the threads: the next task, and the bytes read. */
  counters: BigInt64Array;
}

export interface TaskResult {
  /** Of the task. */
  index: number;
  reading?: NamedReading;
  sha256?: string | undefined;
}

const [NEXT_TASK, BYTES_READ] = [0, 1];

export function newCounters(): BigInt64Array {
  return new BigInt64Array(new SharedArrayBuffer(2 * BigInt64Array.BYTES_PER_ELEMENT));
}

/** Returns the bytes that all threads have read. */
export function countBytes(counters: BigInt64Array, bytes: number): number {
  return Number(Atomics.add(counters, BYTES_READ, BigInt(bytes))) + bytes;
}

/** Does the tasks that no other thread has taken, until none is left. One that fails gives no result. */
export async function drawTasks({ tasks, options, counters }: WorkerJob, onBytes: OnBytes): Promise<TaskResult[]> {
  const results: TaskResult[] = [];
  for (;;) {
    const index = Number(Atomics.add(counters, NEXT_TASK, 1n));
    if (index >= tasks.length) return results;
    const { path, part, onlyHash } = tasks[index];
    try {
      if (onlyHash) {
        // The parts count these bytes as progress.
        const sha256 = await Source.use(path, (source) => source.sha256(), { onBytes: () => onBytes(0) });
        results.push({ index, sha256 });
      } else {
        const read = await readStreamed(path, part, options, onBytes);
        if (read) results.push({ index, ...read });
      }
    } catch {
      // The file is read again afterwards, so that faults are reported in the order of the files.
    }
  }
}
