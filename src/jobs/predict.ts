import { checkOutputs } from "../io/files/output.js";
import { loadCoefficientsOrSite } from "../io/site-file.js";
import { parseTime } from "../io/table/time/dates.js";
import { asText } from "../io/table/write/csv.js";
import { pointCsv, predictionRows, predictionsJson, seriesCsv } from "../io/table/write/predictions.js";
import { backgroundMismatch, type CoefficientFile } from "../models/coefficients/file.js";
import { modelChooser } from "../models/runtime/choose-model.js";
import { FLAG_COMBINATIONS, flagsIn } from "../models/runtime/evaluate.js";
import { createModel, type Model } from "../models/runtime/model.js";
import {
  FLAGS,
  type Flag,
  type Prediction,
  type PredictionInput,
  type PredictionRow,
} from "../models/runtime/prediction.js";
import { isSiteFile, type SiteFile } from "../models/site/site-file.js";
import { type PredictedSeries, predictEach } from "../observations/predicted-series.js";
import { sumOf } from "../support/collections.js";
import { quote, usageError } from "../support/errors.js";
import { agree } from "../support/words.js";
import {
  COEFFICIENTS,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  POSITION_OPTIONS,
  physical,
} from "./options/input.js";
import * as kind from "./options/kinds.js";
import { checkOptions, flagOf, inSection, type OptionTable } from "./options/table.js";
import { Run } from "./pipeline/run.js";
import { loadWeather, warnOfLesserModels } from "./pipeline/weather-series.js";

/** With `inputs`, a prediction for each row of those weather files; without, for the one point given here. */
export interface PredictOptions<I extends Input = string> extends InputOptions<I> {
  /** A coefficient file, parsed or by its path, or "landskron2016". For one point, also a site file. */
  coefficients: string | CoefficientFile;
  model?: string;
  /** Degrees. Asks for the slant delay. */
  elevation?: number;
  /** Degrees and ellipsoidal metres. With weather files of one station: where its antenna stands. */
  lat?: number;
  lon?: number;
  height?: number;
  /** ISO 8601; UTC unless it names a zone. */
  time?: string;
  /** °C, hPa, per cent and hPa. */
  temperature?: number;
  vapourPressure?: number;
  humidity?: number;
  pressure?: number;
  /** Picks the group in a file fitted by station. */
  station?: string;
}

export interface PredictResult {
  predictions: PredictionRow[];
  warnings: string[];
}

export const PREDICT_OPTIONS: OptionTable<PredictOptions<Input>> = {
  coefficients: COEFFICIENTS,
  model: { kind: kind.text, help: "A model of the file, or background (default: the best that the weather allows)" },
  elevation: { kind: kind.number(3, 90), help: "Degrees; adds the hydrostatic and the slant delay" },
  ...inSection("One point", {
    ...POSITION_OPTIONS,
    time: { kind: kind.text, help: "ISO 8601, UTC by default" },
    temperature: { kind: physical("temperatureC"), help: "Degrees Celsius" },
    vapourPressure: { kind: physical("vapourPressureHpa"), help: "hPa" },
    humidity: { kind: physical("humidityPct"), help: "Per cent, in place of --vapour-pressure" },
    pressure: { kind: physical("pressureHpa"), help: "hPa" },
    station: { kind: kind.text, help: "Picks the group in a file fitted by station" },
  }),
  ...INPUT_OPTIONS,
};

const ROWS_BETWEEN_PAUSES = 10_000;
const POINT_ONLY = ["time", "temperature", "vapourPressure", "humidity", "pressure", "station"] as const;

/**
 * Predicts delays from measured weather. For many predictions inside a program, use `tropofit/runtime`.
 *
 * @example
 * const { predictions } = await predict({ inputs: ["weather.csv"], coefficients: "c.json" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read, or
 * when no row has a position.
 */
export function predict(given: PredictOptions<Input>): Promise<PredictResult> {
  return withPredictions(given, undefined, async (found, run) => {
    const predictions: PredictionRow[] = [];
    for (const row of rowsOf(found)) if (predictions.push(row) % ROWS_BETWEEN_PAUSES === 0) await run.pause();
    return { predictions, warnings: run.warnings };
  });
}

