import { isExtra } from "../models/corrections/conditions.js";
import { isoTime } from "../support/calendar.js";
import { TropofitError } from "../support/errors.js";
import { rowsThat } from "../support/words.js";
import { dropCode, dropCodesOf } from "./drop-reasons.js";
import { StationSorter } from "./fast/sort-by-station.js";
import { LIMITS } from "./limits.js";
import { type InputRows, originsInOrder, originsOfSorted } from "./origins.js";
import { mergeStations, type StationDirectory } from "./positions.js";
import {
  type Batch,
  COLUMN_NAMES,
  type ColumnName,
  columnsOf,
  extrasIn,
  type Series,
  UNKNOWN_SITE,
  type Warn,
} from "./table.js";

const DELAYS: readonly ColumnName[] = ["zwdM", "ztdM", "producerZwdM", "pwvMm"];
const PRESSURES: readonly ColumnName[] = ["pressureHpa", "seaLevelPressureHpa", "altimeterHpa"];

/**
 * Turns files' rows into one series a station, in order of time, with repeated epochs marked. The batches are used up.
 */
export async function groupByStation(
  batches: readonly Batch[],
  warn: Warn,
  directory?: StationDirectory,
  pause?: () => Promise<void>,
): Promise<Series[]> {
  const merged = mergeStations(
    batches.flatMap((batch) => batch.stations),
    directory,
  );
  const stations = merged.map(({ station }) => station);
  const indices = new Map(merged.flatMap(({ entries }, index) => entries.map((entry) => [entry, index])));
  checkSize(
    batches.reduce((sum, batch) => sum + batch.timeMs.length, 0),
    stations.length,
  );
  const sorter = new StationSorter(stations.length);
  const read = stations.map((): InputRows => []);
  for (const batch of batches) {
    const stationOf = Int32Array.from(batch.stations, (entry) => indices.get(entry) ?? 0);
    for (const [own, rows] of sorter.addFile(batch.stationIndex, stationOf).entries()) {
      if (rows > 0) read[stationOf[own]].push([batch.input ?? "", rows]);
    }
    batch.stationIndex = new Int32Array(0);
  }
  const marked = batches.map(({ dropCodes }) => dropCodes && Float64Array.from(dropCodes));
  const dropCodes = marked.some(Boolean) ? sorter.sort(marked, 0) : undefined;
  const times = sorter.sort(batches.map((batch) => batch.timeMs));
  for (const batch of batches) batch.timeMs = new Float64Array(0);
  const table = stations.map(
    ({ name, key, aliases, positions, history, labels }, s): Series => ({
      name,
      key,
      aliases,
      positions,
      history,
      labels,
      site: UNKNOWN_SITE,
      aboveSeaLevelM: undefined,
      timeMs: times[s],
      dropCodes: dropCodes && Uint8Array.from(dropCodes[s]),
      faults: {},
      columns: {},
    }),
  );
  const names = [...COLUMN_NAMES, ...new Set(batches.flatMap(({ columns }) => extrasIn(columns)))];
  for (const name of names.filter((name) => batches.some((batch) => batch.columns[name]))) {
    await pause?.();
    const byStation = sorter.sort(batches.map((batch) => batch.columns[name]));
    for (const batch of batches) delete batch.columns[name];
    for (const [s, series] of table.entries()) series.columns[name] = byStation[s];
  }

  const conflicts = { count: 0, first: "" };
  for (const [s, series] of table.entries()) {
    series.origins = originsInOrder(series, read[s]);
    if (rises(series.timeMs)) continue;
    await pause?.();
    const order = sortByTime(series);
    const asRead = read[s].flatMap(([input, rows]) => new Array<string>(rows).fill(input));
    const inputs = Array.from(order, (before) => asRead[before]);
    markRepeats(series, inputs, conflicts);
    series.origins = originsOfSorted(series, inputs);
  }
  if (conflicts.count > 0) {
    warn(
      `${rowsThat(conflicts.count, "repeats", "repeat")} a station and epoch with different values, first ${conflicts.first}. ` +
        "The more complete row is kept, else the first in order of file name and line.",
    );
  }
  return table.filter((series) => series.timeMs.length > 0);
}

