import type { Accounts } from "../fit/results.js";
import { DELAY_FILES, delayFileFor } from "../io/delay-files/index.js";
import { checkOutputs, withoutGz } from "../io/files/output.js";
import { loadCoefficientsOrSite } from "../io/site-file.js";
import { parseTime } from "../io/table/time/dates.js";
import { asText } from "../io/table/write/csv.js";
import { pointCsv, predictionRows, predictionsJson, seriesCsv } from "../io/table/write/predictions.js";
import { seasonAt, undulationM } from "../models/atmosphere/gpt.js";
import { backgroundMismatch, type CoefficientFile } from "../models/coefficients/file.js";
import { correctionsOf } from "../models/coefficients/fitted-model.js";
import { fittedStation } from "../models/coefficients/places.js";
import { describeRecordedDoubts } from "../models/coefficients/recorded-doubts.js";
import { emptyConditions } from "../models/corrections/conditions.js";
import { backgroundAt } from "../models/runtime/background.js";
import { createModel, type Model } from "../models/runtime/model.js";
import type { Prediction, PredictionInput, PredictionRow } from "../models/runtime/prediction.js";
import { addBackground } from "../models/site/climate.js";
import { checkSiteFile, isSiteFile } from "../models/site/site-file.js";
import { type PredictedSeries, predictEach } from "../observations/delays/predicted-series.js";
import { type Doubt, describeDoubts } from "../observations/doubts/doubt.js";
import type { TableReading } from "../observations/table-readings.js";
import { quote, usageError } from "../support/errors.js";
import { modelsAndGroupsOf, ownColumnsOf } from "./checks/own-columns.js";
import type { AcceptOptions } from "./options/accept.js";
import { ACCEPT } from "./options/accept.js";
import type { OrImported } from "./options/input.js";
import {
  type AntennaOptions,
  COEFFICIENTS,
  EXTRAS,
  fileOption,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  POSITION_OPTIONS,
  physical,
} from "./options/input.js";
import * as kind from "./options/kinds.js";
import { checkOptions, flagOf, inSection, type OptionTable } from "./options/table.js";
import { Run } from "./pipeline/run.js";
import { refuseSeaLevelPressure, screenStations } from "./series/doubted-weather.js";
import { type ExtraOptions, extrasFor } from "./series/extras.js";
import {
  countingFlags,
  loadWeather,
  warnOfFlags,
  warnOfImpossible,
  warnOfLesserModels,
} from "./series/weather-series.js";
import { type MadeFrom, requireGridFor, warnOfMisleadingName, writeDelayFiles } from "./series/write-delays.js";

/** With `inputs`, a prediction for each row of those weather files; without, for the one point given here. */
export interface PredictOptions<I extends Input = string>
  extends InputOptions<I>,
    AntennaOptions,
    ExtraOptions,
    AcceptOptions {
  /** A coefficient file, parsed or by its path, or "landskron2016". For one point, also a site file. */
  coefficients: string | CoefficientFile;
  model?: string;
  /** Degrees. Asks for the slant delay. */
  elevation?: number;
  /** ISO 8601; UTC unless it names a zone. */
  time?: string;
  /** °C, hPa, per cent and hPa. */
  temperature?: number;
  vapourPressure?: number;
  humidity?: number;
  pressure?: number;
  /** A station of the coefficients. It picks the group, and the position where the file has that. */
  station?: string;
  /** With weather files of one station: its name in the predictions. */
  name?: string;
  /** Also writes the predictions: as a delay file by its ending, such as .vmf1_g or .tro, as .json, or else as CSV. */
  output?: string;
  /** The step of a delay file, counted from midnight. By default the weather's own. */
  stepMinutes?: number;
}

export interface PredictResult {
  predictions: PredictionRow[];
  warnings: string[];
  /** What was found in weather files. */
  screening?: Accounts["screening"];
  doubts?: Doubt[];
  /** One entry for each layout of table that was read. */
  readings?: TableReading[];
}

