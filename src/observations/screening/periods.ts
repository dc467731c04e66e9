// Sensors that fail for a period. Each day gives evidence for or against a fault, and the evidence must add up.

import { saturationPressureHpa } from "../../models/atmosphere/humidity.js";
import { DAY_MS } from "../../support/calendar.js";
import { median, select } from "../../support/order-statistics.js";
import { markFault, type Reason } from "../drop-reasons.js";
import type { SensorName, Series } from "../table.js";
import type { Days } from "./days.js";
import { type Stretch, stretchesOf } from "./stretches.js";

/** A day at a third of the climate's vapour is suspect, if the delay did not fall with it. */
const DRY = { ofClimate: 1 / 3, excessDelay: 3, humidityPct: 15, inversionC: -10, days: 10 };
/** Below this daily mean of the relative humidity, fewer days suffice. */
const DEAD = { humidityPct: 3, days: 2 };
const WET = { ofClimate: 1.5, humidityPct: 95, excessDelay: 0.5, days: 14 };
/** Degrees Fahrenheit that are read as Celsius are over 20 K too warm in all but the coldest air. */
const TEMPERATURE = { warmK: 20, coldK: -32, days: 12, throughout: 0.9 };
/** A working barometer lies this near the background at 98 % of stations, and a little farther on mountains. */
export const BAROMETER_OFFSET_HPA = 6.5;
const METRES_PER_OFFSET_HPA = 500;
/** In standard deviations of the daily pressure: what a day must exceed, and what the excess must add up to. */
const STEP = { allowance: 1.2, needed: 40, leastSigmaHpa: 2.5, leastDays: 30, leastDaysAtHeight: 8 };
/** Days this far apart are independent, and 80 % of their differences lie within √2 · 1.28 standard deviations. */
const SWING = { days: 4, share: 0.8, sigmas: 1.81 };
const HALF_MONTH_DAYS = 15;

/** Marks periods at a wrong level, and returns the rows of the barometer's. Rows are later judged against the rest. */
export function markWrongLevels(series: Series, days: Days): Stretch[] {
  mark(series, days, "temperature", "wrong-level", temperaturePeriods(series, days));
  return mark(series, days, "pressure", "wrong-level", pressurePeriods(series, days));
}

export function markWrongHumidity(series: Series, days: Days): void {
  const { dry, wet } = humidityPeriods(series, days);
  mark(series, days, "humidity", "too-dry", dry);
  mark(series, days, "humidity", "too-wet", wet);
}

/** A fault starts and ends within a day, so the days beside it go too. Returns the rows. */
function mark(
  series: Series,
  { firstRows, count }: Days,
  sensor: SensorName,
  reason: Reason,
  found: Stretch[],
): Stretch[] {
  const { timeMs } = series;
  const isBeside = (day: number): boolean =>
    day > 0 && day < count && timeMs[firstRows[day]] - timeMs[firstRows[day] - 1] < DAY_MS;
  const rows = found.map(({ start, end }) => ({
    start: firstRows[isBeside(start) ? start - 1 : start],
    end: firstRows[isBeside(end) ? end + 1 : end],
  }));
  for (const { start, end } of rows) markFault(series, sensor, reason, start, end);
  return rows;
}

function temperaturePeriods(
  { columns: { backgroundTemperatureC } }: Series,
  { count, firstRows, means: { temperatureC } }: Days,
): Stretch[] {
  if (!temperatureC || !backgroundTemperatureC) return [];
  const score = (day: number): number => {
    const anomalyK = temperatureC[day] - backgroundTemperatureC[firstRows[day]];
    return Math.sign(Math.max(anomalyK - TEMPERATURE.warmK, TEMPERATURE.coldK - anomalyK));
  };
  // A record that is cold throughout is as likely to have a wrong position, which is a doubt and no fault.
  const isAllCold = ({ start, end }: Stretch): boolean =>
    end - start > TEMPERATURE.throughout * count && temperatureC[start] < backgroundTemperatureC[firstRows[start]];
  return stretchesOf(count, score, TEMPERATURE.days).filter((stretch) => !isAllCold(stretch));
}

