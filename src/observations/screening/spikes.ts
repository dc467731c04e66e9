import { HOUR_MS } from "../../models/calendar.js";
import type { Series } from "../table.js";
import { condemn } from "../verdicts.js";

/** The largest change that weather makes and undoes again: `base` at once, and `perHour` more for each hour. */
export interface Pace {
  base: number;
  perHour: number;
}

const LONGEST_SPIKE_ROWS = 4;

/** Marks a few rows that jump away from the rows on both sides. A step that stays, such as a front, is no spike. */
export function markSpikes(
  series: Series,
  values: Float64Array,
  { base, perHour }: Pace,
  code: number,
  excused?: (row: number) => boolean,
): void {
  const { timeMs, verdicts } = series;
  const perMs = perHour / HOUR_MS;
  const jumps = (from: number, to: number): boolean =>
    Math.abs(values[to] - values[from]) > base + perMs * Math.abs(timeMs[to] - timeMs[from]);
  let before = -1;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (verdicts[i] !== 0 || Number.isNaN(value)) continue;
    if (before >= 0 && Math.abs(value - values[before]) > base && jumps(before, i)) {
      const after = returnAfter(series, values, before, i);
      if (after > 0 && jumps(i, after) && !excused?.(i)) {
        condemn(series, code, i, i + 1);
        continue;
      }
    }
    before = i;
  }
}

/** The next standing row that is back near the value before the jump, or -1. */
function returnAfter({ verdicts }: Series, values: Float64Array, before: number, row: number): number {
  const jump = Math.abs(values[row] - values[before]);
  for (let i = row + 1; i < values.length && i <= row + LONGEST_SPIKE_ROWS; i++) {
    if (verdicts[i] === 0 && Math.abs(values[i] - values[before]) < jump / 2) return i;
  }
  return -1;
}
