// ISO 8601 times straight from the bytes, without a string for each.
//
// Plain twin: `parseTime` in table/time/dates.ts.
// Tested against it in test/io/fast/iso-time.test.js.
// Saves: see plain-rows.ts, which is built on it.
import { timeOfDate } from "../../support/calendar.js";

const [BLANK, PLUS, DASH, POINT, COLON, LETTER_T, LETTER_Z] = Array.from(" +-.:TZ", (mark) => mark.charCodeAt(0));

/** Too large for any part of a time unless both are digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 48;
  const ones = bytes[at + 1] - 48;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : 10_000;
}

/** Reads YYYY-MM-DDThh:mm, perhaps with a blank for the T, with :ss, with milliseconds, and with Z or ±hh:mm. */
export class IsoTimes {
  /** Where the last time ended, and whether it named its zone. */
  end = 0;
  zoned = false;
  private readonly copy = new Uint8Array(48);
  private month = 0;
  /** The start and the length of its month. */
  monthMs = Number.NaN;
  monthDays = 0;

  /** NaN for any other spelling. The caller must check that the text ends at `end`. */
  read(bytes: Uint8Array, at: number): number {
    if (at + 16 > bytes.length || bytes[at + 4] !== DASH || bytes[at + 7] !== DASH || bytes[at + 13] !== COLON)
      return Number.NaN;
    if (bytes[at + 10] !== LETTER_T && bytes[at + 10] !== BLANK) return Number.NaN;
    const century = twoDigits(bytes, at);
    const year = twoDigits(bytes, at + 2);
    const month = twoDigits(bytes, at + 5);
    const day = twoDigits(bytes, at + 8);
    const hour = twoDigits(bytes, at + 11);
    const minute = twoDigits(bytes, at + 14);
    if (century < 19 || century > 21 || year > 99 || month > 12 || hour > 23 || minute > 59) return Number.NaN;
    if (10_000 * century + 100 * year + month !== this.month) this.enterMonth(100 * century + year, month);
    if (day < 1 || day > this.monthDays) return Number.NaN;

    let ms = 60_000 * (60 * hour + minute);
    let i = at + 16;
    if (bytes[i] === COLON) {
      const second = twoDigits(bytes, i + 1);
      if (second > 59) return Number.NaN;
      ms += 1000 * second;
      i += 3;
      if (bytes[i] === POINT) {
        const thousandths = 10 * twoDigits(bytes, i + 1) + (twoDigits(bytes, i + 2) % 10);
        if (thousandths > 999 || twoDigits(bytes, i + 2) > 99) return Number.NaN;
        ms += thousandths;
        for (i += 4; bytes[i] === 48; ) i++;
      }
    }
    const mark = bytes[i];
    this.zoned = mark === LETTER_Z || mark === PLUS || mark === DASH;
    if (mark === LETTER_Z) i++;
    else if (this.zoned) {
      const hours = twoDigits(bytes, i + 1);
      const minutes = twoDigits(bytes, i + 4);
      if (hours > 14 || minutes > 59 || bytes[i + 3] !== COLON) return Number.NaN;
      ms += (mark === PLUS ? -60_000 : 60_000) * (60 * hours + minutes);
      i += 6;
    }
    this.end = i;
    return this.monthMs + 86_400_000 * (day - 1) + ms;
  }

  /** Like `read`, for the whole of a string. */
  readText(text: string): number {
    if (text.length >= this.copy.length) return Number.NaN;
    for (let i = 0; i <= text.length; i++) this.copy[i] = Math.min(127, text.charCodeAt(i) || 0);
    const timeMs = this.read(this.copy, 0);
    return this.end === text.length ? timeMs : Number.NaN;
  }

  private enterMonth(year: number, month: number): void {
    this.month = 100 * year + month;
    this.monthMs = timeOfDate(year, month, 1);
    this.monthDays = (Date.UTC(year, month, 1) - this.monthMs) / 86_400_000 || 0;
  }
}
