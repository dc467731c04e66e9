// Screening looks at each sensor by itself and against the climatology. It never sees a fit's residual.
import type { Sensor } from "../../models/correction.js";
import { saturationPressureHpa } from "../../models/humidity.js";
import { PHYSICAL_RANGES, type Range } from "../../models/physical-ranges.js";
import type { Series } from "../table.js";
import { condemn, type SensorName, verdictCode } from "../verdicts.js";
import { screenBarometer } from "./barometer.js";
import { recordOf } from "./record.js";
import { markSpikes } from "./spikes.js";
import { markStuck, markStuckHumidity } from "./stuck.js";

/** Weather models extrapolated to a site reach 112 %. */
const MOST_SATURATION = 1.3;

/**
 * Marks faulty rows. Humidity is judged only if the run uses it; pressure always, since a wet delay may
 * have been derived from it. Causes come before their effects, so that the right sensor is blamed.
 */
export function screen(series: Series, used: readonly Sensor[]): void {
  const { zwdM, ztdM, pressureHpa, temperatureC, vapourPressureHpa } = series.columns;
  markOutside(series, ztdM, PHYSICAL_RANGES.ztdM, "delay");
  if (pressureHpa) {
    markOutside(series, pressureHpa, PHYSICAL_RANGES.pressureHpa, "pressure");
    markStuck(series, pressureHpa, "pressure", 20, 0);
    screenBarometer(series, pressureHpa);
  }
  if (temperatureC) screenThermometer(series, temperatureC);
  if (vapourPressureHpa && used.includes("vapourPressureHpa")) screenHygrometer(series, vapourPressureHpa);
  if (zwdM) {
    markOutside(series, zwdM, PHYSICAL_RANGES.zwdM, "delay");
    markSpikes(series, zwdM, { base: 0.06, perHour: 0.04 }, verdictCode("spike", "delay"));
    markStuck(series, zwdM, "delay", 48, 0.02);
  }
}

function markOutside(series: Series, values: Float64Array | undefined, range: Range, sensor: SensorName): void {
  if (!values) return;
  const [low, high] = range;
  const code = verdictCode("outside-limits", sensor);
  for (let i = 0; i < values.length; i++) if (values[i] < low || values[i] > high) condemn(series, code, i, i + 1);
}

function screenThermometer(series: Series, temperatureC: Float64Array): void {
  markOutside(series, temperatureC, PHYSICAL_RANGES.temperatureC, "temperature");
  markStuck(series, temperatureC, "temperature", 20, Number.NEGATIVE_INFINITY);
  const background = series.columns.backgroundTemperatureC;
  if (background) {
    const { median, sigma, count } = recordOf(temperatureC, background);
    // Continental and polar winters stray 30 K from the mean; where summers are as wide, so is the limit.
    const limitK =
      count < 48 ? Number.POSITIVE_INFINITY : Math.max(Math.abs(series.site.latDeg) < 35 ? 25 : 40, 7 * sigma);
    const code = verdictCode("far-from-record", "temperature");
    for (let i = 0; i < temperatureC.length; i++) {
      if (Math.abs(temperatureC[i] - background[i] - median) > limitK) condemn(series, code, i, i + 1);
    }
  }
  markSpikes(series, temperatureC, { base: 8, perHour: 3 }, verdictCode("spike", "temperature"));
}

function screenHygrometer(series: Series, vapourPressureHpa: Float64Array): void {
  const { humidityPct, temperatureC } = series.columns;
  markOutside(series, vapourPressureHpa, PHYSICAL_RANGES.vapourPressureHpa, "humidity");
  // A hygrometer that reads exactly zero is dead.
  markOutside(series, humidityPct, [Number.MIN_VALUE, PHYSICAL_RANGES.humidityPct[1]], "humidity");
  if (temperatureC) markStuckHumidity(series, relativeHumidity(series, vapourPressureHpa, temperatureC), 0.04);
  markStuck(series, vapourPressureHpa, "humidity", 48, 3);
  markSpikes(series, vapourPressureHpa, { base: 10, perHour: 2 }, verdictCode("spike", "humidity"));
}

let scratch = new Float64Array(0);

/** In per cent, valid until the next call. Marks air that holds far more vapour than it can. */
function relativeHumidity(series: Series, vapourPressureHpa: Float64Array, temperatureC: Float64Array): Float64Array {
  if (scratch.length < temperatureC.length) scratch = new Float64Array(temperatureC.length);
  const humidityPct = scratch.subarray(0, temperatureC.length);
  const code = verdictCode("outside-limits", "humidity");
  for (let i = 0; i < humidityPct.length; i++) {
    const saturationHpa = saturationPressureHpa(temperatureC[i]);
    // The added 0.1 hPa covers rounding in polar air, which holds less than that.
    if (vapourPressureHpa[i] > MOST_SATURATION * saturationHpa + 0.1) condemn(series, code, i, i + 1);
    humidityPct[i] = (100 * vapourPressureHpa[i]) / saturationHpa;
  }
  return humidityPct;
}
