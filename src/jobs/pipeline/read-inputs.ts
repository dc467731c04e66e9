// The first step: finds, fetches and reads every file that the options name.
import { findFiles } from "../../io/files/find-files.js";
import { checkOutputs, isResultFile } from "../../io/files/output.js";
import { Source } from "../../io/files/source.js";
import { batchesOf, type ReadOptions } from "../../io/format.js";
import { readTableInMemory } from "../../io/memory/read-table.js";
import { compareReadings, type FileReading } from "../../io/read-file.js";
import { type InputFile, readFiles } from "../../io/read-files.js";
import { parseCollection } from "../../io/remote/archive.js";
import { readStationList } from "../../io/station-lists/list.js";
import { LIST_FIELDS } from "../../io/station-lists/table.js";
import { parseColumnChoices, withBorrowed } from "../../io/table/columns/fields.js";
import { type OwnColumns, ownFields } from "../../io/table/columns/own-columns.js";
import type { InputRecord } from "../../models/coefficients/file.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import type { NormalsFile } from "../../observations/normals/merge.js";
import { type InputKey, inputKey } from "../../observations/origins.js";
import type { StationDirectory } from "../../observations/positions.js";
import { BACKGROUND_COLUMNS } from "../../observations/required-values.js";
import type { Selection } from "../../observations/select.js";
import { type Batch, isLocated, type Station, UNKNOWN_SITE } from "../../observations/table.js";
import { readingsOf, type TableReading } from "../../observations/table-readings.js";
import { TropofitError, usageError } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import { compareText } from "../../support/station-name.js";
import { checkChoices, checkUse, warnOfUnlikeHeaders } from "../checks/input-options.js";
import type { Input, InputOptions } from "../options/input.js";
import { type AntennaOptions, placedBy } from "../options/position.js";
import { selectionOf } from "../options/selection.js";
import { fetchCollection } from "./fetch-collection.js";
import { hasDelays, type Reader, readWeather } from "./read-weather.js";
import type { Run } from "./run.js";

const MAX_HINTS = 3;

export interface ReadRequest {
  /** The job's output files, and the files that it reads besides observations. None of the first may be an input. */
  outputs: readonly (string | undefined)[];
  otherInputs?: readonly (string | undefined)[];
  /** The job works on delays, and has a use for these of the weather beside them. */
  besideDelays?: readonly Sensor[];
  /** The user's own columns that the job has a use for. */
  own?: OwnColumns;
  /** Where the delays' one station stands. */
  position?: AntennaOptions;
}

export interface Inputs {
  readings: FileReading[];
  /** Those of `--met`. */
  weather: FileReading[];
  normals: NormalsFile[];
  directory: StationDirectory;
  listed: Station[];
  selection: Selection;
  position: AntennaOptions;
  /** False where the job has no use for a pressure, unless a total delay needs it. */
  usesPressure: boolean;
  records: InputRecord[];
  layouts: TableReading[];
  /** Of all tables and lists. */
  columnNames: string[];
  hasOwnBackground: boolean;
  /** The hints of files with a column that was not recognised and could be the weather that they lack. */
  weatherHints: string[];
  /** The weather services whose files were read. */
  services: string[];
  synthetic: boolean;
  /** Whether some of the delays are tropofit's own predictions. */
  holdsPredictions: boolean;
  virtualSites: boolean;
}

export function hasBackground({ columns }: Batch): boolean {
  return BACKGROUND_COLUMNS.every((name) => columns[name]);
}

export function hintsOf(readings: readonly FileReading[]): string[] {
  return [...new Set(readings.flatMap((reading) => reading.hint ?? []))].slice(0, MAX_HINTS);
}

export function refuseNormals(readings: readonly FileReading[]): void {
  const name = readings.find((reading) => reading.normals)?.name;
  if (name) throw new TropofitError(`${name} holds normals, not rows. Only the inputs of fit can be normals`);
}

