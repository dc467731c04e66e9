// The one place that decides which names mean one station.
import { groupBy } from "./collections.js";
import { stationKey } from "./station-name.js";

/** The four-character code of a long GNSS name (WTZR00DEU gives WTZR); any other key is returned as it is. */
export function shortKey(key: string): string {
  return /^[A-Z0-9]{4}\d\d[A-Z]{3}$/.test(key) ? key.slice(0, 4) : key;
}

/** Whether two names can mean one station. Two long names with the same code are different monuments. */
export function namesMatch(a: string, b: string): boolean {
  const [keyA, keyB] = [stationKey(a), stationKey(b)];
  return keyA === keyB || shortKey(keyA) === keyB || shortKey(keyB) === keyA;
}

/** Finds stations by name. A code such as WTZR also finds its long name WTZR00DEU, and the other way round. */
export class StationIndex<T extends { name: string }> {
  private readonly byCode: Map<string, T[]>;

  constructor(stations: Iterable<T>) {
    this.byCode = groupBy(stations, ({ name }) => shortKey(stationKey(name)));
  }

  /** The entries whose name can mean the same. */
  alike(name: string): T[] {
    return (this.byCode.get(shortKey(stationKey(name))) ?? []).filter((station) => namesMatch(station.name, name));
  }

  /** The entries of exactly this name, or else all whose name can mean the same. */
  candidates(name: string): T[] {
    const alike = this.alike(name);
    const exact = alike.filter((station) => stationKey(station.name) === stationKey(name));
    return exact.length > 0 ? exact : alike;
  }

  /** The station that a name means. Another form of the name counts only if it is the only one, at the same place. */
  find(name: string, isSamePlace: (station: T) => boolean = () => true): T | undefined {
    const [first, ...others] = this.candidates(name);
    if (!first || stationKey(first.name) === stationKey(name)) return first;
    return others.length === 0 && isSamePlace(first) ? first : undefined;
  }
}

/** Sorts entries into stations by the index's rule. Each list opens with the entry whose name the station takes. */
export function sameStations<T extends { name: string }>(
  entries: readonly T[],
  isSamePlace: (a: readonly T[], b: readonly T[]) => boolean,
): T[][] {
  const stations = [...groupBy(entries, ({ name }) => stationKey(name))].map(([name, own]) => ({ name, own }));
  const longNames = new StationIndex(stations.filter(({ name }) => shortKey(name) !== name));
  return stations
    .filter((station) => {
      const long = longNames.find(station.name, (other) => isSamePlace(other.own, station.own));
      if (!long || long === station) return true;
      long.own = long.own.concat(station.own);
      return false;
    })
    .map(({ own }) => own);
}
