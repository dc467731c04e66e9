import type { CoefficientFile, ParsedFile } from "../../models/coefficients/file.js";
import { ACCEPT } from "./accept.js";
import { FIT_OPTIONS, type FitOptions } from "./fit.js";
import {
  COEFFICIENTS,
  fileOption,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  REVIEW_OPTIONS,
  tableOption,
} from "./input.js";
import * as kind from "./kinds.js";
import { type AntennaOptions, POSITION_OPTIONS } from "./position.js";
import { inSection, type OptionTable } from "./table.js";

type Coefficients = string | CoefficientFile;

export interface ValidateOptions<I extends Input = string, C = Coefficients> extends InputOptions<I>, AntennaOptions {
  /** A coefficient file, parsed or by its path, or "landskron2016" or "landskron2016-sigma". Of a list, all are ranked, and the first is shown in detail. */
  coefficients: C;
  /** A recipe, or a coefficient file whose reading options are to be used again. */
  config?: string;
  /** Default: every model of the file whose weather the input has. */
  model?: readonly string[];
  /** "station" or "site" gives each the same weight in the verdict. */
  weights?: FitOptions["weights"];
  /** Gives the errors for each group of the rows. The groupings are those of `fit`. */
  by?: readonly string[];
  /** A .csv, .md or .tex file for the table of errors. */
  table?: string;
  /** Files to write: the result as JSON, the rejected rows and the HTML report. */
  output?: string;
  rejected?: string;
  /** A .csv or .nc file for the used rows with their predictions, or true to have them in the result. */
  residuals?: string | boolean;
  report?: string;
  /** A folder for each plot of the report as an SVG file. It is made if need be. */
  figures?: string;
  /** As in `fit`. */
  accept?: readonly string[];
  /** Fails while a doubt bears on the verdict, and where the first file is shown to be worse. The files are written all the same. */
  strict?: boolean;
}

export type Given = string | ParsedFile;
export type AnyValidateOptions = ValidateOptions<Input, Given | readonly Given[]>;

export const VALIDATE_OPTIONS: OptionTable<AnyValidateOptions> = {
  coefficients: {
    ...COEFFICIENTS,
    help: `${COEFFICIENTS.help}; may repeat, and all are then ranked`,
  },
  config: fileOption("A JSON recipe, or a release whose reading options to take; flags override it"),
  model: { kind: kind.commaList(kind.text), help: "Judge only this model; may repeat" },
  weights: { ...FIT_OPTIONS.weights, section: undefined, help: "station or site: each weighs the same in the verdict" },
  by: { ...FIT_OPTIONS.by, section: undefined, help: "Give the errors for each group of the rows, as fit groups them" },
  output: { ...fileOption("Write the result as JSON"), alias: "o" },
  table: tableOption("the errors"),
  strict: {
    kind: kind.flag,
    record: false,
    help: "Exit with 1 while a doubt bears on the verdict, or where the file is worse than the published values or the background",
  },
  accept: ACCEPT,
  ...REVIEW_OPTIONS,
  ...inSection("One station, without a list", POSITION_OPTIONS),
  ...INPUT_OPTIONS,
};
