// A station's daily means, on which every check of a period works.

import { PHYSICAL_RANGES, type Range } from "../../models/atmosphere/physical-ranges.js";
import { DAY_MS } from "../../support/calendar.js";
import type { Series } from "../table.js";

/** The days that have rows. A mean is NaN where a day has no possible value. */
export interface Days {
  count: number;
  /** The first row of each day, and then the number of rows. */
  firstRows: Int32Array;
  means: Record<DailyName, Float64Array | undefined>;
}

export type DailyName = "zwdM" | "temperatureC" | "vapourPressureHpa" | "pressureHpa";

export function daysOf({ timeMs, columns }: Series, sensors: readonly DailyName[]): Days {
  const firstRows = firstRowsOf(timeMs);
  const meansOf = (name: DailyName): Float64Array | undefined => {
    const values = name === "zwdM" || sensors.includes(name) ? columns[name] : undefined;
    return values && dailyMeans(values, firstRows, PHYSICAL_RANGES[name]);
  };
  const means = {
    zwdM: meansOf("zwdM"),
    temperatureC: meansOf("temperatureC"),
    vapourPressureHpa: meansOf("vapourPressureHpa"),
    pressureHpa: meansOf("pressureHpa"),
  };
  return { count: firstRows.length - 1, firstRows, means };
}

function firstRowsOf(timeMs: Float64Array): Int32Array {
  const spanDays = Math.ceil((timeMs[timeMs.length - 1] - timeMs[0]) / DAY_MS || 0) + 1;
  const firstRows = new Int32Array(Math.min(timeMs.length, spanDays) + 1);
  let count = 0;
  for (let row = 0, midnightMs = Number.NEGATIVE_INFINITY; row < timeMs.length; row++) {
    if (timeMs[row] < midnightMs) continue;
    firstRows[count++] = row;
    midnightMs = (Math.floor(timeMs[row] / DAY_MS) + 1) * DAY_MS;
  }
  firstRows[count] = timeMs.length;
  return firstRows.subarray(0, count + 1);
}

function dailyMeans(values: Float64Array, firstRows: Int32Array, range: Range): Float64Array {
  const means = new Float64Array(firstRows.length - 1);
  const low = range[0];
  const high = range[1];
  for (let day = 0, row = 0; day < means.length; day++) {
    let sum = 0;
    let count = 0;
    for (const end = firstRows[day + 1]; row < end; row++) {
      const value = values[row];
      if (!(value >= low && value <= high)) continue;
      sum += value;
      count++;
    }
    means[day] = sum / count;
  }
  return means;
}
