import { shellWord } from "../../../support/errors.js";
import type { ServiceColumn } from "../services/service.js";
import type { ColumnChoice, Field } from "./fields.js";
import type { Unit } from "./units.js";

export interface Match {
  field: Field;
  index: number;
  name: string;
  unitText: string | undefined;
  /** Native where the field has no units. */
  unit: Unit;
  chosen: boolean;
  /** What a weather service says of the column. */
  known?: ServiceColumn | undefined;
}

export interface Matches {
  byField: Map<Field, Match>;
  /** What the user must settle with `--column` before the file can be read. */
  problems: string[];
  warnings: string[];
  /** `--column` flags that name nothing here. */
  unmatched: ColumnChoice[];
}

export function columnFlag(field: Field, name: string, unit?: string): string {
  return `--column ${shellWord(`${field.key}=${name}${unit ? `:${unit}` : ""}`)}`;
}