export const PREDICT_OPTIONS: OptionTable<PredictOptions<Input>> = {
  coefficients: COEFFICIENTS,
  output: {
    ...fileOption(
      `Write to this file: ${DELAY_FILES.map(({ label, endings }) => `${label} (${endings.join(", ")})`).join(", ")}, .json, or else CSV. ` +
        "In a delay file's name, %Y and %j split by year and day. A further .gz compresses",
    ),
    alias: "o",
  },
  stepMinutes: { kind: kind.number(0.01, 1440), help: "The step of a delay file (default: the weather's own)" },
  model: { kind: kind.text, help: "A model of the file, or background (default: the best that the weather allows)" },
  elevation: { kind: kind.number(3, 90), help: "Degrees; adds the hydrostatic and the slant delay" },
  accept: { ...ACCEPT, help: "Predict in spite of a doubt about the weather: KIND or KIND:STATION; may repeat" },
  ...inSection("The antenna", {
    ...POSITION_OPTIONS,
    station: {
      kind: kind.text,
      help: "A station of the coefficients: picks its group, and its position if the file has that",
    },
    name: { kind: kind.text, help: "The name that the predictions give the one station of weather files" },
  }),
  ...inSection("One point", {
    time: { kind: kind.text, help: "ISO 8601, UTC by default" },
    temperature: { kind: physical("temperatureC"), help: "Degrees Celsius" },
    vapourPressure: { kind: physical("vapourPressureHpa"), help: "hPa" },
    humidity: { kind: physical("humidityPct"), help: "Per cent, in place of --vapour-pressure" },
    pressure: { kind: physical("pressureHpa"), help: "hPa" },
    extra: { ...EXTRAS, help: "A value or label of your own column, as in cloud=0.8; may repeat" },
  }),
  ...INPUT_OPTIONS,
};

const ROWS_BETWEEN_PAUSES = 10_000;
const POINT_ONLY = ["time", "temperature", "vapourPressure", "humidity", "pressure", "extra"] as const;

/**
 * Predicts delays from measured weather. For many predictions inside a program, use `tropofit/runtime`.
 *
 * @example
 * const { predictions } = await predict({ inputs: ["weather.csv"], coefficients: "c.json" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read, or
 * when no row has a position or a doubted reading would enter the result.
 */
export function predict(given: OrImported<PredictOptions<Input>, "coefficients">): Promise<PredictResult & Screened> {
  return withPredictions(given as PredictOptions<Input>, async (streamed, options, run) => {
    const found =
      "point" in streamed || options.output === undefined ? streamed : { ...streamed, series: [...streamed.series] };
    await write(found, options, false, run);
    const predictions: PredictionRow[] = [];
    for (const row of rowsOf(found)) if (predictions.push(row) % ROWS_BETWEEN_PAUSES === 0) await run.pause();
    const readings = "point" in found ? [] : found.origin.loaded.layouts;
    return { predictions, warnings: run.warnings, screening: found.screening, doubts: found.doubts, readings };
  });
}

/** For the command. Without `output`, the text is returned in pieces, and the findings are whole once those are taken. */
export function predictSeries(
  given: PredictOptions,
  asJson: boolean,
): Promise<Screened & { text: Iterable<string>; written: string[] }> {
  return withPredictions(given, async (found, options, run) => ({
    screening: found.screening,
    doubts: found.doubts,
    written: await write(found, options, asJson, run),
    text: options.output === undefined ? asText(contentOf(found, options, asJson)) : [],
  }));
}

type Screened = Pick<Accounts, "screening" | "doubts">;
/** A series is computed as it is taken, so that its predictions need not fit in memory. */
type Predictions = Screened & ({ point: Prediction } | { series: Iterable<PredictedSeries>; origin: MadeFrom });

function rowsOf(found: Predictions): Iterable<PredictionRow> {
  return "point" in found ? [found.point] : predictionRows(found.series);
}

