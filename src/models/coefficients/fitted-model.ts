import { BACKGROUND, type Correction } from "../corrections/correction.js";
import { findCorrection } from "../corrections/index.js";
import type { CoefficientFile, Coefficients, ModelEntry } from "./file.js";

export const GLOBAL = "global";

export interface FittedModel extends ModelEntry {
  correction: Correction;
}

/** The models of a checked file, each with its formula. */
export function fittedModels(file: CoefficientFile): FittedModel[] {
  return Object.entries(file.models).flatMap(([name, entry]) => {
    const correction = findCorrection(name, entry);
    return correction ? [{ ...entry, correction }] : [];
  });
}

/** The file with those of the named models that it has, in the order of `names`. */
export function withModels<F extends CoefficientFile>(file: F, names: readonly string[]): F {
  const kept = names.filter((name) => Object.hasOwn(file.models, name));
  return { ...file, models: Object.fromEntries(kept.map((name) => [name, file.models[name]])) };
}

export function correctionsOf(file: CoefficientFile): Correction[] {
  return fittedModels(file).map(({ correction }) => correction);
}

/** The background alone, with the scatter that the file records for it. */
export function uncorrectedModel(file: CoefficientFile): FittedModel {
  const global = { parameters: [], units: [], values: [], errorModel: file.uncorrected?.errorModel };
  return { correction: BACKGROUND, global };
}

/** σ² = (c0 + c1 · ZWD)² + pᵀ C p: the weather's scatter, and the covariance C carried through the partials p. */
export function sigmaOf(
  { errorModel, covariance }: Pick<Coefficients, "errorModel" | "covariance">,
  zwdM: number,
  partials: Float64Array,
): number | null {
  if (!errorModel) return null;
  let variance = (errorModel.constantM + errorModel.slope * zwdM) ** 2;
  if (covariance) {
    for (let i = 0; i < covariance.length; i++) {
      for (let j = 0; j < covariance.length; j++) variance += partials[i] * covariance[i][j] * partials[j];
    }
  }
  return Math.sqrt(Math.max(0, variance));
}

export function ownCoefficients({ groups }: ModelEntry, group: string | undefined): Coefficients | undefined {
  return group !== undefined && groups && Object.hasOwn(groups, group) ? groups[group] : undefined;
}

/** What a model that is asked for by name uses: a group's own values, unless the global ones serve in their place. */
export function coefficientsOf(model: FittedModel, group: string | undefined): Coefficients {
  const own = ownCoefficients(model, group);
  const givesWay = own?.withdrawn && !model.global.withdrawn && !model.correction.isLocal;
  return own && !givesWay ? own : model.global;
}

/** Whether none of a model's values is in the chain. */
export function isWithdrawn({ global, groups = {} }: ModelEntry): boolean {
  return [global, ...Object.values(groups)].every(({ withdrawn }) => withdrawn);
}
