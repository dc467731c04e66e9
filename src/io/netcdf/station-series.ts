// CF time series (CF conventions, appendix H.2): station × time in either order, one station, or ragged.

import { checkSize } from "../../observations/group-by-station.js";
import { addLabel } from "../../observations/labels.js";
import { addPosition, roundingOf } from "../../observations/positions.js";
import { listSome, within } from "../../support/errors.js";
import { agree, plural } from "../../support/words.js";
import { BatchBuilder, fileStem, standInName } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import type { Reading, ReadOptions } from "../format.js";
import { accountFor } from "../table/account.js";
import { refuseProblems, reviewColumns } from "../table/columns/check-units.js";
import { correctionOf } from "../table/columns/corrections.js";
import { type Field, HEIGHT, LAT, LON, STATION, TIME, TIME_PARTS } from "../table/columns/fields.js";
import type { Match } from "../table/columns/match.js";
import { ownMatches, valueMatches } from "../table/columns/match.js";
import { toNative } from "../table/columns/units.js";
import { readTimes, readValues, shortestDecimal } from "./cf.js";
import { type Dataset, type Fault, sizeOf, textAttribute, type Variable } from "./dataset.js";
import { matchVariables, rejectFlagged, serviceOf } from "./variables.js";

export function readStationSeries(source: Source, dataset: Dataset, options: ReadOptions): Reading {
  const fault: Fault = (cause) => source.error(cause);
  const isIndex = ({ attributes }: Variable): boolean =>
    attributes.has("sample_dimension") || attributes.has("instance_dimension");
  const variables = dataset.variables.filter((variable) => !isIndex(variable));
  const names = variables.map(({ name }) => name);
  const service = serviceOf(dataset);
  const matches = matchVariables(variables, options, service);
  const matchOf = (field: Field): Match | undefined => matches.byField.get(field);
  const measured = valueMatches(matches);
  const time = matchOf(TIME) ?? matchOf(TIME_PARTS.mjd);
  if (names.includes("TimeTagFile") || names.includes("vgosDB_Version")) {
    throw fault("this is one file of a vgosDB session. Give the session's folder, wrapper or .tar.gz");
  }
  const lacking = [...(time ? [] : ["no variable gives the time: name it with --column time=NAME"])];
  refuseProblems(source, [...matches.problems, ...lacking], matches, names, {
    noValuesIn: measured.length === 0 && "variable",
  });
  if (!time) throw fault("no variable gives the time");

  const frame = [...measured, time]
    .map(({ index }) => variables[index])
    .sort((a, b) => sizeOf(b.shape) - sizeOf(a.shape))[0];
  const size = sizeOf(frame.shape);
  within(source.path, () => checkSize(size, 0));
  const indexer = indexerFor(frame, dataset, fault);
  let rejected = 0;
  const valuesOf = (match: Match | undefined): ((row: number) => number) => {
    if (!match) return () => Number.NaN;
    const variable = variables[match.index];
    const at = indexer(variable);
    const tidy = variable.type === "float" && !match.field.column ? shortestDecimal : (value: number): number => value;
    const values = readValues(variable, fault).map((value) => toNative(tidy(value), match.unit));
    if (service) rejected += rejectFlagged(values, variable, dataset, fault);
    return (row) => values[at(row)] ?? Number.NaN;
  };
  const timeAt = indexer(variables[time.index]);
  const times = readTimes(variables[time.index], fault, time.unitText);
  const [lat, lon, height] = [LAT, LON, HEIGHT].map((field) => valuesOf(matchOf(field)));
  // Older ARM files follow a facility's code with its place, as in "E13: Lamont, Oklahoma".
  const serviceName = service?.attributes?.map((name) => textAttribute(dataset, name)?.split(":")[0]).join("");
  const nameOf = serviceName
    ? (): string => serviceName
    : stationNames(matchOf(STATION), variables, dataset, indexer, fault);
  const columns = measured.map((match) => {
    const [own, correction] = [valuesOf(match), correctionOf(matches, match)];
    const added = correction && valuesOf(correction);
    return added ? (row: number): number => own(row) + added(row) : own;
  });
  const labels = ownMatches(matches, "label").map((match) => ({
    name: match.field.key,
    at: stationNames(match, variables, dataset, indexer, fault),
  }));
  // In a station × time array, a cell without any value is padding rather than a row.
  const padded = frame.shape.filter((length) => length > 1).length > 1;

  const rows = new BatchBuilder(
    source,
    measured.map(({ field }) => field.column),
  );
  rows.reserve(size);
  const placed: number[] = [];
  for (let row = 0; row < size; row++) {
    const timeMs = times[timeAt(row)] ?? Number.NaN;
    const empty = (padded || Number.isNaN(timeMs)) && columns.every((column) => Number.isNaN(column(row)));
    if (empty) continue;
    if (Number.isNaN(timeMs)) throw fault(`${time.name} is missing for value ${row + 1} of ${frame.name}`);
    const position = [lat(row), lon(row), height(row)];
    const name = nameOf(row) ?? standInName(source.name, position[0], position[1]);
    if (name === "") throw fault(`value ${row + 1} of ${frame.name} belongs to no named station`);
    const station = rows.station(name);
    if (position.some((part, i) => !Object.is(part, placed[3 * station + i]))) {
      const [latDeg, lonDeg, heightM] = position;
      addPosition(rows.stations[station], {
        latDeg,
        lonDeg,
        heightM,
        // Single precision holds seven digits.
        roundingDeg: roundingOf([latDeg, lonDeg].map((deg) => String(Number(deg.toPrecision(7))))),
        aboveSeaLevel: matchOf(HEIGHT)?.unit.aboveSeaLevel,
        datumFlags: matchOf(HEIGHT)?.datumFlags,
        origin: { name: source.name },
      });
      for (const [i, part] of position.entries()) placed[3 * station + i] = part;
    }
    for (const { name, at } of labels) within(source.path, () => addLabel(rows.stations[station], name, at(row) ?? ""));
    const index = rows.addRow(station, timeMs);
    for (let c = 0; c < columns.length; c++) rows.values[c][index] = columns[c](row);
  }
  const batch = rows.finish();
  if (service && batch.stations.length === 1) batch.stations[0].aliases = [fileStem(source.name)];
  const { review, kept } = reviewColumns(source, matches, service ? [] : names, batch);
  if (rejected > 0)
    review.warnings?.push(
      `${source.name}: ${plural(rejected, "value")} that its own flags call wrong ${agree(rejected, "is", "are")} left out.`,
    );
  const flags = service ? kept.map(({ name }) => ({ index: names.indexOf(`qc_${name}`), field: "quality" })) : [];
  const used = kept.filter(
    (match) => !(serviceName && match.field === STATION) && (match === time || match.field !== TIME_PARTS.mjd),
  );
  const account = {
    service: service?.name ?? null,
    timezone: "UTC",
    timezoneFrom: "by the units of its time",
    columns: accountFor(names, used, flags),
  };
  return { ...review, format: "netcdf", columnNames: names, service: service?.name, account, batch };
}

