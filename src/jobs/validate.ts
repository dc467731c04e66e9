import { basename } from "node:path";
import { inSeries, type Months, rowsIn, stationMonthsOf } from "../fit/blocks/station-months.js";
import { splitIntoGroups } from "../fit/estimate/groups.js";
import { MEASURED_VAPOUR, scoresOf } from "../fit/evaluate/validation.js";
import { diagnose } from "../fit/plot-data/diagnostics.js";
import type { JudgedFile, ValidationResult } from "../fit/results.js";
import { type Candidate, makesDoWith, PUBLISHED, sensorsOf } from "../fit/verdict/candidate.js";
import { OWN } from "../fit/verdict/comparisons.js";
import { modelCandidates } from "../fit/verdict/file-candidates.js";
import { type FileVerdicts, judgeFiles, type NamedFile } from "../fit/verdict/file-verdicts.js";
import { Trial } from "../fit/verdict/trial.js";
import { loadWithHash } from "../io/coefficient-file.js";
import { formatJson } from "../io/files/json.js";
import type { WithResiduals } from "../io/memory/types.js";
import {
  type BackgroundIdentity,
  backgroundMismatch,
  type CoefficientFile,
  type ParsedFile,
} from "../models/coefficients/file.js";
import { type FittedModel, fittedModels, GLOBAL } from "../models/coefficients/fitted-model.js";
import type { Grouping } from "../models/coefficients/grouping.js";
import { stationsElsewhere } from "../models/coefficients/places.js";
import { ALL_SENSORS } from "../models/corrections/conditions.js";
import { BACKGROUND, type Correction } from "../models/corrections/correction.js";
import type { Series, Warn } from "../observations/table.js";
import { errorsTable } from "../report/tables/result-tables.js";
import { sumOf } from "../support/collections.js";
import { listSome, quote, usageError } from "../support/errors.js";
import { rowsThat } from "../support/words.js";
import { unsuitedClusters } from "./checks/fit-checks.js";
import { type ModelsAndGroups, modelsAndGroupsOf, ownColumnsOf, requireOwnColumns } from "./checks/own-columns.js";
import { warnOfSeenRows } from "./checks/seen-rows.js";
import { calibrationDoubts, checkYears, partYearDoubts, strictFailure } from "./checks/verdict-warnings.js";
import { equalWeightsOf } from "./fitting/set-up.js";
import { FIT_OPTIONS, type FitOptions, groupingsOf } from "./options/fit.js";
import {
  type AntennaOptions,
  COEFFICIENTS,
  fileOption,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  POSITION_OPTIONS,
  REVIEW_OPTIONS,
  tableOption,
} from "./options/input.js";
import * as kind from "./options/kinds.js";
import { checkOptions, inSection, type OptionTable, recordedOptions } from "./options/table.js";
import { accountsOf } from "./pipeline/accounts.js";
import { loadDelays } from "./pipeline/delays.js";
import {
  addDoubts,
  backgroundOf,
  modelsTheDataAllow,
  onGrid,
  type Prepared,
  prepareRows,
  withoutRepeats,
} from "./pipeline/prepare.js";
import { readInputs, refuseNormals } from "./pipeline/read-inputs.js";
import { checkReportOptions, outputPaths, summaryTableOutput, wantsPlots, writeWithReport } from "./pipeline/report.js";
import { rowOutputs } from "./pipeline/residuals.js";
import { gridFor, Run } from "./pipeline/run.js";
import type { Loaded } from "./pipeline/select-rows.js";

const UNNAMED = "file";

type Coefficients = string | CoefficientFile;

export interface ValidateOptions<I extends Input = string, C = Coefficients> extends InputOptions<I>, AntennaOptions {
  /** A coefficient file, parsed or by its path, or "landskron2016" or "landskron2016-sigma". Of a list, all are ranked, and the first is shown in detail. */
  coefficients: C;
  /** Default: every model of the file whose weather the input has. */
  model?: readonly string[];
  /** "station" or "site" gives each the same weight in the verdict. */
  weights?: FitOptions["weights"];
  /** Gives the errors for each group of the rows. The groupings are those of `fit`. */
  by?: readonly string[];
  /** A .csv, .md or .tex file for the table of errors. */
  table?: string;
  /** Files to write: the result as JSON, the rejected rows and the HTML report. */
  output?: string;
  rejected?: string;
  /** A .csv or .nc file for the used rows with their predictions, or true to have them in the result. */
  residuals?: string | boolean;
  report?: string;
  /** A folder for each plot of the report as an SVG file. It is made if need be. */
  figures?: string;
  /** Fails while a doubt bears on the verdict. The files are written all the same. */
  strict?: boolean;
}

