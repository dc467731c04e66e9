import {
  clockMs,
  DAY_MS,
  fullYear,
  isPlausibleTime,
  timeOfDate,
  timeOfDayOfYear,
  timeOfMjd,
} from "../../../support/calendar.js";
import { quote } from "../../../support/errors.js";
import { IsoTimes } from "../../fast/iso-time.js";
import type { Source } from "../../files/source.js";
import { numberIn, parseDecimal } from "../../text/numbers.js";
import { TIME, TIME_PARTS } from "../columns/fields.js";
import { columnFlag, type Match } from "../columns/match.js";
import { plainWord } from "../columns/units.js";
import type { Layout } from "../layout.js";
import type { ServiceZone } from "../services/service.js";
import type { TableRow } from "../table-row.js";
import { checkDailyMeans } from "./daily-means.js";
import {
  DATE_ORDERS,
  type DateOrder,
  type DateReadings,
  namesZone,
  parseClock,
  readDate,
  splitDateTime,
  ZONED_DIGITS,
} from "./dates.js";
import { DAY_S, isNamedUnix, MJD_OF_EXCEL_0, secondsOfDay, unixUnit, unreadClock } from "./unnamed-forms.js";
import { parseZone } from "./zones.js";

const JD_OF_MJD_0 = 2_400_000.5;

/** Two-digit years from this one on are in the 1900s. */
const PIVOT_YEAR = 70;

/** Times that are written as one number. */
const COUNTS = new Map<string, (value: number) => number>([
  ["mjd", timeOfMjd],
  ["jd", (days) => timeOfMjd(days - JD_OF_MJD_0)],
  ["excel", (days) => timeOfMjd(days + MJD_OF_EXCEL_0)],
  ["unix", (seconds) => Math.round(seconds * 1000)],
  ["unixms", Math.round],
]);
/** From here on a day count is an MJD (1995 or later): as a spreadsheet's date it would lie after 2036. */
const MIN_SURE_MJD = 50_000;

const MIDNIGHT = /^(0?0(:?00)*([.,]0+)?(\s*(z|utc|[+-].*))?|12(:00)+\s*am?)$/i;

type Parts = Partial<Record<keyof typeof TIME_PARTS, Match>>;

/**
 * Reads each row's time from whichever columns hold it. Dates like 01/02/2013 wait until all have been seen, and a time
 * that names no zone is read as if it were UTC.
 */
export class RowTimes {
  readonly problems: string[] = [];
  /** Doubts that the first rows raise. */
  readonly warnings: string[] = [];
  /** Why the times are not those of readings. */
  readonly refusal: string | undefined;
  /** The line of the first time with a zone among times without one, or the other way round. */
  mixedFrom: number | undefined;
  /** What the headers say of the zone. */
  zone: ServiceZone | undefined;
  /** Whether the last row's time named its zone, or is a count that has none. */
  wasUtc = false;
  /** Whether the first rows have a time of day. */
  readonly hasClock: boolean;
  /** Whether the first row's time is written with its zone. */
  readonly startsZoned: boolean;
  private readonly parts: Parts;
  /** The column of the second of the day, if no name matched it as that. */
  private readonly seconds: Match | undefined;
  /** Whether the first time is in UTC as it stands. */
  private firstWasUtc: boolean | undefined;
  /** The column with the date or the whole time, and the one with the time of day, if any. */
  private readonly main: Match | undefined;
  private readonly clock: Match | undefined;
  /** Set where the dates all stand at midnight, and other columns give the time of day. */
  private readonly addsClock: boolean;
  private readonly count: ((value: number) => number) | undefined;
  private orders: readonly DateOrder[];
  private readonly dates = new Map<string, { readings: DateReadings; line: number; rows: number[] }>();
  private readonly iso = new IsoTimes();

