import { type Site, wrapLongitude } from "../models/atmosphere/geodesy.js";
import { namesMatch } from "../support/station-index.js";
import { dropCode, markDropped } from "./drop-reasons.js";
import { firstAtOrAfter, type Series } from "./table.js";

export type Box = readonly [westDeg: number, southDeg: number, eastDeg: number, northDeg: number];

export interface Selection {
  /** Both ends are included. */
  fromMs: number;
  toMs: number;
  only: readonly string[];
  exclude: readonly string[];
  box: Box | undefined;
  excludedPeriods: readonly { text: string; station: string; fromMs: number; toMs: number }[];
  /** The options that an earlier release gave, and that need not match anything. */
  inheritedKeys: readonly string[];
}

export const ALL_STATIONS = "*";

export function excludesAt({ station }: { station: string }, name: string): boolean {
  return station === ALL_STATIONS || namesMatch(name, station);
}

export function selectsName({ only, exclude }: Selection, name: string): boolean {
  const matches = (other: string): boolean => namesMatch(name, other);
  return (only.length === 0 || only.some(matches)) && !exclude.some(matches);
}

/** A box runs east from its west edge, across the antimeridian if need be. */
export function inBox([westDeg, southDeg, eastDeg, northDeg]: Box, { latDeg, lonDeg }: Site): boolean {
  const eastOfEdge = (deg: number): number => (wrapLongitude(deg) - wrapLongitude(westDeg) + 360) % 360;
  const widthDeg = eastDeg - westDeg >= 360 ? 360 : eastOfEdge(eastDeg);
  return latDeg >= southDeg && latDeg <= northDeg && eastOfEdge(lonDeg) <= widthDeg;
}

export function selectNamesAndPeriod(table: readonly Series[], selection: Selection): void {
  for (const series of table) {
    if (!selectsName(selection, series.name)) markDropped(series, dropCode("not-selected"));
    markDropped(series, dropCode("outside-period"), 0, firstAtOrAfter(series.timeMs, selection.fromMs));
    markDropped(series, dropCode("outside-period"), firstAtOrAfter(series.timeMs, selection.toMs + 1));
    excludePeriods(series, selection);
  }
}

export function excludePeriods(series: Series, { excludedPeriods }: Selection): void {
  for (const { station, fromMs, toMs } of excludedPeriods) {
    if (!excludesAt({ station }, series.name)) continue;
    markDropped(
      series,
      dropCode("excluded-period"),
      firstAtOrAfter(series.timeMs, fromMs),
      firstAtOrAfter(series.timeMs, toMs + 1),
    );
  }
}

export function selectBox(table: readonly Series[], box: Box | undefined): void {
  for (const series of table) {
    if (!box || inBox(box, series.site)) continue;
    markDropped(series, dropCode(Number.isNaN(series.site.latDeg) ? "no-coordinates" : "not-selected"));
  }
}