type Given = string | ParsedFile;
type AnyOptions = ValidateOptions<Input, Given | readonly Given[]>;

export const VALIDATE_OPTIONS: OptionTable<AnyOptions> = {
  coefficients: {
    ...COEFFICIENTS,
    help: `${COEFFICIENTS.help}; may repeat, and all are then ranked`,
  },
  model: { kind: kind.commaList(kind.text), help: "Judge only this model; may repeat" },
  weights: { ...FIT_OPTIONS.weights, section: undefined, help: "station or site: each weighs the same in the verdict" },
  by: { ...FIT_OPTIONS.by, section: undefined, help: "Give the errors for each group of the rows, as fit groups them" },
  output: { ...fileOption("Write the result as JSON"), alias: "o" },
  table: tableOption("the errors"),
  strict: { kind: kind.flag, record: false, help: "Exit with 1 while a doubt bears on the verdict" },
  ...REVIEW_OPTIONS,
  ...inSection("One station, without a list", POSITION_OPTIONS),
  ...INPUT_OPTIONS,
};

/**
 * Measures how well coefficients predict reference delays, with every approach on the same rows.
 *
 * @example
 * const { gainPct } = await validate({ inputs: ["delays.csv"], coefficients: "landskron2016" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, or when no row is usable.
 */
export async function validate(given: AnyOptions): Promise<ValidationResult & WithResiduals> {
  const { result, failure } = await runValidation(given);
  if (failure) throw failure;
  return result;
}

/** Like `validate`, but what `strict` fails with comes beside the result. */
export async function runValidation(
  given: AnyOptions,
): Promise<{ result: ValidationResult & WithResiduals; failure: Error | undefined }> {
  const options = checkOptions(given, VALIDATE_OPTIONS);
  const files = await loadFiles([options.coefficients].flat());
  const { models } = files[0].file;
  const unknown = options.model?.find((name) => !Object.hasOwn(models, name));
  if (unknown) {
    throw usageError(`the coefficients hold no model ${quote(unknown)}. Choose from ${Object.keys(models).join(", ")}`);
  }
  const grids = new Set(files.map(({ file }) => gridFor(file.background)));
  const fittedOn = grids.size === 1 ? files[0].file.background : undefined;
  const result = await Run.of(options, (run) => validateIn(run, options, files), fittedOn);
  return { result, failure: options.strict ? strictFailure(result) : undefined };
}

/** Each under its base name, with its place in the list where that is taken. */
async function loadFiles(given: readonly Given[]): Promise<(NamedFile & JudgedFile)[]> {
  const files = [];
  for (const one of given.length > 0 ? given : [""]) files.push(await loadWithHash(one));
  const names = files.map(({ file: { id, version } }, i) => {
    const one = given[i];
    return typeof one === "string" ? basename(one) : [id, version].filter(Boolean).join(" ") || UNNAMED;
  });
  const among = (others: readonly string[], i: number): string =>
    [PUBLISHED, BACKGROUND.name, GLOBAL, OWN, UNNAMED, ...others].includes(names[i])
      ? `${names[i]} ${i + 1}`
      : names[i];
  return files.map((one, i) => ({
    ...one,
    name: among(names.toSpliced(i, 1), i),
    key: i === 0 ? OWN : among(names.slice(1, i), i),
  }));
}

async function validateIn(
  run: Run,
  options: AnyOptions,
  given: readonly (NamedFile & JudgedFile)[],
): Promise<ValidationResult & WithResiduals> {
  const grouping = await groupingsOf(options, run.warn);
  const loaded = await readDelays(
    options,
    [...given.map(({ file }) => modelsAndGroupsOf(file)), { models: [], grouping }],
    run,
  );
  requireOwnColumns(loaded, { models: [], grouping });
  const usable = withUsableModels(given, options, loaded, run);
  const prepared = await prepareRows(loaded, usable.flatMap(correctionsOf), options, run, {
    plots: wantsPlots(options),
  });
  const months = stationMonthsOf(prepared.table, false);
  const files = await onTheirGrids(usable, prepared, options, run);
  const years = await checkYears(prepared, months, files.flatMap(correctionsOf), run);
  const verdicts = await judge(files, prepared, months, options, run);

  const [{ file, seriesFor }] = files;
  const [models, table] = [fittedModels(file), prepared.table.map((series) => seriesFor?.(series) ?? series)];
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
    years,
    ...accountsOf(recordedOptions(options, VALIDATE_OPTIONS), prepared, months, background.model, run),
  };

  const outputs = [
    ...(await rowOutputs(options, result, { ...prepared, table }, file, candidates, run.pause)),
    ...(options.output ? [{ path: options.output, content: [formatJson(result)] }] : []),
    ...summaryTableOutput(options.table, () => errorsTable(result), prepared.synthetic),
  ];
  await writeWithReport(outputs, options, run, async ({ validationReport }) => {
    return validationReport(result, file, models, await diagnose(table, file, models, prepared, run.pause));
  });
  return result;
}

