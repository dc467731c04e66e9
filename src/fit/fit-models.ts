import type { CoefficientFile, Estimate, Metrics, ModelEntry } from "../models/coefficients/file.js";
import { coefficientsOf } from "../models/coefficients/fitted-model.js";
import { BACKGROUND, type Correction, type ModelValues } from "../models/corrections/correction.js";
import { ANOMALIES } from "../models/corrections/regressors.js";
import { byPreference } from "../models/runtime/choose-model.js";
import { withinAsync } from "../support/errors.js";
import type { OnProgress } from "../support/progress.js";
import { type Anomaly, anomaliesOf, Reduction, regressorsOf } from "./blocks/reduction.js";
import { inSlices, type Months } from "./blocks/station-months.js";
import type { CovarianceRequest } from "./estimate/covariance.js";
import { describeFit, type Fitted, fitMonths } from "./estimate/estimate.js";
import { describeGroup, fitEachGroup, type Groups, ungroupedMonths } from "./estimate/groups.js";
import { type InfluentialSite, influentialSites } from "./estimate/influence.js";
import { shrink } from "./estimate/shrink.js";
import { type Method, Solver } from "./estimators/solver.js";
import { crossValidate, type Folds, HeldOut } from "./evaluate/cross-validation.js";
import { type Rank, rankApproaches } from "./evaluate/ranking.js";
import { ResidualSums } from "./evaluate/residual-sums.js";
import {
  compareOnFittedRows,
  compareOnHeldOutRows,
  publishedRival,
  type VersusPublished,
} from "./evaluate/versus-published.js";

export interface Plan {
  models: readonly Correction[];
  method: Method;
  covariance: CovarianceRequest;
  groups: Groups | undefined;
  folds: Folds | undefined;
}

export interface Fits extends Required<Pick<CoefficientFile, "uncorrected" | "typicalAnomalies">> {
  models: Record<string, ModelEntry<Estimate>>;
  /** With cross-validation: every approach by its held-out error. */
  ranking?: Rank[];
  /** Absent where no model reads a temperature. */
  versusPublished?: VersusPublished;
}

/** Fits every model to the same months. The global solutions come along for diagnostics. */
export async function fitModels(
  months: Months,
  plan: Plan,
  onProgress: OnProgress,
): Promise<{ fits: Fits; globals: Fitted[]; influential: InfluentialSite[] }> {
  const { folds, covariance: request } = plan;
  const reduction = new Reduction(regressorsOf(plan.models));
  const pause = (): Promise<void> => onProgress("Fitting", 0, 1);
  await inSlices(months, pause, (slice) => reduction.prepare(slice));
  const solvers = plan.models.map((model) => new Solver(model, plan.method, reduction, onProgress));
  const globals: Fitted[] = [];
  for (const solver of solvers)
    globals.push(await withinAsync(`model ${solver.model.name}`, () => fitMonths(solver, months, request)));
  const background = { model: BACKGROUND, values: [] };
  const rival = publishedRival(plan.models);
  const fitted = plan.models.map((model, m) => ({ model, values: globals[m].values }));
  const scored = [background, ...fitted, ...(rival && !folds ? [rival] : [])];
  const [before, ...after] = await ResidualSums.ofEach(scored, months, pause);
  const uncorrected = foldByFold(background, folds);
  const approaches = [{ model: BACKGROUND.name, grouped: false, heldOut: uncorrected }];
  const models: Fits["models"] = {};

  for (const [m, model] of plan.models.entries()) {
    const [solver, global] = [solvers[m], globals[m]];
    const groups = plan.groups && model.isRegularised ? { ...plan.groups, shrink: false } : plan.groups;
    await withinAsync(`model ${model.name}`, async () => {
      const entry: ModelEntry<Estimate> = { global: describeFit(model, global, months, after[m]) };
      models[model.name] = entry;
      const groupFits = groups ? await addGroups(entry, solver, global, groups, request) : new Map<string, Fitted>();
      if (!folds) return;
      const heldOut = await crossValidate({ solver, request, global, groups, groupFits }, folds);
      entry.crossValidation = {
        by: folds.unit,
        folds: folds.months.length,
        background: uncorrected.sums.metrics(),
        global: heldOut.global.sums.metrics(),
        groups: heldOut.groups?.sums.metrics() ?? null,
      };
      approaches.push({ model: model.name, grouped: false, heldOut: heldOut.global });
      if (heldOut.groups) approaches.push({ model: model.name, grouped: true, heldOut: heldOut.groups });
    });
  }
  const versus = async (published: ModelValues): Promise<VersusPublished> => {
    const [model] = plan.models.toSorted(byPreference);
    const names = { model: model.name, grouped: plan.groups !== undefined, publishedModel: published.model.name };
    const own = approaches.findLast((approach) => approach.model === model.name);
    if (own) return compareOnHeldOutRows(names, own.heldOut, foldByFold(published, folds));
    const metrics = await metricsWithGroups(model, models[model.name], plan.groups, months, pause);
    return compareOnFittedRows(names, metrics, after[fitted.length].metrics());
  };
  const fits = {
    models,
    ...(folds && { ranking: rankApproaches(approaches) }),
    ...(rival && { versusPublished: await versus(rival) }),
    uncorrected: { metrics: before.metrics(), errorModel: before.errorModel() },
    typicalAnomalies: typicalAnomalies(months, reduction, anomaliesOf(plan.models)),
  };
  const influential: InfluentialSite[] = [];
  for (const [m, solver] of solvers.entries()) {
    if (!solver.model.isRegularised)
      influential.push(...(await influentialSites(solver, globals[m].solution, months, fits.typicalAnomalies)));
  }
  return { fits, globals, influential };
}

