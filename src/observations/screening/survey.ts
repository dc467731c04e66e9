import { HOUR_MS } from "../../models/calendar.js";

/** Interpolation and conversion leave noise of this size on equal readings. */
export const SAME_VALUE = 1e-9;

/** The largest change that weather makes and undoes again: `base` at once, and `perHour` more for each hour. */
export interface Pace {
  base: number;
  perHour: number;
}

/** The extremes of one column, from a single pass. Most stations are sound, and these spare them every other pass. */
export interface Survey {
  values: Float64Array;
  background: Float64Array | undefined;
  pace: Pace;
  low: number;
  high: number;
  /** Of the values less the background. */
  anomalyLow: number;
  anomalyHigh: number;
  /** Whether any value follows the one before it faster than the pace. */
  jumps: boolean;
  /** The most equal values in a row. */
  longestRun: number;
}

const LOW = 0;
const HIGH = 1;
const ANOMALY_LOW = 2;
const ANOMALY_HIGH = 3;
const STEEPEST = 4;
const LONGEST_RUN = 5;
const extremes = new Float64Array(6);

export function survey(
  timeMs: Float64Array,
  values: Float64Array,
  background: Float64Array | undefined,
  pace: Pace,
): Survey {
  extremes.fill(Number.NEGATIVE_INFINITY);
  extremes[LOW] = extremes[ANOMALY_LOW] = Number.POSITIVE_INFINITY;
  scan(timeMs, values, background ?? values, pace.perHour / HOUR_MS);
  return {
    values,
    background,
    pace,
    low: extremes[LOW],
    high: extremes[HIGH],
    anomalyLow: extremes[background ? ANOMALY_LOW : LOW],
    anomalyHigh: extremes[background ? ANOMALY_HIGH : HIGH],
    jumps: extremes[STEEPEST] > pace.base,
    longestRun: extremes[LONGEST_RUN],
  };
}

/** Keeps its results in an array: as local variables, V8 at times boxes them at every step, at three times the cost. */
function scan(timeMs: Float64Array, values: Float64Array, background: Float64Array, perMs: number): void {
  for (let i = 0, last = -1, run = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) continue;
    if (last < 0) last = i;
    const anomaly = value - background[i];
    const step = Math.abs(value - values[last]);
    const excess = step - perMs * (timeMs[i] - timeMs[last]);
    run = step <= SAME_VALUE ? run + 1 : 1;
    last = i;
    if (value < extremes[LOW]) extremes[LOW] = value;
    if (value > extremes[HIGH]) extremes[HIGH] = value;
    if (anomaly < extremes[ANOMALY_LOW]) extremes[ANOMALY_LOW] = anomaly;
    if (anomaly > extremes[ANOMALY_HIGH]) extremes[ANOMALY_HIGH] = anomaly;
    if (excess > extremes[STEEPEST]) extremes[STEEPEST] = excess;
    if (run > extremes[LONGEST_RUN]) extremes[LONGEST_RUN] = run;
  }
}
