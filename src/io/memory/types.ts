// Tables that a program holds in memory. The keys are the native table's columns in camel case.
import type { RowCounts } from "../../models/coefficients/file.js";
import type { TableReading } from "../../observations/table-readings.js";
import type { WeatherLink } from "../../observations/weather/join.js";

export type NumberColumnName =
  | "latDeg"
  | "lonDeg"
  | "heightM"
  | "zwdM"
  | "temperatureC"
  | "vapourPressureHpa"
  | "pressureHpa"
  | "ztdM"
  | "humidityPct"
  | "dewpointC"
  | "sigmaM"
  | "backgroundZwdM"
  | "backgroundTemperatureC"
  | "backgroundVapourPressureHpa"
  | "seaLevelPressureHpa"
  | "altimeterHpa"
  | "pwvMm";

/** A time is a Date, an ISO string or milliseconds since 1970. NaN, null and undefined are missing. */
export type TableRow = { station?: string | number; time: Date | string | number } & {
  [Name in NumberColumnName]?: number | null | undefined;
};

/** Each an array, a typed array, or one value for all rows. */
export type TableColumns = { [Name in keyof TableRow]: TableRow[Name] | ArrayLike<TableRow[Name]> };

type ExtraCell = number | boolean | string | null | undefined;

export type Table = {
  /** For messages and the provenance. */
  name?: string;
  /** Says that the values are made up, so that every result says so too. */
  synthetic?: boolean;
  /** Columns of the user's own, for terms and groups. Those that are not asked for are left. */
  extras?: Record<string, ExtraCell | ArrayLike<ExtraCell>>;
} & (
  | { columns: TableColumns; rows?: undefined }
  | { rows: readonly (TableRow & { extras?: Record<string, ExtraCell> })[]; columns?: undefined }
);

type Always = "time" | "latDeg" | "lonDeg" | "heightM" | "zwdM" | "temperatureC" | "vapourPressureHpa" | "pressureHpa";

/** New arrays, one entry a row. A time is in milliseconds since 1970, and NaN is missing. */
export type ResultColumns = { station: string[] } & Record<Always, Float64Array> &
  Partial<Record<Exclude<NumberColumnName, Always>, Float64Array>>;

/** With a column for each model, such as `predictedTemperatureHumidityM`, and in a fit `heldOutTemperatureHumidityM`. */
export type ResidualColumns = ResultColumns & { group: string[]; backgroundZwdM: Float64Array } & Record<
    `${"predicted" | "heldOut"}${string}M`,
    Float64Array
  >;

export interface WithResiduals {
  /** Set by `residuals: true`. It is not enumerable, so that the result stays a file that can be saved as JSON. */
  residuals?: ResidualColumns;
}

export interface TableResult {
  rows: RowCounts;
  stations: number;
  synthetic: boolean;
  /** Which `met` sensor served each station. */
  met: WeatherLink[];
  /** The weather services whose files were recognised. */
  services?: string[];
  /** One entry for each layout of table that was read. */
  readings?: TableReading[];
  warnings: string[];
  /** The native table, in pieces. */
  csv(): Iterable<string>;
  /** The same as new arrays. It can go into `inputs` or `met` as it is, or as the `columns` of a table. */
  columns(): ResultColumns & { readonly columns: ResultColumns };
}
