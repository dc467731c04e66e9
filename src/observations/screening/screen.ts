// Screening looks at each sensor by itself and against the climatology. It never sees a fit's residual.
import type { Sensor } from "../../models/correction.js";
import { saturationPressureHpa } from "../../models/humidity.js";
import { PHYSICAL_RANGES, type Range } from "../../models/physical-ranges.js";
import type { Series } from "../table.js";
import { condemn, type SensorName, verdictCode } from "../verdicts.js";
import { screenBarometer } from "./barometer.js";
import { excursions, FEWEST_ROWS_FOR_A_RECORD, recordOf } from "./record.js";
import { markSpikes } from "./spikes.js";
import { markStuck, markStuckHumidity } from "./stuck.js";
import { type Survey, survey } from "./survey.js";

/** Weather models extrapolated to a site reach 112 %. */
const MOST_SATURATION = 1.3;
const PACES = {
  pressureHpa: { base: 4, perHour: 2.5 },
  temperatureC: { base: 8, perHour: 3 },
  vapourPressureHpa: { base: 10, perHour: 2 },
  zwdM: { base: 0.06, perHour: 0.04 },
};

/**
 * Marks faulty rows. Humidity is judged only if the run uses it; pressure always, since a wet delay may
 * have been derived from it. Causes come before their effects, so that the right sensor is blamed.
 */
export function screen(series: Series, used: readonly Sensor[]): void {
  const { columns } = series;
  const withinLimits = (
    name: keyof typeof PACES,
    sensor: SensorName,
    background?: Float64Array,
  ): Survey | undefined => {
    const values = columns[name];
    const column = values && survey(series.timeMs, values, background, PACES[name]);
    const range = PHYSICAL_RANGES[name];
    if (column && (column.low < range[0] || column.high > range[1])) markOutside(series, values, range, sensor);
    return column;
  };
  markOutside(series, columns.ztdM, PHYSICAL_RANGES.ztdM, "delay");

  const pressure = withinLimits("pressureHpa", "pressure", columns.backgroundPressureHpa);
  if (pressure) {
    markStuck(series, pressure, "pressure", 20);
    screenBarometer(series, pressure);
  }
  const temperature = withinLimits("temperatureC", "temperature", columns.backgroundTemperatureC);
  if (temperature) {
    markStuck(series, temperature, "temperature", 20);
    markStrayTemperatures(series, temperature);
    markSpikes(series, temperature, "temperature");
  }
  const vapour = used.includes("vapourPressureHpa") && withinLimits("vapourPressureHpa", "humidity");
  if (vapour) {
    // A hygrometer that reads exactly zero is dead.
    markOutside(series, columns.humidityPct, [Number.MIN_VALUE, PHYSICAL_RANGES.humidityPct[1]], "humidity");
    if (temperature) markSupersaturated(series.verdicts, vapour.values, temperature.values);
    if (temperature) markStuckHumidity(series, vapour.values, temperature.values);
    markStuck(series, vapour, "humidity", 48, 3);
    markSpikes(series, vapour, "humidity");
  }
  const delay = withinLimits("zwdM", "delay");
  if (delay) {
    markSpikes(series, delay, "delay");
    markStuck(series, delay, "delay", 48, 0.02);
  }
}

function markOutside(
  { verdicts }: Series,
  values: Float64Array | undefined,
  [low, high]: Range,
  sensor: SensorName,
): void {
  const code = verdictCode("outside-limits", sensor);
  for (let i = 0; values && i < values.length; i++) if (values[i] < low || values[i] > high) verdicts[i] ||= code;
}

function markStrayTemperatures(series: Series, column: Survey): void {
  // Continental and polar winters stray 30 K from the mean; where the weather is wilder still, so is the limit.
  const leastLimitK = Math.abs(series.site.latDeg) < 35 ? 25 : 40;
  if (!column.background || column.anomalyHigh - column.anomalyLow <= leastLimitK) return;
  const { median, sigma, count } = recordOf(column.values, column.background);
  if (count < FEWEST_ROWS_FOR_A_RECORD) return;
  for (const { start, end } of excursions(column, median, Math.max(leastLimitK, 7 * sigma))) {
    condemn(series, verdictCode("far-from-record", "temperature"), start, end);
  }
}

/** The added 0.1 hPa covers rounding in polar air, which holds less than that. */
const mostVapourHpa = (temperatureC: number): number => MOST_SATURATION * saturationPressureHpa(temperatureC) + 0.1;
/** At whole degrees from -128 °C, to spare nearly every row the exponential. */
const MOST_VAPOUR_HPA = Float64Array.from({ length: 256 }, (_, i) => mostVapourHpa(i - 128));

function markSupersaturated(verdicts: Uint8Array, vapourPressureHpa: Float64Array, temperatureC: Float64Array): void {
  const code = verdictCode("outside-limits", "humidity");
  const next = (row: number): number => nextDoubtful(vapourPressureHpa, temperatureC, row);
  for (let i = next(0); i < verdicts.length; i = next(i + 1)) {
    if (vapourPressureHpa[i] > mostVapourHpa(temperatureC[i])) verdicts[i] ||= code;
  }
}

function nextDoubtful(vapourPressureHpa: Float64Array, temperatureC: Float64Array, row: number): number {
  while (row < temperatureC.length && !(vapourPressureHpa[row] > MOST_VAPOUR_HPA[(temperatureC[row] + 128) & 255]))
    row++;
  return row;
}
