import type { InputFile } from "../../io/read-files.js";
import {
  type ArchiveFile,
  type Collection,
  FIRST_ARCHIVE_YEAR,
  stationFiles,
  yearFile,
} from "../../io/remote/archive.js";
import { cached, isCached, isKnownToBeAbsent, noteAbsence } from "../../io/remote/cache.js";
import { HttpFailure } from "../../io/remote/http.js";
import type { Selection } from "../../observations/select.js";
import { usageError } from "../../support/errors.js";
import type { Run } from "./run.js";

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
  if (!collection.years && !Number.isFinite(fromMs)) {
    throw usageError(`${label} needs a period: add --from YEAR and --to YEAR, or write ${label}:2015`);
  }
  const [first, last] =
    collection.years ?? [fromMs, Math.min(toMs, Date.now())].map((timeMs) => new Date(timeMs).getUTCFullYear());
  if (first < FIRST_ARCHIVE_YEAR[collection.format] || first > last) {
    throw usageError(
      `the archive's ${collection.format.toUpperCase()} runs from ${FIRST_ARCHIVE_YEAR[collection.format]} to today, so a period cannot run from ${first} to ${last}`,
    );
  }
  if (collection.format === "vmf1" && Math.min(toMs, Date.UTC(last + 1, 0)) >= VMF1_GRIDDED_SINCE_MS) {
    run.remark(
      "reference",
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
  if (refresh || !general || !isKnownToBeAbsent(own)) {
    try {
      return await cached(own, run, refresh);
    } catch (error) {
      if (!(error instanceof HttpFailure && general && (error.status === 404 || isCached(general)))) throw error;
      if (error.status === 404) await noteAbsence(own);
    }
  }
  run.remark("position", `${own.name} is not to be had, so the positions come from ${general.name}.`);
  return cached(general, run, refresh);
}
