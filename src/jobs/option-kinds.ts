import { quote, usageError } from "../models/errors.js";
import { isObject } from "../models/shape.js";

/** How an option is checked. The command line, a recipe and a program all pass through here. */
export interface OptionKind {
  /** Returns the value in its one regular form, or throws. `flag` is the option's name for messages. */
  tidy(value: unknown, flag: string): unknown;
  /** The value names files, which a recipe means from its own folder. */
  isPath?: boolean;
}

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Options named like flags, under the library's names: "cluster-by" becomes "clusterBy". */
export function camelCased(entries: readonly [string, unknown][]): Record<string, unknown> {
  return Object.fromEntries(
    entries.map(([name, value]) => [name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()), value]),
  );
}

function refuse(flag: string, what: string, value: unknown): never {
  throw usageError(
    Array.isArray(value) && value.length > 1
      ? `${flag} may be given only once`
      : `${flag} must be ${what}, not ${quote(String(value))}`,
  );
}

export const text: OptionKind = {
  tidy: (value, flag) =>
    (typeof value === "string" && value !== "") || typeof value === "number"
      ? String(value)
      : refuse(flag, "some text", value),
};
export const path: OptionKind = { ...text, isPath: true };
export const flag: OptionKind = {
  tidy: (value, name) => (typeof value === "boolean" ? value : refuse(name, "true or false", value)),
};
export const callback: OptionKind = {
  tidy: (value, name) => (typeof value === "function" ? value : refuse(name, "a function", value)),
};
/** Checked where it is used. */
export const anything: OptionKind = { tidy: (value) => value };

export function numberOf(value: unknown): number {
  if (typeof value === "string") return /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(value) ? Number(value) : Number.NaN;
  return typeof value === "number" ? value : Number.NaN;
}

export function number(low: number, high: number, whole = false): OptionKind {
  return {
    tidy(value, name) {
      const parsed = numberOf(value);
      const fits = parsed >= low && parsed <= high && (!whole || Number.isInteger(parsed));
      return fits ? parsed : refuse(name, `a ${whole ? "whole " : ""}number from ${low} to ${high}`, value);
    },
  };
}

export function choice(choices: readonly string[]): OptionKind {
  return {
    tidy: (value, name) =>
      choices.includes(value as string) ? value : refuse(name, `one of ${choices.join(", ")}`, value),
  };
}

/** One value or several. */
export function list(item: OptionKind): OptionKind {
  return { ...item, tidy: (value, name) => [value].flat().map((one) => item.tidy(one, name)) };
}

/** Several values, which may also stand in one text with commas between them. */
export function commaList(item: OptionKind): OptionKind {
  const split = (one: unknown): unknown[] =>
    typeof one === "string" ? one.split(",").map((part) => part.trim()) : [one];
  return { ...item, tidy: (value, name) => list(item).tidy([value].flat().flatMap(split), name) };
}

export type OptionKinds<T> = Record<keyof Required<T>, OptionKind>;

/** Refuses unknown keys, since a mistyped option would silently give another result. */
export function checkOptions<T extends object>(options: T, kinds: OptionKinds<T>): T {
  if (!isObject(options)) throw usageError("the options must be an object");
  const entries = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      if (!Object.hasOwn(kinds, key)) {
        throw usageError(`unknown option ${quote(key)}. Known are ${Object.keys(kinds).join(", ")}`);
      }
      return [key, kinds[key as keyof T].tidy(value, flagOf(key))];
    }),
  ) as T;
}
