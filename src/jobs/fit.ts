import type { FitResult } from "../fit/results.js";
import type { WithResiduals } from "../io/memory/types.js";
import { usageError } from "../support/errors.js";
import { strictFailure } from "./checks/verdict-warnings.js";
import { fitChain, readForFit } from "./fitting/chain.js";
import { writeFit } from "./fitting/result.js";
import { type FitOptions, settleFitOptions } from "./options/fit.js";
import type { Input } from "./options/input.js";
import { stopFor } from "./pipeline/doubted-rows.js";
import { Run } from "./pipeline/run.js";

interface FitRun {
  result: FitResult & WithResiduals;
  written: string[];
  /** For a doubt that stops the job, and with `strict`. */
  failure: Error | undefined;
}

/**
 * Fits coefficients with their covariance, writes the files that the options name, and returns the coefficient file.
 *
 * @example
 * const result = await fit({ inputs: ["delays.csv"], output: "c.json" });
 * const { values, confidence95 } = result.models["temperature-humidity"].global;
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or
 * written, rows that do not determine a model, or a doubt about many of them.
 */
export async function fit(given: FitOptions<Input>): Promise<FitResult & WithResiduals> {
  const { result, failure } = await runFit(given);
  if (failure) throw failure;
  return result;
}

/** Like `fit`, with what a summary shows beside the result. */
export async function runFit(given: FitOptions<Input>): Promise<FitRun> {
  const options = await settleFitOptions(given);
  return Run.of(options, (run) => fitIn(run, options));
}

async function fitIn(run: Run, options: FitOptions<Input>): Promise<FitRun> {
  const { loaded, setUps } = await readForFit(options, run);
  if (setUps.length === 0)
    throw usageError("the chain has no set-up to fit. Give --model, --terms or --by in its place");
  const { setUp, rows, estimates, result } = await fitChain(loaded, setUps, options, run);
  const ending = ", so no coefficient or normals file is written";
  const failure =
    stopFor(result.doubts, ending) ??
    (options.strict
      ? strictFailure(estimates.contest, estimates.verdicts.recommendation.candidate, ending)
      : undefined);
  const allowed = failure ? { ...options, output: undefined, saveNormals: undefined } : options;
  return { result, failure, written: await writeFit(result, rows, { ...setUp, options: allowed }, estimates, run) };
}
