// Times whose header does not say how they are written, but whose first rows do.
import { DAY_MS, timeOfMjd } from "../../../support/calendar.js";
import { quote } from "../../../support/errors.js";
import { numberIn } from "../../text/numbers.js";
import { TIME, TIME_PARTS } from "../columns/fields.js";
import { columnFlag, type Match } from "../columns/match.js";
import { plainWord } from "../columns/units.js";
import type { Layout } from "../layout.js";
import { readDate, splitDateTime } from "./dates.js";

export const DAY_S = DAY_MS / 1000;
/** 30 December 1899, from which a spreadsheet's days count. */
export const MJD_OF_EXCEL_0 = 15_018;
/** Smaller numbers may be hours, minutes or hhmm. */
const LARGEST_HHMM = 2400;
/** 1990 to 2039. */
const [FIRST_UNIX_S, LAST_UNIX_S] = [631_152_000, 2_208_988_800];
/** YYYYMMDDhh or YYMMDDhhmm, which have as many digits as a Unix time. */
const COMPACT_TIME = /^((19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d|\d?\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d)$/;
const SECONDS = /^(s|secs?|seconds?|sod)$/;
const SECONDS_NAME = /^(times|secs|(utc|time)(s|secs?|seconds)|sec(ond)?s?(of|since|after|from|past)(day|midnight))$/;

function cellsOf({ sample }: Layout, index: number): string[] {
  // The line that the head ends in may be cut, and a joined file repeats its header.
  return sample.map((row) => row[index] ?? "").filter((cell) => /^\d/.test(cell));
}

function unreadColumns({ names, matches }: Layout): { name: string; index: number }[] {
  const taken = [...matches.byField.values()].map(({ index }) => index);
  return names.map((name, index) => ({ name, index })).filter(({ index }) => !taken.includes(index));
}

/** Whether the column's name says that a count of seconds starts in 1970. */
export function isNamedUnix({ name }: Match): boolean {
  return /timestamp|unix|posix/.test(plainWord(name)) && !/gps/i.test(name);
}

/** "unix" or "unix-ms", if the column holds such counts. Beside delays, a bare count may as well be GPS time. */
export function unixUnit(layout: Layout, time: Match): string | undefined {
  const hasDelays = [...layout.matches.byField.keys()].some(({ key }) => key === "zwd" || key === "ztd");
  if (!isNamedUnix(time) && (hasDelays || /gps/i.test(time.name))) return undefined;
  const cells = cellsOf(layout, time.index);
  if (cells.every((cell) => COMPACT_TIME.test(cell))) return undefined;
  const fits = (perSecond: number): boolean =>
    cells.map((cell) => numberIn(cell) / perSecond).every((count) => count >= FIRST_UNIX_S && count < LAST_UNIX_S);
  return fits(1) ? "unix" : fits(1000) ? "unix-ms" : undefined;
}

/** The column that holds the second of the day for a column of dates, although it is not named so. */
export function secondsOfDay(layout: Layout): Match | undefined {
  const { byField } = layout.matches;
  const [time, date] = [byField.get(TIME), byField.get(TIME_PARTS.date)];
  const hasDay = [TIME_PARTS.date, TIME_PARTS.day, TIME_PARTS.doy].some((field) => byField.has(field));
  if (time && hasDay && SECONDS.test(plainWord(time.unitText ?? ""))) {
    if (cellsOf(layout, time.index).every((cell) => numberIn(cell) <= DAY_S)) return time;
  }
  const dates = date ?? time;
  const ownClock = [TIME_PARTS.hour, TIME_PARTS.second, TIME_PARTS.sod].some((field) => byField.has(field));
  if (!dates || ownClock || !cellsOf(layout, dates.index).every(isBareDate)) return undefined;
  const largestIn = (index: number): number => Math.max(...cellsOf(layout, index).map(numberIn));
  const isClear = (index: number): boolean => largestIn(index) > LARGEST_HHMM && largestIn(index) <= DAY_S;
  if (time && date) {
    const isOpen = time.unitText === undefined && !cellsOf(layout, time.index).some((cell) => /^0\d/.test(cell));
    return isOpen && isClear(time.index) && !repeatsDate(layout, time, date) ? time : undefined;
  }
  const found = unreadColumns(layout).find(
    ({ name, index }) => SECONDS_NAME.test(plainWord(name)) && (isClear(index) || largestIn(index) === 0),
  );
  return found && { ...dates, ...found, field: TIME_PARTS.sod, unitText: undefined, chosen: false };
}

function isBareDate(cell: string): boolean {
  const [date, clock] = splitDateTime(cell);
  return /^[0:]*$/.test(clock) && readDate(date).some(Boolean);
}

/** Whether the first row's number is its date once more, as an MJD or a spreadsheet's day. */
function repeatsDate({ sample: [row] }: Layout, time: Match, date: Match): boolean {
  const days = numberIn(row[time.index]);
  return readDate(splitDateTime(row[date.index] ?? "")[0]).some((dateMs) =>
    [days, days + MJD_OF_EXCEL_0].some((mjd) => Math.abs(timeOfMjd(mjd) - dateMs) < 2 * DAY_MS),
  );
}

/** For rows that all stand at midnight: a warning if an unread column looks like their time of day. */
export function unreadClock(layout: Layout): string | undefined {
  for (const { name, index } of unreadColumns(layout)) {
    const cells = cellsOf(layout, index);
    const isClock = cells.length > 0 && cells.every((cell) => /^\d\d?:\d\d/.test(cell));
    if (!isClock && !(cells.length > 0 && SECONDS_NAME.test(plainWord(name)))) continue;
    const what = isClock ? "time of day" : "second of the day";
    const advice = layout.matches.byField.has(TIME)
      ? 'call it "time" and the dates "date"'
      : `give ${columnFlag(TIME, name, isClock ? undefined : "sod")}`;
    return `its rows are taken to stand at midnight. If ${quote(name)} holds the ${what}, ${advice}.`;
  }
  return undefined;
}
