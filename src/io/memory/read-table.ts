// Reads a table in memory as a file of the same values would be read. Rows are counted from 0, as arrays are.
import { createHash } from "node:crypto";
import { checkSize } from "../../observations/group-by-station.js";
import { addLabel } from "../../observations/labels.js";
import { addPosition, roundingOf } from "../../observations/positions.js";
import { type Batch, columnsOf, type Station } from "../../observations/table.js";
import { DAY_MS, isPlausibleTime } from "../../support/calendar.js";
import { quote, TropofitError, within } from "../../support/errors.js";
import { standInName } from "../batch-builder.js";
import { IsoTimes } from "../fast/iso-time.js";
import type { ReadOptions } from "../format.js";
import type { FileReading } from "../read-file.js";
import { fitsUnit, isGapMark, isMostlyNegative, NEGATIVE, sampleOf } from "../table/columns/check-units.js";
import { type Field, HEIGHT, LAT, LON, VALUE_FIELDS } from "../table/columns/fields.js";
import type { Match } from "../table/columns/match.js";
import { clearGapMarks, matchOwnColumn, ownFields } from "../table/columns/own-columns.js";
import { toNative } from "../table/columns/units.js";
import { namesZone, parseTime, splitDateTime } from "../table/time/dates.js";
import { applyZones } from "../table/time/table-zone.js";
import { parseZone } from "../table/time/zones.js";
import { mixedScales, numberOfWord } from "../text/extra-words.js";
import { type MarkedColumn, MissingMarks } from "../text/missing-marks.js";
import { type GivenColumns, givenColumns, isList } from "./columns.js";
import type { Table } from "./types.js";

/** As milliseconds these are the first weeks of 1970, but any seconds since then, and any MJD, lie below. */
const SUSPECT_MS = 60 * DAY_MS;

/** `place` names the table unless it has a name of its own. `pause` lets other work run between the columns. */
export async function readTableInMemory(
  table: Table,
  place: string,
  {
    timezone,
    columns: choices,
    own: wanted,
    missing: marks,
  }: Pick<ReadOptions, "timezone" | "columns" | "own" | "missing">,
  pause: () => Promise<void>,
): Promise<FileReading> {
  const name = typeof table.name === "string" && table.name !== "" ? table.name : place;
  const step = async <T>(work: () => T): Promise<T> => {
    await pause();
    return within(`table ${name}`, work);
  };
  const missing = new MissingMarks(marks);
  const given = await step(() => givenColumns(table, ownFields(wanted), choices));
  const columnNames = [...given.byKey.keys()];
  const own = ownFields(wanted).flatMap((field) => matchOwnColumn(field, columnNames, choices) ?? []);
  const fields = VALUE_FIELDS.filter(({ column }) => given.byKey.has(column));
  const { timeMs, zoneless } = await step(() => {
    if (given.length === 0) throw new TropofitError("it has no rows");
    if (fields.length === 0 && !own.some(({ field }) => field.column))
      throw new TropofitError("no column holds a delay or weather");
    checkSize(given.length, 0);
    return timesOf(given);
  });
  const batch: Batch = { ...(await step(() => stationsOf(given, name, missing))), timeMs, columns: {} };
  for (const field of fields) batch.columns[field.column] = await step(() => valuesOf(given, field, missing));
  const gapMarks = await step(() => own.flatMap((match) => addOwnColumn(batch, given, match, missing) ?? []));

  const zone = timezone === undefined ? undefined : parseZone(timezone);
  const remarks = zone ? applyZones(batch, zoneless, () => zone) : [];
  const sha256 = await step(() => hashOf(batch));
  return {
    name,
    format: "memory",
    batch,
    columnNames,
    chosenFields: own.filter(({ chosen }) => chosen).map(({ field }) => field.key),
    sha256,
    synthetic: [table, table.columns ?? {}].some((part) => "synthetic" in part && part.synthetic === true),
    tookTimezone: zone && zoneless.length > 0,
    warnings: [...gapMarks, ...missing.remarks(), ...remarks].map((remark) => `${name}: ${remark}`),
  };
}

