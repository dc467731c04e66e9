import type { Site } from "../models/atmosphere/geodesy.js";
import {
  type Conditions,
  type Extra,
  emptyConditions,
  isExtra,
  type Measured,
  nameOfExtra,
} from "../models/corrections/conditions.js";

export const COLUMN_NAMES = [
  "zwdM",
  "ztdM",
  // A GNSS producer's wet delay, which rests on a modelled pressure. Used only where none was measured.
  "producerZwdM",
  "temperatureC",
  "vapourPressureHpa",
  "humidityPct",
  "dewpointC",
  "pressureHpa",
  "sigmaM",
  "backgroundZwdM",
  "backgroundTemperatureC",
  "backgroundVapourPressureHpa",
  "backgroundPressureHpa",
  // Neither is the pressure at the station, but either can be reduced to it.
  "seaLevelPressureHpa",
  "altimeterHpa",
  "pwvMm",
  // The `dropCode` of a delay that its source is known to get wrong. Only screening drops it.
  "poorDelay",
] as const;
export type ColumnName = (typeof COLUMN_NAMES)[number] | Extra;

/** NaN is a missing value, and an absent column is missing throughout. */
export type Columns = Partial<Record<ColumnName, Float64Array>>;

/** What a file says of a station's place. A part that it does not give is NaN. */
export interface Position extends Site {
  aboveSeaLevel?: boolean;
  /** The step of the angles' last digit; see `roundingOf`. Without it they are exact. */
  roundingDeg?: number;
  /** Set where the format's height is typed by hand, in either datum. It gives way to any other near it. */
  hasRoughHeight?: boolean;
  /** For a height of unknown datum: the flags that declare it above sea level, and above the ellipsoid. */
  datumFlags?: string[] | undefined;
  /** For messages: the name of the file, or of whatever else gave it. */
  origin: { name: string; line?: number };
}

export interface DatedPosition extends Position {
  fromMs: number;
  toMs: number;
}

export interface Station {
  name: string;
  /** Other names to look the station up by. */
  aliases?: string[] | undefined;
  /** The user's own columns that hold for the whole station: texts to group by, and a list's numbers. */
  labels?: Map<string, string> | undefined;
  constants?: Map<Extra, number> | undefined;
  /** More than one when the sources disagree. */
  positions: Position[];
  /** Where a weather service says that it stood, and when. Such stations move, and their records are corrected. */
  history?: DatedPosition[] | undefined;
}

/** The rows of one file, in its order. No two of its arrays overlap, since `groupByStation` reuses their memory. */
export interface Batch {
  stations: Station[];
  stationIndex: Int32Array;
  timeMs: Float64Array;
  columns: Columns;
  /** Set where the reader already knows that rows are unusable; see `dropCode`. */
  dropCodes?: Uint8Array;
  /** The `inputKey` of its file. */
  input?: string;
}

/** One station's rows in order of time. The table of observations is a list of these, in order of key. */
export interface Series extends Station {
  key: string;
  /** NaN where unknown. */
  site: Site;
  /** Where a file gives the height so, and no grid has converted it. */
  aboveSeaLevelM?: number | undefined;
  positionWithoutDatum?: Position | undefined;
  /** What the user must say of the heights before the pressure that a sensor gave may enter a result. */
  heightQuestion?: string | undefined;
  timeMs: Float64Array;
  columns: Columns;
  /** Zero for a row that stands, else why it is about to be dropped. Undefined while all stand. */
  dropCodes: Uint8Array | undefined;
  /** The same codes for each sensor in which screening found a fault. They cost a row only if the sensor is used. */
  faults: Partial<Record<SensorName, Uint8Array>>;
  /** Each input gave the rows from its time until the next one's. */
  origins?: { input: string; fromMs: number }[] | undefined;
  /** Repeated epochs at which two inputs differ. */
  conflicts?: { timeMs: number; inputs: [string, string]; isOfPressure: boolean }[];
}

export type SensorName = "delay" | "temperature" | "humidity" | "pressure";

