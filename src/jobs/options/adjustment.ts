// --fix and --prior, as the user writes them.

import { basename } from "node:path";
import { statOf } from "../../io/files/output.js";
import { quote, usageError } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import * as kind from "./kinds.js";
import type { OptionSpec } from "./table.js";

export interface GivenValue {
  parameter: string;
  value: number;
  /** Zero for a parameter that is held. */
  sigma: number;
}

export const isPriorFile = (text: string): boolean => !/^[\w:]+\s*=/.test(text) || statOf(text) !== undefined;

export function givenValue(text: string, flag: "--fix" | "--prior"): GivenValue {
  const [parameter, rest = "", ...more] = text.split("=").map((part) => part.trim());
  const numbers = rest.split(":").map(kind.numberOf);
  const [value, sigma = 0] = numbers;
  const isPrior = flag === "--prior";
  if (!parameter || more.length > 0 || numbers.length !== (isPrior ? 2 : 1) || !numbers.every(Number.isFinite)) {
    const form = isPrior
      ? "a coefficient file, or NAME=MEAN:SIGMA as in M2=0.0092:0.0005"
      : "NAME=VALUE, as in M1=0.0005";
    throw usageError(`${flag} must be ${form}, not ${quote(text)}`);
  }
  if (isPrior && sigma <= 0)
    throw usageError(`--prior ${quote(text)}: the standard deviation must be above zero. --fix holds a parameter`);
  return { parameter, value, sigma };
}

const texts = kind.list(kind.text);

export const FIX: OptionSpec = {
  kind: {
    check(given, flag) {
      const written = isObject(given) ? Object.entries(given).map((pair) => pair.join("=")) : given;
      const all = texts.check(written, flag) as string[];
      for (const text of all) givenValue(text, "--fix");
      return all;
    },
  },
  help: "Hold a parameter at a value, as in M1=0.0005; may repeat",
};

export const PRIOR: OptionSpec = {
  kind: {
    check(given, flag) {
      const all = texts.check(given, flag) as string[];
      for (const text of all) if (!isPriorFile(text)) givenValue(text, "--prior");
      if (all.filter(isPriorFile).length > 1) throw usageError("--prior takes one coefficient file at most");
      return all;
    },
    anchor: (all, pathOf) => (all as string[]).map((text) => (isPriorFile(text) ? pathOf(text) : text)),
  },
  record: (all: string[]) => all.map((text) => (isPriorFile(text) ? basename(text) : text)),
  help: "Build on an earlier coefficient file, or on a mean and its standard deviation, as in M2=0.0092:0.0005; may repeat",
};