type Indexer = (variable: Variable) => (row: number) => number;

/**
 * Rows are the elements of `frame`. Any other variable is indexed through the dimensions that it shares with the
 * frame, or through a ragged array's index; that one rule covers every layout.
 */
function indexerFor(frame: Variable, dataset: Dataset, fault: Fault): Indexer {
  const coordinates = new Map<string, (row: number) => number>();
  for (const [d, name] of frame.dimensions.entries()) {
    const stride = sizeOf(frame.shape.slice(d + 1));
    coordinates.set(name, (row) => Math.floor(row / stride) % frame.shape[d]);
  }
  const indexer: Indexer = (variable) => {
    const parts = variable.dimensions.flatMap((name, d) => {
      const coordinate = coordinates.get(name);
      if (!coordinate && variable.shape[d] === 1) return [];
      if (!coordinate) {
        throw fault(
          `${variable.name}(${listSome(variable.dimensions)}) does not line up with ${frame.name}(${listSome(frame.dimensions)}). This is no CF time series`,
        );
      }
      return [{ coordinate, length: variable.shape[d] }];
    });
    // An index beyond the variable reads as undefined.
    return (row) =>
      parts.reduce(
        (index, { coordinate, length }) => (coordinate(row) < length ? index * length + coordinate(row) : Number.NaN),
        0,
      );
  };
  for (const variable of dataset.variables.filter(({ dimensions }) => dimensions.length === 1)) {
    const sample = coordinates.get(textAttribute(variable, "sample_dimension") ?? "");
    const instances = textAttribute(variable, "instance_dimension");
    if (sample) {
      const owners = ownersOf(readValues(variable, fault), sizeOf(frame.shape), variable.name, fault);
      coordinates.set(variable.dimensions[0], (row) => owners[sample(row)]);
    } else if (instances && coordinates.has(variable.dimensions[0])) {
      const [owners, at] = [readValues(variable, fault), indexer(variable)];
      coordinates.set(instances, (row) => owners[at(row)]);
    }
  }
  return indexer;
}

function ownersOf(counts: Float64Array, size: number, name: string, fault: Fault): Float64Array {
  const owners = new Float64Array(size).fill(Number.NaN);
  let start = 0;
  for (const [station, rows] of counts.entries()) {
    if (rows < 0 || start + rows > size)
      throw fault(`the counts in ${name} do not fit the ${plural(size, "observation")}`);
    owners.fill(station, start, start + (rows || 0));
    start += rows || 0;
  }
  return owners;
}

/** A row's station name; "" where it should have one but does not, and undefined where the file names none. */
function stationNames(
  match: Match | undefined,
  variables: readonly Variable[],
  dataset: Dataset,
  indexer: Indexer,
  fault: Fault,
): (row: number) => string | undefined {
  if (!match) {
    const global = ["station_name", "station", "station_id", "site_id", "site"]
      .map((name) => textAttribute(dataset, name))
      .find(Boolean);
    return () => global;
  }
  const variable = variables[match.index];
  const at = indexer(variable);
  const names = variable.type === "text" ? variable.readText() : Array.from(readValues(variable, fault), String);
  return (row) => names[at(row)] ?? "";
}
