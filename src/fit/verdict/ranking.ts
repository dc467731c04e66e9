// The one ranking. `fit`, `validate`, `compare` and their reports take their advice from it.

import type { Metrics } from "../../models/coefficients/file.js";
import type { Measured } from "../../models/corrections/conditions.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { wordFor } from "../../observations/table.js";
import { unseenMonths } from "../blocks/station-months.js";
import { BACKGROUND_ALONE, type Candidate, PUBLISHED, sensorsOf } from "./candidate.js";
import { bestFirst, type Choice, choose, doubtsAgainst } from "./rules.js";
import type { Gain, Trial } from "./trial.js";
import { gainIn } from "./trial.js";

/** A candidate's errors on the judged rows, and its gain over the published values. */
export interface Ranked extends Pick<Metrics, "meanAbsoluteDifferenceM" | "rmsM" | "biasM">, Gain {
  name: string;
  parameters: number;
  model: string;
}

/** A candidate's gain over the one of this name. */
export interface GainAgainst extends Omit<Gain, "sites"> {
  name: string;
}

/** What to use with some sensors. */
export interface Advice {
  /** Those that the advised model or the published one reads. */
  sensors: string[];
  /** The advised fit, or else the best one, by its name among the candidates. Null where these sensors serve none. */
  candidate: string | null;
  /** Its model, or with no fit that of the published values. */
  model: string;
  /** "published", "background", or the advised fit as its job names it. Null where there is no verdict. */
  use: string | null;
  /** "published" or "background": what to use for want of anything better. */
  otherwise: string;
  /** The kinds of the doubts that bear on the fit. With any, it is not advised. */
  doubts: Doubt["kind"][];
}

export type Lack = "folds" | "rank" | "new-rows" | "reference";

export interface Recommendation extends Advice {
  /** Whether the fit has groups. */
  grouped: boolean;
  /** What was left out in turn, in a fit that has a verdict. */
  folds: { by: string; count: number } | null;
  /** Why there is no verdict. */
  lacks?: Lack;
  /** The calendar months, from 1 to 12, that the judged rows hardly touch. */
  untestedMonths: number[];
  /** Set where each station, or each site, weighs the same. */
  weights?: "station" | "site";
  /** Set where a thermometer alone gets other advice. */
  thermometerAlone?: Advice;
}

/** The candidates that make do with some sensors. The background always takes part too. */
export interface LineUp {
  sensors: readonly Measured[];
  fits: Candidate[];
  published: Candidate;
}

/** What `fit`, `compare` and `validate` each bring to the ranking. */
export interface Contest {
  trial: Trial;
  /** With all that the fits read, and with a thermometer alone. */
  all: LineUp;
  thermometer: LineUp;
  doubts: readonly Doubt[];
  folds: Recommendation["folds"];
  lacks?: Lack | undefined;
}

export interface Ranking {
  /** Best first, with the published values and the background. Empty where there is no verdict. */
  candidates: Ranked[];
  recommendation: Recommendation;
}

export const THERMOMETER: readonly Measured[] = ["temperatureC"];

const candidatesIn = ({ fits, published }: LineUp): Candidate[] => [...fits, published, BACKGROUND_ALONE];

/** Takes the errors of all candidates in one pass over the rows. */
export function score({ trial, all, thermometer }: Contest, pause: () => Promise<void>): Promise<void> {
  return trial.prepare([all, thermometer].flatMap(candidatesIn), pause);
}

export async function rank(contest: Contest, pause: () => Promise<void>): Promise<Ranking> {
  const { trial, all, thermometer, folds, lacks } = contest;
  await score(contest, pause);
  const candidates = bestFirst(candidatesIn(all), trial).map((candidate): Ranked => {
    const { name, parameters, model } = candidate;
    const gain = gainIn(trial.compare(candidate, all.published));
    return { name, parameters, ...trial.errorsOf(candidate), ...gain, model: model.name };
  });
  const [advice, thermometerAlone] = [all, thermometer].map((lineUp) => adviceFor(lineUp, contest));
  // Rows without any temperature say nothing of a thermometer.
  const hasTemperature = Math.abs(trial.compare(thermometer.published, BACKGROUND_ALONE).gainPct) > 0;
  return {
    candidates: lacks ? [] : candidates,
    recommendation: {
      ...advice,
      grouped: all.fits.some(({ name, grouped }) => grouped && name === advice.candidate),
      folds,
      ...(lacks && { lacks }),
      untestedMonths: unseenMonths(trial.months),
      ...(trial.equalWeights && { weights: trial.equalWeights }),
      ...(hasTemperature && thermometerAlone.use !== advice.use && { thermometerAlone }),
    },
  };
}

/** By the paired test that picks the winner. */
export function gainAgainst({ trial, all }: Contest, name: string, against: string): GainAgainst {
  const [own, other] = [name, against].flatMap((wanted) => candidatesIn(all).filter((one) => one.name === wanted));
  const { sites, ...gain } = gainIn(trial.compare(own, other));
  return { name: against, ...gain };
}

export function choiceIn({ fits, published }: LineUp, trial: Trial): Choice<Candidate> {
  return choose(fits, published, BACKGROUND_ALONE, trial);
}

function doubtsAbout({ name, model }: Candidate, { doubts }: Contest): Doubt["kind"][] {
  return doubtsAgainst(
    model.needs.map(wordFor),
    doubts.filter(({ file = name }) => file === name),
  );
}

export function adviceFor(lineUp: LineUp, contest: Contest): Advice {
  const choice = choiceIn(lineUp, contest.trial);
  const { advised } = choice;
  const fit: Candidate | undefined = advised ?? bestFirst(lineUp.fits, contest.trial)[0];
  const { model } = fit ?? lineUp.published;
  const doubts = fit ? doubtsAbout(fit, contest) : [];
  // Doubted rows cannot speak for the background either.
  const otherwise = doubts.length > 0 ? lineUp.published : choice.otherwise;
  const isAdvised = advised && doubts.length === 0;
  const use = isAdvised ? (advised.use ?? advised.name) : otherwise.name;
  return {
    sensors: sensorsOf([lineUp.published.model, ...(isAdvised ? [model] : [])]).map(wordFor),
    candidate: fit?.name ?? null,
    model: model.name,
    use: contest.lacks ? null : use,
    otherwise: contest.lacks ? PUBLISHED : otherwise.name,
    doubts,
  };
}
