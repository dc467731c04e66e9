import { availableParallelism } from "node:os";
import { basename } from "node:path";
import type { Warn } from "../observations/table.js";
import { groupBy, sumOf } from "../support/collections.js";
import { listSome, TropofitError } from "../support/errors.js";
import { compareText } from "../support/station-name.js";
import { ForeignFile, NoRows } from "./files/file-errors.js";
import { statOf } from "./files/output.js";
import type { OnBytes } from "./files/source.js";
import type { ReadContext } from "./format.js";
import { compareReadings, type FileReading, readFile } from "./read-file.js";
import { countBytes, newCounters } from "./threads/read-queue.js";
import { shareOut } from "./threads/share-out.js";

export interface InputFile {
  path: string;
  /** Found in a folder rather than named, so it may well be something else. */
  incidental?: boolean;
  /** The archive's product, for a download. */
  product?: string;
}

export interface ReadControl {
  threads: number | undefined;
  warn: Warn;
  /** If given, it receives the files that cannot be read, and the others are read all the same. */
  failures?: { path: string; error: Error }[] | undefined;
  signal?: AbortSignal | undefined;
  /** Other work of the main thread, which is done while the threads start. */
  meanwhile?(): unknown;
  onProgress(doneBytes: number, totalBytes: number): void | Promise<void>;
}

/** Starting a thread takes about as long as reading this much. */
const BYTES_PER_THREAD = 48 * 2 ** 20;
const MOST_THREADS = 8;

/** Reads all files, on several threads if they are large. The order of the result depends on neither. */
export async function readFiles(
  files: readonly InputFile[],
  context: ReadContext,
  control: ReadControl,
): Promise<FileReading[]> {
  const stats = files.map(({ path }) => (path === "-" ? undefined : statOf(path)));
  const sizes = stats.map((one) => (one?.isFile() ? one.size : 0));
  const totalBytes = sumOf(sizes, (size) => size);
  const counters = newCounters();
  const onBytes: OnBytes = (bytes) => control.onProgress(countBytes(counters, bytes), totalBytes);

  const wanted =
    control.threads ?? Math.min(availableParallelism(), MOST_THREADS, Math.floor(totalBytes / BYTES_PER_THREAD));
  // A pipe can be read only once, so it is never offered to a thread.
  const tasks = files.flatMap(({ path }, file) => (sizes[file] > 0 ? [{ file, path }] : []));
  const threads = Math.min(wanted, tasks.length);
  let readings = new Map<number, FileReading>();
  if (threads > 1) {
    const { sites: _, ...options } = context;
    readings = new Map(await shareOut({ tasks, options, counters }, threads, onBytes, control));
  } else await control.meanwhile?.();

  const skipped: string[] = [];
  const empty: { name: string; error: NoRows }[] = [];
  const results: FileReading[] = [];
  for (const [i, file] of files.entries()) {
    const path = sizes[i] > 0 ? file.path : undefined;
    try {
      for (const reading of [readings.get(i) ?? (await readFile(file.path, context, onBytes))].flat()) {
        results.push({ ...reading, path, product: file.product ?? reading.product });
      }
    } catch (error) {
      if (error instanceof NoRows) empty.push({ name: basename(file.path), error });
      else if (file.incidental && error instanceof ForeignFile) skipped.push(file.path);
      else if (control.failures && path && error instanceof TropofitError) control.failures.push({ path, error });
      else throw error;
    }
  }
  if (results.length === 0) {
    const [failure] = [...(control.failures ?? []), ...empty];
    if (failure) throw failure.error;
    throw new TropofitError(`none of the files holds observations in a known format: ${listSome(skipped)}`);
  }
  if (skipped.length > 0) control.warn(`Passed over as holding no observations: ${listSome(skipped)}.`);
  results.sort(compareReadings);
  for (const [having, alike] of groupBy(empty, ({ error }) => error.having)) {
    const names = listSome(alike.map(({ name }) => name).sort(compareText));
    results[0].warnings = [...(results[0].warnings ?? []), `Passed over as having ${having}: ${names}.`];
  }
  return results;
}