  constructor(layout: Layout, order: DateOrder | undefined) {
    const { sample, service } = layout;
    const { byField } = layout.matches;
    this.parts = Object.fromEntries(Object.entries(TIME_PARTS).map(([key, field]) => [key, byField.get(field)]));
    // Without a day beside it, "mm" is the minute.
    if (!this.parts.day && plainWord(this.parts.month?.name ?? "") === "mm") this.parts.minute ??= this.parts.month;
    this.seconds = secondsOfDay(layout);
    this.parts.sod ??= this.seconds;
    const { date, mjd, jd, year, month, day, doy, hour, sod } = this.parts;
    const time = byField.get(TIME) === this.seconds ? undefined : byField.get(TIME);
    const first = (time && sample[0]?.[time.index]) ?? "";
    const isClock = !Number.isNaN(parseClock(first)) && (/:|^\d{4}(\d\d)?$/.test(first) || ZONED_DIGITS.test(first));
    const calendar = year && (doy || (month && day));
    const main = (isClock ? undefined : time) ?? date ?? mjd ?? (calendar ? undefined : jd);
    [this.main, this.clock] = [main, isClock ? time : undefined];
    if (!main && !calendar) {
      this.problems.push("no column gives the date: name it with --column time=NAME (ISO times) or time=NAME:mjd");
    }
    const isUnix = service?.mayWriteUnixTime && /^-?\d{9,10}$/.test(first);
    const stated =
      COUNTS.get(plainWord(main?.unitText ?? "")) ?? COUNTS.get(isUnix ? "unix" : main ? spelledCount(main) : "");
    const shown = main && !stated && !service ? unixUnit(layout, main) : undefined;
    this.count = stated ?? COUNTS.get(plainWord(shown ?? ""));
    if (main && shown && !isNamedUnix(main)) {
      this.warnings.push(
        `${quote(main.name)} is taken to count from 1970, as Unix does. If so, ${columnFlag(TIME, main.name, shown)} ends this warning.`,
      );
    }
    const clocks = main ? sample.map((row) => splitDateTime(row[main.index] ?? "")[1]) : [];
    this.addsClock =
      Boolean(this.clock ?? hour ?? sod) && clocks.every((clock) => clock === "" || MIDNIGHT.test(clock));
    this.hasClock = this.addsClock || this.count !== undefined || sample.length === 0 || clocks.some(Boolean);
    const ownClock = this.addsClock ? (this.clock ?? hour) : undefined;
    this.startsZoned = namesZone(clocks[0] ?? "") || namesZone((ownClock && sample[0]?.[ownClock.index]) ?? "");
    this.orders = order ? [order] : (service?.dateOrders ?? DATE_ORDERS);
    for (const match of [main, this.clock, hour]) if (match?.unitText) this.readUnit(match, match.unitText, !order);
    // A part of a file must be compared with the file's first row, not with its own.
    if (this.isOneText && clocks[0]) this.firstWasUtc = this.startsZoned;

    const unread = this.hasClock ? undefined : unreadClock(layout);
    const timesOfDay = sample.map((row, i) => {
      const cells = [this.clock, hour, this.parts.minute, sod].map((match) => match && row[match.index]);
      return [clocks[i], this.count && main && this.count(numberIn(row[main.index])) % DAY_MS, ...cells].join();
    });
    const dates = sample.map((row) => [main, month, day, doy].map((match) => match && row[match.index]).join());
    const means = new Set(timesOfDay).size === 1 && !unread ? checkDailyMeans(layout, new Set(dates).size > 1) : {};
    this.refusal = means.refusal;
    for (const warning of [unread, means.warning]) if (warning) this.warnings.push(warning);
  }

  /** A time's "unit" may be its zone or the way that it is written. */
  private readUnit({ name }: Match, unit: string, mayOrder: boolean): void {
    const spelled = /^(dd?|mm?|yy+)\W(dd?|mm?)\W/i.exec(unit)?.[1][0].toLowerCase();
    const zone = parseZone(unit);
    if (zone) this.zone = zone;
    else if (spelled) this.orders = mayOrder ? DATE_ORDERS.filter((one) => one[0] === spelled) : this.orders;
    else if (!COUNTS.has(plainWord(unit)) && !/^(iso|hh|yyyy|gps|d$|days?$|h$|hr$|ts$)/.test(plainWord(unit))) {
      this.zone ??= { unknown: `${quote(name)} has the unknown time zone or unit ${quote(unit)}` };
    }
  }

  /** The time of the row, which becomes row `index` of the batch. Only `settle` completes an ambiguous date. */
  read(row: TableRow, index: number): number {
    const timeMs = this.timeOf(row, index);
    this.firstWasUtc ??= this.wasUtc;
    if (this.wasUtc !== this.firstWasUtc) this.mixedFrom ??= row.lineNumber;
    return timeMs;
  }

  private timeOf(row: TableRow, index: number): number {
    const { main, count } = this;
    this.wasUtc = this.isUtcCount;
    if (!main) return this.checked(row, this.withClock(row, this.calendarDate(row)));
    if (count) return this.checked(row, this.withClock(row, count(row.number(main))));
    const isoMs = this.addsClock ? Number.NaN : this.isoTime(row.bytes, row.starts[main.index], row.ends[main.index]);
    if (!Number.isNaN(isoMs)) return this.checked(row, isoMs);

    const text = row.text(main.index);
    if (/^\d{5}([.,]\d*)?$/.test(text)) {
      const days = parseDecimal(text.replace(",", "."));
      this.wasUtc = !this.zone;
      if (days >= MIN_SURE_MJD) return this.checked(row, this.withClock(row, timeOfMjd(days)));
      const flags = ["mjd", "excel"].map((unit) => columnFlag(TIME, main.name, unit)).join(" or ");
      throw row.error(`the time ${text} may be an MJD or a spreadsheet's day number. Say which with ${flags}`);
    }
    const [date, clock] = splitDateTime(text.length < 80 ? text : "");
    const known = this.dates.get(date) ?? { readings: readDate(date), line: row.lineNumber, rows: [] };
    this.dates.set(date, known);
    this.wasUtc = namesZone(clock);
    const separate = clock === "" || (this.addsClock && MIDNIGHT.test(clock));
    const sinceMidnightMs = (clock === "" ? 0 : parseClock(clock)) + (separate ? this.withClock(row, 0) : 0);
    const [dmy, mdy, ymd] = known.readings;
    if (dmy === mdy && mdy === ymd) return this.checked(row, ymd + sinceMidnightMs);
    this.checked(row, (dmy || mdy || ymd) + sinceMidnightMs);
    known.rows.push(index);
    return sinceMidnightMs;
  }

