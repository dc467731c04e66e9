import type { Accounts } from "../fit/results.js";
import { delayFileFor } from "../io/delay-files/index.js";
import { withoutGz } from "../io/files/output.js";
import { loadCoefficientsOrSite } from "../io/site-file.js";
import { asText } from "../io/table/write/csv.js";
import { pointCsv, predictionRows, predictionsJson, seriesCsv } from "../io/table/write/predictions.js";
import { backgroundMismatch, type CoefficientFile } from "../models/coefficients/file.js";
import { describeRecordedDoubts } from "../models/coefficients/recorded-doubts.js";
import type { Prediction, PredictionRow } from "../models/runtime/prediction.js";
import { isSiteFile } from "../models/site/site-file.js";
import { type PredictedSeries, predictEach } from "../observations/delays/predicted-series.js";
import { type Doubt, describeDoubts } from "../observations/doubts/doubt.js";
import type { TableReading } from "../observations/table-readings.js";
import { usageError } from "../support/errors.js";
import { modelsAndGroupsOf, ownColumnsOf } from "./checks/own-columns.js";
import type { Input, OrImported } from "./options/input.js";
import { otherInputsOf, PREDICT_OPTIONS, type PredictOptions } from "./options/predict.js";
import { checkOptions, flagOf } from "./options/table.js";
import { Run } from "./pipeline/run.js";
import { screenStations } from "./series/doubted-weather.js";
import { predictPoint } from "./series/one-point.js";
import { countingFlags, loadWeather, warnOfImpossible, warnOfLesserModels } from "./series/weather-series.js";
import { type MadeFrom, requireGridFor, warnOfMisleadingName, writeDelayFiles } from "./series/write-delays.js";

export interface PredictResult {
  predictions: PredictionRow[];
  warnings: string[];
  /** What was found in weather files. */
  screening?: Accounts["screening"];
  doubts?: Doubt[];
  /** One entry for each layout of table that was read. */
  readings?: TableReading[];
}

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

async function withPredictions<T>(
  given: PredictOptions<Input>,
  use: (found: Predictions, options: PredictOptions<Input>, run: Run) => Promise<T>,
): Promise<T> {
  const options = checkOptions(given, PREDICT_OPTIONS);
  const coefficients = await loadCoefficientsOrSite(options.coefficients);
  const job = async (run: Run): Promise<T> => {
    if (options.stepMinutes && !delayFileFor(options.output ?? ""))
      run.remark("output", "--step-minutes has no effect, since the output is no delay file.");
    if (coefficients.provenance?.synthetic)
      run.remark("synthetic", "These coefficients were fitted to SYNTHETIC data.");
    if (options.inputs?.length) return use(await predictRows(options, coefficients, run), options, run);
    const point = await predictPoint(options, coefficients, run);
    return use({ point, screening: { enabled: false, findings: [] }, doubts: [] }, options, run);
  };
  return Run.of(options, job, coefficients.background);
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
