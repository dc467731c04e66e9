// The rules of advice. They see names and numbers, and neither rows nor fits. docs/reference/verdicts.md explains them.

import type { Doubt } from "../../observations/doubts/doubt.js";
import { bearsOn } from "../../observations/remarks.js";
import { compareText } from "../../support/station-name.js";

export type Verdict = "better" | "tie" | "worse";

/** A smaller difference is not worth acting on, however sure it is. */
const LEAST_GAIN_PCT = 0.5;
/** The chance that any of the fits is advised although none gains. */
const FALSE_ADVICE_RATE = 0.05;

export function verdictOf(gainPct: number, gainPct95: readonly [number, number] | null): Verdict {
  if (!gainPct95 || Math.abs(gainPct) < LEAST_GAIN_PCT) return "tie";
  if (gainPct95[0] > 0) return "better";
  return gainPct95[1] < 0 ? "worse" : "tie";
}

export interface Named {
  name: string;
  parameters: number;
}

/** What the rows say of the candidates. */
export interface Evidence<C> {
  errorM(candidate: C): number;
  /** `pValue` is the one-sided probability of so large a difference by chance. */
  compare(candidate: C, other: C): { verdict: Verdict; pValue: number };
}

export function bestFirst<C extends Named>(candidates: readonly C[], evidence: Evidence<C>): C[] {
  return candidates.toSorted((a, b) => evidence.errorM(a) - evidence.errorM(b) || compareText(a.name, b.name));
}

export interface Choice<C> {
  /** The fits that beat the better of the published values and the background, best first. */
  winners: C[];
  advised: C | undefined;
  /** The published values or the background. */
  otherwise: C;
}

/** All the candidates must be fit for the same sensors. */
export function choose<C extends Named>(
  fits: readonly C[],
  published: C,
  background: C,
  evidence: Evidence<C>,
): Choice<C> {
  const beats = (one: C, other: C): boolean => evidence.compare(one, other).verdict === "better";
  const baseline = evidence.errorM(background) < evidence.errorM(published) ? background : published;
  // Bonferroni's bound, which holds however alike the fits are.
  const isBeyondChance = (fit: C): boolean => evidence.compare(fit, baseline).pValue <= FALSE_ADVICE_RATE / fits.length;
  const winners = bestFirst(fits, evidence).filter((fit) => beats(fit, baseline) && isBeyondChance(fit));
  const [advised] = winners.filter((fit) => !beats(winners[0], fit)).sort((a, b) => a.parameters - b.parameters);
  // The published values hold at most sites, so they serve until something is shown to beat them.
  const isPublishedBeaten = [background, ...fits].some((one) => beats(one, published));
  return { winners, advised, otherwise: isPublishedBeaten ? baseline : published };
}

/** The kinds of the doubts that withhold advice for a model that reads some sensors. Dropped rows do no more harm. */
export function doubtsAgainst(sensors: readonly string[], doubts: readonly Doubt[]): Doubt["kind"][] {
  const unsettled = doubts.filter(({ outcome }) => outcome === "open" || outcome === "kept");
  return [...new Set(unsettled.filter((doubt) => bearsOn(doubt, sensors)).map(({ kind }) => kind))];
}
