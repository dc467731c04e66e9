import { sensorsOf } from "../../fit/verdict/candidate.js";
import type { Output } from "../../io/files/output.js";
import { nativeCsv, REASON_COLUMNS } from "../../io/table/write/csv.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { BackgroundIdentity } from "../../models/coefficients/file.js";
import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { delayUnitDoubts } from "../../observations/doubts/delay-unit.js";
import { type Doubt, describeDoubts } from "../../observations/doubts/doubt.js";
import { describeReason } from "../../observations/drop-reasons.js";
import { Background } from "../../observations/fast/background-by-phase.js";
import type { Ledger } from "../../observations/ledger.js";
import { markCarried } from "../../observations/normals/carried.js";
import { findingsCarried } from "../../observations/normals/merge.js";
import { anyDelayWith, requireValues } from "../../observations/required-values.js";
import { warnOfCostlySensors } from "../../observations/screening/costly-sensors.js";
import { screenExtras } from "../../observations/screening/extras.js";
import { dropFaults, type Review, reviewDelays } from "../../observations/screening/review.js";
import { warnOfImpossibleValues } from "../../observations/screening/screen.js";
import { dropColumns, isLocated, type Series, type Station, wordFor } from "../../observations/table.js";
import { describeReadings } from "../../report/summaries/readings.js";
import { lazilyBy } from "../../support/collections.js";
import { listSome, TropofitError } from "../../support/errors.js";
import { compareText, stationKey } from "../../support/station-name.js";
import { SYNTHETIC_NOTICE } from "../../support/words.js";
import type { DoubtOptions } from "./doubted-rows.js";
import { settleDoubts } from "./doubted-rows.js";
import { hintsOf } from "./read-inputs.js";
import type { Run } from "./run.js";
import type { Loaded } from "./select-rows.js";

export const NO_BACKGROUND_PRESSURE =
  "a pressure term needs the background's pressure, which only a grid has. Add --grid";

export function backgroundOf({ grid }: Pick<Loaded, "grid">): BackgroundIdentity {
  if (!grid) return { model: "table", resolutionDeg: null, fingerprint: null };
  return { model: grid.model, resolutionDeg: grid.resolutionDeg, fingerprint: grid.fingerprint };
}

/** The models whose weather the input has at all. Says which are left out, and why. */
export function modelsTheDataAllow(models: readonly Correction[], loaded: Loaded, run: Run): Correction[] {
  const has = (sensor: Correction["needs"][number]): boolean => anyDelayWith(loaded.table, sensor);
  const allowed = models.filter(({ needs }) => needs.every(has));
  const canServe = allowed.length > 0 || has("temperatureC");
  if (!canServe || allowed.length === models.length) return [...models];
  const names = [...new Set(allowed.map(({ name }) => name))].join(" and ");
  const lacking = sensorsOf(models)
    .filter((sensor) => !has(sensor))
    .map(wordFor)
    .join(" and no ");
  const outcome = names ? `only the model ${names} is used` : "the published values serve in place of every fit";
  run.remark("set-up", [`The input has no ${lacking}, so ${outcome}.`, ...adviceOf(loaded)].join(" "));
  for (const text of describeReadings(loaded.layouts)) run.notify(text);
  return allowed;
}

export type Prepared = Loaded & Pick<Review, "departures">;

/** Returns a function that leaves a station the sound rows that all the models can use, and says whether there are any. */
export function rowScreener(
  models: readonly Correction[],
  ledger: Ledger,
  review: Review,
  sigma = false,
): (series: Series) => boolean {
  const { grid } = review;
  const background = grid && new Background(grid);
  const sensors = ALL_SENSORS.filter((sensor) => models.some(({ needs }) => needs.includes(sensor)));
  return (series) => {
    dropFaults(series, sensors);
    requireValues(series, {
      sensors: [...sensors, ...extrasOf(models)],
      coordinates: grid !== undefined,
      ownBackground: !grid,
      sigma,
    });
    if (ledger.removeDropped([series]).length === 0) return false;
    background?.addTo(series, series.columns.pressureHpa !== undefined);
    return reviewDelays(series, sensors, ledger, review);
  };
}

