import { basename } from "node:path";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { quote, usageError, within } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { compareText } from "../../support/station-name.js";
import { FIT_OPTIONS, type FitOptions } from "./fit.js";
import { fileOption, type Input, tableOption } from "./input.js";
import * as kind from "./kinds.js";
import type { CandidateOptions, SetUpOptions } from "./set-up.js";
import { CANDIDATE_OPTIONS, checkCandidate, SET_UP_OPTIONS } from "./set-up.js";
import { anchored, type OptionTable, recordedOptions } from "./table.js";

const MAX_CANDIDATES = 200;
const FIT_ALONE = ["chain", "saveNormals", "strict"] as const;

/** The options of `fit` that all set-ups share. `output` gets the advised candidate's coefficient file. */
export interface CompareOptions<I extends Input = string>
  extends Omit<FitOptions<I>, keyof SetUpOptions | (typeof FIT_ALONE)[number]> {
  /** The set-ups by name. */
  candidates?: Record<string, CandidateOptions>;
  /** A set-up's name, "published" or "background". Each candidate also gets its gain over that one. */
  against?: string;
}

function checkNamedCandidate(name: string, given: unknown): CandidateOptions {
  if (name.trim() === "" || name === PUBLISHED || name === BACKGROUND.name) {
    throw usageError(
      `a set-up cannot be named ${quote(name)}. The published values and the background always take part`,
    );
  }
  return within(`set-up ${quote(name)}`, () => checkCandidate(given, CANDIDATE_OPTIONS));
}

export function checkAgainst({ against, candidates = {} }: CompareOptions<Input>): void {
  const names = [...Object.keys(candidates), PUBLISHED, BACKGROUND.name];
  if (against === undefined || names.includes(against)) return;
  throw usageError(`--against ${quote(against)} names no candidate. Choose from ${names.map(quote).join(", ")}`);
}

function mapCandidates(
  value: unknown,
  change: (options: CandidateOptions, name: string) => unknown,
): Record<string, unknown> {
  const entries = Object.entries(value as Record<string, CandidateOptions>).sort(([a], [b]) => compareText(a, b));
  return Object.fromEntries(entries.map(([name, options]) => [name, change(options, name)]));
}

const candidates: kind.OptionKind = {
  check(value) {
    if (!isObject(value))
      throw usageError("candidates must be an object with the options of each set-up under its name");
    if (Object.keys(value).length > MAX_CANDIDATES) throw usageError(`compare takes ${MAX_CANDIDATES} set-ups at most`);
    return mapCandidates(value, (options, name) => checkNamedCandidate(name, options));
  },
  anchor: (value, pathOf) => mapCandidates(value, (options) => anchored(options, CANDIDATE_OPTIONS, pathOf)),
};

const SHARED_OPTIONS = Object.fromEntries(
  Object.entries(FIT_OPTIONS).filter(([key]) => !(key in SET_UP_OPTIONS) && !FIT_ALONE.some((other) => other === key)),
) as OptionTable<Omit<CompareOptions<Input>, "candidates" | "against">>;

export const COMPARE_OPTIONS: OptionTable<CompareOptions<Input>> = {
  against: { kind: kind.text, help: "Also give each gain over this set-up, or over published or background" },
  ...SHARED_OPTIONS,
  output: { ...fileOption("Write a coefficient file that serves what is advised"), alias: "o", section: "Output" },
  table: { ...tableOption("the candidates"), section: "Output" },
  candidates: {
    kind: candidates,
    record: (value) =>
      mapCandidates(value, (options) => ({
        ...recordedOptions(options, CANDIDATE_OPTIONS),
        ...(options.grid && { grid: basename(options.grid) }),
      })),
  },
};
