import { saturationPressureHpa } from "../../models/atmosphere/humidity.js";
import { DAY_MS, HOUR_MS } from "../../support/calendar.js";
import { markFault } from "../drop-reasons.js";
import { type ColumnExtremes, SAME_VALUE } from "../fast/column-extremes.js";
import type { SensorName, Series } from "../table.js";

const MIN_ROWS = 12;
/** A gap counts for no more than this, so that two equal readings weeks apart prove nothing. */
const MAX_STEP_MS = 12 * HOUR_MS;
/** Below a hygrometer's resolution, and above what rounding the vapour pressure mostly leaves. */
const SAME_HUMIDITY_PCT = 0.04;
const HUMIDITY_HOURS = 36;
const NATURAL = { fogPct: 93, polarC: -10, hours: 21 * 24, sunnyHours: 5 * 24, sunnyRangeK: 5 };
const WHOLE_NUMBERS_FACTOR = 4;

interface Run {
  start: number;
  end: number;
  hours: number;
}

/** A run of `MIN_ROWS` holds two probes in a row, so values are needed at the probes alone until two agree. */
function runsOfEqualValues(timeMs: Float64Array, valueAt: (row: number) => number, tolerance: number): Run[] {
  const runs: Run[] = [];
  const stride = MIN_ROWS / 2;
  for (let probe = 0, previous = Number.NaN, end = 0; probe < timeMs.length; probe += stride) {
    const value = valueAt(probe);
    const agrees = probe >= end && Math.abs(value - previous) <= tolerance;
    previous = value;
    if (!agrees) continue;
    let start = probe;
    while (start > end && Math.abs(valueAt(start - 1) - value) <= tolerance) start--;
    for (end = probe + 1; end < timeMs.length && Math.abs(valueAt(end) - value) <= tolerance; ) end++;
    let ms = 0;
    for (let i = start + 1; i < end; i++) ms += Math.min(timeMs[i] - timeMs[i - 1], MAX_STEP_MS);
    if (end - start >= MIN_ROWS) runs.push({ start, end, hours: ms / HOUR_MS });
  }
  return runs;
}

/** Rows in which one of the `columns` is missing neither end a run nor count toward it. */
function steadyRuns(
  timeMs: Float64Array,
  columns: ColumnExtremes[],
  valueAt: (row: number) => number,
  tolerance: number,
): Run[] {
  if (!columns.some(({ hasGaps }) => hasGaps)) return runsOfEqualValues(timeMs, valueAt, tolerance);
  const rows = Int32Array.from(timeMs.keys()).filter((row) =>
    columns.every(({ values }) => !Number.isNaN(values[row])),
  );
  const runs = runsOfEqualValues(
    Float64Array.from(rows, (row) => timeMs[row]),
    (i) => valueAt(rows[i]),
    tolerance,
  );
  return runs.map(({ start, end, hours }) => ({ start: rows[start], end: rows[end - 1] + 1, hours }));
}

/** Marks values of `floor` or more that hold for `hours`, or longer where the sensor gives whole numbers. */
export function markStuck(
  series: Series,
  column: ColumnExtremes,
  sensor: SensorName,
  hours: number,
  floor = Number.NEGATIVE_INFINITY,
): void {
  const { values, longestRun } = column;
  if (longestRun < MIN_ROWS) return;
  const runs = steadyRuns(series.timeMs, [column], (row) => values[row], SAME_VALUE).filter(
    (run) => run.hours >= hours && values[run.start] >= floor,
  );
  if (runs.length === 0) return;
  const whole = (value: number): boolean => !(Math.abs(value - Math.round(value)) > 1e-6);
  const coarse = values.every(whole) && values.some((value) => Math.abs(value - values[runs[0].start]) > 0.5);
  for (const run of runs) {
    if (!coarse || run.hours >= WHOLE_NUMBERS_FACTOR * hours) markFault(series, sensor, "stuck", run.start, run.end);
  }
}

/**
 * Fog and polar cold hold the relative humidity still for days. They also flatten the temperature's daily cycle,
 * so such a run is a fault only when that cycle goes on, or after three weeks.
 */
export function markStuckHumidity(series: Series, vapour: ColumnExtremes, temperature: ColumnExtremes): void {
  const vapourPressureHpa = vapour.values;
  const temperatureC = temperature.values;
  const humidityPct = (row: number): number =>
    (100 * vapourPressureHpa[row]) / saturationPressureHpa(temperatureC[row]);
  for (const run of steadyRuns(series.timeMs, [vapour, temperature], humidityPct, SAME_HUMIDITY_PCT)) {
    const natural = humidityPct(run.start) >= NATURAL.fogPct || temperatureC[run.start] < NATURAL.polarC;
    const sunny =
      run.hours >= NATURAL.sunnyHours && meanDailyRange(series.timeMs, temperatureC, run) >= NATURAL.sunnyRangeK;
    // The coldest air's vapour pressure is rounded to nothing.
    if (vapourPressureHpa[run.start] === 0 && natural) continue;
    if (natural ? sunny || run.hours >= NATURAL.hours : run.hours >= HUMIDITY_HOURS) {
      markFault(series, "humidity", "stuck", run.start, run.end);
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
