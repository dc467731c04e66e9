// What a table's rows look like, and how the head of another file shows among them.
import { BLANKS } from "./cells.js";
import { TIME, TIME_PARTS } from "./columns/fields.js";
import { indicesOf } from "./columns/match.js";
import type { Layout } from "./layout.js";

/**
 * The header's names, and "#N" for each empty cell at its end under which most of the first rows have a value. A value
 * there in only a few rows has been shifted.
 */
export function columnNames({ names, headerRows, sample, delimiter }: Layout): string[] {
  const cells = delimiter === BLANKS ? 0 : (headerRows[0]?.length ?? 0);
  const isUsed = (index: number): boolean =>
    2 * sample.filter((row) => row.length <= cells && row[index]).length > sample.length;
  let width = cells;
  while (width > names.length && !isUsed(width - 1)) width--;
  return Array.from({ length: Math.max(width, names.length) }, (_, index) => names[index] ?? `#${index + 1}`);
}

/** How many cells there are up to the last that a field needs. */
export function cellsRead({ matches }: Layout): number {
  return 1 + Math.max(...[...matches.byField.values()].flatMap(indicesOf));
}

/** So many rows in a row do not shift by accident. */
const LEAST_RUN = 3;

/** Values under the empty cells at a header's end, in a table whose other rows leave those empty. */
export class UnnamedValues {
  private first: { error: Error; line: number } | undefined;
  private rows = 0;
  private run = { length: 0, longest: 0, lastLine: 0 };

  constructor(
    private readonly layout: Layout,
    private readonly width: number,
  ) {}

  /** Whether the row may be read for now. `error` is thrown later unless such rows prove to be a column of their own. */
  excuses({ count, lineNumber }: { count: number; lineNumber: number }, error: Error): boolean {
    const { headerRows, delimiter, sample } = this.layout;
    const isPadded = delimiter !== BLANKS && 2 * sample.filter(({ length }) => length === count).length > sample.length;
    if (count <= this.width || count !== headerRows[0]?.length || !isPadded) return false;
    this.first ??= { error, line: lineNumber };
    const length = lineNumber - this.run.lastLine <= 2 ? this.run.length + 1 : 1;
    this.run = { length, longest: Math.max(length, this.run.longest), lastLine: lineNumber };
    this.rows++;
    return true;
  }

  remarks({ name }: { name: string }): string[] {
    if (!this.first) return [];
    if (this.run.longest < LEAST_RUN) throw this.first.error;
    return [
      `${name}: ${this.rows} rows, from line ${this.first.line} on, have a value in a column without a name, which is left unread. Check that they are not shifted.`,
    ];
  }
}

/** A logger's first line goes on with its program, which may change while its columns stay. */
const LOGGER_TITLE = { mark: /^TOA5$/, cells: 4 };

const bare = (cell: string): string => cell.replace(/["\s,]/g, "");

function keyOf(cells: readonly string[]): string {
  return bare((LOGGER_TITLE.mark.test(bare(cells[0] ?? "")) ? cells.slice(0, LOGGER_TITLE.cells) : cells).join());
}

/** The lines that files repeat when they are joined end to end. */
export class RepeatedHead {
  private readonly keys: Set<string>;
  private readonly timeName: string | undefined;

  constructor(private readonly layout: Layout) {
    const { head, headerRows, matches } = layout;
    this.keys = new Set([...head.rows, ...headerRows].map(keyOf));
    const time = [TIME, ...Object.values(TIME_PARTS)].map((field) => matches.byField.get(field)).find(Boolean);
    this.timeName = time && headerRows[0]?.[time.index];
  }

  has(cells: readonly string[]): boolean {
    return this.keys.has(keyOf(cells));
  }

  /** Whether a line that it does not have is like one that it has: another title, other names or other units. */
  resembles(cells: readonly string[]): boolean {
    const { head, headerRows } = this.layout;
    const first = bare(cells[0] ?? "");
    const opensAlike = [...head.rows, ...headerRows.slice(1)].some(([cell = ""]) => bare(cell) === first);
    return this.isOtherHeader(cells) || (opensAlike && /^\D/.test(first));
  }

  /** Whether it is another header beyond doubt: half of it are the first one's names, and the columns differ. */
  movesColumns(cells: readonly string[]): boolean {
    const [names = []] = this.layout.headerRows;
    const shared = cells.filter((cell) => names.includes(cell));
    const isHeader = this.isOtherHeader(cells) && shared.length > 1 && 2 * shared.length >= cells.length;
    return isHeader && cells.some((cell, index) => cell !== names[index]);
  }

  isOtherHeader(cells: readonly string[]): boolean {
    return cells.length > 1 && Boolean(this.timeName) && cells.includes(this.timeName ?? "") && !this.has(cells);
  }
}