/** Leaves the rows that all the models can use, screened and with their background. `sigma` asks for that column. */
export async function prepareRows(
  loaded: Loaded,
  models: readonly Correction[],
  options: DoubtOptions & { rejected?: string; residuals?: string | boolean },
  run: Run,
  { sigma = false, plots = false },
): Promise<Prepared> {
  const { grid, ledger } = loaded;
  const screening = options.screening !== false;
  const usesPressure = models.some(({ needs }) => needs.includes("pressureHpa"));
  if (grid && loaded.hasOwnBackground) {
    run.remark(
      "grid",
      "The background comes from the grid for all rows; the table's own background columns are not used.",
    );
  }
  if (!grid && usesPressure && loaded.table.length > 0) {
    throw new TropofitError(NO_BACKGROUND_PRESSURE);
  }

  const extras = screenExtras(loaded.table, screening ? extrasOf(models) : []);
  ledger.findings = [...ledger.findings, ...extras.findings];
  const oddScales = new Map<Series, number>();
  const review: Review = {
    screening,
    grid,
    doubts: extras.doubts,
    oddScales,
    departures: plots ? new Map() : undefined,
  };
  const screenRows = rowScreener(models, ledger, review, sigma);
  const table: Series[] = [];
  for (const [done, series] of loaded.table.entries()) {
    await run.onProgress("Screening", done, loaded.table.length);
    if (screenRows(series)) table.push(series);
    if (!usesPressure)
      dropColumns(series, options.residuals ? ["backgroundPressureHpa"] : ["backgroundPressureHpa", "pressureHpa"]);
  }
  review.doubts.unshift(...delayUnitDoubts(oddScales, table.length, loaded.layouts));
  if (table.length > 0) warnOfCostlySensors(table, ledger.findings, run.about("lost-rows"));
  const carried = findingsCarried(loaded.normals, loaded.selection);
  run.remarks.addFindings(withoutRepeats([...carried.findings, ...ledger.findings]));
  const found = new Map([...carried.doubts, ...review.doubts].map((doubt) => [keyOf(doubt), doubt]));
  const { doubts, ...left } = settleDoubts([...found.values()], { ...loaded, table }, models, options);
  run.doubt(markCarried(doubts, carried.doubts));
  if (!screening) warnOfImpossibleValues(table, run.about("reading"));

  if (ledger.counts().used === 0) {
    // The list is complete, and never more needed than now.
    await run.write(rejectedOutput(options.rejected, loaded));
    throw noRows(loaded, doubts);
  }
  const model = models.find(({ needsPosition }) => needsPosition);
  if (model) requirePositions(table, model.name);
  return { ...loaded, ...left, departures: review.departures };
}

const keyOf = ({ kind, station, from, to, detail }: Doubt): string => JSON.stringify([kind, station, from, to, detail]);

/** A table with its own background needs no coordinates, unless a model does. */
export function requirePositions(table: readonly Series[], model: string): void {
  const unplaced = table.filter(({ site }) => !isLocated(site)).map(({ name }) => name);
  if (unplaced.length === 0) return;
  throw new TropofitError(`the model ${model} needs the position of ${listSome(unplaced)}. Give it with --stations`);
}

/** Returns a function that gives a series' rows with another grid's background. */
export function onGrid(grid: Grid): (series: Series) => Series {
  const background = new Background(grid);
  return lazilyBy((series: Series): Series => {
    if (!isLocated(series.site))
      throw new TropofitError(`a grid needs the position of ${series.name}. Give it with --stations`);
    const copy = { ...series, columns: { ...series.columns } };
    background.addTo(copy, series.columns.pressureHpa !== undefined);
    return copy;
  });
}

/** A year that is added again has its faulty periods screened again. */
export function withoutRepeats<T>(found: readonly T[]): T[] {
  return [...new Map(found.map((one) => [JSON.stringify(one), one])).values()];
}

