// New rows for a time that normals already hold. They count once, and may not differ.

import { dot, subtractMultiple } from "../../fit/algebra/vectors.js";
import { columnOf } from "../../fit/blocks/design.js";
import { inputRowsIn, quantitiesFor } from "../../fit/blocks/normals.js";
import { cutToPeriod, type Rows, type StationMonth, spanOf, stationMonthsOf } from "../../fit/blocks/station-months.js";
import { siteIndex } from "../../models/coefficients/places.js";
import type { Correction } from "../../models/corrections/correction.js";
import { dropCode, markDropped } from "../../observations/drop-reasons.js";
import type { StoredStation } from "../../observations/normals/merge.js";
import type { Quantity } from "../../observations/normals/normals.js";
import { nameOfInput } from "../../observations/origins.js";
import { ALL_STATIONS } from "../../observations/select.js";
import { firstAtOrAfter } from "../../observations/table.js";
import { isoTime, monthOf } from "../../support/calendar.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { listSome, shellWord, TropofitError } from "../../support/errors.js";
import { rowsThat } from "../../support/words.js";
import type { Prepared } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";

/** Saving a file again with fewer digits moves a month's mean by less, and another antenna's differs by more. */
const SAME_MEAN: Record<Quantity, number> = { "zwd-anomaly": 2e-5, T: 0.06, e: 0.06 };
/** Screening may keep a few rows more or fewer than in the earlier run. Each lies within so many times the RMS. */
const SCREENED = { share: 0.1, size: 5 };
/** For any other quantity, as a share of its spread in the month. */
const SAME_SHARE = 0.03;
/** So few differing rows at a station are single epochs, as at the midnight between two years' files. */
const SINGLE_EPOCHS = 2;
const MAX_FLAGS_SHOWN = 3;

type Stored = StoredStation["months"][number];

/** A stored month, and the new rows within its span. */
interface Overlap {
  station: StoredStation;
  stored: Stored;
  rows: StationMonth;
}

function agree(quantity: Quantity, rows: Rows, stored: Stored): boolean {
  const [ours, theirs] = [rows, { n: stored.n, source: stored }].map((one) => {
    const values = columnOf(one, quantity, false);
    return { mean: dot(columnOf(one, "offset", false), values) / one.n, rms: Math.sqrt(dot(values, values) / one.n) };
  });
  const tolerance = SAME_MEAN[quantity] + SCREENED.size * theirs.rms * Math.abs(rows.n / stored.n - 1);
  return !(Math.abs(ours.mean - theirs.mean) > tolerance || Math.abs(ours.rms - theirs.rms) > tolerance);
}

function isCopy(pairs: readonly { rows: Rows; stored: Stored }[]): boolean {
  const same = pairs.filter(({ rows, stored }) => rows.n === stored.n && agree("zwd-anomaly", rows, stored));
  return 2 * same.length > pairs.length;
}

/** Each quantity's mean, and its covariance with itself and with the delay. A corrected extra may keep all but the last. */
function momentsIn(rows: Rows, quantities: readonly Quantity[]): { mean: number; spread: number; withDelay: number }[] {
  const ones = columnOf(rows, "offset", false);
  const centred = (quantity: Quantity): { mean: number; values: Float64Array } => {
    const values = columnOf(rows, quantity, false);
    const mean = dot(ones, values) / rows.n;
    subtractMultiple(values, mean, ones);
    return { mean, values };
  };
  const delay = centred("zwd-anomaly").values;
  return quantities.map(centred).map(({ mean, values }) => ({
    mean,
    spread: Math.sqrt(dot(values, values) / rows.n),
    withDelay: dot(values, delay) / Math.sqrt(rows.n * dot(delay, delay)) || 0,
  }));
}

/** In any of the quantities that both have. One epoch may differ by the month's spread. */
function differs({ rows, stored }: Overlap, wanted: readonly Quantity[]): boolean {
  if (rows.n > (1 + SCREENED.share) * stored.n) return true;
  const quantities = wanted.filter((quantity) => quantity !== "offset" && stored.quantities.includes(quantity));
  const [ours, theirs] = [rows, { n: stored.n, source: stored }].map((one) => momentsIn(one, quantities));
  const otherRows = SCREENED.size * Math.abs(rows.n / stored.n - 1) + 1 / stored.n;
  return quantities.some((quantity, q) => {
    const { mean, spread } = theirs[q];
    const rounding = SAME_MEAN[quantity] ?? SAME_SHARE * spread + 1e-4 * Math.abs(mean);
    const exceeds = (key: keyof (typeof ours)[number], weight: number): boolean =>
      Math.abs(ours[q][key] - theirs[q][key]) > rounding + weight * otherRows * spread;
    return exceeds("mean", 1) || exceeds("spread", 2) || exceeds("withDelay", 2);
  });
}

