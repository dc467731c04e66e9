import type { InputFile } from "../io/read-files.js";
import {
  type ArchiveFile,
  type Collection,
  DEFAULT_GRID,
  FIRST_ARCHIVE_YEAR,
  GRIDS,
  gridFile,
  parseCollection,
  stationFiles,
  yearFile,
} from "../io/remote/archive.js";
import { type CacheEntry, cached, cacheFolder, isCached, listCache } from "../io/remote/cache.js";
import { HttpFailure } from "../io/remote/http.js";
import { quote, usageError } from "../models/errors.js";
import type { Selection } from "../observations/select.js";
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
  /** Asks the server whether cached files have changed, as station lists do. */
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

/** Site-wise VMF1 was ray-traced at each site until this day, and has been interpolated from a grid since. */
const VMF1_GRIDDED_SINCE_MS = Date.UTC(2018, 6, 1);

/** The yearly files of a period and, if asked for, their station list, all in the cache. */
export async function fetchCollection(
  collection: Collection,
  { fromMs, toMs }: Selection,
  withStations: boolean,
  run: Run,
  refresh = false,
): Promise<{ files: InputFile[]; stations: string[] }> {
  const label = `${collection.format}:${collection.technique}`;
  if (!Number.isFinite(fromMs)) {
    throw usageError(`${label} needs a period: add --from YEAR, and --to YEAR unless it runs to today`);
  }
  const [first, last] = [fromMs, Math.min(toMs, Date.now())].map((timeMs) => new Date(timeMs).getUTCFullYear());
  if (first < FIRST_ARCHIVE_YEAR || first > last) {
    throw usageError(`the archive runs from ${FIRST_ARCHIVE_YEAR} to today, so --from cannot be in ${first}`);
  }
  if (collection.format === "vmf1" && toMs >= VMF1_GRIDDED_SINCE_MS) {
    run.warn(
      "Since 2018-07-01 site-wise VMF1 is interpolated from a grid, not ray-traced at the site. VMF3 is the better reference.",
    );
  }
  const files: InputFile[] = [];
  for (let year = first; year <= last; year++) {
    const file = yearFile(collection, year);
    files.push({ path: await cached(file, run, refresh), ...(file.product && { product: file.product }) });
  }
  return { files, stations: withStations ? [await fetchStations(stationFiles(collection), run, refresh)] : [] };
}

async function fetchStations([own, general]: ArchiveFile[], run: Run, refresh: boolean): Promise<string> {
  try {
    return await cached(own, run, refresh);
  } catch (error) {
    if (!(error instanceof HttpFailure && general && (error.status === 404 || isCached(general)))) throw error;
    run.warn(`${own.name} is not to be had, so the positions come from ${general.name}.`);
    return cached(general, run, refresh);
  }
}
