import { BACKGROUND, type Correction } from "../corrections/correction.js";
import { findCorrection, isModelOfVersion1 } from "../corrections/index.js";
import type { CoefficientFile, Coefficients, ModelEntry } from "./file.js";
import type { Grouping } from "./grouping.js";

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

/** The coefficients of a group, or the global ones where it has none of its own. */
export function coefficientsOf(model: ModelEntry, group: string | undefined): Coefficients {
  return group !== undefined && model.groups && Object.hasOwn(model.groups, group) ? model.groups[group] : model.global;
}

/** Version 2 adds terms with new factors, and groups by a label or by chosen edges. */
export function formatVersionOf(models: readonly Correction[], grouping: readonly Grouping[] = []): number {
  return models.every(isModelOfVersion1) && !grouping.some(({ name, edges }) => name ?? edges) ? 1 : 2;
}