export async function readInputs(options: InputOptions, request: ReadRequest, run: Run): Promise<Inputs> {
  const selection = selectionOf(options);
  const { own } = request;
  const missing = options.missing?.map(String);
  const columns = parseColumnChoices(options.column ?? [], "--column", ownFields(own));
  const metColumns = parseColumnChoices(options.metColumn ?? [], "--met-column", ownFields(own));
  const paths = await findPaths(options, selection, request, run);
  const listColumns = parseColumnChoices(options.stationColumn ?? [], "--station-column", ownFields(own), LIST_FIELDS);
  // A number of --column is meant for the observations, and says nothing of a list.
  const { stations, readings: lists } = await readLists(paths.stations, {
    columns: withBorrowed(listColumns, columns),
    own,
    encoding: options.encoding,
    missing,
  });
  const { position = {} } = request;
  const site = placedBy(position, UNKNOWN_SITE);
  const placed = isLocated(site) ? [{ ...site, origin: { name: "--lat, --lon and --height" } }] : [];
  // A weather model has no stations of its own.
  const sampled = stations.length === 0 && placed.length > 0 ? [{ name: "SITE", positions: placed }] : stations;
  const context = {
    columns,
    own,
    encoding: options.encoding,
    missing,
    dateOrder: options.dateOrder,
    timezone: options.timezone,
    skipsPressure: request.besideDelays?.includes("pressureHpa") === false,
    metSource: options.metSource ?? "model",
    sites: {
      stations: sampled,
      selection,
      onProgress: run.onProgress,
      sampleGridDeg: options.sampleGrid,
      grid: run.grid,
    },
  };
  const onProgress = (done: number, total: number): Promise<void> => run.onProgress("Reading", done, total);
  const control = {
    threads: options.threads,
    warn: run.warnUnrecorded,
    signal: run.signal,
    onProgress,
    meanwhile: () => run.gridAtHand(),
  };
  const read: Reader = async (files, how, failures) =>
    files.length > 0 ? readFiles(files, how, { ...control, failures }) : [];
  const tables = await readTables(options.inputs, "inputs", context, run);
  const metOptions = {
    own,
    missing,
    columns: [...metColumns, ...columns],
    timezone: options.metTimezone ?? options.timezone,
  };
  const metTables = await readTables(options.met, "met", metOptions, run);
  const failures = options.met?.length ? [] : undefined;
  const files = await read(paths.inputs, context, failures);
  await run.gridAtHand();
  const given = [...files, ...tables].sort(compareReadings);
  const found = {
    given,
    failures,
    met: paths.met,
    metTables,
    metColumns,
    placed,
    needsDelays: request.besideDelays !== undefined,
  };
  const { readings, weather } = await readWeather(found, options, context, read, run);
  const all = [...readings, ...weather, ...lists];
  for (const { name, warnings = [] } of all) for (const warning of warnings) run.remark("reading", warning, name);
  const isOwn = (key: string): boolean => !options.inherited?.keys.includes(key);
  if (isOwn("column")) checkChoices("--column", columns, all);
  if (isOwn("metColumn")) checkChoices("--met-column", metColumns, weather);
  if (isOwn("stationColumn")) checkChoices("--station-column", listColumns, lists);
  for (const [flag, choices, files] of [
    ["--column", columns, readings],
    ["--met-column", metColumns, weather],
    ["--station-column", listColumns, lists],
  ] as const) {
    warnOfUnlikeHeaders(flag, choices, files, run.about("reading"));
  }
  checkUse(options, all, weather, run);
  const converted = readings.filter((reading) => reading.batch?.columns.pwvMm && !hasDelays(reading));
  refuseNormals(weather);
  for (const reading of [...readings, ...weather])
    for (const batch of batchesOf([reading])) batch.input = inputKey(reading);
  return {
    readings,
    weather,
    normals: readings.flatMap(({ name, sha256, normals }) => (normals ? [{ name, sha256, normals }] : [])),
    directory: new StationIndex(stations),
    listed: stations,
    selection,
    position,
    usesPressure: !context.skipsPressure,
    records: recordsOf(all, converted, weather),
    layouts: readingsOf(all),
    columnNames: [...new Set(all.flatMap((reading) => reading.columnNames ?? []))].filter(Boolean),
    hasOwnBackground: batchesOf(readings).some(hasBackground),
    weatherHints: hintsOf(all.filter((reading) => reading.unrecognised?.mayBeWeather)),
    services: [...new Set(all.flatMap((reading) => reading.service ?? []))],
    synthetic: all.some((reading) => reading.synthetic),
    holdsPredictions: readings.some((reading) => reading.holdsPredictions),
    virtualSites: all.some((reading) => reading.virtualSites),
  };
}

