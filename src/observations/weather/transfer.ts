// Brings a sensor's readings to a station's epochs and height.

import { raiseWeather } from "../../models/atmosphere/height-reduction.js";
import type { Extra } from "../../models/corrections/conditions.js";
import { faultsOf } from "../drop-reasons.js";
import { type Columns, extrasIn, SENSOR_OF, type SensorName, type Series } from "../table.js";

export const READINGS = [
  "temperatureC",
  "vapourPressureHpa",
  "pressureHpa",
  "seaLevelPressureHpa",
  "altimeterHpa",
] as const;
export type ReadingName = (typeof READINGS)[number] | Extra;

export function readingsOfSensor({ columns }: Series): ReadingName[] {
  return [...READINGS, ...extrasIn(columns)];
}

const SENSORS: Partial<Record<ReadingName, SensorName>> = SENSOR_OF;

/** Replaces the given quantities with the sensor's, and returns how many epochs received one. */
export function transfer(
  sensor: Series,
  series: Series,
  given: readonly ReadingName[],
  riseM: number,
  gapMs: number,
): number {
  const joined: Columns = Object.fromEntries(given.map((name) => [name, interpolate(sensor, name, series, gapMs)]));
  raiseSeries(joined, riseM);
  const { zwdM, ztdM } = series.columns;
  let served = 0;
  for (let i = 0; i < series.timeMs.length; i++) {
    if (given.some((name) => Number.isFinite(joined[name]?.[i]))) served++;
    // With a barometer at hand, the wet delay is derived anew from the total.
    if (zwdM && Number.isFinite(ztdM?.[i]) && Number.isFinite(joined.pressureHpa?.[i])) zwdM[i] = Number.NaN;
  }
  Object.assign(series.columns, joined);
  if (given.includes("vapourPressureHpa")) {
    delete series.columns.humidityPct;
    delete series.columns.dewpointC;
  }
  return served;
}

/** Carries weather columns `riseM` metres up, in place. */
export function raiseSeries({ temperatureC, vapourPressureHpa, pressureHpa }: Columns, riseM: number): void {
  const rows = riseM === 0 ? 0 : ((temperatureC ?? vapourPressureHpa ?? pressureHpa)?.length ?? 0);
  for (let i = 0; i < rows; i++) {
    const low = {
      temperatureC: temperatureC?.[i] ?? Number.NaN,
      vapourPressureHpa: vapourPressureHpa?.[i] ?? Number.NaN,
      pressureHpa: pressureHpa?.[i] ?? Number.NaN,
    };
    const high = raiseWeather(low, riseM);
    if (temperatureC) temperatureC[i] = high.temperatureC;
    if (vapourPressureHpa) vapourPressureHpa[i] = high.vapourPressureHpa;
    if (pressureHpa) pressureHpa[i] = high.pressureHpa;
  }
}

/** Linear in time. An epoch inherits what screening held against either of its two readings. */
function interpolate(sensor: Series, name: ReadingName, series: Series, gapMs: number): Float64Array {
  const result = new Float64Array(series.timeMs.length).fill(Number.NaN);
  const values = sensor.columns[name];
  if (!values) return result;
  const present = Int32Array.from(values.keys()).filter((i) => !Number.isNaN(values[i]));
  const blamed = SENSORS[name];
  const faults = blamed && sensor.faults[blamed];
  let next = 0;
  for (const [row, timeMs] of series.timeMs.entries()) {
    while (next < present.length && sensor.timeMs[present[next]] < timeMs) next++;
    if (next === present.length) break;
    const after = present[next];
    const before = sensor.timeMs[after] === timeMs ? after : present[next - 1];
    const spanMs = sensor.timeMs[after] - sensor.timeMs[before];
    if (!(spanMs <= gapMs)) continue;
    const share = spanMs === 0 ? 0 : (timeMs - sensor.timeMs[before]) / spanMs;
    result[row] = values[before] + share * (values[after] - values[before]);
    const code = faults && (faults[before] || faults[after]);
    if (code) faultsOf(series, blamed)[row] = code;
  }
  return result;
}
