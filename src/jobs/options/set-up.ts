// The options that say what is fitted: the models, their groups and the estimator.

import { basename } from "node:path";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import { statOf } from "../../io/files/output.js";
import { readRegions } from "../../io/geojson.js";
import type { Grouping } from "../../models/coefficients/grouping.js";
import { GROUPING_KINDS } from "../../models/coefficients/grouping.js";
import type { Correction } from "../../models/corrections/correction.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { CORRECTIONS, CUSTOM, customCorrection, DEFAULT_MODELS } from "../../models/corrections/index.js";
import { FACTOR_WORDS } from "../../models/corrections/terms.js";
import type { Warn } from "../../observations/table.js";
import { quote, usageError, within } from "../../support/errors.js";
import { isObject } from "../../support/shape.js";
import { FIX, PRIOR } from "./adjustment.js";
import type { InputOptions } from "./input.js";
import { INPUT_OPTIONS } from "./input.js";
import * as kind from "./kinds.js";
import type { OptionSpec, OptionTable } from "./table.js";
import { anchored, camelCased, checkOptions, recordedOptions } from "./table.js";

export interface SetUpOptions {
  /** Default: "temperature" and, where there is humidity, "temperature-humidity". Also "site", "power-law" and "custom". */
  model?: readonly string[];
  /** Adds the model "custom". Each term is a product of factors and columns, such as "e" or "zwd0:cloud". */
  terms?: readonly string[];
  robust?: "huber";
  /** One or two of: station, latitude:DEG, height:M, the same with edges as in latitude:0/30/60, column:NAME, season, month, year, or a GeoJSON file. */
  by?: readonly string[];
  /** A smaller group falls back to the global fit. Default 20. */
  minGroupRows?: number;
  shrink?: boolean;
  /** Parameters to hold, each as "M1=0.0005". */
  fix?: readonly string[];
  /** A coefficient file to build on, or means with their standard deviations, each as "M2=0.0092:0.0005". */
  prior?: readonly string[];
}

/** One set-up. It has one model: "custom" with `terms`, and by default "temperature-humidity". */
export interface CandidateOptions extends Omit<SetUpOptions, "model"> {
  model?: string | readonly string[];
  grid?: string;
}

/** Groupings may stand in one text with commas between them, but so may a file's name hold a comma. */
const groupings: kind.OptionKind = {
  check: (value, flag) =>
    [value].flat().flatMap((one) => (statOf(String(one)) ? one : kind.commaList(kind.text).check(one, flag))),
  anchor: (names, pathOf) => (names as string[]).map((name) => (groupingWord(name) ? name : pathOf(name))),
};

const namesOf = (models: readonly Correction[]): string[] => models.map(({ name }) => name);
const GROUPING_WORDS = [...GROUPING_KINDS]
  .flatMap(([name, { stepUnit }]) =>
    name === "regions" ? [] : [name === "column" ? "column:NAME" : stepUnit ? `${name}:${stepUnit}` : name],
  )
  .join(", ");

export const SET_UP_OPTIONS: OptionTable<SetUpOptions> = {
  model: {
    kind: kind.commaList(kind.choice([...namesOf(CORRECTIONS), CUSTOM])),
    help: `${namesOf(CORRECTIONS).join(", ")}; may repeat (default: ${namesOf(DEFAULT_MODELS).join(" and ")})`,
  },
  terms: {
    kind: kind.commaList(kind.text),
    help: `Add your own linear model, named custom, as in T,e,zwd0,zwd0:cloud. A term joins factors with colons: ${FACTOR_WORDS.join(", ")}, or any column's name. The term site is the site model`,
  },
  robust: { kind: kind.choice(["huber"]), help: "huber gives outliers less weight" },
  by: {
    kind: groupings,
    record: (names: string[]) => names.map((name) => (groupingWord(name) ? name : basename(name))),
    help: `${GROUPING_WORDS} or a GeoJSON file; once or twice. Bands may have edges, as in latitude:0/23.5/45`,
  },
  minGroupRows: { kind: kind.number(3, 1e9, true), help: "Smaller groups use the global fit (default 20)" },
  shrink: { kind: kind.flag, help: "Pull each group toward the global values" },
  fix: FIX,
  prior: PRIOR,
};

export const CANDIDATE_OPTIONS: OptionTable<CandidateOptions> = { ...SET_UP_OPTIONS, grid: INPUT_OPTIONS.grid };

