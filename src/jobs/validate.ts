import { inSeries, type Months, rowsIn, stationMonthsOf } from "../fit/blocks/station-months.js";
import { splitIntoGroups } from "../fit/estimate/groups.js";
import { MEASURED_VAPOUR, scoresOf } from "../fit/evaluate/validation.js";
import type { Year } from "../fit/evaluate/years.js";
import { diagnose } from "../fit/plot-data/diagnostics.js";
import type { JudgedFile, ValidationResult } from "../fit/results.js";
import type { Candidate } from "../fit/verdict/candidate.js";
import { publishedCandidates, readingFrom, sensorsOf } from "../fit/verdict/candidate.js";
import { comparisonsOf } from "../fit/verdict/comparisons.js";
import type { NamedFile } from "../fit/verdict/file-candidates.js";
import { modelCandidate, modelCandidates } from "../fit/verdict/file-candidates.js";
import { FileField, type FileVerdicts } from "../fit/verdict/file-verdicts.js";
import { type Contest, rank, THERMOMETER } from "../fit/verdict/ranking.js";
import { siteGainsOf } from "../fit/verdict/site-gains.js";
import { formatJson } from "../io/files/json.js";
import type { WithResiduals } from "../io/memory/types.js";
import type { CoefficientFile } from "../models/coefficients/file.js";
import { correctionsOf, type FittedModel } from "../models/coefficients/fitted-model.js";
import type { Grouping } from "../models/coefficients/grouping.js";
import { stationsElsewhere } from "../models/coefficients/places.js";
import { ALL_SENSORS } from "../models/corrections/conditions.js";
import type { Correction } from "../models/corrections/correction.js";
import { inServingOrder } from "../models/runtime/chain.js";
import { Ledger } from "../observations/ledger.js";
import type { Series, Warn } from "../observations/table.js";
import { errorsTable } from "../report/summaries/main-tables.js";
import { sumOf } from "../support/collections.js";
import { listSome, quote, usageError } from "../support/errors.js";
import { rowsThat } from "../support/words.js";
import { type ModelsAndGroups, modelsAndGroupsOf, ownColumnsOf, requireOwnColumns } from "./checks/own-columns.js";
import { warnOfSeenRows } from "./checks/seen-rows.js";
import {
  calibrationDoubts,
  checkYears,
  doubtFailure,
  partYearDoubts,
  strictFailure,
} from "./checks/verdict-warnings.js";
import { trialOn } from "./fitting/arena.js";
import { withRecipe } from "./options/recipe.js";
import { groupingsOf } from "./options/set-up.js";
import { recordedOptions } from "./options/table.js";
import { type AnyValidateOptions, VALIDATE_OPTIONS } from "./options/validate.js";
import { checkReportOptions, outputPaths, summaryTableOutput, wantsPlots, writeWithReport } from "./outputs/report.js";
import { rowOutputs } from "./outputs/residuals.js";
import { accountsOf } from "./pipeline/accounts.js";
import { loadDelays } from "./pipeline/delays.js";
import { withOutcomes, withoutDoubted } from "./pipeline/doubted-rows.js";
import {
  loadFiles,
  onTheirGrids,
  shownModels,
  usableModels,
  warnerOf,
  withAskedModels,
} from "./pipeline/judged-files.js";
import { type Prepared, prepareRows, withoutRepeats } from "./pipeline/prepare.js";
import { readInputs, refuseNormals } from "./pipeline/read-inputs.js";
import { gridFor, Run } from "./pipeline/run.js";
import type { Loaded } from "./pipeline/select-rows.js";
import { servedRowsOf } from "./pipeline/served-rows.js";

interface ValidationRun {
  result: ValidationResult & WithResiduals;
  written: string[];
  /** With `strict`. */
  failure: Error | undefined;
}

/**
 * Measures how well coefficients predict reference delays, with every approach on the same rows.
 *
 * @example
 * const { gainPct } = await validate({ inputs: ["delays.csv"], coefficients: "landskron2016" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, or when no row is usable.
 */
export async function validate(given: AnyValidateOptions): Promise<ValidationResult & WithResiduals> {
  const { result, failure } = await runValidation(given);
  if (failure) throw failure;
  return result;
}

