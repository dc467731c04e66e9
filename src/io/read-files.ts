import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { listSome, TropofitError } from "../models/errors.js";
import type { Warn } from "../observations/table.js";
import type { ReadContext } from "./format.js";
import { hashList, hashOf } from "./late-hashes.js";
import { statOf } from "./output.js";
import { compareReadings, type FileReading, ForeignFile, readFile } from "./read-file.js";
import { BYTES_READ, drawFiles, type WorkerJob, type WorkerResult } from "./read-queue.js";

export interface InputFile {
  path: string;
  /** Found in a folder rather than named, so it may well be something else. */
  incidental?: boolean;
  /** The archive's product, for a download. */
  product?: string;
}

export interface ReadControl {
  threads: number | undefined;
  notify: Warn;
  onProgress(doneBytes: number, totalBytes: number): void;
}

/** Starting a thread takes about as long as reading this much. */
const BYTES_PER_THREAD = 48 * 2 ** 20;

/** Reads all files, on several threads if they are large. The order of the result depends on neither. */
export async function readFiles(
  files: readonly InputFile[],
  context: ReadContext,
  control: ReadControl,
): Promise<FileReading[]> {
  const sizes = files.map(({ path }) => statOf(path)).map((stats) => (stats?.isFile() ? stats.size : 0));
  const totalBytes = sizes.reduce((sum, size) => sum + size, 0);
  const counters = new BigInt64Array(new SharedArrayBuffer(16));
  const onBytes = (bytes: number): void =>
    control.onProgress(Number(Atomics.add(counters, BYTES_READ, BigInt(bytes))) + bytes, totalBytes);

  const readings = new Map<InputFile, FileReading>();
  // A pipe can be read only once, so it is never offered to a thread.
  const shared = files.filter((file, i) => sizes[i] > 0 && file.path !== "-");
  const wanted = control.threads ?? Math.min(availableParallelism(), 8, Math.floor(totalBytes / BYTES_PER_THREAD));
  const threads = Math.min(wanted, shared.length);
  if (threads > 1) {
    const { sites: _, ...options } = context;
    const job = { files: hashList(shared.map(({ path }) => path)), options, counters };
    await shareOut(job, threads, onBytes, control.notify, ({ index, reading }) => {
      if (reading) readings.set(shared[index], { ...reading, hash: () => hashOf(job.files, index) });
    });
  }

  const skipped: string[] = [];
  const results: FileReading[] = [];
  for (const file of files) {
    try {
      const reading = readings.get(file) ?? (await readFile(file.path, context, onBytes));
      results.push({ ...reading, product: file.product ?? reading.product });
    } catch (error) {
      if (!(file.incidental && error instanceof ForeignFile)) throw error;
      skipped.push(file.path);
    }
  }
  if (results.length === 0) {
    throw new TropofitError(`none of the files holds observations in a known format: ${listSome(skipped)}`);
  }
  if (skipped.length > 0) control.notify(`Passed over as holding no observations: ${listSome(skipped)}.`);
  return results.sort(compareReadings);
}

/** Returns when all files are parsed. The threads go on to hash them, but do not keep the process alive. */
async function shareOut(
  job: WorkerJob,
  threads: number,
  onBytes: (bytes: number) => void,
  notify: Warn,
  keep: (result: WorkerResult) => void,
): Promise<void> {
  const workers = Array.from(
    { length: threads - 1 },
    () => new Worker(new URL("./read-worker.js", import.meta.url), { workerData: job, execArgv: [] }),
  );
  await new Promise((resolve, reject) => {
    let filesLeft = job.files.paths.length;
    const count = (result: WorkerResult): void => {
      keep(result);
      if (--filesLeft === 0) resolve(undefined);
    };
    // A thread that cannot start or dies leaves its files unread, and the caller then reads them itself.
    const ends = workers.map((worker) => {
      worker.on("message", count);
      worker.on("error", (error) => notify(`A reading thread failed (${error.message}); going on without it.`));
      return new Promise((end) => worker.on("exit", end));
    });
    Promise.all([drawFiles(job, onBytes, count), ...ends]).then(resolve, reject);
  });
  for (const worker of workers) worker.unref();
}
