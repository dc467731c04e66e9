// The weather that `predict` reads, made ready for the runtime.

import { distanceM } from "../../models/atmosphere/geodesy.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { stationsElsewhere } from "../../models/coefficients/places.js";
import { ALL_SENSORS, type Sensor } from "../../models/corrections/conditions.js";
import { modelChooser } from "../../models/runtime/choose-model.js";
import { dropCode, inheritFaults, markDropped } from "../../observations/drop-reasons.js";
import { Ledger } from "../../observations/ledger.js";
import { requireSensors } from "../../observations/required-values.js";
import { markImpossible } from "../../observations/screening/screen.js";
import { column, isLocated, rowCount, SENSOR_OF, type Series, type Warn } from "../../observations/table.js";
import { raiseSeries } from "../../observations/weather/transfer.js";
import { describeServices } from "../../report/text/accounts.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { listSome, TropofitError } from "../../support/errors.js";
import { agree, plural, rowsThat } from "../../support/words.js";
import type { InputOptions } from "../options/input.js";
import { joinSensors, reducePressures } from "./join.js";
import { noRows } from "./prepare.js";
import { type ReadRequest, readInputs, refuseNormals } from "./read-inputs.js";
import type { Run } from "./run.js";
import { selectRows } from "./select-rows.js";

const FARTHEST_KM = 10;

type WeatherOptions = InputOptions & { lat?: number; lon?: number; height?: number };

/** The located rows that have the weather which the model `needs`. */
export async function loadWeather(
  options: WeatherOptions,
  request: ReadRequest,
  needs: readonly Sensor[],
  run: Run,
): Promise<Series[]> {
  const inputs = await readInputs(options, request, run);
  refuseNormals(inputs.readings);
  const loaded = await selectRows(inputs, await run.grid(), new Ledger(), run);
  await joinSensors(loaded, options, run, markImpossible);
  moveToAntenna(loaded.table, options, run.warn);
  await reducePressures(loaded, run);
  for (const hint of loaded.weatherHints) run.warn(hint);
  if (loaded.services.length > 0) run.notify(describeServices(loaded.services));
  const blanked: Blanked[] = [];
  for (const series of loaded.table) {
    await run.pause();
    blanked.push(...blankImpossible(series));
    if (!isLocated(series.site)) markDropped(series, dropCode("no-coordinates"));
    requireSensors(series, needs);
  }
  for (const [sensor, own] of groupBy(blanked, (one) => one.sensor)) {
    const stations = listSome(own.map(({ station }) => station));
    const values = sumOf(own, ({ count }) => count);
    run.warn(
      `${plural(values, "value")} of ${sensor} at ${stations} ${agree(values, "is", "are")} outside physical limits and ${agree(values, "is", "are")} treated as missing.`,
    );
  }
  const table = loaded.ledger.removeDropped(loaded.table);
  if (table.length === 0) throw noRows(loaded);
  const { dropped } = loaded.ledger.counts();
  for (const reason of Object.keys(dropped).filter((one) => one.startsWith("no-"))) {
    run.warn(
      `${rowsThat(dropped[reason], "has", "have")} no prediction (${reason}), at ${listSome(loaded.ledger.stationsDropped(reason))}.`,
    );
  }
  if (loaded.synthetic) run.warn("The weather is SYNTHETIC.");
  return table;
}

function moveToAntenna(table: readonly Series[], { lat, lon, height }: WeatherOptions, warn: Warn): void {
  if ((lat ?? lon ?? height) === undefined || table.length === 0) return;
  if (table.length > 1) {
    throw new TropofitError(
      `--lat, --lon and --height place one station, but the files have ${table.length}. Use --stations or --only`,
    );
  }
  const [series] = table;
  const { site } = series;
  series.site = { latDeg: lat ?? site.latDeg, lonDeg: lon ?? site.lonDeg, heightM: height ?? site.heightM };
  const awayKm = distanceM(site, series.site) / 1000;
  if (awayKm > FARTHEST_KM) {
    warn(
      `The weather of ${series.name} was measured ${awayKm.toFixed(0)} km from --lat and --lon. Check their signs; weather from beyond ${FARTHEST_KM} km may mislead.`,
    );
  }
  raiseSeries(series.columns, series.site.heightM - site.heightM || 0);
}

interface Blanked {
  station: string;
  sensor: Sensor;
  count: number;
}

/** Readings that screening finds impossible count as missing. The series' faults then mark their rows. */
function blankImpossible(series: Series): Blanked[] {
  markImpossible(series, ALL_SENSORS);
  if (series.columns.humidityPct) inheritFaults(series, "humidity", "temperature");
  return ALL_SENSORS.flatMap((sensor) => {
    const [values, faults] = [series.columns[sensor], series.faults[SENSOR_OF[sensor]]];
    let count = 0;
    for (let row = 0; values && faults && row < values.length; row++) {
      if (faults[row] === 0) continue;
      values[row] = Number.NaN;
      count++;
    }
    return count > 0 ? [{ station: series.name, sensor, count }] : [];
  });
}

/** A series that falls back does so row by row, where nobody looks. */
export function warnOfLesserModels(table: readonly Series[], file: CoefficientFile, warn: Warn): void {
  const best = modelChooser(file).all.find((model) => {
    const elsewhere = stationsElsewhere(file, model, table);
    if (elsewhere.length > 0)
      warn(
        `The model ${model.correction.name} was not fitted at ${listSome(elsewhere, 4)}, or not for all of these months, and serves only where it was.`,
      );
    return elsewhere.length < table.length;
  });
  if (!best) return;
  const lacking = sumOf(table, (series) => {
    const columns = best.correction.needs.map((sensor) => column(series, sensor));
    let rows = 0;
    for (let row = 0; row < series.timeMs.length; row++)
      if (columns.some((values) => Number.isNaN(values[row]))) rows++;
    return rows;
  });
  if (lacking === 0) return;
  warn(
    `${lacking} of ${plural(rowCount(table), "row")} ${agree(lacking, "lacks", "lack")} weather that the model ${best.correction.name} needs, and ${agree(lacking, "gets", "get")} a poorer one or the background. Each row names its model.`,
  );
}
