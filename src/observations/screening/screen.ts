// Screening looks at each sensor by itself and against the climatology. It never sees a fit's residual.

import { maxVapourPressureHpa } from "../../models/atmosphere/humidity.js";
import { PHYSICAL_RANGES, type Range } from "../../models/atmosphere/physical-ranges.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { listSome } from "../../support/errors.js";
import { restsOnPressure } from "../delays/derive.js";
import { faultsOf, inheritFaults, markFault } from "../drop-reasons.js";
import { type ColumnExtremes, columnExtremes, nextNearSaturation } from "../fast/column-extremes.js";
import { SENSOR_OF, type SensorName, type Series, type Warn } from "../table.js";
import { anomalySpread, excursions, MIN_ROWS_FOR_A_RECORD } from "./anomaly-spread.js";
import { screenBarometer } from "./barometer.js";
import { markSpikes } from "./spikes.js";
import { markStuck, markStuckHumidity } from "./stuck.js";

const MAX_CHANGES = {
  pressureHpa: { base: 4, perHour: 2.5 },
  temperatureC: { base: 8, perHour: 3 },
  vapourPressureHpa: { base: 10, perHour: 2 },
  zwdM: { base: 0.06, perHour: 0.04 },
};
const STUCK_HOURS = { pressure: 20, temperature: 20, humidity: 48, delay: 48 };
/** In drier air, rounding alone holds a value still. */
const STUCK_FLOOR = { vapourPressureHpa: 3, zwdM: 0.02 };
/** Continental and polar winters stray 30 K from the mean; where the weather is wilder still, so is the limit. */
const STRAY = { lowLatDeg: 35, lowLatK: 25, highLatK: 40, sigmas: 7 };

/** Marks what cannot be real anywhere, in the sensors named. A prediction without screening judges by this alone. */
export function markImpossible(series: Series, sensors: readonly Sensor[]): void {
  const { columns } = series;
  for (const name of sensors) markOutside(series, columns[name], PHYSICAL_RANGES[name], SENSOR_OF[name]);
  if (sensors.includes("vapourPressureHpa")) markImpossibleHumidity(series);
}

function markImpossibleHumidity(series: Series): void {
  const { humidityPct, vapourPressureHpa, temperatureC } = series.columns;
  // A hygrometer that reads exactly zero is dead.
  markOutside(series, humidityPct, [Number.MIN_VALUE, PHYSICAL_RANGES.humidityPct[1]], "humidity");
  if (vapourPressureHpa && temperatureC) markSupersaturated(series, vapourPressureHpa, temperatureC);
}

/** Marks the faults of single rows, in the delay and the sensors named. Causes come first, so that the right sensor is blamed. */
export function screen(series: Series, sensors: readonly Sensor[], isPressureIdle = false): void {
  const { columns } = series;
  const withinLimits = (name: keyof typeof MAX_CHANGES, background?: Float64Array): ColumnExtremes | undefined => {
    const values = name === "zwdM" || sensors.includes(name) ? columns[name] : undefined;
    const column = values && columnExtremes(series.timeMs, values, background, MAX_CHANGES[name]);
    const range = PHYSICAL_RANGES[name];
    if (column && (column.low < range[0] || column.high > range[1]))
      markOutside(series, values, range, SENSOR_OF[name]);
    return column;
  };
  for (const [row, code] of columns.poorDelay?.entries() ?? []) if (code) faultsOf(series, "delay")[row] = code;
  markOutside(series, columns.ztdM, PHYSICAL_RANGES.ztdM, "delay");

  const pressure = withinLimits("pressureHpa", columns.backgroundPressureHpa);
  if (pressure) {
    if (!isPressureIdle) markStuck(series, pressure, "pressure", STUCK_HOURS.pressure);
    screenBarometer(series, pressure);
  }
  const temperature = withinLimits("temperatureC", columns.backgroundTemperatureC);
  if (temperature) {
    markStuck(series, temperature, "temperature", STUCK_HOURS.temperature);
    markStrayTemperatures(series, temperature);
    markSpikes(series, temperature, "temperature");
  }
  passOnFaults(series);
  const vapour = withinLimits("vapourPressureHpa");
  if (vapour) {
    markImpossibleHumidity(series);
    if (temperature) markStuckHumidity(series, vapour, temperature);
    markStuck(series, vapour, "humidity", STUCK_HOURS.humidity, STUCK_FLOOR.vapourPressureHpa);
    markSpikes(series, vapour, "humidity");
  }
  const delay = withinLimits("zwdM");
  if (delay) {
    markSpikes(series, delay, "delay");
    markStuck(series, delay, "delay", STUCK_HOURS.delay, STUCK_FLOOR.zwdM);
  }
}

/** A sensor's faults also hold for what was derived from it. */
export function passOnFaults(series: Series): void {
  const { pwvMm } = series.columns;
  const isDerived = restsOnPressure(series);
  inheritFaults(series, "humidity", "temperature");
  if (isDerived) inheritFaults(series, "delay", "pressure", isDerived);
  if (pwvMm) inheritFaults(series, "delay", "temperature", (row) => !Number.isNaN(pwvMm[row]));
}

function markOutside(series: Series, values: Float64Array | undefined, [low, high]: Range, sensor: SensorName): void {
  for (let i = 0; values && i < values.length; i++) {
    if (values[i] < low || values[i] > high) markFault(series, sensor, "outside-limits", i);
  }
}

function markStrayTemperatures(series: Series, column: ColumnExtremes): void {
  const leastLimitK = Math.abs(series.site.latDeg) < STRAY.lowLatDeg ? STRAY.lowLatK : STRAY.highLatK;
  if (!column.background || column.anomalyHigh - column.anomalyLow <= leastLimitK) return;
  const { median, sigma, count } = anomalySpread(column.values, column.background, series.faults.temperature);
  if (count < MIN_ROWS_FOR_A_RECORD) return;
  for (const { start, end } of excursions(column, median, Math.max(leastLimitK, STRAY.sigmas * sigma))) {
    markFault(series, "temperature", "far-from-record", start, end);
  }
}

function markSupersaturated(series: Series, vapourPressureHpa: Float64Array, temperatureC: Float64Array): void {
  const next = (row: number): number => nextNearSaturation(vapourPressureHpa, temperatureC, row);
  for (let i = next(0); i < temperatureC.length; i = next(i + 1)) {
    if (vapourPressureHpa[i] > maxVapourPressureHpa(temperatureC[i]))
      markFault(series, "humidity", "outside-limits", i);
  }
}

/** For a run without screening, where one impossible value can decide the result. */
export function warnOfImpossibleValues(table: readonly Series[], warn: Warn): void {
  for (const name of ["zwdM", "temperatureC", "vapourPressureHpa"] as const) {
    const [low, high] = PHYSICAL_RANGES[name];
    const stations = table.filter(({ columns }) => columns[name]?.some((value) => value < low || value > high));
    if (stations.length === 0) continue;
    const names = listSome(stations.map((series) => series.name));
    warn(`Values of ${name} outside ${low} to ${high} occur at ${names}. They are kept because screening is off.`);
  }
}
