// From predicted series to the files of one layout.

import type { DelaySeries } from "../../observations/delays/zenith-delays.js";
import { DAY_MS, isoTime, yearAndDayOf } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { quote, shellWord, TropofitError } from "../../support/errors.js";
import { shortKey } from "../../support/station-index.js";
import { stationKey } from "../../support/station-name.js";
import type { Output } from "../files/output.js";
import type { DelayFile, Epoch, Preamble } from "./delay-file.js";

const LINES_IN_A_PIECE = 2000;
/** Anything else could part a line, or open a comment or a block. */
const PLAIN_NAME = /^[A-Za-z0-9][\w.+-]*$/;

/** A blank becomes `_`, as in the archive's files, and a long GNSS name its code of four characters. */
function nameIn({ longestName, label }: DelayFile, given: string, isAlone: boolean): string {
  const code = shortKey(stationKey(given));
  const name = given.length > longestName && code.length <= longestName ? code : given.replaceAll(" ", "_");
  if (name.length <= longestName && PLAIN_NAME.test(name)) return name;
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

function epochsOf(station: DelaySeries): Epoch[] {
  const epochs = Array.from(station.timeMs, (timeMs, row) => ({
    station,
    row,
    timeMs: 1000 * Math.round(timeMs / 1000),
  }));
  const crowded = epochs.find(({ timeMs }, i) => timeMs === epochs[i - 1]?.timeMs);
  if (!crowded) return epochs;
  throw new TropofitError(
    `${station.name} has two rows in the second ${isoTime(crowded.timeMs)}, which a delay file cannot tell apart. Thin the weather first`,
  );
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

/** In the pattern, %Y and %j stand for the year and the day of the year, and the rows are split among the files. */
export function delayOutputs(
  layout: DelayFile,
  pattern: string,
  table: readonly DelaySeries[],
  preamble: Preamble,
): Output[] {
  const epochs = renamed(layout, table)
    .flatMap(epochsOf)
    .sort((a, b) => a.timeMs - b.timeMs);
  const days = groupBy(epochs, ({ timeMs }) => Math.floor(timeMs / DAY_MS));
  const files = groupBy(days.values(), ([{ timeMs }]) => {
    const { year, day } = yearAndDayOf(timeMs);
    return pattern.replaceAll("%Y", year).replaceAll("%j", day);
  });
  return [...files].map(([path, own]) => ({ path, content: inPieces(layout.lines(own.flat(), preamble)) }));
}
