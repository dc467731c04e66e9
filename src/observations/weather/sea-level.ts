// Station pressure from a pressure at sea level, where no barometer's own reading is given.

import { undulationM } from "../../models/atmosphere/gpt.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { pressureFromAltimeterHpa, pressureFromSeaLevelHpa } from "../../models/atmosphere/height-reduction.js";
import { inRange, PHYSICAL_RANGES } from "../../models/atmosphere/physical-ranges.js";
import { sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { agree, plural } from "../../support/words.js";
import { type Columns, column, isLocated, type Series, type Warn } from "../table.js";

const DELAY_MM_PER_HPA = 2.3;
const REDUCTION_ERROR = { leastHpa: 0.5, metresPerHpa: 500 };

function isReal(seaLevelHpa: number | undefined): seaLevelHpa is number {
  return seaLevelHpa !== undefined && inRange(seaLevelHpa, PHYSICAL_RANGES.seaLevelPressureHpa);
}

function needsReduction({ pressureHpa, altimeterHpa, seaLevelPressureHpa }: Columns, row: number): boolean {
  return !Number.isFinite(pressureHpa?.[row]) && (isReal(altimeterHpa?.[row]) || isReal(seaLevelPressureHpa?.[row]));
}

export function hasOnlySeaLevelPressure({ columns }: Series): boolean {
  return (columns.altimeterHpa ?? columns.seaLevelPressureHpa)?.some((_, row) => needsReduction(columns, row)) ?? false;
}

/** Services reduce through different columns of air, which tells more the higher the station. */
export function reductionErrorHpa(aboveSeaLevelM: number): number {
  return Math.hypot(REDUCTION_ERROR.leastHpa, aboveSeaLevelM / REDUCTION_ERROR.metresPerHpa);
}

/** Fills the gaps in the pressure of the given series. The grid turns an ellipsoidal height into one above sea level. */
export function reduceToStations(table: readonly Series[], grid: Grid | undefined, warn: Warn): void {
  const heights = table.map(
    ({ site, aboveSeaLevelM }) =>
      aboveSeaLevelM ?? (grid && isLocated(site) ? site.heightM - undulationM(grid, site) : Number.NaN),
  );
  const [reduced, left] = [false, true].map((unknown) => table.filter((_, s) => Number.isNaN(heights[s]) === unknown));
  const names = (some: readonly Series[]): string => listSome(some.map(({ name }) => name));
  if (reduced.length > 0) {
    const rows = sumOf(reduced, (series) => reduce(series, heights[table.indexOf(series)]));
    const errorMm = DELAY_MM_PER_HPA * reductionErrorHpa(heights.reduce((high, one) => Math.max(high, one || 0), 0));
    warn(
      `${plural(rows, "row")} at ${names(reduced)} ${agree(rows, "has", "have")} only a pressure at sea level, which is reduced to the station. ` +
        `That leaves an error of about ${errorMm.toFixed(0)} mm in a wet delay derived from it; the station's own pressure is better.`,
    );
  }
  if (left.length > 0) {
    const needed = left.every(({ site }) => isLocated(site))
      ? "the geoid, which --grid gives"
      : "the station's position, which --stations gives";
    warn(
      `At ${names(left)} a pressure is given at sea level, and the station's stays empty. Reducing it needs ${needed}.`,
    );
  }
}

/** The altimeter setting comes first, since its reduction can be undone exactly. Returns how many rows were filled. */
function reduce(series: Series, aboveSeaLevelM: number): number {
  const { altimeterHpa, seaLevelPressureHpa, temperatureC, vapourPressureHpa } = series.columns;
  const pressureHpa = column(series, "pressureHpa");
  let filled = 0;
  for (let i = 0; i < pressureHpa.length; i++) {
    if (!needsReduction(series.columns, i)) continue;
    const altimeter = altimeterHpa?.[i];
    const weather = {
      temperatureC: temperatureC?.[i] ?? Number.NaN,
      vapourPressureHpa: vapourPressureHpa?.[i] ?? Number.NaN,
      pressureHpa: seaLevelPressureHpa?.[i] ?? Number.NaN,
    };
    pressureHpa[i] = isReal(altimeter)
      ? pressureFromAltimeterHpa(altimeter, aboveSeaLevelM)
      : pressureFromSeaLevelHpa(weather, aboveSeaLevelM);
    filled++;
  }
  return filled;
}