function contentOf(
  found: Predictions,
  { elevation }: PredictOptions<Input>,
  asJson: boolean,
): Iterable<string | Uint8Array> {
  if (asJson) return predictionsJson(rowsOf(found));
  return "point" in found ? [pointCsv(found.point)] : seriesCsv(found.series, elevation !== undefined);
}

/** Returns the files that were written. */
async function write(found: Predictions, options: PredictOptions<Input>, asJson: boolean, run: Run): Promise<string[]> {
  const { output } = options;
  if (output === undefined) return [];
  const layout = delayFileFor(output);
  warnOfMisleadingName(output, layout, asJson, run.about("output"));
  if (layout && "series" in found) {
    const series: PredictedSeries[] = [];
    for (const one of found.series)
      await run.onProgress("Predicting", series.push(one), found.origin.loaded.table.length);
    return writeDelayFiles(layout, { ...options, output }, series, found.origin, otherInputsOf(options), run);
  }
  await run.write([{ path: output, content: contentOf(found, options, asJson || /\.json$/i.test(withoutGz(output))) }]);
  return [output];
}

function otherInputsOf({ coefficients, grid, stations = [] }: PredictOptions<Input>): (string | undefined)[] {
  return [typeof coefficients === "string" ? coefficients : undefined, grid, ...stations];
}

async function withPredictions<T>(
  given: PredictOptions<Input>,
  use: (found: Predictions, options: PredictOptions<Input>, run: Run) => Promise<T>,
): Promise<T> {
  const options = checkOptions(given, PREDICT_OPTIONS);
  const coefficients = await loadCoefficientsOrSite(options.coefficients);
  const job = async (run: Run): Promise<T> => {
    if (options.stepMinutes && !delayFileFor(options.output ?? ""))
      run.remark("output", "--step-minutes has no effect, since the output is no delay file.");
    const find = options.inputs?.length ? predictRows : predictPoint;
    if (coefficients.provenance?.synthetic)
      run.remark("synthetic", "These coefficients were fitted to SYNTHETIC data.");
    return use(await find(options, coefficients, run), options, run);
  };
  return Run.of(options, job, coefficients.background);
}

async function predictPoint(
  options: PredictOptions<Input>,
  coefficients: CoefficientFile,
  run: Run,
): Promise<Predictions> {
  if (options.output && delayFileFor(options.output)) throw usageError("a delay file needs weather files as the input");
  // Half of a position must not be made whole from a station that may stand elsewhere.
  const fitted =
    options.lat === undefined && options.lon === undefined ? fittedStation(coefficients, options.station) : undefined;
  const site = isSiteFile(coefficients) ? coefficients.site : fitted;
  const position = site && { lat: site.latDeg, lon: site.lonDeg, height: site.heightM };
  const point = pointOf({ ...position, station: fitted?.name, ...options });
  checkOutputs([options.output], otherInputsOf(options));
  const chosen = { onWarning: run.about("prediction"), ...(options.model && { model: options.model }) };
  const model: Model = isSiteFile(coefficients)
    ? createModel({ coefficients, ...chosen })
    : createModel({ coefficients, grid: await run.grid(), ...chosen });
  const prediction = model.predict({ ...point, extras: extrasFor(coefficients, options) });
  const isRead = correctionsOf(coefficients).some(
    ({ name, needs }) => needs.includes("pressureHpa") && name === (options.model ?? name),
  );
  const pressureEnters = options.elevation !== undefined || isRead;
  if (pressureEnters && options.screening !== false) await checkPressure(point, coefficients, options, run);
  const hasWeather = (options.temperature ?? options.vapourPressure) !== undefined;
  if (prediction.model === "background" && !options.model && hasWeather) {
    run.remark("prediction", "No model that serves here can use the weather given, so this is the background alone.");
  }
  warnOfFlags(new Map(prediction.flags.map((flag) => [flag, 1])), 1, run);
  return { point: prediction, screening: { enabled: false, findings: [] }, doubts: [] };
}

