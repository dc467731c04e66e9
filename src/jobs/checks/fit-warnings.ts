// What the user must hear after a fit.

import { clustersOf, lacksRowsForBlocks, MIN_MONTHS_AS_BLOCKS } from "../../fit/blocks/clusters.js";
import { type Months, rowsIn, spanOf } from "../../fit/blocks/station-months.js";
import { MIN_DEFAULT_CLUSTERS } from "../../fit/estimate/covariance.js";
import { ungroupedMonths } from "../../fit/estimate/groups.js";
import type { InfluentialSite } from "../../fit/estimate/influence.js";
import { weakTerms } from "../../fit/evaluate/weak-terms.js";
import type { Fits, Plan } from "../../fit/fit-models.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import type { Warn } from "../../observations/table.js";
import { listSome, shellWord } from "../../support/errors.js";
import { agree, rowsThat } from "../../support/words.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { flagOf } from "../options/table.js";

/** Below this share of the rows, antennas side by side hardly move a result. */
const NOTABLE_SHARE_OF_ROWS = 0.05;
/** GPT2w misses by about 3 cm, and by three times that in the tropics. */
const MAX_BACKGROUND_RMS_M = 0.12;
const HARM_OF_SHARED_SITES = {
  crossValidate: "each is predicted from its neighbour's rows, which flatters the held-out error",
  weights: "their site counts several times",
  clusterBy: "they pass for independent, which makes the errors too small",
} as const;

export function warnOfSharedSites(months: Months, options: FitOptions<Input>, warn: Warn): void {
  const harms = Object.entries(HARM_OF_SHARED_SITES).filter(([key]) => options[key as keyof FitOptions] === "station");
  const shared = harms.length > 0 ? months.filter(({ site }) => site.stations.length > 1) : [];
  if (rowsIn(shared) < NOTABLE_SHARE_OF_ROWS * rowsIn(months)) return;
  const sites = [...new Set(shared.map(({ site }) => site))].map(({ stations }) => stations.join("+"));
  for (const [key, harm] of harms) {
    warn(
      `Some stations stand within 10 km of each other (${listSome(sites, 3)}). With ${flagOf(key)} station, ${harm}. Use ${flagOf(key)} site.`,
    );
  }
}

/** Says where the options do not suit what a model is. */
export function warnOfMisuse(model: Correction, months: Months, options: FitOptions<Input>, warn: Warn): void {
  const sites = clustersOf(months, "site").length;
  if (model.isLocal && sites > 1 && !options.by?.includes("station")) {
    warn(
      `The model ${model.name} is meant for one station, but the rows are from ${sites} sites, whose climates it now mixes. Add --by station, or pick one with --only.`,
    );
  }
  const idle = (["covariance", "clusterBy", "shrink"] as const).filter((key) => options[key]).map(flagOf);
  if (model.isRegularised && idle.length > 0)
    warn(`The model ${model.name} rests on its prior, so ${idle.join(" and ")} cannot change it.`);
  if (model.needsRows && options.saveNormals)
    warn(`Normals cannot carry the model ${model.name}, which needs the rows. They serve the other linear models.`);
}

/** Says what the errors cannot allow for. */
export function warnOfWeakCovariance({ models }: Fits, plan: Plan, months: Months, warn: Warn, note: Warn): void {
  const { kind, clusterBy } = plan.covariance;
  const clustered = Object.values(models).find((entry) => entry.global.covarianceKind !== "posterior");
  if (kind === "classical" || !clustered) return;
  const { global, groups = {} } = clustered;
  const advice = "Formal errors ignore that weather persists and are too small.";
  if (global.covarianceKind === "classical") {
    warn(`The rows span too few sites and days to form clusters, so the covariance is classical. ${advice}`);
  }
  const formal = Object.keys(groups).filter((name) => groups[name].covarianceKind === "classical");
  if (formal.length > 0)
    warn(`Too few clusters within ${listSome(formal)}, so their covariance is classical. ${advice}`);

  const sites = new Set(months.map(({ site }) => site)).size;
  if (sites < MIN_DEFAULT_CLUSTERS && clusterBy !== "site" && clusterBy !== "station") {
    const these =
      sites === 1 ? "one site, so the errors hold for that site" : "two sites, so the errors hold for those";
    note(`The rows are from ${these} only. Elsewhere the coefficients may differ by far more.`);
  }
  const areas = (): number => clustersOf(months, "area").length;
  if (global.clusteringsTried?.every((tried) => tried.clusterBy === "site") && areas() < MIN_DEFAULT_CLUSTERS) {
    warn(
      "The sites lie close together and the record is short, so the errors cannot allow for the weather that the sites share, and may be too small.",
    );
  }

  if (clusterBy !== undefined && clusterBy !== "block") return;
  const short = Object.keys(groups).filter((name) => lacksRowsForBlocks(plan.groups?.months.get(name) ?? []));
  const what = lacksRowsForBlocks(months)
    ? "the record has"
    : short.length > 0 && `the groups ${listSome(short, 4)} have`;
  if (what) {
    warn(
      `Normals hold whole months, and ${what} fewer than ${MIN_MONTHS_AS_BLOCKS}. The errors lack the shorter blocks of time that the rows would give, and may differ. Fit the original files to have them.`,
    );
  }
}

/** Each site is named once, with the model that it moves most. */
export function warnOfInfluence(sites: readonly InfluentialSite[], warn: Warn): void {
  const found = sites.toSorted((a, b) => b.effectMm - a.effectMm);
  for (const site of found) {
    const { stations, effectMm, othersMm, model } = site;
    if (found.find((other) => other.stations === stations) !== site) continue;
    warn(
      `The site ${stations.join("+")} has an outsized influence: it moves ${model} by ${effectMm.toFixed(1)} mm on a typical day, ` +
        `against ${othersMm.toFixed(1)} mm at most for the others. Check its data; --exclude ${shellWord(stations.join(","))} leaves it out.`,
    );
  }
}

export function warnOfWeakResults({ models, uncorrected }: Fits, plan: Plan, months: Months, warn: Warn): void {
  const entries = Object.values(models);
  const fallbacks = [...new Set(entries.flatMap((entry) => Object.keys(entry.fallbacks ?? {})))];
  if (fallbacks.length > 0) {
    warn(`These groups have too little data and fall back to the global fit: ${listSome(fallbacks)}.`);
  }
  if (plan.groups) {
    const outside = ungroupedMonths(plan.groups, months);
    const names = [...new Set(outside.map((part) => part.station.name))];
    if (outside.length > 0) {
      warn(
        `${rowsThat(rowsIn(outside), "lies", "lie")} in no group and ${agree(rowsIn(outside), "uses", "use")} the global fit, at ${listSome(names)}.`,
      );
    }
  }
  if (uncorrected.metrics.rmsM > MAX_BACKGROUND_RMS_M) {
    warn(
      `The delays differ from the background by ${(100 * uncorrected.metrics.rmsM).toFixed(0)} cm RMS, far more than weather explains. Check units, positions and heights.`,
    );
  }
}

export function weakTermDoubts(fits: Fits, models: readonly Correction[], months: Months): Doubt[] {
  const [from, to] = spanOf(months);
  return models
    .filter(({ isRegularised }) => !isRegularised)
    .flatMap((model) =>
      weakTerms(model, fits.models[model.name].global, months, fits).map(
        (detail): Doubt => ({ kind: "weak-term", station: null, from, to, detail }),
      ),
    );
}