/** Like `validate`, with the files written. What `strict` fails with comes beside the result. */
export async function runValidation(given: AnyValidateOptions): Promise<ValidationRun> {
  const options = await withRecipe(given, VALIDATE_OPTIONS);
  const files = await loadFiles([options.coefficients].flat());
  const { models } = files[0].file;
  const unknown = options.model?.find((name) => !Object.hasOwn(models, name));
  if (unknown) {
    throw usageError(`the coefficients hold no model ${quote(unknown)}. Choose from ${Object.keys(models).join(", ")}`);
  }
  const grids = new Set(files.map(({ file }) => gridFor(file.background)));
  const fittedOn = grids.size === 1 ? files[0].file.background : undefined;
  return Run.of(options, (run) => validateIn(run, options, files), fittedOn);
}

async function validateIn(
  run: Run,
  options: AnyValidateOptions,
  given: readonly (NamedFile & JudgedFile)[],
): Promise<ValidationRun> {
  const grouping = await groupingsOf(options, run.about("set-up"));
  const loaded = await readDelays(
    options,
    [...given.map(({ file }) => modelsAndGroupsOf(file)), { models: [], grouping }],
    run,
  );
  requireOwnColumns(loaded, { models: [], grouping });
  const asked = given.map((one) => withAskedModels(one, options.model));
  const usable = usableModels(asked, options, loaded, run);
  const models = shownModels(asked[0].file, usable, loaded);
  const corrections = [...usable, ...models.map(({ correction }) => correction)];
  const withReferences = await servedRowsOf(loaded, corrections, options.screening !== false, run);
  const prepared = await prepareRows(loaded, corrections, options, run, { plots: wantsPlots(options) });
  const doubted = run.remarks.doubts().filter(({ outcome }) => outcome === "dropped");
  const servedRows = withoutDoubted(withReferences, doubted, new Ledger());
  const months = stationMonthsOf(prepared.table, false);
  const files = await onTheirGrids(asked, prepared, options, run);
  const { failure, contest, ...verdicts } = await judge(
    { files, models, corrections },
    prepared,
    months,
    servedRows,
    options,
    run,
  );

  const [{ file, seriesFor }] = files;
  const table = prepared.table.map((series) => seriesFor?.(series) ?? series);
  const isHumid = table.every(({ columns }) => columns.vapourPressureHpa?.every((value) => !Number.isNaN(value)));
  const candidates = [...modelCandidates(file, models), ...(isHumid ? [MEASURED_VAPOUR] : [])];
  const ownMonths = months.map((month) => inSeries(month, seriesFor));
  const background = files[0].background;
  const result: ValidationResult & WithResiduals = {
    coefficients: { id: file.id, version: file.version, synthetic: file.provenance?.synthetic === true },
    coefficientFiles: given.map(({ name, sha256 }) => ({ name, sha256 })),
    background,
    ...(await scoresOf(ownMonths, candidates, run.onProgress)),
    ...(grouping.length > 0 && { groups: await scoresOfGroups(ownMonths, grouping, candidates, run) }),
    ...verdicts,
    ...accountsOf(recordedOptions(options, VALIDATE_OPTIONS), prepared, months, background.model, run),
  };

  const outputs = [
    ...(await rowOutputs(options, result, { ...prepared, table }, file, candidates, run.pause)),
    ...(options.output ? [{ path: options.output, content: [formatJson(result)] }] : []),
    ...summaryTableOutput(options.table, () => errorsTable(result, file), prepared.synthetic),
  ];
  const written = await writeWithReport(outputs, options, run, async ({ validationReport }) => {
    const { file: advised } = files.find(({ name }) => name === result.recommendation?.candidate) ?? files[0];
    const diagnostics = await diagnose(table, file, models, prepared, run.pause);
    return validationReport(result, { file, advised }, models, diagnostics, siteGainsOf(contest));
  });
  return { result, written, failure: options.strict ? failure : undefined };
}

