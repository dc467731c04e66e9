import { mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import envPaths from "env-paths";
import { DAY_MS, isoTime } from "../../support/calendar.js";
import { tryFile } from "../files/file-errors.js";
import { statOf, writeOutputs } from "../files/output.js";
import { discardScratch, scratchPath } from "../files/scratch.js";
import { Source } from "../files/source.js";
import { WEB_PAGE } from "../foreign-file.js";
import { readGridFile } from "../grid-file.js";
import { readFile } from "../read-file.js";
import { readStationList } from "../station-lists/list.js";
import { type ArchiveFile, GRIDS, serverAddress } from "./archive.js";
import { fetchToFile, HttpFailure, type Observer, shown, type Validators } from "./http.js";

/** The archive adds a year's last days in January, so a copy from before then may be short. */
const SETTLING_MS = 31 * DAY_MS;
const ASK_AGAIN_MS = 90 * DAY_MS;

export interface CacheEntry {
  name: string;
  bytes: number;
  fetchedAt: string;
}

export function cacheFolder(): string {
  return process.env.TROPOFIT_CACHE || envPaths("tropofit", { suffix: "" }).cache;
}

function isOffline(): boolean {
  return !["", "0", "false"].includes(process.env.TROPOFIT_OFFLINE ?? "");
}

export function listCache(): CacheEntry[] {
  const folder = cacheFolder();
  const names = statOf(folder) ? tryFile("read", folder, () => readdirSync(folder)) : [];
  return names.sort().flatMap((name) => {
    const stats = statOf(join(folder, name));
    return stats?.isFile() && !name.startsWith(".")
      ? [{ name, bytes: stats.size, fetchedAt: isoTime(Math.floor(stats.mtimeMs / 1000) * 1000) }]
      : [];
  });
}

export function isCached(file: ArchiveFile): boolean {
  return statOf(join(cacheFolder(), file.name)) !== undefined;
}

function absencePath({ name }: ArchiveFile): string {
  return join(cacheFolder(), `.${name}.absent`);
}

export function noteAbsence(file: ArchiveFile): Promise<unknown> {
  return writeOutputs([{ path: absencePath(file), content: [] }], true);
}

/** Whether the server said lately that it does not have the file. */
export function isKnownToBeAbsent(file: ArchiveFile): boolean {
  return !isCached(file) && Date.now() - (statOf(absencePath(file))?.mtimeMs ?? 0) < ASK_AGAIN_MS;
}

/** What is known of a cached file's last check. It holds only for the copy of that size. */
interface Receipt extends Validators {
  bytes?: number;
  checkedMs?: number;
}

function receiptAt(path: string, bytes: number): Receipt {
  try {
    const receipt = JSON.parse(readFileSync(path, "utf8")) as Receipt;
    return receipt.bytes === bytes ? receipt : {};
  } catch {
    // The file was put here by hand.
    return {};
  }
}

/** The path of an archive file in the cache, which is fetched if it is missing or may have grown. */
export async function cached(file: ArchiveFile, observer: Observer, refresh = false): Promise<string> {
  const folder = cacheFolder();
  const path = join(folder, file.name);
  const receiptPath = join(folder, `.${file.name}.json`);
  const held = statOf(path);
  const receipt = held ? receiptAt(receiptPath, held.size) : {};
  const growing =
    file.year !== undefined && (receipt.checkedMs ?? held?.mtimeMs ?? 0) < Date.UTC(file.year + 1, 0, 1) + SETTLING_MS;
  if (held && !growing && !refresh) return path;

  const url = `${serverAddress()}/${file.path}`;
  try {
    if (isOffline()) throw new HttpFailure("TROPOFIT_OFFLINE forbids the network");
    tryFile("write", folder, () => mkdirSync(folder, { recursive: true }));
    if (!held) observer.notify(`Fetching ${shown(url)}`);
    const validators = (await replace(file, url, path, receipt, observer)) ?? receipt;
    const next: Receipt = { ...validators, bytes: statOf(path)?.size, checkedMs: Date.now() };
    await writeOutputs([{ path: receiptPath, content: [JSON.stringify(next)] }], true);
  } catch (error) {
    if (!(error instanceof HttpFailure)) throw error;
    if (!held) {
      error.message = `cannot fetch ${shown(url)}: ${error.message}. Get the file another way and save it as ${path}`;
      if (file.kind === "grid") error.message += " or name your copy with --grid";
      throw error;
    }
    observer.warnUnrecorded(
      `${file.name} may have changed since it was fetched, but ${error.message}. The cached copy is used.`,
    );
  }
  return path;
}

/** The file takes its place by a rename, and only once it has been read through; so runs side by side are safe. */
async function replace(
  file: ArchiveFile,
  url: string,
  path: string,
  known: Validators,
  observer: Observer,
): Promise<Validators | undefined> {
  const scratch = scratchPath(path);
  try {
    const validators = await fetchToFile(url, scratch, known, observer);
    if (!validators) return undefined;
    const cause = await faultIn(file, scratch).catch(() => "it is damaged, or in another format");
    if (cause) throw new HttpFailure(`the server sent something else than the expected file (${cause})`);
    tryFile("write", path, () => renameSync(scratch, path));
    return validators;
  } finally {
    discardScratch(scratch);
  }
}

async function faultIn(file: ArchiveFile, path: string): Promise<string | false> {
  if (await Source.use(path, async ({ head }) => WEB_PAGE.test(head.toString("latin1")))) return "it is a web page";
  if (file.kind === "grid") {
    const { model, resolutionDeg } = await readGridFile(path);
    const { name } = GRIDS.find((grid) => grid.model === model && grid.resolutionDeg === resolutionDeg) ?? {};
    return name !== file.name && `it is ${name}`;
  }
  if (file.kind === "stations") {
    await Source.use(path, (source) => readStationList(source, { columns: [] }));
    return false;
  }
  const [reading] = await readFile(path, { columns: [], dateOrder: undefined, metSource: "model" });
  return reading.format !== file.format && `its format is ${reading.format}`;
}
