import type { CompareResult } from "../../fit/results.js";
import { renderSections } from "../tables/plain-text.js";
import type { Section } from "../tables/section.js";
import { textColumns } from "../tables/section.js";
import { briefAccountSections, describeData, doubtSections } from "./accounts.js";
import { adviceSections } from "./advice.js";
import { candidateTable, describeAverage, noVerdictSection, verdictNotes } from "./verdict.js";

export function describeComparison(result: CompareResult): string {
  return `Comparison on ${describeData(result, result.background)}`;
}

export function compareSummary(result: CompareResult): string {
  return renderSections([
    { title: describeComparison(result) },
    ...briefAccountSections(result),
    ...doubtSections(result),
    candidateSection(result),
    ...againstSections(result),
    ...adviceSections(result),
  ]);
}

/** What each name stands for, in the order of the ranking. Those that failed come last. */
export function setUpSection(
  { candidates, failed }: CompareResult,
  setUps: readonly { name: string; flags: string }[],
): Section {
  const names = [...candidates, ...failed].map(({ name }) => name);
  const modelOf = (name: string): string =>
    failed.some((one) => one.name === name) ? "not fitted" : (candidates.find((one) => one.name === name)?.model ?? "");
  return {
    title: "What each set-up is",
    columns: textColumns("set-up", "flags", "model"),
    rows: setUps
      .toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name))
      .map(({ name, flags }) => [name, flags || "(the defaults)", modelOf(name)]),
  };
}

export function againstSections({ candidates }: CompareResult): Section[] {
  const against = candidates[0]?.against?.name;
  if (against === undefined) return [];
  const rows = candidates.map((one) => ({ ...one, ...one.against, name: one.name }));
  return [{ title: `Gain over ${against}, on the same rows`, ...candidateTable(rows, true, against) }];
}

export function candidateSection(result: CompareResult): Section {
  const { candidates, failed, recommendation } = result;
  if (recommendation.lacks) return noVerdictSection(recommendation);
  const isRms = Number.isNaN(candidates[0].meanAbsoluteDifferenceM);
  return {
    title: `Held-out ${isRms ? "RMS" : "mean absolute difference"} and gain over the published values, ${describeAverage(recommendation)}`,
    ...candidateTable(candidates, true),
    notes: [
      ...failed.map(({ name, reason }) => `${name} was not fitted: ${reason}.`),
      ...verdictNotes(result, { ...recommendation, weights: undefined }),
    ],
  };
}
