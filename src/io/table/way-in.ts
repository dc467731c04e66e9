// How to name a table's columns, where tropofit cannot know which is which.
import { quote } from "../../support/errors.js";
import type { ReadOptions } from "../format.js";
import { isClock, isDate } from "./bare-rows.js";
import { flagByValues, MOST_NAMES_SHOWN } from "./columns/check-units.js";
import { indicesOf } from "./columns/match.js";
import type { Layout } from "./layout.js";
import { ZONED_DIGITS } from "./time/dates.js";

const USUAL_FIELDS = ["temperature", "humidity", "pressure"];

/** The first row by numbers, and flags to fill in. The time, a pressure and a temperature in kelvin are known by their looks. */
export function wayIn({ firstRow, matches, sample }: Layout, { isMet }: ReadOptions): string | undefined {
  if (firstRow.length === 0) return undefined;
  const cells = firstRow.slice(0, MOST_NAMES_SHOWN).map((cell, i) => `#${i + 1} ${quote(cell)}`);
  const found = [...matches.byField.keys()].map(({ key }) => key);
  const [dates, clocks] = [isDate, isClock].map((test) => firstRow.flatMap((cell, i) => (test(cell) ? [i + 1] : [])));
  const isPlain = dates.length === 1 && (/\d:\d\d/.test(firstRow[dates[0] - 1]) || clocks[0] === dates[0] + 1);
  const isPair = dates.length === 1 && ZONED_DIGITS.test(firstRow[dates[0]] ?? "");
  const pair = isPair ? [`date=#${dates[0]}`, `time=#${dates[0] + 1}`] : undefined;
  const time = found.includes("time") ? [] : (pair ?? [`time=#${isPlain ? dates[0] : "N"}`]);
  const read = [...matches.byField.values()].flatMap(indicesOf);
  const option = isMet ? "--met-column" : "--column";
  // A delimiter at the end of each row adds an empty cell, and shifts none.
  const isShifted = !sample[0] || sample[0].length < firstRow.length || sample[0].slice(firstRow.length).some(Boolean);
  const flagFor = (key: string): string => {
    const likely = firstRow.flatMap((_, i) =>
      read.includes(i) || isShifted
        ? []
        : (flagByValues(
            key,
            `#${i + 1}`,
            sample.map((row) => row[i] ?? ""),
          ) ?? []),
    );
    const isUnitOpen = likely.length > 0 && likely.every((flag) => flag.endsWith(":UNIT"));
    return likely.length === 1 ? likely[0] : `${key}=#N${isUnitOpen ? ":UNIT" : ""}`;
  };
  const values = USUAL_FIELDS.filter((key) => !found.includes(key)).map(flagFor);
  const flags = [...time, ...(values.length > 0 ? values : ["zwd=#N"])];
  return (
    `Its first row is ${cells.join(", ")}. Name the columns that it has by their numbers; other fields are zwd, ztd, ` +
    `dewpoint, sea-level-pressure, station, and date, year, doy, hour and their like, and a unit may follow, as in #5:0.1hPa or #5:mmHg: ` +
    flags.map((flag) => `${option} ${flag}`).join(" ")
  );
}
