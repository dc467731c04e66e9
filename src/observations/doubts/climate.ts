// A background that does not suit its station.

import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { inRange, type Range } from "../../models/atmosphere/physical-ranges.js";
import type { Climatic } from "../../models/atmosphere/plausibility.js";
import { isPhysicalBackground, unphysicalSeasonAt } from "../../models/atmosphere/plausibility.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { DAY_MS } from "../../support/calendar.js";
import { anomalySpread } from "../screening/anomaly-spread.js";
import { conditionsIn, type Series } from "../table.js";
import { type Doubt, doubtAbout } from "./doubt.js";

/** Over two months the weather averages out, and what remains is a wrong unit, height or position. */
const MIN_CLIMATE_MS = 60 * DAY_MS;
const SAMPLE_SIZE = 48;

/** Wet delay for each hPa of vapour, in metres. Climates have 0.006 to 0.025, unless they are very dry. */
const DELAY_PER_HPA: Range = [0.002, 0.06];
const VERY_DRY_HPA = 1;
const TOLERATED_SHARE = 0.1;
/** How far a median may lie from the background. A share is of the background's own, and counts where that is more. */
const OFFSET = { kelvin: 12, hpa: 18, metresPerHpa: 200, vapourHpa: 3, vapourShare: 0.75, zwdM: 0.04, zwdShare: 0.6 };
const SHORT_RECORD_FACTOR = 2.5;
/** Fewer rows show their weather and no climate, however far apart they are. */
const MIN_CLIMATE_ROWS = 10;

/** A grid's background is judged over the whole year. Without a grid it is the table's own, which is held to more. */
export function backgroundDoubts(series: Series, grid: Grid | undefined): Doubt[] {
  const wrong = grid ? unphysicalSeasonAt(grid, series.site) : wrongOwnBackground(series);
  if (!wrong) return [];
  const { vapourPressureHpa, zwdM, temperatureC } = wrong;
  const detail = `${vapourPressureHpa.toPrecision(2)} hPa of vapour and ${zwdM.toPrecision(2)} m of wet delay at ${temperatureC.toFixed(0)} °C`;
  return [doubtAbout(series, grid ? "background" : "background-columns", detail)];
}

function wrongOwnBackground(series: Series): Climatic | undefined {
  const { timeMs, columns } = series;
  const { backgroundTemperatureC: celsius, backgroundVapourPressureHpa: vapourHpa, backgroundZwdM: zwdM } = columns;
  if (!celsius || !vapourHpa || !zwdM) return undefined;
  const step = Math.ceil(timeMs.length / SAMPLE_SIZE);
  const rows = Array.from({ length: Math.ceil(timeMs.length / step) }, (_, k) => k * step);
  const conditionsAt = conditionsIn(series);
  const wrong = rows.filter(
    (i) =>
      !isPhysicalBackground(conditionsAt(i)) ||
      (vapourHpa[i] > VERY_DRY_HPA && !inRange(zwdM[i] / vapourHpa[i], DELAY_PER_HPA)),
  );
  if (wrong.length <= TOLERATED_SHARE * rows.length) return undefined;
  const row = wrong[wrong.length >> 1];
  return { temperatureC: celsius[row], vapourPressureHpa: vapourHpa[row], zwdM: zwdM[row] };
}

const typical = (values?: Float64Array, less?: Float64Array): number =>
  values ? anomalySpread(values, less, undefined, SAMPLE_SIZE).median : 0;
const pressureLimitHpa = ({ site }: Series): number => OFFSET.hpa + site.heightM / OFFSET.metresPerHpa;

/** Whether the pressure is among what `climateDoubts` would doubt in a long record. */
export function isPressureOffClimate(series: Series): boolean {
  const { pressureHpa, backgroundPressureHpa } = series.columns;
  return !!backgroundPressureHpa && Math.abs(typical(pressureHpa, backgroundPressureHpa)) > pressureLimitHpa(series);
}

/** How a station's long-run weather departs from the background's, if it does so beyond reason. */
export function climateDoubts(series: Series, sensors: readonly Sensor[], isOwn: boolean): Doubt[] {
  const { timeMs, columns } = series;
  const isShort = timeMs.length < MIN_CLIMATE_ROWS || timeMs[timeMs.length - 1] - timeMs[0] < MIN_CLIMATE_MS;
  if (isShort && !isOwn) return [];
  const { backgroundVapourPressureHpa: vapourHpa, backgroundZwdM: zwdM } = columns;
  const pressureHpa = sensors.includes("pressureHpa") && columns.pressureHpa;
  const vapourLimitHpa = Math.max(OFFSET.vapourHpa, OFFSET.vapourShare * typical(vapourHpa));
  // Only the first is reported, so the one that fewest models read comes last.
  const checks = [
    [columns.temperatureC, columns.backgroundTemperatureC, OFFSET.kelvin, "K of temperature"],
    [columns.vapourPressureHpa, vapourHpa, vapourLimitHpa, "hPa of vapour pressure", "humidity"],
    [isOwn && columns.zwdM, zwdM, Math.max(OFFSET.zwdM, OFFSET.zwdShare * typical(zwdM)), "m of wet delay"],
    [pressureHpa, columns.backgroundPressureHpa, pressureLimitHpa(series), "hPa of pressure", "pressure"],
  ] as const;
  for (const [values, background, limit, unit, sensor] of checks) {
    const offset = values && background ? typical(values, background) : 0;
    if (Math.abs(offset) > (isShort ? SHORT_RECORD_FACTOR : 1) * limit) {
      const detail = `${Number(offset.toPrecision(2))} ${unit}`;
      return [{ ...doubtAbout(series, isOwn ? "background-columns" : "climate-offset", detail), sensor }];
    }
  }
  return [];
}
