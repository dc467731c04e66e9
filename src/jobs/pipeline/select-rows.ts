import { batchesOf } from "../../io/format.js";
import type { FileReading } from "../../io/read-file.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import { deriveVapourPressure } from "../../observations/derive.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { SpareMemory } from "../../observations/fast/spare-memory.js";
import { groupByStation } from "../../observations/group-by-station.js";
import { Ledger } from "../../observations/ledger.js";
import { markCovered, mergeNormals, type NormalsFile, type StoredStations } from "../../observations/normals/merge.js";
import { locate } from "../../observations/positions.js";
import { BACKGROUND_COLUMNS } from "../../observations/required-values.js";
import type { Review } from "../../observations/screening/review.js";
import {
  excludePeriods,
  type Selection,
  selectBox,
  selectNamesAndPeriod,
  selectsName,
} from "../../observations/select.js";
import { isLocated, rowCount, type Series } from "../../observations/table.js";
import { settlePosition } from "../../observations/weather/history.js";
import { joinWeather, type WeatherLink } from "../../observations/weather/join.js";
import { hasOnlySeaLevelPressure, reduceToStations } from "../../observations/weather/sea-level.js";
import { MINUTE_MS } from "../../support/calendar.js";
import { listSome, TropofitError } from "../../support/errors.js";
import { namesMatch, StationIndex } from "../../support/station-index.js";
import { compareText } from "../../support/station-name.js";
import { type InputOptions, selectionOf } from "../options/input.js";
import { completeDelays } from "./delays.js";
import { type Inputs, type OtherFiles, readInputs } from "./read-inputs.js";
import type { Run } from "./run.js";

/** What the job that loads will do with the rows. */
export interface Purpose extends OtherFiles {
  /** "unless-given": a grid is loaded unless every input has its own background columns. */
  grid: "optional" | "unless-given" | "required";
  needsDelays?: boolean;
  ignoresDelays?: boolean;
  skipsPressure?: boolean;
  screenWeather?: ((sensor: Series, sensors: readonly Sensor[]) => void) | undefined;
  keepsRejected?: boolean;
  reports?: boolean;
  takesNormals?: boolean;
  /** Called once the weather is joined, for a job that knows the stations' places better. */
  place?(table: readonly Series[]): void;
}

/** Selected and located rows with their weather joined, before anything is required of them. */
export interface Loaded {
  table: Series[];
  ledger: Ledger;
  /** These two are filled when the rows are screened; the second only for a report. */
  doubts: Doubt[];
  departures: Review["departures"];
  spare: SpareMemory;
  grid: Grid | undefined;
  hasOwnBackground: boolean;
  normals: NormalsFile[];
  stored: StoredStations;
  met: WeatherLink[];
  records: Inputs["records"];
  hints: string[];
  /** The hints of files with a column that was not recognised and could be the weather that they lack. */
  weatherHints: string[];
  /** The weather services whose files were read. */
  services: string[];
  synthetic: boolean;
  virtualSites: boolean;
}

