// Takes one station through screening, and gathers the doubts about what is left.

import { undulationM } from "../../models/atmosphere/gpt.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Sensor } from "../../models/corrections/conditions.js";
import { restsOnPressure } from "../delays/derive.js";
import { barometerDoubts } from "../doubts/barometer.js";
import { backgroundDoubts, climateDoubts, isPressureOffClimate } from "../doubts/climate.js";
import { clockDoubts } from "../doubts/clock.js";
import { dateShiftDoubts } from "../doubts/date-shift.js";
import { oddDelayScale } from "../doubts/delay-unit.js";
import type { Doubt } from "../doubts/doubt.js";
import { type MonthlyDeparture, monthlyDepartures } from "../doubts/months.js";
import { reducedPressureDoubts } from "../doubts/reduced-pressure.js";
import { driftDoubts, hygrometerDoubts, seaLevelDoubts } from "../doubts/sensors.js";
import { dropFaultyRows } from "../drop-reasons.js";
import type { Ledger } from "../ledger.js";
import { SENSOR_OF, type Series } from "../table.js";
import { daysOf } from "./days.js";
import { markWrongHumidity, markWrongLevels } from "./periods.js";
import { passOnFaults, screen } from "./screen.js";

export interface Review {
  screening: boolean;
  /** Undefined where the table has its own background. */
  grid: Grid | undefined;
  doubts: Doubt[];
  /** No delay rests on the pressure. A wild reading still shows a station in trouble, but a placeholder or an offset does no harm. */
  isPressureIdle?: boolean;
  /** If given, it receives the scale of each station whose delays seem to be in another unit. */
  oddScales?: Map<Series, number>;
  /** If given, it receives each station's months as they were before screening. */
  departures: Map<string, MonthlyDeparture[]> | undefined;
}

/** A fault costs a row only where its sensor enters the row. The first sensor with a fault is blamed. */
export function dropFaults(series: Series, sensors: readonly Sensor[]): void {
  passOnFaults(series);
  const used = (["pressureHpa", "temperatureC", "vapourPressureHpa"] as const).filter((name) => sensors.includes(name));
  dropFaultyRows(series, [...used.map((name) => SENSOR_OF[name]), "delay"]);
}

/** Screens the sensors that the models read or the delay rests on, and drops the faulty rows. Returns whether any is left. */
export function reviewDelays(series: Series, sensors: readonly Sensor[], ledger: Ledger, review: Review): boolean {
  const judged = new Set<Sensor>([...sensors, "temperatureC"]);
  const isDerived = restsOnPressure(series);
  if (isDerived) judged.add("pressureHpa");
  const pressureEnters = isDerived && series.timeMs.some((_, row) => isDerived(row));
  const oddScale = review.oddScales && oddDelayScale(series);
  const doubts: Doubt[] = [];
  reviewStation(series, [...judged], { ...review, doubts }, () => {
    const rows = series.timeMs.length;
    dropFaults(series, sensors);
    ledger.removeDropped([series]);
    return series.timeMs.length < rows;
  });
  if (oddScale && series.timeMs.length > 0) review.oddScales?.set(series, oddScale);
  const isExplained = ({ kind, detail }: Doubt): boolean =>
    kind === "hygrometer" || (kind === "background-columns" && detail.endsWith("of wet delay"));
  for (const { sensor, ...doubt } of doubts.filter((one) => !(oddScale && isExplained(one)))) {
    const concernsReference = sensor === undefined || (sensor === "pressure" && pressureEnters);
    review.doubts.push(concernsReference ? doubt : { ...doubt, sensor });
  }
  if (series.timeMs.length > 0)
    review.doubts.push(...reducedPressureDoubts(series, aboveSeaLevelOf(series, review.grid)));
  return series.timeMs.length > 0;
}

function aboveSeaLevelOf({ site }: Series, grid: Grid | undefined): number {
  return grid ? site.heightM - undulationM(grid, site) : Number.NaN;
}

/** The series needs its background. `setAside` deals with the faults that are found, and says whether there were any. */
export function reviewStation(
  series: Series,
  judged: readonly Sensor[],
  { screening, grid, doubts, departures, isPressureIdle }: Review,
  setAside: () => boolean,
): void {
  const rows = series.timeMs.length;
  const lasting = judged.filter((sensor) => !(isPressureIdle && sensor === "pressureHpa"));
  let days = daysOf(series, lasting);
  departures?.set(series.name, monthlyDepartures(series, days));
  const steps = screening ? markWrongLevels(series, days) : [];

  // These may explain why all rows go, so they come first.
  const aboveSeaLevelM = aboveSeaLevelOf(series, grid);
  const inSteps = steps.flatMap((stretch) => seaLevelDoubts(series, aboveSeaLevelM, stretch));
  const seaLevel = inSteps.length > 0 ? inSteps : seaLevelDoubts(series, aboveSeaLevelM, { start: 0, end: rows });
  const background = backgroundDoubts(series, grid);
  const unexplained = lasting.filter((sensor) => sensor !== "pressureHpa" || seaLevel.length === 0);
  const climate = background.length > 0 ? [] : climateDoubts(series, unexplained, !grid);
  doubts.push(...seaLevel, ...background, ...climate);
  const ofPressure = seaLevel.length === 0 && isPressureOffClimate(series) ? climate : seaLevel;

  if (screening) {
    screen(series, judged, isPressureIdle);
    markWrongHumidity(series, days);
  }
  if (setAside()) days = daysOf(series, lasting);
  if (days.count === 0) return;
  const months = monthlyDepartures(series, days);
  doubts.push(
    ...clockDoubts(series, days),
    ...(screening ? dateShiftDoubts(series, days) : []),
    ...(background.length > 0 ? [] : hygrometerDoubts(series, months)),
    ...driftDoubts(series, months),
    ...unexplainedBarometer(series, months, ofPressure),
  );
}

/** The barometer is doubted only where it enters the delay, or can enter a predicted one, and no doubt in `explained` covers the period. */
function unexplainedBarometer(
  series: Series,
  months: readonly MonthlyDeparture[],
  explained: readonly Doubt[],
): Doubt[] {
  const isDerived = series.columns.zwdM ? restsOnPressure(series) : () => true;
  if (!isDerived) return [];
  const derived = months.filter(({ start, end }) => isDerived((start + end) >> 1));
  return barometerDoubts(series, derived).filter(
    ({ from, to }) => !explained.some((one) => one.from <= to && one.to >= from),
  );
}
