// What the charts of each station show, within the size that the page allows.

import type { Ledger } from "../../observations/ledger.js";
import type { Review } from "../../observations/screening/review.js";
import type { Series } from "../../observations/table.js";
import { groupBy } from "../../support/collections.js";
import { type Dropped, droppedOf, faultyRowsIn } from "./dropped-rows.js";
import { type SensorMonths, sensorMonthsOf } from "./sensor-months.js";
import { fairShare, type Track, thinSeries } from "./thinning.js";

/** These keep the page under 3 MB. */
const MAX_STATIONS = 900;
const MAX_STATIONS_WITHOUT_ROWS = 90;
const IN_ALL_STATIONS = { values: 750_000, months: 20_000, droppedRows: 8_000 };
/** A point's time and its count of rows take as much room in the page as this many delays. */
const VALUES_IN_A_TIME = 2.5;

export interface StationRecord {
  name: string;
  rows: number;
  /** From the first to the last row, whether it was used or dropped. */
  fromMs: number;
  toMs: number;
  track: Track;
  dropped: Dropped;
  sensors: SensorMonths;
}

export type Screened = Pick<Review, "departures"> & { ledger: Ledger };

/** The stations with the most rows, and then some of which no row is left. `linesOf` gives `lineCount` lines. */
export async function stationRecordsOf(
  table: readonly Series[],
  { departures = new Map(), ledger }: Screened,
  { lineCount, linesOf }: { lineCount: number; linesOf(series: Series): Float64Array[] },
  pause: () => Promise<void>,
): Promise<StationRecord[]> {
  const used = new Map(table.map((series) => [series.name, series]));
  const largest = new Set(table.toSorted((a, b) => b.timeMs.length - a.timeMs.length).slice(0, MAX_STATIONS));
  const lost = [...departures.keys()].filter((name) => !used.has(name)).slice(0, MAX_STATIONS_WITHOUT_ROWS);
  const rejected = groupBy(ledger.rejected ?? [], ({ name }) => name);
  const stations = [...table.filter((series) => largest.has(series)).map(({ name }) => name), ...lost].map((name) => ({
    name,
    usedMs: used.get(name)?.timeMs ?? new Float64Array(),
    months: departures.get(name) ?? [],
    faulty: faultyRowsIn(rejected.get(name) ?? []),
  }));
  const shareOf = (part: "usedMs" | "months" | "faulty", budget: number): number =>
    fairShare(
      stations.map((station) => station[part].length),
      Math.floor(budget),
    );
  const mostPoints = shareOf("usedMs", IN_ALL_STATIONS.values / (lineCount + VALUES_IN_A_TIME));
  const mostLevels = shareOf("months", IN_ALL_STATIONS.months);
  const mostDropped = shareOf("faulty", IN_ALL_STATIONS.droppedRows);

  const records: StationRecord[] = [];
  for (const { name, usedMs, months, faulty } of stations) {
    await pause();
    const series = used.get(name);
    const lines = series ? linesOf(series) : Array.from({ length: lineCount }, () => new Float64Array());
    const ends = [usedMs[0], usedMs.at(-1), faulty[0]?.timeMs, faulty.at(-1)?.timeMs].flatMap((ms) => ms ?? []);
    // A station may have lost all its rows to gaps in the weather, and then has only its sensors to show.
    if (ends.length === 0) ends.push(...months.flatMap(({ fromMs, toMs }) => [fromMs, toMs]));
    if (ends.length === 0) continue;
    records.push({
      name,
      rows: usedMs.length,
      fromMs: Math.min(...ends),
      toMs: Math.max(...ends),
      track: thinSeries(usedMs, lines, mostPoints),
      dropped: droppedOf(faulty, usedMs, mostDropped),
      sensors: sensorMonthsOf(months, mostLevels),
    });
  }
  return records;
}
