import { DEFAULT_GRID, GRIDS, gridFile, parseCollection } from "../io/remote/archive.js";
import { type CacheEntry, cached, cacheFolder, listCache } from "../io/remote/cache.js";
import { quote, usageError } from "../models/errors.js";
import { fetchCollection } from "./fetch-collection.js";
import { OBSERVER_KINDS, type Observers, selectionOf } from "./input-options.js";
import * as kind from "./option-kinds.js";
import { Run } from "./run.js";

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

/** Fills the cache from the VMF Data Server, and lists what it holds. */
export async function download(given: DownloadOptions = {}): Promise<DownloadResult> {
  const options = kind.checkOptions(given, {
    ...OBSERVER_KINDS,
    inputs: kind.list(kind.text),
    grid: kind.choice(GRIDS.map(({ id }) => id)),
    from: kind.text,
    to: kind.text,
    refresh: kind.flag,
  });
  const { inputs = [], refresh } = options;
  const run = new Run(options);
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
