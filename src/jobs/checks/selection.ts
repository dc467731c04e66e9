// A selection that matches nothing is a mistake, and would leave in what the user meant to leave out.

import type { Normals } from "../../observations/normals/normals.js";
import type { Selection } from "../../observations/select.js";
import { ALL_STATIONS } from "../../observations/select.js";
import type { Series } from "../../observations/table.js";
import { firstAtOrAfter } from "../../observations/table.js";
import { listSome, quote, usageError } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import { compareText } from "../../support/station-name.js";
import { suggestion } from "../../support/suggest.js";
import { flagOf } from "../options/table.js";

export function requireMatches(
  { only, exclude, excludedPeriods, inheritedKeys }: Selection,
  table: readonly Series[],
  stored: Normals["stations"],
): void {
  const stations = new StationIndex<Series | Normals["stations"][number]>([...table, ...stored]);
  const periods = inheritedKeys.includes("excludePeriod") ? [] : excludedPeriods;
  const named = {
    only,
    exclude,
    excludePeriod: periods.flatMap(({ station }) => (station === ALL_STATIONS ? [] : station)),
  };
  for (const [key, names] of Object.entries(named)) {
    const unknown = inheritedKeys.includes(key) ? [] : names.filter((name) => stations.alike(name).length === 0);
    if (unknown.length === 0) continue;
    const hint = suggestion(
      unknown[0],
      [...table, ...stored].map(({ name }) => name),
    );
    throw usageError(
      `${flagOf(key)} names ${listSome(unknown.sort(compareText))}, which the input does not have.${hint}`,
    );
  }
  for (const { text, station, fromMs, toMs } of periods) {
    const hasRows = (station === ALL_STATIONS ? [...table, ...stored] : stations.alike(station)).some((one) =>
      "months" in one
        ? one.months.some(({ firstMs, lastMs }) => firstMs <= toMs && lastMs >= fromMs)
        : one.timeMs[firstAtOrAfter(one.timeMs, fromMs)] <= toMs,
    );
    if (!hasRows)
      throw usageError(`--exclude-period ${quote(text)} holds no row of the input. Correct it, or leave it out`);
  }
}