/** Antennas side by side are different stations, so rows under another name are dropped only if their delays agree. */
export function dropRowsInNormals(prepared: Prepared, models: readonly Correction[], run: Run): void {
  const { stored, ledger } = prepared;
  const near = siteIndex(stored.all, ({ site }) => site);
  for (const station of stored.all) refuseCopies(station, near(station.site));
  const copies: string[] = [];
  const all = prepared.table.flatMap((series) => {
    const months = groupBy(stationMonthsOf([series], false), ({ month }) => month);
    const overlapsWith = (station: StoredStation): Overlap[] =>
      station.months.flatMap((own) =>
        (months.get(monthOf(own.firstMs)) ?? [])
          .flatMap((month) => cutToPeriod(month, own.firstMs, own.lastMs + 1))
          .map((rows) => ({ station, stored: own, rows })),
      );
    const namesake = stored.of(series);
    const original = near(series.site).find((one) => one !== namesake && isCopy(overlapsWith(one)));
    if (original) copies.push(`${series.name} as ${original.name}`);
    const overlaps = [namesake, original].flatMap((station) => (station ? overlapsWith(station) : []));
    for (const { rows } of overlaps) {
      const start = firstAtOrAfter(series.timeMs, rows.firstMs);
      markDropped(series, dropCode("already-in-normals"), start, start + rows.n);
    }
    return overlaps;
  });
  if (copies.length > 0)
    run.remark(
      "normals",
      `The normals hold the same rows under another name, which count once: ${listSome(copies, 4)}.`,
    );
  checkDifferences(all, stored.all, quantitiesFor(models), run);
  prepared.table = ledger.removeDropped(prepared.table);
}

function checkDifferences(
  overlaps: readonly Overlap[],
  stations: readonly StoredStation[],
  quantities: readonly Quantity[],
  run: Run,
): void {
  const inputsOf = ({ rows }: Overlap): string[] => (inputRowsIn(rows) ?? []).map(([input]) => input);
  const namesIn = (some: readonly Overlap[]): string =>
    listSome([...new Set(some.flatMap(inputsOf))].map(nameOfInput), 4);
  const countOf = (some: readonly Overlap[]): number => sumOf(some, ({ rows }) => rows.n);
  const isFromStoredInput = (one: Overlap): boolean =>
    inputsOf(one).every((input) => one.stored.inputRows?.some(([stored]) => stored === input));
  const differing = overlaps.filter((one) => differs(one, quantities));
  const partial = overlaps.filter((one) => one.rows.n < (1 - SCREENED.share) * one.stored.n && !isFromStoredInput(one));
  if (differing.length > 0) {
    const normals = [...new Set(differing.map(({ stored }) => stored.file.name))];
    const differ = `${rowsThat(countOf(differing), "differs", "differ")} from what the normals ${listSome(normals, 4)} hold for the same months`;
    const whole = [...groupBy(differing, ({ station }) => station).values()]
      .filter((own) => countOf(own) > SINGLE_EPOCHS)
      .flat();
    if (whole.length > 0) {
      throw new TropofitError(
        `${differ}. They are in ${namesIn(differing)}. To replace the period, first fit the normals alone with ${exclusionOf(whole, overlaps, stations)} ` +
          "and --save-normals NEW, and with the same --config or set-up. Then fit NEW with the corrected rows, which must cover that period",
      );
    }
    run.remark("normals", `${differ}, and the fit keeps the normals' rows. They are in ${namesIn(differing)}.`);
  } else if (partial.length > 0) {
    run.remark(
      "method",
      `${rowsThat(countOf(partial), "lies", "lie")} in months that the normals hold, and cannot be compared with those whole months. ` +
        `They are in ${namesIn(partial)}, and the fit keeps the normals' rows.`,
    );
  }
}

/** The flags that take the differing months out of normals, and no station that the new rows lack. */
function exclusionOf(
  differing: readonly Overlap[],
  overlaps: readonly Overlap[],
  stations: readonly StoredStation[],
): string {
  const periodOf = (some: readonly Overlap[]): string[] =>
    spanOf(some.map(({ rows }) => rows)).map((time) => time.slice(0, 7));
  const [from, to] = periodOf(differing);
  const replaced = new Set(overlaps.map(({ stored }) => stored));
  const isInPeriod = ({ firstMs }: Stored): boolean =>
    from <= isoTime(firstMs).slice(0, 7) && isoTime(firstMs).slice(0, 7) <= to;
  if (stations.every(({ months }) => months.filter(isInPeriod).every((month) => replaced.has(month)))) {
    return `--exclude-period '${ALL_STATIONS}:${from}/${to}'`;
  }
  const flags = [...groupBy(differing, ({ station }) => station.name)].map(
    ([name, own]) => `--exclude-period ${shellWord(`${name}:${periodOf(own).join("/")}`)}`,
  );
  const more = flags.length - MAX_FLAGS_SHOWN;
  return flags.slice(0, MAX_FLAGS_SHOWN).join(" ") + (more > 0 ? `, the same for ${more} more of their stations,` : "");
}

function refuseCopies(station: StoredStation, neighbours: readonly StoredStation[]): void {
  const files = new Set(station.months.map(({ file }) => file));
  for (const { name, months } of neighbours) {
    const others = months.filter(({ file }) => !files.has(file));
    const pairs = station.months.flatMap((stored) =>
      others
        .filter(({ firstMs, lastMs }) => firstMs <= stored.lastMs && lastMs >= stored.firstMs)
        .map((source) => ({ stored, rows: { n: source.n, source } })),
    );
    if (!isCopy(pairs)) continue;
    throw new TropofitError(
      `the normals ${station.months[0].file.name} and ${others[0].file.name} hold the same rows, as ${station.name} and as ${name}, which would count twice. Leave one out`,
    );
  }
}
