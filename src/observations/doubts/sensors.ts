// Sensors that are wrong slowly, or throughout.

import { raiseWeather } from "../../models/atmosphere/height-reduction.js";
import { inRange, type Range } from "../../models/atmosphere/physical-ranges.js";
import { storminessAt } from "../../models/atmosphere/plausibility.js";
import { DAY_MS } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { median } from "../../support/order-statistics.js";
import { anomalySpread } from "../screening/anomaly-spread.js";
import { BAROMETER_OFFSET_HPA } from "../screening/periods.js";
import { type Stretch, stretchesOf } from "../screening/stretches.js";
import type { Series } from "../table.js";
import { type Doubt, doubtAbout } from "./doubt.js";
import { type MonthlyDeparture, wholeMonths } from "./months.js";

interface Drift extends Pick<Doubt, "sensor"> {
  what: string;
  limit: number;
  unit: string;
  of(month: MonthlyDeparture): number;
}

/** The delay ratio of a whole record, and that of several months in a row. */
const RATIO = { record: [0.5, 2.4], months: [0.42, 3], run: 3 } as const;
/** The change from the first year to the last that is more than the weather's. */
const DRIFTS: readonly Drift[] = [
  {
    what: "vapour pressure against the delays",
    sensor: "humidity",
    limit: 20,
    unit: "%",
    of: (m) => -100 * Math.log(m.delayRatio),
  },
  { what: "temperature", limit: 3.5, unit: "K", of: (m) => m.departures.temperatureC },
  { what: "pressure", sensor: "pressure", limit: 3.5, unit: "hPa", of: (m) => m.departures.pressureHpa },
];
const PAIRS = { least: 6, agreeing: 0.8 };
/** Highs and lows last about five days, and their standard deviation grows toward the poles. */
const WEATHER = { spellMs: 5 * DAY_MS, sigmaHpa: 3, polarSigmaHpa: 9, sigmas: 3 };
/** Beyond the weather's part, an offset must reach `leastHpa`, and match sea level's to some hPa and a share. */
const SEA_LEVEL = { leastHpa: 3, withinHpa: 4, withinShare: 0.1, sampleSize: 48, constantRows: 24 };

export function hygrometerDoubts(series: Series, all: readonly MonthlyDeparture[]): Doubt[] {
  const months = wholeMonths(all).filter(({ delayRatio }) => Number.isFinite(delayRatio));
  const doubt = ({ start, end }: Stretch, range: Range): Doubt[] => {
    const ratio = median(months.slice(start, end).map(({ delayRatio }) => delayRatio));
    if (inRange(ratio, range)) return [];
    const detail = `${ratio > 0 ? (1 / ratio).toPrecision(2) : "many"} times the vapour that they imply`;
    return [
      { ...doubtAbout(series, "hygrometer", detail, months[start].start, months[end - 1].end), sensor: "humidity" },
    ];
  };
  if (months.length === 0) return [];
  const throughout = doubt({ start: 0, end: months.length }, months.length < RATIO.run ? RATIO.months : RATIO.record);
  if (throughout.length > 0) return throughout;
  const score = (m: number): number => (inRange(months[m].delayRatio, RATIO.months) ? -1 : 1);
  return stretchesOf(months.length, score, RATIO.run).flatMap((stretch) => doubt(stretch, RATIO.months));
}

/**
 * Each calendar month's first year against its last, so that the seasons cancel, as in the seasonal Kendall test:
 * Hirsch, Slack and Smith (1982), Water Resources Research 18(1), 107-121.
 */
export function driftDoubts(series: Series, all: readonly MonthlyDeparture[]): Doubt[] {
  const pairs = [...groupBy(wholeMonths(all), ({ month }) => month % 12).values()].filter((own) => own.length > 1);
  return DRIFTS.flatMap(({ what, sensor, limit, unit, of }) => {
    const changes = pairs.map((own) => of(own[own.length - 1]) - of(own[0])).filter(Number.isFinite);
    if (changes.length < PAIRS.least) return [];
    const change = median(changes);
    const agreeing = changes.filter((one) => one * change > 0).length;
    if (Math.abs(change) < limit || agreeing < PAIRS.agreeing * changes.length) return [];
    const shown = unit === "%" ? 100 * Math.expm1(change / 100) : change;
    const detail = `${what} by ${shown > 0 ? "+" : ""}${shown.toFixed(0)} ${unit}`;
    return [{ ...doubtAbout(series, "drift", detail), sensor }];
  });
}

/** Whether the pressure in some rows is as far above the background as sea level's is. */
export function seaLevelDoubts(series: Series, aboveSeaLevelM: number, { start, end }: Stretch): Doubt[] {
  const { pressureHpa, backgroundPressureHpa, backgroundTemperatureC } = series.columns;
  if (!pressureHpa || !backgroundPressureHpa || !backgroundTemperatureC) return [];
  const own = pressureHpa.subarray(start, end);
  const offsetHpa = anomalySpread(
    own,
    backgroundPressureHpa.subarray(start, end),
    undefined,
    SEA_LEVEL.sampleSize,
  ).median;
  if (!(offsetHpa > BAROMETER_OFFSET_HPA)) return [];
  const middle = (start + end) >> 1;
  const climate = {
    pressureHpa: backgroundPressureHpa[middle],
    temperatureC: backgroundTemperatureC[middle],
    vapourPressureHpa: 0,
  };
  const expectedHpa = raiseWeather(climate, -aboveSeaLevelM).pressureHpa - climate.pressureHpa;
  const spells = Math.max(1, (series.timeMs[end - 1] - series.timeMs[start]) / WEATHER.spellMs);
  const sigmaHpa = WEATHER.sigmaHpa + WEATHER.polarSigmaHpa * storminessAt(series.site.latDeg);
  const weatherHpa = WEATHER.sigmas * (sigmaHpa / Math.sqrt(spells));
  const withinHpa = SEA_LEVEL.withinHpa + weatherHpa + SEA_LEVEL.withinShare * expectedHpa;
  const matches = Math.abs(offsetHpa - expectedHpa) < Math.min(expectedHpa / 2, withinHpa);
  const isConstant = own.length > SEA_LEVEL.constantRows && anomalySpread(own, undefined).sigma === 0;
  if (!matches || isConstant || offsetHpa < SEA_LEVEL.leastHpa + weatherHpa) return [];
  const detail = `${offsetHpa.toFixed(0)} hPa above the background`;
  return [{ ...doubtAbout(series, "sea-level-pressure", detail, start, end), sensor: "pressure" }];
}
