import { isoTime } from "../models/calendar.js";
import type { RowCounts } from "../models/coefficients.js";
import { compareText } from "../models/station-name.js";
import { columnsOf, type Series } from "./table.js";
import { verdictCode, verdictOf } from "./verdicts.js";

/** What screening held against one sensor of one station. */
export interface Finding {
  station: string;
  sensor: string;
  reason: string;
  from: string;
  to: string;
  count: number;
}

/** Rows left out at the user's own wish are counted, but not listed as rejected. */
const DESELECTED = [verdictCode("not-selected"), verdictCode("outside-period")];

/** Accounts for every row: it is the only place where rows leave the table. */
export class Ledger {
  read = 0;
  readonly findings: Finding[] = [];
  /** The dropped rows themselves, when they were asked for. */
  readonly rejected: Series[] | undefined;
  private readonly dropped = new Map<string, number>();
  private readonly stations = new Map<string, Set<string>>();

  constructor(keepRejected = false) {
    this.rejected = keepRejected ? [] : undefined;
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

  /** Removes the rows that have a verdict, and returns the stations that still have rows. */
  sweep(table: readonly Series[]): Series[] {
    for (const series of table) {
      if (!anyVerdict(series.verdicts)) continue;
      this.tally(series);
      if (this.rejected) this.rejected.push(copyRejected(series));
      compact(series);
    }
    return table.filter((series) => series.timeMs.length > 0);
  }

  private tally({ name, timeMs, verdicts }: Series): void {
    const runs: { first: number; last: number; count: number }[] = [];
    for (let i = nextVerdict(verdicts, 0); i < verdicts.length; i = nextVerdict(verdicts, i + 1)) {
      runs[verdicts[i]] ??= { first: i, last: i, count: 0 };
      runs[verdicts[i]].last = i;
      runs[verdicts[i]].count++;
    }
    runs.forEach(({ first, last, count }, code) => {
      const { reason, sensor } = verdictOf(code);
      this.drop(reason, count, name);
      if (!sensor) return;
      this.findings.push({
        station: name,
        sensor,
        reason,
        from: isoTime(timeMs[first]),
        to: isoTime(timeMs[last]),
        count,
      });
    });
  }
}

let noVerdicts = new Uint8Array(0);

function anyVerdict(verdicts: Uint8Array): boolean {
  // A native comparison, as this runs several times over every row.
  if (noVerdicts.length < verdicts.length) noVerdicts = new Uint8Array(verdicts.length);
  return Buffer.compare(verdicts, noVerdicts.subarray(0, verdicts.length)) !== 0;
}

function nextVerdict(verdicts: Uint8Array, row: number): number {
  while (row < verdicts.length && verdicts[row] === 0) row++;
  return row;
}

function copyRejected(series: Series): Series {
  const listed = (_: number, i: number): boolean =>
    series.verdicts[i] !== 0 && !DESELECTED.includes(series.verdicts[i]);
  const columns = Object.fromEntries(columnsOf(series.columns).map(([name, values]) => [name, values.filter(listed)]));
  return { ...series, timeMs: series.timeMs.filter(listed), verdicts: series.verdicts.filter(listed), columns };
}

/** Closes the gaps in place, moving whole runs of rows at once. */
function compact(series: Series): void {
  const { verdicts } = series;
  const columns = columnsOf(series.columns);
  const arrays = [series.timeMs, ...columns.map(([, values]) => values)];
  let kept = 0;
  for (let start = 0; start < verdicts.length; start++) {
    const end = nextVerdict(verdicts, start);
    if (end > start && kept < start) for (const values of arrays) values.copyWithin(kept, start, end);
    kept += end - start;
    start = end;
  }
  series.timeMs = series.timeMs.subarray(0, kept);
  series.verdicts = series.verdicts.subarray(0, kept).fill(0);
  for (const [name, values] of columns) series.columns[name] = values.subarray(0, kept);
}