function cellError(key: string, row: number, value: unknown, cause: string): TropofitError {
  const shown = typeof value === "string" ? quote(value) : String(value).slice(0, 60);
  return new TropofitError(`column ${key}, row ${row}: ${shown} ${cause}`);
}

function cellsOf({ byKey }: GivenColumns, key: string): (row: number) => unknown {
  const column = byKey.get(key);
  return isList(column) ? (row) => column[row] : () => column;
}

/** NaN for a gap. */
function numberOfCell(cell: unknown, row: number, column: MarkedColumn, missing: MissingMarks): number {
  if (cell === undefined || cell === null || (typeof cell === "string" && missing.hasWord(cell.trim())))
    return Number.NaN;
  if (typeof cell === "number" || typeof cell === "bigint")
    return missing.empties(column, Number(cell), Number(cell)) ? Number.NaN : Number(cell);
  const meant = column.field.own && isWord(cell) ? numberOfWord(String(cell).trim()) : Number.NaN;
  if (Number.isNaN(meant)) throw cellError(column.name, row, cell, "is not a number");
  return meant;
}

const isWord = (cell: unknown): boolean => typeof cell === "string" || typeof cell === "boolean";

/** A copy, as doubles. */
function numbersOf(given: GivenColumns, key: string, field: Field, missing: MissingMarks): Float64Array {
  const column = given.byKey.get(key);
  if (column instanceof Float64Array && missing.numbers.length === 0) return column.slice();
  const cellAt = cellsOf(given, key);
  const numbers = new Float64Array(given.length);
  const marked = { name: key, field };
  for (let row = 0; row < numbers.length; row++) numbers[row] = numberOfCell(cellAt(row), row, marked, missing);
  return numbers;
}

function valuesOf(given: GivenColumns, field: (typeof VALUE_FIELDS)[number], missing: MissingMarks): Float64Array {
  const values = numbersOf(given, field.column, field, missing);
  const [low, high] = field.range ?? [];
  for (let row = 0; row < values.length; row++) {
    // This also gives every NaN the same bits, for the hash.
    if (!(values[row] >= (low ?? 0) && values[row] <= (high ?? 0))) values[row] = presentOr(field, values[row]);
  }
  const sample = sampleOf(values);
  if (sample.length === 0 || fitsUnit(field, sample, field.units[0])) return values;
  const typical = Number(sample.sort((a, b) => a - b)[sample.length >> 1].toPrecision(4));
  if (isMostlyNegative(field, sample)) throw new TropofitError(`column ${field.column} ${NEGATIVE}`);
  throw new TropofitError(
    `column ${field.column} is about ${typical}, implausible in ${field.units[0].name}. Convert it to that unit`,
  );
}

/** Returns what there is to say of it. */
function addOwnColumn(batch: Batch, given: GivenColumns, match: Match, missing: MissingMarks): string | undefined {
  const { field, name, unit } = match;
  const cellAt = cellsOf(given, name);
  if (field.column) {
    const values = numbersOf(given, name, field, missing).map((value) =>
      presentOr(field, toNative(presentOr(field, value), unit)),
    );
    batch.columns[field.column] = values;
    const remark = clearGapMarks(values, match);
    const worded = values.findIndex((value, row) => !Number.isNaN(value) && isWord(cellAt(row)));
    const mixed = worded >= 0 && mixedScales(values, match, String(cellAt(worded)).trim());
    if (mixed) throw new TropofitError(`row ${worded}: ${mixed}`);
    return remark;
  }
  for (const [row, station] of batch.stationIndex.entries()) {
    const cell = cellAt(row);
    addLabel(batch.stations[station], field.key, Number.isNaN(cell) ? "" : String(cell ?? "").trim());
  }
  return undefined;
}

function presentOr(field: Field, value: number): number {
  return Number.isFinite(value) && !isGapMark(field, value, value) ? value : Number.NaN;
}

