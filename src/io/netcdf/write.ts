// The table as a CF time series, in the contiguous ragged layout.
import { rowCount, type Series } from "../../observations/table.js";
import { type AddedColumn, writtenFields } from "../table/write/csv.js";
import { type Attributes, classicFile, doubles, FILL, ints, type NewVariable } from "./classic-writer.js";

const CF_UNITS: Record<string, string> = { C: "degC", "%": "percent" };
const OF_A_ROW = { coordinates: "time lat lon height station_name", _FillValue: FILL };

/** NetCDF pads a variable to a multiple of four bytes, which texts of this width need not. */
function widthOf(texts: readonly string[]): number {
  return 4 * Math.ceil(texts.reduce((most, text) => Math.max(most, Buffer.byteLength(text)), 1) / 4);
}

function padded(text: string, width: number): Buffer {
  return Buffer.concat([Buffer.from(text)], width);
}

export function stationSeriesFile(
  table: readonly Series[],
  comment: string | undefined,
  added: readonly AddedColumn[] = [],
): Iterable<Buffer> {
  const nameBytes = widthOf(table.map(({ name }) => name));
  const labels = added.flatMap((one) => ("labels" in one ? table.flatMap((series) => one.labels(series).texts) : []));
  const labelBytes = widthOf(labels);
  return classicFile(
    {
      station: table.length,
      obs: rowCount(table),
      name_strlen: nameBytes,
      ...(labels.length > 0 && { label_strlen: labelBytes }),
    },
    { Conventions: "CF-1.8", featureType: "timeSeries", source: "tropofit", comment },
    [...variablesOf(table, nameBytes), ...added.map((one) => addedVariable(table, one, labelBytes))],
  );
}

function addedVariable(table: readonly Series[], one: AddedColumn, labelBytes: number): NewVariable {
  if ("numbers" in one) return perRow(table, one.name, { units: one.unit, ...OF_A_ROW }, one.numbers);
  return {
    name: one.name,
    type: "char",
    dimensions: ["obs", "label_strlen"],
    attributes: { long_name: one.name, _Encoding: "utf-8" },
    *data() {
      for (const series of table) {
        const { texts, indices } = one.labels(series);
        const bytes = texts.map((text) => padded(text, labelBytes));
        yield Buffer.concat(Array.from(indices, (index) => bytes[index]));
      }
    },
  };
}

function perRow(
  table: readonly Series[],
  name: string,
  attributes: Attributes,
  valuesOf: (series: Series) => Float64Array | undefined,
): NewVariable {
  return {
    name,
    type: "double",
    dimensions: ["obs"],
    attributes,
    *data() {
      for (const series of table) yield doubles(valuesOf(series) ?? series.timeMs.map(() => Number.NaN));
    },
  };
}

function variablesOf(table: readonly Series[], nameBytes: number): NewVariable[] {
  const perStation = (name: string, attributes: Attributes, pick: (series: Series) => number): NewVariable => ({
    name,
    type: "double",
    dimensions: ["station"],
    attributes: { ...attributes, _FillValue: FILL },
    data: () => [doubles(table.map(pick))],
  });
  return [
    {
      name: "station_name",
      type: "char",
      dimensions: ["station", "name_strlen"],
      attributes: { cf_role: "timeseries_id", long_name: "station name", _Encoding: "utf-8" },
      data: () => [Buffer.concat(table.map(({ name }) => padded(name, nameBytes)))],
    },
    perStation("lat", { standard_name: "latitude", units: "degrees_north" }, ({ site }) => site.latDeg),
    perStation("lon", { standard_name: "longitude", units: "degrees_east" }, ({ site }) => site.lonDeg),
    perStation(
      "height",
      { standard_name: "height_above_reference_ellipsoid", units: "m", positive: "up" },
      ({ site }) => site.heightM,
    ),
    {
      name: "row_size",
      type: "int",
      dimensions: ["station"],
      attributes: { long_name: "number of observations of this station", sample_dimension: "obs" },
      data: () => [Buffer.concat(table.map(({ timeMs }) => ints(timeMs.length)))],
    },
    perRow(
      table,
      "time",
      { standard_name: "time", units: "seconds since 1970-01-01 00:00:00", calendar: "standard" },
      ({ timeMs }) => timeMs.map((ms) => ms / 1000),
    ),
    ...writtenFields(table).map(({ native, standardNames, units: [{ name: unit }], column }) => {
      const attributes = {
        standard_name: standardNames[0],
        units: CF_UNITS[unit] ?? unit,
        ...OF_A_ROW,
      };
      return perRow(table, native, attributes, ({ columns }) => columns[column]);
    }),
  ];
}
