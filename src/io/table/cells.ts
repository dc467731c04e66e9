import { unguarded } from "../../support/text-cell.js";
import { QUOTE } from "../text/encoding.js";

export const BLANKS = 32;

/** One record of a table, split in place into trimmed cells (RFC 4180, or runs of blanks). */
export class Cells {
  bytes: Buffer = Buffer.alloc(0);
  count = 0;
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  constructor(readonly delimiter: number) {}

  /** Returns false when a quoted cell is still open at the end, and so goes on in the next line. */
  split(bytes: Buffer, start: number, end: number): boolean {
    const { starts, ends, delimiter } = this;
    const blanks = delimiter === BLANKS;
    this.bytes = bytes;
    let count = 0;
    for (let i = start; i <= end; i++) {
      while (i < end && bytes[i] <= BLANKS && (blanks || bytes[i] !== delimiter)) i++;
      if (blanks && i === end) break;
      const first = i;
      if (i < end && bytes[i] === QUOTE) {
        for (i++; i < end && (bytes[i] !== QUOTE || (i + 1 < end && bytes[i + 1] === QUOTE && ++i)); i++);
        if (i >= end) return false;
      }
      if (blanks) while (i < end && bytes[i] > BLANKS) i++;
      else while (i < end && bytes[i] !== delimiter) i++;
      let last = i;
      while (last > first && bytes[last - 1] <= BLANKS) last--;
      starts[count] = first;
      ends[count++] = last;
    }
    this.count = count;
    return true;
  }

  text(index: number): string {
    return index < this.count ? unquote(this.bytes.toString("utf8", this.starts[index], this.ends[index])) : "";
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.text(index));
  }

  /** How many cells there are up to the last that is not empty. */
  filled(): number {
    let count = this.count;
    while (
      count > 0 &&
      this.ends[count - 1] - this.starts[count - 1] <= (this.bytes[this.starts[count - 1]] === QUOTE ? 2 : 0)
    )
      count--;
    return count;
  }

  /** Adds empty cells. */
  padTo(count: number): void {
    for (; this.count < count; this.count++) this.starts[this.count] = this.ends[this.count] = 0;
  }

  /** Makes one cell of a cell and the next. */
  join(index: number): void {
    this.starts.splice(index + 1, 1);
    this.ends.splice(index, 1);
    this.count--;
  }
}

function unquote(cell: string): string {
  const quoted = /^=?"(.*)"$/s.exec(cell);
  return (quoted ? quoted[1].replaceAll('""', '"') : cell).trim();
}

/** Undoes `textCell`. */
export function nameInCell(cell: string): string {
  return unguarded(unquote(cell));
}
