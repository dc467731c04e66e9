// What weather can be real at a place and season. Screening and the runtime judge by the same rules.

import type { Conditions } from "../corrections/conditions.js";
import { RAD_PER_DEG, type Site } from "./geodesy.js";
import { climateAt, type GptValues, gptIn, type Season } from "./gpt.js";
import type { Grid } from "./gpt-grid.js";
import { maxVapourPressureHpa, vapourPressureOfHumidityHpa } from "./humidity.js";
import { PHYSICAL_RANGES, type Range } from "./physical-ranges.js";

/** The driest deserts have 2 to 3 % on a few afternoons. */
export const DRIEST = { humidityPct: 1.5, ofClimate: 0.2 };
/** A thaw in a polar winter strays farther than any heat wave. */
export const ANOMALY = { coldestK: -38, warmestK: 25, thawK: 35, thawBelowC: -5 };
/** Lows deepen toward the poles, and highs are flatter than they. The grid's reduction errs more with height. */
const SWING = { hpa: 25, polarHpa: 45, flatterHpa: 10, metresPerHpa: 200 };

/** 0 at the equator and 1 at the poles, as the pressure's swings grow. */
export function storminessAt(latDeg: number): number {
  return Number.isNaN(latDeg) ? 1 : Math.sin(latDeg * RAD_PER_DEG) ** 2;
}

/** How far pressure can lie from the background outside a cyclone. */
export function pressureLimitHpa({ latDeg, heightM }: Site): number {
  return SWING.hpa + SWING.polarHpa * storminessAt(latDeg) + Math.max(0, heightM) / SWING.metresPerHpa;
}

/** A reading of this or less, such as -999, is a logger's mark for a missing one. */
export const HIGHEST_MISSING_MARK = -99;

/** How far a plausible pressure lies below and above the background's. */
export function pressureAnomaliesHpa(site: Site): Range {
  const lowHpa = pressureLimitHpa(site);
  return [-lowHpa, lowHpa - SWING.flatterHpa * (1 + storminessAt(site.latDeg))];
}

function isWrongTemperature({ temperatureC, backgroundTemperatureC }: Conditions): boolean {
  const warmerK = temperatureC - backgroundTemperatureC;
  const warmestK = backgroundTemperatureC < ANOMALY.thawBelowC ? ANOMALY.thawK : ANOMALY.warmestK;
  return warmerK > warmestK || warmerK < ANOMALY.coldestK || temperatureC <= HIGHEST_MISSING_MARK;
}

function isWrongVapour({ vapourPressureHpa: hpa, temperatureC, backgroundVapourPressureHpa }: Conditions): boolean {
  if (hpa < 0 || hpa > maxVapourPressureHpa(temperatureC)) return true;
  const isDry = hpa < DRIEST.ofClimate * backgroundVapourPressureHpa;
  return isDry && hpa < vapourPressureOfHumidityHpa(DRIEST.humidityPct, temperatureC);
}

/**
 * Makes the readings missing that cannot be real, and returns whether there were any. The vapour goes with a wrong
 * temperature, since it mostly comes from a relative humidity, and cannot be judged without one.
 */
export function clearImplausible(at: Conditions, pressureAnomalies: Range): boolean {
  const higherHpa = at.pressureHpa - at.backgroundPressureHpa;
  const hasWrongPressure = higherHpa < pressureAnomalies[0] || higherHpa > pressureAnomalies[1];
  const hasWrongTemperature = isWrongTemperature(at);
  const hasWrongVapour = hasWrongTemperature || isWrongVapour(at);
  if (hasWrongPressure) at.pressureHpa = Number.NaN;
  if (hasWrongTemperature) at.temperatureC = Number.NaN;
  if (hasWrongVapour) at.vapourPressureHpa = Number.NaN;
  return hasWrongPressure || hasWrongVapour;
}

/** In a cold winter, mild spells lift the mean vapour above saturation at the mean temperature. */
const MILD_SPELLS_HPA = 1.5;

/** A mean over years lies well below saturation. GPT exceeds it where it carries a high node's vapour far down. */
const mostMeanVapourHpa = (temperatureC: number): number => maxVapourPressureHpa(temperatureC) + MILD_SPELLS_HPA;

/** At one time. */
export function isPhysicalBackground(at: Conditions): boolean {
  const hpa = at.backgroundVapourPressureHpa;
  return at.backgroundZwdM >= 0 && hpa >= 0 && hpa <= mostMeanVapourHpa(at.backgroundTemperatureC);
}

export type Climatic = Pick<GptValues, "temperatureC" | "vapourPressureHpa" | "zwdM">;

const MONTHLY_SEASONS: readonly Season[] = Array.from({ length: 12 }, (_, month) => ({
  cos: Math.cos((month * Math.PI) / 6),
  sin: Math.sin((month * Math.PI) / 6),
}));

/**
 * A place's background in a season in which it is not physical, if there is one. It is then far off all year.
 * In Antarctica GPT dips up to 3 mm below zero, which is nearly right and so passes.
 */
export function unphysicalSeasonOf(backgroundIn: (season: Season) => Climatic): Climatic | undefined {
  return MONTHLY_SEASONS.map(backgroundIn).find(
    ({ temperatureC, vapourPressureHpa, zwdM }) =>
      vapourPressureHpa > mostMeanVapourHpa(temperatureC) || zwdM < PHYSICAL_RANGES.zwdM[0],
  );
}

export function unphysicalSeasonAt(grid: Grid, site: Site): Climatic | undefined {
  const climate = climateAt(grid, site);
  return unphysicalSeasonOf((season) => gptIn(climate, season));
}
