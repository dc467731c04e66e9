// The coefficients of a model's groups.

import type { FitResult } from "../../fit/results.js";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import type { Comparison } from "../../fit/verdict/comparisons.js";
import type { Estimate, ModelEntry } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { findCorrection } from "../../models/corrections/index.js";
import { groupBy } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { count } from "../../support/words.js";
import { decimalsFor, fixed, plainNumber, withUnit } from "../tables/numbers.js";
import { MAX_ROWS } from "../tables/plain-text.js";
import type { Cell, Column, Section } from "../tables/section.js";
import { countColumn, numberColumn, textColumn } from "../tables/section.js";
import { inJson } from "./accounts.js";
import { intervalWords, verdictWords } from "./gains.js";
import { groupVerdictNotes } from "./verdict.js";

/** Of a list that is too long for the terminal. */
export const FIRST_ROWS = 5;

/** `more` are further columns, and `cellsOf` fills them for each group and for the global values. */
function groupTable(
  model: string,
  entry: ModelEntry<Estimate>,
  more: readonly Column[],
  cellsOf: (group: string | null, estimate: Estimate) => Cell[],
): Section & Required<Pick<Section, "rows" | "notes">> {
  const { global, groups = {}, fallbacks = {}, groupTest } = entry;
  const parameters = global.parameters.map((name, j) => ({ name, j, unit: global.units[j] }));
  const free = parameters.filter(({ name }) => !global.fixed?.includes(name));
  const held = parameters
    .filter((parameter) => !free.includes(parameter))
    .map(({ name, j, unit }) => `${withUnit(name, unit)} is fixed at ${plainNumber(global.values[j])}.`);
  const estimates: [string | null, Estimate][] = [[null, global], ...Object.entries(groups)];
  const isAnyWithdrawn = estimates.some(([, { withdrawn }]) => withdrawn);
  const rows = estimates.map(([group, one]): Cell[] => [
    group ?? "(global)",
    ...(isAnyWithdrawn ? [one.withdrawn ? "withdrawn" : ""] : []),
    one.n,
    ...free.map(({ j }) => {
      const show = (value: number): string => fixed(value, decimalsFor(one.standardErrors[j]));
      const [value, mark] = [one.values[j], one.differsFromGlobal?.[j] ? "*" : " "];
      return { value, text: `${show(value)} ± ${show(one.confidence95[j][1] - value)}${mark}` };
    }),
    ...cellsOf(group, one),
  ]);
  const published = findCorrection(model, entry)?.published;
  if (published) {
    const values = free.map(({ j }) => ({ value: published[j], text: `${plainNumber(published[j])} ` }));
    rows.unshift(["(published)", ...(isAnyWithdrawn ? [""] : []), "", ...values, ...more.map(() => "")]);
  }
  const small = Object.entries(fallbacks).map(([name, reason]) => `${name} (${reason})`);
  const isShrunk = Object.values(groups).some((group) => group.unshrunk);
  return {
    title: `Groups of ${model}${isShrunk ? ", shrunk toward the global values" : ""}`,
    columns: [
      textColumn("group"),
      ...(isAnyWithdrawn ? [textColumn()] : []),
      countColumn("rows"),
      ...free.map(({ name, unit }) => numberColumn(`${withUnit(name, unit)} `)),
      ...more,
    ],
    rows,
    wholeIn: inJson(`models.${model}.groups`),
    notes: [
      "± is half a 95 % interval, and * marks one without the global value.",
      ...held,
      ...(groupTest ? [describeGroupTest(groupTest)] : []),
      ...(small.length > 0 ? [`Falling back to the global fit: ${listSome(small, 3)}.`] : []),
    ],
  };
}

export function describeGroupTest({ pValue }: { pValue: number | null }): string {
  return `The test of equal coefficients in all groups gives a p-value ${pValue !== null && pValue < 0.001 ? "under 0.001" : `of ${fixed(pValue, 3)}`}.`;
}

/** For the terminal. Each group's verdict is against the global values, or the published ones where those do not serve. */
export function servingGroupSection({ models, comparisons = [] }: FitResult, model: string, notes: string[]): Section {
  const entry = models[model];
  const against = entry.global.withdrawn || findCorrection(model, entry)?.isLocal ? PUBLISHED : GLOBAL;
  const heldOut = comparisons.filter((one) => one.model === model && one.group !== null && one.heldOut);
  const gains = heldOut.filter((one) => one.against === against);
  const gainOf = new Map(gains.map((one) => [one.group, one]));
  const columns = gains.length > 0 ? [numberColumn("gain %"), textColumn()] : [];
  const table = groupTable(model, entry, columns, (group) => {
    const gain = gainOf.get(group);
    if (!gain) return columns.map(() => "");
    return gain.untested ? ["", "untested"] : [intervalWords(gain), verdictWords(gain)];
  });
  const losers = heldOut.flatMap((one) =>
    one.against === PUBLISHED && one.verdict === "worse" ? String(one.group) : [],
  );
  const groups = Object.keys(entry.groups ?? {}).length;
  const isLong = groups > MAX_ROWS;
  return {
    ...table,
    rowsShown: table.rows.length - (isLong ? groups - FIRST_ROWS : 0),
    notes: [
      ...(gains.length > 0 ? [`The gain is over the ${against} values, on held-out rows, as a 95 % interval.`] : []),
      ...(against === GLOBAL && losers.length > 0 ? [`Worse than the published values: ${listSome(losers, 4)}.`] : []),
      ...(isLong ? tallyNotes(gains) : []),
      ...groupVerdictNotes(gains),
      ...table.notes,
      ...notes,
    ],
  };
}

/** What a list that is cut short would have shown. */
export function tallyNotes(gains: readonly Comparison[]): string[] {
  const tally = [...groupBy(gains, ({ verdict, untested }) => (untested ? "untested" : verdict))].map(
    ([verdict, own]) => `${verdict === "tie" ? "a tie" : verdict} in ${count(own.length)}`,
  );
  return gains.length > 0
    ? [`The groups' verdicts over the ${gains[0].against} values: ${tally.sort().join(", ")}.`]
    : [];
}