async function checkPressure(
  point: PredictionInput,
  file: CoefficientFile,
  { accept }: AcceptOptions,
  run: Run,
): Promise<void> {
  if (!isSiteFile(file)) {
    const grid = await run.grid();
    return refuseSeaLevelPressure(point, backgroundAt(grid, point), point.heightM - undulationM(grid, point), accept);
  }
  const { climate } = checkSiteFile(file);
  const at = addBackground(emptyConditions(), climate, seasonAt(climate.model, point.time.getTime()));
  // A site file has no geoid, but one reading is judged far more coarsely than that.
  const background = { pressureHpa: at.backgroundPressureHpa, temperatureC: at.backgroundTemperatureC };
  refuseSeaLevelPressure(point, background, point.heightM, accept);
}

async function predictRows(options: PredictOptions<Input>, file: CoefficientFile, run: Run): Promise<Predictions> {
  const stray = POINT_ONLY.find((key) => options[key] !== undefined);
  if (stray) throw usageError(`${flagOf(stray)} is for one point, and cannot go with weather files`);
  if (isSiteFile(file)) throw usageError("a site file serves one point. For weather files, give the coefficient file");
  const layout = options.output === undefined ? undefined : delayFileFor(options.output);
  if (layout) requireGridFor(layout, await run.grid());
  if (layout && options.elevation !== undefined) run.notify(`--elevation has no effect on ${layout.label}.`);
  // The names that a pattern gives are checked once they are known.
  const outputs = layout && /%[Yj]/.test(String(options.output)) ? [] : [options.output];
  const loaded = await loadWeather(
    options,
    { outputs, otherInputs: otherInputsOf(options), own: ownColumnsOf([modelsAndGroupsOf(file)]) },
    file,
    run,
  );
  const { table } = loaded;
  if (options.name !== undefined && table.length > 1) {
    throw usageError(`--name names one station, but the files have ${table.length}. Pick one with --only`);
  }
  const grid = await run.grid();
  const mismatch = backgroundMismatch(file.background, grid);
  if (mismatch) run.remark("grid", mismatch);
  for (const warning of describeRecordedDoubts(file)) run.remark("prediction", warning);
  const isHydrostatic = layout !== undefined || options.elevation !== undefined;
  const screened = await screenStations(table, file, { ...options, isHydrostatic }, run);
  const enabled = options.screening !== false;
  function* series(): Generator<PredictedSeries> {
    const predicted = predictEach(screened.stations, file, grid, options);
    for (const one of countingFlags(predicted, run)) yield { ...one, name: options.name ?? one.name };
    warnOfImpossible(screened.findings, run.about("prediction"));
    for (const warning of describeDoubts(screened.doubts)) run.remark("prediction", warning);
    if (options.model === undefined) warnOfLesserModels(table, file, run.about("prediction"));
  }
  const origin = { given: options.coefficients, file, loaded, grid };
  return { series: series(), origin, screening: { enabled, findings: screened.findings }, doubts: screened.doubts };
}

function pointOf(options: PredictOptions<Input>): PredictionInput {
  const { lat, lon, height, time } = options;
  if (lat === undefined || lon === undefined || height === undefined || time === undefined) {
    const missing = (["lat", "lon", "height", "time"] as const).filter((key) => options[key] === undefined).map(flagOf);
    throw usageError(`one point needs ${missing.join(", ")}. Or name weather files`);
  }
  const timeMs = parseTime(time);
  if (Number.isNaN(timeMs)) {
    throw usageError(`--time must be an ISO time such as 2013-01-31T06:00:00Z, not ${quote(time)}`);
  }
  return {
    latDeg: lat,
    lonDeg: lon,
    heightM: height,
    time: new Date(timeMs),
    temperatureC: options.temperature,
    vapourPressureHpa: options.vapourPressure,
    humidityPct: options.humidity,
    pressureHpa: options.pressure,
    elevationDeg: options.elevation,
    station: options.station,
  };
}
