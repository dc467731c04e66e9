// The last lines of a summary, which say what to use and what the coefficient file serves.

import type { FitResult } from "../../fit/results.js";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import { OWN } from "../../fit/verdict/comparisons.js";
import type { FileVerdicts } from "../../fit/verdict/file-verdicts.js";
import type { Advice, Ranking } from "../../fit/verdict/ranking.js";
import type { Serving } from "../../fit/verdict/serving.js";
import type { Gain } from "../../fit/verdict/trial.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { TEMPERATURE, TEMPERATURE_HUMIDITY } from "../../models/corrections/landskron.js";
import { agree, count } from "../../support/words.js";
import type { Section } from "../tables/section.js";
import { describeGain, isSmall } from "./gains.js";

function listed(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words[0];
}

type Advised = Partial<Ranking> &
  Pick<FileVerdicts, "rivals"> &
  Partial<Pick<FitResult, "serves" | "models" | "doubts">>;

/** What is advised, with its model. */
function subjectOf({ use, model, sensors, candidate }: Advice, { rivals = {}, serves, models }: Advised): string {
  if (use === BACKGROUND.name) return "the background alone";
  if (use === PUBLISHED)
    return `the published values (${(sensors.includes("humidity") ? TEMPERATURE_HUMIDITY : TEMPERATURE).name})`;
  const isOwn = (use === OWN && Object.keys(rivals).length < 2) || (use === GLOBAL && candidate !== GLOBAL);
  return `${isOwn ? "these coefficients" : candidate} (${(models && serves?.[0].model) ?? model})`;
}

function untilSettled({ doubts }: Advice): string {
  const [doubt, is] = [agree(doubts.length, "doubt", "doubts"), agree(doubts.length, "is", "are")];
  return doubts.length > 0 ? ` until the ${doubt} ${listed(doubts)} ${is} settled` : "";
}

function adviceSentence(result: Advised): string | undefined {
  const { recommendation: advice, candidates = [], serves, models } = result;
  if (!advice?.use) return undefined;
  const subject = (one: Advice): string => subjectOf(one, result);
  const fit = candidates.find(({ name }) => name === advice.candidate);
  const small = advice.use !== advice.otherwise && fit && isSmall(fit) ? ", although the gain is small" : "";
  const sensors = advice.use === BACKGROUND.name ? ", also with" : " with";
  // On a tie the user's fit serves, so its run must not tell of another model to use.
  const isTie = advice.use === advice.otherwise && advice.doubts.length === 0;
  const verb = models && isTie && serves?.[0].source === "fit" ? "There is no reason to leave" : "Use";
  const main = `${verb} ${subject(advice)}${sensors} ${listed(advice.sensors)}${small}${untilSettled(advice)}`;
  const alone = serves ? undefined : advice.thermometerAlone;
  return alone ? `${main}; with a thermometer alone, use ${subject(alone)}${untilSettled(alone)}.` : `${main}.`;
}

const LIMITS: Record<Serving["limits"][number], string> = {
  "fitted-sites": "where it was fitted",
  "other-sites": "away from the fitted sites",
  "own-groups": "in its groups",
  "fitted-months": "near the fitted months",
};

function describeServing(serving: Serving, place: number, all: readonly Serving[]): string {
  const { sensors, model, source, limits, groups, gainPct } = serving;
  const row = sensors.length === 0 ? (place === 0 ? "For every row" : "Otherwise") : `With ${listed(sensors)}`;
  const isStandIn = place > 0 && String(all[place - 1].sensors) === String(sensors);
  const withGroups = groups && (groups.serving > 0 ? ` with ${count(groups.serving, "group")}` : " without its groups");
  const what = { fit: `${model}${withGroups ?? ""}`, published: "the published values", background: "the background" }[
    source
  ];
  const where = limits.map((limit) => ` ${LIMITS[limit]}`).join(" and");
  const gain = gainPct === undefined ? "" : `: ${describeGain(serving as Gain, "the published values")}`;
  return `${isStandIn ? "Failing that" : row}, ${place === 0 ? "the file" : "it"} serves ${what}${where}${gain}.`;
}

export function adviceSections(result: Advised): Section[] {
  // A job that a doubt stops has no file.
  const serves = result.doubts?.some(({ outcome }) => outcome === "open") ? [] : (result.serves ?? []);
  const [title, ...notes] = [adviceSentence(result) ?? [], serves.map(describeServing)].flat();
  return title ? [{ title, notes }] : [];
}
