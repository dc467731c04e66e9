// The weather that `predict` reads, made ready for the runtime.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import { isWithdrawn } from "../../models/coefficients/fitted-model.js";
import { stationsElsewhere } from "../../models/coefficients/places.js";
import { ALL_SENSORS, nameOfExtra } from "../../models/corrections/conditions.js";
import type { Link } from "../../models/runtime/chain.js";
import { Chain, UNPHYSICAL_BACKGROUND } from "../../models/runtime/chain.js";
import { FLAG_COMBINATIONS, FLAG_MEANINGS, type Flag, flagsIn } from "../../models/runtime/flags.js";
import type { PredictedSeries } from "../../observations/delays/predicted-series.js";
import { distrustedExtras } from "../../observations/delays/trusted-weather.js";
import { dropCode, markDropped } from "../../observations/drop-reasons.js";
import { type Finding, Ledger } from "../../observations/ledger.js";
import { DELAY_COLUMNS, requireSensors } from "../../observations/required-values.js";
import { markImpossible, screen } from "../../observations/screening/screen.js";
import { setImpossibleAside } from "../../observations/screening/set-aside.js";
import {
  column,
  dropColumns,
  hasValues,
  isLocated,
  rowCount,
  SENSOR_OF,
  type Series,
  type Warn,
} from "../../observations/table.js";
import { describeServices } from "../../report/summaries/accounts.js";
import { describeReadings } from "../../report/summaries/readings.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { agree, plural, rowsThat } from "../../support/words.js";
import type { InputOptions } from "../options/input.js";
import type { AntennaOptions } from "../options/position.js";
import { joinSensors, reducePressures } from "../pipeline/join.js";
import { noRows } from "../pipeline/prepare.js";
import { type ReadRequest, readInputs, refuseNormals } from "../pipeline/read-inputs.js";
import type { Run } from "../pipeline/run.js";
import { type Loaded, selectRows } from "../pipeline/select-rows.js";
import { placeAntennas } from "./antenna.js";

type WeatherOptions = InputOptions & AntennaOptions & { station?: string; model?: string };

/** The located rows, but for those that lack what a named model needs. A reference delay beside them plays no part. */
export async function loadWeather(
  options: WeatherOptions,
  request: ReadRequest,
  file: CoefficientFile,
  run: Run,
): Promise<Loaded> {
  const needs = options.model === undefined ? [] : new Chain(file).byName(options.model).correction.needs;
  const screening = options.screening !== false;
  const inputs = await readInputs(options, request, run);
  refuseNormals(inputs.readings);
  const loaded = await selectRows(inputs, await run.grid(), new Ledger(), run);
  await joinSensors(loaded, options, run, screening ? screen : markImpossible);
  placeAntennas(loaded.table, options, file, run);
  await reducePressures(loaded, run);
  for (const hint of loaded.weatherHints) run.remark("reading", hint);
  if (loaded.services.length > 0) run.notify(describeServices(loaded.services));
  const impossible: Finding[][] = [];
  for (const series of loaded.table) {
    await run.pause();
    dropColumns(series, DELAY_COLUMNS);
    if (!screening) impossible.push(setImpossibleAside(series));
    if (!isLocated(series.site)) markDropped(series, dropCode("no-coordinates"));
    requireSensors(series, needs);
  }
  warnOfImpossible(impossible.flat(), run.about("prediction"));
  const table = loaded.ledger.removeDropped(loaded.table);
  if (table.length === 0) throw noRows(loaded);
  const { dropped } = loaded.ledger.counts();
  for (const reason of Object.keys(dropped).filter((one) => one.startsWith("no-"))) {
    run.remark(
      "prediction",
      `${rowsThat(dropped[reason], "has", "have")} no prediction (${reason}), at ${listSome(loaded.ledger.stationsDropped(reason))}.`,
    );
  }
  const wanted = options.model === undefined ? linksInUse(file)[0].correction.needs : needs;
  if (table.some((series) => !wanted.every((sensor) => hasValues(series, sensor)))) {
    for (const text of describeReadings(loaded.layouts)) run.notify(text);
  }
  if (loaded.synthetic) run.remark("synthetic", "The weather is SYNTHETIC.");
  return { ...loaded, table };
}

