// The third step: each station gets the weather of the --met files, and a pressure at its own height.

import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { ALL_SENSORS, type Sensor } from "../../models/corrections/conditions.js";
import { deriveVapourPressure } from "../../observations/delays/derive.js";
import { locate } from "../../observations/positions.js";
import { isLocated, type Series } from "../../observations/table.js";
import { clearPressureAtOtherHeights, settlePosition } from "../../observations/weather/history.js";
import { joinWeather } from "../../observations/weather/join.js";
import { hasOnlySeaLevelPressure, reduceToStations } from "../../observations/weather/sea-level.js";
import { MINUTE_MS } from "../../support/calendar.js";
import { TropofitError } from "../../support/errors.js";
import type { InputOptions } from "../options/input.js";
import type { Run } from "./run.js";
import type { Loaded } from "./select-rows.js";

/** `judge` marks each sensor's faults while its readings still have their own epochs. */
export async function joinSensors(
  loaded: Loaded,
  { metDistanceKm = 10, metHeightM = 100, metGapMinutes = 180 }: InputOptions,
  run: Run,
  judge?: (sensor: Series, sensors: readonly Sensor[]) => void,
): Promise<void> {
  const { table, sensors, directory, grid } = loaded;
  if (loaded.weather.length === 0) return;
  const firstMs = table.reduce((first, { timeMs }) => Math.min(first, timeMs[0]), Number.POSITIVE_INFINITY);
  const lastMs = table.reduce((last, { timeMs }) => Math.max(last, timeMs[timeMs.length - 1]), firstMs);
  for (const sensor of sensors) settlePosition(sensor, run.about("weather"), firstMs, lastMs);
  const hasSeaLevelHeight = sensors.some(({ positions }) => positions.some((position) => position.aboveSeaLevel));
  locate(sensors, directory, grid ?? (hasSeaLevelHeight ? await geoidOf(run) : undefined), run.about("weather"));
  for (const sensor of sensors) {
    await run.pause();
    clearPressureAtOtherHeights(sensor);
    deriveVapourPressure(sensor);
    judge?.(sensor, ALL_SENSORS);
  }
  const limits = { distanceM: 1000 * metDistanceKm, heightM: metHeightM, gapMs: metGapMinutes * MINUTE_MS };
  loaded.met = joinWeather(table, sensors.splice(0), limits, run.about("weather"));
}

export async function reducePressures({ table, grid }: Loaded, run: Run): Promise<void> {
  const unreduced = table.filter(hasOnlySeaLevelPressure);
  const wantsGeoid = unreduced.some(({ site }) => isLocated(site));
  reduceToStations(unreduced, grid ?? (wantsGeoid ? await geoidOf(run) : undefined), run.about("weather"));
}

/** The grid for its geoid alone, which a run can do without. */
function geoidOf(run: Run): Promise<Grid | undefined> {
  return run.grid().catch((error: unknown) => {
    if (error instanceof TropofitError) return undefined;
    throw error;
  });
}
