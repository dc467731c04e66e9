// How far each sensor's monthly mean lies from the background's.

import { monthOf, startOfMonth } from "../../support/calendar.js";
import type { DailyName, Days } from "../screening/days.js";
import type { Series } from "../table.js";

export interface MonthlyDeparture {
  /** Since January of the year 0. */
  month: number;
  days: number;
  /** Its rows. */
  start: number;
  end: number;
  /** The times of its first and last row. */
  fromMs: number;
  toMs: number;
  /** Measured less background; NaN for a sensor that is not used. */
  departures: Record<DailyName, number>;
  /** (ZWD / e) / (ZWD0 / e0), which is near 1 where hygrometer and delays agree. */
  delayRatio: number;
}

const LEAST_DAYS_IN_A_MONTH = 10;

export const wholeMonths = (months: readonly MonthlyDeparture[]): MonthlyDeparture[] =>
  months.filter(({ days }) => days >= LEAST_DAYS_IN_A_MONTH);

export function monthlyDepartures({ timeMs, columns }: Series, { count, firstRows, means }: Days): MonthlyDeparture[] {
  const months: MonthlyDeparture[] = [];
  for (let first = 0, last = 0; first < count; first = last) {
    const month = monthOf(timeMs[firstRows[first]]);
    const endMs = startOfMonth(month + 1);
    while (last < count && timeMs[firstRows[last]] < endMs) last++;
    const zwd = meansOf(means.zwdM, columns.backgroundZwdM, firstRows, first, last);
    const vapour = meansOf(means.vapourPressureHpa, columns.backgroundVapourPressureHpa, firstRows, first, last);
    const temperature = meansOf(means.temperatureC, columns.backgroundTemperatureC, firstRows, first, last);
    const pressure = meansOf(means.pressureHpa, columns.backgroundPressureHpa, firstRows, first, last);
    months.push({
      month,
      days: last - first,
      start: firstRows[first],
      end: firstRows[last],
      fromMs: timeMs[firstRows[first]],
      toMs: timeMs[firstRows[last] - 1],
      departures: {
        zwdM: zwd.measured - zwd.background,
        temperatureC: temperature.measured - temperature.background,
        vapourPressureHpa: vapour.measured - vapour.background,
        pressureHpa: pressure.measured - pressure.background,
      },
      delayRatio: zwd.measured / vapour.measured / (zwd.background / vapour.background),
    });
  }
  return months;
}

function meansOf(
  daily: Float64Array | undefined,
  background: Float64Array | undefined,
  firstRows: Int32Array,
  first: number,
  last: number,
): { measured: number; background: number } {
  let days = 0;
  let measuredSum = 0;
  let backgroundSum = 0;
  for (let day = first; daily && background && day < last; day++) {
    if (Number.isNaN(daily[day])) continue;
    days++;
    measuredSum += daily[day];
    backgroundSum += background[firstRows[day]];
  }
  return { measured: measuredSum / days, background: backgroundSum / days };
}