/** Those that serve somewhere, the best first. */
function linksInUse(file: CoefficientFile): Link[] {
  return new Chain(file).links.filter((link) => !isWithdrawn(link));
}

export function warnOfImpossible(findings: readonly Finding[], warn: Warn): void {
  for (const sensor of ALL_SENSORS) {
    const own = findings.filter((one) => one.sensor === SENSOR_OF[sensor] && one.reason === "outside-limits");
    const [values, stations] = [sumOf(own, ({ count }) => count), new Set(own.map(({ station }) => station))];
    const are = agree(values, "is", "are");
    if (values === 0) continue;
    warn(
      `${plural(values, "value")} of ${sensor} at ${listSome([...stations])} ${are} outside physical limits and ${are} treated as missing.`,
    );
  }
}

/** A series that falls back does so row by row, where nobody looks. */
export function warnOfLesserModels(table: readonly Series[], file: CoefficientFile, warn: Warn): void {
  for (const [extra, stations] of groupBy(
    table.flatMap((series) => distrustedExtras(file, series).map((extra) => ({ extra, name: series.name }))),
    ({ extra }) => extra,
  )) {
    warn(
      `Many values of ${nameOfExtra(extra)} at ${listSome(
        stations.map(({ name }) => name),
        4,
      )} lie far beyond those of the fit, so none is used there. Check its unit.`,
    );
  }
  const best = linksInUse(file).find((model) => {
    const elsewhere = stationsElsewhere(file, model, table);
    if (elsewhere.length > 0)
      warn(
        `The model ${model.correction.name} was not fitted at ${listSome(elsewhere, 4)}, or not for all of these months, and serves only where it was.`,
      );
    return elsewhere.length < table.length;
  });
  if (!best) return;
  const lacking = sumOf(table, (series) => {
    const withGaps = best.correction.needs
      .map((sensor) => column(series, sensor))
      .filter((values) => values.includes(Number.NaN));
    if (withGaps.length === 0) return 0;
    return sumOf(series.timeMs.keys(), (row) => Number(withGaps.some((values) => Number.isNaN(values[row]))));
  });
  if (lacking === 0) return;
  warn(
    `${lacking} of ${plural(rowCount(table), "row")} ${agree(lacking, "lacks", "lack")} weather that the model ${best.correction.name} needs, and ${agree(lacking, "gets", "get")} the next model that can serve. Each row names its model and its source.`,
  );
}

export function warnOfFlags(counts: ReadonlyMap<Flag, number>, total: number, run: Run): void {
  for (const [flag, count] of counts) {
    run.remark(
      "prediction",
      `${total === 1 ? "The prediction is" : `${count} of ${total} predictions ${agree(count, "is", "are")}`} flagged ${flag}: ${FLAG_MEANINGS[flag]}.`,
    );
  }
}

/** Passes the predictions on, and warns of their flags at the end. */
export function* countingFlags(stations: Iterable<PredictedSeries>, run: Run): Generator<PredictedSeries> {
  const rows = new Float64Array(FLAG_COMBINATIONS);
  const withEmptyRows: string[] = [];
  for (const station of stations) {
    if (station.zwdM.includes(Number.NaN)) withEmptyRows.push(station.name);
    for (let row = 0; row < station.flags.length; row++) rows[station.flags[row]]++;
    yield station;
  }
  const counts = new Map<Flag, number>();
  for (const [bits, count] of rows.entries()) {
    for (const flag of count > 0 ? flagsIn(bits) : []) counts.set(flag, (counts.get(flag) ?? 0) + count);
  }
  warnOfFlags(counts, sumOf(rows, Number), run);
  if (withEmptyRows.length > 0)
    run.remark("prediction", `Rows are empty at ${listSome(withEmptyRows)}: ${UNPHYSICAL_BACKGROUND}.`);
}
