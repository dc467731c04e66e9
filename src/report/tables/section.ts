// The one table type. Plain text, HTML, CSV, Markdown and LaTeX are its renderers.
import { count } from "../../support/words.js";
import { fixed } from "./numbers.js";

/** A titled table with notes. A section without rows is only its words. */
export interface Section {
  title: string;
  columns?: Column[];
  rows?: Cell[][];
  notes?: string[];
  /** For a table that may be long: where to find all of it. The terminal then shows only the first rows. */
  wholeIn?: string;
  /** How many rows the terminal shows of such a table. */
  rowsShown?: number;
  /** The page shows the table only on request, however short it is. */
  isFolded?: boolean;
}

export interface Column {
  /** For readers, with the unit that `show` gives. */
  heading: string;
  /** For programs, with the unit of the values. Absent where the heading serves. */
  key?: string;
  align: "left" | "right";
  show(value: number): string;
}

/** Numbers stay numbers until they are rendered. A string is shown as it is. */
export type Cell = string | number | WordedNumber | null | undefined;

/** A number that its column cannot show alone, such as one that is rounded by its own error. */
export interface WordedNumber {
  value: number | undefined;
  text: string;
}

export function textColumn(heading = ""): Column {
  return { heading, align: "left", show: String };
}

export function textColumns(...headings: string[]): Column[] {
  return headings.map(textColumn);
}

export function numberColumn(heading: string, show: Column["show"] = String): Column {
  return { heading, align: "right", show };
}

export function countColumn(heading: string): Column {
  return numberColumn(heading, count);
}

export function fixedColumn(heading: string, decimals: number, scale = 1): Column {
  return numberColumn(heading, (value) => fixed(value, decimals, scale));
}

/** For values in metres. */
export function centimetreColumn(heading: string): Column {
  return fixedColumn(heading, 2, 100);
}

/** The number in a cell, if it has one. */
export function numberIn(cell: Cell): number | undefined {
  const value = typeof cell === "object" ? cell?.value : cell;
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

/** A row as readers see it, with `missing` where a number is lacking. */
export function shownRow(columns: readonly Column[], row: readonly Cell[], missing = "-"): string[] {
  return columns.map(({ show }, c) => {
    const cell = row[c];
    if (typeof cell === "string") return escapeControls(cell);
    if (cell && typeof cell === "object") return escapeControls(cell.text);
    const value = numberIn(cell);
    return value === undefined ? missing : show(value);
  });
}

/** Control characters in a user's text could steer a terminal, so they are shown as escapes. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