/** Refuses options that contradict each other. */
export function checkSetUp(options: SetUpOptions): void {
  if (!options.by?.length && (options.shrink || options.minGroupRows)) {
    throw usageError(`${options.shrink ? "--shrink" : "--min-group-rows"} needs groups: add --by`);
  }
  if (options.model?.includes(CUSTOM) && !options.terms?.length) throw usageError("the model custom needs --terms");
}

export function checkCandidate(given: unknown, table: OptionTable<SetUpOptions>): CandidateOptions {
  if (!isObject(given)) throw usageError("its options must be an object");
  const options: SetUpOptions = checkOptions(camelCased(Object.entries(given)), table);
  const models = new Set([...(options.model ?? []), ...(options.terms?.length ? [CUSTOM] : [])]);
  if (models.size > 1)
    throw usageError(`it has the models ${[...models].join(" and ")}. Give each a set-up of its own`);
  customModels(options);
  checkSetUp(options);
  return options;
}

/** What a file serves, in its order: set-ups, and the words "published" and "background". */
export type ChainOption = readonly (CandidateOptions | "published" | "background")[];

const eachSetUp = (chain: unknown, change: (options: SetUpOptions) => unknown): unknown[] =>
  [chain].flat().map((one) => (one === PUBLISHED || one === BACKGROUND.name ? one : change(one as SetUpOptions)));

export const CHAIN: OptionSpec = {
  kind: {
    check: (value) => eachSetUp(value, (one) => within("a set-up of chain", () => checkCandidate(one, SET_UP_OPTIONS))),
    anchor: (value, pathOf) => eachSetUp(value, (one) => anchored(one, SET_UP_OPTIONS, pathOf)),
  },
  record: (value) => eachSetUp(value, (one) => recordedOptions(one, SET_UP_OPTIONS)),
};

/** The models that the options name. Undefined means the default ones, plus any custom one. */
export function namedModels({ model }: SetUpOptions): Correction[] | undefined {
  return model?.length ? CORRECTIONS.filter(({ name }) => model.includes(name)) : undefined;
}

export function customModels({ terms }: SetUpOptions): Correction[] {
  return terms?.length ? [within("--terms", () => customCorrection(terms))] : [];
}

function groupingWord(text: string): Grouping | undefined {
  const [, name = "", step] = /^([a-z]+)(?::(.*))?$/.exec(text) ?? [];
  const known = name === "regions" ? undefined : GROUPING_KINDS.get(name);
  if (!known) return undefined;
  if (name === "column") {
    if (step) return { kind: name, name: step };
    throw usageError("--by column needs the column's name, as in column:zone");
  }
  if (!known.stepUnit) {
    if (step === undefined) return { kind: name };
    throw usageError(`--by ${name} takes no width`);
  }
  const numbers = (step ?? "").split("/").map(kind.numberOf);
  const rises = numbers.every((number, i) => Number.isFinite(number) && (i === 0 || number > numbers[i - 1]));
  if (rises && numbers.length > 1) return { kind: name, edges: numbers };
  if (rises && numbers[0] > 0) return { kind: name, step: numbers[0] };
  throw usageError(
    `--by ${name} needs the width of its bands, as in latitude:30 or height:500, or rising edges, as in latitude:0/23.5/45`,
  );
}

export async function groupingsOf(
  { by = [], inherited, encoding }: Pick<SetUpOptions, "by"> & Pick<InputOptions, "inherited" | "encoding">,
  warn: Warn,
): Promise<Grouping[]> {
  if (by.length > 2) throw usageError("--by combines two groupings at most");
  const known = inherited?.grouping ?? [];
  const groupings: Grouping[] = [];
  for (const [g, text] of by.entries()) {
    const word = groupingWord(text) ?? (known[g]?.regions && known[g]);
    if (!word && !/[./\\]/.test(text) && !statOf(text)) {
      throw usageError(`--by ${quote(text)} is neither a GeoJSON file nor one of ${GROUPING_WORDS}`);
    }
    groupings.push(word ?? { kind: "regions", regions: await readRegions(text, warn, encoding) });
  }
  if (
    groupings[0] &&
    groupings[0].kind === groupings[1]?.kind &&
    groupings[0].kind !== "regions" &&
    groupings[0].name === groupings[1].name
  ) {
    throw usageError(`--by ${groupings[0].kind} is given twice`);
  }
  return groupings;
}

export function setUpOptionsIn(options: SetUpOptions): SetUpOptions {
  return Object.fromEntries(Object.entries(options).filter(([key]) => key in SET_UP_OPTIONS));
}
