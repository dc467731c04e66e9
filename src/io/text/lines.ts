// Text is scanned as bytes by hand: the fastest CSV package measured is five times slower, and merges short rows.

import { LIMITS } from "../../observations/limits.js";
import { isPlausibleTime } from "../../support/calendar.js";
import { quote, type TropofitError } from "../../support/errors.js";
import { plural } from "../../support/words.js";
import { plainDecimal } from "../fast/plain-decimal.js";
import type { Source } from "../files/source.js";
import { BLANK, CR, LF } from "./encoding.js";
import { isMissingWord, parseDecimal } from "./numbers.js";

/** A cursor over a block of whole lines, which makes no string or object for a line. */
export class Line {
  bytes: Buffer = Buffer.alloc(0);
  /** Where the next line starts. */
  at = 0;
  /** Counted from 1. */
  number = 0;
  start = 0;
  end = 0;
  /** The file's last line, if no line end follows it. */
  unterminated = false;
  /** The blank-separated fields, after `split`. */
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** The end of the line before an unterminated one. */
  before = "";

  constructor(readonly source: Source) {}

  next(): boolean {
    const { bytes, at } = this;
    if (at >= bytes.length) return false;
    this.end = bytes.indexOf(LF, at);
    // Joined files carry a byte-order mark at the start of each part.
    this.start = bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? at + 3 : at;
    this.at = this.end + 1;
    this.number++;
    if (this.end - at > LIMITS.lineBytes) throw tooLong(this.source, this.number);
    return true;
  }

  split(): number {
    const { bytes, end, starts, ends } = this;
    let count = 0;
    for (let i = this.start; i < end; i++) {
      if (bytes[i] <= BLANK) continue;
      starts[count] = i;
      while (bytes[i] > BLANK) i++;
      ends[count++] = i;
    }
    this.count = count;
    return count;
  }

  /** Splits, and tells whether the line holds data rather than nothing or a comment. */
  splitData(commentMarks: string): boolean {
    return this.split() > 0 && !commentMarks.includes(String.fromCharCode(this.bytes[this.starts[0]]));
  }

  text(): string {
    return this.bytes.toString("utf8", this.start, this.end).trimEnd();
  }

  field(index: number): string {
    return this.bytes.toString("utf8", this.starts[index], this.ends[index]);
  }

  /** A field as a number; NaN for a mark such as NaN or Fortran's asterisks. */
  value(index: number, what: string): number {
    const plain = plainDecimal(this.bytes, this.starts[index], this.ends[index]);
    return Number.isNaN(plain) ? this.parse(this.field(index), what) : plain;
  }

  parse(text: string, what: string): number {
    const value = parseDecimal(text);
    if (Number.isNaN(value) && !isMissingWord(text)) throw this.error(`the ${what} ${quote(text)} is not a number`);
    return value;
  }

  /** The fields from `first` on as numbers. */
  values(first = 0): number[] {
    return Array.from({ length: this.count - first }, (_, i) =>
      this.value(first + i, `value in field ${first + i + 1}`),
    );
  }

  /** Passes on a time that this line gives, or stops. */
  checkedTime(timeMs: number): number {
    if (isPlausibleTime(timeMs)) return timeMs;
    throw this.error("the row has no valid date and time. The file may be cut off or damaged");
  }

  /** Whether the file stops, without a line end, in a number shorter than the one above it. */
  looksCut(): boolean {
    if (!this.unterminated) return false;
    const decimals = (text: string): number => /\.(\d*)$/.exec(text)?.[1].length ?? -1;
    return /[\d.-]$/.test(this.text()) && decimals(this.text()) < decimals(this.before);
  }

  /** For formats that print a fixed number of fields and decimals. */
  requireFields(fields: number, format: string): void {
    if (this.count !== fields) {
      const cause = this.count < fields ? "cut off or damaged" : "damaged";
      throw this.error(
        `${plural(this.count, "field")} where ${format} has ${fields}. The file is ${cause}; fetch it again`,
      );
    }
    this.requireWhole();
  }

  requireWhole(): void {
    if (this.looksCut()) throw this.error("the file is cut off in the middle of a number; fetch it again");
  }

  error(cause: string): TropofitError {
    return this.source.error(cause, this.number);
  }
}

export function tooLong(source: Source, line: number): TropofitError {
  return source.error(
    `the line is longer than ${LIMITS.lineBytes / 2 ** 20} MiB, the limit. This is no file of rows`,
    line,
  );
}

/** The text with LF for a lone CR. The CR of CRLF stays, as white space. */
async function* chunksWithLf(source: Source): AsyncGenerator<Buffer> {
  let endedInCr = false;
  for await (const chunk of source.textChunks()) {
    if (chunk.length === 0) continue;
    const start = endedInCr && chunk[0] === LF ? 1 : 0;
    endedInCr = chunk[chunk.length - 1] === CR;
    for (let i = chunk.indexOf(CR); i >= 0; i = chunk.indexOf(CR, i + 1)) if (chunk[i + 1] !== LF) chunk[i] = LF;
    yield chunk.subarray(start);
  }
}

/** Calls `visit` for each block of whole lines. It must read the block to its end. */
export async function eachBlock(source: Source, visit: (line: Line) => void): Promise<void> {
  const line = new Line(source);
  const feed = (bytes: Buffer): void => {
    line.bytes = bytes;
    line.at = 0;
    visit(line);
    line.before = bytes.toString("latin1", Math.max(0, bytes.length - 64)).trimEnd();
  };
  let carried = Buffer.alloc(0);
  for await (const chunk of chunksWithLf(source)) {
    const first = chunk.indexOf(LF) + 1;
    const last = chunk.lastIndexOf(LF) + 1;
    if (first > 0) {
      feed(Buffer.concat([carried, chunk.subarray(0, first)]));
      if (last > first) feed(chunk.subarray(first, last));
    }
    carried = Buffer.concat([first > 0 ? Buffer.alloc(0) : carried, chunk.subarray(last)]);
    if (carried.length > LIMITS.lineBytes) throw tooLong(source, line.number + 1);
  }
  line.unterminated = true;
  if (carried.length > 0) feed(Buffer.concat([carried, Buffer.of(LF)]));
}

export function eachLine(source: Source, visit: (line: Line) => void): Promise<void> {
  return eachBlock(source, (line) => {
    while (line.next()) visit(line);
  });
}
