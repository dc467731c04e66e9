// Rows that a fit has seen already, known by their station's name or by its place.

import type { CoefficientFile, TrainingSpan } from "../../models/coefficients/file.js";
import type { NamedSite } from "../../models/coefficients/grouping.js";
import { siteIndex } from "../../models/coefficients/places.js";
import { Chain } from "../../models/runtime/chain.js";
import { firstAtOrAfter, type Series, UNKNOWN_SITE, type Warn } from "../../observations/table.js";
import { sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import { rowsThat } from "../../support/words.js";
import type { Prepared } from "../pipeline/prepare.js";

const SELECTING_OPTIONS = ["only", "exclude", "bbox"];

function rowsWithin({ timeMs }: Series, [from, to]: readonly string[]): number {
  return firstAtOrAfter(timeMs, Date.parse(to) + 1) - firstAtOrAfter(timeMs, Date.parse(from));
}

/** All that a file has seen, itself or through its priors. */
export function trainingSpansOf({ provenance = {}, stationSites = {} }: CoefficientFile): TrainingSpan[] {
  const { stationSpans, timeSpan, priorSpans = [] } = provenance;
  const sites = new Map(Object.entries(stationSites));
  const own = Object.entries(stationSpans ?? {}).map(([station, [from, to]]) => ({
    station,
    site: sites.get(station),
    from,
    to,
  }));
  return [...own, ...(!stationSpans && timeSpan ? [{ station: null, ...timeSpan }] : []), ...priorSpans];
}

/** Returns a function that gives the spans at a station, by its name or its place. */
export function spanFinder(spans: readonly TrainingSpan[]): (station: NamedSite) => TrainingSpan[] {
  const byName = new StationIndex(
    spans.flatMap((span) => (span.station === null ? [] : { ...span, name: span.station })),
  );
  const near = siteIndex(spans, ({ site = UNKNOWN_SITE }) => site);
  const everywhere = spans.filter(({ station }) => station === null);
  return ({ name, site }) => [...byName.candidates(name), ...near(site), ...everywhere];
}

/** Returns whether the fit is known to have seen some of the rows. */
export function warnOfSeenRows({ table, readings }: Prepared, file: CoefficientFile, warn: Warn): boolean {
  const { stationSpans, timeSpan, inputs = [], options = {} } = file.provenance ?? {};
  const period = timeSpan ? [timeSpan.from, timeSpan.to] : undefined;
  // The hash tells where neither names nor positions are recorded, or a table is named by its file.
  const isSameInput =
    !SELECTING_OPTIONS.some((key) => key in options) &&
    readings.every((reading) => inputs.some(({ sha256 }) => sha256 === reading.sha256));
  if (!stationSpans) {
    if (!period || !table.some((series) => rowsWithin(series, period) > 0)) return false;
    if (isSameInput) {
      warn("These are the files that the coefficients were fitted to. The errors shown are optimistic.");
      return true;
    }
    warn(
      `Rows fall in the coefficients' training period, ${period.map((time) => time.slice(0, 10)).join(" to ")}. Its stations are not recorded, so the two may overlap.`,
    );
    return false;
  }
  if (!new Chain(file).links.some(({ source }) => source === "fit")) return false;
  const fitted = trainingSpansOf(file).filter(({ station }) => station !== null);
  const spansAt = spanFinder(fitted);
  const seen = table.flatMap((series) => {
    const same = spansAt(series);
    const spans = same.length === 0 && isSameInput && fitted.length === 1 ? fitted : same;
    const rows = Math.max(0, ...spans.map(({ from, to }) => rowsWithin(series, [from, to])));
    return rows > 0 ? [{ name: series.name, rows }] : [];
  });
  if (seen.length === 0) return false;
  warn(
    `${rowsThat(
      sumOf(seen, ({ rows }) => rows),
      "overlaps",
      "overlap",
    )} the coefficients' training data, at ${listSome(seen.map(({ name }) => name))}. The errors shown are optimistic.`,
  );
  return true;
}
