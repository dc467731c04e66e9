import type { RowCounts } from "../models/coefficients/file.js";
import { DAY_MS, isoTime } from "../support/calendar.js";
import { compareText } from "../support/station-name.js";
import { decodeDrop, dropCode } from "./drop-reasons.js";
import { columnsOf, type Series } from "./table.js";

/** What screening held against one sensor of one station, in one period. */
export interface Finding {
  station: string;
  sensor: string;
  reason: string;
  from: string;
  to: string;
  count: number;
  /** Set where an earlier run found it, and its normals carry it. */
  fromNormals?: true;
}

/** Rows left out at the user's own wish are counted, but not listed as rejected. */
const DESELECTED = [dropCode("not-selected"), dropCode("outside-period"), dropCode("excluded-period")];
/** Faults with sound rows between them for longer than this are separate findings. */
const SAME_PERIOD_MS = 2 * DAY_MS;

/** Accounts for every row: it is the only place where rows leave the table. */
export class Ledger {
  read = 0;
  findings: Finding[] = [];
  /** The dropped rows themselves, when they were asked for. */
  readonly rejected: Series[] | undefined;
  private readonly dropped = new Map<string, number>();
  private readonly stations = new Map<string, Set<string>>();

  constructor(keepRejected = false) {
    this.rejected = keepRejected ? [] : undefined;
  }

  copy(): Ledger {
    const copy = new Ledger(this.rejected !== undefined);
    [copy.read, copy.findings] = [this.read, [...this.findings]];
    for (const series of this.rejected ?? []) copy.rejected?.push(series);
    for (const [reason, count] of this.dropped) copy.dropped.set(reason, count);
    for (const [reason, names] of this.stations) copy.stations.set(reason, new Set(names));
    return copy;
  }

  drop(reason: string, count: number, station?: string): void {
    if (count === 0) return;
    this.dropped.set(reason, (this.dropped.get(reason) ?? 0) + count);
    if (station !== undefined) this.stations.set(reason, (this.stations.get(reason) ?? new Set<string>()).add(station));
  }

  stationsDropped(reason: string): string[] {
    return [...(this.stations.get(reason) ?? [])];
  }

  counts(): RowCounts {
    const dropped = [...this.dropped].sort(([a], [b]) => compareText(a, b));
    const used = dropped.reduce((left, [, count]) => left - count, this.read);
    return { read: this.read, used, dropped: Object.fromEntries(dropped) };
  }

  /** Removes the rows that are marked as dropped, and returns the stations that still have rows. */
  removeDropped(table: readonly Series[]): Series[] {
    for (const series of table) {
      const { dropCodes } = series;
      if (!dropCodes) continue;
      this.count(series, dropCodes);
      if (this.rejected) this.rejected.push(copyRejected(series, dropCodes));
      compact(series, dropCodes);
    }
    return table.filter((series) => series.timeMs.length > 0);
  }

  private count(series: Series, dropCodes: Uint8Array): void {
    const periods = periodsIn(series, dropCodes);
    for (const { code, count } of periods) this.drop(decodeDrop(code).reason, count, series.name);
    for (const finding of findingsOf(series, periods)) this.findings.push(finding);
  }
}

interface Period {
  code: number;
  first: number;
  last: number;
  count: number;
}

/** In order of code, and then of time. */
export function periodsIn({ timeMs }: Series, codes: Uint8Array): Period[] {
  const periods: Period[][] = [];
  for (let i = nextDropped(codes, 0); i < codes.length; i = nextDropped(codes, i + 1)) {
    periods[codes[i]] ??= [];
    const open = periods[codes[i]].at(-1);
    if (open && (open.last === i - 1 || timeMs[i] - timeMs[open.last] <= SAME_PERIOD_MS))
      [open.last, open.count] = [i, open.count + 1];
    else periods[codes[i]].push({ code: codes[i], first: i, last: i, count: 1 });
  }
  return periods.flat();
}

/** The periods for which a sensor is blamed. */
export function findingsOf({ name, timeMs }: Series, periods: readonly Period[]): Finding[] {
  return periods.flatMap(({ code, first, last, count }) => {
    const { reason, sensor } = decodeDrop(code);
    return sensor
      ? [{ station: name, sensor, reason, from: isoTime(timeMs[first]), to: isoTime(timeMs[last]), count }]
      : [];
  });
}

function nextDropped(dropCodes: Uint8Array, row: number): number {
  while (row < dropCodes.length && dropCodes[row] === 0) row++;
  return row;
}

function copyRejected(series: Series, dropCodes: Uint8Array): Series {
  const rows: number[] = [];
  for (let i = nextDropped(dropCodes, 0); i < dropCodes.length; i = nextDropped(dropCodes, i + 1)) {
    if (!DESELECTED.includes(dropCodes[i])) rows.push(i);
  }
  const listed = (values: Float64Array): Float64Array => Float64Array.from(rows, (i) => values[i]);
  const columns = Object.fromEntries(columnsOf(series.columns).map(([name, values]) => [name, listed(values)]));
  return { ...series, timeMs: listed(series.timeMs), dropCodes: Uint8Array.from(rows, (i) => dropCodes[i]), columns };
}

/** Closes the gaps in place, moving whole runs of rows at once. */
function compact(series: Series, dropCodes: Uint8Array): void {
  const columns = columnsOf(series.columns);
  const arrays = [series.timeMs, ...columns.map(([, values]) => values), ...Object.values(series.faults)];
  let kept = 0;
  for (let start = 0; start < dropCodes.length; start++) {
    const end = nextDropped(dropCodes, start);
    if (end > start && kept < start) for (const values of arrays) values.copyWithin(kept, start, end);
    kept += end - start;
    start = end;
  }
  series.timeMs = series.timeMs.subarray(0, kept);
  series.dropCodes = undefined;
  series.faults = Object.fromEntries(
    Object.entries(series.faults).map(([sensor, codes]) => [sensor, codes.subarray(0, kept)]),
  );
  for (const [name, values] of columns) series.columns[name] = values.subarray(0, kept);
}
