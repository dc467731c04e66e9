// How far a new file moves the predictions of an old one.
import type { CoefficientFile, Coefficients, Moments } from "../../models/coefficients/file.js";
import { coefficientsOf, type FittedModel, fittedModels, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Conditions } from "../../models/corrections/conditions.js";
import type { Correction, ModelValues } from "../../models/corrections/correction.js";
import { modelChooser, servingModels } from "../../models/runtime/choose-model.js";
import { lazily, sumOf } from "../../support/collections.js";
import { encounterFinder } from "./encounters.js";
import { likelyWeather } from "./likely-weather.js";
import { PREDICTION, partialBy, rootMeanSquare } from "./moments.js";

export interface Effect {
  model: string;
  /** Or "global". */
  group: string;
  /** The RMS change of the wet delay over weather like that of the group's rows. Null where it cannot be measured. */
  rmsMm: number | null;
  /** Set for a nonlinear model, and where the new file lacks the moments of its rows. */
  approximate: boolean;
}

export interface Effects {
  effects: Effect[];
  largestEffectMm: number | null;
}

/** The files hold only corrections, so the change between two backgrounds is unknown. What a file leaves open agrees. */
export function shareBackground({ background: a }: CoefficientFile, { background: b }: CoefficientFile): boolean {
  return (["model", "resolutionDeg", "fingerprint"] as const).every(
    (key) => a[key] === null || b[key] === null || a[key] === b[key],
  );
}

/** A model's prediction less the background, as multiples of the quantities in the moments of a fit `at`. */
function termsOf({ model, values }: ModelValues, at: ModelValues): [string, number][] | undefined {
  if (model.regressors) return model.regressors.map((name, j) => [name, values[j]]);
  if (model !== at.model) return undefined;
  const steps = model.parameters.map((name, j): [string, number] => [partialBy(name), values[j] - at.values[j]]);
  return [[PREDICTION, 1], ...steps];
}

/** The RMS of the difference between two predictions. The moments are those of the first one's fit. */
function byMoments(fit: ModelValues, other: ModelValues, moments: Moments | undefined): number | undefined {
  const [own, theirs] = [termsOf(fit, fit), termsOf(other, fit)];
  if (!moments || !own || !theirs) return undefined;
  return rootMeanSquare(moments, [...own, ...theirs.map(([name, multiple]): [string, number] => [name, -multiple])]);
}

function overWeather(a: ModelValues, b: ModelValues, weather: readonly Conditions[]): number {
  const partials = new Float64Array(a.values.length + b.values.length);
  const squares = sumOf(
    weather,
    (at) => (a.model.zwdM(a.values, at, partials) - b.model.zwdM(b.values, at, partials)) ** 2,
  );
  return Math.sqrt(squares / weather.length);
}

/** The model that serves where just the weather that another needs is at hand. */
function servingIn(models: readonly FittedModel[], { needs }: Correction): FittedModel {
  return models.filter(({ correction }) => correction.needs.every((sensor) => needs.includes(sensor)))[0];
}

/** The old file's namesake of a new model. Where that has none, or the new one serves, also what served before. */
function counterpartsIn(olds: readonly FittedModel[], model: Correction, isServing: boolean): FittedModel[] {
  const namesake = olds.filter(({ correction }) => correction.name === model.name);
  return isServing || namesake.length === 0 ? [...namesake, servingIn(olds, model)] : namesake;
}

export function effectsBetween(before: CoefficientFile, after: CoefficientFile): Effects {
  const [chooser, findEncounters] = [modelChooser(before), encounterFinder(before, after)];
  const isMeasurable = shareBackground(before, after);
  const effectOf = (model: FittedModel, group: string | undefined): Effect => {
    const { correction } = model;
    const names = { model: correction.name, group: group ?? GLOBAL };
    if (!isMeasurable) return { ...names, rmsMm: null, approximate: false };
    const own = coefficientsOf(model, group);
    const fit = { model: correction, values: own.values };
    // Published values tell nothing of the weather, but the other file may.
    const weather = lazily(() =>
      likelyWeather(after.training ? after : before, model, own, {
        ...before.typicalAnomalies,
        ...after.typicalAnomalies,
      }),
    );
    const isServing = servingIn(servingModels(after), correction).correction.name === correction.name;
    const olds = new Map<Coefficients, Correction>();
    for (const encounter of findEncounters(model, group)) {
      for (const old of counterpartsIn(chooser.choicesAt(encounter, encounter.group).models, correction, isServing)) {
        olds.set(coefficientsOf(old, encounter.group), old.correction);
      }
    }
    const changes = [...olds].map(([{ values, moments }, oldModel]) => {
      const old = { model: oldModel, values };
      const known = byMoments(fit, old, own.moments);
      const isSame =
        oldModel.name === correction.name &&
        String([oldModel.parameters, values]) === String([correction.parameters, own.values]);
      const rmsM = known ?? byMoments(old, fit, moments) ?? overWeather(fit, old, weather());
      return { rmsM, approximate: !isSame && (known === undefined || !correction.regressors) };
    });
    const rmsMm = 1000 * changes.reduce((most, { rmsM }) => Math.max(most, rmsM), 0);
    return {
      ...names,
      rmsMm: Number.isFinite(rmsMm) ? rmsMm : null,
      approximate: changes.some((one) => one.approximate),
    };
  };
  const effects = fittedModels(after).flatMap((model) =>
    [undefined, ...Object.keys(model.groups ?? {})].map((group) => effectOf(model, group)),
  );
  const largestMm = effects.reduce((most, { rmsMm }) => Math.max(most, rmsMm ?? Number.NaN), 0);
  return { effects, largestEffectMm: Number.isNaN(largestMm) ? null : largestMm };
}

export function largestFirst(effects: readonly Effect[]): Effect[] {
  return effects.toSorted((a, b) => (b.rmsMm ?? 0) - (a.rmsMm ?? 0));
}

export function placeOf({ model, group }: Effect): string {
  return group === GLOBAL ? model : `${model} in ${group}`;
}
