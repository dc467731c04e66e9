import { monthOf, startOfMonth } from "../../support/calendar.js";
import { lazily } from "../../support/collections.js";
import { usageError } from "../../support/errors.js";
import type { Site } from "../atmosphere/geodesy.js";
import { climateAt, fieldAt, gptAt, gptIn, type Harmonics } from "../atmosphere/gpt.js";
import type { Grid } from "../atmosphere/gpt-grid.js";
import { PHYSICAL_RANGES, type Range } from "../atmosphere/physical-ranges.js";
import { pressureAnomaliesHpa, unphysicalSeasonOf } from "../atmosphere/plausibility.js";
import type { CoefficientFile } from "../coefficients/file.js";
import type { Place } from "../coefficients/grouping.js";
import { labelColumnsOf } from "../coefficients/grouping.js";
import { type FittedPlace, fittedPlaceFinder, groupFinder, unknownStationTest } from "../coefficients/places.js";
import type { Conditions } from "../corrections/conditions.js";
import { checked, labelIn, type PredictionInput, type SitePredictionInput } from "./prediction.js";

/** The calendar month, from 0, and its group. */
export interface SiteMonth {
  month: number;
  group: string | undefined;
}

/** What a coefficient file makes of a place. */
export interface SiteInFile extends FittedPlace {
  place: Site;
  /** The same object until a time in another month is asked for. */
  monthAt(timeMs: number): SiteMonth;
  /** How far a plausible pressure lies from the background's. */
  pressureAnomaliesHpa: Range;
  /** Over the whole year. */
  hasPhysicalBackground: boolean;
  isUnknown: boolean;
}

/** The same with the grid's background there. */
export interface KnownSite extends SiteInFile {
  gridModel: Grid["model"];
  /** Fills in the background for the time. */
  addBackground(at: Conditions): void;
  /** The coefficients a of the hydrostatic and the wet mapping function. */
  mapping(): Harmonics[];
}

export function siteFinder(file: CoefficientFile): (place: Place, hasPhysicalBackground: boolean) => SiteInFile {
  const [findGroups, isUnknown, fittedPlaceOf] = [groupFinder(file), unknownStationTest(file), fittedPlaceFinder(file)];
  return (place, hasPhysicalBackground) => ({
    place,
    monthAt: monthCache(findGroups(place)),
    pressureAnomaliesHpa: pressureAnomaliesHpa(place),
    hasPhysicalBackground,
    isUnknown: isUnknown(place),
    ...fittedPlaceOf(place),
  });
}

/** Keeps the last month's group. */
export function monthCache(groupOfMonth: (month: number) => string | undefined): KnownSite["monthAt"] {
  let known = { fromMs: 0, toMs: 0, month: 0, group: undefined as string | undefined };
  return (timeMs) => {
    if (timeMs < known.fromMs || timeMs >= known.toMs) {
      const month = monthOf(timeMs);
      known = {
        fromMs: startOfMonth(month),
        toMs: startOfMonth(month + 1),
        month: month % 12,
        group: groupOfMonth(month),
      };
    }
    return known;
  };
}

export function checkedSite({ latDeg, lonDeg, heightM }: Partial<Site>): Site {
  const site = {
    latDeg: checked("latDeg", PHYSICAL_RANGES.latDeg, latDeg),
    heightM: checked("heightM", PHYSICAL_RANGES.heightM, heightM),
  };
  if (typeof lonDeg === "number" && Number.isFinite(lonDeg)) return { ...site, lonDeg };
  throw usageError(`lonDeg must be a number, not ${lonDeg}`);
}

export function labelsIn(extras: PredictionInput["extras"], columns: readonly string[]): Map<string, string> {
  return new Map(
    columns.flatMap((column) => [labelIn(extras, column) ?? []].flat().map((label) => [column, label] as const)),
  );
}

/** Keeps the last site's grid nodes and group, since a filter asks for one site again and again. */
export function siteCache(file: CoefficientFile, grid: Grid): (input: SitePredictionInput) => KnownSite {
  const findSite = siteFinder(file);
  const columns = labelColumnsOf(file.grouping);
  let last: (KnownSite & { place: Place }) | undefined;
  return (input) => {
    const { latDeg, lonDeg, heightM, station: name, extras } = input;
    if (last) {
      const { place } = last;
      const isSame =
        place.latDeg === latDeg && place.lonDeg === lonDeg && place.heightM === heightM && place.name === name;
      if (isSame && columns.every((column) => place.labels?.get(column) === labelIn(extras, column))) return last;
    }
    const place = { ...checkedSite(input), name, labels: labelsIn(extras, columns) };
    const climate = climateAt(grid, place);
    const mapping = lazily(() => [fieldAt(grid, place, "ah"), fieldAt(grid, place, "aw")]);
    last = {
      ...findSite(place, !unphysicalSeasonOf((season) => gptIn(climate, season))),
      place,
      gridModel: grid.model,
      addBackground(at) {
        const gpt = gptAt(climate, at.timeMs);
        at.backgroundZwdM = gpt.zwdM;
        at.backgroundTemperatureC = gpt.temperatureC;
        at.backgroundVapourPressureHpa = gpt.vapourPressureHpa;
        at.backgroundPressureHpa = gpt.pressureHpa;
      },
      mapping,
    };
    return last;
  };
}
