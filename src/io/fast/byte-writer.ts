// Writes numbers and times straight into bytes, digit for digit as `String` and `isoTime` spell them.
//
// Plain twin: `String(value)`, and `isoTime` in support/calendar.ts.
// Tested against it in test/io/fast/byte-writer.test.js.
// Saves: without it, converting one year of the benchmark's rows to CSV takes 2.5 times as long.
import { DAY_MS, isoTime } from "../../support/calendar.js";
import { POWERS_OF_TEN, productError } from "./exact-product.js";

const PIECE_BYTES = 500_000;
/** Enough for any number or time, with the few bytes that are written beyond its end. */
export const CELL_BYTES = 40;
const [ZERO, POINT, MINUS, COLON, LETTER_Z] = Array.from("0.-:Z", (mark) => mark.charCodeAt(0));

/** "0000" to "9999", each as one little-endian word. */
const FOUR_DIGITS = new Int32Array(10_000);
for (let n = 0; n < 10_000; n++) {
  FOUR_DIGITS[n] =
    0x30303030 + ((n / 1000) | 0) + ((((n / 100) | 0) % 10) << 8) + ((((n / 10) | 0) % 10) << 16) + ((n % 10) << 24);
}
const double = new DataView(new ArrayBuffer(8));
/** Half the distance between doubles, by their biased exponent. */
const HALF_GAPS = Float64Array.from({ length: 1100 }, (_, exponent) => (exponent < 1000 ? 0 : 2 ** (exponent - 1076)));

/** Text that is written often, padded so that it can be copied four bytes at a time. */
export interface Phrase {
  words: Int32Array;
  length: number;
}

export function phraseOf(text: string): Phrase {
  const length = Buffer.byteLength(text);
  const bytes = Buffer.concat([Buffer.from(text), Buffer.alloc(3)]);
  return { words: Int32Array.from({ length: Math.ceil(length / 4) }, (_, i) => bytes.readInt32LE(4 * i)), length };
}

/** Fills pieces of a file. Two take turns, so a piece stays valid while the next is filled, and no longer. */
export class ByteWriter {
  private bytes: Buffer;
  private other: Buffer;
  private view: DataView;
  private at = 0;
  private dayMs = Number.NaN;
  private readonly dates = new Map<number, Phrase>();
  private date = phraseOf("");

  /** `lineBytes` is the most that is written between two looks at `isFull`. */
  constructor(lineBytes: number) {
    this.bytes = Buffer.allocUnsafeSlow(PIECE_BYTES + lineBytes + CELL_BYTES);
    this.other = Buffer.allocUnsafeSlow(this.bytes.length);
    this.view = new DataView(this.bytes.buffer);
  }

  get isFull(): boolean {
    return this.at >= PIECE_BYTES;
  }

  takePiece(): Buffer {
    const piece = this.bytes.subarray(0, this.at);
    [this.bytes, this.other] = [this.other, this.bytes];
    this.view = new DataView(this.bytes.buffer);
    this.at = 0;
    return piece;
  }

  byte(code: number): void {
    this.view.setUint8(this.at++, code);
  }

  phrase({ words, length }: Phrase): void {
    const { view, at } = this;
    for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
    this.at = at + length;
  }

  time(timeMs: number): void {
    if (!(timeMs >= this.dayMs && timeMs < this.dayMs + DAY_MS)) this.enterDay(timeMs);
    const ms = (timeMs - this.dayMs) | 0;
    const seconds = (ms / 1000) | 0;
    if (1000 * seconds !== timeMs - this.dayMs) {
      this.text(isoTime(timeMs));
      return;
    }
    this.phrase(this.date);
    const { view, at } = this;
    const minutes = (seconds / 60) | 0;
    const hours = (minutes / 60) | 0;
    view.setInt32(at, (FOUR_DIGITS[hours] >> 16) | (COLON << 16), true);
    view.setInt32(at + 3, (FOUR_DIGITS[minutes - 60 * hours] >> 16) | (COLON << 16), true);
    view.setInt32(at + 6, (FOUR_DIGITS[seconds - 60 * minutes] >> 16) | (LETTER_Z << 16), true);
    this.at = at + 9;
  }

