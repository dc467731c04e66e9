// A coefficient file from several set-ups, each fitted to all the rows that it can use.

import { ResidualSums } from "../../fit/evaluate/residual-sums.js";
import { stationSitesOf, trainingOf } from "../../fit/evaluate/training.js";
import type { FitResult, PublishedFile } from "../../fit/results.js";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import { chainVerdictOf, FitField, withdrawing } from "../../fit/verdict/fit-verdicts.js";
import { servingOf } from "../../fit/verdict/serving.js";
import type { Gain } from "../../fit/verdict/trial.js";
import { COEFFICIENT_FORMAT, COEFFICIENT_FORMAT_VERSION } from "../../models/coefficients/file.js";
import { isWithdrawn } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND, type Correction } from "../../models/corrections/correction.js";
import { CUSTOM, DEFAULT_MODELS, isCustom } from "../../models/corrections/index.js";
import { PUBLISHED_MODELS } from "../../models/corrections/landskron.js";
import { groupBy } from "../../support/collections.js";
import { requireOwnColumns } from "../checks/own-columns.js";
import type { FitOptions } from "../options/fit.js";
import { FIT_OPTIONS } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { customModels, groupingsOf, namedModels } from "../options/set-up.js";
import { recordedOptions } from "../options/table.js";
import { accountsOf } from "../pipeline/accounts.js";
import { withoutRepeats } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";
import { copyOfLoaded } from "../pipeline/select-rows.js";
import { adjustmentOf, checkAdjustment, withPriorsIn } from "./adjustment.js";
import { trialOn } from "./arena.js";
import type { Estimates } from "./estimate.js";
import { estimate } from "./estimate.js";
import { resultOf } from "./result.js";
import type { FitRows } from "./rows.js";
import { prepareFitRows, readRows } from "./rows.js";
import type { SetUp } from "./set-up.js";
import { defaultModels, filesOf, setUpOf } from "./set-up.js";

/** One set-up with its rows and its result. */
export interface FittedSetUp {
  setUp: SetUp;
  rows: FitRows;
  estimates: Estimates;
  result: FitResult;
}

/** A coefficient file, with the rows and the models of its first set-up. The published values have no estimates. */
export type MadeFile = FittedSetUp | { setUp: { models: Correction[] }; rows: FitRows; result: PublishedFile };

/** `recorded` are the options that the file names as its origin. */
async function fitSetUp(loaded: Loaded, setUp: SetUp, recorded: FitOptions<Input>, run: Run): Promise<FittedSetUp> {
  requireOwnColumns(loaded, setUp);
  const rows = await prepareFitRows(loaded, setUp.models, setUp.options, run);
  const estimates = await estimate(rows, setUp, run);
  return { setUp, rows, estimates, result: resultOf(rows, { ...setUp, options: recorded }, estimates, run) };
}

/** The set-ups of a chain. */
async function setUpsOfChain({ chain = [], ...shared }: FitOptions<Input>, run: Run): Promise<SetUp[]> {
  const setUps: SetUp[] = [];
  for (const [place, own] of chain.entries()) {
    if (typeof own === "string") continue;
    setUps.push({
      ...(await setUpOf(own, shared, run)),
      behindPublished: chain.slice(0, place).includes(PUBLISHED),
    });
  }
  return setUps;
}

/** The first set-up gives the file its rows and its verdict, and the others stand behind it. */
export async function fitChain(
  loaded: Loaded,
  [first, ...others]: readonly SetUp[],
  recorded: FitOptions<Input>,
  run: Run,
): Promise<FittedSetUp> {
  const behind: FittedSetUp[] = [];
  for (const setUp of others) {
    const options = { ...setUp.options, rejected: undefined };
    behind.push(await fitSetUp(copyOfLoaded(loaded), { ...setUp, options }, recorded, run.branch()));
  }
  const fitted = await fitSetUp(loaded, first, recorded, run);
  return recorded.chain ? { ...fitted, result: joined([fitted, ...behind]) } : fitted;
}

