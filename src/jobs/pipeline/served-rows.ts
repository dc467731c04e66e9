// The rows on which a validation judges its files: all that have a sound reference, with the weather as `predict` reads it.

import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { screenWeather } from "../../observations/delays/predicted-series.js";
import { Background } from "../../observations/fast/background-by-phase.js";
import { Ledger } from "../../observations/ledger.js";
import { DELAY_COLUMNS } from "../../observations/required-values.js";
import type { Review } from "../../observations/screening/review.js";
import { setImpossibleAside } from "../../observations/screening/set-aside.js";
import type { Series } from "../../observations/table.js";
import { columnsOf, copyOfSeries, dropColumns, extrasIn, firstAtOrAfter } from "../../observations/table.js";
import { rowScreener } from "./prepare.js";
import type { Run } from "./run.js";
import type { Loaded } from "./select-rows.js";

/** Leaves the loaded rows as they are. */
export async function servedRowsOf(
  { table, grid }: Loaded,
  models: readonly Correction[],
  screening: boolean,
  run: Run,
): Promise<Series[]> {
  const isPressureIdle = !models.some(({ needs }) => needs.includes("pressureHpa"));
  const review: Review = { screening, grid, doubts: [], departures: undefined };
  const hasReferences = rowScreener([], new Ledger(), review);
  const background = grid && new Background(grid);
  const served: Series[] = [];
  for (const [done, series] of table.entries()) {
    await run.onProgress("Screening the weather", done, table.length);
    const references = copyOfSeries(series);
    if (!hasReferences(references)) continue;
    const weather = copyOfSeries(series);
    dropColumns(weather, DELAY_COLUMNS);
    background?.addTo(weather);
    if (screening) screenWeather(weather, { ...review, isPressureIdle }, []);
    else setImpossibleAside(weather);
    served.push(withWeatherOf(weather, references));
  }
  return served;
}

/** Overwrites the readings of some rows with those of a series that has their epochs and more. */
function withWeatherOf(weather: Series, references: Series): Series {
  const rows = Int32Array.from(references.timeMs, (timeMs) => firstAtOrAfter(weather.timeMs, timeMs));
  for (const name of [...ALL_SENSORS, ...extrasIn(weather.columns)]) {
    const [from, to] = [weather.columns[name], references.columns[name]];
    if (from && to) for (let row = 0; row < rows.length; row++) to[row] = from[rows[row]];
  }
  dropColumns(
    weather,
    columnsOf(weather.columns).map(([name]) => name),
  );
  return references;
}