function timesOf(given: GivenColumns): { timeMs: Float64Array; zoneless: number[] } {
  const column = given.byKey.get("time");
  if (column === undefined) throw new TropofitError("the column time is missing");
  const cellAt = cellsOf(given, "time");
  const timeMs = new Float64Array(given.length);
  const zoneless: number[] = [];
  const iso = new IsoTimes();
  let areSuspect = true;
  for (let row = 0; row < timeMs.length; row++) {
    const cell = cellAt(row);
    if (typeof cell === "string") {
      const usualMs = iso.readText(cell);
      const isUsual = !Number.isNaN(usualMs);
      timeMs[row] = isUsual ? usualMs : parseTime(cell);
      if (!(isUsual ? iso.zoned : namesZone(splitDateTime(cell.trim())[1]))) zoneless.push(row);
    } else {
      const isCount = typeof cell === "number" || typeof cell === "bigint";
      timeMs[row] = isCount ? Math.round(Number(cell)) : cell instanceof Date ? cell.getTime() : Number.NaN;
    }
    if (!isPlausibleTime(timeMs[row])) {
      throw cellError(
        "time",
        row,
        cell,
        "is no time from 1900 to 2199. Give a Date, an ISO string or milliseconds since 1970",
      );
    }
    areSuspect &&= typeof cell !== "string" && Math.abs(timeMs[row]) < SUSPECT_MS;
  }
  if (areSuspect)
    throw cellError("time", 0, cellAt(0), "looks like a count of seconds or days. Give milliseconds since 1970");
  return { timeMs, zoneless };
}

function stationsOf(
  given: GivenColumns,
  tableName: string,
  missing: MissingMarks,
): Pick<Batch, "stations" | "stationIndex"> {
  const [nameAt, latAt, lonAt, heightAt] = ["station", "latDeg", "lonDeg", "heightM"].map((key) => cellsOf(given, key));
  const partOf = (key: string, field: Field, cell: unknown, row: number): number =>
    presentOr(field, numberOfCell(cell, row, { name: key, field }, missing));
  const stations: Station[] = [];
  const stationIndex = new Int32Array(given.length);
  const known = new Map<unknown, { index: number; cells: unknown[] }>();
  const indices = new Map<string, number>();
  for (let row = 0; row < given.length; row++) {
    const [name, lat, lon, height] = [nameAt(row), latAt(row), lonAt(row), heightAt(row)];
    let last = known.get(name);
    if (!(last && Object.is(last.cells[0], lat) && Object.is(last.cells[1], lon) && Object.is(last.cells[2], height))) {
      const site = {
        latDeg: partOf("latDeg", LAT, lat, row),
        lonDeg: partOf("lonDeg", LON, lon, row),
        heightM: partOf("heightM", HEIGHT, height, row),
      };
      const text = given.byKey.has("station")
        ? checkedName(name, row)
        : standInName(tableName, site.latDeg, site.lonDeg);
      if (!indices.has(text)) indices.set(text, stations.push({ name: text, positions: [] }) - 1);
      checkSize(0, stations.length);
      last = { index: indices.get(text) ?? 0, cells: [lat, lon, height] };
      known.set(name, last);
      const roundingDeg = roundingOf([site.latDeg, site.lonDeg].map(String));
      addPosition(stations[last.index], { ...site, roundingDeg, origin: { name: `${tableName}, row ${row}` } });
    }
    stationIndex[row] = last.index;
  }
  return { stations, stationIndex };
}

function checkedName(cell: unknown, row: number): string {
  const name = typeof cell === "string" || Number.isFinite(cell) ? String(cell).trim() : "";
  if (name === "") throw cellError("station", row, cell, "is no name. Give one in every row");
  return name;
}

/** Of the values as they were understood, so columns and rows of the same values have one hash. */
function hashOf({ stations, stationIndex, timeMs, columns }: Batch): string {
  const places = stations.map(({ name, positions, labels = [] }) => [
    name,
    positions.map((one) => [one.latDeg, one.lonDeg, one.heightM]),
    ...labels,
  ]);
  const hash = createHash("sha256").update(JSON.stringify(places)).update(stationIndex).update(timeMs);
  for (const [name, values] of columnsOf(columns)) hash.update(name).update(values);
  return hash.digest("hex");
}
