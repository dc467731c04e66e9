// A METAR opens with its own day, hour and minute in UTC, and so shows the zone of the row that quotes it.
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../support/calendar.js";
import type { TableHead } from "../services/service.js";
import { parseClock, readDate, splitDateTime } from "./dates.js";
import type { Zone } from "./zones.js";

/** Zones differ by multiples of this. Any other difference is a report that was filed late. */
const ZONE_STEP_MS = 30 * MINUTE_MS;

/** The time since midnight UTC; NaN if the text has none. */
export function metarClockMs(metar: string): number {
  const [, hour, minute] = /\b\d\d(\d\d)(\d\d)Z\b/i.exec(metar) ?? [];
  return Number(hour) * HOUR_MS + Number(minute) * MINUTE_MS;
}

export function isInOtherZone(timeMs: number, metarMs: number): boolean {
  return (timeMs - metarMs) % ZONE_STEP_MS === 0 && (timeMs - metarMs) % DAY_MS !== 0;
}

/** Whether the METARs of the first rows mostly bear the zone out. */
export function metarsAgree({ words, sample }: TableHead, timeIndex: number, zone: Zone): boolean {
  const agreements = sample.flatMap((row) => {
    const metarMs = metarClockMs(row[words.indexOf("metar")] ?? "");
    if (Number.isNaN(metarMs)) return [];
    const [date, clock] = splitDateTime(row[timeIndex] ?? "");
    // A spreadsheet may have left the order of day and month open, which matters little here.
    const instants = zone.toUtc((readDate(date).find(Boolean) ?? 0) + (parseClock(clock) || 0));
    return [instants.some((timeMs) => (timeMs - metarMs) % DAY_MS === 0)];
  });
  return 2 * agreements.filter(Boolean).length > agreements.length;
}
