import { DATE_ORDERS, parsePeriod } from "../io/table/dates.js";
import { quote, usageError } from "../models/errors.js";
import type { Box, Selection } from "../observations/select.js";
import * as kind from "./option-kinds.js";

export interface Observers {
  /** Receives each warning as it arises. */
  onWarning?: (message: string) => void;
  /** `total` is zero where the size is unknown. */
  onProgress?: (progress: { label: string; done: number; total: number }) => void;
}

/** The options of every job that reads observations. Each is the command's flag of the same name. */
export interface InputOptions extends Observers {
  /** Files, folders, patterns, "-" for standard input, or a part of the archive such as "vmf3:vlbi". */
  inputs?: readonly string[];
  /** A grid file, or "gpt2w-5" (default), "gpt2w-1", "gpt3-5" or "gpt3-1" from the cache. */
  grid?: string;
  /** Station lists. */
  stations?: readonly string[];
  /** A year, month, day or ISO time. Both ends are included. */
  from?: string;
  to?: string;
  only?: readonly string[];
  exclude?: readonly string[];
  /** West, south, east and north, in degrees. */
  bbox?: readonly number[];
  /** Each as FIELD=NAME[:UNIT]. */
  column?: readonly string[];
  dateOrder?: "dmy" | "mdy" | "ymd";
  /** Which weather a .radiate file gives. Default "model". */
  metSource?: "model" | "session";
  /** Weather readings to join to the delays. */
  met?: readonly string[];
  /** Defaults: 10 km, 100 m and 180 minutes. */
  metDistanceKm?: number;
  metHeightM?: number;
  metGapMinutes?: number;
  /** The spacing, in degrees, of virtual sites across a weather-model file. */
  sampleGrid?: number;
  /** Default true. Only `fit` and `validate` screen. */
  screening?: boolean;
  /** For reading. By default, as many as pay off. The result does not depend on it. */
  threads?: number;
}

const box: kind.OptionKind = {
  tidy(value, flag) {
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

export const OBSERVER_KINDS: kind.OptionKinds<Observers> = { onWarning: kind.callback, onProgress: kind.callback };

export const INPUT_KINDS: kind.OptionKinds<InputOptions> = {
  ...OBSERVER_KINDS,
  inputs: kind.list(kind.path),
  grid: kind.path,
  stations: kind.list(kind.path),
  from: kind.text,
  to: kind.text,
  only: kind.commaList(kind.text),
  exclude: kind.commaList(kind.text),
  bbox: box,
  column: kind.list(kind.text),
  dateOrder: kind.choice(DATE_ORDERS),
  metSource: kind.choice(["model", "session"]),
  met: kind.list(kind.path),
  metDistanceKm: kind.number(0, 1000),
  metHeightM: kind.number(0, 5000),
  metGapMinutes: kind.number(0, 10_080),
  sampleGrid: kind.number(0.01, 90),
  screening: kind.flag,
  threads: kind.number(1, 64, true),
};

export function periodOf(text: string, flag: string): [firstMs: number, lastMs: number] {
  const period = parsePeriod(text);
  if (!period.some(Number.isNaN)) return period;
  throw usageError(
    `${flag} must be a year, month, day or ISO time (2014, 2014-06, 2014-06-30, 2014-06-30T12:00Z), not ${quote(text)}`,
  );
}

export function selectionOf({ from, to, only = [], exclude = [], bbox }: InputOptions): Selection {
  const fromMs = from === undefined ? Number.NEGATIVE_INFINITY : periodOf(from, "--from")[0];
  const toMs = to === undefined ? Number.POSITIVE_INFINITY : periodOf(to, "--to")[1];
  if (fromMs > toMs) throw usageError(`--from ${from} lies after --to ${to}`);
  return { fromMs, toMs, only, exclude, box: bbox as Box | undefined };
}
