import { isoTime } from "../models/calendar.js";
import { TropofitError } from "../models/errors.js";
import { compareText, shortKey, stationKey } from "../models/station-name.js";
import { Dealer } from "./deal.js";
import { LIMITS } from "./limits.js";
import { addPosition, agree } from "./positions.js";
import { SpareMemory } from "./spare-memory.js";
import { type Batch, COLUMN_NAMES, columnsOf, type Series, type Station, UNKNOWN_SITE, type Warn } from "./table.js";
import { verdictCode } from "./verdicts.js";

/**
 * Turns files' rows into one series a station, in order of time, with repeated epochs marked. The batches are emptied
 * on the way: each column moves into the memory of the one before, and what is left of it goes to `spare`.
 */
export function gather(batches: readonly Batch[], warn: Warn, spare = new SpareMemory()): Series[] {
  const { stations, indexOf } = mergeStations(batches);
  checkSize(
    batches.reduce((sum, batch) => sum + batch.timeMs.length, 0),
    stations.length,
  );
  const dealer = new Dealer(stations.length);
  for (const batch of batches) {
    dealer.addFile(
      batch.stationIndex,
      Int32Array.from(batch.stations, ({ name }) => indexOf(name)),
    );
    batch.stationIndex = new Int32Array(0);
  }
  const move = (columns: (Float64Array | undefined)[], missing = Number.NaN): Float64Array[] => {
    const dealt = dealer.deal(columns, missing, spare);
    for (const values of columns) if (values) spare.add(values);
    return dealt;
  };

  const judged = batches.map(({ verdicts }) => verdicts && Float64Array.from(verdicts));
  const verdicts = judged.some(Boolean) ? move(judged, 0) : undefined;
  const times = move(batches.map((batch) => batch.timeMs));
  for (const batch of batches) batch.timeMs = new Float64Array(0);
  const table = stations.map(
    // Spelled out, because objects made by spreading differ in their hidden class, which slows every later step.
    ({ key, name, alias, positions }, s): Series => ({
      key,
      name,
      alias,
      positions,
      site: UNKNOWN_SITE,
      timeMs: times[s],
      verdicts: verdicts ? Uint8Array.from(verdicts[s]) : new Uint8Array(times[s].length),
      columns: {},
    }),
  );
  for (const name of COLUMN_NAMES.filter((name) => batches.some((batch) => batch.columns[name]))) {
    const dealt = move(batches.map((batch) => batch.columns[name]));
    for (const batch of batches) delete batch.columns[name];
    for (const [s, series] of table.entries()) series.columns[name] = dealt[s];
  }
  dealer.release(spare);

  const conflicts = { count: 0, first: "" };
  for (const series of table.filter(({ timeMs }) => !rises(timeMs))) {
    sortByTime(series);
    markRepeats(series, conflicts);
  }
  if (conflicts.count > 0) {
    warn(
      `${conflicts.count} rows repeat a station and epoch with different values, first ${conflicts.first}. ` +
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

type Keyed = Station & { key: string };

function mergeStations(batches: readonly Batch[]): { stations: Keyed[]; indexOf(name: string): number } {
  const byKey = new Map<string, Keyed>();
  const absorb = (into: Keyed, { alias, positions }: Station): void => {
    into.alias ??= alias;
    for (const position of positions) addPosition(into, position);
  };
  for (const station of batches.flatMap((batch) => batch.stations)) {
    const key = stationKey(station.name);
    const known = byKey.get(key) ?? { key, name: station.name, positions: [] };
    byKey.set(key, known);
    absorb(known, station);
  }

  // WTZR is WTZR00DEU, unless the code has several long names or the positions say otherwise.
  const longNames = new Map<string, Keyed[]>();
  for (const station of byKey.values()) {
    const code = shortKey(station.key);
    if (code !== station.key) longNames.set(code, [...(longNames.get(code) ?? []), station]);
  }
  for (const [code, [long, ...others]] of longNames) {
    const short = byKey.get(code);
    if (!short || others.length > 0 || short.positions.some((a) => long.positions.some((b) => !agree(a, b)))) continue;
    absorb(long, short);
    byKey.set(code, long);
  }

  const stations = [...new Set(byKey.values())].sort((a, b) => compareText(a.key, b.key));
  const indices = new Map<Keyed | undefined, number>(stations.map((station, index) => [station, index]));
  return { stations, indexOf: (name) => indices.get(byKey.get(stationKey(name))) ?? 0 };
}

function rises(timeMs: Float64Array): boolean {
  for (let i = 1; i < timeMs.length; i++) if (timeMs[i] <= timeMs[i - 1]) return false;
  return true;
}

function sortByTime({ timeMs, verdicts, columns }: Series): void {
  const order = Int32Array.from(timeMs.keys()).sort((a, b) => timeMs[a] - timeMs[b] || a - b);
  for (const values of [timeMs, verdicts, ...Object.values(columns)]) {
    const before = values.slice();
    for (let i = 0; i < order.length; i++) values[i] = before[order[i]];
  }
}

function markRepeats(series: Series, conflicts: { count: number; first: string }): void {
  const { timeMs, verdicts } = series;
  const columns = columnsOf(series.columns);
  const completeness = (row: number): number =>
    verdicts[row] !== 0 ? -1 : columns.filter(([, values]) => !Number.isNaN(values[row])).length;
  const differ = (a: number, b: number): boolean =>
    // Formats print delays to 0.1 mm and weather to 0.1 K or hPa.
    columns.some(([name, values]) => Math.abs(values[a] - values[b]) > (name.endsWith("M") ? 1e-4 : 0.1));
  for (let best = 0, i = 1; i < timeMs.length; i++) {
    if (timeMs[i] !== timeMs[best]) {
      best = i;
      continue;
    }
    if (differ(best, i) && conflicts.count++ === 0) conflicts.first = `${series.name} at ${isoTime(timeMs[i])}`;
    const better = completeness(i) > completeness(best);
    verdicts[better ? best : i] = verdictCode("duplicate");
    if (better) best = i;
  }
}
