// The user's own columns: extras for terms, and labels to group by.

import { extraNamed } from "../../../models/corrections/conditions.js";
import { quote, usageError } from "../../../support/errors.js";
import { isAllNines } from "../../text/numbers.js";
import { type ColumnChoice, type Field, field, spellingsOf, TABLE_FIELDS } from "./fields.js";
import type { Match } from "./match.js";
import { plainWord, type Unit } from "./units.js";

/** By name. */
export interface OwnColumns {
  extras: readonly string[];
  labels: readonly string[];
}

const NUMBER: Unit = { name: "1", scale: 1, offset: 0, spellings: /^1$/ };
/** An extra may have any value. The range only makes -99, -999 and their like marks for a gap. */
const GAP_FREE = [0, Number.POSITIVE_INFINITY] as const;
/** 999 may be a real irradiance, but not where no other value reaches a tenth of it. */
const LEAST_RATIO_OF_A_GAP_MARK = 10;

export function ownFields({ extras, labels }: OwnColumns = { extras: [], labels: [] }): Field[] {
  return [
    ...extras.map((name) =>
      field(name, name, "", { own: "extra", units: [NUMBER], range: GAP_FREE, column: extraNamed(name) }),
    ),
    ...labels.map((name) => field(name, name, "", { own: "label" })),
  ];
}

/** The place of a name among a header's: as it stands, in another case, or without a unit in brackets. */
function placeOf(name: string, names: readonly string[]): number {
  const tests = [
    (other: string): boolean => other === name,
    (other: string): boolean => other.toLowerCase() === name.toLowerCase(),
    (other: string): boolean => spellingsOf(other)[0]?.word === plainWord(name),
  ];
  return tests.map((test) => names.findIndex(test)).find((index) => index >= 0) ?? -1;
}

/** The column that `--column NAME=HEADER[:FACTOR]` gives, or else the one of the field's own name. */
export function matchOwnColumn(
  own: Field,
  names: readonly string[],
  choices: readonly ColumnChoice[],
): Match | undefined {
  // A flag for a field of ours keeps that meaning.
  const isOurs = TABLE_FIELDS.some(({ key }) => key === own.key);
  const choice = isOurs ? undefined : choices.find((one) => one.field === own.key);
  const text = choice?.text ?? own.key;
  const [, header = text, factor] = (!names.includes(text) && /^(.+):([^:]*)$/s.exec(text)) || [];
  const number = !choice?.isBorrowed && /^#([1-9]\d*)$/.exec(header);
  const index = number && !names.includes(header) ? Number(number[1]) - 1 : placeOf(header, names);
  if (text === "-" || names[index] === undefined) return undefined;
  const scale = Number(factor ?? 1);
  if (!(scale > 0 && Number.isFinite(scale)) || (factor && own.own === "label")) {
    throw usageError(
      `--column ${own.key}: only an extra's column may be followed by a factor, such as :0.1, and not by ${quote(factor)}`,
    );
  }
  const unit = { ...NUMBER, name: String(scale), scale };
  const name = names[index] || header;
  return { field: own, index, name, ref: name, unitText: factor, unit, chosen: choice !== undefined };
}

/** Empties a positive mark for a gap, such as 9999. Returns what to say of it. */
export function clearGapMarks(values: Float64Array, { name, unit }: Pick<Match, "name" | "unit">): string | undefined {
  let [largest, second] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    const size = Math.abs(values[row]);
    if (size > largest) [largest, second] = [size, largest];
    else if (size < largest && size > second) second = size;
  }
  const written = Number((largest / unit.scale).toPrecision(12));
  if (!(isAllNines(written) || written === 99 || written === 99.9) || largest < LEAST_RATIO_OF_A_GAP_MARK * second)
    return undefined;
  for (let row = 0; row < values.length; row++) if (values[row] === largest) values[row] = Number.NaN;
  return `${written} in ${quote(name)} lies far above all other values, and is taken as a mark for a gap.`;
}
