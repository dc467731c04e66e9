import type { Estimate, ModelEntry } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import {
  compareGroups,
  type Grouping,
  groupsAt,
  type NamedSite,
  placeOfStation,
} from "../../models/coefficients/grouping.js";
import { LIMITS } from "../../observations/limits.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { TropofitError } from "../../support/errors.js";
import { stationKey } from "../../support/station-name.js";
import { plural } from "../../support/words.js";
import { chiSquareTail } from "../algebra/distributions.js";
import { Undetermined } from "../algebra/least-squares.js";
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
  for (const [name, [{ station }]] of groups) {
    if (stationKey(name) !== stationKey(GLOBAL)) continue;
    throw new TropofitError(
      `--by puts ${station.name} into a group "${name}", which is the name of the fit without groups. Give that group another name`,
    );
  }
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
  estimate: Estimate,
  global: Pick<Estimate, "values" | "errorModel">,
): Estimate {
  const isTooSmall = estimate.n < MIN_ROWS_FOR_AN_ERROR_MODEL && !solver.model.isRegularised;
  return {
    ...estimate,
    errorModel: isTooSmall ? global.errorModel : estimate.errorModel,
    differsFromGlobal: intervalsOf(own).map(([low, high], j) => global.values[j] < low || global.values[j] > high),
  };
}

const CENTRE_STEPS = 20;
/** Rows without noise would divide by zero. */
const LEAST_VARIANCE = 1e-60;

/**
 * Whether the groups differ at all. For each parameter, Cochran's (1954) Q sums the groups' squared distances from a
 * common value. Here each is the likelihood ratio (ν − ½) ln(1 + t²/ν) of Student's t, which is nearly χ²₁ even where a
 * group has few clusters. The least p-value is multiplied by the number of parameters (Bonferroni).
 */
export function groupTestOf(groups: readonly Fitted[], global: Fitted): ModelEntry["groupTest"] {
  if (groups.length < 2) return undefined;
  const pValues = global.values.map((start, j) => {
    const parts = groups.map(({ values, covariance, degreesOfFreedom }) => ({
      value: values[j],
      freedom: degreesOfFreedom[j] - 0.5,
      spread: degreesOfFreedom[j] * covariance[j][j] + LEAST_VARIANCE,
    }));
    let centre = start;
    for (let step = 0; step < CENTRE_STEPS; step++) {
      const weights = parts.map(({ value, freedom, spread }) => freedom / (spread + (value - centre) ** 2));
      centre = sumOf(parts.entries(), ([g, { value }]) => weights[g] * value) / sumOf(weights, Number);
    }
    const q = sumOf(parts, ({ value, freedom, spread }) => freedom * Math.log1p((value - centre) ** 2 / spread));
    return chiSquareTail(q, groups.length - 1);
  });
  return { groups: groups.length, pValue: Math.min(1, pValues.length * Math.min(...pValues)) };
}
