// What a coefficient file serves for each set of sensors, as the last lines of a run say it.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import { isWithdrawn } from "../../models/coefficients/fitted-model.js";
import type { Link, PredictionSource } from "../../models/runtime/chain.js";
import { Chain, shadows } from "../../models/runtime/chain.js";
import { wordFor } from "../../observations/table.js";
import { MONTH_NAMES } from "../../support/calendar.js";
import type { Gain } from "./trial.js";

/** One model that a row can get. A row gets the first entry whose sensors it has and whose limits it keeps. */
export interface Serving extends Partial<Gain> {
  sensors: string[];
  model: string;
  source: PredictionSource;
  /** Where and when it serves, unless that is everywhere and always. */
  limits: ("fitted-sites" | "other-sites" | "own-groups" | "fitted-months")[];
  /** For a fit with groups: how many serve, and which are withdrawn. */
  groups?: { serving: number; withdrawn: string[] };
}

function limitsOf(link: Link, chain: Chain): Serving["limits"] {
  const { correction, global } = link;
  const isOutOfSeason = MONTH_NAMES.some((_, month) => chain.isOutOfSeason(link, global, month));
  return [
    ...(correction.isLocal ? (["fitted-sites"] as const) : []),
    ...(chain.isWithdrawnPublished(link, { isFittedSite: true }) ? (["other-sites"] as const) : []),
    ...(global.withdrawn && !correction.isLocal ? (["own-groups"] as const) : []),
    ...(isOutOfSeason ? (["fitted-months"] as const) : []),
  ];
}

/** `gains` has each fit's gain over the published values for its sensors, where there is a verdict. */
export function servingOf(file: CoefficientFile, gains: ReadonlyMap<string, Gain>): Serving[] {
  const chain = new Chain(file);
  const links = chain.links.filter(
    (link) => !isWithdrawn(link) && !chain.isWithdrawnPublished(link, { isFittedSite: false }),
  );
  // An extra beyond its margin passes over a model, but also over each later one that reads it.
  const isShadowed = (link: Link, place: number): boolean =>
    links.slice(0, place).some((earlier) => shadows(earlier, link) && limitsOf(earlier, chain).length === 0);
  return links
    .filter((link, place) => !isShadowed(link, place))
    .map((link) => {
      const { correction, source, groups } = link;
      const withdrawn = Object.keys(groups ?? {}).filter((name) => groups?.[name].withdrawn);
      return {
        sensors: correction.needs.map(wordFor),
        model: correction.name,
        source,
        limits: limitsOf(link, chain),
        ...(groups && { groups: { serving: Object.keys(groups).length - withdrawn.length, withdrawn } }),
        ...(source === "fit" && gains.get(correction.name)),
      };
    });
}
