// The ways to cut rows into clusters, which the covariance takes to be independent of each other.

import type { ClusterUnit } from "../../models/coefficients/file.js";
import { DAY_MS, isoTime, monthName } from "../../support/calendar.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { areasOf, type SharedSite } from "./sites.js";
import { cutToPeriod, hasRows, type Months, type StationMonth, splitBy, UNIT_OF } from "./station-months.js";

/** A record of this many calendar months is cut between months, as normals can be. A shorter one gets this many blocks. */
export const MIN_MONTHS_AS_BLOCKS = 8;
/** A long record has between this many blocks and twice as many, since moist and dry spells outlast a month. */
const BLOCKS_OF_A_LONG_RECORD = 16;
/** The weather forgets its state in a day or two. */
const MIN_BLOCK_DAYS = 3;
const MIN_BLOCKS = 3;
const MIN_DAYS_FOR_BLOCKS = 5;

const dayOf = (timeMs: number): number => Math.floor(timeMs / DAY_MS);
const ascending = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

export interface Cluster {
  /** For messages. */
  name: string;
  /** Cut out of their months on each call, since the pieces of all days would take more memory than the rows. */
  rows(): Months;
  /** The smaller clusters that it consists of, if it does. */
  parts?: Cluster[];
}

/** Every model of a run asks for the same clusters, and their factors are then merged only once. */
const known = new WeakMap<Months, Partial<Record<ClusterUnit, Cluster[]>>>();

export function clustersOf(months: Months, unit: ClusterUnit): Cluster[] {
  const clusterings = known.get(months) ?? {};
  known.set(months, clusterings);
  clusterings[unit] ??= CLUSTERINGS[unit](months);
  return clusterings[unit];
}

const CLUSTERINGS: Record<ClusterUnit, (months: Months) => Cluster[]> = {
  site: (months) => named(splitBy(months, "site"), ({ site }) => `site ${site.name}`),
  area: byArea,
  block: byBlock,
  station: (months) => named(splitBy(months, "station"), ({ station }) => `station ${station.name}`),
  month: (months) => named(splitBy(months, "month"), ({ month }) => `month ${monthName(month)}`),
  day: (months) => (months.every(hasRows) ? byDay(months) : []),
};

function named(groups: Map<unknown, StationMonth[]>, nameOf: (first: StationMonth) => string): Cluster[] {
  return [...groups.values()].map((months) => ({ name: nameOf(months[0]), rows: () => months }));
}

function ofDays(name: string, months: Months, firstDay: number, lastDay: number): Cluster {
  return {
    name: `${name} ${isoTime(firstDay * DAY_MS).slice(0, 10)}`,
    rows: () => months.flatMap((part) => cutToPeriod(part, firstDay * DAY_MS, (lastDay + 1) * DAY_MS)),
  };
}

/** Whether blocks would be shorter than a month, had the rows not come as normals. */
export function lacksRowsForBlocks(months: Months): boolean {
  return !months.every(hasRows) && new Set(months.map(UNIT_OF.month)).size < MIN_MONTHS_AS_BLOCKS;
}

function byArea(months: Months): Cluster[] {
  const sites = clustersOf(months, "site");
  const siteOf = (cluster: Cluster): SharedSite => cluster.rows()[0].site;
  const centres = areasOf(sites.map(siteOf));
  return [...groupBy(sites, (site) => centres.get(siteOf(site)))].map(([centre, parts]) => ({
    name: `the area around ${centre.name}`,
    rows: () => parts.flatMap((site) => site.rows()),
    parts,
  }));
}

function byDay(months: Months): Cluster[] {
  return [...splitBy(months, "month").values()].flatMap((own) =>
    daysWithRows(own).map((day) => ofDays("day", own, day, day)),
  );
}

function byBlock(months: Months): Cluster[] {
  const calendar = ascending(months.map(UNIT_OF.month));
  if (calendar.length >= MIN_MONTHS_AS_BLOCKS || !months.every(hasRows)) {
    const monthsInABlock = Math.max(1, Math.floor(calendar.length / BLOCKS_OF_A_LONG_RECORD));
    const blocks = cutEvenly(calendar, Math.floor(calendar.length / monthsInABlock));
    const blockOf = new Map(blocks.flatMap((block) => block.map((month) => [month, block])));
    return named(
      groupBy(months, ({ month }) => blockOf.get(month)),
      ({ month }) => `the block around ${monthName(month)}`,
    );
  }
  const days = daysWithRows(months);
  // A gap after a day sets it apart from the next, and counts toward its block's length.
  const lengths = days.map((day, i) => Math.min(MIN_BLOCK_DAYS, (days[i + 1] ?? day + 1) - day));
  const longEnough = Math.floor(sumOf(lengths, (length) => length) / MIN_BLOCK_DAYS);
  const count =
    days.length < MIN_DAYS_FOR_BLOCKS ? 1 : Math.max(MIN_BLOCKS, Math.min(MIN_MONTHS_AS_BLOCKS, longEnough));
  return cutEvenly(days, count).map((block) => ofDays("the block from", months, block[0], block[block.length - 1]));
}

/** Blocks of about twelve months, counted from the first. */
export function yearsOf(months: Months): Cluster[] {
  const calendar = ascending(months.map(UNIT_OF.month));
  const years = Math.round((calendar[calendar.length - 1] - calendar[0] + 1) / 12);
  const blocks = groupBy(months, ({ month }) => Math.min(years - 1, Math.floor((month - calendar[0]) / 12)));
  return named(blocks, ({ month }) => `the year around ${monthName(month)}`);
}

/** Gives each block an equal share of the months or days that have rows. */
function cutEvenly(periods: readonly number[], blocks: number): number[][] {
  const edge = (block: number): number => Math.ceil((block * periods.length) / blocks);
  return Array.from({ length: blocks }, (_, block) => periods.slice(edge(block), edge(block + 1)));
}

function daysWithRows(months: Months): number[] {
  const days = new Set<number>();
  for (const { source, n } of months) {
    if (!("series" in source)) continue;
    for (const timeMs of source.series.timeMs.subarray(source.start, source.start + n)) days.add(dayOf(timeMs));
  }
  return ascending(days);
}
