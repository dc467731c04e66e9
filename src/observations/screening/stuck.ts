import { DAY_MS, HOUR_MS } from "../../models/calendar.js";
import type { Series } from "../table.js";
import { condemn, type SensorName, verdictCode } from "../verdicts.js";

const FEWEST_ROWS = 12;
/** A gap counts for no more than this, so that two equal readings weeks apart prove nothing. */
const LONGEST_STEP_MS = 12 * HOUR_MS;

interface Run {
  start: number;
  end: number;
  hours: number;
}

function steadyRuns(timeMs: Float64Array, values: Float64Array, tolerance: number): Run[] {
  const runs: Run[] = [];
  for (let start = 0, end = 1; start < values.length; start = end++) {
    while (end < values.length && Math.abs(values[end] - values[start]) <= tolerance) end++;
    if (end - start < FEWEST_ROWS) continue;
    let ms = 0;
    for (let i = start + 1; i < end; i++) ms += Math.min(timeMs[i] - timeMs[i - 1], LONGEST_STEP_MS);
    runs.push({ start, end, hours: ms / HOUR_MS });
  }
  return runs;
}

/** Marks values of `floor` or more that hold for `hours`; four times as long where the sensor gives whole numbers. */
export function markStuck(
  series: Series,
  values: Float64Array,
  sensor: SensorName,
  hours: number,
  floor: number,
): void {
  const runs = steadyRuns(series.timeMs, values, 1e-9).filter(
    (run) => run.hours >= hours && values[run.start] >= floor,
  );
  if (runs.length === 0) return;
  const whole = (value: number): boolean => !(Math.abs(value - Math.round(value)) > 1e-6);
  const coarse = values.every(whole) && values.some((value) => Math.abs(value - values[runs[0].start]) > 0.5);
  for (const run of runs) {
    if (!coarse || run.hours >= 4 * hours) condemn(series, verdictCode("stuck", sensor), run.start, run.end);
  }
}

/**
 * Fog and polar cold hold the relative humidity still for days. They also flatten the temperature's daily cycle,
 * so such a run is a fault only when that cycle goes on, or after three weeks.
 */
export function markStuckHumidity(series: Series, humidityPct: Float64Array, tolerancePct: number): void {
  const { temperatureC } = series.columns;
  for (const run of steadyRuns(series.timeMs, humidityPct, tolerancePct)) {
    const natural = humidityPct[run.start] >= 93 || Number(temperatureC?.[run.start]) < -10;
    const sunny = run.hours >= 5 * 24 && temperatureC && meanDailyRange(series.timeMs, temperatureC, run) >= 5;
    if (natural ? sunny || run.hours >= 21 * 24 : run.hours >= 36) {
      condemn(series, verdictCode("stuck", "humidity"), run.start, run.end);
    }
  }
}

function meanDailyRange(timeMs: Float64Array, values: Float64Array, { start, end }: Run): number {
  let sum = 0;
  let days = 0;
  for (let first = start, i = start; first < end; first = i, days++) {
    let low = values[first];
    let high = low;
    for (; i < end && timeMs[i] < timeMs[first] + DAY_MS; i++) {
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
    sum += high - low || 0;
  }
  return sum / days;
}
