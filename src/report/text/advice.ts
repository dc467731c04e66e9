// The last sentence of a summary, which says what to use.

import { PUBLISHED } from "../../fit/verdict/candidate.js";
import { OWN } from "../../fit/verdict/comparisons.js";
import type { FileVerdicts } from "../../fit/verdict/file-verdicts.js";
import type { Advice, Ranking } from "../../fit/verdict/ranking.js";
import type { Gain } from "../../fit/verdict/trial.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { TEMPERATURE, TEMPERATURE_HUMIDITY } from "../../models/corrections/landskron.js";
import { servingModels } from "../../models/runtime/choose-model.js";
import { wordFor } from "../../observations/table.js";
import { agree } from "../../support/words.js";
import type { Section } from "./section.js";

const SMALL_GAIN_PCT = 1;

export function isSmall({ verdict, gainPct }: Gain): boolean {
  return verdict !== "tie" && Math.abs(gainPct) < SMALL_GAIN_PCT;
}

function listed(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words[0];
}

/** What is advised, with its model. */
function subjectOf(
  { use, model, sensors, candidate }: Advice,
  file: Partial<CoefficientFile>,
  isOneOfSeveral: boolean,
): string {
  if (use === BACKGROUND.name) return "the background alone";
  if (use === PUBLISHED)
    return `the published values (${(sensors.includes("humidity") ? TEMPERATURE_HUMIDITY : TEMPERATURE).name})`;
  const served =
    file.models &&
    servingModels(file as CoefficientFile).find(({ correction }) =>
      correction.needs.every((sensor) => sensors.includes(wordFor(sensor))),
    );
  const named = served && served.correction.name !== model ? `--model ${model}` : model;
  if (use === GLOBAL && candidate !== GLOBAL) return `the fit without groups (${named})`;
  return `${use === OWN && !isOneOfSeveral ? "these coefficients" : candidate} (${named})`;
}

function untilSettled({ doubts }: Advice): string {
  const [doubt, is] = [agree(doubts.length, "doubt", "doubts"), agree(doubts.length, "is", "are")];
  return doubts.length > 0 ? ` until the ${doubt} ${listed(doubts)} ${is} settled` : "";
}

type Advised = Partial<Ranking & CoefficientFile> & Pick<FileVerdicts, "rivals">;

export function adviceSections(result: Advised): Section[] {
  const { recommendation: advice, candidates = [], rivals = {} } = result;
  if (!advice?.use) return [];
  const subject = (one: Advice): string => subjectOf(one, result, Object.keys(rivals).length > 1);
  const fit = candidates.find(({ name }) => name === advice.candidate);
  const small = advice.use !== advice.otherwise && fit && isSmall(fit) ? ", although the gain is small" : "";
  const sensors = advice.use === BACKGROUND.name ? ", also with" : " with";
  const main = `Use ${subject(advice)}${sensors} ${listed(advice.sensors)}${small}${untilSettled(advice)}`;
  const alone = advice.thermometerAlone;
  return [
    { title: alone ? `${main}; with a thermometer alone, use ${subject(alone)}${untilSettled(alone)}.` : `${main}.` },
  ];
}
