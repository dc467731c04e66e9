// The user's own marks for a gap, as `--missing` names them.

import { inRange, type Range } from "../../models/atmosphere/physical-ranges.js";
import { quote } from "../../support/errors.js";
import { numberIn } from "./numbers.js";

/** What a mark must know of the column in which it stands. */
export interface MarkedColumn {
  name: string;
  field: { key: string; range?: Range; own?: string };
}

/** As pandas' na_values: a word must be the whole cell, in the same case, and a number may be spelled in any way. */
export class MissingMarks {
  readonly numbers: readonly number[];
  private readonly possibleReadings = new Map<string, Set<number>>();

  constructor(readonly given: readonly string[] = []) {
    this.numbers = given.map((mark) => numberIn(mark.trim())).filter((value) => !Number.isNaN(value));
  }

  hasWord(cell: string): boolean {
    return this.given.some((mark) => mark.trim() === cell);
  }

  /** Whether a number marks a gap in this column. A latitude or longitude that can be real never does. */
  empties({ name, field }: MarkedColumn, written: number, native: number): boolean {
    if (!this.numbers.includes(written)) return false;
    if (field.own || !field.range || !inRange(native, field.range)) return true;
    if (field.key === "lat" || field.key === "lon") return false;
    this.possibleReadings.set(name, (this.possibleReadings.get(name) ?? new Set<number>()).add(written));
    return true;
  }

  /** A mark that is meant for one column, such as −9 for cloud, may have emptied real readings in another. */
  remarks(): string[] {
    return [...this.possibleReadings]
      .flatMap(([name, marks]) =>
        [...marks].map(
          (mark) => `--missing ${mark} empties cells of ${quote(name)}, where ${mark} could be a real value.`,
        ),
      )
      .sort();
  }
}
