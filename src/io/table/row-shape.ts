// What a table's rows look like, and how the head of another file shows among them.
import { BLANKS } from "./cells.js";
import { TIME, TIME_PARTS } from "./columns/fields.js";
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

  isOtherHeader(cells: readonly string[]): boolean {
    return cells.length > 1 && Boolean(this.timeName) && cells.includes(this.timeName ?? "") && !this.has(cells);
  }
}
