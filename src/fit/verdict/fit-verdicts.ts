// Fits as candidates, and the chain that their held-out rows earn them.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import type { Measured } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { PUBLISHED_MODELS } from "../../models/corrections/landskron.js";
import { isLocated } from "../../observations/table.js";
import { Undetermined } from "../algebra/least-squares.js";
import { clustersOf } from "../blocks/clusters.js";
import { MIN_DEFAULT_CLUSTERS } from "../estimate/covariance.js";
import type { ModelFit } from "../estimate/model-fit.js";
import type { Candidate, FormulaCandidate } from "./candidate.js";
import { BACKGROUND_ALONE, makesDoWith, publishedCandidates, sensorsOf } from "./candidate.js";
import type { ChainEvidence, Contender, Withdrawal } from "./chain-rules.js";
import { servingOrderOf, withdrawalsOf } from "./chain-rules.js";
import type { Comparison } from "./comparisons.js";
import { crossValidate } from "./cross-validation.js";
import type { Folds } from "./folds.js";
import type { Lack, LineUp, Ranking } from "./ranking.js";
import { choiceIn } from "./ranking.js";
import type { Gain } from "./trial.js";
import { gainIn, type Trial } from "./trial.js";

export interface Verdicts extends Partial<Ranking> {
  /** Empty for a model that could not be judged on held-out rows. */
  comparisons?: Comparison[];
}

/** A fit as it predicts each fold without it, or why it cannot. */
export async function heldOut(name: string, fit: ModelFit, folds: Folds): Promise<FormulaCandidate | Lack> {
  if (folds.parts.length < 2) return "folds";
  try {
    return await crossValidate(name, fit, folds);
  } catch (error) {
    if (error instanceof Undetermined) return "rank";
    throw error;
  }
}

/** Some fits with the published values, for any set of sensors. */
export class FitField {
  readonly sensors: Measured[];
  readonly publishedFor: (sensors: readonly Measured[]) => FormulaCandidate;

  /** The rows were screened for the `models`. */
  constructor(
    readonly fits: readonly FormulaCandidate[],
    models: readonly Correction[],
  ) {
    this.sensors = sensorsOf(models);
    this.publishedFor = publishedCandidates(models);
  }

  lineUpFor(sensors: readonly Measured[]): LineUp {
    return {
      sensors,
      fits: this.fits.filter(({ model }) => makesDoWith(model, sensors)),
      published: this.publishedFor(sensors),
    };
  }
}

/** What a coefficient file records of its chain. */
export interface ChainVerdict extends Pick<CoefficientFile, "withdrawnPublished"> {
  /** Of all the fits. */
  order: string[];
  withdrawals: ReadonlyMap<string, Withdrawal>;
  /** Each fit's gain over the published values, as it serves. */
  gains: ReadonlyMap<string, Gain>;
}

/** `models` are the fits that could be judged, in the usual order and each with its groups. */
export function chainVerdictOf(models: readonly FormulaCandidate[], field: FitField, trial: Trial): ChainVerdict {
  const sites = clustersOf(trial.months, "site");
  const contenders = models.map((whole): Contender<Candidate> => {
    const { name, model, global = whole, groups = new Map() } = whole;
    const tested = [...groups].filter(([, { isTested }]) => isTested).map(([group]) => group);
    const mixesClimates = model.isLocal && whole.global && sites.length > 1;
    return {
      ...{ name, whole, isLocal: model.isLocal, sensors: sensorsOf([model]) },
      global: mixesClimates ? undefined : global,
      groups: tested,
      hasUntestedGroups: tested.length < groups.size,
    };
  });
  const published = PUBLISHED_MODELS.filter(({ correction }) => makesDoWith(correction, field.sensors)).map(
    ({ correction }) => {
      const whole = field.publishedFor(correction.needs);
      return { name: correction.name, sensors: correction.needs, whole, global: whole };
    },
  );
  const evidence: ChainEvidence<Candidate> = {
    errorM: (candidate) => trial.errorM(candidate),
    compare: (one, other) => trial.compare(one, other),
    verdictIn: (group, fit, other) =>
      trial.compare(fit, other, models.find((one) => one === fit)?.groups?.get(group)?.months).verdict,
  };
  const advisedFor = (sensors: readonly Measured[]): Contender<Candidate> | undefined => {
    const { advised } = choiceIn(field.lineUpFor(sensors), trial);
    return contenders.find(({ name }) => name === advised?.model.name);
  };
  const order = servingOrderOf(contenders, advisedFor, evidence);
  const withdrawn = withdrawalsOf(order, published, BACKGROUND_ALONE, evidence);
  const gains = contenders.map(({ name, sensors, whole, global = whole, groups = [], hasUntestedGroups }) => {
    const hasGroupsLeft = hasUntestedGroups || Number(withdrawn.fits.get(name)?.groups.length) < groups.length;
    return [name, gainIn(trial.compare(hasGroupsLeft ? whole : global, field.publishedFor(sensors)))] as const;
  });
  return {
    order: order.map(({ name }) => name),
    withdrawals: withdrawn.fits,
    gains: new Map(gains),
    ...withdrawing(withdrawn.published, trial),
  };
}

/** Too few sites for an interval over sites speak for themselves alone, and a prediction knows them by their positions. */
export function withdrawing(models: string[], { months }: Trial): Pick<CoefficientFile, "withdrawnPublished"> {
  const everywhere = clustersOf(months, "site").length >= MIN_DEFAULT_CLUSTERS;
  const canHold = everywhere || months.every(({ station }) => isLocated(station.site));
  return models.length > 0 && canHold ? { withdrawnPublished: { models, everywhere } } : {};
}
