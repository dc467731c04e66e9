import type { Estimate } from "../../models/coefficients/file.js";
import {
  compareGroups,
  type Grouping,
  groupsAt,
  type NamedSite,
  placeOfStation,
} from "../../models/coefficients/grouping.js";
import { LIMITS } from "../../observations/limits.js";
import { groupBy } from "../../support/collections.js";
import { TropofitError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { standardErrorsOf, Undetermined } from "../algebra/least-squares.js";
import { type Months, rowsIn, type StationMonth } from "../blocks/station-months.js";
import type { Solver } from "../solvers/solver.js";
import type { CovarianceRequest } from "./covariance.js";
import { type Fitted, fitMonths, intervalsOf } from "./estimate.js";

export interface Groups {
  months: Map<string, StationMonth[]>;
  minRows: number;
  shrink: boolean;
}

/** With fewer rows than this, a group's own scatter is too uncertain to replace the global error model. */
const MIN_ROWS_FOR_AN_ERROR_MODEL = 200;

export function splitIntoGroups(months: Months, groupings: readonly Grouping[]): Map<string, StationMonth[]> {
  const finders = new Map<NamedSite, (month: number) => string | undefined>();
  const groups = groupBy(months, ({ station, month }) => {
    const find = finders.get(station) ?? groupsAt(groupings, placeOfStation(station));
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

export function ungroupedMonths(groups: Groups, months: Months): StationMonth[] {
  const grouped = new Set([...groups.months.values()].flat());
  return months.filter((part) => !grouped.has(part));
}

/** Runs a group's fit, or gives the reason why the group has none. */
export async function tryGroupFit<T>(n: number, minRows: number, fit: () => Promise<T>): Promise<T | string> {
  if (n < minRows) return `too little data: ${plural(n, "row")}, fewer than ${minRows}`;
  try {
    return await fit();
  } catch (error) {
    if (error instanceof Undetermined) return error.message;
    throw error;
  }
}

export async function fitEachGroup(
  solver: Solver,
  groups: Groups,
  request: CovarianceRequest,
): Promise<{ fits: Map<string, Fitted>; fallbacks: Map<string, string> }> {
  const fits = new Map<string, Fitted>();
  const fallbacks = new Map<string, string>();
  for (const [name, months] of groups.months) {
    const step = solver.during(`Groups of ${solver.model.name}`, fits.size + fallbacks.size, groups.months.size);
    const result = await tryGroupFit(rowsIn(months), groups.minRows, () => fitMonths(step, months, request));
    if (typeof result === "string") fallbacks.set(name, result);
    else fits.set(name, result);
  }
  return { fits, fallbacks };
}

export function describeGroup(
  solver: Solver,
  own: Fitted,
  used: Fitted,
  estimate: Estimate,
  global: Estimate,
): Estimate {
  const isTooSmall = estimate.n < MIN_ROWS_FOR_AN_ERROR_MODEL && !solver.model.isRegularised;
  return {
    ...estimate,
    errorModel: isTooSmall ? global.errorModel : estimate.errorModel,
    differsFromGlobal: intervalsOf(own).map(([low, high], j) => global.values[j] < low || global.values[j] > high),
    ...(used !== own && { unshrunk: { values: own.values, standardErrors: standardErrorsOf(own.covariance) } }),
  };
}