/** The delays only excuse: a drought lowers them with the vapour, and fog raises them. Without delays, only a dead hygrometer is found. */
function humidityPeriods({ columns }: Series, { count, firstRows, means }: Days): { dry: Stretch[]; wet: Stretch[] } {
  const { zwdM, temperatureC, vapourPressureHpa } = means;
  const { backgroundZwdM, backgroundVapourPressureHpa } = columns;
  if (!temperatureC || !vapourPressureHpa || !backgroundZwdM || !backgroundVapourPressureHpa)
    return { dry: [], wet: [] };
  const ofClimate = (day: number): number => vapourPressureHpa[day] / backgroundVapourPressureHpa[firstRows[day]];
  const excessDelay = (day: number): number => Number(zwdM?.[day]) / backgroundZwdM[firstRows[day]] / ofClimate(day);
  const humidityPct = (day: number): number =>
    (100 * vapourPressureHpa[day]) / saturationPressureHpa(temperatureC[day]);
  const dryScore = (day: number): number => {
    const share = ofClimate(day);
    if (!(share < DRY.ofClimate && share >= 0)) return share ? -1 : Number.NaN;
    if (humidityPct(day) < DEAD.humidityPct && !(excessDelay(day) < DRY.excessDelay)) return DRY.days / DEAD.days;
    // In the cold an inversion keeps the surface far drier than the air above.
    const isMild = temperatureC[day] > DRY.inversionC;
    return excessDelay(day) > DRY.excessDelay && isMild && humidityPct(day) < DRY.humidityPct ? 1 : -1;
  };
  const wetScore = (day: number): number =>
    ofClimate(day) > WET.ofClimate && excessDelay(day) < WET.excessDelay && humidityPct(day) > WET.humidityPct ? 1 : -1;
  return { dry: stretchesOf(count, dryScore, DRY.days), wet: stretchesOf(count, wetScore, WET.days) };
}

function pressurePeriods(
  { columns: { backgroundPressureHpa }, site }: Series,
  { count, firstRows, means: { pressureHpa } }: Days,
): Stretch[] {
  if (!pressureHpa || !backgroundPressureHpa) return [];
  const anomalies = pressureHpa.map((hpa, day) => hpa - backgroundPressureHpa[firstRows[day]]);
  const present = [...anomalies].filter(Number.isFinite);
  // Differences over a few days show the weather's swings, whatever the steps.
  const changes = present.slice(SWING.days).map((hpa, day) => Math.abs(hpa - present[day]));
  if (changes.length < STEP.leastDays) return [];
  const swingHpa = select(Float64Array.from(changes), changes.length, Math.floor(SWING.share * changes.length));
  const sigmaHpa = Math.max(STEP.leastSigmaHpa, swingHpa / SWING.sigmas);
  // The sound level is that of the months near the background, if there are any.
  const nearHpa = BAROMETER_OFFSET_HPA + Math.max(0, site.heightM) / METRES_PER_OFFSET_HPA;
  const months = Array.from({ length: Math.floor(present.length / HALF_MONTH_DAYS) - 1 }, (_, m) =>
    median(present.slice(HALF_MONTH_DAYS * m, HALF_MONTH_DAYS * (m + 2))),
  );
  const near = months.filter((hpa) => Math.abs(hpa) <= nearHpa);
  const levelHpa = median(near.length >= 2 ? near : months);
  return [1, -1].flatMap((sign) => {
    const excess = (day: number): number => sign * (anomalies[day] - levelHpa);
    return stretchesOf(count, (day) => excess(day) - STEP.allowance * sigmaHpa, STEP.needed * sigmaHpa).flatMap(
      ({ start, end }) => {
        // The likeliest ends of a step are where the days cross half its height.
        const halfHpa =
          median(Array.from({ length: end - start }, (_, day) => excess(start + day)).filter(Number.isFinite)) / 2;
        const score = (day: number): number => Math.min(halfHpa, excess(start + day) - halfHpa);
        const parts = stretchesOf(end - start, score, STEP.leastDaysAtHeight * halfHpa);
        return parts.map((part) => ({ start: start + part.start, end: start + part.end }));
      },
    );
  });
}
