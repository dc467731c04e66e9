// Each job has one table of its options. Their checks, the command's flags and the provenance all follow from it.

import { quote, usageError } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { compareText } from "../../support/station-name.js";
import { camelCase } from "../../support/words.js";
import type { OptionKind } from "./kinds.js";

export interface OptionSpec {
  kind: OptionKind;
  /** Its line in the command's help. An option without one has no flag. */
  help?: string;
  alias?: string;
  /** The heading that the help lists it under. */
  section?: string;
  /**
   * What the provenance keeps of it; by default its value. False for what does not bear on the result, and for the
   * names of files, which the provenance records better by their hashes.
   */
  record?: false | ((value: never) => unknown);
}

export type OptionTable<T> = Record<keyof Required<T>, OptionSpec>;

/** For a list whose order does not matter. */
export const sorted = (values: string[]): string[] => values.toSorted(compareText);

export function inSection<K extends string>(section: string, options: Record<K, OptionSpec>): Record<K, OptionSpec> {
  const entries = Object.entries<OptionSpec>(options).map(([key, option]) => [key, { ...option, section }]);
  return Object.fromEntries(entries);
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Options named like flags, under the library's names: "cluster-by" becomes "clusterBy". */
export function camelCased(entries: readonly [string, unknown][]): Record<string, unknown> {
  return Object.fromEntries(entries.map(([name, value]) => [camelCase(name), value]));
}

/** Refuses unknown keys, since a mistyped option would silently give another result. */
export function checkOptions<T extends object>(options: T, table: OptionTable<T>): T {
  if (!isObject(options)) throw usageError("the options must be an object");
  const entries = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      if (!Object.hasOwn(table, key)) {
        throw usageError(`unknown option ${quote(key)}. Known are ${Object.keys(table).join(", ")}`);
      }
      return [key, table[key as keyof T].kind.check(value, flagOf(key))];
    }),
  ) as T;
}

/** Checked options, with each file's name changed by `pathOf`. */
export function anchored<T extends object>(options: T, table: OptionTable<T>, pathOf: (name: string) => string): T {
  const entries = Object.entries(options).map(([key, value]) => {
    const { anchor } = table[key as keyof T].kind;
    return [key, anchor ? anchor(value, pathOf) : value];
  });
  return Object.fromEntries(entries);
}

/** The options as the provenance keeps them, in order of name. */
export function recordedOptions<T extends object>(options: T, table: OptionTable<T>): Record<string, unknown> {
  const entries = Object.entries(options).flatMap(([key, value]): [string, unknown][] => {
    const { record } = table[key as keyof T];
    return record === false ? [] : [[key, record ? record(value as never) : value]];
  });
  return Object.fromEntries(entries.sort(([a], [b]) => compareText(a, b)));
}
