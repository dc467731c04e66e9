// A gain and its verdict in words. The digits that are shown always lead to the same verdict.

import { verdictOf } from "../../fit/verdict/rules.js";
import type { Gain } from "../../fit/verdict/trial.js";
import { fixedKeeping } from "../tables/numbers.js";

type Judged = Pick<Gain, "gainPct" | "gainPct95" | "verdict">;

const SMALL_GAIN_PCT = 1;

export function isSmall({ verdict, gainPct }: Judged): boolean {
  return verdict !== "tie" && Math.abs(gainPct) < SMALL_GAIN_PCT;
}

/** Whether a gain is a tie only because it is too small to act on. */
export function isSureTie({ verdict, gainPct95 }: Judged): boolean {
  return verdict === "tie" && gainPct95 !== null && (gainPct95[0] > 0 || gainPct95[1] < 0);
}

export function sureTieNotes(gains: readonly Judged[]): string[] {
  return gains.some(isSureTie) ? ["A gain or loss under 0.5 % is a tie, however sure it is."] : [];
}

export function gainWords(gain: Judged): string {
  return fixedKeeping(
    gain.gainPct,
    1,
    (gainPct) => `${verdictOf(gainPct, gain.gainPct95)} ${isSmall({ ...gain, gainPct })}`,
  );
}

export function intervalWords({ gainPct95 }: Judged): string {
  return gainPct95?.map((end) => fixedKeeping(end, 1, Math.sign)).join(" to ") ?? "unknown";
}

export function verdictWords(gain: Judged): string {
  if (gain.verdict === "tie") return isSureTie(gain) ? "a tie, < 0.5 %" : "a tie";
  return `${gain.verdict}${isSmall(gain) ? ", small" : ""}`;
}

export function describeGain(gain: Judged, against: string): string {
  return gain.verdict === "tie"
    ? `a tie with ${against}`
    : `${gainWords(gain).replace("-", "")} % ${gain.verdict} than ${against}`;
}