export const SENSOR_OF = {
  zwdM: "delay",
  temperatureC: "temperature",
  vapourPressureHpa: "humidity",
  pressureHpa: "pressure",
} as const;

/** The word for a sensor, or an extra's name. */
export function wordFor(measured: Measured): string {
  return isExtra(measured) ? nameOfExtra(measured) : SENSOR_OF[measured];
}

export type Warn = (message: string) => void;

export const UNKNOWN_SITE: Site = { latDeg: Number.NaN, lonDeg: Number.NaN, heightM: Number.NaN };

export function isLocated(site: Site): boolean {
  return !Number.isNaN(site.latDeg + site.lonDeg + site.heightM);
}

export function extrasIn(columns: Columns): Extra[] {
  return Object.keys(columns).filter(isExtra);
}

export function columnsOf(columns: Columns): [ColumnName, Float64Array][] {
  return [...COLUMN_NAMES, ...extrasIn(columns).sort()].flatMap((name): [ColumnName, Float64Array][] =>
    columns[name] ? [[name, columns[name]]] : [],
  );
}

/** The named column, which is created empty if the series lacks it. */
export function column(series: Series, name: ColumnName): Float64Array {
  series.columns[name] ??= new Float64Array(series.timeMs.length).fill(Number.NaN);
  return series.columns[name];
}

export function newColumn(series: Series, name: ColumnName): Float64Array {
  series.columns[name] = new Float64Array(series.timeMs.length);
  return series.columns[name];
}

export function dropColumns({ columns }: Series, names: readonly ColumnName[]): void {
  for (const name of names) columns[name] = undefined;
}

export function copyOfSeries(series: Series): Series {
  const copyOf = <T extends Float64Array | Uint8Array>(arrays: [string, T][]): Record<string, T> =>
    Object.fromEntries(arrays.map(([name, values]) => [name, values.slice() as T]));
  return {
    ...series,
    timeMs: series.timeMs.slice(),
    columns: copyOf(columnsOf(series.columns)),
    dropCodes: series.dropCodes?.slice(),
    faults: copyOf(Object.entries(series.faults)),
  };
}

export function hasValues(series: Series, name: ColumnName): boolean {
  return series.columns[name]?.some((value) => !Number.isNaN(value)) ?? false;
}

export function rowCount(table: readonly Series[]): number {
  return table.reduce((sum, series) => sum + series.timeMs.length, 0);
}

/** The first index whose time is `timeMs` or later. */
export function firstAtOrAfter(times: Float64Array, timeMs: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] < timeMs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Returns a function that loads one row of the series into the same object each time. */
export function conditionsIn({ timeMs, columns, site }: Series): (row: number) => Conditions {
  const at = emptyConditions();
  Object.assign(at, site);
  const extras = columnsOf(columns).flatMap(([name, values]) => (isExtra(name) ? { name, values } : []));
  const { temperatureC, vapourPressureHpa, pressureHpa, backgroundZwdM } = columns;
  const { backgroundTemperatureC, backgroundVapourPressureHpa, backgroundPressureHpa } = columns;
  return (row) => {
    at.timeMs = timeMs[row];
    if (temperatureC) at.temperatureC = temperatureC[row];
    if (vapourPressureHpa) at.vapourPressureHpa = vapourPressureHpa[row];
    if (pressureHpa) at.pressureHpa = pressureHpa[row];
    if (backgroundZwdM) at.backgroundZwdM = backgroundZwdM[row];
    if (backgroundTemperatureC) at.backgroundTemperatureC = backgroundTemperatureC[row];
    if (backgroundVapourPressureHpa) at.backgroundVapourPressureHpa = backgroundVapourPressureHpa[row];
    if (backgroundPressureHpa) at.backgroundPressureHpa = backgroundPressureHpa[row];
    for (const { name, values } of extras) at[name] = values[row];
    return at;
  };
}

/** Text for each row, as an index into a few labels. */
export interface Labels {
  texts: string[];
  indices: Uint8Array | Int32Array;
}
