// From a clock's reading to UTC.
import { Temporal } from "temporal-polyfill";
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
    return namedZone(text);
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

/** Throws if there is no zone of that name. */
function namedZone(name: string): Zone {
  const { timeZoneId } = new Temporal.ZonedDateTime(0n, name);
  const byDay = new Map<number, OffsetChange>();
  return {
    name,
    toUtc(clockMs) {
      // Asking the time zone database is slow, so it is asked once for each day.
      const day = Math.floor(clockMs / DAY_MS);
      const change = byDay.get(day) ?? nextChange(timeZoneId, (day - 1) * DAY_MS);
      byDay.set(day, change);
      const [before, after] = [clockMs - change.beforeMs, clockMs - change.afterMs];
      const instants = before < change.atMs ? [before] : [];
      if (after >= change.atMs) instants.push(after);
      return instants;
    },
  };
}

/** When a zone's offset changes, and what it is on either side. */
interface OffsetChange {
  atMs: number;
  beforeMs: number;
  afterMs: number;
}

function nextChange(timeZone: string, timeMs: number): OffsetChange {
  const start = Temporal.Instant.fromEpochMilliseconds(timeMs).toZonedDateTimeISO(timeZone);
  const next = start.getTimeZoneTransition("next");
  return {
    atMs: next?.epochMilliseconds ?? Number.POSITIVE_INFINITY,
    beforeMs: start.offsetNanoseconds / 1e6,
    afterMs: (next ?? start).offsetNanoseconds / 1e6,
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
