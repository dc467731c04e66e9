// Where the antennas stand that `predict` is for: by the options, the weather files, or the coefficient file.

import { distanceM, type Site } from "../../models/atmosphere/geodesy.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { fittedStation, fittedStations } from "../../models/coefficients/places.js";
import { isLocated, type Series, type Warn } from "../../observations/table.js";
import { raiseSeries } from "../../observations/weather/transfer.js";
import { requireSureHeights } from "../../observations/weather/unsure-height.js";
import { shellWord, TropofitError, usageError } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import { type AntennaOptions, placedBy, seriesToPlace } from "../options/position.js";
import type { Run } from "../pipeline/run.js";
import type { PressureUse } from "./doubted-weather.js";
import { usesPressure } from "./doubted-weather.js";

const FARTHEST_KM = 10;
/** So far off, a sign or a station is wrong. */
const OTHER_WEATHER_KM = 100;

type Options = AntennaOptions & PressureUse & { station?: string };

export function placeAntennas(table: readonly Series[], options: Options, file: CoefficientFile, run: Run): void {
  const { station } = options;
  if (station !== undefined && table.length > 1) {
    throw usageError(
      `--station says whose weather this is, but the files have ${table.length} stations. Pick one with --only`,
    );
  }
  const placed = seriesToPlace(options, table);
  const finder = new StationIndex(fittedStations(file));
  for (const series of table) {
    // Half of a position must not be made whole from a station that may stand elsewhere.
    const mayLookUp = options.lat === undefined && options.lon === undefined;
    const isNamed = station !== undefined;
    const namesake = mayLookUp ? finder.find(station ?? series.name) : undefined;
    const only = mayLookUp && !isNamed && table.length === 1 ? fittedStation(file) : undefined;
    const fitted = namesake ?? only;
    const isNear = fitted !== undefined && !(distanceM(series.site, fitted) > 1000 * FARTHEST_KM);
    const takesFitted = fitted && (isNamed || (isNear && !isLocated(placedBy(options, series.site))));
    if (takesFitted && !namesake) {
      run.remark(
        "position",
        `The weather of ${series.name} has no whole position, so that of ${fitted.name}, the coefficients' one station, is used. If it is from elsewhere, give --lat, --lon and --height.`,
      );
    } else if (!takesFitted && !namesake && isNear && series !== placed) {
      run.notify(
        `The delays are those at ${series.name}. With --station ${shellWord(fitted.name)} they are those at that antenna.`,
      );
    }
    if (usesPressure(options, file))
      requireSureHeights(series, placedBy(options, takesFitted ? fitted : series.site).heightM);
    if (takesFitted || series === placed)
      moveTo(series, placedBy(options, takesFitted ? fitted : series.site), run.about("position"));
    series.name = station ?? series.name;
  }
}

function moveTo(series: Series, antenna: Site, warn: Warn): void {
  const awayKm = distanceM(series.site, antenna) / 1000;
  const message = `The weather of ${series.name} was measured ${awayKm.toFixed(0)} km from --lat and --lon, or from --station. Check their signs; weather from beyond ${FARTHEST_KM} km may mislead`;
  if (awayKm > OTHER_WEATHER_KM) throw new TropofitError(message);
  if (awayKm > FARTHEST_KM) warn(`${message}.`);
  raiseSeries(series.columns, antenna.heightM - series.site.heightM || 0);
  series.site = antenna;
}
