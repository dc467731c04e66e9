// Which comparisons a job makes, and what it recommends from them.

import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND, type Correction } from "../../models/corrections/correction.js";
import { CORRECTIONS } from "../../models/corrections/index.js";
import { byPreference } from "../../models/runtime/choose-model.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { groupBy } from "../../support/collections.js";
import type { Months } from "../blocks/station-months.js";
import { type Contender, fixedValues, type Gain, type Trial } from "./trial.js";

export interface Comparison extends Gain {
  model: string;
  /** The group whose rows were judged, or null for all rows. With groups, the model is the grouped one. */
  group: string | null;
  /** "published", "background", "global" for the same model without groups, or a further file's name. */
  against: string;
  heldOut: boolean;
}

/** A model as it predicts the rows of a trial. */
export interface Entrant {
  model: Correction;
  own: Contender;
  /** With groups: the same model without them, and the months of each group that has values of its own. */
  global?: Contender;
  groups?: ReadonlyMap<string, Months>;
  /** Those of further files, by name. */
  rivals?: ReadonlyMap<string, Contender>;
}

export const PUBLISHED = "published";
export const OWN = "coefficients";

/** What to use. It is about the model that the runtime prefers. */
export interface Recommendation {
  model: string;
  grouped: boolean;
  /** What was left out in turn, in a fit that has a verdict. */
  folds: { by: string; count: number } | null;
  /** "coefficients" for those that were judged, or one of `against`. Null where there is no verdict. */
  use: string | null;
  /** "published" or "background": what to use for want of anything better. */
  otherwise: string;
  /** Why there is no verdict. */
  lacks?: "folds" | "refits" | "rank" | "new-rows";
  /** The kinds of the doubts that bear on the verdict. With any, the judged coefficients are not recommended. */
  doubts: Doubt["kind"][];
  /** The calendar months, from 1 to 12, that the judged rows hardly touch. */
  untestedMonths: number[];
}

export const NO_CORRECTION = fixedValues({ model: BACKGROUND, values: [] });
const published = new Map<Correction, Contender>();

/** The best published model for the weather that some models read. */
export function publishedFor(models: readonly Correction[]): { model: Correction; contender: Contender } | undefined {
  const sensors = models.flatMap(({ needs }) => needs);
  const model = CORRECTIONS.toSorted(byPreference).find(
    (one) => one.published && !one.isLocal && one.needs.every((sensor) => sensors.includes(sensor)),
  );
  if (!model?.published) return undefined;
  const contender = published.get(model) ?? fixedValues({ model, values: model.published });
  published.set(model, contender);
  return { model, contender };
}

/** The preferred model meets the published one that the rows' weather allows, and any other that of its own weather. */
export function opponentsOf(
  { model, global, rivals = new Map() }: Entrant,
  all: readonly Correction[],
): Map<string, Contender> {
  const [preferred] = all.toSorted(byPreference);
  const paper = (model === preferred ? undefined : publishedFor([model])) ?? publishedFor(all);
  const opponents: [string, Contender | undefined][] = [
    [PUBLISHED, paper?.contender],
    [BACKGROUND.name, NO_CORRECTION],
    [GLOBAL, global],
  ];
  return new Map([...opponents.flatMap(([name, one]) => (one ? [[name, one] as const] : [])), ...rivals]);
}

export async function comparisonsOf(
  trial: Trial,
  entrants: readonly Entrant[],
  all: readonly Correction[],
  heldOut: boolean,
  pause: () => Promise<void>,
): Promise<Comparison[]> {
  const contenders = entrants.flatMap((entrant) => [entrant.own, ...opponentsOf(entrant, all).values()]);
  await trial.prepare([...new Set(contenders)], pause);
  const comparisons: Comparison[] = [];
  for (const entrant of entrants) {
    for (const [group, months] of [[null, trial.months] as const, ...(entrant.groups ?? [])]) {
      await pause();
      for (const [against, opponent] of opponentsOf(entrant, all)) {
        if (group !== null && against !== GLOBAL && against !== PUBLISHED) continue;
        const { rows, gainPct, gainPct95, verdict } = trial.compare(entrant.own, opponent, months);
        comparisons.push({ model: entrant.model.name, group, against, rows, heldOut, gainPct, gainPct95, verdict });
      }
    }
  }
  return comparisons;
}

/**
 * The published values serve unless the background beats them. A fit must beat the one of these two that serves, and
 * groups must beat the fit without them where that would do. Of further files, one that beats this choice serves.
 */
export function choose(
  trial: Trial,
  entrant: Entrant,
  all: readonly Correction[],
): Pick<Recommendation, "use" | "otherwise"> {
  const field = new Map([...opponentsOf(entrant, all), [OWN, entrant.own]]);
  const beats = (name: string, other: string): boolean => {
    const [one, opponent] = [field.get(name), field.get(other)];
    return one !== undefined && (!opponent || trial.compare(one, opponent).verdict === "better");
  };
  const otherwise = beats(BACKGROUND.name, PUBLISHED) ? BACKGROUND.name : PUBLISHED;
  let use = otherwise;
  for (const name of [GLOBAL, OWN, ...(entrant.rivals?.keys() ?? [])]) if (beats(name, use)) use = name;
  return { use, otherwise };
}

/** Doubts about fewer of the stations hardly move a verdict on them all. */
const NOTABLE_SHARE_OF_STATIONS = 0.1;

export function heedDoubts(recommendation: Recommendation, doubts: readonly Doubt[], stations: number): Recommendation {
  const bearing = [...groupBy(doubts, ({ kind }) => kind)].filter(([kind, own]) => {
    const doubted = new Set(own.map(({ station }) => station));
    return kind !== "weak-term" && (doubted.has(null) || doubted.size >= NOTABLE_SHARE_OF_STATIONS * stations);
  });
  const use = bearing.length > 0 && recommendation.use !== null ? recommendation.otherwise : recommendation.use;
  return { ...recommendation, use, doubts: bearing.map(([kind]) => kind) };
}
