// One model's branch of the exported function: its coefficients at this time, its formula and its variance.

import { describeLink } from "../../models/runtime/chain.js";
import { commentLines } from "./comment-text.js";
import type { Routine } from "./routine.js";
import { hasGaps, NO_SET, type Schedule } from "./schedule.js";
import type { Table } from "./syntax.js";
import { formulaOf, variablesOf } from "./terms.js";

/** Stands for a missing error model, since Fortran 90 cannot write NaN in a table. */
const NO_SCATTER = -1;

const rounded = (value: number): number => Number(value.toPrecision(10));

const nameIn = ({ correction }: Schedule, name: string): string => `${correction.name.replaceAll("-", "_")}_${name}`;

/** Adds a table to the file, and returns its name. */
function addTable(code: Routine, schedule: Schedule, table: Table): string {
  const name = nameIn(schedule, table.name);
  code.tables.push({ ...table, name });
  return name;
}

/** Sets the variable that holds the row of the model's values at this date, and returns its name. */
export function writeChoiceOfRow(code: Routine, schedule: Schedule): string {
  const { and, cell, firstIndex } = code.syntax;
  const { correction, years, firstYear } = schedule;
  const gaps = hasGaps(schedule) ? [`It does not serve where that is ${code.index(NO_SET)}.`] : [];
  const table = addTable(code, schedule, {
    name: "rows",
    about: [`Model ${correction.name}: the row of its values for each month, from January to December.`, ...gaps],
    isWhole: true,
    rows: years.map((months, i) => ({
      label: i > 0 ? [String(firstYear + i - 1)] : years.length > 1 ? ["Any other year"] : [],
      values: months.map((index) => index + firstIndex),
    })),
  });
  const [row, column] = [nameIn(schedule, "row"), firstIndex === 0 ? "month - 1" : "month"];
  code.setInteger(row, cell(table, code.index(0), column));
  if (years.length > 1) {
    code.when(`year >= ${firstYear} ${and} year <= ${firstYear + years.length - 2}`, () =>
      code.setInteger(row, cell(table, `year - ${firstYear - 1 - firstIndex}`, column)),
    );
  }
  return row;
}

/** Gives each named number its value: outright where there is one set, and else from a table with a row a group. */
function writeValues(code: Routine, schedule: Schedule, withScatter: boolean): void {
  const { correction, sets } = schedule;
  const names = [...variablesOf(correction), ...(withScatter ? ["c0", "c1"] : [])];
  const rows = sets.map(({ group, values, errorModel }) => {
    const scatter = errorModel ? [errorModel.constantM, errorModel.slope] : [NO_SCATTER, 0];
    return { label: commentLines(`Group ${group}`), values: [...values, ...(withScatter ? scatter : [])].map(rounded) };
  });
  if (sets.length === 1) {
    for (const [i, name] of names.entries()) code.setReal(name, code.syntax.real(rows[0].values[i]));
    return;
  }
  const about = commentLines(`Model ${correction.name}: ${names.join(", ")}.`);
  const table = addTable(code, schedule, { name: "values", about, rows });
  for (const [i, name] of names.entries())
    code.setReal(name, code.syntax.cell(table, nameIn(schedule, "row"), code.index(i)));
}

function writeVariance(code: Routine, schedule: Schedule): void {
  const { cell, element, firstIndex } = code.syntax;
  const { correction, sets } = schedule;
  const { parameters } = correction;
  const zeros = parameters.map(() => 0);
  const table = addTable(code, schedule, {
    name: "cov",
    about: commentLines(`Model ${correction.name}: the covariance of ${parameters.join(", ")}.`),
    rows: sets.flatMap(({ group, covariance }) =>
      parameters.map((_, i) => ({
        label: i === 0 && sets.length > 1 ? commentLines(`Group ${group}`) : [],
        values: (covariance?.[i] ?? zeros).map(rounded),
      })),
    ),
  });
  const row = nameIn(schedule, "row");
  const setsBefore = firstIndex === 0 ? row : `(${row} - 1)`;
  const entry = cell(table, sets.length === 1 ? "i" : `${parameters.length} * ${setsBefore} + i`, "j");
  code.loop("i", parameters.length, () =>
    code.loop("j", parameters.length, () =>
      code.setReal("variance", `variance + ${element("x", "i")} * ${entry} * ${element("x", "j")}`),
    ),
  );
}

/** Sets `zwd_m`. With `withSigma` it also sets `c0` and `c1`, and adds to `variance`. */
export function writeModel(code: Routine, schedule: Schedule, withSigma: boolean): void {
  const { correction, sets } = schedule;
  const hasCovariance = sets.some(({ covariance, errorModel }) => covariance && errorModel);
  code.comment(`Model ${describeLink(schedule)}`);
  writeValues(code, schedule, withSigma);
  formulaOf(correction).write(code, hasCovariance);
  if (hasCovariance) writeVariance(code, schedule);
}