async function readDelays(options: AnyOptions, wanted: readonly ModelsAndGroups[], run: Run): Promise<Loaded> {
  checkReportOptions(options, run);
  const request = {
    outputs: outputPaths(options),
    otherInputs: [...[options.coefficients].flat().filter((one) => typeof one === "string"), ...(options.by ?? [])],
    position: options,
    besideDelays: ALL_SENSORS,
    own: ownColumnsOf(wanted),
  };
  const inputs = await readInputs(options, request, run);
  refuseNormals(inputs.readings);
  const loaded = await loadDelays(inputs, options, run);
  for (const hint of loaded.weatherHints) run.warn(hint);
  return loaded;
}

function correctionsOf({ file }: NamedFile): Correction[] {
  return fittedModels(file).map(({ correction }) => correction);
}

/** Each file with the models that were asked for, or else with those whose weather the input has. */
function withUsableModels(files: readonly NamedFile[], { model }: AnyOptions, loaded: Loaded, run: Run): NamedFile[] {
  const all = files.flatMap(correctionsOf);
  const named = all.filter(({ name }) => model?.includes(name));
  const sensors = sensorsOf(named.length > 0 ? named : modelsTheDataAllow(all, loaded, run));
  return files.map((one, f) => {
    const usable = correctionsOf(one).filter((correction) => makesDoWith(correction, sensors));
    const asked = usable.filter(({ name }) => model?.includes(name));
    // The first file is shown in detail, so the rows must serve one of its models.
    const kept = [asked, usable, f === 0 ? correctionsOf(one) : []].find(({ length }) => length > 0) ?? [];
    const models = Object.fromEntries(kept.map(({ name }) => [name, one.file.models[name]]));
    return { ...one, file: { ...one.file, models } };
  });
}

/** Without `--grid`, each file gets the kind of grid that it was fitted on, as a prediction from it would. */
async function onTheirGrids(
  files: readonly NamedFile[],
  prepared: Prepared,
  options: AnyOptions,
  run: Run,
): Promise<(NamedFile & { background: BackgroundIdentity })[]> {
  const placed = [];
  for (const one of files) {
    const wanted = gridFor(one.file.background);
    const isOther = options.grid === undefined && prepared.grid && wanted !== gridFor(prepared.grid);
    const grid = isOther ? await run.loadGrid(wanted) : undefined;
    const background = backgroundOf(grid ? { grid } : prepared);
    const mismatch = backgroundMismatch(one.file.background, background);
    if (mismatch) warnerOf(one, files, run)(mismatch);
    placed.push({ ...one, background, seriesFor: grid && onGrid(prepared, grid).seriesFor });
  }
  return placed;
}

/** Among several files, a warning says which it is about. */
function warnerOf({ name }: NamedFile, files: readonly NamedFile[], run: Run): Warn {
  return files.length > 1 ? (message) => run.warn(`${name}: ${message}`) : run.warn;
}

function judge(
  files: readonly NamedFile[],
  prepared: Prepared,
  months: Months,
  options: AnyOptions,
  run: Run,
): Promise<Required<FileVerdicts>> {
  const seen = files.filter((one) => warnOfSeenRows(prepared, one.file, warnerOf(one, files, run)));
  for (const one of files) {
    for (const model of fittedModels(one.file))
      warnOfOtherSites(prepared.table, one.file, model, warnerOf(one, files, run));
  }
  const partYear = files.flatMap((one) =>
    one.file.training ? partYearDoubts(correctionsOf(one), months, false, one.file.training.months) : [],
  );
  addDoubts(
    prepared,
    [...withoutRepeats(partYear), ...calibrationDoubts(files, files.flatMap(correctionsOf), months)],
    run,
  );
  const lacks = prepared.holdsPredictions ? "reference" : seen.length > 0 ? "new-rows" : undefined;
  const trial = new Trial(months, unsuitedClusters(prepared), equalWeightsOf(options));
  return judgeFiles(trial, files, { doubts: prepared.doubts, lacks }, run.pause);
}

async function scoresOfGroups(
  months: Months,
  grouping: readonly Grouping[],
  candidates: readonly Candidate[],
  run: Run,
): Promise<ValidationResult["groups"]> {
  const groups = splitIntoGroups(months, grouping);
  const outside = rowsIn(months) - sumOf(groups.values(), rowsIn);
  if (outside > 0) run.warn(`${rowsThat(outside, "lies", "lie")} in no group of --by.`);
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
