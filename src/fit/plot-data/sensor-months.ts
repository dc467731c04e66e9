// Each sensor's monthly departure from the background.

import type { MonthlyDeparture } from "../../observations/doubts/months.js";
import type { DailyName } from "../../observations/screening/days.js";
import { groupBy, sumOf } from "../../support/collections.js";

export const LANE_NAMES = ["temperatureC", "vapourPressureHpa", "pressureHpa", "zwdM"] as const;

export interface SensorMonths {
  /** More than one in a record too long to show each. */
  monthsInALevel: number;
  /** Each level holds from the first to the last of its rows, so that a single day does not pass for a month. */
  levels: { fromMs: number; toMs: number; departures: Record<DailyName, number> }[];
}

export function sensorMonthsOf(months: readonly MonthlyDeparture[], mostLevels: number): SensorMonths {
  const monthsInALevel = Math.max(1, Math.ceil(months.length / mostLevels));
  const bins = groupBy(months.keys(), (i) => Math.floor(i / monthsInALevel));
  const levels = [...bins.values()].map((indices) => {
    const own = indices.map((i) => months[i]);
    const meanOf = (name: DailyName): number => {
      const measured = own.filter(({ departures }) => !Number.isNaN(departures[name]));
      return sumOf(measured, ({ days, departures }) => days * departures[name]) / sumOf(measured, ({ days }) => days);
    };
    const departures = Object.fromEntries(LANE_NAMES.map((name) => [name, meanOf(name)])) as Record<DailyName, number>;
    return { fromMs: own[0].fromMs, toMs: own[own.length - 1].toMs, departures };
  });
  return { monthsInALevel, levels };
}
