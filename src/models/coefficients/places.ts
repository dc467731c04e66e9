// What a coefficient file knows of a place: its group, and whether it was fitted there.

import { monthsIn } from "../../support/calendar.js";
import { groupBy, lazily } from "../../support/collections.js";
import { StationIndex } from "../../support/station-index.js";
import { spellingAmong } from "../../support/station-name.js";
import { distanceM, type Site } from "../atmosphere/geodesy.js";
import type { CoefficientFile } from "./file.js";
import { type FittedModel, fittedModels, ownCoefficients } from "./fitted-model.js";
import { GROUP_SEPARATOR, groupsAt, labelsOf, type NamedSite, type Place, placeOfStation } from "./grouping.js";

/** Within this, the weather and its climate are the same. */
const SAME_SITE = { distanceM: 10_000, heightM: 200 };

export function isSameSite(a: Site, b: Site): boolean {
  return distanceM(a, b) <= SAME_SITE.distanceM && Math.abs(a.heightM - b.heightM) <= SAME_SITE.heightM;
}

/** A little more than the distance within one site. */
const BAND_DEG = 0.1;

/** Returns a function that gives those of some items that stand at a site, without a look at all of them. */
export function siteIndex<T>(items: Iterable<T>, siteOf: (item: T) => Site): (site: Site) => T[] {
  const bandOf = ({ latDeg }: Site): number => Math.floor(latDeg / BAND_DEG);
  const bands = groupBy(items, (item) => (Number.isNaN(siteOf(item).latDeg) ? undefined : bandOf(siteOf(item))));
  return (site) =>
    [-1, 0, 1].flatMap((step) => bands.get(bandOf(site) + step) ?? []).filter((item) => isSameSite(siteOf(item), site));
}

function hasLocalModel(file: CoefficientFile): boolean {
  return fittedModels(file).some(({ correction }) => correction.isLocal);
}

/** The stations of a file that is grouped by station; else undefined. */
function stationsOf(file: CoefficientFile): StationIndex<{ name: string }> | undefined {
  const { grouping = [] } = file;
  const part = grouping.findIndex(({ kind }) => kind === "station");
  if (part < 0) return undefined;
  const groups = Object.values(file.models).flatMap((model) => Object.keys(model.groups ?? {}));
  const grouped = groups.map((group) => {
    // A station's name may itself hold the separator, so cut the other labels off from both ends.
    const labels = group.split(GROUP_SEPARATOR);
    return labels.slice(part, labels.length - (grouping.length - 1 - part)).join(GROUP_SEPARATOR);
  });
  // A fitted station without a group must not be taken for one that has a like name.
  const names = new Set([...grouped, ...Object.keys(file.provenance?.stationSpans ?? {})]);
  return new StationIndex([...names].map((name) => ({ name })));
}

/** Returns a function that gives the fitted stations at a site, the nearest first. */
function stationsAt({ stationSites = {} }: CoefficientFile): (site: Site) => string[] {
  const index = lazily(() => siteIndex(Object.keys(stationSites), (name) => stationSites[name]));
  return (site) => index()(site).sort((a, b) => distanceM(stationSites[a], site) - distanceM(stationSites[b], site));
}

/** For a file that is grouped by station: finds one under any spelling, and for a local model by its position too. */
function stationFinder(file: CoefficientFile): ((place: Place) => string | undefined) | undefined {
  const stations = stationsOf(file);
  const [byPosition, near] = [hasLocalModel(file), stationsAt(file)];
  return (
    stations &&
    ((place) => (place.name && stations.find(place.name)?.name) || (byPosition ? near(place)[0] : undefined))
  );
}

