// The rows on which a validation judges its files: all that have a sound reference, with the weather as `predict` reads it.

import { unphysicalSeasonAt } from "../../models/atmosphere/plausibility.js";
import { ALL_SENSORS, isExtra } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { FINER_GRID, UNPHYSICAL_BACKGROUND } from "../../models/runtime/chain.js";
import type { ServedSeries } from "../../observations/delays/trusted-weather.js";
import { screenWeather } from "../../observations/delays/trusted-weather.js";
import { Background } from "../../observations/fast/background-by-phase.js";
import { Ledger } from "../../observations/ledger.js";
import { DELAY_COLUMNS, requireSensors } from "../../observations/required-values.js";
import type { Review } from "../../observations/screening/review.js";
import { setImpossibleAside } from "../../observations/screening/set-aside.js";
import type { Series } from "../../observations/table.js";
import { columnsOf, copyOfSeries, dropColumns, extrasIn, firstAtOrAfter } from "../../observations/table.js";
import { listSome, TropofitError } from "../../support/errors.js";
import { rowScreener } from "./prepare.js";
import type { Run } from "./run.js";
import type { Loaded } from "./select-rows.js";

/** Leaves the loaded rows as they are. */
export async function servedRowsOf(
  { table, grid }: Loaded,
  models: readonly Correction[],
  screening: boolean,
  run: Run,
): Promise<ServedSeries[]> {
  const isPressureIdle = !models.some(({ needs }) => needs.includes("pressureHpa"));
  const review: Review = { screening, grid, doubts: [], departures: undefined };
  const hasReferences = rowScreener([], new Ledger(), review);
  const background = grid && new Background(grid);
  const served: ServedSeries[] = [];
  const unanswered: string[] = [];
  for (const [done, series] of table.entries()) {
    await run.onProgress("Screening the weather", done, table.length);
    const references = copyOfSeries(series);
    if (!hasReferences(references)) continue;
    const weather = copyOfSeries(series);
    dropColumns(weather, DELAY_COLUMNS);
    background?.addTo(weather);
    if (!screening) setImpossibleAside(weather);
    screenWeather(weather, { ...review, isPressureIdle }, []);
    const rows = withWeatherOf(weather, references);
    rows.hasPhysicalBackground = !grid || !unphysicalSeasonAt(grid, series.site);
    if (!rows.hasPhysicalBackground) {
      // These are the rows that `predict` leaves empty.
      requireSensors(rows, ["temperatureC", "vapourPressureHpa"]);
      if (new Ledger().removeDropped([rows]).length === 0) {
        unanswered.push(series.name);
        continue;
      }
    }
    served.push(rows);
  }
  if (served.length === 0 && unanswered.length > 0)
    throw new TropofitError(`${listSome(unanswered)}: ${UNPHYSICAL_BACKGROUND}, and no row has one. ${FINER_GRID}`);
  return served;
}

/** Overwrites the readings of some rows with those of a series that has their epochs and more. */
function withWeatherOf(weather: Series, references: Series): ServedSeries {
  const rows = Int32Array.from(references.timeMs, (timeMs) => firstAtOrAfter(weather.timeMs, timeMs));
  for (const name of [...ALL_SENSORS, ...extrasIn(weather.columns)]) {
    const [from, to] = [weather.columns[name], references.columns[name]];
    if (from && to) for (let row = 0; row < rows.length; row++) to[row] = from[rows[row]];
  }
  dropColumns(
    weather,
    columnsOf(weather.columns).flatMap(([name]) => (isExtra(name) ? [] : [name])),
  );
  return Object.assign(references, { wholeExtras: weather.columns });
}
