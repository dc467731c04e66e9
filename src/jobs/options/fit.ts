import { basename } from "node:path";
import { FOLD_UNITS } from "../../fit/verdict/folds.js";
import { statOf } from "../../io/files/output.js";
import { readRegions } from "../../io/geojson.js";
import { CLUSTER_UNITS, COVARIANCE_KINDS } from "../../models/coefficients/file.js";
import { GROUPING_KINDS, type Grouping } from "../../models/coefficients/grouping.js";
import type { Correction } from "../../models/corrections/correction.js";
import { CORRECTIONS, CUSTOM, customCorrection, DEFAULT_MODELS } from "../../models/corrections/index.js";
import { FACTOR_WORDS } from "../../models/corrections/terms.js";
import type { Warn } from "../../observations/table.js";
import { quote, usageError, within } from "../../support/errors.js";
import {
  type AntennaOptions,
  fileOption,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  POSITION_OPTIONS,
  REVIEW_OPTIONS,
  tableOption,
} from "./input.js";
import * as kind from "./kinds.js";
import { withRecipe } from "./recipe.js";
import { inSection, type OptionTable } from "./table.js";

export interface FitOptions<I extends Input = string> extends InputOptions<I>, AntennaOptions {
  /** A JSON recipe with any of these options. Those given here override it. */
  config?: string;
  /** Default: "temperature" and, where there is humidity, "temperature-humidity". Also "site", "power-law" and "custom". */
  model?: readonly string[];
  /** Adds the model "custom". Each term is a product of factors and columns, such as "e" or "zwd0:cloud". */
  terms?: readonly string[];
  /** Default "jackknife". */
  covariance?: "jackknife" | "cluster" | "classical";
  /** Default: whichever of "site", "area" and "block" gives the widest intervals. */
  clusterBy?: "site" | "area" | "block" | "station" | "month" | "day";
  /** By default rows are weighted by `sigma_m` where the input has it. */
  weights?: "sigma" | "station" | "site" | "none";
  robust?: "huber";
  /** One or two of: station, latitude:DEG, height:M, the same with edges as in latitude:0/30/60, column:NAME, season, month, year, or a GeoJSON file. */
  by?: readonly string[];
  /** A smaller group falls back to the global fit. Default 20. */
  minGroupRows?: number;
  shrink?: boolean;
  crossValidate?: "station" | "site" | "area" | "year" | "month" | "forward";
  id?: string;
  release?: string;
  /** Files to write: the coefficients, the normals, the rejected rows and the HTML report. */
  output?: string;
  saveNormals?: string;
  rejected?: string;
  /** A .csv or .nc file for the used rows with their predictions, or true to have them in the result. */
  residuals?: string | boolean;
  report?: string;
  /** A folder for each plot of the report as an SVG file. It is made if need be. */
  figures?: string;
  /** A .csv, .md or .tex file for the table of coefficients. */
  table?: string;
  /** Replaces a stamped coefficient file. */
  force?: boolean;
  /** Fails while a doubt bears on the verdict, and then writes no coefficient or normals file. */
  strict?: boolean;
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

export const FIT_OPTIONS: OptionTable<FitOptions<Input>> = {
  ...inSection("Output", {
    output: { ...fileOption("Write the coefficient file"), alias: "o" },
    ...REVIEW_OPTIONS,
    table: tableOption("the coefficients"),
    saveNormals: fileOption("Save normals: a digest of the rows, to which a later fit can add"),
    id: { kind: kind.text, record: false, help: "Stamp the file with this name" },
    release: { kind: kind.text, record: false, help: "Stamp the file with this version" },
    force: { kind: kind.flag, record: false, help: "Replace a stamped file" },
    strict: {
      kind: kind.flag,
      record: false,
      help: "While a doubt bears on the verdict, exit with 1 and write no coefficients or normals",
    },
  }),
  ...inSection("Fit", {
    config: fileOption("A JSON recipe for the whole run; flags override it"),
    model: {
      kind: kind.commaList(kind.choice([...namesOf(CORRECTIONS), CUSTOM])),
      help: `${namesOf(CORRECTIONS).join(", ")}; may repeat (default: ${namesOf(DEFAULT_MODELS).join(" and ")})`,
    },
    terms: {
      kind: kind.commaList(kind.text),
      help: `Add your own linear model, named custom, as in T,e,zwd0,zwd0:cloud. A term joins factors with colons: ${FACTOR_WORDS.join(", ")}, or any column's name. The term site is the site model`,
    },
    covariance: { kind: kind.choice(COVARIANCE_KINDS), help: "jackknife (default), cluster or classical" },
    clusterBy: {
      kind: kind.choice(CLUSTER_UNITS),
      help: "The rows that the errors treat as one: site, area or block (default: the most cautious of them), station, month or day",
    },
    weights: {
      kind: kind.choice(["sigma", "station", "site", "none"]),
      help: "station, site, sigma (default where there is sigma_m) or none",
    },
    robust: { kind: kind.choice(["huber"]), help: "huber gives outliers less weight" },
    by: {
      kind: groupings,
      record: (names: string[]) => names.map((name) => (groupingWord(name) ? name : basename(name))),
      help: `${GROUPING_WORDS} or a GeoJSON file; once or twice. Bands may have edges, as in latitude:0/23.5/45`,
    },
    minGroupRows: { kind: kind.number(3, 1e9, true), help: "Smaller groups use the global fit (default 20)" },
    shrink: { kind: kind.flag, help: "Pull each group toward the global values" },
    crossValidate: {
      kind: kind.choice(FOLD_UNITS),
      help: "Leave out each station, site, area, year or month in turn; forward predicts each year from those before",
    },
  }),
  ...inSection("One station, without a list", POSITION_OPTIONS),
  ...INPUT_OPTIONS,
};

/** The options with any recipe's beneath them, checked. */
export async function settleFitOptions(given: FitOptions<Input>): Promise<FitOptions<Input>> {
  return checkSetUp(await withRecipe(given, FIT_OPTIONS));
}

/** Refuses options that contradict each other. */
export function checkSetUp(options: FitOptions<Input>): FitOptions<Input> {
  if (!options.by?.length && (options.shrink || options.minGroupRows)) {
    throw usageError(`${options.shrink ? "--shrink" : "--min-group-rows"} needs groups: add --by`);
  }
  if (options.covariance === "classical" && options.clusterBy) {
    throw usageError("--cluster-by has no effect on --covariance classical");
  }
  if (options.model?.includes(CUSTOM) && !options.terms?.length) throw usageError("the model custom needs --terms");
  if (options.saveNormals && options.robust) {
    throw usageError(
      "--save-normals cannot hold Huber's weights, which need the rows. Save the normals in a run without --robust",
    );
  }
  return options;
}

/** The models that the options name. Undefined means the default ones, plus any custom one. */
export function namedModels({ model }: FitOptions<Input>): Correction[] | undefined {
  return model?.length ? CORRECTIONS.filter(({ name }) => model.includes(name)) : undefined;
}

export function customModels({ terms }: FitOptions<Input>): Correction[] {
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

/** The `known` groupings, in the same order, spare the reading of regions. */
export async function groupingsOf(
  { by = [] }: Pick<FitOptions, "by">,
  warn: Warn,
  known: readonly Grouping[] = [],
): Promise<Grouping[]> {
  if (by.length > 2) throw usageError("--by combines two groupings at most");
  const groupings: Grouping[] = [];
  for (const [g, text] of by.entries()) {
    const word = groupingWord(text) ?? (known[g]?.regions && known[g]);
    if (!word && !/[./\\]/.test(text) && !statOf(text)) {
      throw usageError(`--by ${quote(text)} is neither a GeoJSON file nor one of ${GROUPING_WORDS}`);
    }
    groupings.push(word ?? { kind: "regions", regions: await readRegions(text, warn) });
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
