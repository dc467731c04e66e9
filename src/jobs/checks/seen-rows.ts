// Rows that a fit has seen already, known by their station's name or by its place.

import type { CoefficientFile } from "../../models/coefficients/file.js";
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
  const sites = new Map(Object.entries(file.stationSites ?? {}));
  const fitted = Object.entries(stationSpans).map(([name, span]) => ({ name, span, site: sites.get(name) }));
  const byName = new StationIndex(fitted);
  const near = siteIndex(fitted, ({ site = UNKNOWN_SITE }) => site);
  const seen = table.flatMap((series) => {
    const namesake = byName.find(series.name);
    const same = [...(namesake ? [namesake] : []), ...near(series.site)];
    const spans =
      same.length === 0 && isSameInput && fitted.length === 1 ? [fitted[0].span] : same.map(({ span }) => span);
    const rows = Math.max(0, ...spans.map((span) => rowsWithin(series, span)));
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
