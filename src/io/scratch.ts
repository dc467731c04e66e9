import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const live = new Set<string>();

function removeAll(): void {
  for (const path of live) discardScratch(path);
}

function onSignal(signal: NodeJS.Signals): void {
  removeAll();
  // Die of the signal as if we had not listened, unless the host program handles it.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/**
 * A fresh path beside `target`, whose file is removed if the process ends first. Signals are caught only
 * while such a file exists, so that Ctrl-C stops a long computation at once.
 */
export function scratchPath(target: string): string {
  if (live.size === 0) {
    process.on("exit", removeAll);
    for (const signal of SIGNALS) process.on(signal, onSignal);
  }
  const path = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomBytes(6).toString("hex")}.tmp`);
  live.add(path);
  return path;
}

export function discardScratch(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // Its folder is unusable, so the file was never made; the caller is reporting that fault.
  }
  live.delete(path);
  if (live.size > 0) return;
  process.off("exit", removeAll);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}
