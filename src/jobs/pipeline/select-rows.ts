// The second step: from the files' rows to one located series for each station that is wanted.

import { batchesOf } from "../../io/format.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { deriveVapourPressure } from "../../observations/delays/derive.js";
import { refuseDisagreements } from "../../observations/disagreements.js";
import { groupByStation } from "../../observations/group-by-station.js";
import { completeFrom } from "../../observations/labels.js";
import { Ledger } from "../../observations/ledger.js";
import { checkSamePlace, mergeNormals, type StoredStations } from "../../observations/normals/merge.js";
import { atSamePlace, listedAs, locate } from "../../observations/positions.js";
import { excludePeriods, selectBox, selectNamesAndPeriod, selectsName } from "../../observations/select.js";
import { copyOfSeries, rowCount, type Series } from "../../observations/table.js";
import { settlePosition } from "../../observations/weather/history.js";
import type { WeatherLink } from "../../observations/weather/join.js";
import { listSome, usageError } from "../../support/errors.js";
import { requireMatches } from "../checks/selection.js";
import { type AntennaOptions, placedBy, seriesToPlace } from "../options/position.js";
import type { Inputs } from "./read-inputs.js";
import type { Run } from "./run.js";

export interface Loaded extends Inputs {
  table: Series[];
  ledger: Ledger;
  grid: Grid | undefined;
  stored: StoredStations;
  /** The series of the `--met` files, and which of them served each station once they are joined. */
  sensors: Series[];
  met: WeatherLink[];
}

export async function selectRows(inputs: Inputs, grid: Grid | undefined, ledger: Ledger, run: Run): Promise<Loaded> {
  const { selection, directory, normals } = inputs;
  const stored = mergeNormals(normals, selection, ledger);
  if (
    normals.length > 0 &&
    !selection.inheritedKeys.includes("from") &&
    stored.all.every(({ months }) => months.length === 0)
  ) {
    throw usageError(
      `the selection leaves nothing of the normals ${listSome(
        normals.map(({ name }) => name),
        4,
      )}, since it holds for them too. To add a year of the archive to them, write vmf3:vlbi:YEAR, without --from`,
    );
  }
  let table = await groupByStation(batchesOf(inputs.readings), run.about("reading"), directory, run.pause);
  ledger.read += rowCount(table);
  const allSensors = await groupByStation(batchesOf(inputs.weather), run.about("reading"), directory, run.pause);
  requireMatches(
    selection,
    [...table, ...allSensors],
    normals.flatMap((file) => file.normals.stations),
  );
  refuseDisagreements([...table, ...allSensors], selection, inputs.usesPressure);
  selectNamesAndPeriod(table, selection);
  table = ledger.removeDropped(table);
  for (const series of table) settlePosition(series, run.about("position"));
  locate(table, directory, grid, run.about("position"));
  for (const station of [...table, ...stored.all]) completeFrom(listedAs(directory, station), station);
  placeStation(table, inputs.position, run);
  selectBox(table, selection.box);
  table = ledger.removeDropped(table);
  for (const series of table) {
    await run.pause();
    checkSamePlace(series, stored);
    deriveVapourPressure(series);
  }

  // --only chooses among the delays' stations, whose sensors may have other names.
  for (const sensor of allSensors) excludePeriods(sensor, selection);
  const sensors = new Ledger()
    .removeDropped(allSensors)
    .filter(({ name }) => selectsName({ ...selection, only: [] }, name));
  return { ...inputs, table: ledger.removeDropped(table), ledger, grid, stored, sensors, met: [] };
}

function placeStation(table: readonly Series[], position: AntennaOptions, run: Run): void {
  const series = seriesToPlace(position, table);
  if (!series) return;
  const [own, given] = [series.site, placedBy(position, series.site)];
  const origin = { name: series.name };
  if (!atSamePlace([{ ...own, origin }], [{ ...given, origin }])) {
    run.remark(
      "position",
      `The files place ${series.name} at ${own.latDeg}°, ${own.lonDeg}°, ${own.heightM} m, but --lat, --lon and --height are used. Check them.`,
    );
  }
  series.site = given;
}

/** For another preparation of the same rows, which drops others. */
export function copyOfLoaded(loaded: Loaded): Loaded {
  return { ...loaded, table: loaded.table.map(copyOfSeries), ledger: loaded.ledger.copy() };
}
