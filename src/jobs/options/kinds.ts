import { quote, usageError } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";

/** How an option is checked. The command line, a recipe and a program all pass through here. */
export interface OptionKind {
  /** Returns the value in its one regular form, or throws. `flag` is the option's name for messages. */
  check(value: unknown, flag: string): unknown;
  /** Where the value names files, which a recipe means from its own folder: the value with their paths. */
  anchor?(value: unknown, pathOf: (name: string) => string): unknown;
  /** On the command line it takes no value. */
  isToggle?: boolean;
}

function refuse(flag: string, what: string, value: unknown): never {
  throw usageError(
    Array.isArray(value) && value.length > 1
      ? `${flag} may be given only once`
      : `${flag} must be ${what}, not ${quote(String(value))}`,
  );
}

export const text: OptionKind = {
  check: (value, flag) =>
    (typeof value === "string" && value !== "") || typeof value === "number"
      ? String(value)
      : refuse(flag, "some text", value),
};
export const path: OptionKind = {
  ...text,
  anchor: (value, pathOf) => (typeof value === "string" ? pathOf(value) : value),
};

/** A path, unless it is a word with a meaning of its own. */
export function orWord(kind: OptionKind, isWord: (name: string) => unknown): OptionKind {
  return { ...kind, anchor: (value, pathOf) => path.anchor?.(value, (name) => (isWord(name) ? name : pathOf(name))) };
}

export const flag: OptionKind = {
  isToggle: true,
  check: (value, name) => (typeof value === "boolean" ? value : refuse(name, "true or false", value)),
};
export const callback: OptionKind = {
  check: (value, name) => (typeof value === "function" ? value : refuse(name, "a function", value)),
};
/** Checked where it is used. */
export const anything: OptionKind = { check: (value) => value };

export function numberOf(value: unknown): number {
  if (typeof value === "string") return /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(value) ? Number(value) : Number.NaN;
  return typeof value === "number" ? value : Number.NaN;
}

export function number(low: number, high: number, whole = false): OptionKind {
  return {
    check(value, name) {
      const parsed = numberOf(value);
      const fits = parsed >= low && parsed <= high && (!whole || Number.isInteger(parsed));
      return fits ? parsed : refuse(name, `a ${whole ? "whole " : ""}number from ${low} to ${high}`, value);
    },
  };
}

export function choice(choices: readonly string[]): OptionKind {
  return {
    check: (value, name) =>
      choices.includes(value as string) ? value : refuse(name, `one of ${choices.join(", ")}`, value),
  };
}

/** One value or several. */
export function list(item: OptionKind): OptionKind {
  return {
    check: (value, name) => [value].flat().map((one) => item.check(one, name)),
    anchor: (values, pathOf) => (values as unknown[]).map((one) => item.anchor?.(one, pathOf) ?? one),
  };
}

/** Several values, which may also stand in one text with commas between them. */
export function commaList(item: OptionKind): OptionKind {
  const split = (one: unknown): unknown[] =>
    typeof one === "string" ? one.split(",").map((part) => part.trim()) : [one];
  return { ...list(item), check: (value, name) => list(item).check([value].flat().flatMap(split), name) };
}

export const tablePath: OptionKind = {
  ...path,
  check(value, name) {
    const given = path.check(value, name) as string;
    if (/\.(csv|nc)(\.gz)?$|^\/dev\//i.test(given)) return given;
    throw usageError(`${name} must end in .csv or .nc, which says what to write, not "${given}"`);
  },
};

/** A table in memory is checked where it is read. */
export const pathOrTable: OptionKind = {
  ...path,
  check: (value, name) => (isObject(value) ? value : path.check(value, name)),
};

export const signal: OptionKind = {
  check: (value, name) => (value instanceof AbortSignal ? value : refuse(name, "an AbortSignal", value)),
};
