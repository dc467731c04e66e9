// All that a delay file holds of one predicted row.

import type { Site } from "../../models/atmosphere/geodesy.js";
import { climateAt, fieldAt, gptIn, seasonAt, undulationM, valueIn } from "../../models/atmosphere/gpt.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Weather } from "../../models/atmosphere/height-reduction.js";
import { storminessAt } from "../../models/atmosphere/plausibility.js";
import { saastamoinenZhdM } from "../../models/atmosphere/saastamoinen.js";
import { siteWiseAh } from "../../models/atmosphere/vmf1.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { mjdOf } from "../../support/calendar.js";
import type { PredictedSeries } from "./predicted-series.js";

export interface ZenithDelays extends Weather {
  zhdM: number;
  zwdM: number;
  /** Of their sum. NaN where the wet delay has none. */
  totalSigmaM: number;
  /** The coefficients a of the mapping functions, for the site's own height. */
  ah: number;
  aw: number;
  meanTemperatureK: number;
}

/** A working barometer that nobody has calibrated lately. */
const BAROMETER_SIGMA_HPA = 1;
/** How far pressure lies from the background's: at the equator, and how much more at the poles. */
const BACKGROUND_SIGMA = { hpa: 3, polarHpa: 11 };

export interface DelaySeries {
  name: string;
  site: Site;
  aboveSeaLevelM: number;
  timeMs: Float64Array;
  at(row: number): ZenithDelays;
}

/** The background stands in for any reading that is missing or was set aside. */
export function delaysOf({ name, site, timeMs, weather, zwdM, sigmaM }: PredictedSeries, grid: Grid): DelaySeries {
  const { latDeg, heightM } = site;
  const climate = climateAt(grid, site);
  const [ah, aw] = [fieldAt(grid, site, "ah"), fieldAt(grid, site, "aw")];
  const zhdMPerHpa = saastamoinenZhdM(1, latDeg, heightM);
  const backgroundSigmaHpa = BACKGROUND_SIGMA.hpa + BACKGROUND_SIGMA.polarHpa * storminessAt(latDeg);
  const at = (row: number): ZenithDelays => {
    const season = seasonAt(grid.model, timeMs[row]);
    const gpt = gptIn(climate, season);
    const isMeasured = (sensor: Sensor): boolean => Number.isFinite(weather[sensor]?.[row]);
    const best = (sensor: Sensor): number => (isMeasured(sensor) ? Number(weather[sensor]?.[row]) : gpt[sensor]);
    const pressureSigmaHpa = isMeasured("pressureHpa") ? BAROMETER_SIGMA_HPA : backgroundSigmaHpa;
    return {
      temperatureC: best("temperatureC"),
      vapourPressureHpa: Math.max(0, best("vapourPressureHpa")),
      pressureHpa: best("pressureHpa"),
      zhdM: zhdMPerHpa * best("pressureHpa"),
      zwdM: zwdM[row],
      totalSigmaM: Math.hypot(sigmaM[row], zhdMPerHpa * pressureSigmaHpa),
      ah: siteWiseAh(valueIn(ah, season), mjdOf(timeMs[row]), latDeg, heightM),
      aw: valueIn(aw, season),
      meanTemperatureK: gpt.meanTemperatureK,
    };
  };
  return { name, site, aboveSeaLevelM: heightM - undulationM(grid, site), timeMs, at };
}
