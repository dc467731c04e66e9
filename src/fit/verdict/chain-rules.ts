// The rules of what a new file serves. They see names and verdicts, and neither rows nor fits.
// docs/reference/serving.md explains them.

import type { Measured } from "../../models/corrections/conditions.js";
import type { Evidence, Named, Verdict } from "./rules.js";

/** A fit or a published model. */
export interface Contender<C> {
  name: string;
  /** What it reads, with the thermometer. */
  sensors: readonly Measured[];
  /** As it was fitted, with any groups. */
  whole: C;
  /** Its global values, where they can serve: those of a local model at several sites cannot. */
  global: C | undefined;
  /** Its groups that held-out rows have tested, and whether it has others. */
  groups?: readonly string[];
  hasUntestedGroups?: boolean;
  isLocal?: boolean;
}

export interface ChainEvidence<C> extends Evidence<C> {
  /** On the rows of one group of a fit. */
  verdictIn(group: string, fit: C, other: C): Verdict;
}

/** What of one fit leaves the chain. */
export interface Withdrawal {
  global: boolean;
  groups: string[];
  behindPublished: boolean;
}

const isAmong = (some: readonly string[], all: readonly string[]): boolean => some.every((one) => all.includes(one));

/** The usual order, except that a fit goes before any that it was shown to beat. `isShownBetter` may form no circle. */
export function reorder<C>(usual: readonly C[], isShownBetter: (one: C, other: C) => boolean): C[] {
  const order: C[] = [];
  const place = (fit: C): void => {
    if (order.includes(fit)) return;
    for (const other of usual) if (isShownBetter(other, fit)) place(other);
    order.push(fit);
  };
  for (const fit of usual) place(fit);
  return order;
}

/**
 * For each set of sensors, the advised fit goes before the others that make do with it. A local model keeps its place
 * on a tie, since such models have mostly won later.
 */
export function servingOrderOf<C extends Named>(
  usual: readonly Contender<C>[],
  advisedFor: (sensors: readonly Measured[]) => Contender<C> | undefined,
  evidence: Evidence<C>,
): Contender<C>[] {
  const bestOf = ({ whole, global = whole }: Contender<C>): C =>
    evidence.compare(whole, global).verdict === "worse" ? global : whole;
  const beats = (one: Contender<C>, other: Contender<C>): boolean =>
    evidence.errorM(bestOf(one)) < evidence.errorM(bestOf(other)) &&
    evidence.compare(bestOf(one), bestOf(other)).verdict === "better";
  let order = reorder(usual, beats);
  const sets = [...usual.map(({ sensors }) => sensors), [...new Set(usual.flatMap(({ sensors }) => sensors))]];
  for (const sensors of sets.sort((a, b) => a.length - b.length)) {
    const advised = advisedFor(sensors);
    if (!advised) continue;
    const givesWay = (fit: Contender<C>): boolean => isAmong(fit.sensors, sensors) && !fit.isLocal;
    const place = order.findIndex((fit) => fit === advised || givesWay(fit));
    order = order.filter((fit) => fit !== advised).toSpliced(place, 0, advised);
  }
  return order;
}

/**
 * Goes through the chain from its end. Each part meets what would serve the same rows in its place, and leaves only if
 * it is shown to be worse. `published` has the models that the rows can test, in their order.
 */
export function withdrawalsOf<C>(
  order: readonly Contender<C>[],
  published: readonly Contender<C>[],
  background: C,
  evidence: ChainEvidence<C>,
): { fits: Map<string, Withdrawal>; published: string[] } {
  const isWorse = (one: C, other: C): boolean => evidence.compare(one, other).verdict === "worse";
  const chain: Pick<Contender<C>, "sensors" | "whole">[] = [];
  const behind = ({ sensors }: Contender<C>): C =>
    chain.find((link) => isAmong(link.sensors, sensors))?.whole ?? background;

  for (const model of published.toReversed()) if (!isWorse(model.whole, behind(model))) chain.unshift(model);
  const withHumidity = chain.find(({ sensors }) => sensors.includes("vapourPressureHpa"));
  const withdrawnPublished = published.filter((model) => !chain.includes(model)).map(({ name }) => name);

  const fits = new Map<string, Withdrawal>();
  for (const fit of order.toReversed()) {
    const { whole, global, groups = [], sensors } = fit;
    const servingGlobal = global && !isWorse(global, behind(fit)) ? global : undefined;
    // A site's own values and the global ones of that same site are no two models.
    const behindGroups = (!fit.isLocal && servingGlobal) || behind(fit);
    const leaves = (verdict: Verdict): boolean =>
      isWorse(whole, behindGroups) ? verdict !== "better" : verdict === "worse";
    const withdrawn = groups.filter((group) => leaves(evidence.verdictIn(group, whole, behindGroups)));
    const serving = withdrawn.length < groups.length || fit.hasUntestedGroups ? whole : servingGlobal;
    const behindPublished = Boolean(
      serving && withHumidity && !isAmong(withHumidity.sensors, sensors) && isWorse(serving, withHumidity.whole),
    );
    fits.set(fit.name, { global: global !== undefined && !servingGlobal, groups: withdrawn, behindPublished });
    const place = behindPublished && withHumidity ? chain.indexOf(withHumidity) + 1 : 0;
    if (serving) chain.splice(place, 0, { sensors, whole: serving });
  }
  return { fits, published: withdrawnPublished };
}
