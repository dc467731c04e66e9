import type { CoefficientFile, Estimate, ModelEntry } from "../models/coefficients/file.js";
import { BACKGROUND, type Correction } from "../models/corrections/correction.js";
import { ANOMALIES } from "../models/corrections/regressors.js";
import type { OnProgress } from "../support/progress.js";
import { type Anomaly, anomaliesOf, Reduction, regressorsOf } from "./blocks/reduction.js";
import { calendarMonthsIn, inSlices, type Months } from "./blocks/station-months.js";
import { momentsOf } from "./diff/moments.js";
import type { CovarianceRequest } from "./estimate/covariance.js";
import { describeFit } from "./estimate/estimate.js";
import { wholeEstimate } from "./estimate/fixed.js";
import { describeGroup, type Groups, groupTestOf } from "./estimate/groups.js";
import type { PriorFor } from "./estimate/model-fit.js";
import { fitModel, type ModelFit } from "./estimate/model-fit.js";
import { ResidualSums } from "./evaluate/residual-sums.js";
import { type Method, Solver } from "./solvers/solver.js";

export interface Plan {
  method: Method;
  covariance: CovarianceRequest;
  groups: Groups | undefined;
  priorFor?: PriorFor;
}

/** What a coefficient file says of its fits. */
export interface Fits extends Required<Pick<CoefficientFile, "uncorrected" | "typicalAnomalies">> {
  models: Record<string, ModelEntry<Estimate>>;
}

export async function fitByPlan(
  model: Correction,
  months: Months,
  plan: Plan,
  reduction: Reduction,
  onProgress: OnProgress,
): Promise<ModelFit> {
  await inSlices(
    months,
    () => onProgress("Fitting", 0, 1),
    (slice) => reduction.prepare(slice),
  );
  return fitModel(
    new Solver(model, plan.method, reduction, onProgress),
    months,
    plan.groups,
    plan.covariance,
    plan.priorFor,
  );
}

export async function describeFits(
  fits: readonly ModelFit[],
  months: Months,
  reduction: Reduction,
  hasSigma: boolean,
  pause: () => Promise<void>,
): Promise<Fits> {
  const models = fits.map(({ solver: { model } }) => model.holds?.whole ?? model);
  const globals = fits.map(({ solver, global }) => ({ model: solver.model, values: global.values }));
  const [before, ...after] = await ResidualSums.ofEach([{ model: BACKGROUND, values: [] }, ...globals], months, pause);
  const unweighted = months.some(({ weight, n }) => weight !== n)
    ? new Reduction(regressorsOf(models), false)
    : reduction;
  const entries: Fits["models"] = {};
  for (const [m, { solver, global, groups, groupFits, usedFits, fallbacks }] of fits.entries()) {
    const { model } = solver;
    const completed = (free: Estimate, own: Months, sums: ResidualSums): Estimate => {
      const estimate = wholeEstimate(model, free);
      const moments = momentsOf({ model: models[m], values: estimate.values }, own, unweighted);
      return {
        ...estimate,
        ...(hasSigma && { varianceFactor: solver.varianceFactor(own, free.values) }),
        ...(model.hasFreeAnnualWave && { months: calendarMonthsIn(own) }),
        moments: { ...moments, predictedM: sums.predictedM() },
      };
    };
    const whole = describeFit(model, global, months, after[m]);
    const described: [string, Estimate][] = [];
    for (const [name, used] of usedFits) {
      await pause();
      const own = groups?.months.get(name) ?? [];
      const sums = new ResidualSums().addMonths(model, used.values, own);
      const estimate = describeGroup(solver, used.pulled?.own ?? used, describeFit(model, used, own, sums), whole);
      described.push([name, completed(estimate, own, sums)]);
    }
    const groupTest = model.isRegularised ? undefined : groupTestOf([...groupFits.values()], global);
    entries[model.name] = {
      ...(model.terms && { terms: model.terms }),
      global: completed(whole, months, after[m]),
      ...(groups && { groups: Object.fromEntries(described), fallbacks: Object.fromEntries(fallbacks) }),
      ...(groupTest && { groupTest }),
    };
  }
  return {
    models: entries,
    uncorrected: { metrics: before.metrics(), errorModel: before.errorModel() },
    typicalAnomalies: typicalAnomalies(months, reduction, anomaliesOf(models)),
  };
}

/** √(Σ w x² / Σ w) for each anomaly x. */
function typicalAnomalies(months: Months, reduction: Reduction, anomalies: readonly Anomaly[]): Record<string, number> {
  const factor = reduction.factorOf(months, anomalies);
  const weight = months.reduce((sum, part) => sum + part.weight, 0);
  return Object.fromEntries(anomalies.map((name, j) => [ANOMALIES[name].of, factor.columnNorm(j) / Math.sqrt(weight)]));
}