/** What may explain why rows lack a value. */
function adviceOf({ table, readings, weather }: Loaded): string[] {
  const heightless = table.filter(({ site }) => !Number.isNaN(site.latDeg) && Number.isNaN(site.heightM));
  const names = listSome(
    heightless.map(({ name }) => name),
    4,
  );
  return [
    ...(names
      ? [
          `Of the position of ${names}, only the height is missing. Give it in a list with --stations, or with --height.`,
        ]
      : []),
    ...hintsOf([...readings, ...weather.filter((reading) => reading.unrecognised?.mayBeWeather)]),
  ];
}

const ADVICE: Record<string, string> = {
  "no-coordinates": "Give positions with --stations, or for one station with --lat, --lon and --height.",
  "no-delay": "Weather readings belong behind --met, with delays as the input.",
  "no-pressure": "A total delay needs a measured pressure: join weather with --met.",
  "no-temperature": "Join weather that has one with --met.",
  "no-humidity": "Use --model temperature, or join weather with --met.",
  "too-dry": "Check the humidity's unit. --model temperature does without a hygrometer.",
  stuck: "Check the sensor. --model temperature does without a hygrometer, and --no-screening keeps the rows.",
};

/** Where lists were given, and call the stations otherwise. */
function adviceOnNames(unplaced: readonly string[], { listed, directory }: Loaded): string | undefined {
  if (listed.length === 0 || unplaced.some((name) => directory.candidates(name).length > 0)) return undefined;
  const isAlike = ({ name }: Station): boolean =>
    unplaced.some((own) => stationKey(own).includes(stationKey(name)) || stationKey(name).includes(stationKey(own)));
  const alike = listed.filter(isAlike);
  const likely = alike.length > 0 ? alike : listed;
  const has = `The station list has ${listSome(likely.map(({ name }) => name))}, and no such name.`;
  const [position] = likely[0].positions;
  if (unplaced.length > 1 || likely.length > 1 || !position || !isLocated(position) || position.aboveSeaLevel) {
    return `${has} Add the input's names to the list.`;
  }
  const [lat, lon, height] = [position.latDeg, position.lonDeg, position.heightM].map((part) =>
    Number(part.toFixed(6)),
  );
  return `${has} If that is the same station, give --lat ${lat} --lon ${lon} --height ${height}`;
}

export function noRows(loaded: Loaded, doubts: readonly Doubt[] = []): TropofitError {
  const { ledger } = loaded;
  const { read, dropped } = ledger.counts();
  const reasons = Object.keys(dropped).sort((a, b) => dropped[b] - dropped[a] || compareText(a, b));
  const lines = reasons.map((reason) => {
    const own = ledger.findings.filter((finding) => finding.reason === reason);
    const faults = [...new Set(own.map(({ station, sensor }) => `${sensor} at ${station}`))];
    const where = reason === "no-coordinates" ? ledger.stationsDropped(reason) : faults;
    return `\n  - ${dropped[reason]} ${reason}: ${describeReason(reason)}${where.length > 0 ? ` (${listSome(where)})` : ""}. ${(reason === "no-coordinates" && adviceOnNames(where, loaded)) || (ADVICE[reason] ?? "")}`.trimEnd();
  });
  const lacksValues = reasons.some((reason) => reason.startsWith("no-"));
  const causes = [
    ...(lacksValues ? [...adviceOf(loaded), ...describeReadings(loaded.layouts)] : []),
    ...describeDoubts(doubts),
  ];
  return new TropofitError(
    `no usable row is left of the ${read} read:${lines.join("")}${causes.map((cause) => `\n${cause}`).join("")}`,
  );
}

export function rejectedOutput(path: string | undefined, { ledger, synthetic }: Loaded): Output[] {
  const table = [...(ledger.rejected ?? [])].sort((a, b) => compareText(a.key, b.key));
  return path === undefined
    ? []
    : [{ path, content: nativeCsv(table, synthetic ? SYNTHETIC_NOTICE : undefined, REASON_COLUMNS) }];
}
