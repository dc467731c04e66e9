// Rows that a fit has seen already, known by their station's name or by its place.

import { delaySums } from "../../fit/blocks/normals.js";
import { cutToPeriod, type Rows, stationMonthsOf } from "../../fit/blocks/station-months.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { isSameSite } from "../../models/coefficients/places.js";
import { dropCode, markDropped } from "../../observations/drop-reasons.js";
import type { StoredStation } from "../../observations/normals/merge.js";
import { firstAtOrAfter, type Series, type Warn } from "../../observations/table.js";
import { sumOf } from "../../support/collections.js";
import { listSome, TropofitError } from "../../support/errors.js";
import { StationIndex } from "../../support/station-index.js";
import { rowsThat } from "../../support/words.js";
import type { Prepared } from "../pipeline/prepare.js";

/** Saving a file again with fewer digits moves a month's mean delay by less, and another antenna's differs by more. */
const SAME_MEAN_M = 2e-5;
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
  const sites = new Map(Object.entries(file.stationSites ?? {}));
  const fitted = Object.entries(stationSpans).map(([name, span]) => ({ name, span, site: sites.get(name) }));
  const byName = new StationIndex(fitted);
  const seen = table.flatMap((series) => {
    const namesake = byName.find(series.name);
    const same = fitted.filter((one) => one === namesake || (one.site && isSameSite(one.site, series.site)));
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

function holdSameDelays(a: Rows, b: Rows): boolean {
  const [ours, theirs] = [a, b].map(delaySums);
  return (
    a.n === b.n && Math.abs(ours.meanM - theirs.meanM) < SAME_MEAN_M && Math.abs(ours.rmsM - theirs.rmsM) < SAME_MEAN_M
  );
}

/** Whether most of the months that a stored station shares with other rows hold the same delays. */
function isCopyOf({ months }: StoredStation, rowsBetween: (firstMs: number, lastMs: number) => Rows[]): boolean {
  const pairs = months.flatMap((source) =>
    rowsBetween(source.firstMs, source.lastMs).map((rows) => holdSameDelays(rows, { n: source.n, source })),
  );
  return 2 * pairs.filter(Boolean).length > pairs.length;
}

/** Antennas side by side are different stations, so rows under another name are dropped only if their delays agree. */
export function dropCopiesOfNormals(prepared: Prepared, warn: Warn): void {
  const { stored, ledger } = prepared;
  const near = ({ site }: Pick<Series, "site">): StoredStation[] =>
    stored.all.filter((one) => isSameSite(one.site, site));
  for (const station of stored.all) refuseCopies(station, near(station));
  const copies: string[] = [];
  for (const series of prepared.table) {
    const months = stationMonthsOf([series], false);
    const original = near(series).find((one) =>
      isCopyOf(one, (firstMs, lastMs) => months.flatMap((month) => cutToPeriod(month, firstMs, lastMs + 1))),
    );
    if (!original) continue;
    copies.push(`${series.name} as ${original.name}`);
    for (const { firstMs, lastMs } of original.months) {
      const [start, end] = [firstMs, lastMs + 1].map((timeMs) => firstAtOrAfter(series.timeMs, timeMs));
      markDropped(series, dropCode("already-in-normals"), start, end);
    }
  }
  prepared.table = ledger.removeDropped(prepared.table);
  if (copies.length > 0)
    warn(`The normals hold the same rows under another name, which count once: ${listSome(copies, 4)}.`);
}

function refuseCopies(station: StoredStation, neighbours: readonly StoredStation[]): void {
  const files = new Set(station.months.map(({ file }) => file));
  for (const { name, months } of neighbours) {
    const others = months.filter(({ file }) => !files.has(file));
    const between = (firstMs: number, lastMs: number): Rows[] =>
      others
        .filter((month) => month.firstMs <= lastMs && month.lastMs >= firstMs)
        .map((source) => ({ n: source.n, source }));
    if (!isCopyOf(station, between)) continue;
    throw new TropofitError(
      `the normals ${station.months[0].file.name} and ${others[0].file.name} hold the same rows, as ${station.name} and as ${name}, which would count twice. Leave one out`,
    );
  }
}
