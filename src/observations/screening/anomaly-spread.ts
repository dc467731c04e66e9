import { NORMAL_QUARTILE, select } from "../../support/order-statistics.js";
import type { ColumnExtremes } from "../fast/column-extremes.js";

/** The middle and spread of a station's anomalies, which a minority of faulty values does not move. */
export interface AnomalySpread {
  median: number;
  /** From the median absolute deviation; the standard deviation, for normal data. */
  sigma: number;
  count: number;
}

export const MIN_ROWS_FOR_A_RECORD = 48;
/** Enough to fix a threshold, and far quicker than going through years of rows. */
const SAMPLE_SIZE = 256;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export function anomalySpread(
  values: Float64Array,
  background: Float64Array | undefined,
  faults?: Uint8Array,
  size = SAMPLE_SIZE,
): AnomalySpread {
  const sample = new Float64Array(size);
  let count = 0;
  for (let k = 0; k < Math.min(values.length, size); k++) {
    // An irrational step spreads the sample evenly without locking on to one hour of the day.
    const turns = k * GOLDEN_RATIO;
    const i = values.length <= size ? k : Math.floor((turns - Math.floor(turns)) * values.length);
    const anomaly = values[i] - (background ? background[i] : 0);
    if (!Number.isNaN(anomaly) && !faults?.[i]) sample[count++] = anomaly;
  }
  if (count === 0) return { median: Number.NaN, sigma: Number.NaN, count };
  const median = select(sample, count, count >> 1);
  for (let k = 0; k < count; k++) sample[k] = Math.abs(sample[k] - median);
  return { median, sigma: select(sample, count, count >> 1) / NORMAL_QUARTILE, count };
}

export interface Excursion {
  start: number;
  end: number;
  extreme: number;
}

/** The stretches of rows whose anomaly lies more than `limit` from `centre`. */
export function excursions(
  { values, background, anomalyLow, anomalyHigh }: ColumnExtremes,
  centre: number,
  limit: number,
): Excursion[] {
  const found: Excursion[] = [];
  if (!(anomalyLow < centre - limit || anomalyHigh > centre + limit)) return found;
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i] - (background ? background[i] : 0) - centre);
    if (!(size > limit)) continue;
    if (found.at(-1)?.end !== i) {
      found.push({ start: i, end: i, extreme: i });
      largest = 0;
    }
    const current = found[found.length - 1];
    current.end = i + 1;
    if (size > largest) current.extreme = i;
    largest = Math.max(largest, size);
  }
  return found;
}
