// A fit's verdicts, always on rows that it did not see.

import type { Estimate, ModelEntry } from "../../models/coefficients/file.js";
import type { ModelValues } from "../../models/corrections/correction.js";
import { byPreference } from "../../models/runtime/choose-model.js";
import { withinAsync } from "../../support/errors.js";
import { Undetermined } from "../algebra/least-squares.js";
import { clustersOf } from "../blocks/clusters.js";
import { type Months, type StationMonth, unseenMonths } from "../blocks/station-months.js";
import { MIN_DEFAULT_CLUSTERS } from "../estimate/covariance.js";
import { TooManyRefits } from "../estimators/solver.js";
import {
  type Comparison,
  choose,
  comparisonsOf,
  type Entrant,
  NO_CORRECTION,
  PUBLISHED,
  type Recommendation,
} from "./comparisons.js";
import { crossValidate, type Experiment, type Folds, foldsOf } from "./cross-validation.js";
import { type Rank, rankingOf } from "./ranking.js";
import { fixedValues, type Trial } from "./trial.js";
import { type VersusPublished, versusPublished } from "./versus-published.js";

export interface Verdicts {
  /** With cross-validation: every approach by its held-out error. */
  ranking?: Rank[];
  /** Absent where no model reads a temperature. */
  versusPublished?: VersusPublished;
  /** Empty for a model that could not be judged on held-out rows. */
  comparisons?: Comparison[];
  recommendation?: Recommendation;
}

type Judged = { entrant: Entrant; folds: Folds } | { lacks: Recommendation["lacks"] };

/** New sites show what holds anywhere. What is tied to its sites, or has too few, is tried on new months. */
async function judge(experiment: Experiment, months: Months, requested: Folds | undefined): Promise<Judged> {
  const isTied = experiment.solver.model.isLocal || experiment.groups?.areStations;
  const unit = isTied || clustersOf(months, "site").length < MIN_DEFAULT_CLUSTERS ? "month" : "site";
  const folds = requested ?? foldsOf(months, unit, false);
  if (folds.parts.size < 2) return { lacks: "folds" };
  try {
    return { entrant: await crossValidate(experiment, folds), folds };
  } catch (error) {
    if (error instanceof TooManyRefits) return { lacks: "refits" };
    if (!requested && error instanceof Undetermined) return { lacks: "rank" };
    throw error;
  }
}

/** The fit as it stands, on its own rows. */
function onFittedRows({ solver: { model }, global, groups, groupFits, shrunk }: Experiment): Entrant {
  const whole = { model, values: global.values };
  const own = new Map<StationMonth, ModelValues>();
  for (const [name, { values }] of shrunk ?? groupFits) {
    for (const part of groups?.months.get(name) ?? []) own.set(part, { model, values });
  }
  return { model, own: (part) => own.get(part) ?? whole, global: groups && fixedValues(whole) };
}

/** With `requested` folds, each model's entry also gets its cross-validation. */
export async function judgeFits(
  trial: Trial,
  experiments: readonly Experiment[],
  entries: Record<string, ModelEntry<Estimate>>,
  requested: Folds | undefined,
  pause: () => Promise<void>,
): Promise<Verdicts> {
  const models = experiments.map(({ solver }) => solver.model);
  const judged: Judged[] = [];
  for (const one of experiments) {
    judged.push(await withinAsync(`model ${one.solver.model.name}`, () => judge(one, trial.months, requested)));
  }
  const entrants = judged.flatMap((one) => ("entrant" in one ? [one.entrant] : []));
  const comparisons = await comparisonsOf(trial, entrants, models, true, pause);
  const background = requested && trial.metricsOf(NO_CORRECTION);
  for (const { model, own, global } of entrants) {
    if (!requested || !background) break;
    await pause();
    entries[model.name].crossValidation = {
      by: requested.unit,
      folds: requested.parts.size,
      background,
      global: trial.metricsOf(global ?? own),
      groups: global ? trial.metricsOf(own) : null,
    };
  }

  const at = models.indexOf(models.toSorted(byPreference)[0]);
  const preferred = judged[at];
  const isHeldOut = "entrant" in preferred;
  const versus = versusPublished(
    trial,
    isHeldOut ? preferred.entrant : onFittedRows(experiments[at]),
    models,
    isHeldOut,
  );
  const choice = isHeldOut
    ? {
        folds: { by: preferred.folds.unit, count: preferred.folds.parts.size },
        ...choose(trial, preferred.entrant, models),
      }
    : { folds: null, use: null, otherwise: PUBLISHED, lacks: preferred.lacks };
  const about = { model: models[at].name, grouped: experiments[at].groups !== undefined };
  return {
    ...(requested && { ranking: rankingOf(trial, entrants) }),
    ...(versus && { versusPublished: versus }),
    comparisons,
    recommendation: { ...about, ...choice, doubts: [], untestedMonths: unseenMonths(trial.months) },
  };
}
