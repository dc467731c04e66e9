// A fit's models as candidates, and what its coefficient file records of their ranking.

import type { CrossValidation } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { byPreference } from "../../models/runtime/choose-model.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { withinAsync } from "../../support/errors.js";
import { Undetermined } from "../algebra/least-squares.js";
import type { Months } from "../blocks/station-months.js";
import type { ModelFit } from "../estimate/model-fit.js";
import { TooManyRefits } from "../estimators/solver.js";
import { BACKGROUND_ALONE, type Candidate, makesDoWith, publishedCandidates, sensorsOf } from "./candidate.js";
import { type Comparison, comparisonsOf, OWN } from "./comparisons.js";
import { crossValidate, onFittedRows } from "./cross-validation.js";
import type { Folds } from "./folds.js";
import { choiceFor, doubtsAbout, type Question, type Ranking, type Recommendation, rank } from "./ranking.js";
import { bestFirst, reorder } from "./rules.js";
import type { Measure, Trial } from "./trial.js";

export interface Rank {
  model: string;
  grouped: boolean;
  /** The held-out mean absolute difference, or the RMS where normals leave no other. */
  errorM: number;
  measure: Measure;
  /** How far behind the best, and the standard error of that gap. */
  behindM: number;
  behindErrorM: number;
  /** Whether it ties with the best. False for the best itself. */
  withinNoise: boolean;
}

export interface VersusPublished {
  /** The fitted model that serves first, with its groups if it has any. */
  model: string;
  grouped: boolean;
  publishedModel: string;
  /** False for the fitted rows, which flatter the fit. */
  heldOut: boolean;
  measure: Measure;
  errorM: number;
  publishedErrorM: number;
  /** 100 (1 − errorM / publishedErrorM). Null where the published values leave no error. */
  gainPct: number | null;
  /** On held-out rows: whether the two tie. Otherwise null. */
  withinNoise: boolean | null;
}

export interface Verdicts extends Partial<Ranking> {
  /** With `--cross-validate`: the fits and the background by their gap to the best. */
  ranking?: Rank[];
  versusPublished?: VersusPublished;
  /** Empty for a model that could not be judged on held-out rows. */
  comparisons?: Comparison[];
}

export interface FitVerdicts extends Verdicts {
  servingOrder: string[];
  /** Each model that could be predicted without each fold, and the months that were. */
  heldOut: { models: Candidate[]; months: Months };
  /** With `--cross-validate`, for each model. */
  crossValidations: Map<string, CrossValidation>;
}

type Lack = NonNullable<Recommendation["lacks"]>;

async function heldOut(fit: ModelFit, folds: Folds): Promise<Candidate | Lack> {
  if (folds.parts.length < 2) return "folds";
  try {
    return await crossValidate(fit.solver.model.name, fit, folds);
  } catch (error) {
    if (error instanceof TooManyRefits) return "refits";
    if (!folds.isRequested && error instanceof Undetermined) return "rank";
    throw error;
  }
}

const withGlobal = (model: Candidate): Candidate[] => (model.global ? [model.global, model] : [model]);