function joined(parts: readonly FittedSetUp[]): FitResult {
  const results = parts.map(({ result }) => result);
  const [first] = results;
  const models: FitResult["models"] = {};
  const gains = new Map<string, Gain>();
  for (const { setUp, estimates, result } of parts) {
    const [[own, entry]] = Object.entries(result.models);
    const namesakes = Object.keys(models).filter((name) => isCustom(name) && isCustom(own)).length;
    const name = namesakes > 0 ? `${CUSTOM}-${namesakes + 1}` : own;
    models[name] = setUp.behindPublished ? { ...entry, behindPublished: true } : entry;
    const gain = estimates.chain.gains.get(own);
    if (gain) gains.set(name, gain);
  }
  const withdrawn = results.flatMap(({ withdrawnPublished }) => withdrawnPublished ?? []);
  const spans = groupBy(
    results.flatMap(({ provenance }) => Object.entries(provenance.stationSpans)),
    ([station]) => station,
  );
  const spanOfAll = (times: string[]): [string, string] => [times.toSorted()[0], times.toSorted()[times.length - 1]];
  const [from, to] = spanOfAll(results.flatMap(({ provenance: { timeSpan } }) => [timeSpan.from, timeSpan.to]));
  const file: FitResult = {
    ...first,
    models,
    servingOrder: Object.keys(models).filter((name) => !isWithdrawn(models[name])),
    grouping: results.findLast(({ grouping }) => grouping)?.grouping,
    withdrawnPublished: withdrawn[0] && {
      models: [...new Set(withdrawn.flatMap((one) => one.models))],
      everywhere: withdrawn.every(({ everywhere }) => everywhere),
    },
    training: trainingOf(
      [],
      parts.flatMap(({ rows }) => rows.months),
      parts.flatMap(({ setUp }) => setUp.models),
      results.map(({ training }) => training),
    ),
    doubts: withoutRepeats(results.flatMap(({ doubts }) => doubts)),
    stationSites: Object.assign({}, ...results.map(({ stationSites }) => stationSites)),
    provenance: {
      ...withPriorsIn(
        first.provenance,
        parts.map(({ setUp }) => setUp),
      ),
      timeSpan: { from, to },
      stationSpans: Object.fromEntries(
        [...spans].map(([station, own]) => [station, spanOfAll(own.flatMap(([, span]) => span))]),
      ),
    },
  };
  return { ...file, serves: servingOf(file, gains) };
}

/** The file of a chain without a set-up: the published values, as far as these rows do not speak against them. */
async function publishedFile(loaded: Loaded, options: FitOptions<Input>, run: Run): Promise<MadeFile> {
  const models = defaultModels(loaded, run);
  const rows = await prepareFitRows(loaded, models, options, run);
  const { prepared, months, background } = rows;
  const sums = new ResidualSums().addMonths(BACKGROUND, [], months);
  const trial = trialOn(months, prepared, options);
  const { withdrawnPublished } = options.chain?.includes("background")
    ? withdrawing(
        models.map(({ name }) => name),
        trial,
      )
    : chainVerdictOf([], new FitField([], models), trial);
  const file = {
    format: COEFFICIENT_FORMAT,
    formatVersion: COEFFICIENT_FORMAT_VERSION,
    id: options.id ?? null,
    version: options.release ?? null,
    background,
    models: Object.fromEntries(
      PUBLISHED_MODELS.map(({ correction: { name, terms }, global }) => [name, { terms, global }]),
    ),
    withdrawnPublished,
    uncorrected: { metrics: sums.metrics(), errorModel: sums.errorModel() },
    ...(withdrawnPublished?.everywhere === false && { stationSites: stationSitesOf(months) }),
    ...accountsOf(recordedOptions(options, FIT_OPTIONS), prepared, months, background.model, run),
  };
  return { setUp: { models }, rows, result: { ...file, serves: servingOf(file, new Map()) } };
}

export async function readForFit(options: FitOptions<Input>, run: Run): Promise<{ loaded: Loaded; setUps: SetUp[] }> {
  if (options.chain) {
    const setUps = await setUpsOfChain(options, run);
    const wanted = setUps.length > 0 ? setUps : [{ models: DEFAULT_MODELS, grouping: [] }];
    return {
      setUps,
      loaded: await readRows(options, wanted, setUps.flatMap(filesOf), run),
    };
  }
  const [named, custom] = [namedModels(options), customModels(options)];
  const grouping = await groupingsOf(options, run.about("set-up"));
  const adjustment = await adjustmentOf(options);
  checkAdjustment(adjustment, [...(named ?? DEFAULT_MODELS), ...custom]);
  const loaded = await readRows(
    options,
    [{ models: [...(named ?? DEFAULT_MODELS), ...custom], grouping }],
    filesOf({ options, adjustment }),
    run,
  );
  const models = [...(named ?? defaultModels(loaded, run)), ...custom];
  // The rows may have ruled out a default model.
  checkAdjustment(adjustment, models);
  return { loaded, setUps: [{ options, models, grouping, adjustment }] };
}

/** The coefficient file that some options give, which is not written. `known` spares reading the rows again. */
export async function makeFile(
  options: FitOptions<Input>,
  run: Run,
  known?: { loaded: Loaded; setUps: SetUp[] },
): Promise<MadeFile> {
  const { loaded, setUps } = known ?? (await readForFit(options, run));
  return setUps.length > 0 ? fitChain(loaded, setUps, options, run) : publishedFile(loaded, options, run);
}

export async function coefficientsFor(options: FitOptions<Input>, run: Run): Promise<MadeFile["result"]> {
  return (await makeFile(options, run)).result;
}
