import { ResidualSums } from "../fit/evaluate/residual-sums.js";
import type { CompareResult } from "../fit/results.js";
import { type Candidate, makesDoWith, PUBLISHED, publishedCandidates, sensorsOf } from "../fit/verdict/candidate.js";
import { type Folds, foldsFor } from "../fit/verdict/folds.js";
import { type Question, type Ranking, type Recommendation, rank } from "../fit/verdict/ranking.js";
import { Trial } from "../fit/verdict/trial.js";
import { loadCoefficients, PUBLISHED_WITH_SIGMA } from "../io/coefficient-file.js";
import { statOf } from "../io/files/output.js";
import { COEFFICIENT_FORMAT, type CoefficientFile } from "../models/coefficients/file.js";
import { BACKGROUND } from "../models/corrections/correction.js";
import { TEMPERATURE } from "../models/corrections/landskron.js";
import { candidatesTable } from "../report/tables/result-tables.js";
import { TropofitError, usageError } from "../support/errors.js";
import { unsuitedClusters } from "./checks/fit-checks.js";
import { fit } from "./fit.js";
import { estimate, judge } from "./fitting/estimate.js";
import { coefficientOutput, resultOf } from "./fitting/outputs.js";
import { type FitRows, prepareFitRows, readRows } from "./fitting/rows.js";
import { equalWeightsOf, isTiedToSites, type SetUp } from "./fitting/set-up.js";
import { SetUps } from "./fitting/set-ups.js";
import { COMPARE_OPTIONS, type CompareOptions } from "./options/compare.js";
import { checkSetUp } from "./options/fit.js";
import type { Input } from "./options/input.js";
import { withRecipe } from "./options/recipe.js";
import { recordedOptions } from "./options/table.js";
import { accountsOf } from "./pipeline/accounts.js";
import { rejectedOutput } from "./pipeline/prepare.js";
import { summaryTableOutput, writeWithReport } from "./pipeline/report.js";
import { Run } from "./pipeline/run.js";

interface CompareRun {
  result: CompareResult;
  written: string[];
}

/**
 * Ranks several set-ups on the same rows and folds, and says which to use.
 *
 * @example
 * const { candidates, recommendation } = await compare({
 *   inputs: ["delays.csv"],
 *   candidates: { global: {}, bands: { by: ["latitude:30"], shrink: true } },
 * });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, or rows that give nothing to leave out. A set-up that cannot be fitted is listed under `failed` instead.
 */
export async function compare(given: CompareOptions<Input>): Promise<CompareResult> {
  return (await runCompare(given)).result;
}

/** Like `compare`, with the files written. */
export async function runCompare(given: CompareOptions<Input>): Promise<CompareRun> {
  const options = await withRecipe(given, COMPARE_OPTIONS);
  if (Object.keys(options.candidates ?? {}).length === 0) {
    throw usageError("compare needs set-ups to try, as in --try global= --try 'bands=--by latitude:30 --shrink'");
  }
  checkSetUp(options);
  return Run.of(options, (run) => compareIn(run, options));
}

