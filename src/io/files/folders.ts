// Folders that a job makes for its outputs.

import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { tryFile } from "./file-errors.js";
import { statOf } from "./output.js";
import { discardScratch, keepScratch, scratchFolder } from "./scratch.js";

/** The folder and those above it, as far as they do not exist. Innermost first. */
export function missingFolders(folder: string): string[] {
  const missing: string[] = [];
  for (let path = resolve(folder); !statOf(path) && path !== dirname(path); path = dirname(path)) missing.push(path);
  return missing;
}

/** Makes the folders for some work, and takes them back if that fails or is interrupted. */
export async function withFolders<T>(folders: readonly string[], work: () => Promise<T>): Promise<T> {
  const made: string[] = [];
  let result: T;
  try {
    for (const folder of new Set(folders)) {
      for (const path of missingFolders(folder).toReversed()) {
        scratchFolder(path);
        made.unshift(path);
        tryFile("write", folder, () => mkdirSync(path));
      }
    }
    result = await work();
  } catch (error) {
    for (const path of made) discardScratch(path);
    throw error;
  }
  for (const path of made) keepScratch(path);
  return result;
}
