// Dates and times as people write them.
import {
  clockMs,
  DAY_MS,
  fullYear,
  HOUR_MS,
  isPlausibleTime,
  MINUTE_MS,
  timeOfDate,
  timeOfDayOfYear,
} from "../../../support/calendar.js";

/** No time zone is further from UTC. */
export const LARGEST_OFFSET_H = 14;

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The midnight that a date means in each of `DATE_ORDERS`; NaN where it means none. */
export type DateReadings = readonly [dmy: number, mdy: number, ymd: number];

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** Year, day of the year and, as in SINEX, second of the day. */
const ORDINAL_DATE = /^(\d{4})[-:/ ](\d{3})(?::(\d{5}))?$/;
const CENTURY_PIVOT = 70;
const ZONE = /(?:(?:utc|gmt|ut|z)?\s*([+-])(\d\d?):?(\d\d)?|utc|gmt|ut|z)/.source;
const ZONE_ALONE = new RegExp(`^${ZONE}$`, "i");
const CLOCK = new RegExp(
  `^(\\d\\d?)(?::(\\d\\d?)(?::(\\d\\d?(?:[.,]\\d+)?))?)?\\s*(?:([ap])(?:\\.?m\\.?)?)?\\s*(${ZONE})?$`,
  "i",
);

/** A time of day such as 0600 UTC or 0600Z. */
export const ZONED_DIGITS = /^\d{4}(\d\d)?\s*(z|utc?|gmt)$/i;

/** "UTC", "Z", "+01:00" or "UTC-5" as the time to subtract; NaN for anything else. */
export function zoneMs(text: string): number {
  const match = ZONE_ALONE.exec(text.trim());
  if (!match) return Number.NaN;
  const [, sign = "+", hours = "0", minutes = "0"] = match;
  const size =
    Number(hours) <= LARGEST_OFFSET_H && Number(minutes) < 60
      ? Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS
      : Number.NaN;
  return sign === "-" ? -size : size;
}

export function namesZone(clock: string): boolean {
  return /(z|utc?|gmt|[+-]\d\d?:?\d*)$/i.test(clock);
}

/** A time of day, less any zone that it names. */
export function parseClock(text: string): number {
  const spaced = text.replace(/^(\d\d)(\d\d)(\d\d(?:\.\d+)?)?(?![\d:])/, (_, h, m, s) => `${h}:${m}:${s ?? "00"}`);
  const match = CLOCK.exec(spaced);
  if (!match) return Number.NaN;
  const [, hour, minute = "0", second = "0", half, zone] = match;
  if (half && (Number(hour) < 1 || Number(hour) > 12)) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hour);
  return clockMs(hours, Number(minute), Number(second.replace(",", "."))) - (zone ? zoneMs(zone) : 0);
}

/** Splits a date from the time of day behind it, which is "" if there is none. */
export function splitDateTime(written: string): [date: string, clock: string] {
  // AERONET writes its dates with colons.
  const text = written.replace(/^(\d\d):(\d\d):(\d{4})/, "$1.$2.$3");
  const match =
    /^(\d{4}-?\d\d-?\d\d)[T_ ]?(\d\d(?:\d\d){0,2}(?:\.\d+)?(?:Z|[+-]\d\d:?\d*)?)$/i.exec(text) ??
    /^(.*?\d\.?)(?:T|,?\s+(?:at\s+)?|[_-])(\d\d?(?::\d\d?(?![\d]).*|\s*[ap]m))$/i.exec(text);
  return match ? [match[1], match[2]] : [text.replace(/(?<=\d)\s*(Z|UTC)$/i, ""), ""];
}

function monthNamed(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(word.toLowerCase())) + 1;
}

export function readDate(text: string): DateReadings {
  const date = (year: string, month: string | number, day: string): number => {
    const timeMs = timeOfDate(fullYear(Number(year), CENTURY_PIVOT), Number(month), Number(day));
    return (year.length === 2 || year.length === 4) && isPlausibleTime(timeMs) ? timeMs : Number.NaN;
  };
  const sure = (timeMs: number): DateReadings => [timeMs, timeMs, timeMs];

  const ordinal = ORDINAL_DATE.exec(text);
  if (ordinal) return sure(timeOfDayOfYear(Number(ordinal[1]), Number(ordinal[2])) + 1000 * Number(ordinal[3] ?? 0));
  const parts = (/^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ?? text.match(/\d+|[a-z]+/gi) ?? []).filter(
    (part) => !/^(st|nd|rd|th|of|(mon|tue|wed|thu|fri|sat|sun)[a-z]*)$/i.test(part),
  );
  if (parts.length !== 3 || /[^\w\s,./-]/.test(text)) return sure(Number.NaN);
  const [a, b, c] = parts;
  if (monthNamed(a)) return sure(date(c, monthNamed(a), b));
  if (a.length === 4) return sure(date(a, monthNamed(b) || b, c));
  // VLBI's 14MAY06 puts the year first; a spreadsheet's 06-May-14 puts it last.
  if (monthNamed(b) && c.length === 2 && !/\W/.test(text)) {
    return [date(c, monthNamed(b), a), Number.NaN, date(a, monthNamed(b), c)];
  }
  if (monthNamed(b)) return sure(date(c, monthNamed(b), a));
  return [date(c, b, a), date(c, a, b), c.length <= 2 ? date(a, b, c) : Number.NaN];
}

/** An unambiguous date with or without a time of day; NaN for anything else. */
export function parseTime(text: string): number {
  const [date, clock] = splitDateTime(text.trim());
  const [dmy, mdy, ymd] = readDate(date);
  return dmy === mdy && mdy === ymd ? ymd + (clock === "" ? 0 : parseClock(clock)) : Number.NaN;
}

/** The first and last millisecond of a year, a month, a day or an ISO time. */
export function parsePeriod(text: string): [firstMs: number, lastMs: number] {
  const [, year, month] = /^(\d{4})(?:-(\d\d?))?$/.exec(text) ?? [];
  if (year && !month) return [timeOfDate(Number(year), 1, 1), timeOfDate(Number(year) + 1, 1, 1) - 1];
  if (year) return [timeOfDate(Number(year), Number(month), 1), Date.UTC(Number(year), Number(month), 1) - 1];
  const timeMs = parseTime(text);
  const isWholeDay = splitDateTime(text.trim())[1] === "" && ORDINAL_DATE.exec(text.trim())?.[3] === undefined;
  return [timeMs, isWholeDay ? timeMs + DAY_MS - 1 : timeMs];
}
