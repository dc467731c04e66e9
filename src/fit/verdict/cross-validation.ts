// Predictions of each month from a fit that did not see it.

import type { ModelValues } from "../../models/corrections/correction.js";
import { monthName } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { TropofitError, withinAsync } from "../../support/errors.js";
import { clustersOf } from "../blocks/clusters.js";
import { type Months, rowsIn, type StationMonth, splitBy, UNIT_OF } from "../blocks/station-months.js";
import type { CovarianceRequest } from "../estimate/covariance.js";
import { type Fitted, fitMonths } from "../estimate/estimate.js";
import { type Groups, tryGroupFit } from "../estimate/groups.js";
import { type Shrunk, shrink } from "../estimate/shrink.js";
import type { FoldTerms, Solver } from "../estimators/solver.js";
import type { Entrant } from "./comparisons.js";
import type { Contender } from "./trial.js";

export const FOLD_UNITS = ["station", "site", "year", "month"] as const;
export type FoldUnit = (typeof FOLD_UNITS)[number];

export interface Folds extends FoldTerms {
  unit: FoldUnit;
  parts: Map<string | number, Months>;
}

export function foldsOf(months: Months, unit: FoldUnit, isRequested: boolean): Folds {
  // The covariance has merged each site's months already.
  const sites = unit === "site" && clustersOf(months, unit).map((site) => site.rows());
  const parts = sites ? new Map(sites.map((own) => [UNIT_OF.site(own[0]), own])) : splitBy(months, unit);
  if (isRequested && parts.size < 2) {
    throw new TropofitError(
      `--cross-validate ${unit} needs two ${unit}s or more, but the rows have one. Choose another unit`,
    );
  }
  return { unit, parts, rows: rowsIn(months), isRequested };
}

export interface Experiment {
  solver: Solver;
  request: CovarianceRequest;
  global: Fitted;
  groups: Groups | undefined;
  /** The groups' own fits on all their rows, and what shrinking made of them. */
  groupFits: ReadonlyMap<string, Fitted>;
  shrunk: ReadonlyMap<string, Shrunk> | undefined;
}

/** Leaves out each fold in turn. A month whose group is then too small, or has no fit, gets the global values. */
export async function crossValidate(experiment: Experiment, folds: Folds): Promise<Entrant> {
  const { groups, solver } = experiment;
  const { model } = solver;
  const globalWithout = solver.withoutEach([...folds.parts.values()], experiment.global.solution, folds);
  const global = new Map<string | number, ModelValues>();
  const grouped = new Map<StationMonth, ModelValues>();
  const groupsWithout =
    groups && (groups.shrink && folds.isRequested ? shrunkAnew : shrunkAlike)(experiment, groups, folds);
  const groupOf = new Map(
    [...(groups?.months ?? [])].flatMap(([name, own]) => own.map((part) => [part, name] as const)),
  );

  for (const [fold, [key, months]] of [...folds.parts].entries()) {
    const label = `cross-validation without ${folds.unit} ${folds.unit === "month" ? monthName(Number(key)) : key}`;
    const step = solver.during(`Cross-validating ${model.name}`, fold, folds.parts.size);
    await step.pause();
    const predict = async (): Promise<void> => {
      const rest = { model, values: await globalWithout(fold, step) };
      global.set(key, rest);
      if (!groupsWithout) return;
      const touched = groupBy(months, (part) => groupOf.get(part));
      for (const [name, values] of await groupsWithout(key, [...touched.keys()], rest.values, step)) {
        const own = { model, values };
        for (const part of touched.get(name) ?? []) grouped.set(part, own);
      }
    };
    await (folds.isRequested ? withinAsync(label, predict) : predict());
  }
  const keyOf = UNIT_OF[folds.unit];
  const globalIn: Contender = (part) => global.get(keyOf(part)) ?? { model, values: experiment.global.values };
  const fitted = [...(groups?.months ?? [])].filter(([name]) => experiment.groupFits.has(name));
  return groups
    ? { model, own: (part) => grouped.get(part) ?? globalIn(part), global: globalIn, groups: new Map(fitted) }
    : { model, own: globalIn };
}

/** Gives the values of the groups that a fold touches, without that fold. */
type GroupsWithout = (
  key: string | number,
  touched: string[],
  global: number[],
  solver: Solver,
) => Promise<[string, number[]][]>;

/** Any shrinking keeps the strength that it has in the whole fit, which spares a covariance for each fold. */
function shrunkAlike({ solver, groupFits, shrunk }: Experiment, groups: Groups, folds: Folds): GroupsWithout {
  const shortcuts = new Map(
    [...groupFits].map(([name, { solution }]) => {
      const months = groups.months.get(name) ?? [];
      const parts = splitBy(months, folds.unit);
      const without = solver.withoutEach([...parts.values()], solution, folds);
      return [name, { rows: rowsIn(months), parts, keys: [...parts.keys()], without }];
    }),
  );
  return async (key, touched, global, step) => {
    const fits: [string, number[]][] = [];
    for (const name of touched) {
      const group = shortcuts.get(name);
      if (!group) continue;
      const rest = group.rows - rowsIn(group.parts.get(key) ?? []);
      const values = await tryGroupFit(rest, groups.minRows, () => group.without(group.keys.indexOf(key), step));
      if (typeof values !== "string") fits.push([name, shrunk?.get(name)?.shrinkAlike(values, global) ?? values]);
    }
    return fits;
  };
}

/** The spread between groups is estimated anew, from the refitted groups and the untouched ones. */
function shrunkAnew({ request, global, groupFits }: Experiment, groups: Groups, folds: Folds): GroupsWithout {
  return async (key, touched, _, solver) => {
    const isLeft = (part: StationMonth): boolean => UNIT_OF[folds.unit](part) !== key;
    const fits = new Map([...groupFits].filter(([name]) => !touched.includes(name)));
    for (const name of touched) {
      const rest = groups.months.get(name)?.filter(isLeft) ?? [];
      const fitted = await tryGroupFit(rowsIn(rest), groups.minRows, () => fitMonths(solver, rest, request));
      if (typeof fitted !== "string") fits.set(name, fitted);
    }
    if (!touched.some((name) => fits.has(name))) return [];
    // Only the shrunk values are needed here, and they do not depend on the global covariance.
    const others = [...folds.parts.values()].flat().filter(isLeft);
    const target = await fitMonths(solver, others, { ...request, kind: "classical" }, global.values);
    return [...shrink(fits, target)].map(([name, { values }]) => [name, values]);
  };
}