async function compareIn(run: Run, options: CompareOptions<Input>): Promise<CompareRun> {
  const { candidates: given, ...shared } = options;
  const setUps = await SetUps.of(given ?? {}, shared, run);

  const loaded = await readRows(shared, setUps.all(), setUps.files(), run);
  await setUps.suitTo(loaded);
  const rows = await prepareFitRows(loaded, setUps.models(), { ...shared, report: undefined, figures: undefined }, run);
  const runOfFile = run.branch();
  const doubtsOfRows = [...rows.prepared.doubts];
  setUps.warnOfLostRows(rows.prepared);
  const folds = foldsFor(rows.months, options.crossValidate, setUps.all().some(isTiedToSites));
  if (folds.parts.length < 2) {
    throw new TropofitError("the rows give nothing to leave out. compare needs two months, or three sites");
  }
  const fits = await setUps.crossValidate(rows, folds);
  const { candidates, recommendation } = await rankSetUps(fits, rows, folds, options, run);
  const result: CompareResult = {
    background: rows.background,
    candidates: candidates.map((one) => ({
      ...one,
      meanAbsoluteDifferenceM: one.meanAbsoluteDifferenceM ?? Number.NaN,
    })),
    failed: setUps.failed(),
    recommendation,
    ...accountsOf(recordedOptions(options, COMPARE_OPTIONS), rows.prepared, rows.months, rows.background.model, run),
  };

  const rowsOfFile = { ...rows, prepared: { ...rows.prepared, doubts: doubtsOfRows } };
  const file = options.output && (await advisedFile(recommendation, setUps, rowsOfFile, runOfFile));
  const outputs = [
    ...rejectedOutput(options.rejected, rows.prepared),
    ...(file ? coefficientOutput(options, file) : []),
    ...summaryTableOutput(options.table, () => candidatesTable(result), rows.prepared.synthetic),
  ];
  const written = await writeWithReport(outputs, options, run, ({ compareReport }) => compareReport(result));
  return { result, written };
}

function rankSetUps(
  fits: readonly Candidate[],
  { prepared }: FitRows,
  { tested, unit, count }: Folds,
  options: CompareOptions<Input>,
  run: Run,
): Promise<Ranking> {
  const models = fits.map(({ model }) => model);
  const question: Question = {
    trial: new Trial(tested, unsuitedClusters(prepared), equalWeightsOf(options)),
    sensors: sensorsOf(models),
    fitsFor: (sensors) => fits.filter(({ model }) => makesDoWith(model, sensors)),
    publishedFor: publishedCandidates(models),
    useOf: ({ name }) => name,
    doubts: prepared.doubts,
    folds: { by: unit, count },
    lacks: prepared.holdsPredictions ? "reference" : undefined,
  };
  return rank(question, run.pause);
}

/** Whatever is advised gets a file, so that a script never goes on with an earlier run's. */
async function advisedFile({ use }: Recommendation, setUps: SetUps, rows: FitRows, run: Run): Promise<CoefficientFile> {
  if (use === null)
    throw new TropofitError("there is no verdict on tropofit's own predictions, and so no file for --output");
  if (use === PUBLISHED) return loadCoefficients(PUBLISHED_WITH_SIGMA);
  if (use === BACKGROUND.name) return backgroundFile(rows);
  const setUp = setUps.named(use);
  if (!setUps.sharesItsRows(setUp)) return fitAgain(setUp);
  const estimates = await estimate(rows, setUp, run);
  return resultOf(rows, setUp, estimates, await judge(rows, setUp, estimates, run), run);
}

/** A coefficient of zero gives the background in every release. */
function backgroundFile({ background, months, prepared }: FitRows): CoefficientFile {
  const sums = new ResidualSums().addMonths(BACKGROUND, [], months);
  const { name, parameters, units } = TEMPERATURE;
  return {
    format: COEFFICIENT_FORMAT,
    formatVersion: 1,
    id: null,
    version: null,
    background,
    models: { [name]: { global: { parameters, units, values: [0], errorModel: sums.errorModel() } } },
    uncorrected: { metrics: sums.metrics(), errorModel: sums.errorModel() },
    provenance: { synthetic: prepared.synthetic },
  };
}

/** On another grid, or with fewer sensors, `fit` would keep other rows than the comparison did. */
async function fitAgain({ options }: SetUp): Promise<CoefficientFile> {
  const paths = [options.inputs, options.met, options.stations].flat().filter((one) => typeof one === "string");
  if (paths.some((path) => path === "-" || statOf(path)?.isFIFO())) {
    throw new TropofitError(
      "--output must read the input again for the advised set-up, which a pipe does not allow. Save the input to a file",
    );
  }
  const { config, output, report, figures, table, rejected, onWarning, onNotice, ...own } = options;
  return fit(own);
}
