// Times are milliseconds since 1970-01-01 UTC, without leap seconds.
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;
export const JULIAN_YEAR_DAYS = 365.25;
const JULIAN_YEAR_MS = JULIAN_YEAR_DAYS * DAY_MS;
export const MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const MJD_OF_1970 = 40587;
export const J2000_MS = Date.UTC(2000, 0, 1, 12);
export const FIRST_MS = Date.UTC(1900, 0, 1);
export const END_MS = Date.UTC(2200, 0, 1);

/** Rounds to the second, since files print an MJD with too few digits to say more. */
export function timeOfMjd(mjd: number): number {
  return Math.round((mjd - MJD_OF_1970) * 86_400) * 1000;
}

export function mjdOf(timeMs: number): number {
  return timeMs / DAY_MS + MJD_OF_1970;
}

/** Whether a time lies in the years 1900 to 2199. Anything else is a misread number. */
export function isPlausibleTime(timeMs: number): boolean {
  return timeMs >= FIRST_MS && timeMs < END_MS;
}

/** Midnight of a date, or NaN where the calendar has no such day. */
export function timeOfDate(year: number, month: number, day: number): number {
  const whole = Number.isInteger(year) && Number.isInteger(month) && Number.isInteger(day);
  if (!whole || year < 100 || month < 1 || month > 12 || day < 1) return Number.NaN;
  const timeMs = Date.UTC(year, month - 1, day);
  return day <= 28 || timeMs < Date.UTC(year, month, 1) ? timeMs : Number.NaN;
}

/** Day 1.0 is midnight of 1 January. NaN where the year has no such day. */
export function timeOfDayOfYear(year: number, day: number): number {
  const timeMs = timeOfDate(year, 1, 1) + Math.round((day - 1) * 86_400) * 1000;
  return day >= 1 && timeMs < timeOfDate(year + 1, 1, 1) ? timeMs : Number.NaN;
}

/** Milliseconds since midnight, or NaN. Allows 24:00:00 and a leap second. */
export function clockMs(hour: number, minute: number, second: number): number {
  const ms = hour * HOUR_MS + minute * MINUTE_MS + Math.round(second * 1000);
  const valid = hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second < 61;
  return valid && (hour < 24 || ms === DAY_MS) ? ms : Number.NaN;
}

/** From year, month, day, hour, minute and second. Programs that round write a minute or a second of 60. */
export function timeOfParts([year, month, day, hour, minute, second]: readonly number[]): number {
  const valid = hour >= 0 && hour <= 24 && minute >= 0 && minute <= 60 && second >= 0 && second < 61;
  return valid
    ? timeOfDate(year, month, day) + hour * HOUR_MS + minute * MINUTE_MS + Math.round(second * 1000)
    : Number.NaN;
}

/** Expands a two-digit year; those from `pivot` on belong to the 1900s. */
export function fullYear(year: number, pivot: number): number {
  if (year >= 100) return year;
  return year + (year >= pivot ? 1900 : 2000);
}

/** Months since January of the year 0. */
export function monthOf(timeMs: number): number {
  const date = new Date(timeMs);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

export function startOfMonth(month: number): number {
  return Date.UTC(Math.floor(month / 12), month % 12, 1);
}

/** Every month of the years 1900 to 2199. */
export function plausibleMonths(): number[] {
  const first = monthOf(FIRST_MS);
  return Array.from({ length: monthOf(END_MS) - first }, (_, i) => first + i);
}

export function monthName(month: number): string {
  return isoTime(startOfMonth(month)).slice(0, 7);
}

export function isoTime(timeMs: number): string {
  return new Date(timeMs).toISOString().replace(".000Z", "Z");
}

/** Time since the last whole Julian year after J2000: the phase of GPT2w's seasons. */
export function phaseSinceJ2000Ms(timeMs: number): number {
  const sinceMs = timeMs - J2000_MS;
  return sinceMs - Math.floor(sinceMs / JULIAN_YEAR_MS) * JULIAN_YEAR_MS;
}

export function seasonalAngleRad(phaseMs: number): number {
  return (2 * Math.PI * phaseMs) / JULIAN_YEAR_MS;
}

/** The months in which rising times fall. */
export function monthsIn(timeMs: Float64Array): number[] {
  const months: number[] = [];
  for (let i = 0, endMs = Number.NEGATIVE_INFINITY; i < timeMs.length; i++) {
    if (timeMs[i] < endMs) continue;
    months.push(monthOf(timeMs[i]));
    endMs = startOfMonth(monthOf(timeMs[i]) + 1);
  }
  return months;
}

/** Calendar months, from 1 to 12, as runs: "Apr, Oct to Feb". */
export function describeMonths(months: readonly number[]): string {
  const has = (month: number): boolean => months.includes(1 + ((month + 11) % 12));
  const runs = months
    .filter((first) => !has(first - 1))
    .map((first) => {
      let last = first;
      while (has(last + 1)) last++;
      return [...new Set([first, last])].map((month) => MONTH_NAMES[(month - 1) % 12]).join(" to ");
    });
  return runs.join(", ") || "any month";
}

/** As four and three digits. */
export function yearAndDayOf(timeMs: number): { year: string; day: string } {
  const year = new Date(timeMs).getUTCFullYear();
  const day = 1 + Math.floor((timeMs - Date.UTC(year, 0)) / DAY_MS);
  return { year: String(year), day: String(day).padStart(3, "0") };
}
