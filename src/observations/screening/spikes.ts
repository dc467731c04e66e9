import { HOUR_MS } from "../../models/calendar.js";
import type { Series } from "../table.js";
import { type SensorName, verdictCode } from "../verdicts.js";
import type { Survey } from "./survey.js";

const LONGEST_SPIKE_ROWS = 4;

/** Marks a few rows that jump away from the rows on both sides. A step that stays, such as a front, is no spike. */
export function markSpikes(
  series: Series,
  column: Survey,
  sensor: SensorName,
  excused?: (row: number) => boolean,
): void {
  if (!column.jumps) return;
  const { timeMs, verdicts } = series;
  const { values } = column;
  let before = -1;
  for (let row = 0; row < values.length; row++) {
    if (verdicts[row] !== 0 || Number.isNaN(values[row])) continue;
    const after = before >= 0 && jumps(timeMs, column, before, row) ? returnAfter(verdicts, values, before, row) : -1;
    if (after > 0 && jumps(timeMs, column, row, after) && !excused?.(row)) verdicts[row] = verdictCode("spike", sensor);
    else before = row = endOfCalm(timeMs, verdicts, column, row);
  }
}

function jumps(timeMs: Float64Array, { values, pace }: Survey, from: number, to: number): boolean {
  return Math.abs(values[to] - values[from]) > pace.base + (pace.perHour * (timeMs[to] - timeMs[from])) / HOUR_MS;
}

/** The last of the standing rows that follow `row` without a jump. */
function endOfCalm(timeMs: Float64Array, verdicts: Uint8Array, column: Survey, row: number): number {
  const { values } = column;
  let next = row + 1;
  while (
    next < values.length &&
    verdicts[next] === 0 &&
    !Number.isNaN(values[next]) &&
    !jumps(timeMs, column, next - 1, next)
  )
    next++;
  return next - 1;
}

/** The next standing row that is back near the value before the jump, or -1. */
function returnAfter(verdicts: Uint8Array, values: Float64Array, before: number, row: number): number {
  const jump = Math.abs(values[row] - values[before]);
  for (let i = row + 1; i < values.length && i <= row + LONGEST_SPIKE_ROWS; i++) {
    if (verdicts[i] === 0 && Math.abs(values[i] - values[before]) < jump / 2) return i;
  }
  return -1;
}
