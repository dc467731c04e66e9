// What an old file would have used where each group of a new one serves.

import type { CoefficientFile } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import { type FittedPlace, fittedPlaceFinder, groupFinder } from "../../models/coefficients/places.js";
import { monthOf } from "../../support/calendar.js";

/** A group of the old file, or undefined for none, at a place with this fitted. */
export interface Encounter extends FittedPlace {
  group: string | undefined;
}

const ELSEWHERE: FittedPlace = { isFittedSite: false, isOnlySite: false };
const AT_HOME: FittedPlace = { isFittedSite: true, isOnlySite: true };

/** Each of the new file's groups, or undefined for none, with what the old file has at its stations in their months. */
function encountersAtStations(before: CoefficientFile, after: CoefficientFile): Map<string | undefined, Encounter[]> {
  const [oldGroups, newGroups, fittedPlaceOf] = [groupFinder(before), groupFinder(after), fittedPlaceFinder(before)];
  const found = new Map<string | undefined, Map<string, Encounter>>();
  for (const [name, site] of Object.entries(after.stationSites ?? {})) {
    const place = { ...site, name };
    const [oldIn, newIn, fitted] = [oldGroups(place), newGroups(place), fittedPlaceOf(place)];
    const span = after.provenance?.stationSpans?.[name] ?? [];
    const [first, last] = span.map((time) => monthOf(Date.parse(time)));
    for (let month = first; month <= last; month++) {
      const own = found.get(newIn(month)) ?? new Map<string, Encounter>();
      const encounter = { ...fitted, group: oldIn(month) };
      found.set(newIn(month), own.set(JSON.stringify(encounter), encounter));
    }
  }
  return new Map([...found].map(([group, own]) => [group, [...own.values()]]));
}

/**
 * Returns a function for a model's group, or for undefined, its global values. Where the new file does not say where its
 * stations stand and the two group differently, any group can meet any.
 */
export function encounterFinder(
  before: CoefficientFile,
  after: CoefficientFile,
): (model: FittedModel, group: string | undefined) => Encounter[] {
  const atStations = encountersAtStations(before, after);
  const oldNames = [...new Set(Object.values(before.models).flatMap(({ groups = {} }) => Object.keys(groups)))];
  const areAlike = JSON.stringify(before.grouping) === JSON.stringify(after.grouping);
  const oldGroupsMet = ({ groups = {} }: FittedModel, group: string | undefined): (string | undefined)[] => {
    const isOwn = (name: string | undefined): boolean => name !== undefined && Object.hasOwn(groups, name);
    if (areAlike) return group === undefined ? [undefined, ...oldNames.filter((name) => !isOwn(name))] : [group];
    if (atStations.size === 0 || group !== undefined) return [undefined, ...oldNames];
    const leftToGlobal = [...atStations].flatMap(([name, met]) => (isOwn(name) ? [] : met));
    return [undefined, ...leftToGlobal.map((encounter) => encounter.group)];
  };
  return (model, group) => {
    const { isLocal } = model.correction;
    // Global values serve anywhere, unless they are a local model's only ones.
    const met = group !== undefined || (isLocal && !after.grouping?.length) ? atStations.get(group) : undefined;
    const places = isLocal ? [AT_HOME] : [AT_HOME, ELSEWHERE];
    return met ?? oldGroupsMet(model, group).flatMap((name) => places.map((one) => ({ ...one, group: name })));
  };
}
