// Which input each row of a station came from. Inputs mostly follow each other in time, so only the changes are kept.

import type { InputRecord } from "../models/coefficients/file.js";
import { firstAtOrAfter, type Series } from "./table.js";

/** An input's name and hash together. */
export type InputKey = string;
export type InputRows = [input: InputKey, rows: number][];

export function inputKey({ name, sha256 }: Pick<InputRecord, "name" | "sha256">): InputKey {
  return `${name}\n${sha256}`;
}

export function nameOfInput(key: InputKey): string {
  return key.slice(0, key.lastIndexOf("\n"));
}

/** For rows that stand in order of time as they were read. */
export function originsInOrder({ timeMs }: Series, read: InputRows): Series["origins"] {
  let row = 0;
  return read.map(([input, rows]) => {
    row += rows;
    return { input, fromMs: timeMs[row - rows] };
  });
}

/** For rows that were sorted, each with its input, and whose repeated epochs are marked. */
export function originsOfSorted({ timeMs, dropCodes }: Series, inputs: readonly InputKey[]): Series["origins"] {
  const origins: NonNullable<Series["origins"]> = [];
  for (const [row, input] of inputs.entries()) {
    if (!dropCodes?.[row] && input !== origins.at(-1)?.input) origins.push({ input, fromMs: timeMs[row] });
  }
  return origins;
}

/** Of the rows from `start` up to `end`. */
export function inputRowsOf({ timeMs, origins = [] }: Series, start: number, end: number): InputRows {
  const rows = new Map<InputKey, number>();
  const rowOf = (i: number): number => (origins[i] ? Math.min(end, firstAtOrAfter(timeMs, origins[i].fromMs)) : end);
  let [first, last] = [0, origins.length];
  while (last - first > 1) {
    const middle = (first + last) >> 1;
    if (origins[middle].fromMs <= timeMs[start]) first = middle;
    else last = middle;
  }
  for (let i = first, row = start; i < origins.length && row < end; row = rowOf(++i)) {
    const count = rowOf(i + 1) - row;
    if (count > 0) rows.set(origins[i].input, (rows.get(origins[i].input) ?? 0) + count);
  }
  return [...rows];
}
