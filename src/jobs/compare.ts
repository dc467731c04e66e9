import { MIN_DEFAULT_CLUSTERS } from "../fit/estimate/covariance.js";
import { diagnose } from "../fit/plot-data/diagnostics.js";
import { stabilityOf } from "../fit/plot-data/stability.js";
import type { CompareResult } from "../fit/results.js";
import { PUBLISHED } from "../fit/verdict/candidate.js";
import { FitField } from "../fit/verdict/fit-verdicts.js";
import type { FoldUnit } from "../fit/verdict/folds.js";
import { gainAgainst } from "../fit/verdict/ranking.js";
import { siteGainsOf } from "../fit/verdict/site-gains.js";
import { statOf } from "../io/files/output.js";
import type { ResidualColumns } from "../io/memory/types.js";
import { fittedModels } from "../models/coefficients/fitted-model.js";
import type { AdvisedFile } from "../report/html/report.js";
import { candidatesTable } from "../report/summaries/main-tables.js";
import { quote, TropofitError, usageError } from "../support/errors.js";
import { refuseAmbiguousFactors } from "./checks/own-columns.js";
import { withPriorsIn } from "./fitting/adjustment.js";
import type { ChainEntry } from "./fitting/advised-chain.js";
import { advisedChain } from "./fitting/advised-chain.js";
import { Arena } from "./fitting/arena.js";
import { type MadeFile, makeFile } from "./fitting/chain.js";
import { flagsOfSetUps, SetUps } from "./fitting/compared-set-ups.js";
import { coefficientOutput } from "./fitting/result.js";
import { prepareFitRows, readRows } from "./fitting/rows.js";
import { isTiedToSites } from "./fitting/set-up.js";
import { COMPARE_OPTIONS, type CompareOptions, checkAgainst } from "./options/compare.js";
import type { FitOptions } from "./options/fit.js";
import { checkFitOptions } from "./options/fit.js";
import type { Input } from "./options/input.js";
import { withRecipe } from "./options/recipe.js";
import { setUpOptionsIn } from "./options/set-up.js";
import { recordedOptions } from "./options/table.js";
import { summaryTableOutput, wantsPlots, writeWithReport } from "./outputs/report.js";
import { comparedColumns, residualOutputs } from "./outputs/residuals.js";
import { accountsOf } from "./pipeline/accounts.js";
import { stopFor } from "./pipeline/doubted-rows.js";
import { rejectedOutput } from "./pipeline/prepare.js";
import { Run } from "./pipeline/run.js";
import type { Loaded } from "./pipeline/select-rows.js";
import { copyOfLoaded } from "./pipeline/select-rows.js";

interface WithComparedRows {
  /** Set by `residuals: true`, and not enumerable. */
  residuals?: Omit<ResidualColumns, "group">;
}

