import { DAY_MS } from "../../support/calendar.js";
import { plural } from "../../support/words.js";
import type { Days } from "../screening/days.js";
import type { Series } from "../table.js";
import { type Doubt, doubtAbout } from "./doubt.js";

const MAX_SHIFT_DAYS = 31;
const MIN_DAYS = 20;
/** Of a match, and its lead over that at no shift. Among 62 shifts chance alone gives about 2.5 standard errors. */
const LEAST = { correlation: 0.4, lead: 0.25, standardErrors: 4 };

export function dateShiftDoubts(series: Series, days: Days): Doubt[] {
  const shift = dateShiftDays(series, days);
  const detail = `${plural(Math.abs(shift), "day")} too ${shift > 0 ? "late" : "early"}`;
  return shift === 0 ? [] : [doubtAbout(series, "date-shift", detail)];
}

/**
 * Wet delay and vapour pressure rise and fall on the same days. Returns by how many days the weather's dates
 * seem late, when their day-to-day changes match far better at that shift than at none; else zero.
 */
function dateShiftDays({ timeMs }: Series, { count, firstRows, means }: Days): number {
  const { zwdM, vapourPressureHpa } = means;
  if (!zwdM || !vapourPressureHpa || count <= MIN_DAYS) return 0;
  const span = Math.floor(timeMs[timeMs.length - 1] / DAY_MS) - Math.floor(timeMs[0] / DAY_MS) + 1;
  const delay = new Float64Array(span).fill(Number.NaN);
  const vapour = delay.slice();
  // For each day of the calendar, the change of the mean from the day before.
  for (let day = 1, before = 0, origin = Math.floor(timeMs[0] / DAY_MS); day < count; day++) {
    const date = count === span ? day : Math.floor(timeMs[firstRows[day]] / DAY_MS) - origin;
    if (date === before + 1) {
      delay[date] = zwdM[day] - zwdM[day - 1];
      vapour[date] = vapourPressureHpa[day] - vapourPressureHpa[day - 1];
    }
    before = date;
  }
  const unshifted = match(delay, vapour, 0);
  if (!(unshifted.correlation < LEAST.correlation)) return 0;
  let best = { ...unshifted, shift: 0 };
  for (let shift = -MAX_SHIFT_DAYS; shift <= MAX_SHIFT_DAYS; shift++) {
    const shifted = match(delay, vapour, shift);
    const significant = shifted.correlation * Math.sqrt(shifted.pairs) > LEAST.standardErrors;
    if (significant && shifted.correlation > best.correlation) best = { ...shifted, shift };
  }
  return best.correlation > Math.max(LEAST.correlation, unshifted.correlation + LEAST.lead) ? best.shift : 0;
}

/** Changes average to nothing, so their correlation needs no centring. */
function match(delay: Float64Array, vapour: Float64Array, shift: number): { correlation: number; pairs: number } {
  let product = 0;
  let delaySquares = 0;
  let vapourSquares = 0;
  let pairs = 0;
  for (let day = Math.max(0, -shift); day < delay.length && day + shift < vapour.length; day++) {
    if (Number.isNaN(delay[day] + vapour[day + shift])) continue;
    product += delay[day] * vapour[day + shift];
    delaySquares += delay[day] ** 2;
    vapourSquares += vapour[day + shift] ** 2;
    pairs++;
  }
  return { correlation: pairs < MIN_DAYS ? Number.NaN : product / Math.sqrt(delaySquares * vapourSquares), pairs };
}
