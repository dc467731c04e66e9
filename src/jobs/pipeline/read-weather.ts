// Reads the --met files, and takes over the weather that stands among the inputs.

import { batchesOf, type ReadContext, type SiteOptions } from "../../io/format.js";
import { compareReadings, type FileReading } from "../../io/read-file.js";
import type { InputFile, ReadControl } from "../../io/read-files.js";
import { type ColumnChoice, withBorrowed } from "../../io/table/columns/fields.js";
import { atSamePlace, listedPositions, mergeStations } from "../../observations/positions.js";
import { isLocated, type Position } from "../../observations/table.js";
import { DAY_MS } from "../../support/calendar.js";
import { listSome } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import type { InputOptions } from "../options/input.js";
import type { Run } from "./run.js";

type ContextWithSites = ReadContext & { sites: SiteOptions };
type Failures = ReadControl["failures"];
export type Reader = (files: InputFile[], context: ReadContext, failures?: Failures) => Promise<FileReading[]>;

interface Files {
  /** The inputs that were read, and those that could not be. */
  given: FileReading[];
  failures: Failures;
  met: InputFile[];
  metTables: FileReading[];
  metColumns: ColumnChoice[];
  /** The position that the options give the one station, if they do. */
  placed: Position[];
  needsDelays: boolean | undefined;
}

export function hasDelays({ batch }: FileReading): boolean {
  return Boolean(batch?.columns.zwdM ?? batch?.columns.ztdM ?? batch?.columns.producerZwdM);
}

/** A weather service's precipitable water is a reference only where no input has a better one. */
function isWeather(reading: FileReading): boolean {
  const { batch, service } = reading;
  return !!batch && !hasDelays(reading) && (!batch.columns.pwvMm || Boolean(service && batch.columns.temperatureC));
}

/**
 * A shell expands `--met met/*` so that all files but the first become inputs, and people name a folder that holds
 * both kinds. Weather without delays is then plainly meant to be joined, and is read as the --met files are.
 */
export async function readWeather(
  { given, failures = [], met, metTables, metColumns, placed, needsDelays }: Files,
  options: InputOptions,
  inputContext: ContextWithSites,
  read: Reader,
  run: Run,
): Promise<{ readings: FileReading[]; weather: FileReading[] }> {
  const delays = given.filter((reading) => !isWeather(reading));
  const lacksWeather = needsDelays && delays.some(({ batch }) => batch && !batch.columns.temperatureC);
  if (met.length + metTables.length === 0 && !lacksWeather) return { readings: given, weather: [] };
  const readings = delays.length > 0 ? delays : given;
  const context = weatherContext(options, metColumns, inputContext, readings, placed);
  const readAgain = async (path: string): Promise<FileReading[]> => read([{ path }], context);

  let strays = delays.length > 0 ? given.filter(isWeather) : [];
  if (options.metTimezone !== undefined || options.metColumn?.length) {
    const paths = new Set(strays.flatMap(({ path }) => path ?? []));
    strays = strays.filter(({ path }) => !path);
    for (const path of paths) strays.push(...(await readAgain(path)).filter(isWeather));
  }
  for (const { path, error } of failures) {
    const again = await readAgain(path).catch(() => undefined);
    if (!again?.every(isWeather)) throw error;
    strays.push(...again);
  }
  if (strays.length > 0) {
    const names = [...new Set(strays.map(({ name }) => name))];
    run.notify(`Joined as --met, since they hold weather but no delay: ${listSome(names, 3)}.`);
  }
  return { readings, weather: [...(await read(met, context)), ...metTables, ...strays].sort(compareReadings) };
}

/** A weather model is read at the inputs' stations, and a little beyond the period, so that its ends can be interpolated. */
function weatherContext(
  options: InputOptions,
  own: readonly ColumnChoice[],
  context: ContextWithSites,
  readings: readonly FileReading[],
  placed: Position[],
): ReadContext {
  const { sites } = context;
  const listed = new StationIndex(sites.stations);
  const stations = mergeStations(
    batchesOf(readings).flatMap((batch) => batch.stations),
    listed,
  ).map(({ station }) => {
    if (placed.length > 0) return { name: station.name, positions: placed };
    const [first] = [...station.positions, ...(station.history ?? []).slice(-1)].filter(isLocated);
    const isSure = first && atSamePlace(station.positions, [first]);
    return { name: station.name, positions: isSure ? [first] : listedPositions(listed, station) };
  });
  const { fromMs, toMs } = sites.selection;
  return {
    ...context,
    columns: withBorrowed(own, context.columns),
    isMet: true,
    skipsPressure: false,
    timezone: options.metTimezone ?? context.timezone,
    sites: { ...sites, stations, selection: { ...sites.selection, fromMs: fromMs - DAY_MS, toMs: toMs + DAY_MS } },
  };
}
