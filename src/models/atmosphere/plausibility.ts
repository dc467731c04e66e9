// What weather can be real at a place and season. Screening and the runtime judge by the same rules.

import type { Conditions } from "../corrections/conditions.js";
import { RAD_PER_DEG, type Site } from "./geodesy.js";
import { maxVapourPressureHpa, vapourPressureOfHumidityHpa } from "./humidity.js";

/** The driest deserts have 2 to 3 % on a few afternoons. */
const DRIEST = { humidityPct: 1.5, ofClimate: 0.2 };
/** A thaw in a polar winter strays farther than any heat wave. */
const ANOMALY = { coldestK: -38, warmestK: 25, thawK: 35, thawBelowC: -5 };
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

/** Returns a test of single readings against the background at a site. A missing reading passes. */
export function weatherTest(site: Site): (at: Conditions) => boolean {
  const lowHpa = pressureLimitHpa(site);
  const highHpa = lowHpa - SWING.flatterHpa * (1 + storminessAt(site.latDeg));
  return (at) => {
    const warmerK = at.temperatureC - at.backgroundTemperatureC;
    const higherHpa = at.pressureHpa - at.backgroundPressureHpa;
    const warmestK = at.backgroundTemperatureC < ANOMALY.thawBelowC ? ANOMALY.thawK : ANOMALY.warmestK;
    if (warmerK > warmestK || warmerK < ANOMALY.coldestK || higherHpa > highHpa || higherHpa < -lowHpa) return false;
    if (at.vapourPressureHpa > maxVapourPressureHpa(at.temperatureC)) return false;
    const isDry = at.vapourPressureHpa < DRIEST.ofClimate * at.backgroundVapourPressureHpa;
    return !(isDry && at.vapourPressureHpa < vapourPressureOfHumidityHpa(DRIEST.humidityPct, at.temperatureC));
  };
}

/** In a cold winter, mild spells lift the mean vapour above saturation at the mean temperature. */
const MILD_SPELLS_HPA = 1.5;

/** A mean over years lies well below saturation. GPT exceeds it where it carries a high node's vapour far down. */
export function isPhysicalBackground(at: Conditions): boolean {
  const hpa = at.backgroundVapourPressureHpa;
  return at.backgroundZwdM >= 0 && hpa >= 0 && hpa <= maxVapourPressureHpa(at.backgroundTemperatureC) + MILD_SPELLS_HPA;
}
