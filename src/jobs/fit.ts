import { quantitiesFor, storeMonths, withStored } from "../fit/blocks/normals.js";
import { type StationMonth, splitBy, stationMonthsOf } from "../fit/blocks/station-months.js";
import { splitIntoGroups } from "../fit/estimate/groups.js";
import { stationSitesOf, trainingOf } from "../fit/evaluate/training.js";
import { approachesOf } from "../fit/evaluate/validation.js";
import { fitModels, type Plan } from "../fit/fit-models.js";
import { diagnose } from "../fit/plot-data/diagnostics.js";
import { stabilityOf } from "../fit/plot-data/stability.js";
import type { FitResult } from "../fit/results.js";
import { heedDoubts } from "../fit/verdict/comparisons.js";
import { foldsOf } from "../fit/verdict/cross-validation.js";
import { holdsSameRelease } from "../io/coefficient-file.js";
import { formatJson } from "../io/files/json.js";
import { formatNormals } from "../io/formats/normals.js";
import type { WithResiduals } from "../io/memory/types.js";
import { COEFFICIENT_FORMAT, COEFFICIENT_FORMAT_VERSION } from "../models/coefficients/file.js";
import { fittedModels } from "../models/coefficients/fitted-model.js";
import type { Grouping } from "../models/coefficients/grouping.js";
import { ALL_SENSORS } from "../models/corrections/conditions.js";
import type { Correction } from "../models/corrections/correction.js";
import { DEFAULT_MODELS } from "../models/corrections/index.js";
import type { Doubt } from "../observations/doubts/doubt.js";
import type { Normals, Weighting } from "../observations/normals/normals.js";
import { anyDelayWith } from "../observations/required-values.js";
import { TropofitError } from "../support/errors.js";
import { checkClusters, checkNormals, refuseConstantColumns, unsuitedClusters } from "./checks/fit-checks.js";
import {
  warnOfInfluence,
  warnOfMisuse,
  warnOfSharedSites,
  warnOfWeakCovariance,
  warnOfWeakResults,
  weakTermDoubts,
} from "./checks/fit-warnings.js";
import { partYearDoubts, warnOfWorseGroups } from "./checks/verdict-warnings.js";
import {
  customModels,
  FIT_OPTIONS,
  type FitOptions,
  groupingsOf,
  namedModels,
  settleFitOptions,
} from "./options/fit.js";
import type { Input } from "./options/input.js";
import { recordedOptions } from "./options/table.js";
import { accountsOf } from "./pipeline/accounts.js";
import { loadDelays } from "./pipeline/delays.js";
import { addDoubts, backgroundOf, modelsTheDataAllow, prepareRows } from "./pipeline/prepare.js";
import { readInputs } from "./pipeline/read-inputs.js";
import { checkReportOptions, outsideNewFolders, wantsPlots, writeWithReport } from "./pipeline/report.js";
import { residualsPath, rowOutputs } from "./pipeline/residuals.js";
import { Run } from "./pipeline/run.js";
import type { Loaded } from "./pipeline/select-rows.js";

const DEFAULT_GROUP_ROWS = 20;
/** More rows may settle these doubts, so each fit raises its own. */
const ABOUT_THE_FIT: readonly Doubt["kind"][] = ["weak-term", "part-year"];

interface FitRun {
  result: FitResult & WithResiduals;
  written: string[];
}

/**
 * Fits coefficients with their covariance, writes the files that the options name, and returns the coefficient file.
 *
 * @example
 * const result = await fit({ inputs: ["delays.csv"], output: "c.json" });
 * const { values, confidence95 } = result.models["temperature-humidity"].global;
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, or rows that do not determine a model.
 */
export async function fit(given: FitOptions<Input>): Promise<FitResult & WithResiduals> {
  return (await runFit(given)).result;
}

/** Like `fit`, with what a summary shows beside the result: the files written. */
export async function runFit(given: FitOptions<Input>): Promise<FitRun> {
  const options = await settleFitOptions(given);
  return Run.of(options, (run) => fitIn(run, options));
}

