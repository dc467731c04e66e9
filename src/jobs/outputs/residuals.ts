// The rows that a job used, with each model's prediction.

import { difference } from "../../fit/algebra/vectors.js";
import type { Months } from "../../fit/blocks/station-months.js";
import { stationMonthsOf } from "../../fit/blocks/station-months.js";
import { type Candidate, residualsInMonth, residualsInSeries } from "../../fit/verdict/candidate.js";
import { groupsOfMonths } from "../../fit/verdict/file-candidates.js";
import type { Output } from "../../io/files/output.js";
import type { WithResiduals } from "../../io/memory/types.js";
import { type AddedColumn, writtenFields } from "../../io/table/write/csv.js";
import { columnEntries } from "../../io/table/write/in-memory.js";
import { tableOutput } from "../../io/table/write/table-file.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { coefficientsOf, fittedModels, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { NamedSite } from "../../models/coefficients/grouping.js";
import { type Extra, nameOfExtra } from "../../models/corrections/conditions.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { column, type Labels, type Series, type Warn } from "../../observations/table.js";
import { groupBy } from "../../support/collections.js";
import { quote } from "../../support/errors.js";
import { SYNTHETIC_NOTICE } from "../../support/words.js";
import { rejectedOutput } from "../pipeline/prepare.js";
import type { Loaded } from "../pipeline/select-rows.js";

const LONGEST_NAME = 60;

/** Each model that could be predicted without each fold, and the months that were. */
export interface HeldOut {
  models: readonly Candidate[];
  months: Months;
}

/** Returns a function that gives each row's group, or "global" where no model uses coefficients of that. */
function groupsOfRows(file: CoefficientFile): (series: Series) => Labels {
  const groupOf = groupsOfMonths(file);
  const fitted = new Set(
    fittedModels(file).flatMap((model) =>
      Object.keys(model.groups ?? {}).filter((name) => coefficientsOf(model, name) !== model.global),
    ),
  );
  return (series) => {
    const texts: string[] = [];
    const indices = new Int32Array(series.timeMs.length);
    let row = 0;
    for (const month of stationMonthsOf([series], false)) {
      const group = groupOf(month);
      const text = group !== undefined && fitted.has(group) ? group : GLOBAL;
      if (!texts.includes(text)) texts.push(text);
      indices.fill(texts.indexOf(text), row, row + month.n);
      row += month.n;
    }
    return { texts, indices };
  };
}

/** An extra that is a column of the native table is there already, and one named like another column is set apart. */
function extraColumn(extra: Extra, table: readonly Series[]): AddedColumn[] {
  const own = nameOfExtra(extra);
  if (writtenFields(table).some(({ native, column }) => own === native || own === column)) return [];
  const isTaken =
    /^(station|time|lat|lon|group|row_size|station_name|obs|(lat|lon)_?deg|height_?m|(predicted|held_?out).*)$/i.test(
      own,
    );
  const name = isTaken ? `extra_${own}` : own;
  return [{ name, key: name, unit: "1", numbers: (series) => column(series, extra) }];
}

/** A name as part of a column's, in letters that CSV and NetCDF take as they are. */
function columnWord(name: string): string {
  return name
    .normalize()
    .slice(0, LONGEST_NAME)
    .replace(/[^\p{L}\p{N}]+/gu, "_");
}

/** Each row as predicted without its fold. A row that no fold predicted is empty. */
function heldOutColumns(
  candidates: readonly Candidate[],
  { models, months }: HeldOut,
  wordOf = columnWord,
): AddedColumn[] {
  const byStation = groupBy(months, ({ station }): NamedSite => station);
  return candidates.map(({ name }) => ({
    name: `held_out_${wordOf(name)}_m`,
    unit: "m",
    numbers(series) {
      const model = models.find((one) => one.name === name);
      const residuals = new Float64Array(series.timeMs.length).fill(Number.NaN);
      for (const month of byStation.get(series) ?? []) {
        if (model && "series" in month.source) residuals.set(residualsInMonth(model, month), month.source.start);
      }
      return difference(column(series, "zwdM"), residuals);
    },
  }));
}

/** The extras and the held-out predictions of a comparison, whose set-ups may have any names. */
export function comparedColumns(heldOut: HeldOut, table: readonly Series[], warn: Warn): AddedColumn[] {
  // In memory a column is named in camel case, and some programs ignore case.
  const keyOf = (word: string): string => word.replaceAll("_", "").toLowerCase();
  const own = heldOut.models.map(({ name }) => keyOf(columnWord(name)));
  const taken = new Set<string>();
  const wordOf = (name: string): string => {
    const plain = columnWord(name);
    let word = plain;
    for (let n = 2; taken.has(keyOf(word)) || (word !== plain && own.includes(keyOf(word))); n++)
      word = `${plain}_${n}`;
    taken.add(keyOf(word));
    if (word !== plain)
      warn(`In the residuals, ${quote(name)} is held_out_${word}_m, since another name is much like it.`);
    return word;
  };
  return [
    ...extrasOf(heldOut.models.map(({ model }) => model)).flatMap((extra) => extraColumn(extra, table)),
    ...heldOutColumns(heldOut.models, heldOut, wordOf),
  ];
}

/** The files of the dropped and of the used rows. The first candidate is the background. */
export async function rowOutputs(
  { rejected, residuals: option }: { rejected?: string; residuals?: string | boolean },
  result: WithResiduals,
  loaded: Loaded,
  file: CoefficientFile,
  [, ...candidates]: readonly Candidate[],
  pause: () => Promise<void>,
  heldOut?: HeldOut,
): Promise<Output[]> {
  const { table } = loaded;
  const outputs = rejectedOutput(rejected, loaded);
  if (!option) return outputs;
  const added: AddedColumn[] = [
    { name: "group", labels: groupsOfRows(file) },
    ...candidates.map((candidate) => ({
      name: `predicted_${columnWord(candidate.name)}_m`,
      unit: "m",
      numbers: (series: Series) => difference(column(series, "zwdM"), residualsInSeries(candidate, series)),
    })),
    ...extrasOf(candidates.map(({ model }) => model)).flatMap((extra) => extraColumn(extra, table)),
    ...(heldOut ? heldOutColumns(candidates, heldOut) : []),
  ];
  return [...outputs, ...(await residualOutputs(option, result, loaded, added, pause))];
}

/** The file of the used rows. For the option `true` there is none, and the result gets the columns. */
export async function residualOutputs(
  option: string | boolean | undefined,
  result: object,
  { table, synthetic }: Loaded,
  added: readonly AddedColumn[],
  pause: () => Promise<void>,
): Promise<Output[]> {
  if (!option) return [];
  if (option !== true) return [tableOutput(option, table, synthetic ? SYNTHETIC_NOTICE : undefined, added)];
  const columns = Object.defineProperty({}, "synthetic", { value: synthetic });
  for (const [key, values] of columnEntries(table, added)) {
    await pause();
    Object.assign(columns, { [key]: values });
  }
  Object.defineProperty(result, "residuals", { value: columns });
  return [];
}
