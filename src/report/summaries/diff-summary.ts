import type { Change } from "../../fit/diff/changes.js";
import { largestFirst, placeOf } from "../../fit/diff/effects.js";
import type { DiffResult } from "../../fit/results.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { groupBy } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { agree } from "../../support/words.js";
import { decimalsFor, fixed, plainNumber, withUnit } from "../tables/numbers.js";
import { renderSections } from "../tables/plain-text.js";
import type { Cell, Section } from "../tables/section.js";
import { fixedColumn, numberColumn, textColumn, textColumns } from "../tables/section.js";
import { doubtTable, inJson } from "./accounts.js";

function rowOf(
  { group, parameter, unit, old, new: now, change, sigmas, effectMm }: Change,
  isMeasured: boolean,
): Cell[] {
  const show = (value: number): string =>
    sigmas ? fixed(value, decimalsFor(Math.abs(change / sigmas))) : plainNumber(value);
  const label = `${group === GLOBAL ? "" : `${group}: `}${withUnit(parameter, unit)}`;
  return [
    label,
    ...[old, now, change].map((value) => ({ value, text: show(value) })),
    sigmas,
    isMeasured ? effectMm : null,
  ];
}

function headlineOf({ effects, largestEffectMm }: DiffResult): string {
  if (largestEffectMm === null)
    return "The effect on predictions cannot be measured, since the files rest on different backgrounds.";
  const [largest] = largestFirst(effects);
  if (largestEffectMm === 0) return "The predictions are the same.";
  return `Predictions move by ${largest.approximate ? "about " : ""}${fixed(largestEffectMm, 1)} mm RMS at most: ${placeOf(largest)}.`;
}

function effectSection({ effects }: DiffResult): Section {
  return {
    title: "Effects: the RMS change of the predicted delay, and of its σ",
    columns: [...textColumns("model", "group"), fixedColumn("mm", 1), fixedColumn("σ, mm", 1), textColumn()],
    rows: largestFirst(effects).map(({ model, group, rmsMm, sigmaMm, approximate }) => [
      model,
      group,
      rmsMm,
      sigmaMm,
      approximate ? "approximate" : "",
    ]),
    wholeIn: inJson("effects"),
    notes: effects.some(({ approximate }) => approximate)
      ? ["A figure is approximate for a nonlinear model, or where a file lacks the moments of the rows that change."]
      : [],
  };
}

export function diffSummary(result: DiffResult): string {
  const {
    changes,
    added,
    removed,
    differences,
    synthetic,
    largestEffectMm,
    largestSigmaChangeMm,
    newDoubts = [],
  } = result;
  const tables = [...groupBy(changes, ({ model }) => model)].map(
    ([model, own]): Section => ({
      title: `Changes of ${model}${synthetic ? " (SYNTHETIC data)" : ""}`,
      columns: [
        textColumn(),
        ...["old", "new", "change"].map((heading) => numberColumn(heading)),
        fixedColumn("std. errors", 1),
        fixedColumn("alone, mm", 1),
      ],
      // Among many groups, the largest effects are what matters.
      rows: (own.every(({ group }) => group === GLOBAL) ? own : own.toSorted((a, b) => b.effectMm - a.effectMm)).map(
        (change) => rowOf(change, largestEffectMm !== null),
      ),
      wholeIn: inJson("changes"),
    }),
  );
  const notable = changes.filter(({ sigmas }) => Math.abs(sigmas ?? 0) > 2).length;
  const only = (file: string, labels: string[], key: string): string[] =>
    labels.length === 0
      ? []
      : [`Only in the ${file} file: ${listSome(labels, 4)}.${labels.length > 4 ? ` All are in ${inJson(key)}.` : ""}`];
  return renderSections([
    {
      title: headlineOf(result),
      notes: [
        ...(largestSigmaChangeMm ? [`Their σ changes by ${fixed(largestSigmaChangeMm, 1)} mm at most.`] : []),
        ...(changes.some(({ sigmas }) => sigmas !== null)
          ? [`${notable} of ${changes.length} changes ${agree(notable, "exceeds", "exceed")} two standard errors.`]
          : []),
        ...only("new", added, "added"),
        ...only("old", removed, "removed"),
      ],
    },
    ...(newDoubts.length > 0 ? [{ title: "New doubts", ...doubtTable(newDoubts), wholeIn: inJson("newDoubts") }] : []),
    ...(largestEffectMm === null ? [] : [effectSection(result)]),
    ...tables,
    {
      title: differences.length > 0 ? "Other differences" : "Data, background and options are the same.",
      columns: textColumns("", "old", "new"),
      rows: differences.map((one) => [one.what, one.old, one.new]),
      wholeIn: inJson("differences"),
    },
  ]);
}
