// One model, fitted to all the months and to each group.

import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Months } from "../blocks/station-months.js";
import type { Solver } from "../solvers/solver.js";
import type { CovarianceRequest } from "./covariance.js";
import { type Fitted, fitMonths } from "./estimate.js";
import { fitEachGroup, type Groups } from "./groups.js";
import type { NormalPrior } from "./prior.js";
import { withPrior } from "./prior.js";
import { shrink } from "./shrink.js";

/** The prior of a group, or of the global fit. */
export type PriorFor = (group: string) => NormalPrior | undefined;

export interface ModelFit {
  solver: Solver;
  request: CovarianceRequest;
  global: Fitted;
  groups: Groups | undefined;
  /** The groups' own fits, what shrinking or a prior made of them, and why the others have none. */
  groupFits: ReadonlyMap<string, Fitted>;
  usedFits: ReadonlyMap<string, Fitted>;
  fallbacks: ReadonlyMap<string, string>;
}

export async function fitModel(
  solver: Solver,
  months: Months,
  wanted: Groups | undefined,
  request: CovarianceRequest,
  priorFor: PriorFor = () => undefined,
): Promise<ModelFit> {
  const global = withPrior(await fitMonths(solver, months, request), priorFor(GLOBAL));
  const groups = wanted && solver.model.isRegularised ? { ...wanted, shrink: false } : wanted;
  const { fits, fallbacks } = groups
    ? await fitEachGroup(solver, groups, request)
    : { fits: new Map(), fallbacks: new Map() };
  // A prior reaches shrunk groups through the global values, and must not count twice.
  const usedFits = groups?.shrink
    ? shrink(fits, global)
    : new Map([...fits].map(([name, own]) => [name, withPrior(own, priorFor(name))]));
  return { solver, request, global, groups, groupFits: fits, usedFits, fallbacks };
}
