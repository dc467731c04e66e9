import type { NamedSite } from "../../models/coefficients/grouping.js";
import type { StoredRows } from "../../observations/normals/normals.js";
import { column, firstAtOrAfter, type Series } from "../../observations/table.js";
import { DAY_MS, isoTime, MONTH_NAMES, monthOf, startOfMonth } from "../../support/calendar.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { type SharedSite, sitesOf } from "./sites.js";

/** The rows of a series from `start` on. With `sigmaM`, they are weighted. */
export interface SeriesRows {
  series: Series;
  start: number;
  sigmaM: Float64Array | undefined;
}

/** `n` consecutive rows of one station, or the factor that a normals file keeps in their place. */
export interface Rows {
  n: number;
  source: SeriesRows | StoredRows;
}

export interface StationRows extends Rows {
  station: NamedSite;
}

/** One station's rows in one calendar month. Every group, fold and cluster is made of these. */
export interface StationMonth extends StationRows {
  site: SharedSite;
  month: number;
  firstMs: number;
  lastMs: number;
  /** The sum of the rows' weights. */
  weight: number;
  /** Set on a piece, which is needed only for a moment: the month that it was cut out of. */
  whole?: StationMonth | undefined;
}

export type Months = readonly StationMonth[];

function stationMonthOf(
  { station, site, month }: Pick<StationMonth, "station" | "site" | "month">,
  source: SeriesRows,
  end: number,
  whole?: StationMonth,
): StationMonth {
  const { series, start, sigmaM } = source;
  const weight = sigmaM ? sumOf(sigmaM.subarray(start, end), (sigma) => sigma ** -2) : end - start;
  const firstMs = series.timeMs[start];
  const lastMs = series.timeMs[end - 1];
  return { station, site, month, firstMs, lastMs, n: end - start, weight, source, whole };
}

export function stationMonthsOf(table: readonly Series[], weighted: boolean): StationMonth[] {
  const months: StationMonth[] = [];
  for (const [series, site] of sitesOf(table)) {
    const { timeMs } = series;
    const sigmaM = weighted ? column(series, "sigmaM") : undefined;
    for (let start = 0, end = 0; start < timeMs.length; start = end) {
      const month = monthOf(timeMs[start]);
      end = firstAtOrAfter(timeMs, startOfMonth(month + 1));
      months.push(stationMonthOf({ station: series, site, month }, { series, start, sigmaM }, end));
    }
  }
  return months;
}

export function hasRows({ source }: Rows): boolean {
  return "series" in source;
}

/** The same rows in another series of the same epochs. Normals stay as they are. */
export function inSeries<T extends Rows>(rows: T, seriesFor: ((series: Series) => Series) | undefined): T {
  const { source } = rows;
  return seriesFor && "series" in source ? { ...rows, source: { ...source, series: seriesFor(source.series) } } : rows;
}

/** What a month holds from one time up to another: all of it, a piece, or nothing. Normals cannot be cut. */
export function cutToPeriod(part: StationMonth, fromMs: number, untilMs: number): StationMonth[] {
  if (part.lastMs < fromMs || part.firstMs >= untilMs) return [];
  if (!("series" in part.source) || (part.firstMs >= fromMs && part.lastMs < untilMs)) return [part];
  const { series, sigmaM } = part.source;
  const start = firstAtOrAfter(series.timeMs, Math.max(fromMs, part.firstMs));
  const end = firstAtOrAfter(series.timeMs, Math.min(untilMs, part.lastMs + 1));
  return start < end ? [stationMonthOf(part, { series, start, sigmaM }, end, part.whole ?? part)] : [];
}

/** Longer columns would leave the processor's cache. */
const MAX_ROWS_OF_A_RUN = 4096;

/** The same rows with neighbouring months run together, for passes that need not keep the months apart. */
export function runsOf(months: Months): StationRows[] {
  const runs: StationRows[] = [];
  for (const { station, source, n } of months) {
    const last = runs.at(-1);
    const follows =
      last &&
      "series" in last.source &&
      "series" in source &&
      last.source.series === source.series &&
      last.source.start + last.n === source.start;
    if (follows && last.n + n <= MAX_ROWS_OF_A_RUN) last.n += n;
    else runs.push({ station, source, n });
  }
  return runs;
}

/** A pass over so many months takes a small part of a second. */
const MONTHS_IN_A_SLICE = 500;

/** For a long pass over the rows, which pauses between slices. */
export async function inSlices(
  months: Months,
  pause: () => Promise<void>,
  visit: (slice: StationMonth[]) => void,
): Promise<void> {
  for (let start = 0; start < months.length; start += MONTHS_IN_A_SLICE) {
    await pause();
    visit(months.slice(start, start + MONTHS_IN_A_SLICE));
  }
}

export function rowsIn(months: Months): number {
  return months.reduce((sum, { n }) => sum + n, 0);
}

/** The units that rows are clustered, weighted and cross-validated by. */
export const UNIT_OF = {
  station: ({ station }: StationMonth): string => station.name,
  site: ({ site }: StationMonth): string => site.name,
  year: ({ month }: StationMonth): number => Math.floor(month / 12),
  month: ({ month }: StationMonth): number => month,
};
export type Unit = keyof typeof UNIT_OF;
/** The unit whose rows together weigh the same as any other's. */
export type EqualWeights = "station" | "site" | undefined;

export function splitBy(months: Months, unit: Unit): Map<string | number, StationMonth[]> {
  return groupBy<StationMonth, string | number>(months, UNIT_OF[unit]);
}

/** The first and the last epoch. */
export function spanOf(months: Months): [string, string] {
  return [
    isoTime(months.reduce((first, part) => Math.min(first, part.firstMs), Number.POSITIVE_INFINITY)),
    isoTime(months.reduce((last, part) => Math.max(last, part.lastMs), Number.NEGATIVE_INFINITY)),
  ];
}

/** Rows that span less than this tell nothing of a month's climate. */
const LEAST_OF_A_MONTH_MS = 5 * DAY_MS;

/** The calendar months, from 1 to 12, that the rows hardly touch. */
export function unseenMonths(months: Months): number[] {
  const spansMs = MONTH_NAMES.map(() => 0);
  for (const own of splitBy(months, "month").values()) {
    const [from, to] = spanOf(own).map(Date.parse);
    spansMs[own[0].month % 12] += to - from;
  }
  return spansMs.flatMap((spanMs, month) => (spanMs < LEAST_OF_A_MONTH_MS ? [month + 1] : []));
}

/** The part of a station's column that belongs to some rows. Normals have none. */
export function rowsOfMonth({ source, n }: Rows, columnFor: (series: Series) => Float64Array): Float64Array {
  return "series" in source ? columnFor(source.series).subarray(source.start, source.start + n) : new Float64Array(0);
}

/** The calendar months that have rows, from 1 to 12. */
export function calendarMonthsIn(months: Months): number[] {
  return [...new Set(months.map(({ month }) => 1 + (month % 12)))].sort((a, b) => a - b);
}
