// The rows of a station that screening dropped, and the periods in which it left none.

import { decodeDrop } from "../../observations/drop-reasons.js";
import type { SensorName, Series } from "../../observations/table.js";
import { DAY_MS, HOUR_MS } from "../../support/calendar.js";
import { GAP_IN_STEPS, sortedSteps, usualStepOf } from "./thinning.js";

export interface DroppedRow {
  timeMs: number;
  zwdM: number;
  /** Undefined for the rows of a doubt, which blames no sensor. */
  sensor: SensorName | undefined;
}

/** It holds no row that was used. */
export interface DroppedPeriod {
  fromMs: number;
  toMs: number;
  sensor: DroppedRow["sensor"];
}

/** One row, or the times and delays that several neighbours span. The delays are NaN where no row has one. */
export interface DroppedMark {
  fromMs: number;
  toMs: number;
  lowM: number;
  highM: number;
  rows: number;
}

export interface Dropped {
  count: number;
  /** Every row is in one of them. */
  marks: DroppedMark[];
  periods: DroppedPeriod[];
}

/** Of a station's rejected rows, those of a faulty sensor or of a doubt, in order of time. */
export function faultyRowsIn(rejected: readonly Series[]): DroppedRow[] {
  const rows: DroppedRow[] = [];
  for (const { timeMs, columns, dropCodes } of rejected) {
    for (const [i, code] of dropCodes?.entries() ?? []) {
      const { reason, sensor } = decodeDrop(code);
      if (sensor || reason === "doubted")
        rows.push({ timeMs: timeMs[i], zwdM: columns.zwdM?.[i] ?? Number.NaN, sensor });
    }
  }
  return rows.sort((a, b) => a.timeMs - b.timeMs);
}

/** Runs of dropped rows. Each reaches half a step beyond its rows, and at most half-way to a used one. */
function periodsOf(rows: readonly DroppedRow[], usedMs: Float64Array): DroppedPeriod[] {
  const stepMs = usualStepOf(usedMs) || usualStepOf(Float64Array.from(rows, ({ timeMs }) => timeMs)) || HOUR_MS;
  const gapMs = Math.max(2 * DAY_MS, GAP_IN_STEPS * stepMs);
  const periods: DroppedPeriod[] = [];
  let nextUsed = 0;
  for (const [i, { timeMs, sensor }] of rows.entries()) {
    const before = nextUsed;
    while (usedMs[nextUsed] < timeMs) nextUsed++;
    const reachTo = (usedRow: number): number => Math.min(stepMs, Math.abs(timeMs - (usedMs[usedRow] ?? Infinity))) / 2;
    const toMs = timeMs + reachTo(nextUsed);
    const open = periods.at(-1);
    if (open && open.sensor === sensor && nextUsed === before && timeMs - rows[i - 1].timeMs <= gapMs) open.toMs = toMs;
    else periods.push({ fromMs: timeMs - reachTo(nextUsed - 1), toMs, sensor });
  }
  return periods;
}

/** At most `most` marks. The longest gaps between the rows part them, and cost up to half of that number. */
function marksOf(rows: readonly DroppedRow[], most: number): DroppedMark[] {
  const steps = sortedSteps(Float64Array.from(rows, ({ timeMs }) => timeMs));
  const longestWithinMs = steps[steps.length - 1 - Math.floor(most / 2)] ?? 0;
  const gaps = steps.filter((stepMs) => stepMs > longestWithinMs).length;
  const rowsInAMark = rows.length <= most ? 1 : Math.ceil(rows.length / (most - gaps));
  const marks: DroppedMark[] = [];
  for (const { timeMs, zwdM } of rows) {
    const open = marks.at(-1);
    if (open && open.rows < rowsInAMark && timeMs - open.toMs <= longestWithinMs) {
      const delays = [open.lowM, open.highM, zwdM].filter((delayM) => !Number.isNaN(delayM));
      if (delays.length > 0) [open.lowM, open.highM] = [Math.min(...delays), Math.max(...delays)];
      [open.toMs, open.rows] = [timeMs, open.rows + 1];
    } else marks.push({ fromMs: timeMs, toMs: timeMs, lowM: zwdM, highM: zwdM, rows: 1 });
  }
  return marks;
}

/** Thinned to `most` marks, and to the `most` longest periods. */
export function droppedOf(rows: readonly DroppedRow[], usedMs: Float64Array, most: number): Dropped {
  const longestFirst = periodsOf(rows, usedMs).sort((a, b) => b.toMs - b.fromMs - (a.toMs - a.fromMs));
  return { count: rows.length, marks: marksOf(rows, most), periods: longestFirst.slice(0, most) };
}