async function readTables(
  inputs: readonly Input[] = [],
  option: string,
  options: Pick<ReadOptions, "timezone" | "columns" | "own" | "missing">,
  run: Run,
): Promise<FileReading[]> {
  const readings: FileReading[] = [];
  for (const [i, input] of inputs.entries()) {
    if (typeof input !== "string") readings.push(await readTableInMemory(input, `${option}[${i}]`, options, run.pause));
  }
  return readings;
}

async function findPaths(
  options: InputOptions,
  selection: Selection,
  others: ReadRequest,
  run: Run,
): Promise<Record<"inputs" | "met" | "stations", InputFile[]>> {
  const [given, givenMet, givenLists] = [options.inputs, options.met, options.stations].map((some = []) =>
    some.filter((input) => typeof input === "string"),
  );
  if (!options.inputs?.length) {
    throw usageError("no input is named. Give a file, a folder, or a part of the archive such as vmf3:vlbi");
  }
  if ([...given, ...givenMet, ...givenLists, options.grid].filter((path) => path === "-").length > 1) {
    throw usageError("standard input (-) can be read only once");
  }
  const find = async (names: readonly string[]): Promise<InputFile[]> =>
    (await Promise.all(names.map(findFiles))).flat();
  const [inputs, met, stations] = await Promise.all(
    [given.filter((name) => !parseCollection(name)), givenMet, givenLists].map(find),
  );
  const check = (): void => {
    // A folder may hold the last run's result, which is passed over when read.
    const read = [...inputs, ...met, ...stations].filter((file) => !(file.incidental && isResultFile(file.path)));
    checkOutputs(others.outputs, [...read.map((file) => file.path), options.grid, ...(others.otherInputs ?? [])]);
  };
  check();
  for (const collection of given.flatMap((name) => parseCollection(name) ?? [])) {
    const fetched = await fetchCollection(collection, selection, givenLists.length === 0, run);
    inputs.push(...fetched.files);
    stations.push(...fetched.stations.map((path) => ({ path })));
    check();
  }
  return { inputs, met, stations };
}

async function readLists(
  files: readonly InputFile[],
  options: Pick<ReadOptions, "columns" | "own" | "encoding" | "missing">,
): Promise<{ stations: Station[]; readings: FileReading[] }> {
  const lists: (FileReading & { stations: Station[] })[] = [];
  for (const { path } of files) {
    const read = async (source: Source): Promise<void> => {
      const list = await readStationList(source, options);
      const sha256 = await source.sha256();
      lists.push({ ...list, format: "stations", name: source.name, sha256 });
    };
    await Source.use(path, read, { encoding: options.encoding, missing: options.missing });
  }
  lists.sort(compareReadings);
  return { stations: lists.flatMap((list) => list.stations), readings: lists };
}

/** Normals bring along the files that they were made from. */
function recordsOf(
  readings: readonly FileReading[],
  converted: readonly FileReading[],
  weather: readonly FileReading[],
): InputRecord[] {
  const earlier = readings.flatMap(({ sha256, normals }) =>
    (normals?.inputs ?? []).map(({ rowsUsed: _, ...record }) => ({ ...record, through: record.through ?? sha256 })),
  );
  const own = readings.map((reading): InputRecord => {
    const { name, sha256, format, product, service, normals } = reading;
    const madeFrom = normals?.inputs.filter(({ through }) => !through).map((input) => input.sha256);
    return {
      ...{ name, sha256, format },
      ...(product && { product }),
      ...(service && { service }),
      ...(converted.includes(reading) && { delaysFrom: "precipitable-water" }),
      ...(weather.includes(reading) && { role: "met" }),
      ...(normals?.options && { madeFrom, options: normals.options }),
    };
  });
  const unique = new Map<InputKey, InputRecord>([...earlier, ...own].map((record) => [inputKey(record), record]));
  return [...unique].sort(([a], [b]) => compareText(a, b)).map(([, record]) => record);
}