/** `isReference` is false for delays that are themselves predictions. */
export async function judgeFits(
  trial: Trial,
  fits: readonly ModelFit[],
  folds: Folds,
  { doubts, isReference }: { doubts: readonly Doubt[]; isReference: boolean },
  pause: () => Promise<void>,
): Promise<FitVerdicts> {
  const usual = fits.toSorted((a, b) => byPreference(a.solver.model, b.solver.model));
  const outcomes = new Map<ModelFit, Candidate | Lack>();
  for (const fit of fits)
    outcomes.set(fit, await withinAsync(`model ${fit.solver.model.name}`, () => heldOut(fit, folds)));
  const models = [...outcomes.values()].filter((outcome) => typeof outcome !== "string");
  const names = usual.map(({ solver }) => solver.model.name);
  for (const candidate of models.flatMap(withGlobal)) candidate.precedence = names.indexOf(candidate.model.name);

  // Without a verdict on the model that a prediction would take, there is none on the file.
  const first = outcomes.get(usual[0]);
  const lack = typeof first === "string" ? first : undefined;
  const unjudged = lack && onFittedRows(names[0], usual[0]);
  const corrections = fits.map(({ solver }) => solver.model);
  const question: Question = {
    trial,
    sensors: sensorsOf(corrections),
    fitsFor: (sensors) =>
      (unjudged ? [unjudged] : models.flatMap(withGlobal)).filter(({ model }) => makesDoWith(model, sensors)),
    publishedFor: publishedCandidates(corrections),
    useOf: (candidate) => (models.includes(candidate) ? OWN : GLOBAL),
    doubts,
    folds: lack ? null : { by: folds.unit, count: folds.count },
    lacks: isReference ? lack : "reference",
  };
  const { candidates, recommendation } = await rank(question, pause);
  const servingOrder = question.lacks ? names : servingOrderOf(question, names, models);
  const serving = unjudged ?? models.filter(({ name }) => name === servingOrder[0])[0];
  return {
    servingOrder,
    heldOut: { models, months: trial.months },
    ...(folds.isRequested && { ranking: gapsToTheBest(trial, models) }),
    versusPublished: versusPublished(question, serving, !question.lacks),
    comparisons: await comparisonsOf(question, models, isReference, pause),
    candidates,
    recommendation,
    crossValidations: folds.isRequested ? await crossValidationsOf(trial, models, folds, pause) : new Map(),
  };
}

/** A model moves up only past one that it beats, or as the advised one past one that could not be advised. */
function servingOrderOf(question: Question, usual: readonly string[], models: readonly Candidate[]): string[] {
  const { trial } = question;
  const { advised, winners } = choiceFor(question, question.sensors);
  const byName = new Map(models.map((model) => [model.name, model]));
  const undoubted = models.filter((model) => doubtsAbout(model, question).length === 0);
  return reorder(usual, (name, otherName) => {
    const [one, other] = [byName.get(name), byName.get(otherName)];
    if (!one || !other || !undoubted.includes(one) || trial.errorM(one) >= trial.errorM(other)) return false;
    return trial.compare(one, other).verdict === "better" || (one === advised && !winners.includes(other));
  });
}

function gapsToTheBest(trial: Trial, models: readonly Candidate[]): Rank[] {
  const ranked = bestFirst([BACKGROUND_ALONE, ...models.flatMap(withGlobal)], trial);
  const [best, bestM] = [ranked[0], trial.errorM(ranked[0])];
  return ranked.map((candidate) => {
    const [errorM, { errorPct, verdict }] = [trial.errorM(candidate), trial.compare(candidate, best)];
    return {
      model: candidate.model.name,
      grouped: candidate.global !== undefined,
      errorM,
      measure: trial.measure,
      behindM: errorM - bestM,
      behindErrorM: (errorPct / 100) * bestM,
      withinNoise: candidate !== best && verdict === "tie",
    };
  });
}

function versusPublished(
  { trial, sensors, publishedFor }: Question,
  fit: Candidate,
  heldOut: boolean,
): VersusPublished {
  const published = publishedFor(sensors);
  const { gainPct, verdict } = trial.compare(fit, published);
  const publishedErrorM = trial.errorM(published);
  return {
    model: fit.model.name,
    grouped: fit.global !== undefined,
    publishedModel: published.model.name,
    heldOut,
    measure: trial.measure,
    errorM: trial.errorM(fit),
    publishedErrorM,
    gainPct: publishedErrorM > 0 ? gainPct : null,
    withinNoise: heldOut ? verdict === "tie" : null,
  };
}

async function crossValidationsOf(
  trial: Trial,
  models: readonly Candidate[],
  { unit, count }: Folds,
  pause: () => Promise<void>,
): Promise<Map<string, CrossValidation>> {
  const background = trial.metricsOf(BACKGROUND_ALONE);
  const validations = new Map<string, CrossValidation>();
  for (const own of models) {
    await pause();
    const [global, groups = null] = withGlobal(own).map((candidate) => trial.metricsOf(candidate));
    validations.set(own.name, { by: unit, folds: count, background, global, groups });
  }
  return validations;
}
