import { FOLD_UNITS } from "../../fit/verdict/folds.js";
import { CLUSTER_UNITS, COVARIANCE_KINDS } from "../../models/coefficients/file.js";
import { usageError } from "../../support/errors.js";
import { ACCEPT } from "./accept.js";
import {
  FORCE,
  fileOption,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  REVIEW_OPTIONS,
  tableOption,
} from "./input.js";
import * as kind from "./kinds.js";
import { type AntennaOptions, POSITION_OPTIONS } from "./position.js";
import { withRecipe } from "./recipe.js";
import type { ChainOption, SetUpOptions } from "./set-up.js";
import { CHAIN, checkSetUp, SET_UP_OPTIONS } from "./set-up.js";
import { flagOf, inSection, type OptionTable } from "./table.js";

export interface FitOptions<I extends Input = string> extends InputOptions<I>, AntennaOptions, SetUpOptions {
  /** A JSON recipe with any of these options, or a coefficient file whose set-up is to be used again. Those given here override it. */
  config?: string;
  /** In place of one set-up: several in the order in which they serve, as `compare` records them in its file. */
  chain?: ChainOption;
  /** Default "jackknife". */
  covariance?: "jackknife" | "cluster" | "classical";
  /** Default: whichever of "site", "area" and "block" gives the widest intervals. */
  clusterBy?: "site" | "area" | "block" | "station" | "month" | "day";
  /** By default rows are weighted by `sigma_m` where the input has it. */
  weights?: "sigma" | "station" | "site" | "none";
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
  /** Each as KIND or KIND:STATION. The rows of these doubts are kept, and the job goes on. */
  accept?: readonly string[];
  /** Also fails where the fit is shown to be worse than the published values or the background. */
  strict?: boolean;
}

export const FIT_OPTIONS: OptionTable<FitOptions<Input>> = {
  ...inSection("Output", {
    output: { ...fileOption("Write the coefficient file"), alias: "o" },
    ...REVIEW_OPTIONS,
    table: tableOption("the coefficients"),
    saveNormals: fileOption("Save normals: a digest of the rows, to which a later fit can add"),
    id: { kind: kind.text, record: false, help: "Stamp the file with this name" },
    release: { kind: kind.text, record: false, help: "Stamp the file with this version" },
    strict: {
      kind: kind.flag,
      record: false,
      help: "Also exit with 1 where the fit is worse than the published values or the background",
    },
  }),
  ...inSection("Fit", {
    config: fileOption("A JSON recipe for the whole run, or an earlier release to fit alike; flags override it"),
    ...SET_UP_OPTIONS,
    chain: CHAIN,
    accept: ACCEPT,
    covariance: { kind: kind.choice(COVARIANCE_KINDS), help: "jackknife (default), cluster or classical" },
    clusterBy: {
      kind: kind.choice(CLUSTER_UNITS),
      help: "The rows that the errors treat as one: site, area or block (default: the most cautious of them), station, month or day",
    },
    weights: {
      kind: kind.choice(["sigma", "station", "site", "none"]),
      help: "station, site, sigma (default where there is sigma_m) or none",
    },
    crossValidate: {
      kind: kind.choice(FOLD_UNITS),
      help: "Leave out each station, site, area, year or month in turn; forward predicts each year from those before",
    },
  }),
  ...inSection("One station, without a list", POSITION_OPTIONS),
  ...INPUT_OPTIONS,
  force: { ...FORCE, section: "Output" },
};

/** The options with any recipe's beneath them, checked. */
export async function settleFitOptions(given: FitOptions<Input>): Promise<FitOptions<Input>> {
  return checkFitOptions(await withRecipe(given, FIT_OPTIONS, true));
}

/** Refuses options that contradict each other. */
export function checkFitOptions(options: FitOptions<Input>): FitOptions<Input> {
  checkSetUp(options);
  const beside = options.chain && Object.keys(SET_UP_OPTIONS).find((key) => key in options);
  if (beside) throw usageError(`${flagOf(beside)} cannot go with a chain, whose set-ups have their own`);
  if (options.covariance === "classical" && options.clusterBy) {
    throw usageError("--cluster-by has no effect on --covariance classical");
  }
  if (options.saveNormals && options.robust) {
    throw usageError(
      "--save-normals cannot hold Huber's weights, which need the rows. Save the normals in a run without --robust",
    );
  }
  return options;
}
