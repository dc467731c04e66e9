import type { Estimate } from "../models/coefficients.js";
import { TropofitError } from "../models/errors.js";
import { compareGroups, type Grouping, groupsAt } from "../models/grouping.js";
import { LIMITS } from "../observations/limits.js";
import { type Cell, type CellStation, partition, rowsIn } from "./cells.js";
import type { CovarianceRequest } from "./covariance.js";
import { describeFit, type Fitted, fitCells, intervalsOf } from "./estimate.js";
import { standardErrorsOf, Undetermined } from "./least-squares.js";
import type { Solver } from "./solver.js";

export interface Groups {
  cells: Map<string, Cell[]>;
  fewestRows: number;
  shrink: boolean;
}

/** With fewer rows than this, a group's own scatter is too uncertain to replace the global error model. */
const FEWEST_ROWS_FOR_AN_ERROR_MODEL = 200;

export function groupCells(cells: readonly Cell[], groupings: readonly Grouping[]): Map<string, Cell[]> {
  const finders = new Map<CellStation, (month: number) => string | undefined>();
  const groups = partition(cells, ({ station, month }) => {
    const find = finders.get(station) ?? groupsAt(groupings, { ...station.site, name: station.name });
    finders.set(station, find);
    return find(month);
  });
  if (groups.size > LIMITS.groups) {
    throw new TropofitError(
      `--by gives ${groups.size} groups, above the limit of ${LIMITS.groups}. Choose a coarser grouping`,
    );
  }
  return new Map([...groups].sort(([a], [b]) => compareGroups(a, b)));
}

/** Runs a group's fit, or gives the reason why the group has none. */
export function attempt<T>(cells: readonly Cell[], fewestRows: number, fit: () => T): T | string {
  const n = rowsIn(cells);
  if (n < fewestRows) return `too little data: ${n} rows, fewer than ${fewestRows}`;
  try {
    return fit();
  } catch (error) {
    if (error instanceof Undetermined) return error.message;
    throw error;
  }
}

export function fitEachGroup(
  solver: Solver,
  groups: Groups,
  request: CovarianceRequest,
): { fits: Map<string, Fitted>; fallbacks: Map<string, string> } {
  const fits = new Map<string, Fitted>();
  const fallbacks = new Map<string, string>();
  for (const [name, cells] of groups.cells) {
    const result = attempt(cells, groups.fewestRows, () => fitCells(solver, cells, request));
    if (typeof result === "string") fallbacks.set(name, result);
    else fits.set(name, result);
  }
  return { fits, fallbacks };
}

export function describeGroup(
  solver: Solver,
  own: Fitted,
  used: Fitted,
  cells: readonly Cell[],
  global: Estimate,
): Estimate {
  const estimate = describeFit(solver.model, used, cells);
  return {
    ...estimate,
    errorModel: estimate.n < FEWEST_ROWS_FOR_AN_ERROR_MODEL ? global.errorModel : estimate.errorModel,
    differsFromGlobal: intervalsOf(own).map(([low, high], j) => global.values[j] < low || global.values[j] > high),
    ...(used !== own && { unshrunk: { values: own.values, standardErrors: standardErrorsOf(own.covariance) } }),
  };
}
