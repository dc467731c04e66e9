// From predicted series to the files of one layout.

import { type Epochs, epochsFor, wholeDaysOf } from "../../observations/delays/epochs.js";
import type { DelaySeries } from "../../observations/delays/zenith-delays.js";
import { DAY_MS, isoTime, yearAndDayOf } from "../../support/calendar.js";
import { groupBy, lazilyBy, sumOf } from "../../support/collections.js";
import { quote, shellWord, TropofitError, usageError } from "../../support/errors.js";
import { shortKey } from "../../support/station-index.js";
import { stationKey } from "../../support/station-name.js";
import { count } from "../../support/words.js";
import type { Output } from "../files/output.js";
import type { DelayFile, Epoch, Preamble, Station } from "./delay-file.js";

const LINES_IN_A_PIECE = 2000;
/** More come from a wrong date or a wrong step. */
const MOST_EPOCHS = [
  { anyway: 2_000_000, perRow: 2 },
  { anyway: 100_000, perRow: 400 },
];
/** Anything else could part a line, or open a comment or a block. */
const PLAIN_NAME = /^[A-Za-z0-9][\w.+-]*$/;

/** In upper case and with `_` for a blank, as the programs look it up, and a long GNSS name its code of four characters. */
function nameIn({ longestName, label }: DelayFile, given: string, isAlone: boolean): string {
  const code = shortKey(stationKey(given));
  const name = given.length > longestName && code.length <= longestName ? code : given.replaceAll(" ", "_");
  if (name.length <= longestName && PLAIN_NAME.test(name)) return name.toUpperCase();
  const advice = isAlone
    ? "Give it another with --name"
    : `Write it by itself, with --only ${shellWord(given)} and --name`;
  throw new TropofitError(
    `${label} cannot hold the name ${quote(given)}: it takes up to ${longestName} plain letters and digits. ${advice}`,
  );
}

function renamed(layout: DelayFile, table: readonly DelaySeries[]): DelaySeries[] {
  const stations = table.map((series) => ({ ...series, name: nameIn(layout, series.name, table.length === 1) }));
  for (const [name, same] of groupBy(stations.keys(), (s) => stationKey(stations[s].name))) {
    if (same.length === 1) continue;
    const [a, b] = same.map((s) => table[s].name);
    throw new TropofitError(
      `${a} and ${b} would both be ${name} in ${layout.label}. Write one by itself, with --only ${shellWord(b)} and --name`,
    );
  }
  return stations;
}

function refuseCrowded({ name, timeMs }: DelaySeries): void {
  const crowded = timeMs.find((time, i) => time === timeMs[i - 1]);
  if (crowded === undefined) return;
  throw new TropofitError(
    `${name} has two rows in the second ${isoTime(crowded)}, which a delay file cannot tell apart. Thin the weather first, or give --step-minutes`,
  );
}

/** The longest time without a row of the best model, also before the first and after the last. */
export function longestGapOf({ timeMs, servedMs }: DelaySeries, epochsMs = timeMs): { fromMs: number; toMs: number } {
  const firstMs = Math.min(timeMs[0], epochsMs[0]);
  const lastMs = Math.max(timeMs[timeMs.length - 1], epochsMs[epochsMs.length - 1]);
  const ends = [firstMs, ...servedMs, lastMs];
  const last = ends.reduce((best, end, i) => (i > 0 && end - ends[i - 1] > ends[best] - ends[best - 1] ? i : best), 1);
  return { fromMs: ends[last - 1], toMs: ends[last] };
}

