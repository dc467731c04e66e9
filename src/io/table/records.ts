// Which lines of a table are its rows.

import { LIMITS } from "../../observations/limits.js";
import { plural } from "../../support/words.js";
import type { Source } from "../files/source.js";
import { DIGIT_0, DIGIT_9, QUOTE } from "../text/encoding.js";
import { eachBlock, type Line } from "../text/lines.js";
import { BLANKS } from "./cells.js";
import { TIME, TIME_PARTS } from "./columns/fields.js";
import { plainWord } from "./columns/units.js";
import { COMMENT, isNumeric, rowAt } from "./header.js";
import type { Layout } from "./layout.js";
import { cellsRead, columnNames, RepeatedHead, UnnamedValues } from "./row-shape.js";

import { TableRow } from "./table-row.js";

const JOINED = "Give each of the joined files by itself";

/**
 * Calls `visit` for each row of data, which then has all the header's cells. Returns any warnings.
 * Before each row, `readAhead` may read any number of rows by itself.
 */
export async function eachRecord(
  source: Source,
  layout: Layout,
  visit: (row: TableRow) => void,
  readAhead?: (line: Line) => void,
): Promise<string[]> {
  const row = new TableRow(source, layout);
  const width = columnNames(layout).length;
  // Under a header that leaves a column unnamed, only the number of cells shows a shifted row.
  const mostCells = width > layout.names.length ? layout.headerRows[0].length : Number.POSITIVE_INFINITY;
  if (width > LIMITS.columns) {
    throw source.error(
      `the table has more than ${LIMITS.columns} columns, the limit. Save it with fewer`,
      layout.headerLine,
    );
  }
  const unnamed = new UnnamedValues(layout, width);
  const head = new RepeatedHead(layout);
  const { service } = layout;
  const { byField } = layout.matches;
  const timeIndices = [TIME, TIME_PARTS.date].flatMap((field) => byField.get(field)?.index ?? []);
  // In a row of data this cell does not start with a letter, so only other rows are compared with the header.
  const probe = [...byField.values()].find(({ field }) => field.units.length > 0)?.index ?? 0;
  const warnings: string[] = [];
  let open: Buffer | undefined;
  let ended = false;

  const readLine = (line: Line): void => {
    if (line.number <= layout.lastHeaderLine || ended) return;
    if (open) {
      open = Buffer.concat([open, line.bytes.subarray(line.start, line.end + 1)]);
      if (open.length > LIMITS.lineBytes) throw row.error("a quote opens here and is not closed");
      if (!line.bytes.subarray(line.start, line.end).includes(QUOTE) || !row.split(open, 0, open.length - 1)) return;
      open = undefined;
    } else {
      row.lineNumber = line.number;
      if (isComment(line, row, width)) {
        const rowLike =
          row.split(line.bytes, line.start, line.end) && row.count === width && isDigit(row.bytes[row.ends[probe] - 1]);
        if (rowLike && warnings.length === 0) {
          warnings.push(
            `${source.name}, line ${line.number} looks like a row but is taken for a comment. If the mark belongs to a name, put the name in quotes.`,
          );
        }
        const { cells } = rowAt([line.text()], 0, layout.delimiter);
        if (head.movesColumns(cells)) throw row.error(`another header begins here, with other columns. ${JOINED}`);
        if (warnings.length === 0 && head.isOtherHeader(cells)) {
          warnings.push(
            `${source.name}, line ${line.number} looks like another header, but the rows below it are read by the first. If they have other columns: ${JOINED.toLowerCase()}.`,
          );
        }
        return;
      }
      if (!row.split(line.bytes, line.start, line.end)) {
        open = Buffer.from(line.bytes.subarray(line.start, line.end + 1));
        return;
      }
    }
    if (row.filled() === 0) return;
    if (
      row.count < width ||
      row.starts[probe] === row.ends[probe] ||
      !isDigit(row.bytes[row.ends[probe] - 1]) ||
      row.bytes[row.starts[probe]] > DIGIT_9
    ) {
      const cells = row.texts();
      const isHeader = layout.headerRows.some((header) => header.join() === cells.join());
      if (isHeader || /^([-=_+|:,\s]+|```\w*)$/.test(cells.join())) return;
      ended = service?.nextTable?.test(plainWord(cells.join())) ?? false;
      if (ended || head.has(cells)) return;
      const isRowLike = cells.some((cell) => /\d:\d\d/.test(cell) || (row.count >= width && isNumeric(cell)));
      const isTitle = row.filled() > width || !isRowLike;
      if (isTitle && head.resembles(cells))
        throw row.error(`another file begins here or just above, with other columns, units or station. ${JOINED}`);
    }
    if (layout.delimiter === BLANKS) joinTimeWords(row, timeIndices, width);
    if (service?.shortRows && !line.unterminated) row.padTo(width);
    const isTooLong = !layout.hasRemarks && (row.filled() > width || row.count > mostCells);
    const isRagged = row.count < width || isTooLong;
    if (layout.isInPlace?.(row.texts())) {
      if (row.count < width && line.unterminated) warnings.push(unendedRow(row, line, layout));
      row.padTo(width);
    } else if (layout.isInPlace && !isRagged) {
      throw row.error(
        "the cells may be shifted. Put a name with blanks in quotes, or save the list with commas between its cells",
      );
    } else if (isRagged) {
      const cause =
        row.count < width
          ? "The row is incomplete, or the file is cut off"
          : "A cell that holds the delimiter needs quotes, and a further column needs a name in the header";
      const error = row.error(
        `${plural(row.count, "cell")} where the header on line ${layout.headerLine} has ${width}. ${cause}`,
      );
      if (!unnamed.excuses(row, error)) throw error;
    }
    if (
      !(isRagged && layout.isInPlace) &&
      line.looksCut() &&
      new Set(layout.sample.slice(0, -1).map((cells) => cells.at(-1)?.split(".")[1]?.length)).size === 1
    ) {
      row.ends[row.count - 1] = row.starts[row.count - 1];
      warnings.push(
        `${source.name} may be cut off: line ${line.number} has no line end, and its last number is shorter than the others, so it is left unread. If it is whole, end the line.`,
      );
    }
    visit(row);
  };
  await eachBlock(source, (line) => {
    while (line.next()) {
      readLine(line);
      if (!open) readAhead?.(line);
    }
  });
  if (open) throw row.error("a quote opens here and is not closed. The file may be cut off");
  return [...warnings, ...unnamed.remarks(source)];
}

/** The warning for a short last row without a line end. Fails if it stops in a cell that is read. */
function unendedRow(row: TableRow, line: Line, layout: Layout): string {
  const cause = "is short and has no line end. Fetch the file again, or end the line if it is whole";
  if (row.count <= cellsRead(layout) && row.ends[row.count - 1] === line.end)
    throw row.error(`the file may be cut off, since its last row ${cause}`);
  return `${row.source.name} may be cut off: line ${line.number} ${cause}.`;
}

/** Between blanks, a clock time and its AM or PM look like cells of their own. */
function joinTimeWords(row: TableRow, indices: readonly number[], width: number): void {
  for (const index of indices) {
    while (row.count > width && /^(\d\d?:\d\d|[ap]m?$|utc$)/i.test(row.text(index + 1))) row.join(index);
  }
}

function isDigit(byte: number): boolean {
  return byte >= DIGIT_0 && byte <= DIGIT_9;
}

/** A line that starts with a comment mark, which a spreadsheet may have put in quotes. */
function isComment(line: Line, row: TableRow, width: number): boolean {
  const first = line.bytes[line.start];
  if (first >= DIGIT_0) return false;
  const text = line.text();
  if (first !== QUOTE) return COMMENT.test(text);
  return COMMENT.test(text.slice(1)) && row.split(line.bytes, line.start, line.end) && row.filled() === 1 && width > 1;
}
