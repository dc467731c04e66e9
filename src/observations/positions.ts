import { distanceM, type Site, wrapLongitude } from "../models/atmosphere/geodesy.js";
import { undulationM } from "../models/atmosphere/gpt.js";
import type { Grid } from "../models/atmosphere/gpt-grid.js";
import { rangeFault } from "../models/atmosphere/physical-ranges.js";
import { listSome, TropofitError } from "../support/errors.js";
import { StationIndex, sameStations } from "../support/station-index.js";
import { compareText, stationKey } from "../support/station-name.js";
import { addLabel } from "./labels.js";
import { type Position, type Series, type Station, UNKNOWN_SITE, type Warn } from "./table.js";

// Sources round differently; within this they mean the same place. One metre of height is 0.3 mm of delay.
const SAME_PLACE_M = 25;
const SAME_HEIGHT_M = 1;
/** No geoid lies further from the ellipsoid. */
const ROUGH_HEIGHT_M = 110;
/** A finer step stays within `SAME_PLACE_M`. Fewer digits, as in 48.1, may only lack their zeros, and excuse no more. */
const ROUNDING_DEG = { finest: 0.0005, coarsest: 1 / 60 };

/** The step of the last digit in 47.91, 4.791e1 or 47°54.6'. */
function stepOf(angle: string): number {
  const parts = [...angle.matchAll(/\d+(?:[.,](\d*))?(?:e([-+]?\d+))?/gi)];
  const [, decimals = "", exponent = "0"] = parts.at(-1) ?? [];
  return 10 ** (Number(exponent) - decimals.length) / 60 ** (parts.length - 1);
}

/** How a latitude and a longitude are rounded, as written. The longer tells, since many writers drop final zeros. */
export function roundingOf(angles: readonly string[], degPerUnit = 1): number {
  const stepDeg = Math.min(...angles.map(stepOf)) * Math.abs(degPerUnit);
  return stepDeg >= ROUNDING_DEG.finest ? Math.min(stepDeg, ROUNDING_DEG.coarsest) : 0;
}

/** The part of the distance that rounding does not explain. */
export function apartM(a: Position, b: Position): number {
  const halfStepDeg = Math.max(a.roundingDeg ?? 0, b.roundingDeg ?? 0) / 2;
  const beyond = (deg: number): number => Math.sign(deg) * Math.max(0, Math.abs(deg) - halfStepDeg);
  const latDeg = a.latDeg + beyond(b.latDeg - a.latDeg);
  return distanceM(a, { ...b, latDeg, lonDeg: a.lonDeg + beyond(wrapLongitude(b.lonDeg - a.lonDeg)) });
}

export function heightToleranceM(a: Position, b: Position): number {
  return Boolean(a.hasRoughHeight) === Boolean(b.hasRoughHeight) ? SAME_HEIGHT_M : ROUGH_HEIGHT_M;
}

const byRounding = (a: Position, b: Position): number => (a.roundingDeg ?? 0) - (b.roundingDeg ?? 0);
const byRoughHeight = (a: Position, b: Position): number =>
  Number(a.hasRoughHeight ?? false) - Number(b.hasRoughHeight ?? false);
const haveOneDatum = (a: Position, b: Position): boolean => Boolean(a.aboveSeaLevel) === Boolean(b.aboveSeaLevel);

function originOf({ origin: { name, line } }: Position): string {
  return line === undefined ? name : `${name}, line ${line}`;
}

/** Whether two positions agree in every part that both give, within their rounding. */
export function isSamePlace(a: Position, b: Position): boolean {
  const heightsDiffer = haveOneDatum(a, b) && Math.abs(a.heightM - b.heightM) > heightToleranceM(a, b);
  return !(apartM(a, b) > SAME_PLACE_M) && !heightsDiffer;
}