export async function loadObservations(options: InputOptions, purpose: Purpose, run: Run): Promise<Loaded> {
  const selection = selectionOf(options);
  const spare = new SpareMemory();
  const inputs = await readInputs(options, selection, purpose, spare, run);
  const { readings, weather } = inputs;
  const all = [...readings, ...weather];
  const normals = readings.flatMap(({ name, normals }) => (normals ? [{ name, normals }] : []));
  const misplaced = (purpose.takesNormals ? weather : all).find((reading) => reading.normals);
  if (misplaced) {
    throw new TropofitError(`${misplaced.name} holds normals, not rows. Only the inputs of fit can be normals`);
  }
  const backgrounds = batchesOf(readings).map((batch) => BACKGROUND_COLUMNS.every((name) => batch.columns[name]));
  const needsGrid = purpose.grid === "required" || (purpose.grid === "unless-given" && backgrounds.includes(false));
  const grid = await (needsGrid ? run.grid() : run.gridAtHand());
  const directory = new StationIndex(inputs.stations);

  const ledger = new Ledger(purpose.keepsRejected);
  const stored = mergeNormals(normals, selection, ledger);
  for (const { name } of normals.filter(
    (file) => !stored.all.some(({ months }) => months.some((month) => month.file === file.name)),
  )) {
    run.warn(
      `The selection leaves nothing of the normals ${name}. To add a year of the archive to them, write vmf3:vlbi:YEAR, without --from.`,
    );
  }
  let table = await groupByStation(batchesOf(readings), run.warn, directory, spare, run.pause);
  ledger.read += rowCount(table);
  const allSensors = await groupByStation(batchesOf(weather), run.warn, directory, new SpareMemory(), run.pause);
  warnOfUnknownNames(selection, [...table, ...allSensors, ...normals.flatMap((file) => file.normals.stations)], run);
  selectNamesAndPeriod(table, selection);
  table = ledger.removeDropped(table);
  for (const series of table) settlePosition(series, run.warn);
  locate(table, directory, grid, run.warn);
  selectBox(table, selection.box);
  table = ledger.removeDropped(table);
  for (const series of table) {
    await run.pause();
    markCovered(series, stored);
    deriveVapourPressure(series);
  }
  table = ledger.removeDropped(table);

  // --only chooses among the delays' stations, whose sensors may have other names.
  for (const sensor of allSensors) excludePeriods(sensor, selection);
  const sensors = new Ledger()
    .removeDropped(allSensors)
    .filter(({ name }) => selectsName({ ...selection, only: [] }, name));
  const firstMs = table.reduce((first, { timeMs }) => Math.min(first, timeMs[0]), Number.POSITIVE_INFINITY);
  const lastMs = table.reduce((last, { timeMs }) => Math.max(last, timeMs[timeMs.length - 1]), firstMs);
  for (const sensor of sensors) settlePosition(sensor, run.warn, firstMs, lastMs);
  const hasSeaLevelHeight = sensors.some(({ positions }) => positions.some((position) => position.aboveSeaLevel));
  locate(sensors, directory, grid ?? (hasSeaLevelHeight ? await geoidOf(run) : undefined), run.warn);
  for (const sensor of sensors) {
    await run.pause();
    deriveVapourPressure(sensor);
    purpose.screenWeather?.(sensor, ALL_SENSORS);
  }
  const { metDistanceKm = 10, metHeightM = 100, metGapMinutes = 180 } = options;
  const limits = { distanceM: 1000 * metDistanceKm, heightM: metHeightM, gapMs: metGapMinutes * MINUTE_MS };
  const met = weather.length > 0 ? joinWeather(table, sensors, limits, run.warn) : [];
  purpose.place?.(table);
  const heightless = table.filter(({ site }) => !Number.isNaN(site.latDeg) && Number.isNaN(site.heightM));
  const heightHints =
    heightless.length > 0
      ? [
          `Of the position of ${listSome(
            heightless.map(({ name }) => name),
            4,
          )}, only the height is missing. Give it in a list with --stations, or to predict with --height.`,
        ]
      : [];
  const unreduced = table.filter(hasOnlySeaLevelPressure);
  reduceToStations(
    unreduced,
    grid ?? (unreduced.some(({ site }) => isLocated(site)) ? await geoidOf(run) : undefined),
    run.warn,
  );

  if (!purpose.ignoresDelays) completeDelays(table, readings, run);
  return {
    table,
    ledger,
    doubts: [],
    departures: purpose.reports ? new Map() : undefined,
    spare,
    grid,
    hasOwnBackground: backgrounds.includes(true),
    normals,
    stored,
    met,
    records: inputs.records,
    hints: [
      ...heightHints,
      ...hintsOf([...readings, ...weather.filter((reading) => reading.unrecognised?.mayBeWeather)]),
    ],
    weatherHints: hintsOf(all.filter((reading) => reading.unrecognised?.mayBeWeather)),
    services: [...new Set(all.flatMap((reading) => reading.service ?? []))],
    synthetic: all.some((reading) => reading.synthetic),
    virtualSites: all.some((reading) => reading.virtualSites),
  };
}

function hintsOf(readings: readonly FileReading[]): string[] {
  return [...new Set(readings.flatMap((reading) => reading.hint ?? []))].slice(0, 3);
}

/** The grid for its geoid alone, which a run can do without. */
function geoidOf(run: Run): Promise<Grid | undefined> {
  return run.grid().catch((error: unknown) => {
    if (error instanceof TropofitError) return undefined;
    throw error;
  });
}

function warnOfUnknownNames(
  { only, exclude, excludedPeriods }: Selection,
  stations: readonly { name: string }[],
  run: Run,
): void {
  for (const [flag, names] of [
    ["--only", only],
    ["--exclude", exclude],
    ["--exclude-period", excludedPeriods.map(({ station }) => station)],
  ] as const) {
    const unknown = names.filter((name) => !stations.some((station) => namesMatch(station.name, name)));
    if (unknown.length > 0) {
      run.warn(`${flag} names ${listSome(unknown.sort(compareText))}, which the input does not have.`);
    }
  }
}