interface CompareRun {
  result: CompareResult & WithComparedRows;
  written: string[];
  /** For a doubt that stops the job. */
  failure: Error | undefined;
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
 * written, rows that give nothing to leave out, or a doubt about many of them.
 * A set-up that cannot be fitted is listed under `failed` instead.
 */
export async function compare(given: CompareOptions<Input>): Promise<CompareResult & WithComparedRows> {
  const { result, failure } = await runCompare(given);
  if (failure) throw failure;
  return result;
}

/** Like `compare`, with the files written. */
export async function runCompare(given: CompareOptions<Input>): Promise<CompareRun> {
  const options = await withRecipe(given, COMPARE_OPTIONS);
  if (Object.keys(options.candidates ?? {}).length === 0) {
    throw usageError("compare needs set-ups to try, as in --try global= --try 'bands=--by latitude:30 --shrink'");
  }
  checkAgainst(options);
  checkFitOptions(options);
  return Run.of(options, (run) => compareIn(run, options));
}

async function compareIn(run: Run, options: CompareOptions<Input>): Promise<CompareRun> {
  const { candidates: given, against, ...shared } = options;
  const setUps = await SetUps.of(given ?? {}, shared, run);

  const loaded = await readRows(shared, setUps.all(), setUps.files(), run);
  // A question to the user is no reason to set one set-up aside.
  for (const setUp of setUps.all()) refuseAmbiguousFactors(loaded, setUp.options);
  await setUps.suitTo(loaded);
  // The file is fitted to all the rows that it can use, and the comparison to those that all set-ups can.
  const forFile =
    options.output || wantsPlots(options) ? { loaded: copyOfLoaded(loaded), run: run.branch() } : undefined;
  const rows = await prepareFitRows(loaded, setUps.models(), { ...shared, report: undefined, figures: undefined }, run);
  setUps.warnOfLostRows(rows.prepared);
  const arena = new Arena(rows, setUps.all(), options, run);
  if (arena.folds.parts.length < 2) {
    throw new TropofitError("the rows give nothing to leave out. compare needs two months, or three sites");
  }
  const fits = await setUps.enter(arena, rows);
  const unfitted = setUps.failed().find(({ name }) => name === against);
  if (unfitted) throw new TropofitError(`--against ${quote(unfitted.name)} was not fitted: ${unfitted.reason}`);
  const field = new FitField(
    fits,
    fits.map(({ model }) => model),
  );
  const { contest, ranking } = await arena.rank(field);
  const { candidates, recommendation } = ranking;
  const ending = options.output ? ", so no coefficient file is written" : "";
  const stop = stopFor(contest.doubts, ending);
  const makeAdvised = async (): Promise<MadeFile | undefined> =>
    stop ? undefined : forFile && fileOf(advisedChain(contest, field, setUps), shared, arena.folds.unit, forFile);
  const made = options.output ? await makeAdvised() : undefined;
  // The file has rows that the comparison had not, and may raise doubts of its own.
  const failure = stop ?? stopFor(made?.result.doubts ?? [], ending);
  const file = failure ? undefined : made?.result;
  const heldOut = { models: [contest.all.published, ...fits], months: arena.folds.tested };
  const added = options.residuals ? comparedColumns(heldOut, rows.prepared.table, run.about("output")) : [];
  const accounts = accountsOf(
    recordedOptions(options, COMPARE_OPTIONS),
    rows.prepared,
    rows.months,
    rows.background.model,
    run,
  );
  const result: CompareResult = {
    background: rows.background,
    candidates: candidates.map((one) => ({
      ...one,
      meanAbsoluteDifferenceM: one.meanAbsoluteDifferenceM ?? Number.NaN,
      ...(against !== undefined && { against: gainAgainst(contest, one.name, against) }),
    })),
    failed: setUps.failed(),
    recommendation,
    ...(file && { serves: file.serves }),
    ...accounts,
    provenance: withPriorsIn(accounts.provenance, setUps.all()),
  };

  const outputs = [
    ...rejectedOutput(options.rejected, rows.prepared),
    ...(await residualOutputs(options.residuals, result, rows.prepared, added, run.pause)),
    ...(file ? coefficientOutput(options, file) : []),
    ...summaryTableOutput(options.table, () => candidatesTable(result), rows.prepared.synthetic),
  ];
  const written = await writeWithReport(outputs, options, run, async ({ compareReport }) =>
    compareReport(result, {
      setUps: flagsOfSetUps(result.provenance.options.candidates),
      sites: siteGainsOf(contest),
      advised: await shownFile(made ?? (await makeAdvised().catch(reasonOf)) ?? "too many rows are in doubt", run),
    }),
  );
  return { result, written, failure };
}

/** A file that is made for the page alone must not fail the comparison. */
function reasonOf(error: unknown): string {
  if (error instanceof TropofitError) return error.message;
  throw error;
}

/** Its plots are those of its first set-up, since the others have rows of their own. A reason is passed on. */
async function shownFile(made: MadeFile | string, run: Run): Promise<AdvisedFile | string> {
  await run.pause();
  if (typeof made === "string") return made;
  const { prepared, months } = made.rows;
  const names = made.setUp.models.map(({ name }) => name);
  const models = fittedModels(made.result).filter(({ correction }) => names.includes(correction.name));
  const diagnostics =
    prepared.table.length > 0 ? await diagnose(prepared.table, made.result, models, prepared, run.pause) : undefined;
  if (!("estimates" in made)) return { file: made.result, diagnostics };
  return { file: made.result, diagnostics, stability: await stabilityOf(made.estimates.fits, months) };
}

/** Whatever is advised gets a file, so that a script never goes on with an earlier run's. */
async function fileOf(
  chain: readonly ChainEntry[],
  { config, output, table, rejected, residuals, ...shared }: FitOptions<Input>,
  unit: FoldUnit,
  { loaded, run }: { loaded: Loaded; run: Run },
): Promise<MadeFile> {
  const held = chain.filter((one) => typeof one !== "string");
  // Judged on other folds, the file could withdraw what the comparison has advised.
  const folds = unit === "month" &&
    held.some((one) => !isTiedToSites(one)) &&
    loaded.table.length >= MIN_DEFAULT_CLUSTERS && { crossValidate: unit };
  const grid = held[0]?.grid && { grid: held[0].options.grid };
  const own = chain.map((one) => (typeof one === "string" ? one : setUpOptionsIn(one.options)));
  const isOneFit = chain.length === 1 && held.length === 1;
  const options = { ...shared, ...folds, ...grid, ...(isOneFit ? setUpOptionsIn(held[0].options) : { chain: own }) };
  if (grid) return onItsOwnGrid(options);
  const setUps = held.map((one) => ({
    ...one,
    options: { ...shared, ...folds, ...setUpOptionsIn(one.options) },
    behindPublished: chain.slice(0, chain.indexOf(one)).includes(PUBLISHED),
  }));
  return makeFile(options, run, { loaded, setUps });
}

/** Heights and pressures were converted with the shared grid, so the input is read again. */
function onItsOwnGrid({ onWarning, onNotice, ...options }: FitOptions<Input>): Promise<MadeFile> {
  const paths = [options.inputs, options.met, options.stations].flat().filter((one) => typeof one === "string");
  if (paths.some((path) => path === "-" || statOf(path)?.isFIFO())) {
    throw new TropofitError(
      "--output must read the input again for the advised set-up's grid, which a pipe does not allow. Save the input to a file",
    );
  }
  return Run.of(options, (run) => makeFile(options, run));
}
