// What the file of a comparison holds: the advised set-up, and behind it the one for each smaller set of sensors.

import { makesDoWith, PUBLISHED, sensorsOf } from "../../fit/verdict/candidate.js";
import type { FitField } from "../../fit/verdict/fit-verdicts.js";
import type { Contest, LineUp } from "../../fit/verdict/ranking.js";
import { adviceFor, choiceIn } from "../../fit/verdict/ranking.js";
import type { Trial } from "../../fit/verdict/trial.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { DEFAULT_MODELS } from "../../models/corrections/index.js";
import { TropofitError } from "../../support/errors.js";
import type { NamedSetUp, SetUps } from "./compared-set-ups.js";
import type { SetUp } from "./set-up.js";

export type ChainEntry = NamedSetUp | "published" | "background";

export function advisedChain(contest: Contest, field: FitField, setUps: SetUps): ChainEntry[] {
  const { use } = adviceFor(contest.all, contest);
  if (use === null)
    throw new TropofitError("there is no verdict on tropofit's own predictions, and so no file for --output");
  if (use === BACKGROUND.name) return ["background"];
  const chain: ChainEntry[] = [];
  for (const lineUp of lineUpsIn(field, contest.trial)) {
    const advice = adviceFor(lineUp, contest);
    const hasHumidity = lineUp.sensors.includes("vapourPressureHpa");
    if (hasHumidity && chain.includes(PUBLISHED)) continue;
    const winners =
      advice.use === advice.otherwise
        ? []
        : [String(advice.use), ...choiceIn(lineUp, contest.trial).winners.map(({ name }) => name)];
    const held = chain.filter((one) => typeof one !== "string");
    const isServed = held.some(({ models }) => makesDoWith(models[0], lineUp.sensors));
    const setUp = winners
      .map((name) => setUps.named(name))
      .find((one) => held.every((other) => shareAFile(one, other)));
    if (!isServed && (setUp || hasHumidity)) chain.push(setUp ?? PUBLISHED);
  }
  // The published values end every chain.
  while (chain.at(-1) === PUBLISHED) chain.pop();
  return chain.length > 0 ? chain : [PUBLISHED];
}

/** For all the sensors, and for those of each model: the most sensors first, and then the least error. */
function lineUpsIn(field: FitField, trial: Trial): LineUp[] {
  const models = [
    ...field.fits.map(({ model }) => model),
    ...DEFAULT_MODELS.filter((model) => makesDoWith(model, field.sensors)),
  ];
  const sets = new Map(
    [field.sensors, ...models.map((model) => sensorsOf([model]))].map((sensors) => [String(sensors), sensors]),
  );
  const leastErrorM = ({ fits, published }: LineUp): number =>
    Math.min(...[...fits, published].map((one) => trial.errorM(one)));
  return [...sets.values()]
    .map((sensors) => field.lineUpFor(sensors))
    .sort((a, b) => b.sensors.length - a.sensors.length || leastErrorM(a) - leastErrorM(b));
}

/** A file has one background and one grouping, by which a local model also finds its site. */
function shareAFile(one: SetUp, other: SetUp): boolean {
  const needsNoGroups = ({ grouping, models }: SetUp): boolean => grouping.length === 0 && !models[0].isLocal;
  const areGroupedAlike = String(one.options.by) === String(other.options.by);
  return one.grid === other.grid && (areGroupedAlike || needsNoGroups(one) || needsNoGroups(other));
}
