import { Worker } from "node:worker_threads";
import type { Warn } from "../../observations/table.js";
import type { OnBytes } from "../files/source.js";
import { drawTasks, type TaskResult, type WorkerJob } from "./read-queue.js";

/** Reads the job's files side by side. The other threads have the job before `meanwhile` keeps this one busy. */
export async function shareOut(
  job: WorkerJob,
  threads: number,
  onBytes: OnBytes,
  { warn, signal, meanwhile }: { warn: Warn; signal?: AbortSignal | undefined; meanwhile?(): unknown },
): Promise<TaskResult[]> {
  const workers = Array.from(
    { length: threads - 1 },
    () => new Worker(new URL("./read-worker.js", import.meta.url), { execArgv: [] }),
  );
  // A thread that cannot start or dies leaves its files unread, and the caller then reads them itself.
  const answers = workers.map((worker) => {
    worker.on("error", (error) => warn(`A reading thread failed (${error.message}); going on without it.`));
    return new Promise<TaskResult[]>((resolve) => worker.on("message", resolve).on("exit", () => resolve([])));
  });
  const stop = (): Promise<unknown> => Promise.all(workers.map((worker) => worker.terminate()));
  signal?.addEventListener("abort", stop);
  try {
    for (const worker of workers) worker.postMessage(job);
    await meanwhile?.();
    const results = await Promise.all([drawTasks(job, onBytes), ...answers]);
    signal?.throwIfAborted();
    return results.flat();
  } catch (error) {
    await stop();
    throw error;
  } finally {
    signal?.removeEventListener("abort", stop);
  }
}
