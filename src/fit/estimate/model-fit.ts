// One model, fitted to all the months and to each group.

import type { Months } from "../blocks/station-months.js";
import type { Solver } from "../solvers/solver.js";
import type { CovarianceRequest } from "./covariance.js";
import { type Fitted, fitMonths } from "./estimate.js";
import { fitEachGroup, type Groups } from "./groups.js";
import { type Shrunk, shrink } from "./shrink.js";

export interface ModelFit {
  solver: Solver;
  request: CovarianceRequest;
  global: Fitted;
  groups: Groups | undefined;
  /** The groups' own fits, what shrinking made of them, and why the others have none. */
  groupFits: ReadonlyMap<string, Fitted>;
  shrunk: ReadonlyMap<string, Shrunk> | undefined;
  fallbacks: ReadonlyMap<string, string>;
}

export async function fitModel(
  solver: Solver,
  months: Months,
  wanted: Groups | undefined,
  request: CovarianceRequest,
): Promise<ModelFit> {
  const global = await fitMonths(solver, months, request);
  const groups = wanted && solver.model.isRegularised ? { ...wanted, shrink: false } : wanted;
  const { fits, fallbacks } = groups
    ? await fitEachGroup(solver, groups, request)
    : { fits: new Map(), fallbacks: new Map() };
  const shrunk = groups?.shrink ? shrink(fits, global) : undefined;
  return { solver, request, global, groups, groupFits: fits, shrunk, fallbacks };
}
