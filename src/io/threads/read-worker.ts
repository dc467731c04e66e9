// A thread that takes tasks from the same list as the main thread and hands their columns over without a copy.
import { parentPort } from "node:worker_threads";
import { columnsOf } from "../../observations/table.js";
import { batchesOf } from "../format.js";
import { countBytes, drawTasks, type WorkerJob } from "./read-queue.js";

parentPort?.once("message", async (job: WorkerJob) => {
  const results = await drawTasks(job, (bytes) => void countBytes(job.counters, bytes));
  const batches = batchesOf(results.map(([, reading]) => reading));
  const arrays = batches.flatMap((batch) => [
    batch.stationIndex,
    batch.timeMs,
    ...columnsOf(batch.columns).map(([, values]) => values),
  ]);
  parentPort?.postMessage(
    results,
    arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
});