  /** The fewest digits that read back as the same double. A value that is not finite writes nothing. */
  number(values: Float64Array, index: number): void {
    const value = values[index];
    const size = Math.abs(value);
    if (!(size >= 1e-4 && size < 1e4)) {
      if (Number.isFinite(value)) this.text(String(value));
      return;
    }
    const start = this.at;
    if (value < 0) this.byte(MINUS);
    const whole = size | 0;
    this.wholeNumber(whole);
    if (whole === size) return;
    const { view } = this;
    let at = this.at;
    view.setUint8(at++, POINT);
    const scaled = (size * 1e4 + 0.5) | 0;
    if (scaled / 1e4 === size) {
      view.setInt32(at, FOUR_DIGITS[scaled - 10_000 * whole], true);
      at += 4;
    } else {
      double.setFloat64(0, size);
      at = longFraction(view, at, whole);
    }
    if (at < 0) {
      this.at = start;
      this.text(String(value));
      return;
    }
    while (view.getUint8(at - 1) === ZERO) at--;
    this.at = at;
  }

  private wholeNumber(whole: number): void {
    const digits = whole < 10 ? 1 : whole < 100 ? 2 : whole < 1000 ? 3 : 4;
    this.view.setInt32(this.at, FOUR_DIGITS[whole] >> (8 * (4 - digits)), true);
    this.at += digits;
  }

  private text(ascii: string): void {
    this.at += this.bytes.write(ascii, this.at, "latin1");
  }

  private enterDay(timeMs: number): void {
    const day = Math.floor(timeMs / DAY_MS);
    this.dayMs = day * DAY_MS;
    const known = this.dates.get(day | 0);
    this.date = known ?? phraseOf(isoTime(this.dayMs).slice(0, 11));
    if (!known) this.dates.set(day | 0, this.date);
  }
}

/**
 * Writes the decimals of the number in `double`, with zeros to spare, and returns their end, or -1 where the rounding
 * is in doubt. The number is scaled to 17 digits without error. Of its roundings to 15, 16 and 17 digits, the first
 * that lies within half the gap to the neighbouring doubles is the one that `String` gives.
 */
function longFraction(view: DataView, start: number, whole: number): number {
  const size = double.getFloat64(0);
  let decimals = whole > 0 ? 13 : 17;
  while (size * POWERS_OF_TEN[decimals] < 1e16) decimals++;
  const scale = POWERS_OF_TEN[decimals];
  const halfGap = HALF_GAPS[double.getUint16(0) >> 4] * scale;
  // Below a power of two, the doubles lie closer.
  if (double.getUint32(4) === 0) return -1;

  const product = size * scale;
  let high = (product * 1e-8) | 0;
  let exact = product - high * 1e8 + productError(size, scale);
  if (exact < 0) {
    exact += 1e8;
    high--;
  }
  let step = 100;
  let low = 100 * ((exact * 0.01 + 0.5) | 0);
  let miss = Math.abs(low - exact);
  for (; miss > halfGap + 1e-6; miss = Math.abs(low - exact)) {
    step = step === 100 ? 10 : 1;
    low = step * ((exact / step + 0.5) | 0);
  }
  if (miss > halfGap - 1e-6 || miss > step / 2 - 1e-6) return -1;
  if (low >= 1e8) {
    low -= 1e8;
    high++;
  }
  if (high < 1e8 || high >= 1e9) return -1;

  // All 17 digits are written so that they end in the right place, and what they cover is then restored.
  const first = start + decimals - 17;
  const before = decimals < 17 ? view.getInt32(start - 4, true) : 0;
  if (decimals > 17) view.setInt32(start, FOUR_DIGITS[0], true);
  const lead = (high / 1e8) | 0;
  const middle = high - 1e8 * lead;
  if (decimals >= 17) view.setUint8(first, ZERO + lead);
  view.setInt32(first + 1, FOUR_DIGITS[(middle / 1e4) | 0], true);
  view.setInt32(first + 5, FOUR_DIGITS[(middle | 0) % 10_000], true);
  view.setInt32(first + 9, FOUR_DIGITS[(low / 1e4) | 0], true);
  view.setInt32(first + 13, FOUR_DIGITS[(low | 0) % 10_000], true);
  if (decimals < 17) view.setInt32(start - 4, before, true);
  return first + 17;
}
