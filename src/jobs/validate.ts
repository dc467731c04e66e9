import { cellsOf } from "../fit/cells.js";
import { diagnose } from "../fit/diagnostics.js";
import type { ValidationResult } from "../fit/results.js";
import { approachesOf, compareApproaches, MEASURED_VAPOUR } from "../fit/validation.js";
import { loadCoefficients, PUBLISHED } from "../io/coefficient-file.js";
import { formatJson } from "../io/json.js";
import { writeOutputs } from "../io/output.js";
import { backgroundMismatch, type CoefficientFile } from "../models/coefficients.js";
import { listSome, quote, usageError } from "../models/errors.js";
import { fittedModels } from "../models/fitted-model.js";
import { keysMatch, stationKey } from "../models/station-name.js";
import { firstAtOrAfter, type Series, type Warn } from "../observations/table.js";
import { accountsOf } from "./accounts.js";
import { INPUT_KINDS, type InputOptions } from "./input-options.js";
import { loadObservations } from "./load.js";
import * as kind from "./option-kinds.js";
import { backgroundOf, modelsTheDataAllow, prepareRows, rejectedOutput } from "./prepare.js";
import { Run } from "./run.js";

export interface ValidateOptions extends InputOptions {
  /** A coefficient file, parsed or by its path, or "landskron2016". */
  coefficients: string | CoefficientFile;
  /** Default: every model of the file whose weather the input has. */
  model?: readonly string[];
  /** Files to write: the result as JSON, the rejected rows and the HTML report. */
  output?: string;
  rejected?: string;
  report?: string;
}

/** Measures how well coefficients predict reference delays, with every approach on the same rows. */
export async function validate(given: ValidateOptions): Promise<ValidationResult> {
  const options = kind.checkOptions(given, {
    ...INPUT_KINDS,
    coefficients: kind.anything,
    model: kind.commaList(kind.text),
    output: kind.path,
    rejected: kind.path,
    report: kind.path,
  });
  const file = await loadCoefficients(options.coefficients);
  const unknown = options.model?.find((name) => !Object.hasOwn(file.models, name));
  if (unknown) {
    throw usageError(
      `the coefficients hold no model ${quote(unknown)}. Choose from ${Object.keys(file.models).join(", ")}`,
    );
  }
  const run = new Run(options, file.background);
  const screening = options.screening !== false;
  const loaded = await loadObservations(
    options,
    {
      outputs: [options.output, options.rejected, options.report],
      otherInputs: [typeof options.coefficients === "string" ? options.coefficients : undefined],
      grid: "unless-given",
      needsDelays: true,
      screensWeather: screening,
      keepsRejected: options.rejected !== undefined,
    },
    run,
  );
  const background = backgroundOf(loaded);
  const mismatch = backgroundMismatch(file.background, background);
  if (mismatch) run.warn(mismatch);

  const named = options.model?.length
    ? fittedModels(file).filter(({ correction }) => options.model?.includes(correction.name))
    : undefined;
  const models = named ?? modelsTheDataAllow(fittedModels(file), loaded, run);
  const corrections = models.map(({ correction }) => correction);
  const table = await prepareRows(loaded, corrections, { screening, sigma: false, rejected: options.rejected }, run);
  warnOfOverlap(table, file, run.warn);
  const approaches = approachesOf(file, models);
  const humid = table.every(({ columns }) => columns.vapourPressureHpa?.every((value) => !Number.isNaN(value)));
  const result: ValidationResult = {
    coefficients: { id: file.id, version: file.version, synthetic: file.provenance?.synthetic === true },
    background,
    ...compareApproaches(table, humid ? [...approaches, MEASURED_VAPOUR] : approaches),
    ...accountsOf(options, loaded, cellsOf(table, false), background.model, run),
  };

  const outputs = rejectedOutput(options.rejected, loaded);
  if (options.output) outputs.push({ path: options.output, content: [formatJson(result)] });
  if (options.report) {
    const { validationReport } = await import("../report/html/report.js");
    const content = [validationReport(result, file, await loadCoefficients(PUBLISHED), diagnose(table, file, models))];
    outputs.push({ path: options.report, content });
  }
  await writeOutputs(outputs);
  return result;
}

function warnOfOverlap(table: readonly Series[], { provenance }: CoefficientFile, warn: Warn): void {
  const rowsWithin = ({ timeMs }: Series, [from, to]: readonly string[]): number =>
    firstAtOrAfter(timeMs, Date.parse(to) + 1) - firstAtOrAfter(timeMs, Date.parse(from));
  if (!provenance?.stationSpans) {
    const { from = "", to = "" } = provenance?.timeSpan ?? {};
    if (!from || !table.some((series) => rowsWithin(series, [from, to]) > 0)) return;
    warn(
      `Rows fall in the coefficients' training period, ${from.slice(0, 10)} to ${to.slice(0, 10)}. Its stations are not recorded, so the two may overlap.`,
    );
    return;
  }
  const spans = Object.entries(provenance.stationSpans).map(([name, span]) => ({ key: stationKey(name), span }));
  const seen = table
    .map((series) => {
      const trained = spans.find(({ key }) => keysMatch(key, series.key));
      return { name: series.name, rows: trained ? rowsWithin(series, trained.span) : 0 };
    })
    .filter(({ rows }) => rows > 0);
  if (seen.length === 0) return;
  const rows = seen.reduce((sum, one) => sum + one.rows, 0);
  warn(
    `${rows} rows overlap the coefficients' training data, at ${listSome(seen.map(({ name }) => name))}. The errors shown are optimistic.`,
  );
}
