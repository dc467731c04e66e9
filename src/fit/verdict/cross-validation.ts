// Predictions of each month from a fit that did not see it.

import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { ModelValues } from "../../models/corrections/correction.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { type Months, rowsIn, type StationMonth } from "../blocks/station-months.js";
import type { Fitted } from "../estimate/estimate.js";
import { fitMonths, pulledAlike } from "../estimate/estimate.js";
import { type Groups, tryGroupFit } from "../estimate/groups.js";
import type { ModelFit } from "../estimate/model-fit.js";
import { shrink } from "../estimate/shrink.js";
import type { Solution } from "../solvers/estimator.js";
import type { Solver } from "../solvers/solver.js";
import type { FormulaCandidate } from "./candidate.js";
import { globalNameOf } from "./candidate.js";
import type { Folds } from "./folds.js";

/** Some months, by the fold that each lies in. */
type ByFold = ReadonlyMap<number, Months>;

/** Gives the values of the groups that a fold touches, as fitted for that fold. */
type GroupsFor = (fold: number, touched: string[], global: number[], solver: Solver) => Promise<[string, number[]][]>;

/** Shrinking needs every group's covariance, so more folds than this share its strength in this many batches. */
const MAX_SHRINKINGS = 10;

/** Whether the rows of one fold enter the fit that predicts another. */
function trains(fold: number, predicted: number, { isForward }: Folds): boolean {
  return isForward ? fold < predicted : fold !== predicted;
}

function trainingFor(predicted: number, months: ByFold, folds: Folds): Months {
  return [...months].flatMap(([fold, own]) => (trains(fold, predicted, folds) ? own : []));
}

/** Returns a function that gives the values of a fit for a fold. */
function valuesFor(
  solver: Solver,
  months: ByFold,
  whole: Solution,
  folds: Folds,
): (fold: number, step: Solver) => Promise<number[]> {
  if (folds.isForward) return async (fold, step) => (await step.solve(trainingFor(fold, months, folds))).values;
  const [without, keys] = [solver.withoutEach([...months.values()], whole, folds), [...months.keys()]];
  return (fold, step) => without(keys.indexOf(fold), step);
}

/** A month whose group is too small for its fold, or has no fit, gets the global values. */
export async function crossValidate(name: string, fit: ModelFit, folds: Folds): Promise<FormulaCandidate> {
  const { groups, solver } = fit;
  const { model } = solver;
  const globalFor = valuesFor(solver, new Map(folds.parts.entries()), fit.global.solution, folds);
  const groupsFor = groups && groupFitter(fit, groups, folds);
  const groupOf = new Map<StationMonth, string>();
  for (const [group, months] of groups?.months ?? []) for (const month of months) groupOf.set(month, group);
  const global: ModelValues[] = [];
  const grouped = new Map<StationMonth, ModelValues>();

  for (const [fold, months] of folds.parts.entries()) {
    if (folds.isForward && fold === 0) continue;
    const step = solver.during(`Cross-validating ${name}`, fold, folds.parts.length);
    await step.pause();
    global[fold] = { model, values: pulledAlike(fit.global, await globalFor(fold, step)) };
    if (!groupsFor) continue;
    const touched = groupBy(months, (month) => groupOf.get(month));
    for (const [group, values] of await groupsFor(fold, [...touched.keys()], [...global[fold].values], step)) {
      const own = { model, values };
      for (const month of touched.get(group) ?? []) grouped.set(month, own);
    }
  }
  return candidateOf(name, fit, (month) => global[folds.foldOf(month)], grouped);
}

/** The fit as it stands, which flatters it on its own rows. */
export function onFittedRows(name: string, fit: ModelFit): FormulaCandidate {
  const grouped = new Map<StationMonth, ModelValues>();
  for (const [group, { values }] of fit.usedFits) {
    for (const month of fit.groups?.months.get(group) ?? []) grouped.set(month, { model: fit.solver.model, values });
  }
  return candidateOf(name, fit, () => undefined, grouped);
}

