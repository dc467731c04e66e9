// What the one reader of tables must be told about a weather service.

import type { Reason } from "../../../observations/drop-reasons.js";
import type { DateOrder } from "../time/dates.js";
import type { Zone } from "../time/zones.js";

export interface ServiceColumn {
  /** The key of a field. */
  field: string;
  /** For the header as a plain word, without its unit: lower case, and only letters and digits. */
  name: RegExp;
  /** Holds unless the header names another. Of several, the values show which. */
  unit?: string | readonly string[];
  /** Which of a cell's comma-separated parts is the value. Its quality code is the next. */
  part?: number;
}

/** What stands above a table's rows. */
export interface TableHead {
  fileName: string;
  /** The lines above the header, as they are and cell by cell. */
  lines: readonly string[];
  rows: readonly string[][];
  /** The named values among them, under their names as plain words. */
  metadata: ReadonlyMap<string, string>;
  /** The header as plain words, and the first rows. */
  words: readonly string[];
  sample: readonly string[][];
  /** In an archive: the files that came before it and hold no rows. */
  companions?: readonly { fileName: string; bytes: Buffer; lines: readonly string[] }[] | undefined;
}

/** A station as the head describes it. Heights are above sea level. */
export interface DescribedStation {
  /** What the station column calls it, if there is one. */
  id?: string;
  name?: string;
  latDeg?: number;
  lonDeg?: number;
  heightM?: number;
  zone?: Zone;
}

/** The zone of times that name none. */
export type ServiceZone =
  | Zone
  /** UTC, unless `--timezone` says otherwise. With a reason to doubt that, it gets a warning. */
  | { assumed: "UTC"; doubt?: string }
  /** Known not to be UTC, so `--timezone` is needed. */
  | { unknown: string; isStandardTime?: boolean };

export interface Service {
  name: string;
  /**
   * All must be found in the header line, written as one plain word and then as its plain names in alphabetical order
   * between blanks. In NetCDF, in the names of the variables and attributes.
   */
  header: readonly RegExp[];
  /** For all lines down to the header, likewise. */
  above?: RegExp;
  /** For a file without a header: its first row, and the names of its columns. */
  headless?: { row: RegExp; names: string };
  /** For a NetCDF file: the global attributes that it must have, and that together name its station. */
  attributes?: readonly string[];
  /** What the general names do not say, in order of preference. */
  columns: readonly ServiceColumn[];
  /** Its names are trusted even where they look like those of a spread or an extreme. */
  hasFixedNames?: boolean;
  /** For columns, as plain words, that are not what the general names would make of them. */
  misleading?: RegExp;
  /** Numbers that mark a gap where they cannot be real, besides those of all nines. */
  missing?: readonly number[];
  /** Whether a value's flags reject it. `flag` gives the cell of the column named like the value's plus a suffix. */
  rejects?(flag: (suffix: string) => string): boolean;
  /** For a program that estimates delays: the column of their error, as a plain word, and how many σ that is. */
  delayError?: { name: RegExp; sigmas: number };
  /** For the first cell of a line that is no epoch. */
  summaryLine?: RegExp;
  /** Its precipitable water is no reference before this time. */
  poorWaterVapour?: { beforeMs: number; reason: Reason };
  zone: ServiceZone | ((head: TableHead) => ServiceZone);
  /** By default, the one that the metadata describe. */
  stations?(head: TableHead): DescribedStation[];
  /** From the stamp of a mean to the middle of its period. */
  toMiddleMs?: number;
  dateOrders?: readonly DateOrder[];
  /** It writes seconds since 1970 on request, under the header that it has for dates. */
  mayWriteUnixTime?: boolean;
  /** Rows may stop early where the rest is missing. */
  shortRows?: boolean;
  /** For a line, as a plain word, that opens another table in the same file. */
  nextTable?: RegExp;
}

export const LOGGER_CLOCK: ServiceZone = { assumed: "UTC", doubt: "a logger's clock does not say its time zone" };
