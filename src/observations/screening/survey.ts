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

export function survey(
  timeMs: Float64Array,
  values: Float64Array,
  background: Float64Array | undefined,
  pace: Pace,
): Survey {
  const [low, high, anomalyLow, anomalyHigh, steepest, longestRun] = scan(
    timeMs,
    values,
    background ?? values,
    pace.perHour / HOUR_MS,
  );
  const anomalies = background ? { anomalyLow, anomalyHigh } : { anomalyLow: low, anomalyHigh: high };
  return { values, background, pace, low, high, ...anomalies, jumps: steepest > pace.base, longestRun };
}

function scan(timeMs: Float64Array, values: Float64Array, background: Float64Array, perMs: number): number[] {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  let anomalyLow = low;
  let anomalyHigh = high;
  let steepest = high;
  let last = Number.NaN;
  let lastMs = Number.NaN;
  let run = 0;
  let longestRun = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) continue;
    const anomaly = value - background[i];
    const step = Math.abs(value - last);
    const excess = step - perMs * (timeMs[i] - lastMs);
    if (value < low) low = value;
    if (value > high) high = value;
    if (anomaly < anomalyLow) anomalyLow = anomaly;
    if (anomaly > anomalyHigh) anomalyHigh = anomaly;
    if (excess > steepest) steepest = excess;
    run = step <= SAME_VALUE ? run + 1 : 1;
    if (run > longestRun) longestRun = run;
    last = value;
    lastMs = timeMs[i];
  }
  return [low, high, anomalyLow, anomalyHigh, steepest, longestRun];
}
