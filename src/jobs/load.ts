import { findFiles } from "../io/find-files.js";
import type { ReadContext } from "../io/format.js";
import { checkOutputs, isResultFile } from "../io/output.js";
import type { FileReading } from "../io/read-file.js";
import { type InputFile, readFiles } from "../io/read-files.js";
import { parseCollection } from "../io/remote/archive.js";
import { Source } from "../io/source.js";
import { readStationList } from "../io/station-list.js";
import { parseColumnChoices } from "../io/table/fields.js";
import { MINUTE_MS } from "../models/calendar.js";
import type { InputRecord } from "../models/coefficients.js";
import { listSome, TropofitError, usageError } from "../models/errors.js";
import type { Grid } from "../models/gpt-grid.js";
import { compareText } from "../models/station-name.js";
import { BACKGROUND_COLUMNS } from "../observations/complete.js";
import { deriveVapourPressure, deriveWetDelay } from "../observations/derive.js";
import { gather } from "../observations/gather.js";
import { joinWeather, type WeatherLink } from "../observations/join-weather.js";
import { Ledger } from "../observations/ledger.js";
import { locate, StationDirectory } from "../observations/positions.js";
import { screen } from "../observations/screening/screen.js";
import { namesMatch, type Selection, selectBox, selectNamesAndPeriod } from "../observations/select.js";
import { markCovered, mergeNormals, type NormalsFile, type StoredStations } from "../observations/stored.js";
import { rowCount, type Series, type Station } from "../observations/table.js";
import { type InputOptions, selectionOf } from "./input-options.js";
import type { Run } from "./run.js";

/** What the job that loads will do with the rows. */
export interface Purpose {
  /** Its output files, and the files that it reads besides observations. */
  outputs: readonly (string | undefined)[];
  otherInputs?: readonly (string | undefined)[];
  /** "unless-given": a grid is loaded unless every input has its own background columns. */
  grid: "optional" | "unless-given" | "required";
  screensWeather?: boolean;
  keepsRejected?: boolean;
  takesNormals?: boolean;
}

/** Selected and located rows with their weather joined, before anything is required of them. */
export interface Loaded {
  table: Series[];
  ledger: Ledger;
  grid: Grid | undefined;
  hasOwnBackground: boolean;
  normals: NormalsFile[];
  stored: StoredStations;
  met: WeatherLink[];
  records: InputRecord[];
  hints: string[];
  synthetic: boolean;
  virtualSites: boolean;
}

export async function loadObservations(options: InputOptions, purpose: Purpose, run: Run): Promise<Loaded> {
  const selection = selectionOf(options);
  const columns = parseColumnChoices(options.column ?? []);
  const paths = await findPaths(options, selection, purpose, run);
  const lists = await readLists(paths.stations, columns, run);
  const directory = new StationDirectory(lists.stations);
  const context: ReadContext = {
    columns,
    dateOrder: options.dateOrder,
    metSource: options.metSource ?? "model",
    sites: {
      stations: lists.stations,
      selection,
      onProgress: run.onProgress,
      sampleGridDeg: options.sampleGrid,
      grid: run.grid,
    },
  };
  const read = (files: InputFile[]): Promise<FileReading[]> =>
    readFiles(files, context, {
      threads: options.threads,
      notify: run.notify,
      onProgress: (done, total) => run.onProgress("Reading", done, total),
    });
  // A named grid is parsed while the threads start.
  const [readings] = await Promise.all([read(paths.inputs), run.gridAtHand()]);
  const weather = paths.met.length > 0 ? await read(paths.met) : [];
  const all = [...readings, ...weather];
  for (const warning of all.flatMap((reading) => reading.warnings ?? [])) run.warn(warning);
  checkUse(options, columns, [...all, ...lists.readings], all);

  const normals = readings.flatMap(({ name, normals }) => (normals ? [{ name, normals }] : []));
  const misplaced = (purpose.takesNormals ? weather : all).find((reading) => reading.normals);
  if (misplaced)
    throw new TropofitError(`${misplaced.name} holds normals, not rows. Only the inputs of fit can be normals`);
  const batches = readings.flatMap((reading) => reading.batch ?? []);
  const backgrounds = batches.map((batch) => BACKGROUND_COLUMNS.every((name) => batch.columns[name]));
  const needsGrid = purpose.grid === "required" || (purpose.grid === "unless-given" && backgrounds.includes(false));
  const grid = await (needsGrid ? run.grid() : run.gridAtHand());

  const ledger = new Ledger(purpose.keepsRejected);
  const stored = mergeNormals(normals, selection, ledger);
  let table = gather(batches, run.warn);
  ledger.read += rowCount(table);
  warnOfUnknownNames(selection, [...table, ...normals.flatMap((file) => file.normals.stations)], run);
  selectNamesAndPeriod(table, selection);
  table = ledger.sweep(table);
  locate(table, directory, grid, run.warn);
  selectBox(table, selection.box);
  table = ledger.sweep(table);
  for (const series of table) {
    markCovered(series, stored);
    deriveVapourPressure(series);
  }
  table = ledger.sweep(table);

  let met: WeatherLink[] = [];
  if (weather.length > 0) {
    const sensors = new Ledger().sweep(
      gather(
        weather.flatMap((reading) => reading.batch ?? []),
        run.warn,
      ),
    );
    locate(sensors, directory, grid, run.warn);
    for (const sensor of sensors) {
      deriveVapourPressure(sensor);
      if (purpose.screensWeather) screen(sensor, ["vapourPressureHpa"]);
    }
    const { metDistanceKm = 10, metHeightM = 100, metGapMinutes = 180 } = options;
    met = joinWeather(
      table,
      sensors,
      { distanceM: 1000 * metDistanceKm, heightM: metHeightM, gapMs: metGapMinutes * MINUTE_MS },
      run.warn,
    );
  }
  const modelled = table.filter(deriveWetDelay).map((series) => series.name);
  if (modelled.length > 0) {
    run.warn(
      `At ${listSome(modelled)} the producer's own wet delay is used where the total delay lacks a measured pressure or a position.`,
    );
  }
  return {
    table,
    ledger,
    grid,
    hasOwnBackground: backgrounds.includes(true),
    normals,
    stored,
    met,
    records: recordsOf([...all, ...lists.readings]),
    hints: [...new Set(all.flatMap((reading) => reading.hint ?? []))].slice(0, 3),
    synthetic: all.some((reading) => reading.synthetic),
    virtualSites: all.some((reading) => reading.virtualSites),
  };
}