/** Notes a position unless one already noted says as much. Fails on an impossible latitude or longitude. */
export function addPosition(station: Station, position: Position): void {
  for (const [part, label] of [
    ["latDeg", "latitude"],
    ["lonDeg", "longitude"],
  ] as const) {
    const fault = !Number.isNaN(position[part]) && rangeFault(part, position[part]);
    if (fault) throw new TropofitError(`${originOf(position)}: the ${label} of ${station.name} ${fault}`);
  }
  const flat = Number.isNaN(position.latDeg + position.lonDeg);
  if (flat && Number.isNaN(position.heightM)) return;
  const tidy = flat
    ? { ...position, latDeg: Number.NaN, lonDeg: Number.NaN, roundingDeg: 0 }
    : { ...position, lonDeg: wrapLongitude(position.lonDeg) };
  const covers = (known: Position): boolean =>
    isSamePlace(known, tidy) &&
    byRoughHeight(known, tidy) <= 0 &&
    (flat || (!Number.isNaN(known.latDeg) && byRounding(known, tidy) <= 0)) &&
    (Number.isNaN(tidy.heightM) || (!Number.isNaN(known.heightM) && !known.aboveSeaLevel >= !tidy.aboveSeaLevel));
  // A few are enough to show a conflict, and a moving platform would otherwise add one a row.
  if (station.positions.length < 8 && !station.positions.some(covers)) station.positions.push(tidy);
}

/** Whether no position of the one contradicts any of the other. */
export function atSamePlace(a: readonly Position[], b: readonly Position[]): boolean {
  return a.every((one) => b.every((other) => isSamePlace(one, other)));
}

/** The entries of the station lists. */
export type StationDirectory = StationIndex<Station>;

export function listedAs(
  directory: StationDirectory,
  { name, aliases = [] }: Pick<Station, "name" | "aliases">,
): Station[] {
  return [name, ...aliases].map((one) => directory.candidates(one)).find((some) => some.length > 0) ?? [];
}

export function listedPositions(directory: StationDirectory, station: Station): Position[] {
  return listedAs(directory, station).flatMap(({ positions }) => positions);
}

/** One station for each set of entries that mean the same, with the entries that it was made from. */
export function mergeStations<T extends Station>(
  entries: readonly T[],
  directory: StationDirectory = new StationIndex([]),
): { station: Station & { key: string }; entries: T[] }[] {
  const placeOf = (some: readonly T[]): Position[] => {
    const own = combine(some).positions;
    return own.length > 0 ? own : listedPositions(directory, some[0]);
  };
  return sameStations(entries, (a, b) => atSamePlace(placeOf(a), placeOf(b)))
    .map((same) => ({ station: combine(same), entries: same }))
    .sort((a, b) => compareText(a.station.key, b.station.key));
}

function combine(entries: readonly Station[]): Station & { key: string } {
  const [{ name }] = entries;
  const aliases = [...new Set(entries.flatMap((entry) => entry.aliases ?? []))];
  const history = entries.flatMap((entry) => entry.history ?? []);
  const station = { key: stationKey(name), name, aliases, history, positions: [] };
  for (const position of entries.flatMap(({ positions }) => positions)) addPosition(station, position);
  for (const { labels = [] } of entries) for (const [column, label] of labels) addLabel(station, column, label);
  return station;
}

function conflictIn(positions: readonly Position[]): string | undefined {
  const show = (at: Position): string =>
    `${[at.latDeg, at.lonDeg, at.heightM].map((part) => (Number.isNaN(part) ? "?" : part)).join(", ")} (${originOf(at)})`;
  for (const a of positions) {
    const b = positions.find((other) => !isSamePlace(a, other));
    if (b) return `${show(a)} and ${show(b)}`;
  }
  return undefined;
}