async function readDelays(options: AnyValidateOptions, wanted: readonly ModelsAndGroups[], run: Run): Promise<Loaded> {
  checkReportOptions(options, run);
  const request = {
    outputs: outputPaths(options),
    otherInputs: [
      options.config,
      ...[options.coefficients].flat().filter((one) => typeof one === "string"),
      ...(options.by ?? []),
    ],
    position: options,
    besideDelays: ALL_SENSORS,
    own: ownColumnsOf(wanted),
  };
  const inputs = await readInputs(options, request, run);
  refuseNormals(inputs.readings);
  const loaded = await loadDelays(
    inputs,
    options,
    run,
    wanted.flatMap(({ models }) => models),
  );
  for (const hint of loaded.weatherHints) run.remark("reading", hint);
  return loaded;
}

/** The files, the first one's models that are shown in detail, and all models that the rows can serve. */
interface Judged {
  files: readonly NamedFile[];
  models: readonly FittedModel[];
  corrections: readonly Correction[];
}

/** The files are ranked as they are served. The first one's models also meet their rivals on the rows that all can use. */
async function judge(
  { files, models, corrections }: Judged,
  prepared: Prepared,
  months: Months,
  servedRows: Series[],
  options: AnyValidateOptions,
  run: Run,
): Promise<Required<FileVerdicts> & { years: Year[]; contest: Contest; failure: Error | undefined }> {
  const [{ file, seriesFor }] = files;
  const seen = files.filter((one) =>
    warnOfSeenRows({ ...prepared, table: servedRows }, one.file, warnerOf("seen-rows", one, files, run)),
  );
  for (const model of models) warnOfOtherSites(prepared.table, file, model, warnerOf("set-up", files[0], files, run));
  const field = new FileField(files, servedRows, corrections);
  const trial = trialOn(stationMonthsOf(servedRows, false), prepared, options);
  const [ofModels, publishedFor] = [trialOn(months, prepared, options), publishedCandidates(corrections)];
  const years = await checkYears(options, months, ofModels, publishedFor(sensorsOf(corrections)), run);
  const partYear = files.flatMap((one) =>
    one.file.training ? partYearDoubts(correctionsOf(one.file), months, false, one.file.training.months) : [],
  );
  run.doubt(withOutcomes([...withoutRepeats(partYear), ...calibrationDoubts(field.files, trial.months)], options));
  const lacks = prepared.holdsPredictions ? "reference" : seen.length > 0 ? "new-rows" : undefined;
  const contest = {
    trial,
    all: field.all,
    thermometer: field.lineUpFor(THERMOMETER),
    doubts: run.remarks.doubts(),
    folds: null,
    lacks,
  } as const;
  const ranking = await rank(contest, run.pause);

  const byName = models.map((model) => readingFrom(modelCandidate(file, model, months), seriesFor));
  const inOrder = inServingOrder(models, file).map(({ correction }) => correction);
  return {
    ...(await field.errors(trial, run.onProgress)),
    comparisons: [
      ...(await comparisonsOf(ofModels, byName, publishedFor, !lacks, run.pause)),
      ...field.comparisons(inOrder, trial, !lacks),
    ],
    ...ranking,
    years,
    contest,
    failure: doubtFailure(ranking.recommendation) ?? strictFailure(contest, files[0].name),
  };
}

async function scoresOfGroups(
  months: Months,
  grouping: readonly Grouping[],
  candidates: readonly Candidate[],
  run: Run,
): Promise<ValidationResult["groups"]> {
  const groups = splitIntoGroups(months, grouping);
  const outside = rowsIn(months) - sumOf(groups.values(), rowsIn);
  if (outside > 0) run.remark("set-up", `${rowsThat(outside, "lies", "lie")} in no group of --by.`);
  const scores = [];
  for (const [name, own] of groups) {
    const { approaches, gainPct } = await scoresOf(own, candidates, run.onProgress);
    scores.push([name, { approaches, gainPct }]);
  }
  return Object.fromEntries(scores);
}

function warnOfOtherSites(table: readonly Series[], file: CoefficientFile, model: FittedModel, warn: Warn): void {
  const others = stationsElsewhere(file, model, table);
  if (others.length === 0) return;
  warn(
    `The model ${model.correction.name} was not fitted at ${listSome(others)}, or not for all of these months. Its errors there are those of another site's climate, which a prediction would not use.`,
  );
}
