import type { CoefficientFile, Estimate, ModelEntry } from "../models/coefficients/file.js";
import { BACKGROUND, type Correction } from "../models/corrections/correction.js";
import { ANOMALIES } from "../models/corrections/regressors.js";
import { withinAsync } from "../support/errors.js";
import type { OnProgress } from "../support/progress.js";
import { type Anomaly, anomaliesOf, Reduction, regressorsOf } from "./blocks/reduction.js";
import { inSlices, type Months } from "./blocks/station-months.js";
import type { CovarianceRequest } from "./estimate/covariance.js";
import { describeFit, type Fitted, fitMonths } from "./estimate/estimate.js";
import { describeGroup, fitEachGroup, type Groups } from "./estimate/groups.js";
import { type InfluentialSite, influentialSites } from "./estimate/influence.js";
import { shrink } from "./estimate/shrink.js";
import { type Method, Solver } from "./estimators/solver.js";
import { ResidualSums } from "./evaluate/residual-sums.js";
import { momentsOf } from "./gate/moments.js";
import type { Experiment, Folds } from "./verdict/cross-validation.js";
import { judgeFits, type Verdicts } from "./verdict/judge-fits.js";
import { Trial } from "./verdict/trial.js";

export interface Plan {
  models: readonly Correction[];
  method: Method;
  covariance: CovarianceRequest;
  groups: Groups | undefined;
  folds: Folds | undefined;
}

export interface Fits extends Verdicts, Required<Pick<CoefficientFile, "uncorrected" | "typicalAnomalies">> {
  models: Record<string, ModelEntry<Estimate>>;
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
  const fitted = plan.models.map((model, m) => ({ model, values: globals[m].values }));
  const [before, ...after] = await ResidualSums.ofEach([{ model: BACKGROUND, values: [] }, ...fitted], months, pause);
  const models: Fits["models"] = {};
  const unweighted = months.some(({ weight, n }) => weight !== n)
    ? new Reduction(regressorsOf(plan.models), false)
    : reduction;
  const experiments: Experiment[] = [];
  for (const [m, model] of plan.models.entries()) {
    const groups = plan.groups && model.isRegularised ? { ...plan.groups, shrink: false } : plan.groups;
    const whole = { solver: solvers[m], request, global: globals[m], groups };
    models[model.name] = { global: describeFit(model, globals[m], months, after[m]) };
    experiments.push({
      ...whole,
      ...(await withinAsync(`model ${model.name}`, () => addGroups(models[model.name], whole))),
    });
    const { global, groups: estimates = {} } = models[model.name];
    for (const [name, estimate] of [[undefined, global] as const, ...Object.entries(estimates)]) {
      await pause();
      const own = name === undefined ? months : (groups?.months.get(name) ?? []);
      estimate.moments = momentsOf({ model, values: estimate.values }, own, unweighted);
    }
  }
  const fits = {
    models,
    ...(await judgeFits(new Trial(months, request.unsuited), experiments, models, folds, pause)),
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

async function addGroups(
  entry: ModelEntry<Estimate>,
  { solver, global, groups, request }: Omit<Experiment, "groupFits" | "shrunk">,
): Promise<Pick<Experiment, "groupFits" | "shrunk">> {
  if (!groups) return { groupFits: new Map(), shrunk: undefined };
  const { fits, fallbacks } = await fitEachGroup(solver, groups, request);
  const shrunk = groups.shrink ? shrink(fits, global) : undefined;
  const described: [string, Estimate][] = [];
  for (const [name, own] of fits) {
    await solver.pause();
    described.push([
      name,
      describeGroup(solver, own, shrunk?.get(name) ?? own, groups.months.get(name) ?? [], entry.global),
    ]);
  }
  entry.groups = Object.fromEntries(described);
  entry.fallbacks = Object.fromEntries(fallbacks);
  return { groupFits: fits, shrunk };
}

/** √(Σ w x² / Σ w) for each anomaly x. */
function typicalAnomalies(months: Months, reduction: Reduction, anomalies: readonly Anomaly[]): Record<string, number> {
  const factor = reduction.factorOf(months, anomalies);
  const weight = months.reduce((sum, part) => sum + part.weight, 0);
  return Object.fromEntries(
    anomalies.map((name, j) => [ANOMALIES[name].measured, factor.columnNorm(j) / Math.sqrt(weight)]),
  );
}
