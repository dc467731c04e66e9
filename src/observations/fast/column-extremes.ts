// Quick scans that show a column to be sound, and so spare it screening's own passes.
//
// Plain twin: those passes, run on every column and row.
// Tested against it in test/observations/fast/column-extremes.test.js.
// Saves: without it, the benchmark's fit takes at least 30 % longer.
import { maxVapourPressureHpa } from "../../models/atmosphere/humidity.js";
import { HOUR_MS } from "../../support/calendar.js";

/** Interpolation and conversion leave noise of this size on equal readings. */
export const SAME_VALUE = 1e-9;

/** The largest change that weather makes and undoes again: `base` at once, and `perHour` more for each hour. */
export interface MaxChange {
  base: number;
  perHour: number;
}

/** The extremes of one column, from a single pass. Most stations are sound, and these spare them every other pass. */
export interface ColumnExtremes {
  values: Float64Array;
  background: Float64Array | undefined;
  maxChange: MaxChange;
  low: number;
  high: number;
  /** Of the values less the background. */
  anomalyLow: number;
  anomalyHigh: number;
  /** Whether any value follows the one before it faster than the maxChange. */
  jumps: boolean;
  /** The most equal values in a row. */
  longestRun: number;
  hasGaps: boolean;
}

/** V8 compiles a function that is called often and briefly far better than one that starts with a long loop. */
const ROWS_AT_ONCE = 256;

class Extremes {
  low = Number.POSITIVE_INFINITY;
  high = Number.NEGATIVE_INFINITY;
  anomalyLow = Number.POSITIVE_INFINITY;
  anomalyHigh = Number.NEGATIVE_INFINITY;
  steepest = Number.NEGATIVE_INFINITY;
  longestRun = 0;
  hasGaps = false;
  private run = 0;
  private lastValue = Number.NaN;
  private lastMs = Number.NaN;

  scan(
    timeMs: Float64Array,
    values: Float64Array,
    background: Float64Array,
    perMs: number,
    start: number,
    end: number,
  ): void {
    let { low, high, anomalyLow, anomalyHigh, steepest, longestRun, run, lastValue, lastMs } = this;
    for (let i = start; i < end; i++) {
      const value = values[i];
      const time = timeMs[i];
      const anomaly = value - background[i];
      const step = Math.abs(value - lastValue);
      const excess = step - perMs * (time - lastMs);
      // Nearly every row sets no record, and passes this one test.
      if (
        value >= low &&
        value <= high &&
        anomaly >= anomalyLow &&
        anomaly <= anomalyHigh &&
        excess <= steepest &&
        step > SAME_VALUE
      ) {
        run = 1;
      } else {
        if (Number.isNaN(value)) {
          this.hasGaps = true;
          continue;
        }
        run = step <= SAME_VALUE ? run + 1 : 1;
        if (value < low) low = value;
        if (value > high) high = value;
        if (anomaly < anomalyLow) anomalyLow = anomaly;
        if (anomaly > anomalyHigh) anomalyHigh = anomaly;
        if (excess > steepest) steepest = excess;
        if (run > longestRun) longestRun = run;
      }
      lastValue = value;
      lastMs = time;
    }
    this.low = low;
    this.high = high;
    this.anomalyLow = anomalyLow;
    this.anomalyHigh = anomalyHigh;
    this.steepest = steepest;
    this.longestRun = longestRun;
    this.run = run;
    this.lastValue = lastValue;
    this.lastMs = lastMs;
  }
}

export function columnExtremes(
  timeMs: Float64Array,
  values: Float64Array,
  background: Float64Array | undefined,
  maxChange: MaxChange,
): ColumnExtremes {
  const extremes = new Extremes();
  for (let start = 0; start < values.length; start += ROWS_AT_ONCE) {
    extremes.scan(
      timeMs,
      values,
      background ?? values,
      maxChange.perHour / HOUR_MS,
      start,
      Math.min(values.length, start + ROWS_AT_ONCE),
    );
  }
  const { low, high, steepest, longestRun, hasGaps } = extremes;
  const anomalyLow = background ? extremes.anomalyLow : low;
  const anomalyHigh = background ? extremes.anomalyHigh : high;
  return {
    values,
    background,
    maxChange,
    low,
    high,
    anomalyLow,
    anomalyHigh,
    jumps: steepest > maxChange.base,
    longestRun,
    hasGaps,
  };
}

/** At whole degrees from -128 °C. */
const MAX_VAPOUR_HPA = Float64Array.from({ length: 256 }, (_, i) => maxVapourPressureHpa(i - 128));

/** The next row that may hold more vapour than can be real. The others are spared an exponential. */
export function nextNearSaturation(vapourPressureHpa: Float64Array, temperatureC: Float64Array, row: number): number {
  while (row < temperatureC.length && !(vapourPressureHpa[row] > MAX_VAPOUR_HPA[(temperatureC[row] + 128) & 255]))
    row++;
  return row;
}