export function checkSize(rows: number, stations: number): void {
  if (rows > LIMITS.rows) {
    throw new TropofitError(`more than ${LIMITS.rows} rows, the limit of one run. Split it with --save-normals`);
  }
  if (stations > LIMITS.stations) {
    throw new TropofitError(`more than ${LIMITS.stations} stations, the limit. Is the station column the right one?`);
  }
}

function rises(timeMs: Float64Array): boolean {
  for (let i = 1; i < timeMs.length; i++) if (timeMs[i] <= timeMs[i - 1]) return false;
  return true;
}

/** Within an epoch, sound rows come first, then those with a poor delay, then those that their reader gave up. */
function sortByTime({ timeMs, dropCodes, columns }: Series): Int32Array {
  const rank = (row: number): number => (dropCodes?.[row] ? 2 : columns.poorDelay?.[row] ? 1 : 0);
  const order = Int32Array.from(timeMs.keys()).sort((a, b) => timeMs[a] - timeMs[b] || rank(a) - rank(b) || a - b);
  for (const values of [timeMs, ...(dropCodes ? [dropCodes] : []), ...columnsOf(columns).map(([, values]) => values)]) {
    const before = values.slice();
    for (let i = 0; i < order.length; i++) values[i] = before[order[i]];
  }
  return order;
}

/**
 * Keeps one row of each epoch, in the order of `sortByTime`. A sound delay beats a poor one; only between equals does
 * the fuller row win, and only there is a difference a conflict.
 */
function markRepeats(series: Series, inputs: readonly string[], conflicts: { count: number; first: string }): void {
  const { timeMs } = series;
  const { poorDelay, ...readings } = series.columns;
  const dropCodes = dropCodesOf(series);
  const all = columnsOf(readings);
  const delays = all.filter(([name]) => DELAYS.includes(name));
  const weather = all.filter(([name]) => !DELAYS.includes(name) && name !== "sigmaM");
  const filled = (columns: typeof all, row: number): number =>
    columns.filter(([, values]) => !Number.isNaN(values[row])).length;
  const isPoor = (row: number): boolean => Boolean(poorDelay?.[row]);
  for (let best = 0, i = 1; i < timeMs.length; i++) {
    if (timeMs[i] !== timeMs[best]) {
      best = i;
      continue;
    }
    if (dropCodes[i] !== 0) {
      dropCodes[i] = dropCode("duplicate");
      continue;
    }
    // Of a row whose delay is beaten, only the weather may still serve.
    const isBeaten = isPoor(i) && !isPoor(best) && filled(delays, best) > 0;
    const columns = isBeaten ? weather : all;
    // Formats print delays to 0.1 mm and weather to 0.1 K or hPa.
    const differing = columns.filter(
      ([name, values]) => Math.abs(values[best] - values[i]) > (isExtra(name) ? 0 : name.endsWith("M") ? 1e-4 : 0.1),
    );
    const differ = differing.length > 0;
    if (differ && !isBeaten && inputs[best] !== inputs[i]) {
      const isOfPressure = differing.every(([name]) => PRESSURES.includes(name));
      series.conflicts ??= [];
      series.conflicts.push({ timeMs: timeMs[i], inputs: [inputs[best], inputs[i]], isOfPressure });
    }
    if (differ && !isBeaten && conflicts.count++ === 0) conflicts.first = `${series.name} at ${isoTime(timeMs[i])}`;
    const [kept, other] = !isBeaten && filled(all, i) > filled(all, best) ? [i, best] : [best, i];
    // Some services put each quantity in a file of its own.
    const gaps = differ
      ? []
      : columns.filter(([, values]) => Number.isNaN(values[kept]) && !Number.isNaN(values[other]));
    for (const [, values] of gaps) values[kept] = values[other];
    // A mark goes where its delay goes.
    if (poorDelay && isPoor(other) && gaps.some(([name]) => DELAYS.includes(name))) poorDelay[kept] = poorDelay[other];
    dropCodes[other] = dropCode(gaps.length > 0 ? "combined" : "duplicate");
    best = kept;
  }
}
