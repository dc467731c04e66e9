import type { Grid } from "../models/atmosphere/gpt-grid.js";
import type { Normals } from "../observations/normals/normals.js";
import type { Selection } from "../observations/select.js";
import type { Batch, Station } from "../observations/table.js";
import type { TableAccount } from "../observations/table-readings.js";
import type { Source } from "./files/source.js";
import type { ColumnChoice } from "./table/columns/fields.js";
import type { OwnColumns } from "./table/columns/own-columns.js";
import type { DateOrder } from "./table/time/dates.js";

/** Plain data, so that it can be sent to a thread. */
export interface ReadOptions {
  columns: ColumnChoice[];
  /** The user's own columns that are wanted. */
  own?: OwnColumns | undefined;
  dateOrder: DateOrder | undefined;
  metSource: "model" | "session";
  /** The zone of a table's times, where it names none. */
  timezone?: string | undefined;
  /** Of text that is not Unicode, in place of a guess. */
  encoding?: string | undefined;
  /** Further marks for a gap in a table. */
  missing?: readonly string[] | undefined;
  /** Set for the files of `--met`, whose columns have a flag of their own. */
  isMet?: boolean | undefined;
  /** Set if nothing will look at a pressure that stands beside a wet delay. A reader may then leave it out. */
  skipsPressure?: boolean | undefined;
}

/** What a gridded weather model needs in order to become rows. */
export interface SiteOptions {
  stations: readonly Station[];
  /** What it leaves out is not computed. */
  selection: Selection;
  sampleGridDeg: number | undefined;
  grid(): Promise<Grid>;
  onProgress(label: string, done: number, total: number): Promise<void>;
}

export interface ReadContext extends ReadOptions {
  sites?: SiteOptions;
  /** In an archive: the earlier files that hold no rows, and may describe this one. */
  companions?: readonly Head[];
}

/** What a reader found in one file. */
export interface Reading {
  /** The variant read, such as "vmf3". */
  format: string;
  batch?: Batch;
  /** For a table: what became of each column. */
  account?: TableAccount | undefined;
  normals?: Normals;
  product?: string;
  /** The weather service that it came from. */
  service?: string | undefined;
  /** Whether `timezone` was applied to it. */
  tookTimezone?: boolean | undefined;
  /** Set for a file that has no rows because it only says where stations stand. */
  describesStations?: boolean;
  warnings?: string[];
  /** Advice for when a value that the run needs turns out to be missing. */
  hint?: string;
  /** Set with the hint if columns were not recognised: whether one of them could be weather that is lacking. */
  unrecognised?: { mayBeWeather: boolean };
  /** Of a table, a list or a NetCDF file: the names of all its columns. */
  columnNames?: readonly string[];
  /** The fields whose `--column` named a column of this file. */
  chosenFields?: string[];
  /** Those whose `--column` named none, as the hint then says. */
  unmatchedFields?: string[];
  synthetic?: boolean;
  /** Set for a delay file that `predict` wrote. */
  holdsPredictions?: boolean;
  virtualSites?: boolean;
  /** Set when the content lies in other files than the one opened. */
  sha256?: string | undefined;
}

export interface Head {
  fileName: string;
  bytes: Buffer;
  lines: readonly string[];
}

export interface Format {
  /** Its name in a list of what can be read. */
  label: string;
  /** Whether a thread can read it with `ReadOptions` alone. */
  streams: boolean;
  recognises(head: Head, options: ReadOptions): boolean;
  read(source: Source, head: Head, context: ReadContext): Promise<Reading>;
}

export function batchesOf(readings: readonly Reading[]): Batch[] {
  return readings.flatMap(({ batch }) => batch ?? []);
}

export function headOf(source: Source): Head {
  return { fileName: source.name, bytes: source.head, lines: source.headLines() };
}

const isData = (line: string, commentMarks: string): boolean => line !== "" && !commentMarks.includes(line[0]);

export function dataLines({ lines }: Head, commentMarks: string): string[] {
  return lines.map((line) => line.trim()).filter((line) => isData(line, commentMarks));
}

/** Empty if there is none. */
export function firstDataLine({ lines }: Head, commentMarks: string): string {
  return lines.find((line) => isData(line.trim(), commentMarks))?.trim() ?? "";
}