/** The one place that agreeing positions describe, by the first of the most exact. A height above sea level needs the grid. */
export function siteOf(name: string, positions: readonly Position[], grid: Grid | undefined): Site {
  const conflict = conflictIn(positions);
  if (conflict) {
    throw new TropofitError(
      `station ${name} has two positions: ${conflict}. Name only the right one in --stations, ` +
        "give the two sites different names, or leave the station out with --exclude",
    );
  }
  const ranked = positions.toSorted(byRounding);
  const { latDeg, lonDeg } = ranked.find((position) => !Number.isNaN(position.latDeg)) ?? UNKNOWN_SITE;
  const withHeight = ranked.filter((position) => !Number.isNaN(position.heightM)).sort(byRoughHeight);
  const vertical = withHeight.find((position) => !position.aboveSeaLevel) ?? withHeight[0];
  if (!vertical) return { latDeg, lonDeg, heightM: Number.NaN };
  const fault = rangeFault("heightM", vertical.heightM);
  if (fault) throw new TropofitError(`${originOf(vertical)}: the height of ${name} in metres ${fault}`);
  const site = { latDeg, lonDeg, heightM: vertical.heightM };
  if (!vertical.aboveSeaLevel) return site;
  return { ...site, heightM: grid && !Number.isNaN(latDeg) ? site.heightM + undulationM(grid, site) : Number.NaN };
}

/**
 * Gives each series its site. An input's own position comes first, since its delays belong to that place.
 * The lists fill in what it lacks or has rounded away, and decide where the inputs contradict each other.
 */
export function locate(
  table: readonly Series[],
  directory: StationDirectory,
  grid: Grid | undefined,
  warn: Warn,
): void {
  const overruled: string[] = [];
  const settled: string[] = [];
  const unconverted: string[] = [];
  for (const series of table) {
    const listed = listedPositions(directory, series);
    const undecided = listed.length > 0 && conflictIn(series.positions) !== undefined;
    const own = undecided ? [] : series.positions;
    if (undecided) settled.push(series.name);
    const mine = siteOf(series.name, own, grid);
    if (Number.isNaN(mine.latDeg)) {
      const heights = own.map((position) => ({ ...position, ...listed[0], ...heightOf(position) }));
      const site = siteOf(series.name, listed, grid);
      series.site = own.length > 0 ? { ...site, heightM: siteOf(series.name, heights, grid).heightM } : site;
    } else {
      const alike = listed.filter((position) => own.every((known) => isSamePlace(known, position)));
      // A rounded position may agree with two entries that contradict each other.
      const isAmbiguous = !Number.isNaN(mine.heightM) && conflictIn(alike) !== undefined;
      if (alike.length < listed.length || isAmbiguous) overruled.push(series.name);
      const usable = isAmbiguous ? [] : alike.map((position) => usablePart(position, own, mine));
      series.site = siteOf(series.name, [...own, ...usable], grid);
    }
    const sources = [...own, ...listed].filter(({ heightM }) => heightM === series.site.heightM);
    if (sources.every(({ datumFlags }) => datumFlags)) series.positionWithoutDatum = sources[0];
    if (!Number.isNaN(series.site.heightM) || grid) continue;
    series.aboveSeaLevelM = [...own, ...listed].find((one) => one.aboveSeaLevel && !Number.isNaN(one.heightM))?.heightM;
    if (series.aboveSeaLevelM !== undefined) unconverted.push(series.name);
  }
  if (overruled.length > 0) {
    warn(
      `The station list and the input give different positions for ${listSome(overruled)}; the input's own is used.`,
    );
  }
  if (settled.length > 0) {
    warn(`The inputs give two different positions for ${listSome(settled)}; the station list's is used.`);
  }
  if (unconverted.length > 0) {
    warn(`The height of ${listSome(unconverted)} is above sea level and is left empty; --grid would convert it.`);
  }
}

/** A listed height in another datum cannot be checked, and may be an antenna's beside a weather station. */
function usablePart(listed: Position, own: readonly Position[], ownSite: Site): Position {
  const isChecked = own.every((known) => Number.isNaN(known.heightM) || haveOneDatum(known, listed));
  const fillsGap = Number.isNaN(ownSite.heightM) && !(distanceM(listed, ownSite) > SAME_PLACE_M);
  return isChecked || fillsGap ? listed : { ...listed, heightM: Number.NaN };
}

function heightOf({ heightM, aboveSeaLevel, origin }: Position): Partial<Position> {
  return { heightM, aboveSeaLevel, origin };
}
