import type { FitResult } from "../fit/results.js";
import type { WithResiduals } from "../io/memory/types.js";
import { DEFAULT_MODELS } from "../models/corrections/index.js";
import { requireOwnColumns } from "./checks/own-columns.js";
import { estimate, judge } from "./fitting/estimate.js";
import { resultOf, writeFit } from "./fitting/outputs.js";
import { prepareFitRows, readRows } from "./fitting/rows.js";
import { defaultModels } from "./fitting/set-up.js";
import { customModels, type FitOptions, groupingsOf, namedModels, settleFitOptions } from "./options/fit.js";
import type { Input } from "./options/input.js";
import { Run } from "./pipeline/run.js";

interface FitRun {
  result: FitResult & WithResiduals;
  written: string[];
}

/**
 * Fits coefficients with their covariance, writes the files that the options name, and returns the coefficient file.
 *
 * @example
 * const result = await fit({ inputs: ["delays.csv"], output: "c.json" });
 * const { values, confidence95 } = result.models["temperature-humidity"].global;
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, or rows that do not determine a model.
 */
export async function fit(given: FitOptions<Input>): Promise<FitResult & WithResiduals> {
  return (await runFit(given)).result;
}

/** Like `fit`, with what a summary shows beside the result: the files written. */
export async function runFit(given: FitOptions<Input>): Promise<FitRun> {
  const options = await settleFitOptions(given);
  return Run.of(options, (run) => fitIn(run, options));
}

async function fitIn(run: Run, options: FitOptions<Input>): Promise<FitRun> {
  const [named, custom] = [namedModels(options), customModels(options)];
  const grouping = await groupingsOf(options, run.warn);

  const loaded = await readRows(
    options,
    [{ models: [...(named ?? DEFAULT_MODELS), ...custom], grouping }],
    options.by ?? [],
    run,
  );
  const setUp = { options, models: [...(named ?? defaultModels(loaded, run)), ...custom], grouping };
  requireOwnColumns(loaded, setUp);
  const rows = await prepareFitRows(loaded, setUp.models, options, run);
  const estimates = await estimate(rows, setUp, run);
  const verdicts = await judge(rows, setUp, estimates, run);
  const result = resultOf(rows, setUp, estimates, verdicts, run);
  return { result, written: await writeFit(result, rows, setUp, estimates, verdicts, run) };
}
