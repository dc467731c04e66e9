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

function ownGroupsWithout({ solver, groupFits }: Experiment, groups: Groups, folds: Folds): GroupsWithout {
  const rows = sumOf(folds.months, rowsIn);
  const shortcuts = [...groupFits].map(([name, { solution }]) => {
    const parts = splitBy(groups.months.get(name) ?? [], folds.unit);
    return { name, parts, without: solver.withoutEach([...parts.values()], solution, folds.unit, rows) };
  });
  return async (fold, touched, step) => {
    const fits = new Map<string, { values: number[] }>();
    for (const { name, parts, without } of shortcuts.filter((one) => touched.includes(one.name))) {
      const n = rowsIn(groups.months.get(name) ?? []) - rowsIn(parts.get(folds.keys[fold]) ?? []);
      const values = await tryGroupFit(n, groups.minRows, () =>
        without([...parts.keys()].indexOf(folds.keys[fold]), step),
      );
      if (typeof values !== "string") fits.set(name, { values });
    }
    return fits;
  };
}

/** The spread between groups is estimated anew too, from the refitted groups and the untouched ones. */
function shrunkGroupsWithout({ request, global, groupFits }: Experiment, groups: Groups, folds: Folds): GroupsWithout {
  return async (fold, touched, solver) => {
    const fits = new Map([...groupFits].filter(([name]) => !touched.includes(name)));
    for (const name of touched) {
      const rest = groups.months.get(name)?.filter((part) => UNIT_OF[folds.unit](part) !== folds.keys[fold]) ?? [];
      const fitted = await tryGroupFit(rowsIn(rest), groups.minRows, () => fitMonths(solver, rest, request));
      if (typeof fitted !== "string") fits.set(name, fitted);
    }
    if (!touched.some((name) => fits.has(name))) return fits;
    // Only the shrunk values are needed here, and they do not depend on the global covariance.
    const others = folds.months.toSpliced(fold, 1).flat();
    return shrink(fits, await fitMonths(solver, others, { ...request, kind: "classical" }, global.values));
  };
}
