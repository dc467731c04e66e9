// What must hold before a fit.

import { clustersOf } from "../../fit/blocks/clusters.js";
import { quantitiesFor } from "../../fit/blocks/normals.js";
import type { Months } from "../../fit/blocks/station-months.js";
import { MIN_PLAIN_CLUSTERS } from "../../fit/estimate/covariance.js";
import { type BackgroundIdentity, type ClusterUnit, identifyBackground } from "../../models/coefficients/file.js";
import { isExtra, nameOfExtra } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { factorsOf } from "../../models/corrections/regressors.js";
import type { NormalsFile } from "../../observations/normals/merge.js";
import type { Weighting } from "../../observations/normals/normals.js";
import { anyDelayWith } from "../../observations/required-values.js";
import { rowCount, type Series, type Warn, wordFor } from "../../observations/table.js";
import { listSome, TropofitError } from "../../support/errors.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { NO_BACKGROUND_PRESSURE, requirePositions } from "../pipeline/prepare.js";
import type { Loaded } from "../pipeline/select-rows.js";

/** Fails unless the normals can stand in for the rows of these models. */
export function checkNormalsServe(
  files: readonly NormalsFile[],
  options: FitOptions<Input>,
  models: readonly Correction[],
): void {
  const needsRows =
    models.find((model) => model.needsRows)?.name ??
    [
      options.robust && "--robust huber",
      options.clusterBy === "day" && "--cluster-by day",
      options.residuals && "--residuals",
    ].find(Boolean);
  for (const { name, normals } of files) {
    if (needsRows) {
      throw new TropofitError(
        `${name}: ${needsRows} needs the rows themselves, which normals do not hold. Fit the original files instead`,
      );
    }
    const lacking = models
      .flatMap((model) => model.regressors ?? [])
      .find((regressor) => !normals.quantities.includes(regressor));
    if (lacking) {
      throw new TropofitError(
        `${name}: these normals were saved without the term ${lacking}. Save them again with the same --model and --terms`,
      );
    }
  }
}

/** Fails unless the normals rest on the run's background and weights. */
export function checkNormalsAgree(
  files: readonly NormalsFile[],
  background: BackgroundIdentity,
  weighting: Weighting,
): void {
  const weights = ({ sigma, station, site }: Weighting): string =>
    [sigma && "sigma_m", station && "--weights station", site && "--weights site"].filter(Boolean).join(" and ") ||
    "none";
  for (const { name, normals } of files) {
    const [theirs, ours] = [normals.background, background].map(identifyBackground);
    if (theirs !== ours) {
      throw new TropofitError(
        `${name}: these normals rest on another background, ${theirs}, than this run's, ${ours}. Use the same --grid for all`,
      );
    }
    if (weights(normals.weighting) !== weights(weighting)) {
      throw new TropofitError(
        `${name}: these normals have another weighting (${weights(normals.weighting)}) than this run (${weights(weighting)}). Use the same weights for all`,
      );
    }
  }
}

/** Fails if no row could serve a model. */
export function checkRowsServe({ table, grid }: Loaded, models: readonly Correction[]): void {
  for (const { name, needs, needsPosition } of models) {
    const lacking = needs.find((sensor) => !anyDelayWith(table, sensor));
    if (lacking) throw new TropofitError(`the model ${name} needs a ${wordFor(lacking)}, which the input lacks`);
    if (grid) continue;
    if (needs.includes("pressureHpa")) throw new TropofitError(NO_BACKGROUND_PRESSURE);
    if (needsPosition) requirePositions(table, name);
  }
}

/** Against the moving background a constant column has full rank, and would give a number that means nothing. */
export function refuseConstantColumns(table: readonly Series[], models: readonly Correction[]): void {
  if (rowCount(table) <= 2) return;
  const labels: Record<string, string> = {
    zwdM: "wet delay",
    temperatureC: "temperature",
    vapourPressureHpa: "vapour pressure",
    pressureHpa: "pressure",
  };
  for (const name of new Set(["zwdM" as const, ...models.flatMap((model) => model.needs)])) {
    const first = table[0].columns[name]?.[0];
    if (!table.every(({ columns }) => columns[name]?.every((value) => value === first))) continue;
    const users = models.filter((model) => name === "zwdM" || model.needs.includes(name));
    const parameters = users.flatMap((model) =>
      model.parameters.filter(
        (_, j) => name === "zwdM" || !model.regressors || factorsOf(model.regressors[j]).some(({ of }) => of === name),
      ),
    );
    throw new TropofitError(
      `the ${isExtra(name) ? `extra ${nameOfExtra(name)}` : labels[name]} is constant, ${first} in every row, so the data do not determine ${parameters.join(" or ")}. Check that column`,
    );
  }
}

export function checkClusters(months: Months, { clusterBy }: FitOptions<Input>, warn: Warn): void {
  const count = clusterBy ? clustersOf(months, clusterBy).length : MIN_PLAIN_CLUSTERS;
  if (count < 2) {
    throw new TropofitError(
      `--cluster-by ${clusterBy} needs two clusters or more, but the rows have one ${clusterBy}. Choose another unit`,
    );
  }
  if (count < MIN_PLAIN_CLUSTERS) {
    warn(`Only ${count} clusters by ${clusterBy}: the errors are themselves very uncertain.`);
  }
}

/** Virtual sites are samples of one field, and far from independent. */
export function unsuitedClusters({ virtualSites }: { virtualSites: boolean }): ClusterUnit[] {
  return virtualSites ? ["station", "site"] : [];
}

/** A yearly script that forgets its --terms would get the default models, and its new normals would lack the terms for good. */
export function warnOfUnusedTerms(files: readonly NormalsFile[], models: readonly Correction[], warn: Warn): void {
  const used = quantitiesFor(models);
  const unused = [...new Set(files.flatMap(({ normals }) => normals.quantities))].filter(
    (name) => !used.includes(name),
  );
  if (unused.length === 0) return;
  warn(
    `The normals hold ${listSome(unused)}, which this fit leaves unused. To fit as their release did, give that with --config.`,
  );
}
