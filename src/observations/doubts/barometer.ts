// A barometer that is off for months. Fitted and held-out rows share its error, so no verdict can show it.

import { storminessAt } from "../../models/atmosphere/plausibility.js";
import { saastamoinenZhdM } from "../../models/atmosphere/saastamoinen.js";
import { median } from "../../support/order-statistics.js";
import { type Stretch, stretchesOf } from "../screening/stretches.js";
import type { Series } from "../table.js";
import { type Doubt, doubtAbout } from "./doubt.js";
import { type MonthlyDeparture, wholeMonths } from "./months.js";

/** How far a grid can lie from a sound barometer for good. Its reduction errs more with height. */
const GRID = { hpa: 4, metresPerHpa: 1000 };
/** What a run of highs or lows can add to that, summed over its months. It grows toward the poles. */
const WEATHER = { hpa: 2, polarHpa: 20 };
const LEAST_MONTHS = 2;
const MM_PER_M = 1000;

/** `all` are the months in which the pressure enters a delay. */
export function barometerDoubts(series: Series, all: readonly MonthlyDeparture[]): Doubt[] {
  const { latDeg, heightM } = series.site;
  const months = wholeMonths(all).filter(({ departures }) => Number.isFinite(departures.pressureHpa));
  const offsetsHpa = months.map(({ departures }) => departures.pressureHpa);
  const gridHpa = GRID.hpa + Math.max(0, heightM || 0) / GRID.metresPerHpa;
  const weatherHpa = WEATHER.hpa + WEATHER.polarHpa * storminessAt(latDeg);
  const mmPerHpa = MM_PER_M * saastamoinenZhdM(1, latDeg || 0, heightM || 0);

  const beyond = (sign: number, allowedHpa: number): Stretch[] =>
    stretchesOf(months.length, (m) => sign * offsetsHpa[m] - allowedHpa, weatherHpa);
  const periods = [1, -1].flatMap((sign) => {
    const evidence = beyond(sign, gridHpa).filter(({ start, end }) => end - start >= LEAST_MONTHS);
    // The period takes in the milder months around the evidence, so that leaving it out leaves little of the fault.
    return beyond(sign, gridHpa / 2).filter(({ start, end }) =>
      evidence.some((one) => one.start < end && one.end > start),
    );
  });
  return periods.map(({ start, end }) => {
    const offsetHpa = median(offsetsHpa.slice(start, end));
    const sizeHpa = Math.abs(offsetHpa);
    const side = offsetHpa > 0 ? "above" : "below";
    const detail = `${sizeHpa.toFixed(1)} hPa ${side} the background, worth ${(mmPerHpa * sizeHpa).toFixed(0)} mm of delay`;
    return doubtAbout(series, "barometer", detail, months[start].start, months[end - 1].end);
  });
}
