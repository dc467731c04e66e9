// The inner loop of plain-rows.ts. It works on this module's own arrays, which V8 indexes without any check of their
// kind, and passes no number between functions that would have to be boxed.
//
// Plain twin: `eachRecord` in table/records.ts, with the visitor of formats/table.ts.
// Tested against it in test/io/fast/plain-rows.test.js.
// Saves: what plain-rows.ts does.
import { isPlausibleTime } from "../../support/calendar.js";
import { IsoTimes } from "./iso-time.js";
import { plainDecimal } from "./plain-decimal.js";

const LF = 10;
const CR = 13;
const QUOTE = 34;
const MINUS = 45;
/** What a cell is for. A value's role is the number of its column. */
export const UNUSED = -1;
export const PLACE = -2;
export const EPOCH = -3;
export const ROWS_AT_ONCE = 512;
export const MAX_COLUMNS = 16;
export const TEXT_BYTES = 2 ** 16;

/** Whole lines, with room for a look beyond the last. */
export const text = new Uint8Array(TEXT_BYTES + 64);
const words = new DataView(text.buffer);
const textAsBuffer = Buffer.from(text.buffer);
export const values = new Float64Array(MAX_COLUMNS * ROWS_AT_ONCE);
export const timesMs = new Float64Array(ROWS_AT_ONCE);
/** Each row's spelling, and where the row ends. */
export const spellings = new Int32Array(ROWS_AT_ONCE);
export const ends = new Int32Array(ROWS_AT_ONCE);
const DIVISORS = Float64Array.from({ length: 10 }, (_, power) => 10 ** power);
const iso = new IsoTimes();
/** The last "YYYY-MM-" as two words, the month's days, and its start. */
const month = new Int32Array(3);
const monthMs = new Float64Array(1);

/**
 * In the pool, a spelling is the place of the next row's spelling (or -1), the station, and for each run of cells with
 * the role PLACE its length and its bytes, four to a word.
 */
export const NEXT = 0;
export const STATION_INDEX = 1;
export const FIRST_RUN = 2;

export interface Dialect {
  roles: Int32Array;
  delimiter: number;
  decimalMark: number;
  takesZoneless: boolean;
}

/** Scans ordinary rows from `text[start]` on, after a row of the spelling `last`. Returns how many there were. */
export function scanRows(dialect: Dialect, pool: Int32Array, last: number, start: number, end: number): number {
  const { roles, delimiter, decimalMark, takesZoneless } = dialect;
  const cells = roles.length;
  let at = start;
  let spelling = last;
  for (let row = 0; row < ROWS_AT_ONCE; row++) {
    spelling = pool[spelling + NEXT];
    if (spelling < 0 || at >= end) return row;
    // A comment, or a byte-order mark.
    if (text[at] === 0xef || (text[at] < 48 && roles[0] !== PLACE && text[at] !== QUOTE)) return row;
    let run = spelling + FIRST_RUN;
    for (let cell = 0; cell < cells; cell++) {
      const role = roles[cell];
      if (cell > 0 && text[at++] !== delimiter) return row;
      if (role >= 0) at = scanNumber(at, decimalMark, role * ROWS_AT_ONCE + row);
      else if (role === PLACE) {
        const runEnd = at + pool[run++];
        if (runEnd >= end) return row;
        for (; at + 4 <= runEnd; at += 4) if (words.getInt32(at, true) !== pool[run++]) return row;
        if (at < runEnd && (words.getInt32(at, true) & ((1 << (8 * (runEnd - at))) - 1)) !== pool[run++]) return row;
        at = runEnd;
      } else if (role === EPOCH)
        at = !takesZoneless && scanNativeTime(at, row) ? at + 20 : scanTime(at, row, takesZoneless);
      else at = skipCell(at, delimiter);
      if (at < 0) return row;
    }
    if (text[at] === CR) at++;
    if (text[at++] !== LF) return row;
    spellings[row] = spelling;
    ends[row] = at;
  }
  return ROWS_AT_ONCE;
}

/** Like the other scanners, returns where the cell ends, or -1 if it is not ordinary. */
function scanNumber(first: number, mark: number, to: number): number {
  // Without a branch, which the first number below zero would make V8 compile anew.
  const minus = Number(text[first] === MINUS);
  let at = first + minus;
  let digits = 0;
  let decimals = 0;
  let byte = text[at];
  for (; byte >= 48 && byte <= 57; byte = text[++at]) digits = (Math.imul(digits, 10) + byte - 48) | 0;
  if (byte === mark) {
    const point = ++at;
    for (byte = text[at]; byte >= 48 && byte <= 57; byte = text[++at]) digits = (Math.imul(digits, 10) + byte - 48) | 0;
    decimals = at - point;
  }
  if (at - first > 9 || at - first < 3) return scanRareNumber(first, at, mark, to);
  values[to] = (digits / DIVISORS[decimals]) * (1 - 2 * minus);
  return at;
}

function scanRareNumber(first: number, end: number, mark: number, to: number): number {
  values[to] = plainDecimal(textAsBuffer, first, end, mark);
  return end > first && Number.isNaN(values[to]) ? -1 : end;
}

/** YYYY-MM-DDThh:mm:ssZ in the month of the time before. Less the pattern, a digit's byte is its value and a mark's 0. */
function scanNativeTime(at: number, row: number): boolean {
  if (words.getInt32(at, true) !== month[0] || words.getInt32(at + 4, true) !== month[1]) return false;
  const ddTh = words.getInt32(at + 8, true) ^ 0x30543030;
  const hmm = words.getInt32(at + 12, true) ^ 0x30303a30;
  const ssZ = words.getInt32(at + 16, true) ^ 0x5a30303a;
  // Adding these to a byte sets its top bit if it exceeds what its place allows: 9, 5 for the tens, or 0.
  const tooLarge = (ddTh + 0x767f7676) | (hmm + 0x767a7f76) | (ssZ + 0x7f767a7f) | ddTh | hmm | ssZ;
  const day = 10 * (ddTh & 15) + ((ddTh >> 8) & 15);
  const hour = 10 * (ddTh >> 24) + (hmm & 15);
  if ((tooLarge & 0x80808080) !== 0 || day < 1 || day > month[2] || hour > 23) return false;
  const minute = 10 * ((hmm >> 16) & 15) + (hmm >> 24);
  const second = 10 * ((ssZ >> 8) & 15) + ((ssZ >> 16) & 15);
  timesMs[row] = monthMs[0] + 1000 * (((24 * (day - 1) + hour) * 60 + minute) * 60 + second);
  return true;
}

function scanTime(start: number, row: number, takesZoneless: boolean): number {
  const quoted = text[start] === QUOTE;
  const at = quoted ? start + 1 : start;
  timesMs[row] = iso.read(text, at);
  if (!isPlausibleTime(timesMs[row]) || iso.zoned === takesZoneless) return -1;
  month[0] = words.getInt32(at, true);
  month[1] = words.getInt32(at + 4, true);
  month[2] = iso.monthDays;
  monthMs[0] = iso.monthMs;
  if (!quoted) return iso.end;
  return text[iso.end] === QUOTE ? iso.end + 1 : -1;
}

/** A quote is understood only around the whole cell. */
function skipCell(start: number, delimiter: number): number {
  const quoted = text[start] === QUOTE;
  let at = quoted ? start + 1 : start;
  while (text[at] !== QUOTE && text[at] !== LF && (quoted || text[at] !== delimiter)) at++;
  if (quoted) return text[at] === QUOTE ? at + 1 : -1;
  return text[at] === QUOTE ? -1 : at;
}
