// What another file would use where each group of one file serves.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import { type FittedPlace, fittedPlaceFinder, groupFinder } from "../../models/coefficients/places.js";
import { monthOf } from "../../support/calendar.js";

/** A group of the other file, or undefined for none, at a place with this fitted. */
export interface Encounter extends FittedPlace {
  group: string | undefined;
}

const ELSEWHERE: FittedPlace = { isFittedSite: false, isOnlySite: false };
export const AT_HOME: FittedPlace = { isFittedSite: true, isOnlySite: true };

/** Each of the file's groups, or undefined for none, with what the other file has at its stations in their months. */
function encountersAtStations(otherFile: CoefficientFile, file: CoefficientFile): Map<string | undefined, Encounter[]> {
  const [otherGroups, ownGroups, fittedPlaceOf] = [
    groupFinder(otherFile),
    groupFinder(file),
    fittedPlaceFinder(otherFile),
  ];
  const found = new Map<string | undefined, Map<string, Encounter>>();
  for (const [name, site] of Object.entries(file.stationSites ?? {})) {
    const place = { ...site, name };
    const [otherIn, ownIn, fitted] = [otherGroups(place), ownGroups(place), fittedPlaceOf(place)];
    const span = file.provenance?.stationSpans?.[name] ?? [];
    const [first, last] = span.map((time) => monthOf(Date.parse(time)));
    for (let month = first; month <= last; month++) {
      const own = found.get(ownIn(month)) ?? new Map<string, Encounter>();
      const encounter = { ...fitted, group: otherIn(month) };
      found.set(ownIn(month), own.set(JSON.stringify(encounter), encounter));
    }
  }
  return new Map([...found].map(([group, own]) => [group, [...own.values()]]));
}

/**
 * Returns a function for a model's group, or for undefined, its global values. Where the file does not say where its
 * stations stand and the two group differently, any group can meet any.
 */
export function encounterFinder(
  otherFile: CoefficientFile,
  file: CoefficientFile,
): (model: FittedModel, group: string | undefined) => Encounter[] {
  const atStations = encountersAtStations(otherFile, file);
  const otherNames = [...new Set(Object.values(otherFile.models).flatMap(({ groups = {} }) => Object.keys(groups)))];
  const areAlike = JSON.stringify(otherFile.grouping) === JSON.stringify(file.grouping);
  const otherGroupsMet = ({ groups = {} }: FittedModel, group: string | undefined): (string | undefined)[] => {
    const isOwn = (name: string | undefined): boolean => name !== undefined && Object.hasOwn(groups, name);
    if (areAlike) return group === undefined ? [undefined, ...otherNames.filter((name) => !isOwn(name))] : [group];
    if (atStations.size === 0 || group !== undefined) return [undefined, ...otherNames];
    const leftToGlobal = [...atStations].flatMap(([name, met]) => (isOwn(name) ? [] : met));
    return [undefined, ...leftToGlobal.map((encounter) => encounter.group)];
  };
  return (model, group) => {
    const { isLocal } = model.correction;
    // Global values serve anywhere, unless they are a local model's only ones.
    const met = group !== undefined || (isLocal && !file.grouping?.length) ? atStations.get(group) : undefined;
    const places = isLocal ? [AT_HOME] : [AT_HOME, ELSEWHERE];
    return met ?? otherGroupsMet(model, group).flatMap((name) => places.map((one) => ({ ...one, group: name })));
  };
}
