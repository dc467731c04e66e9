/** The middle and spread of a station's anomalies, which a minority of faulty values does not move. */
export interface StationRecord {
  median: number;
  /** From the median absolute deviation; the standard deviation, for normal data. */
  sigma: number;
  count: number;
}

/** Enough to fix a threshold, and far quicker than sorting years of rows. */
const SAMPLE_SIZE = 256;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

export function recordOf(values: Float64Array, background: Float64Array | undefined): StationRecord {
  const sample = new Float64Array(Math.min(values.length, SAMPLE_SIZE));
  let count = 0;
  for (let k = 0; k < sample.length; k++) {
    // An irrational step spreads the sample evenly without locking on to one hour of the day.
    const i = sample.length === values.length ? k : Math.floor(((k * GOLDEN_RATIO) % 1) * values.length);
    const anomaly = values[i] - (background ? background[i] : 0);
    if (!Number.isNaN(anomaly)) sample[count++] = anomaly;
  }
  const sorted = sample.subarray(0, count).sort();
  const median = sorted[count >> 1];
  for (let k = 0; k < count; k++) sorted[k] = Math.abs(sorted[k] - median);
  return { median, sigma: sorted.sort()[count >> 1] / 0.6745, count };
}
