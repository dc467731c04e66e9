// What to do about a cell that is no number.

import { quote, shellWord } from "../../support/errors.js";
import { agree } from "../../support/words.js";
import { numberOfWord } from "../text/extra-words.js";
import type { MissingMarks } from "../text/missing-marks.js";
import { isMissingWord } from "../text/numbers.js";
import { isDate } from "./bare-rows.js";
import { BLANKS } from "./cells.js";
import { LAT, LON, STATION } from "./columns/fields.js";
import { columnFlag, type Match } from "./columns/match.js";
import { isNumeric } from "./header.js";
import type { Layout } from "./layout.js";

const CORRECT = "Correct it, or leave the cell empty";
/** A column with more different words than this says something with them. */
const MOST_MARKS = 5;

/** A cell with a digit may be a measurement, and so may a word for cloud. `--missing` would hide them. */
const mayBeMark = (cell: string): boolean =>
  /^([\p{L}\p{M}\p{P}\p{S} ]{1,20}|#DIV\/0!)$/u.test(cell) && Number.isNaN(numberOfWord(cell));

/** A span such as 600-1000 is text. */
const isNumber = (cell: string): boolean => isNumeric(cell) && !/\d-\d/.test(cell);

export function adviceOnText(layout: Layout, match: Match, cell: string, missing: MissingMarks): string {
  const { matches, sample, delimiter, names } = layout;
  const cellsOf = ({ index }: Match, rows = sample): string[] =>
    rows.map((row) => row[index] ?? "").filter((text) => !isMissingWord(text) && !missing.hasWord(text));
  const isValue = ({ field }: Match, text: string): boolean =>
    isNumber(text) || (field.own === "extra" && !Number.isNaN(numberOfWord(text)));
  const numeric = [...matches.byField.values()].filter(
    ({ field, known }) => field.units.length > 0 && known?.part === undefined,
  );
  const textual = numeric.filter((one) => cellsOf(one).length > 1 && !cellsOf(one).some((text) => isValue(one, text)));
  if (textual.includes(match)) return adviceOnTextColumn(layout, match, textual);

  // A repeated header holds no marks, and between blanks a row's cells may be shifted.
  const rows = sample.filter(
    (row) =>
      row.some((text) => isNumber(text) || isDate(text)) && (delimiter !== BLANKS || row.length === names.length),
  );
  const marksOf = (one: Match): string[] => [...new Set(cellsOf(one, rows).filter(mayBeMark))];
  const marked = numeric.filter((one) => !textual.includes(one) && marksOf(one).length <= MOST_MARKS);
  if (!marked.includes(match) || !mayBeMark(cell)) return CORRECT;
  const marks = [...new Set([cell, ...marked.flatMap(marksOf)])];
  const flags = marks.map((mark) => `--missing${mark.startsWith("-") ? "=" : " "}${shellWord(mark)}`);
  return `${CORRECT}. If ${marks.map(quote).join(" and ")} ${agree(marks.length, "marks", "mark")} a gap, give ${flags.join(" ")}`;
}

/** A column that has text throughout is not mended cell by cell, but left out together with any others like it. */
function adviceOnTextColumn({ matches: { byField } }: Layout, match: Match, textual: readonly Match[]): string {
  if (match.field.own) return `${CORRECT}. A column of text can only form groups, with --by column:NAME`;
  const all = [...byField.values()];
  const isPlace = ({ field }: Match): boolean => field === LAT || field === LON;
  const lacksPlace = textual.some(isPlace);
  const left = all.filter((one) => !one.field.own && (textual.includes(one) || (lacksPlace && isPlace(one))));
  if (!all.some((one) => one.field.column && !left.includes(one))) return CORRECT;
  const flags = left.map(({ field }) => columnFlag(field, "-")).join(" ");
  // Without names, only their positions tell stations apart.
  const condition = lacksPlace && !byField.has(STATION) ? "If all rows are of one station, leave" : "Leave";
  return `The column holds text throughout. ${condition} it out with ${flags}`;
}
