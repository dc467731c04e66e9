// How far a new file moves the predictions of an old one.

import type { CoefficientFile, Coefficients, Moments } from "../../models/coefficients/file.js";
import { coefficientsOf, type FittedModel, fittedModels, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Conditions } from "../../models/corrections/conditions.js";
import type { Correction, ModelValues } from "../../models/corrections/correction.js";
import { PUBLISHED_MODELS } from "../../models/corrections/landskron.js";
import type { Occasion, Offer } from "../../models/runtime/chain.js";
import { Chain } from "../../models/runtime/chain.js";
import { groupBy, lazily, sumOf } from "../../support/collections.js";
import { makesDoWith } from "../verdict/candidate.js";
import { AT_HOME, encounterFinder } from "./encounters.js";
import { likelyWeather } from "./likely-weather.js";
import { PREDICTION, partialBy, rootMeanSquare } from "./moments.js";

export interface Effect {
  model: string;
  /** Or "global". */
  group: string;
  /** The RMS change of the wet delay over the new file's rows or the old one's, whichever is larger. Null where it cannot be measured. */
  rmsMm: number | null;
  /** Set for a nonlinear model, and where a file lacks the moments of the rows that change. */
  approximate: boolean;
  /** The RMS change of the error model's σ. Null unless both files have one. */
  sigmaMm?: number | null;
}

export interface Effects {
  effects: Effect[];
  largestEffectMm: number | null;
  largestSigmaChangeMm?: number | null;
}

