// The rows of a station that screening dropped, and the periods in which it left none.

import { decodeDrop } from "../../observations/drop-reasons.js";
import type { SensorName, Series } from "../../observations/table.js";
import { DAY_MS, HOUR_MS } from "../../support/calendar.js";
import { GAP_IN_STEPS, usualStepOf } from "./thinning.js";

export interface DroppedRow {
  timeMs: number;
  zwdM: number;
  sensor: SensorName;
}

/** It holds no row that was used. */
export interface DroppedPeriod {
  fromMs: number;
  toMs: number;
  sensor: SensorName;
}

export interface Dropped {
  count: number;
  rows: DroppedRow[];
  periods: DroppedPeriod[];
}

/** Of a station's rejected rows, those for which a sensor is blamed, in order of time. */
export function faultyRowsIn(rejected: readonly Series[]): DroppedRow[] {
  const rows: DroppedRow[] = [];
  for (const { timeMs, columns, dropCodes } of rejected) {
    for (const [i, code] of dropCodes?.entries() ?? []) {
      const { sensor } = decodeDrop(code);
      if (sensor) rows.push({ timeMs: timeMs[i], zwdM: columns.zwdM?.[i] ?? Number.NaN, sensor });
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
    if (open?.sensor === sensor && nextUsed === before && timeMs - rows[i - 1].timeMs <= gapMs) open.toMs = toMs;
    else periods.push({ fromMs: timeMs - reachTo(nextUsed - 1), toMs, sensor });
  }
  return periods;
}

/** Thinned to `most` rows, evenly, and to the `most` longest periods. */
export function droppedOf(rows: readonly DroppedRow[], usedMs: Float64Array, most: number): Dropped {
  const longestFirst = periodsOf(rows, usedMs).sort((a, b) => b.toMs - b.fromMs - (a.toMs - a.fromMs));
  const every = Math.ceil(rows.length / most);
  return { count: rows.length, rows: rows.filter((_, i) => i % every === 0), periods: longestFirst.slice(0, most) };
}
