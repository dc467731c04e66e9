import { basename } from "node:path";
import { stationMonthsOf } from "../fit/blocks/station-months.js";
import { approachesOf, compareApproaches, MEASURED_VAPOUR } from "../fit/evaluate/validation.js";
import { diagnose } from "../fit/plot-data/diagnostics.js";
import type { ValidationResult } from "../fit/results.js";
import { heedDoubts, OWN, PUBLISHED } from "../fit/verdict/comparisons.js";
import { judgeFile } from "../fit/verdict/judge-files.js";
import { Trial } from "../fit/verdict/trial.js";
import { loadCoefficients } from "../io/coefficient-file.js";
import { formatJson } from "../io/files/json.js";
import type { WithResiduals } from "../io/memory/types.js";
import { backgroundMismatch, type CoefficientFile } from "../models/coefficients/file.js";
import { type FittedModel, fittedModels, GLOBAL } from "../models/coefficients/fitted-model.js";
import { stationsElsewhere } from "../models/coefficients/places.js";
import { ALL_SENSORS } from "../models/corrections/conditions.js";
import { BACKGROUND } from "../models/corrections/correction.js";
import { firstAtOrAfter, type Series, type Warn } from "../observations/table.js";
import { listSome, quote, usageError } from "../support/errors.js";
import { StationIndex } from "../support/station-index.js";
import { rowsThat } from "../support/words.js";
import { unsuitedClusters } from "./checks/fit-checks.js";
import { partYearDoubts } from "./checks/verdict-warnings.js";
import {
  type AntennaOptions,
  COEFFICIENTS,
  fileOption,
  INPUT_OPTIONS,
  type Input,
  type InputOptions,
  POSITION_OPTIONS,
  REVIEW_OPTIONS,
} from "./options/input.js";
import * as kind from "./options/kinds.js";
import { checkOptions, inSection, type OptionTable, recordedOptions } from "./options/table.js";
import { accountsOf } from "./pipeline/accounts.js";
import { loadDelays } from "./pipeline/delays.js";
import { addDoubts, backgroundOf, modelsTheDataAllow, prepareRows } from "./pipeline/prepare.js";
import { readInputs, refuseNormals } from "./pipeline/read-inputs.js";
import { checkReportOptions, outsideNewFolders, wantsPlots, writeWithReport } from "./pipeline/report.js";
import { residualsPath, rowOutputs } from "./pipeline/residuals.js";
import { Run } from "./pipeline/run.js";

type Coefficients = string | CoefficientFile;

export interface ValidateOptions<I extends Input = string, C = Coefficients> extends InputOptions<I>, AntennaOptions {
  /** A coefficient file, parsed or by its path, or "landskron2016" or "landskron2016-sigma". In a list, the first is judged and the others are its rivals. */
  coefficients: C;
  /** Default: every model of the file whose weather the input has. */
  model?: readonly string[];
  /** Files to write: the result as JSON, the rejected rows and the HTML report. */
  output?: string;
  rejected?: string;
  /** A .csv or .nc file for the used rows with their predictions, or true to have them in the result. */
  residuals?: string | boolean;
  report?: string;
  /** A folder for each plot of the report as an SVG file. It is made if need be. */
  figures?: string;
}

type AnyOptions = ValidateOptions<Input, Coefficients | readonly Coefficients[]>;

export const VALIDATE_OPTIONS: OptionTable<AnyOptions> = {
  coefficients: {
    ...COEFFICIENTS,
    help: `${COEFFICIENTS.help}; may repeat, and the first is then judged against the others`,
  },
  model: { kind: kind.commaList(kind.text), help: "Judge only this model; may repeat" },
  output: { ...fileOption("Write the result as JSON"), alias: "o" },
  ...REVIEW_OPTIONS,
  ...inSection("One station, without a list", POSITION_OPTIONS),
  ...INPUT_OPTIONS,
};

/**
 * Measures how well coefficients predict reference delays, with every approach on the same rows.
 *
 * @example
 * const { gainPct } = await validate({ inputs: ["delays.csv"], coefficients: "landskron2016" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, or when no row is usable.
 */
export async function validate(given: AnyOptions): Promise<ValidationResult & WithResiduals> {
  const options = checkOptions(given, VALIDATE_OPTIONS);
  const [first, ...others] = [options.coefficients].flat();
  const file = await loadCoefficients(first);
  const rivals = await loadRivals(others);
  const unknown = options.model?.find((name) => !Object.hasOwn(file.models, name));
  if (unknown) {
    throw usageError(
      `the coefficients hold no model ${quote(unknown)}. Choose from ${Object.keys(file.models).join(", ")}`,
    );
  }
  return Run.of(options, (run) => validateIn(run, options, file, rivals), file.background);
}

/** Each under its base name, with a number where that is taken. */
async function loadRivals(given: readonly Coefficients[]): Promise<Map<string, CoefficientFile>> {
  const rivals = new Map<string, CoefficientFile>();
  for (const [i, one] of given.entries()) {
    const file = await loadCoefficients(one);
    const name = typeof one === "string" ? basename(one) : [file.id, file.version].filter(Boolean).join(" ") || "file";
    const isTaken = [PUBLISHED, BACKGROUND.name, GLOBAL, OWN, "file", ...rivals.keys()].includes(name);
    rivals.set(isTaken ? `${name} ${i + 2}` : name, file);
  }
  return rivals;
}