/** The errors of fixed values in each fold. */
function foldByFold({ model, values }: ModelValues, folds: Folds | undefined): HeldOut {
  const heldOut = new HeldOut();
  for (const fold of folds?.months ?? []) heldOut.addFold(model, [[values, fold]]);
  return heldOut;
}

/** On the fitted rows, each with its own group's values. */
async function metricsWithGroups(
  model: Correction,
  entry: ModelEntry<Estimate>,
  groups: Groups | undefined,
  months: Months,
  pause: () => Promise<void>,
): Promise<Metrics> {
  if (!groups) return entry.global.metrics;
  const sums = new ResidualSums();
  for (const [name, own] of groups.months) {
    await inSlices(own, pause, (slice) => sums.addMonths(model, coefficientsOf(entry, name).values, slice));
  }
  return sums.addMonths(model, entry.global.values, ungroupedMonths(groups, months)).metrics();
}

async function addGroups(
  entry: ModelEntry<Estimate>,
  solver: Solver,
  global: Fitted,
  groups: Groups,
  request: CovarianceRequest,
): Promise<Map<string, Fitted>> {
  const { fits, fallbacks } = await fitEachGroup(solver, groups, request);
  const used = groups.shrink ? shrink(fits, global) : fits;
  const described: [string, Estimate][] = [];
  for (const [name, own] of fits) {
    await solver.pause();
    described.push([
      name,
      describeGroup(solver, own, used.get(name) ?? own, groups.months.get(name) ?? [], entry.global),
    ]);
  }
  entry.groups = Object.fromEntries(described);
  entry.fallbacks = Object.fromEntries(fallbacks);
  return fits;
}

/** √(Σ w x² / Σ w) for each anomaly x. */
function typicalAnomalies(months: Months, reduction: Reduction, anomalies: readonly Anomaly[]): Record<string, number> {
  const factor = reduction.factorOf(months, anomalies);
  const weight = months.reduce((sum, part) => sum + part.weight, 0);
  return Object.fromEntries(
    anomalies.map((name, j) => [ANOMALIES[name].measured, factor.columnNorm(j) / Math.sqrt(weight)]),
  );
}