async function fitIn(run: Run, options: FitOptions<Input>): Promise<FitRun> {
  checkReportOptions(options, run);
  const custom = customModels(options);
  const grouping = await groupingsOf(options, run.warn);
  const named = namedModels(options);
  const showsRows = options.rejected !== undefined || options.residuals;
  const request = {
    outputs: [
      options.rejected,
      ...outsideNewFolders(options, [options.output, options.saveNormals, options.report, residualsPath(options)]),
    ],
    otherInputs: [options.config, ...(options.by ?? [])],
    position: options,
    besideDelays: showsRows ? ALL_SENSORS : [...(named ?? DEFAULT_MODELS), ...custom].flatMap(({ needs }) => needs),
  };
  const loaded = await loadDelays(await readInputs(options, request, run), options, run);
  const [stored] = loaded.normals.map((file) => file.normals);
  const models = [...(named ?? defaultModels(loaded, run)), ...custom];
  const background = stored && !loaded.grid && !loaded.hasOwnBackground ? stored.background : backgroundOf(loaded);
  const weighting = weightingOf(options, loaded);
  checkNormals(loaded.normals, options, models, background, weighting);

  const prepared = await prepareRows(loaded, models, options, run, {
    sigma: weighting.sigma,
    plots: wantsPlots(options),
  });
  const { table } = prepared;
  if (stored) run.note("Mean absolute differences need the rows, which normals do not hold, and are left null.");
  else refuseConstantColumns(table, models);
  const months = stored
    ? withStored(stationMonthsOf(table, weighting.sigma), loaded.stored)
    : stationMonthsOf(table, weighting.sigma);
  checkClusters(months, options, run.warn);
  const plan = planOf(options, loaded, months, models, grouping);
  const { fits, globals, influential } = await fitModels(months, plan, run.onProgress);
  for (const model of models) warnOfMisuse(model, months, options, run.warn);
  warnOfSharedSites(months, options, run.warn);
  warnOfWeakCovariance(fits, plan, months, run.warn);
  warnOfInfluence(influential, run.warn);
  warnOfWeakResults(fits, plan, months, run.warn);
  warnOfWorseGroups(fits, options.shrink || models.some(({ isRegularised }) => isRegularised), run.warn);
  const unseen = partYearDoubts(models, months, plan.groups?.areStations);
  addDoubts(prepared, [...weakTermDoubts(fits, plan, months), ...unseen], run);
  const stations = splitBy(months, "station").size;
  fits.recommendation &&= heedDoubts(fits.recommendation, prepared.doubts, stations);
  const storedRanges = loaded.normals.map(({ normals }) => normals.training);
  const training = trainingOf(table, months, models, storedRanges);

  const result: FitRun["result"] = {
    format: COEFFICIENT_FORMAT,
    formatVersion: COEFFICIENT_FORMAT_VERSION,
    id: options.id ?? null,
    version: options.release ?? null,
    background,
    ...fits,
    weighting: { ...weighting, huber: plan.method.huber },
    ...(grouping.length > 0 && { grouping }),
    ...(training && { training }),
    ...((models.some(({ isLocal }) => isLocal) || plan.groups || stations === 1) && {
      stationSites: stationSitesOf(months),
    }),
    ...accountsOf(recordedOptions(options, FIT_OPTIONS), prepared, months, background.model, run),
  };

  const approaches = approachesOf(result, fittedModels(result));
  const outputs = await rowOutputs(options, result, prepared, result, approaches, run.pause);
  if (options.saveNormals) {
    outputs.push({ path: options.saveNormals, content: formatNormals(normalsOf(result, loaded, months, models)) });
  }
  if (options.output && (options.force || !holdsSameRelease(options.output, result))) {
    outputs.push({ path: options.output, content: [formatJson(result)] });
  }
  const written = await writeWithReport(outputs, options, run, async () => {
    const { fitReport } = await import("../report/html/report.js");
    const rows =
      table.length > 0 ? await diagnose(table, result, fittedModels(result), prepared, run.pause) : undefined;
    return fitReport(result, stabilityOf(models, globals, months), rows);
  });
  return { result, written };
}

function planOf(
  options: FitOptions<Input>,
  loaded: Loaded,
  months: StationMonth[],
  models: Correction[],
  grouping: Grouping[],
): Plan {
  const {
    covariance: kind = "jackknife",
    clusterBy,
    minGroupRows: minRows = DEFAULT_GROUP_ROWS,
    shrink = false,
  } = options;
  const { weights } = options;
  const areStations = grouping.some(({ kind }) => kind === "station");
  return {
    models,
    method: {
      equalWeights: weights === "station" || weights === "site" ? weights : undefined,
      huber: options.robust === "huber",
    },
    covariance: { kind, clusterBy, unsuited: unsuitedClusters(loaded) },
    groups:
      grouping.length > 0 ? { months: splitIntoGroups(months, grouping), minRows, shrink, areStations } : undefined,
    folds: options.crossValidate && foldsOf(months, options.crossValidate, true),
  };
}

function normalsOf(
  { background, weighting, rows, training, screening, doubts, provenance: { inputs } }: FitResult,
  loaded: Loaded,
  months: StationMonth[],
  models: Correction[],
): Normals {
  const { huber: _, ...weights } = weighting;
  const { virtualSites, synthetic } = loaded;
  const quantities = quantitiesFor(models).filter((quantity) =>
    loaded.normals.every(({ normals }) => normals.quantities.includes(quantity)),
  );
  const stations = storeMonths(months, quantities, weights.sigma);
  const found = { findings: screening.findings, doubts: doubts.filter(({ kind }) => !ABOUT_THE_FIT.includes(kind)) };
  return {
    background,
    weighting: weights,
    quantities,
    virtualSites,
    synthetic,
    rows,
    inputs,
    training,
    ...found,
    stations,
  };
}

function defaultModels(loaded: Loaded, run: Run): Correction[] {
  if (loaded.normals.length === 0) {
    return modelsTheDataAllow(DEFAULT_MODELS, loaded, run);
  }
  const dry = loaded.normals.find(({ normals }) => !normals.quantities.includes("vapour-pressure"));
  if (dry) run.warn(`The normals ${dry.name} hold no humidity, so only the model temperature is used.`);
  return DEFAULT_MODELS.filter(({ needs }) => !(dry && needs.includes("vapourPressureHpa")));
}

function weightingOf({ weights }: FitOptions<Input>, { table, normals }: Loaded): Weighting {
  const available =
    table.length > 0 || normals.length === 0 ? anyDelayWith(table, "sigmaM") : normals[0].normals.weighting.sigma;
  if (weights === "sigma" && !available) {
    throw new TropofitError("--weights sigma needs a column sigma_m, which the input lacks");
  }
  return {
    sigma: weights !== "none" && available,
    station: weights === "station",
    ...(weights === "site" && { site: true }),
  };
}
