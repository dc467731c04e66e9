import type { ColumnName } from "../../../observations/table.js";
import { shellWord } from "../../../support/errors.js";
import type { ServiceColumn } from "../services/service.js";
import type { AngleParts } from "./angles.js";
import type { ColumnChoice, Field } from "./fields.js";
import { VALUE_FIELDS } from "./fields.js";
import type { Unit } from "./units.js";

export interface Match {
  field: Field;
  index: number;
  name: string;
  /** What `--column` must say to get this column: its name, or its number where the name is not its alone. */
  ref: string;
  unitText: string | undefined;
  /** Native where the field has no units. */
  unit: Unit;
  chosen: boolean;
  /** Set if it was found by its words alone. What is wrong with it then leaves it unread, and stops nothing. */
  isGuess?: boolean | undefined;
  /** What a weather service says of the column. */
  known?: ServiceColumn | undefined;
  /** For a height of unknown datum, as in `Position`. */
  datumFlags?: string[] | undefined;
  /** For an angle in several columns. */
  parts?: AngleParts | undefined;
  /** The columns that were left, and could have been the same field. */
  rivals?: Pick<Match, "index" | "name" | "ref">[];
}

export interface Matches {
  /** The flag that chooses a column of this file. */
  option: string;
  byField: Map<Field, Match>;
  /** What the user must settle with `--column` before the file can be read. */
  problems: string[];
  warnings: string[];
  /** `--column` flags that name nothing here. */
  unmatched: ColumnChoice[];
}

export function matchOf({ byField }: Pick<Matches, "byField">, key: string): Match | undefined {
  return [...byField.values()].find(({ field }) => field.key === key && !field.own);
}

export function columnFlag({ key }: Pick<Field, "key">, name: string, unit?: string, option = "--column"): string {
  const word = `${key}=${name}${unit ? `:${unit}` : ""}`;
  // A shell takes # for a comment only at the start of a word.
  return `${option} ${/^[\w-]+=#[\w.:/-]+$/.test(word) ? word : shellWord(word)}`;
}

/** The columns of numbers in the order of the native table, and then the extras. */
export function valueMatches({ byField }: Pick<Matches, "byField">): (Match & { field: { column: ColumnName } })[] {
  const all = [...VALUE_FIELDS.flatMap((field) => byField.get(field) ?? []), ...ownMatches({ byField }, "extra")];
  return all.filter((match): match is Match & { field: { column: ColumnName } } => match.field.column !== undefined);
}

export function ownMatches({ byField }: Pick<Matches, "byField">, kind: Field["own"]): Match[] {
  return [...byField.values()].filter(({ field }) => field.own === kind);
}

/** The columns that a match reads. */
export function indicesOf({ index, parts = {} }: Match): number[] {
  return [index, ...Object.values(parts)];
}
