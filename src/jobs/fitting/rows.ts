// The first two steps of a fit: reading the rows, and preparing them for the models.

import { withStored } from "../../fit/blocks/normals.js";
import { type StationMonth, stationMonthsOf } from "../../fit/blocks/station-months.js";
import { sensorsOf } from "../../fit/verdict/candidate.js";
import type { BackgroundIdentity, RowCounts } from "../../models/coefficients/file.js";
import { ALL_SENSORS, isSensor, nameOfExtra } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { unifyLabels } from "../../observations/labels.js";
import type { Weighting } from "../../observations/normals/normals.js";
import { anyDelayWith } from "../../observations/required-values.js";
import { TropofitError } from "../../support/errors.js";
import { agree, rowsThat } from "../../support/words.js";
import { checkClusters, checkNormalsAgree, checkNormalsServe, warnOfUnusedTerms } from "../checks/fit-checks.js";
import { type ModelsAndGroups, ownColumnsOf, warnOfExtrasLikeTheDelay } from "../checks/own-columns.js";
import { dropRowsInNormals } from "../checks/rows-in-normals.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { checkReportOptions, outputPaths, wantsPlots } from "../outputs/report.js";
import { loadDelays } from "../pipeline/delays.js";
import { backgroundOf, type Prepared, prepareRows } from "../pipeline/prepare.js";
import { readInputs } from "../pipeline/read-inputs.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";

export interface FitRows {
  prepared: Prepared;
  /** Of the rows and of any normals. */
  months: StationMonth[];
  background: BackgroundIdentity;
  weighting: Weighting;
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
  return loadDelays(
    await readInputs(options, request, run),
    options,
    run,
    wanted.flatMap(({ models }) => models),
  );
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
  unifyLabels([...prepared.table, ...prepared.stored.all]);
  warnOfLackingRows(prepared.ledger.counts(), models, run);
  if (stored) {
    dropRowsInNormals(prepared, models, run);
    warnOfUnusedTerms(loaded.normals, models, run.about("normals"));
    run.remark("method", "Mean absolute differences need the rows, which normals do not hold, and are left null.");
  }
  warnOfExtrasLikeTheDelay(prepared.table, models, run.about("set-up"));
  const own = stationMonthsOf(prepared.table, weighting.sigma);
  const months = stored ? withStored(own, prepared.stored) : own;
  checkClusters(months, options, run.about("estimate"));
  return { prepared, months, background, weighting };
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

function warnOfLackingRows({ dropped, used }: RowCounts, models: readonly Correction[], run: Run): void {
  const lacking = (rows: number, what: string): string =>
    `${rowsThat(rows, "has", "have")} no ${what} and ${agree(rows, "is", "are")} dropped`;
  if (dropped["no-sigma"]) {
    run.remark("lost-rows", `${lacking(dropped["no-sigma"], "positive sigma_m")}; --weights none keeps them.`);
  }
  if (dropped["no-humidity"] > used / 10) {
    run.remark(
      "lost-rows",
      `${lacking(dropped["no-humidity"], "humidity")}, since all models use the same rows. The model temperature alone keeps them.`,
    );
  }
  if (dropped["no-extra"] > used / 10) {
    run.remark(
      "lost-rows",
      `${lacking(dropped["no-extra"], extrasOf(models).map(nameOfExtra).join(" or "))}, since all models use the same rows.`,
    );
  }
}