async function validateIn(
  run: Run,
  options: AnyOptions,
  file: CoefficientFile,
  rivals: ReadonlyMap<string, CoefficientFile>,
): Promise<ValidationResult & WithResiduals> {
  checkReportOptions(options, run);
  const request = {
    outputs: [
      options.rejected,
      ...outsideNewFolders(options, [options.output, options.report, residualsPath(options)]),
    ],
    otherInputs: [options.coefficients].flat().filter((one) => typeof one === "string"),
    position: options,
    besideDelays: ALL_SENSORS,
  };
  const inputs = await readInputs(options, request, run);
  refuseNormals(inputs.readings);
  const loaded = await loadDelays(inputs, options, run);
  const background = backgroundOf(loaded);
  const mismatch = backgroundMismatch(file.background, background);
  if (mismatch) run.warn(mismatch);
  for (const [name, rival] of rivals) {
    const other = backgroundMismatch(rival.background, background);
    if (other) run.warn(`${name}: ${other}`);
  }

  for (const hint of loaded.weatherHints) run.warn(hint);
  const wanted = fittedModels(file).filter(
    ({ correction }) => !options.model?.length || options.model.includes(correction.name),
  );
  const asked = wanted.map(({ correction }) => correction);
  const corrections = options.model?.length ? asked : modelsTheDataAllow(asked, loaded, run);
  const models = wanted.filter(({ correction }) => corrections.includes(correction));
  const prepared = await prepareRows(loaded, corrections, options, run, { plots: wantsPlots(options) });
  const { table } = prepared;
  const overlaps = [["", file] as const, ...rivals].filter(([name, one]) =>
    warnOfOverlap(table, one, (message) => run.warn(name ? `${name}: ${message}` : message)),
  );
  for (const model of models) warnOfOtherSites(table, file, model, run.warn);
  const humid = table.every(({ columns }) => columns.vapourPressureHpa?.every((value) => !Number.isNaN(value)));
  const approaches = [...approachesOf(file, models), ...(humid ? [MEASURED_VAPOUR] : [])];
  const months = stationMonthsOf(table, false);
  const trial = new Trial(months, unsuitedClusters(loaded));
  const verdicts = await judgeFile(trial, file, models, rivals, overlaps.length === 0, run.pause);
  if (file.training) addDoubts(prepared, partYearDoubts(corrections, months, false, file.training.months), run);
  const result: ValidationResult & WithResiduals = {
    coefficients: { id: file.id, version: file.version, synthetic: file.provenance?.synthetic === true },
    background,
    ...(await compareApproaches(table, approaches, run.onProgress)),
    ...verdicts,
    recommendation: heedDoubts(verdicts.recommendation, prepared.doubts, table.length),
    ...accountsOf(recordedOptions(options, VALIDATE_OPTIONS), prepared, months, background.model, run),
  };

  const outputs = await rowOutputs(options, result, prepared, file, approaches, run.pause);
  if (options.output) outputs.push({ path: options.output, content: [formatJson(result)] });
  await writeWithReport(outputs, options, run, async () => {
    const { validationReport } = await import("../report/html/report.js");
    return validationReport(result, file, models, await diagnose(table, file, models, prepared, run.pause));
  });
  return result;
}

function warnOfOtherSites(table: readonly Series[], file: CoefficientFile, model: FittedModel, warn: Warn): void {
  const others = stationsElsewhere(file, model, table);
  if (others.length === 0) return;
  warn(
    `The model ${model.correction.name} was not fitted at ${listSome(others)}, or not for all of these months. Its errors there are those of another site's climate, which a prediction would not use.`,
  );
}

/** Returns whether the fit is known to have seen some of the rows. */
function warnOfOverlap(table: readonly Series[], { provenance }: CoefficientFile, warn: Warn): boolean {
  const rowsWithin = ({ timeMs }: Series, [from, to]: readonly string[]): number =>
    firstAtOrAfter(timeMs, Date.parse(to) + 1) - firstAtOrAfter(timeMs, Date.parse(from));
  if (!provenance?.stationSpans) {
    const { from = "", to = "" } = provenance?.timeSpan ?? {};
    if (!from || !table.some((series) => rowsWithin(series, [from, to]) > 0)) return false;
    warn(
      `Rows fall in the coefficients' training period, ${from.slice(0, 10)} to ${to.slice(0, 10)}. Its stations are not recorded, so the two may overlap.`,
    );
    return false;
  }
  const spans = new StationIndex(Object.entries(provenance.stationSpans).map(([name, span]) => ({ name, span })));
  const seen = table
    .map((series) => {
      const trained = spans.find(series.name);
      return { name: series.name, rows: trained ? rowsWithin(series, trained.span) : 0 };
    })
    .filter(({ rows }) => rows > 0);
  if (seen.length === 0) return false;
  const rows = seen.reduce((sum, one) => sum + one.rows, 0);
  warn(
    `${rowsThat(rows, "overlaps", "overlap")} the coefficients' training data, at ${listSome(seen.map(({ name }) => name))}. The errors shown are optimistic.`,
  );
  return true;
}
