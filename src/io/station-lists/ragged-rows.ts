// Rows of a list that lack their last cells, or whose last cell holds the delimiter. A shifted row has too few or too
// many cells as well, so something must show that the cells which are read have kept their places.

import { groupBy } from "../../support/collections.js";
import { BLANKS } from "../table/cells.js";
import { STATION } from "../table/columns/fields.js";
import type { Layout } from "../table/layout.js";
import { cellsRead, columnNames } from "../table/row-shape.js";
import { isMissingWord, numberIn } from "../text/numbers.js";

type RowTest = (cells: readonly string[]) => boolean;

const TEXT = -1;

/** The decimals of a number, or else `TEXT`. */
function shapeOf(cell = ""): number {
  return Number.isNaN(numberIn(cell)) ? TEXT : (/[.,](\d+)/.exec(cell)?.[1].length ?? 0);
}

function usualShape(rows: readonly string[][], index: number): number {
  const shapes = rows.flatMap((cells) => (cells[index] ? shapeOf(cells[index]) : []));
  return [...groupBy(shapes, (shape) => shape).values()].sort((a, b) => b.length - a.length)[0]?.[0] ?? TEXT;
}

/** Compares a row with those that have every cell. */
function hasUsualShape(layout: Layout, width: number): RowTest {
  const whole = layout.sample.filter(({ length }) => length >= width);
  const usual = Array.from({ length: width }, (_, index) => usualShape(whole, index));
  const firstRemark = usual.indexOf(TEXT, cellsRead(layout));
  const stationIndex = layout.matches.byField.get(STATION)?.index;
  return (cells) => {
    // Without a whole row, the header may as well have a name of two words.
    if (whole.length === 0) return false;
    if (firstRemark < 0 || cells.length < firstRemark) {
      const last = cells.length - 1;
      const shape = shapeOf(cells[last]);
      return cells.length === width || (shape === usual[last] && !usual.includes(shape, last + 1));
    }
    // A shift would move the border between the numbers and the remarks.
    const before = firstRemark - 1;
    const isNumber = shapeOf(cells[before]) !== TEXT;
    const isGap = cells.length === width && isMissingWord(cells[before]);
    const endsRight = before === stationIndex ? cells.length <= width : isNumber || isGap;
    return endsRight && shapeOf(cells[firstRemark]) === TEXT;
  };
}

/** `provesItself` knows rows whose values leave no doubt. */
export function allowRaggedRows(layout: Layout, provesItself?: RowTest): Layout {
  const [width, needed] = [columnNames(layout).length, cellsRead(layout)];
  if (layout.hasRemarks || needed >= width) return layout;
  const isUsual = hasUsualShape(layout, width);
  // Between blanks, a name of two words makes up for a missing cell.
  const doubtsWholeRows = layout.delimiter === BLANKS && layout.sample.some(({ length }) => length < width);
  const isInPlace: RowTest = (cells) =>
    (cells.length === width && !doubtsWholeRows) ||
    (cells.length >= needed && (provesItself?.(cells) || isUsual(cells)));
  return { ...layout, isInPlace };
}