async function findPaths(
  options: InputOptions,
  selection: Selection,
  purpose: Purpose,
  run: Run,
): Promise<Record<"inputs" | "met" | "stations", InputFile[]>> {
  const { inputs: given = [], met: givenMet = [], stations: givenLists = [] } = options;
  if (given.length === 0)
    throw usageError("no input is named. Give a file, a folder, or a part of the archive such as vmf3:vlbi");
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
    checkOutputs(purpose.outputs, [...read.map((file) => file.path), options.grid, ...(purpose.otherInputs ?? [])]);
  };
  check();
  for (const collection of given.flatMap((name) => parseCollection(name) ?? [])) {
    const fetched = await (await import("./download.js")).fetchCollection(
      collection,
      selection,
      givenLists.length === 0,
      run,
    );
    inputs.push(...fetched.files);
    stations.push(...fetched.stations.map((path) => ({ path })));
    check();
  }
  return { inputs, met, stations };
}

async function readLists(
  files: readonly InputFile[],
  columns: ReadContext["columns"],
  run: Run,
): Promise<{ stations: Station[]; readings: FileReading[] }> {
  const lists: (FileReading & { stations: Station[] })[] = [];
  for (const { path } of files) {
    await Source.use(path, async (source) => {
      lists.push({
        ...(await readStationList(source, columns)),
        format: "stations",
        name: source.name,
        sha256: await source.sha256(),
      });
    });
  }
  lists.sort((a, b) => compareText(a.name, b.name) || compareText(a.sha256, b.sha256));
  for (const warning of lists.flatMap((list) => list.warnings ?? [])) run.warn(warning);
  return { stations: lists.flatMap((list) => list.stations), readings: lists };
}

/** An option that nothing used would leave the user believing in an effect that it did not have. */
function checkUse(
  options: InputOptions,
  columns: ReadContext["columns"],
  files: readonly FileReading[],
  inputs: readonly FileReading[],
): void {
  const unused = columns.find(
    ({ field, text }) => text !== "-" && !files.some((file) => file.chosenFields?.includes(field)),
  );
  if (unused) {
    const hint = files.find((file) => file.hint?.includes("--column"))?.hint ?? "";
    throw new TropofitError(
      `--column ${unused.field}=${unused.text} names no column or variable of any input. ${hint}`.trim(),
    );
  }
  if (options.sampleGrid !== undefined && !inputs.some((file) => file.virtualSites)) {
    throw usageError("--sample-grid needs a weather-model file on pressure levels among the inputs");
  }
}

function warnOfUnknownNames({ only, exclude }: Selection, stations: readonly { name: string }[], run: Run): void {
  for (const [flag, names] of [
    ["--only", only],
    ["--exclude", exclude],
  ] as const) {
    const unknown = names.filter((name) => !stations.some((station) => namesMatch(station.name, name)));
    if (unknown.length > 0)
      run.warn(`${flag} names ${listSome(unknown.sort(compareText))}, which the input does not have.`);
  }
}

/** Normals bring along the files that they were made from. */
function recordsOf(readings: readonly FileReading[]): InputRecord[] {
  const records = readings.flatMap(({ name, sha256, format, product, normals }) => [
    { name, sha256, format, ...(product && { product }) },
    ...(normals?.inputs ?? []),
  ]);
  const unique = new Map(records.map((record) => [`${record.name}\n${record.sha256}`, record]));
  return [...unique].sort(([a], [b]) => compareText(a, b)).map(([, record]) => record);
}