/** The files hold only corrections, so the change between two backgrounds is unknown. What a file leaves open agrees. */
function shareBackground({ background: a }: CoefficientFile, { background: b }: CoefficientFile): boolean {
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

/** What serves where just the weather that a model needs is at hand. */
function servingFor({ needs }: Correction, chain: Chain, occasion: Occasion): Offer {
  return chain.offersAt(occasion).filter(({ link, isTrusted }) => isTrusted && makesDoWith(link.correction, needs))[0];
}

/** The other file's model of the same name, as it answers when asked for. Where it has none, or ours serves, also what serves there. */
function counterpartsOf(
  model: Correction,
  isServing: boolean,
  chain: Chain,
  otherFile: CoefficientFile,
  occasion: Occasion,
): Offer[] {
  const byName = Object.hasOwn(otherFile.models, model.name) ? [chain.offerByName(model.name, occasion)] : [];
  const namesake = byName.filter(({ isTrusted }) => isTrusted);
  return isServing || namesake.length === 0 ? [...namesake, servingFor(model, chain, occasion)] : namesake;
}

/** σ = c + s · ZWD, so its change needs only the mean and the RMS of the delay. */
function sigmaChangeM(
  own: Coefficients,
  other: Coefficients,
  weather: () => readonly Conditions[],
): number | undefined {
  if (!own.errorModel || !other.errorModel) return undefined;
  const [c, s] = (["constantM", "slope"] as const).map(
    (key) => Number(own.errorModel?.[key]) - Number(other.errorModel?.[key]),
  );
  const meanOf = (power: number): number =>
    sumOf(weather(), ({ backgroundZwdM }) => backgroundZwdM ** power) / weather().length;
  const [meanM, rmsM] = own.moments?.predictedM ?? other.moments?.predictedM ?? [meanOf(1), Math.sqrt(meanOf(2))];
  return Math.sqrt(Math.max(0, c ** 2 + 2 * c * s * meanM + (s * rmsM) ** 2));
}

/** The larger of some figures. One that is unknown counts for nothing. */
function largest(values: readonly (number | null | undefined)[]): number | null {
  return values.reduce<number | null>(
    (most, value) => (typeof value === "number" ? Math.max(most ?? 0, value) : most),
    null,
  );
}

/**
 * The effects at the stations and on the weather of one file. `isExact` leaves out what that weather cannot measure,
 * which the other file's has done or estimated.
 */
function effectsOnRowsOf(file: CoefficientFile, otherFile: CoefficientFile, isExact: boolean): Effect[] {
  const [chain, otherChain, findEncounters] = [new Chain(file), new Chain(otherFile), encounterFinder(otherFile, file)];
  const effectOf = (model: FittedModel, group: string | undefined): Effect[] => {
    const { correction } = model;
    const own = coefficientsOf(model, group);
    const fit = { model: correction, values: own.values };
    // Published values tell nothing of the weather, but the other file may.
    const typical = { ...otherFile.typicalAnomalies, ...file.typicalAnomalies };
    const weather = lazily(() => likelyWeather(file.training ? file : otherFile, model, own, typical));
    const isServing = servingFor(correction, chain, { ...AT_HOME, group }).coefficients === own;
    const encounters = findEncounters(model, group);
    const isSplit = new Set(encounters.map((one) => one.group)).size > 1;
    // The moments are those of all the stations, and not of those that a local model has lost or won.
    const isPartlyFitted = correction.isLocal === true && new Set(encounters.map((one) => one.isFittedSite)).size > 1;
    const others = new Map<Coefficients, Correction>();
    for (const encounter of encounters) {
      for (const { link, coefficients } of counterpartsOf(correction, isServing, otherChain, otherFile, encounter)) {
        if (!(isExact && isSplit && coefficients !== link.global)) others.set(coefficients, link.correction);
      }
    }
    const changes = [...others].flatMap(([theirs, theirModel]) => {
      const other = { model: theirModel, values: theirs.values };
      const known = byMoments(fit, other, own.moments);
      if (isExact && known === undefined) return [];
      const isSame =
        theirModel.name === correction.name &&
        String([theirModel.parameters, theirs.values]) === String([correction.parameters, own.values]);
      const rmsM = known ?? byMoments(other, fit, theirs.moments) ?? overWeather(fit, other, weather());
      const approximate = !isSame && (known === undefined || !correction.regressors || isPartlyFitted);
      return { rmsMm: 1000 * rmsM, sigmaM: sigmaChangeM(own, theirs, weather), approximate };
    });
    const [rmsMm, sigmaM] = [largest(changes.map((one) => one.rmsMm)), largest(changes.map((one) => one.sigmaM))];
    const effect = {
      model: correction.name,
      group: group ?? GLOBAL,
      rmsMm: Number.isFinite(rmsMm) ? rmsMm : null,
      approximate: changes.some((one) => one.approximate),
      sigmaMm: sigmaM === null ? null : 1000 * sigmaM,
    };
    return changes.length > 0 ? [effect] : [];
  };
  return fittedModels(file).flatMap((model) =>
    [undefined, ...Object.keys(model.groups ?? {})].flatMap((group) => effectOf(model, group)),
  );
}

/** Where the new file serves no fit for some sensors, and the old one has no moments that would measure the change. */
function effectsBehindTheFits(before: CoefficientFile, after: CoefficientFile): Effect[] {
  const typical = { ...before.typicalAnomalies, ...after.typicalAnomalies };
  return PUBLISHED_MODELS.flatMap((published) => {
    const { correction, global } = published;
    const offers = [before, after].map((file) =>
      servingFor(correction, new Chain(file), { ...AT_HOME, group: undefined }),
    );
    const [old, now] = offers.map(({ link, coefficients }) => ({
      model: link.correction,
      values: coefficients.values,
    }));
    const isMeasured = offers[0].coefficients.moments !== undefined || offers[1].link.source === "fit";
    if (isMeasured || String(old.values) === String(now.values)) return [];
    const rmsMm = 1000 * overWeather(old, now, likelyWeather(after, published, global, typical));
    return [{ model: correction.name, group: GLOBAL, rmsMm, approximate: true, sigmaMm: null }];
  });
}

export function effectsBetween(before: CoefficientFile, after: CoefficientFile): Effects {
  const onNewRows = [...effectsOnRowsOf(after, before, false), ...effectsBehindTheFits(before, after)];
  if (!shareBackground(before, after)) {
    const effects = onNewRows.map((one) => ({ ...one, rmsMm: null, approximate: false, sigmaMm: null }));
    return { effects, largestEffectMm: null, largestSigmaChangeMm: null };
  }
  const bothWays = [...onNewRows, ...effectsOnRowsOf(before, after, true)];
  const effects = [...groupBy(bothWays, ({ model, group }) => JSON.stringify([model, group])).values()].map((own) => ({
    ...own[0],
    rmsMm: own[0].rmsMm === null ? null : largest(own.map(({ rmsMm }) => rmsMm)),
    approximate: own.some(({ approximate }) => approximate),
    sigmaMm: largest(own.map(({ sigmaMm }) => sigmaMm)),
  }));
  return {
    effects,
    largestEffectMm: effects.some(({ rmsMm }) => rmsMm === null) ? null : largest(effects.map(({ rmsMm }) => rmsMm)),
    largestSigmaChangeMm: largest(effects.map(({ sigmaMm }) => sigmaMm)),
  };
}

export function largestFirst(effects: readonly Effect[]): Effect[] {
  return effects.toSorted((a, b) => (b.rmsMm ?? 0) - (a.rmsMm ?? 0));
}

export function placeOf({ model, group }: Effect): string {
  return group === GLOBAL ? model : `${model} in ${group}`;
}
