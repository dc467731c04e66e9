// From a clock's reading to UTC.
import { DAY_MS, MINUTE_MS } from "../../../support/calendar.js";
import { zoneMs } from "./dates.js";

export interface Zone {
  /** "UTC", an offset such as "+05:30", or an IANA name. */
  name: string;
  /** Where it departs from what its name says, as words that can follow a comma. */
  exception?: string;
  /** A warning that goes with it. */
  doubt?: string;
  /** The instants that a reading means: one, none in the hour that is skipped in spring, or two in the repeated one. */
  toUtc(clockMs: number): number[];
}

export const UTC: Zone = { name: "UTC", toUtc: (clockMs) => [clockMs] };

export function offsetZone(offsetMs: number): Zone {
  if (offsetMs === 0) return UTC;
  const minutes = Math.round(Math.abs(offsetMs) / MINUTE_MS);
  const digits = [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0"));
  return { name: `${offsetMs < 0 ? "-" : "+"}${digits.join(":")}`, toUtc: (clockMs) => [clockMs - offsetMs] };
}

/** An offset such as -04 or +05:30, or an IANA name. Undefined for anything else. */
export function parseZone(text: string): Zone | undefined {
  const offsetMs = zoneMs(text);
  if (!Number.isNaN(offsetMs)) return offsetZone(offsetMs);
  // An abbreviation such as CET or IST leaves open which country and which daylight saving are meant.
  if (!/^[a-z]+\/[\w/+-]+$/i.test(text)) return undefined;
  try {
    return namedZone(text, new Intl.DateTimeFormat("en", { timeZone: text, timeZoneName: "longOffset" }));
  } catch {
    return undefined;
  }
}

/** The zone without its daylight saving: that of January or July, whichever lies farther west. */
export function standardTimeOf(zone: Zone): Zone {
  return {
    name: zone.name,
    exception: "without daylight saving",
    toUtc(clockMs) {
      const year = new Date(clockMs).getUTCFullYear();
      const offsets = [0, 6].map((month) => Date.UTC(year, month, 15)).map((dayMs) => dayMs - zone.toUtc(dayMs)[0]);
      return [clockMs - Math.min(...offsets)];
    },
  };
}

function namedZone(name: string, format: Intl.DateTimeFormat): Zone {
  const offsetAt = (timeMs: number): number => zoneMs(/GMT(\S{6})?/.exec(format.format(timeMs))?.[0] ?? "");
  const byDay = new Map<number, number[]>();
  return {
    name,
    toUtc(clockMs) {
      // Asking the time zone database is slow, and only the days around a change have two offsets.
      const day = Math.floor(clockMs / DAY_MS);
      const offsets = byDay.get(day) ?? [...new Set([day - 1, day + 2].map((edge) => offsetAt(edge * DAY_MS)))];
      byDay.set(day, offsets);
      const valid = offsets.length === 1 ? offsets : offsets.filter((offset) => offsetAt(clockMs - offset) === offset);
      return valid.map((offset) => clockMs - offset).sort((a, b) => a - b);
    },
  };
}

/**
 * Turns one station's readings into UTC, in place, and returns the rows whose time does not exist. The repeated hour is
 * told by the order of the rows: it is the later one once the clock has been put back, or a reading comes again.
 */
export function shiftToUtc(timeMs: Float64Array, rows: readonly number[], zone: Zone): number[] {
  const forward = timeMs[rows[0]] <= timeMs[rows[rows.length - 1]] ? rows : rows.toReversed();
  const skipped: number[] = [];
  let previousMs = Number.NaN;
  let putBack = false;
  for (const row of forward) {
    const clockMs = timeMs[row];
    const instants = zone.toUtc(clockMs);
    putBack = instants.length > 1 && (putBack || clockMs < previousMs);
    if (instants.length === 0) skipped.push(row);
    timeMs[row] = (putBack || clockMs === previousMs ? instants.at(-1) : instants[0]) ?? clockMs;
    previousMs = clockMs;
  }
  return skipped;
}