/** Returns a function that gives a place the name and the labels under which the file knows it. Its own labels prevail. */
function knownAs(file: CoefficientFile): (place: Place) => Place {
  const [find, near] = [stationFinder(file), stationsAt(file)];
  const columns = (file.grouping ?? []).flatMap(({ name, labels = {} }) =>
    name === undefined
      ? []
      : {
          name,
          fitted: [...new Set(Object.values(labels))],
          stations: new StationIndex(Object.entries(labels).map(([name, label]) => ({ name, label }))),
        },
  );
  return (place) => {
    const labels = new Map(place.labels);
    for (const { name, fitted, stations } of columns) {
      const station = stations.find(place.name ?? "") ?? stations.find(near(place)[0] ?? "");
      const label = labels.get(name) ?? station?.label;
      if (label !== undefined) labels.set(name, spellingAmong(fitted, label));
    }
    return { ...place, name: find?.(place), labels };
  };
}

/** Like `groupsAt`, for a place as the file knows it. */
export function groupFinder(file: CoefficientFile): (place: Place) => (month: number) => string | undefined {
  const known = knownAs(file);
  return (place) => groupsAt(file.grouping ?? [], known(place));
}

/** The label of a place in each of the file's groupings; undefined in one by time, and where it has none. */
export function labelsOfPlace(file: CoefficientFile, place: Place): (string | undefined)[] {
  return labelsOf(file.grouping ?? [], knownAs(file)(place));
}

/** Returns a test of whether a file that is grouped by station lacks a name, or has it somewhere else. */
export function unknownStationTest(file: CoefficientFile): (place: Place) => boolean {
  const find = stationFinder(file);
  const sites = new Map(Object.entries(file.stationSites ?? {}));
  return (place) => {
    if (!find) return false;
    const name = find(place);
    const site = name === undefined ? undefined : sites.get(name);
    return name === undefined || (site !== undefined && !isSameSite(site, place));
  };
}

/** What a place was to the fit, where the file's chain depends on that. */
export interface FittedPlace {
  isFittedSite: boolean;
  /** Whether the fit saw no other site, so that even its global values are this place's own. */
  isOnlySite: boolean;
}

export function fittedPlaceFinder(file: CoefficientFile): (place: Place) => FittedPlace {
  const isUnknown = unknownStationTest(file);
  const dependsOnPlace = hasLocalModel(file) || file.withdrawnPublished?.everywhere === false;
  const [near, stations] = [stationsAt(file), Object.keys(file.stationSites ?? {}).length];
  return (place) => {
    const here = dependsOnPlace && !isUnknown(place) ? near(place).length : 0;
    return { isFittedSite: here > 0, isOnlySite: here > 0 && here === stations };
  };
}

/** Where a fit by groups has none for a place and month, its global values are the other sites' climates. */
export function holdsAt(
  file: CoefficientFile,
  model: FittedModel,
  site: FittedPlace,
  group: string | undefined,
): boolean {
  const isOwn = site.isOnlySite || !file.grouping?.length || ownCoefficients(model, group) !== undefined;
  return !model.correction.isLocal || (site.isFittedSite && isOwn);
}

/** The names of the stations at which a model does not hold for some of their months. */
export function stationsElsewhere(
  file: CoefficientFile,
  model: FittedModel,
  stations: readonly (NamedSite & { timeMs: Float64Array })[],
): string[] {
  const [fittedPlaceOf, findGroups] = [fittedPlaceFinder(file), groupFinder(file)];
  const elsewhere = (model.correction.isLocal ? stations : []).filter((station) => {
    const [fitted, groupIn] = [fittedPlaceOf(placeOfStation(station)), findGroups(placeOfStation(station))];
    return monthsIn(station.timeMs).some((month) => !holdsAt(file, model, fitted, groupIn(month)));
  });
  return elsewhere.map(({ name }) => name);
}

export function fittedStations({ stationSites = {} }: CoefficientFile): (Site & { name: string })[] {
  return Object.entries(stationSites).map(([name, site]) => ({ ...site, name }));
}

/** The station that is named, or the only one, if the file says where it stands. */
export function fittedStation(file: CoefficientFile, name?: string): (Site & { name: string }) | undefined {
  const stations = fittedStations(file);
  if (name !== undefined) return new StationIndex(stations).find(name);
  return stations.length === 1 ? stations[0] : undefined;
}
