import { basename } from "node:path";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { CUSTOM } from "../../models/corrections/index.js";
import { quote, usageError, within } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { compareText } from "../../support/station-name.js";
import { checkSetUp, customModels, FIT_OPTIONS, type FitOptions } from "./fit.js";
import { fileOption, type Input, tableOption } from "./input.js";
import type * as kind from "./kinds.js";
import { anchored, camelCased, checkOptions, type OptionTable, recordedOptions } from "./table.js";

const MAX_CANDIDATES = 200;
const OWN_OPTIONS = ["model", "terms", "by", "shrink", "minGroupRows", "robust"] as const;
const NOT_SHARED = [...OWN_OPTIONS, "saveNormals", "residuals", "strict"] as const;

/** One set-up. It has one model: "custom" with `terms`, and by default "temperature-humidity". */
export interface CandidateOptions extends Pick<FitOptions, Exclude<(typeof OWN_OPTIONS)[number], "model"> | "grid"> {
  model?: string | readonly string[];
}

/** The options of `fit` that all set-ups share. `output` gets the advised candidate's coefficient file. */
export interface CompareOptions<I extends Input = string> extends Omit<FitOptions<I>, (typeof NOT_SHARED)[number]> {
  /** The set-ups by name. */
  candidates?: Record<string, CandidateOptions>;
}

export const CANDIDATE_OPTIONS = Object.fromEntries(
  [...OWN_OPTIONS, "grid" as const].map((key) => [key, FIT_OPTIONS[key]]),
) as OptionTable<CandidateOptions>;

function checkCandidate(name: string, given: unknown): CandidateOptions {
  if (name.trim() === "" || name === PUBLISHED || name === BACKGROUND.name) {
    throw usageError(
      `a set-up cannot be named ${quote(name)}. The published values and the background always take part`,
    );
  }
  return within(`set-up ${quote(name)}`, () => {
    if (!isObject(given)) throw usageError("its options must be an object");
    const options: FitOptions = checkOptions(camelCased(Object.entries(given)), CANDIDATE_OPTIONS);
    const models = new Set([...(options.model ?? []), ...(options.terms?.length ? [CUSTOM] : [])]);
    if (models.size > 1)
      throw usageError(`it has the models ${[...models].join(" and ")}. Give each a set-up of its own`);
    customModels(options);
    return checkSetUp(options);
  });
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
    return mapCandidates(value, (options, name) => checkCandidate(name, options));
  },
  anchor: (value, pathOf) => mapCandidates(value, (options) => anchored(options, CANDIDATE_OPTIONS, pathOf)),
};

const SHARED_OPTIONS = Object.fromEntries(
  Object.entries(FIT_OPTIONS).filter(([key]) => !NOT_SHARED.some((other) => other === key)),
) as OptionTable<Omit<CompareOptions<Input>, "candidates">>;

export const COMPARE_OPTIONS: OptionTable<CompareOptions<Input>> = {
  ...SHARED_OPTIONS,
  output: { ...fileOption("Write the advised candidate's coefficient file"), alias: "o", section: "Output" },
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
