import type { Correction } from "../../models/corrections/correction.js";
import { monthName } from "../../support/calendar.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { TropofitError, withinAsync } from "../../support/errors.js";
import { type Months, rowsIn, type StationMonth, splitBy, UNIT_OF } from "../blocks/station-months.js";
import type { CovarianceRequest } from "../estimate/covariance.js";
import { type Fitted, fitMonths } from "../estimate/estimate.js";
import { type Groups, tryGroupFit } from "../estimate/groups.js";
import { shrink } from "../estimate/shrink.js";
import type { Solver } from "../estimators/solver.js";
import { ResidualSums } from "./residual-sums.js";

export const FOLD_UNITS = ["station", "site", "year", "month"] as const;
export type FoldUnit = (typeof FOLD_UNITS)[number];

export interface Folds {
  unit: FoldUnit;
  keys: (string | number)[];
  months: StationMonth[][];
}

export function foldsOf(months: Months, unit: FoldUnit): Folds {
  const parts = splitBy(months, unit);
  if (parts.size < 2) {
    throw new TropofitError(
      `--cross-validate ${unit} needs two ${unit}s or more, but the rows have one. Choose another unit`,
    );
  }
  return { unit, keys: [...parts.keys()], months: [...parts.values()] };
}

/** The errors of one approach on rows that it did not see: in all, and fold by fold. */
export class HeldOut {
  readonly sums = new ResidualSums();
  readonly folds: { n: number; absolute: number; squares: number }[] = [];

  addFold(model: Correction, parts: Iterable<[values: readonly number[], months: Months]>): void {
    const { sums } = this;
    const { n, absolute, squares } = sums;
    for (const [values, months] of parts) sums.addMonths(model, values, months);
    this.folds.push({ n: sums.n - n, absolute: sums.absolute - absolute, squares: sums.squares - squares });
  }
}

export interface Experiment {
  solver: Solver;
  request: CovarianceRequest;
  global: Fitted;
  groups: Groups | undefined;
  /** The groups' own fits on all their rows. */
  groupFits: ReadonlyMap<string, Fitted>;
}

/** Leaves out each fold in turn, and predicts it from the rest. */
export async function crossValidate(
  experiment: Experiment,
  folds: Folds,
): Promise<{ global: HeldOut; groups: HeldOut | undefined }> {
  const { groups } = experiment;
  const { model } = experiment.solver;
  const rows = sumOf(folds.months, rowsIn);
  const globalWithout = experiment.solver.withoutEach(folds.months, experiment.global.solution, folds.unit, rows);
  const groupsWithout = groups && (groups.shrink ? shrunkGroupsWithout : ownGroupsWithout)(experiment, groups, folds);
  const result = { global: new HeldOut(), groups: groups && new HeldOut() };
  const groupOf = new Map(
    [...(groups?.months ?? [])].flatMap(([name, months]) => months.map((part) => [part, name] as const)),
  );

  for (const [fold, months] of folds.months.entries()) {
    const key = folds.keys[fold];
    const label = `cross-validation without ${folds.unit} ${folds.unit === "month" ? monthName(Number(key)) : key}`;
    const solver = experiment.solver.during(`Cross-validating ${model.name}`, fold, folds.keys.length);
    await solver.pause();
    await withinAsync(label, async () => {
      const values = await globalWithout(fold, solver);
      result.global.addFold(model, [[values, months]]);
      if (!groupsWithout || !result.groups) return;
      const heldOut = groupBy(months, (part) => groupOf.get(part) ?? null);
      const touched = [...heldOut.keys()].filter((name) => name !== null);
      const refitted = await groupsWithout(fold, touched, solver);
      const valuesOf = (name: string | null): number[] => (name !== null && refitted.get(name)?.values) || values;
      result.groups.addFold(
        model,
        [...heldOut].map(([name, part]) => [valuesOf(name), part]),
      );
    });
  }
  return result;
}

/** Gives the values of the groups that a fold touches, without that fold. A group that is then too small is absent. */
type GroupsWithout = (fold: number, touched: string[], solver: Solver) => Promise<Map<string, { values: number[] }>>;

async function refit<T>(
  groups: Groups,
  names: string[],
  { unit, keys }: Folds,
  fold: number,
  fit: (months: StationMonth[], name: string) => Promise<T>,
): Promise<Map<string, T>> {
  const fits = new Map<string, T>();
  for (const name of names) {
    const rest = groups.months.get(name)?.filter((part) => UNIT_OF[unit](part) !== keys[fold]) ?? [];
    const result = await tryGroupFit(rest, groups.minRows, () => fit(rest, name));
    if (typeof result !== "string") fits.set(name, result);
  }
  return fits;
}

function ownGroupsWithout(experiment: Experiment, groups: Groups, folds: Folds): GroupsWithout {
  const rows = sumOf(folds.months, rowsIn);
  const shortcuts = new Map(
    [...experiment.groupFits].map(([name, { solution }]) => {
      const parts = splitBy(groups.months.get(name) ?? [], folds.unit);
      const without = experiment.solver.withoutEach([...parts.values()], solution, folds.unit, rows);
      return [name, { keys: [...parts.keys()], without }];
    }),
  );
  return (fold, touched, solver) =>
    refit(groups, touched, folds, fold, async (rest, name) => {
      const shortcut = shortcuts.get(name);
      return shortcut
        ? { values: await shortcut.without(shortcut.keys.indexOf(folds.keys[fold]), solver) }
        : solver.solve(rest);
    });
}

/** The spread between groups is estimated anew too, from the refitted groups and the untouched ones. */
function shrunkGroupsWithout({ request, global, groupFits }: Experiment, groups: Groups, folds: Folds): GroupsWithout {
  return async (fold, touched, solver) => {
    const refitted = await refit(groups, touched, folds, fold, (rest) => fitMonths(solver, rest, request));
    if (refitted.size === 0) return refitted;
    const others = folds.months.filter((_, other) => other !== fold).flat();
    // Only the shrunk values are needed here, and they do not depend on the global covariance.
    const target = await fitMonths(solver, others, { ...request, kind: "classical" }, global.values);
    const untouched = [...groupFits].filter(([name]) => !touched.includes(name));
    return shrink(new Map([...untouched, ...refitted]), target);
  };
}