/** Predictions as CSV or JSON, in pieces. They go to `output` if that is given, and are then not returned. */
export function predictSeries(
  given: PredictOptions,
  format: "csv" | "json",
  output?: string,
): Promise<Iterable<string>> {
  return withPredictions(given, output, async (found, run) => {
    const csv = (): Iterable<string | Uint8Array> =>
      "point" in found ? [pointCsv(found.point)] : seriesCsv(found.series, given.elevation !== undefined);
    const content = format === "json" ? predictionsJson(rowsOf(found)) : csv();
    if (output === undefined) return asText(content);
    await run.write([{ path: output, content }]);
    return [];
  });
}

/** A series is computed as it is taken, so that its predictions need not fit in memory. */
type Predictions = { point: Prediction } | { series: Iterable<PredictedSeries> };

function rowsOf(found: Predictions): Iterable<PredictionRow> {
  return "point" in found ? [found.point] : predictionRows(found.series);
}

async function withPredictions<T>(
  given: PredictOptions<Input>,
  output: string | undefined,
  use: (found: Predictions, run: Run) => Promise<T>,
): Promise<T> {
  const options = checkOptions(given, PREDICT_OPTIONS);
  const coefficients = await loadCoefficientsOrSite(options.coefficients);
  return Run.of(
    options,
    async (run) => use(await predictIn(run, options, coefficients, output), run),
    coefficients.background,
  );
}

async function predictIn(
  run: Run,
  options: PredictOptions<Input>,
  coefficients: CoefficientFile | SiteFile,
  output: string | undefined,
): Promise<Predictions> {
  const site = isSiteFile(coefficients) ? coefficients.site : undefined;
  const position = site && { lat: site.latDeg, lon: site.lonDeg, height: site.heightM };
  const point = options.inputs?.length ? undefined : pointOf({ ...position, ...options });
  const stray = POINT_ONLY.find((key) => options[key] !== undefined);
  if (!point && stray) throw usageError(`${flagOf(stray)} is for one point, and cannot go with weather files`);
  if (site && !point) throw usageError("a site file serves one point. For weather files, give the coefficient file");
  if (coefficients.provenance?.synthetic) run.warn("These coefficients were fitted to SYNTHETIC data.");
  const otherInputs = [typeof options.coefficients === "string" ? options.coefficients : undefined, options.grid];

  if (point) {
    checkOutputs([output], otherInputs);
    const chosen = { onWarning: run.warn, ...(options.model && { model: options.model }) };
    const model: Model = isSiteFile(coefficients)
      ? createModel({ coefficients, ...chosen })
      : createModel({ coefficients, grid: await run.grid(), ...chosen });
    const prediction = model.predict(point);
    const hasWeather = (options.temperature ?? options.vapourPressure) !== undefined;
    if (prediction.model === "background" && !options.model && hasWeather) {
      run.warn("No model of the coefficients can use the weather given, so this is the background alone.");
    }
    warnOfFlags(new Map(prediction.flags.map((flag) => [flag, 1])), 1, run);
    return { point: prediction };
  }
  const needs = options.model === undefined ? [] : modelChooser(coefficients).byName(options.model).correction.needs;
  const table = await loadWeather(options, { outputs: [output], otherInputs }, needs, run);
  const grid = await run.grid();
  const mismatch = backgroundMismatch(coefficients.background, grid);
  if (mismatch) run.warn(mismatch);
  if (options.model === undefined) warnOfLesserModels(table, coefficients, run.warn);
  return { series: countingFlags(predictEach(table, coefficients, grid, options), run) };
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

function warnOfFlags(counts: ReadonlyMap<Flag, number>, total: number, run: Run): void {
  for (const [flag, count] of counts) {
    run.warn(
      `${total === 1 ? "The prediction is" : `${count} of ${total} predictions ${agree(count, "is", "are")}`} flagged ${flag}: ${FLAGS[flag]}.`,
    );
  }
}

/** Passes the predictions on, and warns of their flags at the end. */
function* countingFlags(stations: Iterable<PredictedSeries>, run: Run): Generator<PredictedSeries> {
  const rows = new Float64Array(FLAG_COMBINATIONS);
  for (const station of stations) {
    for (let row = 0; row < station.flags.length; row++) rows[station.flags[row]]++;
    yield station;
  }
  const counts = new Map<Flag, number>();
  for (const [bits, count] of rows.entries()) {
    for (const flag of count > 0 ? flagsIn(bits) : []) counts.set(flag, (counts.get(flag) ?? 0) + count);
  }
  warnOfFlags(counts, sumOf(rows, Number), run);
}
