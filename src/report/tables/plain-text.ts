// Sets sections as plain text that fits a terminal of 80 columns.
import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";
import { sumOf } from "../../support/collections.js";
import { count } from "../../support/words.js";
import { type Cell, type Column, escapeControls, type Section, shownRow } from "./section.js";

export const COLUMNS = 80;
const INDENT = "  ";
const GAP = "  ";
export const MAX_ROWS = 20;
/** A column of text is not wrapped more narrowly than this. */
const MIN_TEXT_WIDTH = 20;

/** Breaks between words, and within a word that is longer than a line. A text that fits keeps its spaces. */
export function wrap(text: string, width: number): string[] {
  if (stringWidth(text) <= width) return [text];
  // A number stays with its per cent sign.
  const tied = text.replaceAll(" %", "\u00a0%");
  return wrapAnsi(tied, width, { hard: true }).replaceAll("\u00a0%", " %").split("\n");
}

export function renderSections(sections: readonly Section[]): string {
  return `${sections.map(renderSection).join("\n\n")}\n`;
}

function renderSection({ title, columns = [], rows = [], notes = [], wholeIn, rowsShown = MAX_ROWS }: Section): string {
  const shown = wholeIn ? rows.slice(0, rowsShown) : rows;
  const cut = shown.length < rows.length ? [`... and ${count(rows.length - shown.length)} more, in ${wholeIn}.`] : [];
  const body = [
    ...(shown.length > 0 ? tableLines(setColumns(columns, shown)) : []),
    ...[...cut, ...notes].flatMap((note) => wrap(escapeControls(note), COLUMNS - INDENT.length)),
  ];
  return [...wrap(escapeControls(title), COLUMNS), ...body.map((line) => (INDENT + line).trimEnd())].join("\n");
}

interface SetColumn {
  isText: boolean;
  cells: string[];
  width: number;
}

function setColumns(columns: readonly Column[], rows: readonly Cell[][]): SetColumn[] {
  const shown = rows.map((row) => shownRow(columns, row));
  return columns.map(({ heading, align }, c) => {
    const cells = [escapeControls(heading), ...shown.map((row) => row[c])];
    const width = cells.reduce((most, cell) => Math.max(most, stringWidth(cell)), 1);
    return { isText: align === "left", cells, width };
  });
}

function excessOf(columns: readonly SetColumn[]): number {
  return INDENT.length + sumOf(columns, ({ width }) => width + GAP.length) - GAP.length - COLUMNS;
}

/** A column without a heading explains the one before it, and stays beside that. */
function panelsOf([first, ...others]: readonly SetColumn[]): SetColumn[][] {
  const units: SetColumn[][] = [];
  for (const column of others) {
    if (column.cells[0] === "" && units.length > 0) units[units.length - 1].push(column);
    else units.push([column]);
  }
  const panels = [[first]];
  for (const unit of units) {
    const last = panels[panels.length - 1];
    if (last.length > 1 && excessOf([...last, ...unit]) > 0) panels.push([first, ...unit]);
    else last.push(...unit);
  }
  return panels;
}

/** A table that is too wide has its texts wrapped. If that is not enough, its last columns go into a second one. */
function tableLines(columns: readonly SetColumn[]): string[] {
  while (excessOf(columns) > 0) {
    const [widest] = columns.filter(({ isText }) => isText).sort((a, b) => b.width - a.width);
    if (!widest || widest.width <= MIN_TEXT_WIDTH) break;
    widest.width--;
  }
  return panelsOf(columns).flatMap((panel, p) => [
    ...(p > 0 ? [""] : []),
    ...panel[0].cells.flatMap((_, row) =>
      p > 0 && panel.slice(1).every(({ cells }) => cells[row] === "") ? [] : rowLines(panel, row),
    ),
  ]);
}

function rowLines(columns: readonly SetColumn[], row: number): string[] {
  const cells = columns.map(({ cells, width }) => wrap(cells[row], width));
  const height = Math.max(...cells.map(({ length }) => length));
  const lines = Array.from({ length: height }, (_, line) =>
    columns.map(({ isText, width }, c) => {
      const text = cells[c][line] ?? "";
      const padding = " ".repeat(Math.max(0, width - stringWidth(text)));
      return isText ? text + padding : padding + text;
    }),
  );
  return lines.map((line) => line.join(GAP)).filter((line) => line.trim() !== "");
}
