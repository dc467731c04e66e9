// All that a delay file holds of a station, at any time.

import type { Site } from "../../models/atmosphere/geodesy.js";
import { climateAt, fieldAt, gptIn, seasonAt, undulationM, valueIn } from "../../models/atmosphere/gpt.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Weather } from "../../models/atmosphere/height-reduction.js";
import { storminessAt } from "../../models/atmosphere/plausibility.js";
import { saastamoinenZhdM } from "../../models/atmosphere/saastamoinen.js";
import { siteWiseAh } from "../../models/atmosphere/vmf1.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { sigmaOf, uncorrectedModel } from "../../models/coefficients/fitted-model.js";
import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import { mjdOf } from "../../support/calendar.js";
import { bridge, type Track, type TrackValue } from "./bridge.js";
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
  /** Of the weather's rows, to the second, and of those that the best model served. */
  timeMs: Float64Array;
  servedMs: Float64Array;
  hasSigma: boolean;
  at(timeMs: number): ZenithDelays;
}

export const toWholeSecondMs = (timeMs: number): number => 1000 * Math.round(timeMs / 1000);

/** Each reading, and the wet delay, is bridged across its own gaps. */
export function delaysOf(series: PredictedSeries, file: CoefficientFile, grid: Grid): DelaySeries {
  const { name, site, weather, zwdM, sigmaM, links, linkIndices } = series;
  const { latDeg, heightM } = site;
  const timeMs = series.timeMs.map(toWholeSecondMs);
  const climate = climateAt(grid, site);
  const [ah, aw] = [fieldAt(grid, site, "ah"), fieldAt(grid, site, "aw")];
  const gptAtTime = (atMs: number): ReturnType<typeof gptIn> => gptIn(climate, seasonAt(grid.model, atMs));
  const through = (isKnown: (row: number) => boolean, knownAt: (row: number) => TrackValue, base: Track): Track => {
    const rows = Int32Array.from(timeMs.keys()).filter(isKnown);
    return bridge(
      Float64Array.from(rows, (row) => timeMs[row]),
      (index) => knownAt(rows[index]),
      base,
    );
  };

  const backgroundSigmaHpa = BACKGROUND_SIGMA.hpa + BACKGROUND_SIGMA.polarHpa * storminessAt(latDeg);
  // Of the readings' variances, only the pressure's is used.
  const [temperature, vapour, pressure] = ALL_SENSORS.map((sensor) =>
    through(
      (row) => Number.isFinite(weather[sensor]?.[row]),
      (row) => ({ value: Number(weather[sensor]?.[row]), variance: BAROMETER_SIGMA_HPA ** 2 }),
      (atMs) => ({ value: gptAtTime(atMs)[sensor], variance: backgroundSigmaHpa ** 2 }),
    ),
  );

  const sensorsOfModel = links.map(({ correction }) => correction.needs.length);
  const sensorsIn = (row: number): number => sensorsOfModel[linkIndices[row]];
  const uncorrected = uncorrectedModel(file).global;
  let wet: Track = (atMs) => {
    const value = Math.max(0, gptAtTime(atMs).zwdM);
    return { value, variance: (sigmaOf(uncorrected, value, new Float64Array(0)) ?? Number.NaN) ** 2 };
  };
  // Where a sensor fails, the better model passes into the poorer one as that does into the background.
  for (const sensors of [...new Set(sensorsOfModel)].sort((a, b) => a - b)) {
    wet = through(
      (row) => sensors > 0 && sensorsIn(row) === sensors,
      (row) => ({ value: zwdM[row], variance: sigmaM[row] ** 2 }),
      wet,
    );
  }
  const mostSensors = Math.max(...sensorsOfModel);

  const zhdMPerHpa = saastamoinenZhdM(1, latDeg, heightM);
  const at = (atMs: number): ZenithDelays => {
    const [season, ownWet, ownPressure] = [seasonAt(grid.model, atMs), wet(atMs), pressure(atMs)];
    return {
      temperatureC: temperature(atMs).value,
      vapourPressureHpa: Math.max(0, vapour(atMs).value),
      pressureHpa: ownPressure.value,
      zhdM: zhdMPerHpa * ownPressure.value,
      zwdM: Math.max(0, ownWet.value),
      totalSigmaM: Math.sqrt(ownWet.variance + zhdMPerHpa ** 2 * ownPressure.variance),
      ah: siteWiseAh(valueIn(ah, season), mjdOf(atMs), latDeg, heightM),
      aw: valueIn(aw, season),
      meanTemperatureK: gptIn(climate, season).meanTemperatureK,
    };
  };
  return {
    ...{ name, site, timeMs, at },
    aboveSeaLevelM: heightM - undulationM(grid, site),
    servedMs: timeMs.filter((_, row) => sensorsIn(row) === mostSensors),
    hasSigma: Boolean(uncorrected.errorModel) && !sigmaM.some(Number.isNaN),
  };
}
