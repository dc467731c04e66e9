// The one ranking. `fit`, `validate`, `compare` and their reports take their advice from it.

import type { Metrics } from "../../models/coefficients/file.js";
import type { Measured } from "../../models/corrections/conditions.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { wordFor } from "../../observations/table.js";
import { splitBy, unseenMonths } from "../blocks/station-months.js";
import { BACKGROUND_ALONE, type Candidate, PUBLISHED, sensorsOf } from "./candidate.js";
import { bestFirst, type Choice, choose, doubtsAgainst } from "./rules.js";
import type { Gain, Trial } from "./trial.js";

/** A candidate's errors on the judged rows, and its gain over the published values. */
export interface Ranked extends Pick<Metrics, "meanAbsoluteDifferenceM" | "rmsM" | "biasM">, Gain {
  name: string;
  parameters: number;
  model: string;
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

export interface Recommendation extends Advice {
  /** Whether the fit has groups. */
  grouped: boolean;
  /** What was left out in turn, in a fit that has a verdict. */
  folds: { by: string; count: number } | null;
  /** Why there is no verdict. */
  lacks?: "folds" | "refits" | "rank" | "new-rows" | "reference";
  /** The calendar months, from 1 to 12, that the judged rows hardly touch. */
  untestedMonths: number[];
  /** Set where each station, or each site, weighs the same. */
  weights?: "station" | "site";
  /** Set where a thermometer alone gets other advice. */
  thermometerAlone?: Advice;
}

/** What a job asks. */
export interface Question {
  trial: Trial;
  /** All that the fits read. */
  sensors: readonly Measured[];
  /** The fits that make do with some sensors, and the published values for them. */
  fitsFor(sensors: readonly Measured[]): Candidate[];
  publishedFor(sensors: readonly Measured[]): Candidate;
  /** A fit as `use` names it. */
  useOf(fit: Candidate): string;
  doubts: readonly Doubt[];
  folds: Recommendation["folds"];
  lacks?: Recommendation["lacks"];
}

export interface Ranking {
  /** Best first, with the published values and the background. Empty where there is no verdict. */
  candidates: Ranked[];
  recommendation: Recommendation;
}

const THERMOMETER: readonly Measured[] = ["temperatureC"];

export async function rank(question: Question, pause: () => Promise<void>): Promise<Ranking> {
  const { trial, sensors, fitsFor, publishedFor, folds, lacks } = question;
  const candidatesFor = (some: readonly Measured[]): Candidate[] => [
    ...fitsFor(some),
    publishedFor(some),
    BACKGROUND_ALONE,
  ];
  await trial.prepare([...candidatesFor(sensors), ...candidatesFor(THERMOMETER)], pause);
  const candidates = bestFirst(candidatesFor(sensors), trial).map((candidate): Ranked => {
    const { name, parameters, model } = candidate;
    const { errorPct: _, pValue: __, ...gain } = trial.compare(candidate, publishedFor(sensors));
    return { name, parameters, ...trial.errorsOf(candidate), ...gain, model: model.name };
  });
  const [advice, thermometerAlone] = [sensors, THERMOMETER].map((some) => adviceFor(question, some));
  const model = fitsFor(sensors).filter((fit) => fit.model.name === advice.model);
  const judged = model.find(({ name }) => name === advice.candidate);
  // Rows without any temperature say nothing of a thermometer.
  const hasTemperature = trial.errorM(publishedFor(THERMOMETER)) !== trial.errorM(BACKGROUND_ALONE);
  return {
    candidates: lacks ? [] : candidates,
    recommendation: {
      ...advice,
      grouped: model.some((fit) => fit.global && [fit, fit.global].includes(judged ?? fit)),
      folds,
      ...(lacks && { lacks }),
      untestedMonths: unseenMonths(trial.months),
      ...(trial.equalWeights && { weights: trial.equalWeights }),
      ...(hasTemperature && thermometerAlone.use !== advice.use && { thermometerAlone }),
    },
  };
}

export function choiceFor({ trial, fitsFor, publishedFor }: Question, sensors: readonly Measured[]): Choice<Candidate> {
  return choose(fitsFor(sensors), publishedFor(sensors), BACKGROUND_ALONE, trial);
}

export function doubtsAbout({ name, model }: Candidate, question: Question): Doubt["kind"][] {
  const [{ trial }, { needs, needsWholeYear = false }] = [question, model];
  const doubts = question.doubts.filter(({ file = name }) => file === name);
  if (doubts.length === 0) return [];
  const exposure = { sensors: needs.map(wordFor), needsWholeYear };
  return doubtsAgainst(exposure, doubts, splitBy(trial.months, "station").size);
}

function adviceFor(question: Question, sensors: readonly Measured[]): Advice {
  const { advised, otherwise } = choiceFor(question, sensors);
  const fit: Candidate | undefined = advised ?? bestFirst(question.fitsFor(sensors), question.trial)[0];
  const { model } = fit ?? question.publishedFor(sensors);
  const doubts = fit ? doubtsAbout(fit, question) : [];
  const isAdvised = advised && doubts.length === 0;
  const use = isAdvised ? question.useOf(advised) : otherwise.name;
  const read = [question.publishedFor(sensors).model, ...(isAdvised ? [model] : [])];
  return {
    sensors: sensorsOf(read).map(wordFor),
    candidate: fit?.name ?? null,
    model: model.name,
    use: question.lacks ? null : use,
    otherwise: question.lacks ? PUBLISHED : otherwise.name,
    doubts,
  };
}
