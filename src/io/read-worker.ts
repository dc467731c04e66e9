// A thread that takes files from the same list as the main thread and hands their columns over without a copy.
import { parentPort, workerData } from "node:worker_threads";
import { readFile } from "./read-file.js";
import { BYTES_READ, NEXT_FILE, type WorkerJob, type WorkerResult } from "./read-files.js";

const { paths, options, counters } = workerData as WorkerJob;
const onBytes = (bytes: number): void => void Atomics.add(counters, BYTES_READ, BigInt(bytes));

for (;;) {
  const index = Number(Atomics.add(counters, NEXT_FILE, 1n));
  if (index >= paths.length) break;
  // The main thread reads again whatever fails here, so that it reports the fault in its own way and order.
  const reading = await readFile(paths[index], options, { onBytes, streamsOnly: true }).catch(() => undefined);
  const { batch } = reading ?? {};
  const arrays = batch ? [batch.stationIndex, batch.timeMs, ...Object.values(batch.columns)] : [];
  parentPort?.postMessage(
    { index, reading } satisfies WorkerResult,
    arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
}
