import { withoutGz } from "../../io/files/output.js";
import type { Table } from "../../io/memory/types.js";
import { gridFile, parseCollection } from "../../io/remote/archive.js";
import { DATE_ORDERS } from "../../io/table/time/dates.js";
import { parseZone } from "../../io/table/time/zones.js";
import { isEncoding } from "../../io/text/encoding.js";
import { PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import type { ParsedFile } from "../../models/coefficients/file.js";
import type { Grouping } from "../../models/coefficients/grouping.js";
import { tableFormatOf } from "../../report/tables/file-formats.js";
import { quote, usageError } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import * as kind from "./kinds.js";
import { inSection, type OptionSpec, type OptionTable, sorted } from "./table.js";

export interface Observers {
  /** Receives each warning as it arises. */
  onWarning?: (message: string) => void;
  /** Receives news that is no warning, such as a download that starts. Without it, `onWarning` receives that too. */
  onNotice?: (message: string) => void;
  /** `total` is zero where the size is unknown. */
  onProgress?: (progress: { label: string; done: number; total: number }) => void;
  /** Stops the job, which then fails with the signal's reason and leaves no partial file. */
  signal?: AbortSignal;
}

/** What an earlier release hands on with its options. */
export interface Inherited {
  /** The options that come from it. They need not match anything in the new inputs. */
  keys: readonly string[];
  /** Its regions stand in for the GeoJSON files of `by`. */
  grouping: readonly Grouping[];
  /** Where the file is that `prior` names. */
  pathOfPrior?(name: string): string | undefined;
}

/** A path or a table. A job's options type holds paths alone unless it is written as `FitOptions<Input>`. */
export type Input = string | Table;

/** The options of every job that reads observations. Each is the command's flag of the same name. */
export interface InputOptions<I extends Input = Input> extends Observers, ForceOption {
  /** Files, folders, patterns, "-" for standard input, or a part of the archive such as "vmf3:vlbi"; or tables in memory. */
  inputs?: readonly I[];
  /** A grid file, or "gpt2w-5" (default), "gpt2w-1", "gpt3-5" or "gpt3-1" from the cache. */
  grid?: string;
  /** Station lists. */
  stations?: readonly string[];
  /** A year, month, day or ISO time. Both ends are included. */
  from?: string;
  to?: string;
  only?: readonly string[];
  exclude?: readonly string[];
  /** Each as STATION:FROM/TO, with both ends included. An end may be left open. */
  excludePeriod?: readonly string[];
  /** West, south, east and north, in degrees. */
  bbox?: readonly number[];
  /** Each as FIELD=NAME[:UNIT]. */
  column?: readonly string[];
  /** The same for the station lists. */
  stationColumn?: readonly string[];
  /** Of text files that are neither UTF-8 nor UTF-16, such as "windows-1250". By default it is guessed. */
  encoding?: string;
  /** Further marks for a gap in a table's columns of numbers, such as "X" or -9. */
  missing?: readonly (string | number)[];
  dateOrder?: "dmy" | "mdy" | "ymd";
  /** The zone of a table's times where it names none: an offset such as "+05:30", or an IANA name. */
  timezone?: string;
  /** Which weather a .radiate file gives. Default "model". */
  metSource?: "model" | "session";
  /** Weather readings to join to the delays. */
  met?: readonly I[];
  /** Like `timezone` and `column`, for the `met` files alone. */
  metTimezone?: string;
  metColumn?: readonly string[];
  /** Defaults: 10 km, 100 m and 180 minutes. */
  metDistanceKm?: number;
  metHeightM?: number;
  metGapMinutes?: number;
  /** The spacing, in degrees, of virtual sites across a weather-model file. */
  sampleGrid?: number;
  /** Default true. `convert` only leaves out delays that are known to be poor. */
  screening?: boolean;
  /** For reading. By default, as many as pay off. The result does not depend on it. */
  threads?: number;
  /** Set by tropofit, where options come from an earlier release. */
  inherited?: Inherited;
}

const box: kind.OptionKind = {
  check(value, flag) {
    const edges = String(value).split(",").map(kind.numberOf);
    const [west, south, east, north] = edges;
    if (
      edges.length === 4 &&
      Math.abs(west) <= 360 &&
      Math.abs(east) <= 360 &&
      south >= -90 &&
      south <= north &&
      north <= 90
    )
      return edges;
    throw usageError(
      `${flag} must be W,S,E,N in degrees, with S and N from -90 to 90 and S below N, not ${quote(String(value))}`,
    );
  },
};

const zone: kind.OptionKind = {
  check(value, flag) {
    if (typeof value === "string" && parseZone(value)) return value;
    throw usageError(
      `${flag} must be an offset from UTC, such as -04 or +05:30, or an IANA name, such as Europe/Berlin, not ${quote(String(value))}`,
    );
  },
};

const encoding: kind.OptionKind = {
  check(value, flag) {
    if (typeof value === "string" && isEncoding(value)) return value;
    throw usageError(
      `${flag} must name an encoding, such as windows-1250, koi8-r, shift_jis or gbk, not ${quote(String(value))}`,
    );
  },
};

const observer: OptionSpec = { kind: kind.callback, record: false };
export const OBSERVER_OPTIONS: OptionTable<Observers> = {
  onWarning: observer,
  onNotice: observer,
  onProgress: observer,
  signal: { kind: kind.signal, record: false },
};

export interface ForceOption {
  /** Replaces a file that an output may not replace otherwise, but never an input. */
  force?: boolean;
}

export const FORCE: OptionSpec = {
  kind: kind.flag,
  record: false,
  help: "Replace a file of another kind, or a stamped one",
};

export function fileOption(help: string): OptionSpec {
  return { kind: kind.path, record: false, help };
}

export function tableOption(what: string): OptionSpec {
  const check: kind.OptionKind["check"] = (value, flag) => {
    const path = String(kind.path.check(value, flag));
    if (tableFormatOf(withoutGz(path))) return path;
    throw usageError(`${flag} must end in .csv, .md or .tex, which says what to write, not ${quote(path)}`);
  };
  return { ...fileOption(`Write the table of ${what} as .csv, .md or .tex`), kind: { ...kind.path, check } };
}

/** A job's options, where an imported JSON file may stand for the coefficients. */
export type OrImported<Options, Key extends keyof Options> = Omit<Options, Key> & {
  [K in Key]: Options[K] | ParsedFile;
};

export const COEFFICIENTS: OptionSpec = {
  kind: kind.anything,
  record: false,
  alias: "c",
  help: "A coefficient file, or the published values: landskron2016, or landskron2016-sigma with a standard deviation. airports-cloud also reads the cloud cover",
};

/** In the library an object, and on the command line NAME=VALUE, once for each. */
export const EXTRAS: OptionSpec = {
  kind: {
    check(value, flag) {
      if (isObject(value)) return value;
      const pairs = [value].flat().map((text) => /^([^=]+)=(.+)$/s.exec(String(text))?.slice(1));
      if (pairs.every((pair) => pair !== undefined)) return Object.fromEntries(pairs);
      throw usageError(`${flag} must be NAME=VALUE, as in cloud=0.8, not ${quote(String(value))}`);
    },
  },
};

export const physical = (name: keyof typeof PHYSICAL_RANGES): kind.OptionKind =>
  kind.number(PHYSICAL_RANGES[name][0], PHYSICAL_RANGES[name][1]);

export const REVIEW_OPTIONS = {
  residuals: {
    kind: {
      ...kind.path,
      check: (value, flag) => (typeof value === "boolean" ? value : kind.tablePath.check(value, flag)),
    },
    record: false,
    help: "Write the used rows with their predictions to this file (.csv or .nc)",
  } satisfies OptionSpec,
  report: fileOption("Write an HTML report with plots to this file"),
  figures: fileOption("Write each plot of the report as an SVG file in this folder"),
  rejected: fileOption("List the dropped rows and their reasons in this CSV file"),
};

export const INPUT_OPTIONS: OptionTable<InputOptions> = {
  ...OBSERVER_OPTIONS,
  inputs: {
    kind: kind.list(kind.orWord(kind.pathOrTable, (name) => name === "-" || parseCollection(name))),
    record: false,
  },
  inherited: { kind: kind.anything, record: false },
  force: FORCE,
  ...inSection("Input", {
    grid: {
      ...fileOption("A grid file, or gpt2w-5 (default), gpt2w-1, gpt3-5, gpt3-1"),
      kind: kind.orWord(kind.path, gridFile),
    },
    stations: {
      kind: kind.list(kind.path),
      record: false,
      help: "Station coordinates (.ell, a table, SINEX and others); may repeat",
    },
    column: {
      kind: kind.list(kind.text),
      record: sorted,
      help: "FIELD=NAME[:UNIT] or FIELD=#N[:UNIT], as in zwd=ZWD:mm, or for an extra cloud=TotCld:0.1; may repeat",
    },
    stationColumn: {
      kind: kind.list(kind.text),
      record: sorted,
      help: "Like --column, for the station lists, as in station=#4 or height=ELEV:ft-msl",
    },
    encoding: { kind: encoding, help: "Of text that is not Unicode, as in windows-1250 (default: a guess)" },
    missing: {
      kind: kind.list(kind.text),
      record: sorted,
      help: "A further mark for a gap in a table, as in X or -9; may repeat",
    },
    dateOrder: { kind: kind.choice(DATE_ORDERS), help: "dmy, mdy or ymd, for dates like 01/02/2013" },
    timezone: { kind: zone, help: "The zone of times that name none: -04, +05:30 or Europe/Berlin (default UTC)" },
    metSource: {
      kind: kind.choice(["model", "session"]),
      help: "The weather of a .radiate file: model (default) or session",
    },
    sampleGrid: { kind: kind.number(0.01, 90), help: "Make sites this many degrees apart across a weather-model file" },
    screening: {
      kind: kind.flag,
      help: "On by default; --no-screening keeps faulty readings, doubted rows and poor delays",
    },
    threads: {
      kind: kind.number(1, 64, true),
      record: false,
      help: "Threads for reading (default: as many as pay off)",
    },
  }),
  ...inSection("Selection", {
    from: { kind: kind.text, help: "The first year, month, day or ISO time" },
    to: { kind: kind.text, help: "The last one, included: --to 2014 keeps all of 2014" },
    only: { kind: kind.commaList(kind.text), record: sorted, help: "Keep only these stations: A,B" },
    exclude: { kind: kind.commaList(kind.text), record: sorted, help: "Leave out these stations: A,B" },
    excludePeriod: {
      kind: kind.list(kind.text),
      record: sorted,
      help: "Leave out part of a record: STATION:FROM/TO, with * for all stations; may repeat",
    },
    bbox: { kind: box, help: "Keep stations within W,S,E,N degrees" },
  }),
  ...inSection("Joining weather", {
    met: {
      kind: kind.list(kind.pathOrTable),
      record: false,
      help: "Weather readings to join to the delays; may repeat",
    },
    metTimezone: { kind: zone, help: "Like --timezone, for the --met files alone" },
    metColumn: { kind: kind.list(kind.text), record: sorted, help: "Like --column, for the --met files alone" },
    metDistanceKm: { kind: kind.number(0, 1000), help: "The farthest sensor of another name (default 10)" },
    metHeightM: { kind: kind.number(0, 5000), help: "Its largest difference in height (default 100)" },
    metGapMinutes: { kind: kind.number(0, 10_080), help: "The longest gap to interpolate across (default 180)" },
  }),
};
