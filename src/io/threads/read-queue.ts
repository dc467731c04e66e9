// The list of tasks that all reading threads draw from. A pool would leave the main thread idle.

import type { OnBytes } from "../files/source.js";
import type { ReadOptions } from "../format.js";
import { type FileReading, readStreamed } from "../read-file.js";

export interface WorkerJob {
  /** The files to read, each with its place among all the inputs. */
  tasks: { file: number; path: string }[];
  options: ReadOptions;
  /** Shared by the threads: the next task, and the bytes read. */
  counters: BigInt64Array;
}

export type TaskResult = [file: number, reading: FileReading];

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
    const { file, path } = tasks[index];
    try {
      const reading = await readStreamed(path, options, onBytes);
      if (reading) results.push([file, reading]);
    } catch {
      // The file is read again afterwards, so that faults are reported in the order of the files.
    }
  }
}
