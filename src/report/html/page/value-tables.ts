// Tables with a column for each parameter, and a line for each group or year.
import type { Stability } from "../../../fit/plot-data/stability.js";
import { PUBLISHED } from "../../../fit/verdict/candidate.js";
import type { Comparison } from "../../../fit/verdict/comparisons.js";
import type { Coefficients, Estimate } from "../../../models/coefficients/file.js";
import { type FittedModel, GLOBAL } from "../../../models/coefficients/fitted-model.js";
import { listSome } from "../../../support/errors.js";
import { gainWords, verdictWords } from "../../summaries/gains.js";
import { describeGroupTest } from "../../summaries/groups.js";
import { decimalsFor, fixed, plainNumber, shownUnit, withUnit } from "../../tables/numbers.js";
import type { Cell, Column, Section } from "../../tables/section.js";
import { centimetreColumn, countColumn, fixedColumn, numberColumn, textColumn } from "../../tables/section.js";

const HALF_WIDTH = "± is half a 95 % interval.";

type Values = Pick<Coefficients, "values" | "confidence95"> & Partial<Pick<Estimate, "differsFromGlobal">>;
/** A file that `validate` is given need not have what a fit estimates. */
type Group = Coefficients & Partial<Omit<Estimate, keyof Coefficients>>;

function parameterColumns({ parameters, units }: Coefficients): Column[] {
  return parameters.map((name, j) => numberColumn(withUnit(name, shownUnit(units[j], "mm").unit)));
}

/** Each value to the digits that its interval supports. */
function valueCells({ units }: Coefficients, { values, confidence95, differsFromGlobal }: Values): Cell[] {
  return values.map((value, j) => {
    const { scale } = shownUnit(units[j], "mm");
    const half = (confidence95?.[j][1] ?? value) - value;
    if (!(half > 0)) return { value, text: plainNumber(value, scale) };
    const show = (number: number): string => fixed(number, decimalsFor(scale * half), scale);
    return { value, text: `${show(value)} ± ${show(half)}${differsFromGlobal?.[j] ? "*" : " "}` };
  });
}

export function publishedTable({ global }: FittedModel): Section {
  return { title: "The published values", columns: parameterColumns(global), rows: [valueCells(global, global)] };
}

/** Each group's values beside the gain that they have earned. */
export function groupTable(model: FittedModel, comparisons: readonly Comparison[]): Section {
  const { correction, global, groups = {}, fallbacks = {}, groupTest } = model;
  const gains = new Map(
    comparisons
      .filter((one) => one.model === correction.name && one.against === PUBLISHED && one.heldOut && !one.untested)
      .flatMap((one) => (one.group === null ? [] : [[one.group, one] as const])),
  );
  const line = (name: string, own: Group, gain?: Comparison): Cell[] => [
    own.withdrawn ? `${name} (withdrawn)` : name,
    ...valueCells(global, own),
    ...(gains.size > 0 ? [gain && { value: gain.gainPct, text: gainWords(gain) }, gain ? verdictWords(gain) : ""] : []),
    own.n,
    own.metrics?.rmsM,
  ];
  const all: Group[] = Object.values(groups);
  const small = Object.entries(fallbacks).map(([name, reason]) => `${name} (${reason})`);
  const notes = [
    `${HALF_WIDTH} * marks an interval that misses the global value.`,
    `The rows and the RMS are those of the fit.${gains.size > 0 ? " The gain is over the published values, on held-out rows." : ""}`,
    all[0]?.fixed && `Held fixed: ${all[0].fixed.join(", ")}.`,
    [global, ...all].some(({ withdrawn }) => withdrawn) &&
      "Withdrawn values do not serve, since held-out rows showed them to be worse than what stands behind them.",
    all.some(({ unshrunk }) => unshrunk) && "The groups are shrunk toward the global values.",
    groupTest && describeGroupTest(groupTest),
    small.length > 0 && `These groups have no values of their own: ${listSome(small, 20)}.`,
  ];
  return {
    title: `Coefficients of ${correction.name} in each group`,
    columns: [
      textColumn("group"),
      ...parameterColumns(global),
      ...(gains.size > 0 ? [fixedColumn("gain %", 1), textColumn("verdict")] : []),
      countColumn("rows"),
      centimetreColumn("RMS cm"),
    ],
    rows: [
      ...Object.entries(groups).map(([name, own]) => line(name, own, gains.get(name))),
      line(`(${GLOBAL})`, global),
    ],
    notes: notes.filter((note) => typeof note === "string"),
  };
}

/** The numbers of the plots by year. */
export function yearTables({ model, years }: Stability, global: Coefficients): Section[] {
  const section = {
    title: `Coefficients of ${model}, fitted to each year alone`,
    columns: [textColumn("year"), ...parameterColumns(global), countColumn("rows")],
    rows: years.map((year) => [year.name, ...valueCells(global, year), year.n]),
    notes: [HALF_WIDTH],
  };
  return years.length > 0 ? [section] : [];
}
