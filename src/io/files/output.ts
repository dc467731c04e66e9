import { accessSync, constants, fstatSync, realpathSync, renameSync, type Stats, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { pipeline } from "node:stream";
import { createGzip } from "node:zlib";
import { TropofitError, usageError } from "../../support/errors.js";
import { fileError, tryFile } from "./file-errors.js";
import { kindOfFile, mayReplace } from "./replacement.js";
import { discardScratch, scratchPath } from "./scratch.js";

export type Content = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface Output {
  path: string;
  content: Content;
  /** The bytes of a file as it is stored, which are not compressed again whatever its name. */
  isCopy?: boolean;
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Windows does not tell names apart by their case. */
function spellingOf(path: string): string {
  return process.platform === "win32" ? resolve(path).toLowerCase() : resolve(path);
}

/** The same for all names of one file. Windows' inode numbers need 64 bits, and some of its drives have none. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = path === "-" ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return ino === 0n ? spellingOf(realpathSync(path)) : `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

/** Whether a file is a coefficient file, a site file or a report, which no job reads as observations. */
export function isResultFile(path: string): boolean {
  return /\.(json|html)(\.gz)?$/i.test(path) && /coefficient|site file|report/.test(kindOfFile(path) ?? "");
}

/** Fails before any work is done if an output cannot be written, or would replace an input or another output. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const paths = outputs.filter((path) => path !== undefined);
  for (const [i, path] of paths.entries()) {
    if (path === "" || path === "-") throw usageError(`"${path}" cannot name this output. Give a file name`);
    if (paths.slice(0, i).some((other) => spellingOf(other) === spellingOf(path))) {
      throw usageError(`${path} is named for two outputs. Give each its own file`);
    }
    const target = statOf(path);
    if (target?.isDirectory()) throw new TropofitError(`${path}: cannot write it: it is a folder, not a file`);
    tryFile("write", path, () => accessSync(target ? path : dirname(path), constants.W_OK));
    if (!target?.isFile()) continue;
    const identity = identityOf(path);
    for (const input of inputs.filter((input) => input !== undefined)) {
      if (identityOf(input) === identity) {
        throw usageError(`${path} is also an input and will not be overwritten. Choose another output name`);
      }
    }
  }
}

/** `pause` is awaited before each piece, and may throw to stop the writing. */
export async function writeContent(
  path: string,
  content: Content,
  mode?: number,
  pause?: () => Promise<void>,
): Promise<void> {
  const file = await open(path, "w", mode);
  let writing: Promise<void> | undefined;
  try {
    for await (const piece of content) {
      await writing;
      await pause?.();
      writing = file.writeFile(piece);
      // A piece that is computed stays valid while the next is, so the two overlap. One that is read does not.
      if (Symbol.asyncIterator in content) await writing;
      else writing.catch(() => {});
    }
    await writing;
    if ((await file.stat()).isFile()) await file.sync();
  } finally {
    await writing?.catch(() => {});
    await file.close();
  }
}

/** An output whose name ends in .gz is compressed, and the ending before that says what it holds. */
export function withoutGz(path: string): string {
  return path.replace(/\.gz$/i, "");
}

async function* gzipped(content: Content): AsyncGenerator<Uint8Array> {
  // A piece's memory may serve the next piece, so each is copied.
  const copies = async function* (): AsyncGenerator<Buffer> {
    for await (const piece of content) yield Buffer.from(piece);
  };
  // A failure of the content reaches the reader of the last stream.
  yield* pipeline(copies, createGzip(), () => {});
}

/**
 * Writes all files beside their targets first and renames them last, so that a failure changes none. Without `force`,
 * each must be allowed to replace what is there. Returns the paths that have changed.
 */
export async function writeOutputs(
  outputs: readonly Output[],
  force: boolean,
  pause?: () => Promise<void>,
): Promise<string[]> {
  const staged: { path: string; scratch: string; target: string }[] = [];
  try {
    for (const { path, content, isCopy } of outputs) {
      const existing = statOf(path);
      // A device or a pipe cannot be replaced, and a link should keep pointing at its file.
      const target = existing?.isFile() ? realpathSync(path) : path;
      const scratch = existing && !existing.isFile() ? path : scratchPath(target);
      if (scratch !== path) staged.push({ path, scratch, target });
      const stored = isCopy || withoutGz(path) === path ? content : gzipped(content);
      await writeContent(scratch, stored, existing?.mode, pause).catch((error: unknown) => {
        throw fileError("write", path, error);
      });
    }
    await pause?.();
    const unchanged = staged.filter(({ path, scratch }) => !force && statOf(path)?.size && !mayReplace(path, scratch));
    for (const { scratch, target } of staged.filter((one) => !unchanged.includes(one)))
      tryFile("write", target, () => renameSync(scratch, target));
    return outputs.map(({ path }) => path).filter((path) => !unchanged.some((one) => one.path === path));
  } finally {
    for (const { scratch } of staged) discardScratch(scratch);
  }
}