function candidateOf(
  name: string,
  { solver: { model }, global: { values }, groups, groupFits }: ModelFit,
  globalIn: (month: StationMonth) => ModelValues | undefined,
  grouped: ReadonlyMap<StationMonth, ModelValues>,
): FormulaCandidate {
  const whole = { model, values };
  const plain: FormulaCandidate = {
    name,
    model,
    parameters: values.length,
    valuesIn: (month) => globalIn(month) ?? whole,
  };
  if (!groups) return plain;
  const fitted = [...groups.months].filter(([group]) => groupFits.has(group));
  return {
    name,
    model,
    parameters: values.length * (1 + groupFits.size),
    valuesIn: (month) => grouped.get(month) ?? plain.valuesIn(month),
    grouped: true,
    global: { ...plain, name: globalNameOf(name), use: GLOBAL, grouped: true },
    groups: new Map(
      fitted.map(([group, months]) => [group, { months, isTested: months.some((month) => grouped.has(month)) }]),
    ),
  };
}

function groupFitter(fit: ModelFit, groups: Groups, folds: Folds): GroupsFor {
  const fitters = new Map(
    [...fit.groupFits].map(([name, { solution }]) => {
      const months = groupBy(groups.months.get(name) ?? [], folds.foldOf);
      const rows = [...months].map(([fold, own]) => ({ fold, n: rowsIn(own) }));
      return [name, { rows, valuesFor: valuesFor(fit.solver, months, solution, folds) }];
    }),
  );
  const shrinkingFor = groups.shrink ? shrinkings(fit, groups, folds) : undefined;
  return async (fold, touched, global, step) => {
    const fits: [string, number[]][] = [];
    for (const name of touched) {
      const group = fitters.get(name);
      if (!group) continue;
      const rows = sumOf(group.rows, (part) => (trains(part.fold, fold, folds) ? part.n : 0));
      const own = await tryGroupFit(rows, groups.minRows, () => group.valuesFor(fold, step));
      if (typeof own === "string") continue;
      const values = shrinkingFor
        ? (await shrinkingFor(fold, step)).get(name)?.pulled?.move(own, global)
        : (fit.usedFits.get(name)?.pulled?.move(own) ?? own);
      if (values) fits.push([name, values]);
    }
    return fits;
  };
}

/** Returns a function that tells how far to shrink each group in a fold, from rows that leave out the fold's whole batch. */
function shrinkings(
  { request, global, groupFits }: ModelFit,
  groups: Groups,
  folds: Folds,
): (fold: number, solver: Solver) => Promise<ReadonlyMap<string, Fitted>> {
  const batchOf = (fold: number): number => (folds.isForward ? fold : fold % MAX_SHRINKINGS);
  const known = new Map<number, ReadonlyMap<string, Fitted>>();
  return async (fold, solver) => {
    const batch = batchOf(fold);
    const earlier = known.get(batch);
    if (earlier) return earlier;
    const isTraining = (month: StationMonth): boolean => trains(batchOf(folds.foldOf(month)), batch, folds);
    const fits = new Map<string, Fitted>();
    for (const [name, whole] of groupFits) {
      const months = groups.months.get(name) ?? [];
      const rest = months.filter(isTraining);
      const isWhole = rest.length === months.length;
      const fitted = isWhole
        ? whole
        : await tryGroupFit(rowsIn(rest), groups.minRows, () => fitMonths(solver, rest, request));
      if (typeof fitted !== "string") fits.set(name, fitted);
    }
    // Only the shrunk values are needed here, and they do not depend on the global covariance.
    const target = await fitMonths(
      solver,
      folds.parts.flat().filter(isTraining),
      { ...request, kind: "classical" },
      global.values,
    );
    const shrunk = shrink(fits, { ...target, values: pulledAlike(global, target.values) });
    known.set(batch, shrunk);
    return shrunk;
  };
}
