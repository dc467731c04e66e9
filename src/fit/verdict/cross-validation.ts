// Predictions of each month from a fit that did not see it.

import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { ModelValues } from "../../models/corrections/correction.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { withinAsync } from "../../support/errors.js";
import { type Months, rowsIn, type StationMonth } from "../blocks/station-months.js";
import { fitMonths } from "../estimate/estimate.js";
import { type Groups, tryGroupFit } from "../estimate/groups.js";
import type { ModelFit } from "../estimate/model-fit.js";
import { shrink } from "../estimate/shrink.js";
import type { Solution } from "../estimators/estimator.js";
import type { Solver } from "../estimators/solver.js";
import type { Candidate } from "./candidate.js";
import type { Folds } from "./folds.js";

/** Some months, by the fold that each lies in. */
type ByFold = ReadonlyMap<number, Months>;

/** Gives the values of the groups that a fold touches, as fitted for that fold. */
type GroupsFor = (fold: number, touched: string[], global: number[], solver: Solver) => Promise<[string, number[]][]>;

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
export async function crossValidate(name: string, fit: ModelFit, folds: Folds): Promise<Candidate> {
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
    const predict = async (): Promise<void> => {
      const rest = { model, values: await globalFor(fold, step) };
      global[fold] = rest;
      if (!groupsFor) return;
      const touched = groupBy(months, (month) => groupOf.get(month));
      for (const [group, values] of await groupsFor(fold, [...touched.keys()], rest.values, step)) {
        const own = { model, values };
        for (const month of touched.get(group) ?? []) grouped.set(month, own);
      }
    };
    const label = `cross-validation without ${folds.names[fold]}`;
    await (folds.isRequested ? withinAsync(label, predict) : predict());
  }
  return candidateOf(name, fit, (month) => global[folds.foldOf(month)], grouped);
}

/** The fit as it stands, which flatters it on its own rows. */
export function onFittedRows(name: string, fit: ModelFit): Candidate {
  const grouped = new Map<StationMonth, ModelValues>();
  for (const [group, { values }] of fit.shrunk ?? fit.groupFits) {
    for (const month of fit.groups?.months.get(group) ?? []) grouped.set(month, { model: fit.solver.model, values });
  }
  return candidateOf(name, fit, () => undefined, grouped);
}

function candidateOf(
  name: string,
  { solver: { model }, global: { values }, groups, groupFits }: ModelFit,
  globalIn: (month: StationMonth) => ModelValues | undefined,
  grouped: ReadonlyMap<StationMonth, ModelValues>,
): Candidate {
  const whole = { model, values };
  const plain: Candidate = { name, model, parameters: values.length, valuesIn: (month) => globalIn(month) ?? whole };
  if (!groups) return plain;
  const fitted = [...groups.months].filter(([group]) => groupFits.has(group));
  return {
    name,
    model,
    parameters: values.length * (1 + groupFits.size),
    valuesIn: (month) => grouped.get(month) ?? plain.valuesIn(month),
    global: { ...plain, name: `${name}, ${GLOBAL}` },
    groups: new Map(
      fitted.map(([group, months]) => [group, { months, isTested: months.some((month) => grouped.has(month)) }]),
    ),
  };
}

function groupFitter(fit: ModelFit, groups: Groups, folds: Folds): GroupsFor {
  const byFold = new Map([...groups.months].map(([name, months]) => [name, groupBy(months, folds.foldOf)]));
  return (groups.shrink && folds.isRequested ? shrunkAnew : shrunkAlike)(fit, groups, byFold, folds);
}

/** Any shrinking keeps the strength that it has in the whole fit, which spares a covariance for each fold. */
function shrunkAlike(
  { solver, groupFits, shrunk }: ModelFit,
  { minRows }: Groups,
  byFold: ReadonlyMap<string, ByFold>,
  folds: Folds,
): GroupsFor {
  const fitters = new Map(
    [...groupFits].map(([name, { solution }]) => {
      const months = byFold.get(name) ?? new Map<number, Months>();
      const rows = [...months].map(([fold, own]) => ({ fold, n: rowsIn(own) }));
      return [name, { rows, valuesFor: valuesFor(solver, months, solution, folds) }];
    }),
  );
  return async (fold, touched, global, step) => {
    const fits: [string, number[]][] = [];
    for (const name of touched) {
      const group = fitters.get(name);
      if (!group) continue;
      const rows = sumOf(group.rows, (part) => (trains(part.fold, fold, folds) ? part.n : 0));
      const values = await tryGroupFit(rows, minRows, () => group.valuesFor(fold, step));
      if (typeof values !== "string") fits.push([name, shrunk?.get(name)?.shrinkAlike(values, global) ?? values]);
    }
    return fits;
  };
}

/** The spread between groups is estimated anew, from the refitted groups and those that lose no row. */
function shrunkAnew(
  { request, global, groupFits }: ModelFit,
  { minRows }: Groups,
  byFold: ReadonlyMap<string, ByFold>,
  folds: Folds,
): GroupsFor {
  return async (fold, touched, _, solver) => {
    const changed = [...byFold].filter(([, months]) => [...months.keys()].some((other) => !trains(other, fold, folds)));
    const fits = new Map(groupFits);
    for (const [name, months] of changed) {
      const rest = trainingFor(fold, months, folds);
      const fitted = await tryGroupFit(rowsIn(rest), minRows, () => fitMonths(solver, rest, request));
      if (typeof fitted === "string") fits.delete(name);
      else fits.set(name, fitted);
    }
    if (!touched.some((name) => fits.has(name))) return [];
    // Only the shrunk values are needed here, and they do not depend on the global covariance.
    const others = trainingFor(fold, new Map(folds.parts.entries()), folds);
    const target = await fitMonths(solver, others, { ...request, kind: "classical" }, global.values);
    return [...shrink(fits, target)].map(([name, { values }]) => [name, values]);
  };
}
