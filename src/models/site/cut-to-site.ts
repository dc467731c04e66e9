import type { Grid } from "../atmosphere/gpt-grid.js";
import {
  COEFFICIENT_FORMAT_VERSION,
  type CoefficientFile,
  type Coefficients,
  type ModelEntry,
  SITE_FORMAT,
} from "../coefficients/file.js";
import type { Place } from "../coefficients/grouping.js";
import { fittedPlaceFinder, labelsOfPlace, unknownStationTest } from "../coefficients/places.js";
import { bearingDoubtsOf } from "../coefficients/recorded-doubts.js";
import { climateOf } from "./climate.js";
import { type CheckedSiteFile, groupsOfSite } from "./site-file.js";

function forPredicting({
  parameters,
  units,
  values,
  covariance,
  errorModel,
  withdrawn,
  months,
}: Coefficients): Coefficients {
  return {
    parameters,
    units,
    values,
    covariance: covariance ?? null,
    errorModel: errorModel ?? null,
    withdrawn,
    months,
  };
}

function withGroups(
  { terms, global, groups = {}, behindPublished }: ModelEntry,
  wanted: ReadonlySet<string | undefined>,
): ModelEntry {
  const kept = Object.entries(groups).filter(([name]) => wanted.has(name));
  return {
    terms,
    behindPublished,
    global: forPredicting(global),
    ...(kept.length > 0 && { groups: Object.fromEntries(kept.map(([name, own]) => [name, forPredicting(own)])) }),
  };
}

/** Keeps of a coefficient file and its grid what predictions at one place need. The warnings are left to the caller. */
export function cutToSite(file: CoefficientFile, grid: Grid, place: Place, model: string | undefined): CheckedSiteFile {
  const site = {
    latDeg: place.latDeg,
    lonDeg: place.lonDeg,
    heightM: place.heightM,
    station: place.name ?? null,
    groupLabels: labelsOfPlace(file, place).map((label) => label ?? null),
    isUnknownStation: unknownStationTest(file)(place),
    ...fittedPlaceFinder(file)(place),
  };
  // The label stands in for a region's polygons and for the other stations' labels, which can be large.
  const grouping = file.grouping?.map((one) => ({ ...one, regions: one.regions && [], labels: undefined }));
  const groups = new Set(groupsOfSite({ grouping, site }));
  const doubts = bearingDoubtsOf(file);
  const { timeSpan, synthetic, credits } = file.provenance ?? {};
  return {
    format: SITE_FORMAT,
    formatVersion: COEFFICIENT_FORMAT_VERSION,
    id: file.id,
    version: file.version,
    site,
    model: model ?? null,
    background: file.background,
    climate: climateOf(grid, place),
    models: Object.fromEntries(Object.entries(file.models).map(([name, entry]) => [name, withGroups(entry, groups)])),
    servingOrder: file.servingOrder,
    withdrawnPublished: file.withdrawnPublished,
    grouping,
    uncorrected: file.uncorrected,
    training: file.training,
    ...(doubts.length > 0 && { doubts }),
    warnings: [],
    provenance: { timeSpan, synthetic, credits },
  };
}
