// Where a coefficient file differs from the fit that should have given it.

import { isObject } from "../../support/shape.js";

/** Another processor or Node may round otherwise. */
const SAME = { relative: 1e-8, absolute: 1e-15 };

export interface Difference {
  /** As in "models.temperature.global.values.0". */
  key: string;
  /** In the file and in the new fit, as JSON. */
  file: string;
  fit: string;
}

/** With `allowsNewKeys`, a key that only the fit has is no difference. */
export function differencesOf(
  file: unknown,
  fit: unknown,
  allowsNewKeys: boolean,
  path: readonly string[] = [],
): Difference[] {
  const areLists = Array.isArray(file) && Array.isArray(fit) && file.length === fit.length;
  if (areLists || (isObject(file) && isObject(fit))) {
    const [ours, theirs] = [file, fit].map((one) => new Map(Object.entries(one as object)));
    const keys = new Set([...ours.keys(), ...(allowsNewKeys ? [] : theirs.keys())]);
    return [...keys].flatMap((key) => differencesOf(ours.get(key), theirs.get(key), allowsNewKeys, [...path, key]));
  }
  const areNumbers = typeof file === "number" && typeof fit === "number";
  if (file === fit || (areNumbers && Math.abs(file - fit) <= SAME.relative * Math.abs(fit) + SAME.absolute)) return [];
  return [{ key: path.join("."), file: shown(file), fit: shown(fit) }];
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isObject(value) ? "an object" : (JSON.stringify(value) ?? "nothing");
}
