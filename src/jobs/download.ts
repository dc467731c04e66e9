import { DEFAULT_GRID, GRIDS, gridFile, parseCollection } from "../io/remote/archive.js";
import { type CacheEntry, cached, cacheFolder, listCache } from "../io/remote/cache.js";
import { quote, usageError } from "../support/errors.js";
import { OBSERVER_OPTIONS, type Observers } from "./options/input.js";
import * as kind from "./options/kinds.js";
import { selectionOf } from "./options/selection.js";
import { checkOptions, type OptionTable } from "./options/table.js";
import { fetchCollection } from "./pipeline/fetch-collection.js";
import { Run } from "./pipeline/run.js";

export interface DownloadOptions extends Observers {
  /** Parts of the archive such as "vmf3:vlbi", or grids such as "gpt2w-5". With none, the cache is only listed. */
  inputs?: readonly string[];
  /** The grid to fetch along with delays. Default "gpt2w-5". */
  grid?: string;
  from?: string;
  to?: string;
  /** Asks the server whether cached files have changed. Station lists do change. */
  refresh?: boolean;
}

export interface DownloadResult {
  folder: string;
  files: CacheEntry[];
}

export const DOWNLOAD_OPTIONS: OptionTable<DownloadOptions> = {
  ...OBSERVER_OPTIONS,
  inputs: { kind: kind.list(kind.text) },
  from: { kind: kind.text, help: "The first year" },
  to: { kind: kind.text, help: "The last year (default: this one)" },
  grid: { kind: kind.choice(GRIDS.map(({ id }) => id)), help: "gpt2w-5 (default), gpt2w-1, gpt3-5 or gpt3-1" },
  refresh: { kind: kind.flag, help: "Ask the server whether cached files have changed" },
};

/**
 * Fills the cache from the VMF Data Server, and lists what it holds.
 *
 * @example
 * const { folder } = await download({ inputs: ["vmf3:vlbi"], from: "2009", to: "2014" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be fetched.
 */
export async function download(given: DownloadOptions = {}): Promise<DownloadResult> {
  const options = checkOptions(given, DOWNLOAD_OPTIONS);
  return Run.of(options, (run) => downloadIn(run, options));
}

async function downloadIn(run: Run, options: DownloadOptions): Promise<DownloadResult> {
  const { inputs = [], refresh } = options;
  const selection = selectionOf(options);
  const unknown = inputs.find((input) => !gridFile(input) && !parseCollection(input));
  if (unknown) {
    throw usageError(
      `${quote(unknown)} is neither a part of the archive, such as vmf3:vlbi, nor a grid, such as gpt2w-5`,
    );
  }
  const collections = inputs.flatMap((input) => parseCollection(input) ?? []);
  for (const collection of collections) await fetchCollection(collection, selection, true, run, refresh);
  const grids = [...inputs, options.grid ?? (collections.length > 0 ? DEFAULT_GRID : "")];
  for (const file of grids.flatMap((id) => gridFile(id) ?? [])) {
    await new Run({ ...options, grid: await cached(file, run, refresh) }).grid();
  }
  return { folder: cacheFolder(), files: listCache() };
}
