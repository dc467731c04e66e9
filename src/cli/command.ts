import type { Options } from "yargs";

export type Flags = Record<string, Options>;

/** One subcommand. Values stay text here; the job checks them, as it does for a recipe or a program. */
export interface Command {
  name: string;
  /** The positional arguments, as the usage line shows them. */
  positionals: string;
  summary: string;
  flags: Flags;
  examples: [command: string, meaning: string][];
  /** `options` holds the flags that were given, in camel case. */
  run(positionals: string[], options: Record<string, unknown>): Promise<void>;
}

export function value(describe: string, more: Options = {}): Options {
  return { type: "string", requiresArg: true, describe, ...more };
}

export function toggle(describe: string): Options {
  return { type: "boolean", describe };
}

export function grouped(group: string, flags: Flags): Flags {
  return Object.fromEntries(Object.entries(flags).map(([name, options]) => [name, { ...options, group }]));
}

/** `-o -` asks for the JSON on standard output. */
export function withDashAsJson(flags: Record<string, unknown>): Record<string, unknown> {
  return flags.output === "-" ? { ...flags, output: undefined, json: true } : flags;
}

export const COEFFICIENTS = value("A coefficient file, or landskron2016 for the published values", { alias: "c" });
export const REVIEW_FLAGS: Flags = {
  report: value("Write an HTML report with plots to this file"),
  rejected: value("List the dropped rows and their reasons in this CSV file"),
};

export const INPUT_FLAGS: Flags = {
  ...grouped("Input:", {
    grid: value("A grid file, or gpt2w-5 (default), gpt2w-1, gpt3-5, gpt3-1"),
    stations: value("Station coordinates (.ell or CSV); may repeat"),
    column: value("FIELD=NAME[:UNIT] for tables and NetCDF, as in zwd=ZWD:mm; may repeat"),
    "date-order": value("dmy, mdy or ymd, for dates like 01/02/2013"),
    "met-source": value("The weather of a .radiate file: model (default) or session"),
    "sample-grid": value("Make sites this many degrees apart across a weather-model file"),
    screening: toggle("On in fit and validate; --no-screening keeps every row that has the needed values"),
    threads: value("Threads for reading (default: as many as pay off)"),
  }),
  ...grouped("Selection:", {
    from: value("The first year, month, day or ISO time"),
    to: value("The last one, included: --to 2014 keeps all of 2014"),
    only: value("Keep only these stations: A,B"),
    exclude: value("Leave out these stations: A,B"),
    bbox: value("Keep stations within W,S,E,N degrees"),
  }),
  ...grouped("Joining weather:", {
    met: value("Weather readings to join to the delays; may repeat"),
    "met-distance-km": value("The farthest sensor of another name (default 10)"),
    "met-height-m": value("Its largest difference in height (default 100)"),
    "met-gap-minutes": value("The longest gap to interpolate across (default 180)"),
  }),
};
