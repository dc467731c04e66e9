// A thread that takes files from the same list as the main thread and hands their columns over without a copy.
import { parentPort, workerData } from "node:worker_threads";
import { BYTES_READ, drawFiles, type WorkerJob } from "./read-queue.js";

const job = workerData as WorkerJob;
const onBytes = (bytes: number): void => void Atomics.add(job.counters, BYTES_READ, BigInt(bytes));

await drawFiles(job, onBytes, (result) => {
  const { batch } = result.reading ?? {};
  const arrays = batch ? [batch.stationIndex, batch.timeMs, ...Object.values(batch.columns)] : [];
  parentPort?.postMessage(
    result,
    arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
});
