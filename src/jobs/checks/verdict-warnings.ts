// What a verdict cannot see, and what it sees in single groups.

import { type Months, spanOf, splitBy, unseenMonths } from "../../fit/blocks/station-months.js";
import type { Verdicts } from "../../fit/verdict/fit-verdicts.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import type { Warn } from "../../observations/table.js";
import { describeMonths } from "../../support/calendar.js";
import { listSome } from "../../support/errors.js";
import { agree } from "../../support/words.js";

/** For each station, or for the rows as a whole. A fit has already seen the `trained` months. */
export function partYearDoubts(
  models: readonly Correction[],
  months: Months,
  byStation = false,
  trained: readonly number[] = [],
): Doubt[] {
  if (!models.some(({ needsWholeYear }) => needsWholeYear)) return [];
  return (byStation ? [...splitBy(months, "station").values()] : [months]).flatMap((own): Doubt[] => {
    const unseen = unseenMonths(own).filter((month) => !trained.includes(month));
    const [from, to] = spanOf(own);
    const station = byStation ? own[0].station.name : null;
    return unseen.length > 0
      ? [{ kind: "part-year", station, from, to, detail: `not tested in ${describeMonths(unseen)}` }]
      : [];
  });
}

export function warnOfWorseGroups({ comparisons = [], recommendation }: Verdicts, isShrunk: boolean, warn: Warn): void {
  const worse = comparisons
    .filter(({ model, group, against }) => model === recommendation?.model && group !== null && against === GLOBAL)
    .filter(({ verdict, heldOut }) => verdict === "worse" && heldOut)
    .sort((a, b) => a.gainPct - b.gainPct)
    .map(({ group, gainPct }) => `${group} (by ${(-gainPct).toFixed(1)} %)`);
  if (worse.length === 0) return;
  const advice = isShrunk
    ? "Choose a coarser grouping, or none."
    : "--shrink pulls such a group toward the global values.";
  warn(
    `On held-out rows, ${agree(worse.length, "this group is", "these groups are")} worse than the global fit: ${listSome(worse, 6)}. ${advice}`,
  );
}
