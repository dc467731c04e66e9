// The first two steps of a fit: reading the rows, and preparing them for the models.

import { withStored } from "../../fit/blocks/normals.js";
import { type StationMonth, stationMonthsOf } from "../../fit/blocks/station-months.js";
import type { Year } from "../../fit/evaluate/years.js";
import { sensorsOf } from "../../fit/verdict/candidate.js";
import type { BackgroundIdentity } from "../../models/coefficients/file.js";
import { ALL_SENSORS, isSensor } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { Weighting } from "../../observations/normals/normals.js";
import { anyDelayWith } from "../../observations/required-values.js";
import { TropofitError } from "../../support/errors.js";
import { checkClusters, checkNormalsAgree, checkNormalsServe } from "../checks/fit-checks.js";
import { type ModelsAndGroups, ownColumnsOf, warnOfExtrasLikeTheDelay } from "../checks/own-columns.js";
import { dropRowsInNormals } from "../checks/rows-in-normals.js";
import { checkYears } from "../checks/verdict-warnings.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { loadDelays } from "../pipeline/delays.js";
import { backgroundOf, type Prepared, prepareRows } from "../pipeline/prepare.js";
import { readInputs } from "../pipeline/read-inputs.js";
import { checkReportOptions, outputPaths, wantsPlots } from "../pipeline/report.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";

export interface FitRows {
  prepared: Prepared;
  /** Of the rows and of any normals. */
  months: StationMonth[];
  background: BackgroundIdentity;
  weighting: Weighting;
  years: Year[];
}

/** `wanted` are all that may be fitted, and `otherInputs` the files that no output may replace. */
export async function readRows(
  options: FitOptions<Input>,
  wanted: readonly ModelsAndGroups[],
  otherInputs: readonly (string | undefined)[],
  run: Run,
): Promise<Loaded> {
  checkReportOptions(options, run);
  const showsRows = options.rejected !== undefined || options.residuals;
  const request = {
    outputs: outputPaths(options),
    otherInputs: [options.config, ...otherInputs],
    position: options,
    besideDelays: showsRows ? ALL_SENSORS : sensorsOf(wanted.flatMap(({ models }) => models)).filter(isSensor),
    own: ownColumnsOf(wanted),
  };
  return loadDelays(await readInputs(options, request, run), options, run);
}

export async function prepareFitRows(
  loaded: Loaded,
  models: readonly Correction[],
  options: FitOptions<Input>,
  run: Run,
): Promise<FitRows> {
  const [stored] = loaded.normals.map((file) => file.normals);
  const background = stored && !loaded.grid && !loaded.hasOwnBackground ? stored.background : backgroundOf(loaded);
  const weighting = weightingOf(options, loaded);
  checkNormalsServe(loaded.normals, options, models);
  checkNormalsAgree(loaded.normals, background, weighting);
  const prepared = await prepareRows(loaded, models, options, run, {
    sigma: weighting.sigma,
    plots: wantsPlots(options),
  });
  if (stored) {
    dropRowsInNormals(prepared, run);
    run.note("Mean absolute differences need the rows, which normals do not hold, and are left null.");
  }
  warnOfExtrasLikeTheDelay(prepared.table, models, run.warn);
  const own = stationMonthsOf(prepared.table, weighting.sigma);
  const months = stored ? withStored(own, loaded.stored) : own;
  checkClusters(months, options, run.warn);
  return { prepared, months, background, weighting, years: await checkYears(prepared, months, models, run) };
}

function weightingOf({ weights }: FitOptions<Input>, { table, normals }: Loaded): Weighting {
  const available =
    table.length > 0 || normals.length === 0 ? anyDelayWith(table, "sigmaM") : normals[0].normals.weighting.sigma;
  if (weights === "sigma" && !available) {
    throw new TropofitError("--weights sigma needs a column sigma_m, which the input lacks");
  }
  return {
    sigma: weights !== "none" && available,
    station: weights === "station",
    ...(weights === "site" && { site: true }),
  };
}
