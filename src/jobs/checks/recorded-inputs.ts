// Which of some files are the inputs that a coefficient file records.

import { basename } from "node:path";
import { findFiles } from "../../io/files/find-files.js";
import { statOf } from "../../io/files/output.js";
import { Source } from "../../io/files/source.js";
import type { InputFile } from "../../io/read-files.js";
import type { InputRecord } from "../../models/coefficients/file.js";
import { usageError } from "../../support/errors.js";

export interface InputFaults {
  /** The names of recorded inputs that were not given, of those whose content is another, and of files that are no input. */
  missing: string[];
  changed: string[];
  unrecorded: string[];
}

export interface FoundInputs extends Pick<InputFaults, "changed" | "unrecorded"> {
  paths: Map<InputRecord, string>;
}

/** A file is known by its hash, under whatever name. Other files in a folder are passed over. */
export async function matchInputs(
  records: readonly InputRecord[],
  given: readonly string[],
  ignored: readonly string[],
): Promise<FoundInputs> {
  const matches: FoundInputs = { paths: new Map(), changed: [], unrecorded: [] };
  const strangers: { name: string; incidental: boolean | undefined }[] = [];
  const filesOf = async (one: string): Promise<InputFile[]> =>
    (await findFiles(one)).map(({ path }) => ({ path, incidental: statOf(one)?.isDirectory() }));
  for (const { path, incidental } of (await Promise.all(given.map(filesOf))).flat()) {
    if (path === "-" || statOf(path)?.isFIFO())
      throw usageError("verify reads each input twice, which a pipe does not allow. Save it to a file");
    const [name, sha256] = [basename(path), await Source.use(path, (source) => source.sha256())];
    // A vgosDB session's hash covers the files behind its wrapper, so only the fit can tell it.
    const own = records.filter(
      (record) => record.sha256 === sha256 || (record.format === "vgosdb" && record.name === name),
    );
    for (const record of own) if (record.name === name || !matches.paths.has(record)) matches.paths.set(record, path);
    if (own.length === 0 && !ignored.includes(name)) strangers.push({ name, incidental });
  }
  for (const { name, incidental } of strangers) {
    if (records.some((record) => record.name === name && !matches.paths.has(record))) matches.changed.push(name);
    else if (!incidental) matches.unrecorded.push(name);
  }
  return matches;
}

/** The same by the records of a new fit, which also knows what it downloaded. */
export function inputFaults(recorded: readonly InputRecord[], read: readonly InputRecord[]): InputFaults {
  const lackedBy = (some: readonly InputRecord[], others: readonly InputRecord[]): string[] =>
    some.filter(({ sha256 }) => !others.some((other) => other.sha256 === sha256)).map(({ name }) => name);
  const [lost, gained] = [lackedBy(recorded, read), lackedBy(read, recorded)];
  return {
    missing: lost.filter((name) => !gained.includes(name)),
    changed: lost.filter((name) => gained.includes(name)),
    unrecorded: gained.filter((name) => !lost.includes(name)),
  };
}
