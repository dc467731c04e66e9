// Temporary files, which are removed if the process exits first. Signals are the host program's business.
import { randomBytes } from "node:crypto";
import { rmdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** Each path, with the way to remove it. */
const live = new Map<string, () => void>();
let watcher: ((anyLive: boolean) => void) | undefined;

/** Tells the command when the first scratch file comes and when the last one goes. */
export function watchScratchFiles(listener: (anyLive: boolean) => void): void {
  watcher = listener;
}

/** The latest first, so that a folder's files go before it. */
export function discardAllScratch(): void {
  for (const path of [...live.keys()].reverse()) discardScratch(path);
}

function track(path: string, remove: () => void): void {
  if (live.size === 0) {
    process.on("exit", discardAllScratch);
    watcher?.(true);
  }
  live.set(path, remove);
}

/** A fresh path beside `target`. */
export function scratchPath(target: string): string {
  const path = join(dirname(target), `.${basename(target).slice(0, 100)}.${randomBytes(6).toString("hex")}.tmp`);
  track(path, () => rmSync(path, { force: true }));
  return path;
}

/** For a folder that is about to be made. Discarding removes it only if it is empty. */
export function scratchFolder(path: string): void {
  track(path, () => rmdirSync(path));
}

export function discardScratch(path: string): void {
  try {
    live.get(path)?.();
  } catch {
    // It was never made, for a fault that the caller is reporting, or it is a folder that holds files.
  }
  keepScratch(path);
}

export function keepScratch(path: string): void {
  live.delete(path);
  if (live.size > 0) return;
  process.off("exit", discardAllScratch);
  watcher?.(false);
}
