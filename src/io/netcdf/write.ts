// A CF contiguous ragged time-series file in the 64-bit offset format. By hand, since netcdfjs only reads.
// The layout is that of Unidata's "NetCDF Classic and 64-bit Offset File Formats".
import { rowCount, type Series } from "../../observations/table.js";
import { writtenFields } from "../table/write-csv.js";

const TYPE = { char: 2, int: 4, double: 6 };
const LIST = { dimensions: 10, variables: 11, attributes: 12 };
const [STATION, OBSERVATION, NAME_LENGTH] = [0, 1, 2];
const FILL = 9.969209968386869e36;
const CF_UNITS: Record<string, string> = { C: "degC", "%": "percent" };

type Attributes = Record<string, string | number | undefined>;

interface Variable {
  name: string;
  type: number;
  dimensions: number[];
  attributes: Attributes;
  bytes: number;
  data(): Iterable<Buffer>;
}

function ints(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer).swap32();
}

function doubles(values: ArrayLike<number>): Buffer {
  return Buffer.from(Float64Array.from(values, (value) => (Number.isNaN(value) ? FILL : value)).buffer).swap64();
}

function text(value: string): Buffer {
  const bytes = Buffer.from(value);
  return Buffer.concat([ints(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

function list(tag: number, items: Buffer[][]): Buffer[] {
  return [ints(items.length > 0 ? tag : 0, items.length), ...items.flat()];
}

function attributeList(attributes: Attributes): Buffer[] {
  const items = Object.entries(attributes).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return [
      typeof value === "string"
        ? [text(name), ints(TYPE.char), text(value)]
        : [text(name), ints(TYPE.double, 1), doubles([value])],
    ];
  });
  return list(LIST.attributes, items);
}

export function* stationSeriesFile(table: readonly Series[], comment: string | undefined): Generator<Buffer> {
  const rows = rowCount(table);
  const nameBytes = 4 * Math.ceil(table.reduce((most, { name }) => Math.max(most, Buffer.byteLength(name)), 1) / 4);
  const variables = variablesOf(table, rows, nameBytes);
  const dimensions = Object.entries({ station: table.length, obs: rows, name_strlen: nameBytes });
  const header = (firstOffset: number): Buffer => {
    let offset = firstOffset;
    const entries = variables.map(({ name, type, dimensions, attributes, bytes }) => {
      const begin = ints(Math.floor(offset / 2 ** 32), offset % 2 ** 32);
      offset += bytes;
      return [
        text(name),
        ints(dimensions.length, ...dimensions),
        ...attributeList(attributes),
        ints(type, bytes),
        begin,
      ];
    });
    return Buffer.concat([
      Buffer.from("CDF\x02"),
      ints(0),
      ...list(
        LIST.dimensions,
        dimensions.map(([name, size]) => [text(name), ints(size)]),
      ),
      ...attributeList({ Conventions: "CF-1.8", featureType: "timeSeries", source: "tropofit", comment }),
      ...list(LIST.variables, entries),
    ]);
  };
  yield header(header(0).length);
  for (const variable of variables) yield* variable.data();
}

function variablesOf(table: readonly Series[], rows: number, nameBytes: number): Variable[] {
  const perStation = (name: string, attributes: Attributes, pick: (series: Series) => number): Variable => ({
    name,
    type: TYPE.double,
    dimensions: [STATION],
    attributes: { ...attributes, _FillValue: FILL },
    bytes: 8 * table.length,
    data: () => [doubles(table.map(pick))],
  });
  const perRow = (
    name: string,
    attributes: Attributes,
    valuesOf: (series: Series) => Float64Array | undefined,
  ): Variable => ({
    name,
    type: TYPE.double,
    dimensions: [OBSERVATION],
    attributes,
    bytes: 8 * rows,
    *data() {
      for (const series of table) yield doubles(valuesOf(series) ?? series.timeMs.map(() => Number.NaN));
    },
  });
  const padded = ({ name }: Series): Buffer => Buffer.concat([Buffer.from(name)], nameBytes);
  return [
    {
      name: "station_name",
      type: TYPE.char,
      dimensions: [STATION, NAME_LENGTH],
      attributes: { cf_role: "timeseries_id", long_name: "station name", _Encoding: "utf-8" },
      bytes: table.length * nameBytes,
      data: () => [Buffer.concat(table.map(padded))],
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
      type: TYPE.int,
      dimensions: [STATION],
      attributes: { long_name: "number of observations of this station", sample_dimension: "obs" },
      bytes: 4 * table.length,
      data: () => [Buffer.concat(table.map(({ timeMs }) => ints(timeMs.length)))],
    },
    perRow(
      "time",
      { standard_name: "time", units: "seconds since 1970-01-01 00:00:00", calendar: "standard" },
      ({ timeMs }) => timeMs.map((ms) => ms / 1000),
    ),
    ...writtenFields(table).map(({ native, standardNames, units: [{ name: unit }], column }) => {
      const attributes = {
        standard_name: standardNames[0],
        units: CF_UNITS[unit] ?? unit,
        coordinates: "time lat lon height station_name",
        _FillValue: FILL,
      };
      return perRow(native, attributes, ({ columns }) => columns[column]);
    }),
  ];
}
