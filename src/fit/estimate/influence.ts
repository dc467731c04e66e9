// Sites that decide a fit by themselves.

import type { ModelEntry } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { sumOf } from "../../support/collections.js";
import { Undetermined } from "../algebra/least-squares.js";
import { clustersOf } from "../blocks/clusters.js";
import type { Months } from "../blocks/station-months.js";
import { partialBy, rootMeanSquare } from "../diff/moments.js";
import type { Solution } from "../solvers/estimator.js";
import type { Solver } from "../solvers/solver.js";
import { pulledAlike } from "./estimate.js";
import { shiftsWithoutEach } from "./jackknife.js";
import type { ModelFit } from "./model-fit.js";

const MIN_EFFECT_MM = 3;
/** How many times the effect of any other site. A sound site in an odd climate can reach six in a small network. */
const MIN_RATIO = 8;
/** Among fewer, the others give no measure of what a sound site does. */
const MIN_SITES = 5;
/** Several faulty sites would hide each other, so up to this many may stand out together. */
const MAX_SITES_NAMED = 3;

export interface InfluentialSite {
  model: string;
  stations: string[];
  /** How far a typical day's delay moves without the site. */
  effectMm: number;
  /** The most that it moves without any site that does not stand out. */
  othersMm: number;
}

/**
 * The sites without which a typical day's delay moves by millimetres, and far more than without any other. A faulty
 * site distorts what the sound ones seem to do, so the others are judged in a fit without it. `leverages` are those of
 * `leveragesOf`.
 */
export async function influentialSites(
  solver: Solver,
  whole: Solution,
  months: Months,
  leverages: readonly number[],
): Promise<InfluentialSite[]> {
  const effectMmOf = (shift: readonly number[]): number =>
    1000 * Math.max(...shift.map((change, j) => Math.abs(change * leverages[j])));
  const strongestOf = (sites: readonly Months[], solution: Solution): { site: Months; effectMm: number } =>
    shiftsWithoutEach(solution, sites, solver.model)
      .map((shift, s) => ({ site: sites[s], effectMm: effectMmOf(shift) }))
      .reduce((a, b) => (b.effectMm > a.effectMm ? b : a), { site: [], effectMm: 0 });

  let others = clustersOf(months, "site").map((site) => site.rows());
  const maxSuspects = Math.min(MAX_SITES_NAMED, Math.floor(others.length / MIN_SITES));
  if (maxSuspects === 0) return [];
  const suspects: Months[] = [];
  let found: InfluentialSite[] = [];
  let strongest = strongestOf(others, whole);
  try {
    while (suspects.length < maxSuspects && strongest.effectMm > MIN_EFFECT_MM / maxSuspects) {
      suspects.push(strongest.site);
      others = others.filter((site) => !suspects.includes(site));
      const rest = others.flat();
      const without = await solver.solve(rest, whole.values);
      strongest = strongestOf(others, without);
      const othersMm = strongest.effectMm;
      const effects: InfluentialSite[] = [];
      for (const site of suspects) {
        const { values } = await solver.solve([...rest, ...site], without.values);
        const effectMm = effectMmOf(values.map((value, j) => value - without.values[j]));
        effects.push({ model: solver.model.name, stations: site[0].site.stations, effectMm, othersMm });
      }
      if (effects.every(({ effectMm }) => effectMm > Math.max(MIN_EFFECT_MM, MIN_RATIO * othersMm))) found = effects;
    }
  } catch (error) {
    // The other sites alone do not determine the model, so there is nothing to compare with.
    if (!(error instanceof Undetermined)) throw error;
  }
  return found;
}

const SITES_LISTED = 10;

/** The sites whose absence moves the served predictions most: a group's where it serves, and else the global fit's. */
export function influenceOn(fit: ModelFit, entry: ModelEntry, months: Months): ModelEntry["influence"] {
  const { model } = fit.solver;
  if (model.isRegularised) return undefined;
  const served = [...fit.usedFits].flatMap(([group, fitted]) => {
    const estimate = entry.groups?.[group];
    return estimate?.withdrawn ? [] : { group, fitted, estimate, own: fit.groups?.months.get(group) ?? [] };
  });
  if (sumOf(served, ({ own }) => own.length) < months.length)
    served.push({ group: GLOBAL, fitted: fit.global, estimate: entry.global, own: [...months] });
  const effects = served.flatMap(({ group, fitted, estimate, own }) => {
    const sites = clustersOf(own, "site").map((site) => site.rows());
    const { values } = fitted.solution;
    const shifts = sites.length > 1 ? shiftsWithoutEach(fitted.solution, sites, model) : [];
    return shifts.map((shift, s) => {
      const moved = pulledAlike(
        fitted,
        values.map((value, j) => value + shift[j]),
      );
      const terms = moved.map((value, j): [string, number] => [
        model.regressors?.[j] ?? partialBy(model.parameters[j]),
        value - fitted.values[j],
      ]);
      const effectM = estimate?.moments && rootMeanSquare(estimate.moments, terms);
      return { stations: sites[s][0].site.stations, group, effectMm: 1000 * (effectM ?? 0) };
    });
  });
  return effects.sort((a, b) => b.effectMm - a.effectMm).slice(0, SITES_LISTED);
}