function refuseAbsurd(table: readonly DelaySeries[], all: readonly Epochs[]): void {
  const [rows, epochs] = [sumOf(table, ({ timeMs }) => timeMs.length), sumOf(all, ({ count }) => count)];
  const empty = table.find((_, s) => all[s].count < 1);
  if (empty)
    throw new TropofitError(`the weather of ${empty.name} holds no epoch of that step. Give a smaller --step-minutes`);
  if (MOST_EPOCHS.every(({ anyway, perRow }) => epochs <= anyway + perRow * rows)) return;
  const s = all.reduce((most, { count }, i) => (count > all[most].count ? i : most), 0);
  const { fromMs, toMs } = longestGapOf(table[s]);
  throw new TropofitError(
    `a regular series would have ${count(epochs, "epoch")} for ${count(rows, "row")} of weather. ${table[s].name} has a step of ${all[s].stepMs / 1000} s, ` +
      `and its longest gap is from ${isoTime(fromMs)} to ${isoTime(toMs)}. Give a larger --step-minutes, or a shorter period with --from and --to`,
  );
}

/** The stations under their names and with their epochs, and whether each file holds one day. */
export function stationsIn(
  layout: DelayFile,
  pattern: string,
  table: readonly DelaySeries[],
  stepMs: number | undefined,
): { stations: Station[]; isDaily: boolean } {
  if (stepMs === undefined) for (const series of table) refuseCrowded(series);
  const daysOf = ({ timeMs }: DelaySeries): [number, number] => wholeDaysOf(timeMs[0], timeMs[timeMs.length - 1]);
  const [firstDayMs] = daysOf(table[0]);
  const isDaily =
    pattern.includes("%j") ||
    table.every((series) => String(daysOf(series)) === String([firstDayMs, firstDayMs + DAY_MS]));
  const isWholeDays = isDaily && layout.needsWholeDays === true;
  if (isWholeDays && stepMs && DAY_MS % stepMs !== 0)
    throw usageError(
      `a day of ${layout.label} has equal steps from midnight to midnight, so --step-minutes must divide 1440`,
    );
  const longestStepMs = layout.longestStepMs?.(pattern) ?? Number.POSITIVE_INFINITY;
  const all = table.map(({ timeMs }) => epochsFor(timeMs, stepMs, { isWholeDays, longestStepMs }));
  refuseAbsurd(table, all);
  const stations = renamed(layout, table).map((series, s): Station => {
    const { firstMs, stepMs, count } = all[s];
    return { ...series, stepMs, epochsMs: Float64Array.from({ length: count }, (_, i) => firstMs + i * stepMs) };
  });
  return { stations, isDaily };
}

function* inPieces(lines: Iterable<string>): Generator<string> {
  let piece: string[] = [];
  for (const line of lines) {
    if (piece.push(`${line}\n`) < LINES_IN_A_PIECE) continue;
    yield piece.join("");
    piece = [];
  }
  yield piece.join("");
}

/** In the pattern, %Y and %j stand for the year and the day of the year, and the epochs are split among the files. */
export function delayOutputs(
  layout: DelayFile,
  pattern: string,
  { stations, isDaily }: ReturnType<typeof stationsIn>,
  preamble: Preamble,
): Output[] {
  const pathOf = lazilyBy((day: number) => {
    const { year, day: dayOfYear } = yearAndDayOf(day * DAY_MS);
    return pattern.replaceAll("%Y", year).replaceAll("%j", dayOfYear);
  });
  const files = new Map<string, Epoch[]>();
  for (const station of stations) {
    for (const [i, timeMs] of station.epochsMs.entries()) {
      const day = Math.floor(timeMs / DAY_MS);
      const isShared = isDaily && layout.needsWholeDays && timeMs === day * DAY_MS;
      const days = isShared ? [...(i > 0 ? [day - 1] : []), ...(i < station.epochsMs.length - 1 ? [day] : [])] : [day];
      for (const path of new Set(days.map(pathOf))) {
        const epochs = files.get(path) ?? [];
        epochs.push({ station, timeMs });
        files.set(path, epochs);
      }
    }
  }
  const sorted = [...files].map(([path, own]) => ({ path, epochs: own.sort((a, b) => a.timeMs - b.timeMs) }));
  return sorted
    .sort((a, b) => a.epochs[0].timeMs - b.epochs[0].timeMs)
    .map(({ path, epochs }) => ({ path, content: inPieces(layout.lines(epochs, preamble)) }));
}
