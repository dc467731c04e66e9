// The middle steps of a fit: estimating the models, and judging them on rows that they did not see.

import { Reduction, regressorsOf } from "../../fit/blocks/reduction.js";
import { influentialSites } from "../../fit/estimate/influence.js";
import type { ModelFit } from "../../fit/estimate/model-fit.js";
import { leveragesOf } from "../../fit/evaluate/typical-day.js";
import { describeFits, type Fits, fitModels } from "../../fit/fit-models.js";
import { type FitVerdicts, judgeFits } from "../../fit/verdict/fit-verdicts.js";
import { foldsFor } from "../../fit/verdict/folds.js";
import { Trial } from "../../fit/verdict/trial.js";
import { refuseConstantColumns, unsuitedClusters } from "../checks/fit-checks.js";
import {
  warnOfInfluence,
  warnOfMisuse,
  warnOfSharedSites,
  warnOfWeakCovariance,
  warnOfWeakResults,
  weakTermDoubts,
} from "../checks/fit-warnings.js";
import { partYearDoubts, warnOfWorseGroups } from "../checks/verdict-warnings.js";
import { addDoubts } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";
import type { FitRows } from "./rows.js";
import { equalWeightsOf, isByStation, isTiedToSites, planOf, type SetUp } from "./set-up.js";

export interface Estimates {
  fits: ModelFit[];
  described: Fits;
}

/** Fits the models, and warns of what weakens them. */
export async function estimate({ prepared, months }: FitRows, setUp: SetUp, run: Run): Promise<Estimates> {
  const { options, models } = setUp;
  if (prepared.normals.length === 0) refuseConstantColumns(prepared.table, models);
  const plan = planOf(setUp, prepared, months);
  const reduction = new Reduction(regressorsOf(models));
  const fits = await fitModels(months, plan, reduction, run.onProgress);
  const described = await describeFits(fits, months, reduction, run.pause);

  const influential = [];
  for (const { solver, global } of fits.filter(({ solver }) => !solver.model.isRegularised)) {
    const leverages = leveragesOf(solver.model, described.models[solver.model.name].global, described.typicalAnomalies);
    influential.push(...(await influentialSites(solver, global.solution, months, leverages)));
  }
  for (const model of models) warnOfMisuse(model, months, options, run.warn);
  warnOfSharedSites(months, options, run.warn);
  warnOfWeakCovariance(described, plan, months, run.warn);
  warnOfInfluence(influential, run.warn);
  warnOfWeakResults(described, plan, months, run.warn);
  addDoubts(
    prepared,
    [...weakTermDoubts(described, plan, months), ...partYearDoubts(models, months, isByStation(setUp))],
    run,
  );
  return { fits, described };
}

export async function judge(
  { prepared, months }: FitRows,
  setUp: SetUp,
  { fits }: Estimates,
  run: Run,
): Promise<FitVerdicts> {
  const { options, models } = setUp;
  const folds = foldsFor(months, options.crossValidate, isTiedToSites(setUp));
  const trial = new Trial(folds.tested, unsuitedClusters(prepared), equalWeightsOf(options));
  const about = { doubts: prepared.doubts, isReference: !prepared.holdsPredictions };
  const verdicts = await judgeFits(trial, fits, folds, about, run.pause);
  warnOfWorseGroups(verdicts, options.shrink || models.some(({ isRegularised }) => isRegularised), run.warn);
  return verdicts;
}
