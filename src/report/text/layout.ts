// Sets sections as plain text that fits a terminal of 80 columns.
import { sumOf } from "../../support/collections.js";
import { count } from "../../support/words.js";
import { escapeControls, type Section } from "./section.js";

export const COLUMNS = 80;
const INDENT = "  ";
const GAP = "  ";
const MAX_ROWS = 20;
/** A column of text is not wrapped more narrowly than this. */
const MIN_TEXT_WIDTH = 20;
const DOUBLE_WIDTH = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60]/g;

/** Letters of East Asian scripts take two columns. So do most beyond U+FFFF, which `length` counts twice. */
function widthOf(text: string): number {
  return text.length + (text.match(DOUBLE_WIDTH)?.length ?? 0);
}

/** Breaks between words, and within a word that is longer than a line. */
export function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines = [""];
  // A number stays with its per cent sign.
  for (const word of text.split(/ (?!%)/)) {
    const last = lines.length - 1;
    if (lines[last] !== "" && widthOf(`${lines[last]} ${word}`) <= width) {
      lines[last] += ` ${word}`;
      continue;
    }
    if (lines[last] !== "") lines.push("");
    for (const letter of word) {
      if (widthOf(lines[lines.length - 1] + letter) > width) lines.push("");
      lines[lines.length - 1] += letter;
    }
  }
  return lines;
}

export function renderSections(sections: readonly Section[]): string {
  return `${sections.map(renderSection).join("\n\n")}\n`;
}

function renderSection({ title, headings = [], rows = [], notes = [], wholeIn }: Section): string {
  const shown = wholeIn && rows.length > MAX_ROWS ? rows.slice(0, MAX_ROWS) : rows;
  const cut = shown.length < rows.length ? [`... and ${count(rows.length - shown.length)} more, in ${wholeIn}.`] : [];
  const body = [
    ...(shown.length > 0 ? tableLines(headings, shown) : []),
    ...[...cut, ...notes].flatMap((note) => wrap(escapeControls(note), COLUMNS - INDENT.length)),
  ];
  return [...wrap(escapeControls(title), COLUMNS), ...body.map((line) => (INDENT + line).trimEnd())].join("\n");
}

interface Column {
  isText: boolean;
  cells: string[];
  width: number;
}

function excessOf(columns: readonly Column[]): number {
  return INDENT.length + sumOf(columns, ({ width }) => width + GAP.length) - GAP.length - COLUMNS;
}

/** A table that is too wide has its texts wrapped. If that is not enough, its last columns go into a second one. */
function tableLines(headings: readonly string[], rows: readonly string[][]): string[] {
  const columns = headings.map((heading, c): Column => {
    const cells = [heading.replace(/^</, ""), ...rows.map((row) => escapeControls(row[c]))];
    return {
      isText: heading.startsWith("<"),
      cells,
      width: cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 1),
    };
  });
  while (excessOf(columns) > 0) {
    const [widest] = columns.filter(({ isText }) => isText).sort((a, b) => b.width - a.width);
    if (!widest || widest.width <= MIN_TEXT_WIDTH) break;
    widest.width--;
  }
  const [first, ...others] = columns;
  const panels = [[first]];
  for (const column of others) {
    const last = panels[panels.length - 1];
    if (last.length > 1 && excessOf([...last, column]) > 0) panels.push([first, column]);
    else last.push(column);
  }
  return panels.flatMap((panel, p) => [
    ...(p > 0 ? [""] : []),
    ...first.cells.flatMap((_, row) => rowLines(panel, row)),
  ]);
}

function rowLines(columns: readonly Column[], row: number): string[] {
  const cells = columns.map(({ cells, width }) => wrap(cells[row], width));
  const height = Math.max(...cells.map(({ length }) => length));
  const lines = Array.from({ length: height }, (_, line) =>
    columns.map(({ isText, width }, c) => {
      const text = cells[c][line] ?? "";
      const padding = " ".repeat(width - widthOf(text));
      return isText ? text + padding : padding + text;
    }),
  );
  return lines.map((line) => line.join(GAP)).filter((line) => line.trim() !== "");
}