  /** Whether the times are a count of days or seconds that is in UTC by its nature. */
  get isUtcCount(): boolean {
    return this.count !== undefined && this.count !== COUNTS.get("excel") && !this.zone;
  }

  /** The columns that it reads, each with its field. A year or an hour beside a whole time is not among them. */
  get columns(): { index: number; field: string }[] {
    const { year, month, day, doy, hour, minute, second, sod } = this.parts;
    const date = this.main ? { [this.main.field.key]: this.main } : doy ? { year, doy } : { year, month, day };
    const clock = this.clock ? { time: this.clock } : sod ? { sod } : { hour, minute: hour && minute, second };
    const used = [...Object.entries(date), ...Object.entries(this.main && !this.addsClock && !this.count ? {} : clock)];
    return used.flatMap(([field, match]) => (match ? [{ index: match.index, field }] : []));
  }

  /** Whether one column holds each whole time as text. */
  get isOneText(): boolean {
    return this.main?.field === TIME && !this.count && !this.addsClock;
  }

  /** Adds the dates that waited, in the one order that fits them all. */
  settle(timeMs: Float64Array, source: Source): void {
    const waiting = [...this.dates].filter(([, { rows }]) => rows.length > 0);
    // Dates with points are written day first wherever they are written.
    const dotted = waiting.every(([text, { readings }]) => /^\d+\. ?\d+\. ?\d{4}/.test(text) && readings[0]);
    const order = this.orders.length === 1 ? this.orders[0] : dotted ? "dmy" : undefined;
    let orders = (order ? [order] : this.orders).map((one) => DATE_ORDERS.indexOf(one));
    for (const [text, { readings, line }] of waiting) {
      orders = orders.filter((i) => !Number.isNaN(readings[i]));
      if (orders.length > 0) continue;
      throw source.error(
        `the date ${quote(text)} does not fit ${order ? `--date-order ${order}` : "the order of day and month in the rows above"}`,
        line,
      );
    }
    for (const [text, { readings, line, rows }] of waiting) {
      if (orders.some((i) => readings[i] !== readings[orders[0]])) {
        const flags = orders.map((i) => `--date-order ${DATE_ORDERS[i]}`).join(" or ");
        throw source.error(
          `day and month cannot be told apart in ${quote(text)} or in any other date. Give ${flags}`,
          line,
        );
      }
      for (const index of rows) timeMs[index] += readings[orders[0]];
    }
  }

  private checked(row: TableRow, timeMs: number): number {
    if (isPlausibleTime(timeMs)) return timeMs;
    const matches = this.main ? [this.main, this.clock, this.seconds] : [...Object.values(this.parts), this.clock];
    const text = matches.flatMap((match) => (match ? [row.text(match.index)] : [])).join(" ");
    throw row.error(
      `${quote(text)} is no valid time. Write it as 2013-01-31T06:00:00Z, or give --column time=NAME:mjd (or jd, unix, excel)`,
    );
  }

  private calendarDate(row: TableRow): number {
    const part = (key: keyof Parts): number => {
      const match = this.parts[key];
      return match ? row.number(match) : Number.NaN;
    };
    const year = fullYear(part("year"), PIVOT_YEAR);
    return this.parts.doy ? timeOfDayOfYear(year, part("doy")) : timeOfDate(year, part("month"), part("day"));
  }

  /** Adds the time of day from its own columns, unless the date already has one. */
  private withClock(row: TableRow, dateMs: number): number {
    if (dateMs % DAY_MS !== 0) return dateMs;
    const { hour, minute, second, sod } = this.parts;
    const isWhole = (text: string): boolean => /:|^\d{4}$/.test(text) || ZONED_DIGITS.test(text);
    const clock = this.clock ?? (hour && !minute && isWhole(row.text(hour.index)) ? hour : undefined);
    if (clock) {
      this.wasUtc ||= namesZone(row.text(clock.index));
      return dateMs + parseClock(row.text(clock.index));
    }
    const seconds = sod ?? (hour ? undefined : second);
    const part = (match: Match | undefined): number => (match ? row.number(match) : 0);
    const sinceMs = seconds ? 1000 * part(seconds) : hour ? clockMs(part(hour), part(minute), part(second)) : 0;
    if (this.seconds && !(sinceMs >= 0 && sinceMs <= 1000 * DAY_S)) return Number.NaN;
    return dateMs + Math.round(sinceMs);
  }

  /** NaN for any spelling but the usual ones of ISO 8601. */
  private isoTime(bytes: Buffer, at: number, end: number): number {
    const timeMs = this.iso.read(bytes, at);
    this.wasUtc = this.iso.zoned;
    return this.iso.end === end ? timeMs : Number.NaN;
  }
}

/** A column called MJD holds MJDs, also when `--column time=` names it. */
function spelledCount({ field, name }: Match): string {
  return field === TIME ? plainWord(name) : field.key;
}
