// The site file. docs/reference/file-formats.md defines each key, and schema/ holds the JSON Schema.

import { plausibleMonths } from "../../support/calendar.js";
import * as is from "../../support/shape.js";
import type { Site } from "../atmosphere/geodesy.js";
import { inRange, PHYSICAL_RANGES } from "../atmosphere/physical-ranges.js";
import { checkCoefficients } from "../coefficients/check.js";
import {
  COEFFICIENT_FORMAT,
  COEFFICIENT_FORMAT_VERSION,
  type CoefficientFile,
  SITE_FORMAT,
} from "../coefficients/file.js";
import { groupOf } from "../coefficients/grouping.js";
import { isOnlySiteOf } from "../coefficients/migrate.js";
import type { FittedPlace } from "../coefficients/places.js";
import type { Climate } from "./climate.js";

/** A place, and what the whole coefficient file said of it. */
export interface ExportedSite extends Site {
  station: string | null;
  /** The place's label in each grouping. Null in a grouping by time, and where it has none. */
  groupLabels: (string | null)[];
  isUnknownStation: boolean;
  /** Where the chain depends on the place: whether the fit had this site, and whether it had no other. */
  isFittedSite: boolean;
  isOnlySite?: boolean;
}

/** Coefficients cut down to one place, with the background there. `exportSite` writes it. */
export interface SiteFile extends CoefficientFile {
  site: ExportedSite;
  /** The model that serves unless another is named. Null for the best that the weather allows. */
  model: string | null;
  climate: Omit<Climate, "model"> & { model: string };
  /** What the export warned of. */
  warnings: string[];
}

export interface CheckedSiteFile extends SiteFile {
  site: ExportedSite & FittedPlace;
  climate: Climate;
}

export function isSiteFile(value: unknown): value is SiteFile {
  return is.isObject(value) && value.format === SITE_FORMAT;
}

export function checkSiteFile(value: unknown): CheckedSiteFile {
  is.checkFormat(value, SITE_FORMAT, COEFFICIENT_FORMAT_VERSION);
  const file = value as CheckedSiteFile;
  const shared = checkCoefficients({ ...file, format: COEFFICIENT_FORMAT });
  const physical = (name: keyof Site): is.Shape =>
    is.must(
      `a number from ${PHYSICAL_RANGES[name].join(" to ")}`,
      (found) => typeof found === "number" && inRange(found, PHYSICAL_RANGES[name]),
    );
  const series = is.must(
    "a mean and pairs of amplitudes",
    (found) => Array.isArray(found) && found.length % 2 === 1 && found.every(Number.isFinite),
  );
  const mapping = is.objectWith({ hydrostatic: is.listOf(is.number, 5), wet: is.listOf(is.number, 5) });
  is.objectWith({
    site: is.objectWith({
      latDeg: physical("latDeg"),
      lonDeg: physical("lonDeg"),
      heightM: physical("heightM"),
      station: is.nullable(is.text),
      groupLabels: is.listOf(is.nullable(is.text), shared.grouping?.length ?? 0),
      isUnknownStation: is.flag,
      isFittedSite: is.flag,
      isOnlySite: is.optional(is.flag),
    }),
    model: is.nullable(is.text),
    climate: is.objectWith({
      model: is.oneOf(["gpt2w", "gpt3"]),
      resolutionDeg: is.number,
      fingerprint: is.text,
      temperatureC: series,
      vapourPressureHpa: series,
      pressureHpa: series,
      zwdMPerHpa: series,
      mapping: file.climate?.model === "gpt2w" ? mapping : is.optional(mapping),
    }),
    warnings: is.listOf(is.text),
  })(file, "");
  const site = { ...file.site, isOnlySite: isOnlySiteOf(file) };
  return { ...file, ...shared, format: SITE_FORMAT, site };
}

/** The site's group in a month, counted from January of the year 0, or undefined where it is in none. */
export function groupInMonth(
  { grouping = [], site }: Pick<SiteFile, "grouping" | "site">,
  month: number,
): string | undefined {
  return groupOf(grouping, site.groupLabels, month);
}

/** Every group that the site is in at some time. */
export function groupsOfSite(file: Pick<SiteFile, "grouping" | "site">): (string | undefined)[] {
  return [...new Set(plausibleMonths().map((month) => groupInMonth(file, month)))];
}
