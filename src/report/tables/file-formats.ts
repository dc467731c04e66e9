// A table as CSV, Markdown or LaTeX. In each, the user's text stays text.

import { textCell } from "../../support/text-cell.js";
import { SYNTHETIC_NOTICE } from "../../support/words.js";
import { latex } from "./latex.js";
import { type Cell, escapeControls, numberIn, type Section, shownRow } from "./section.js";

export interface MainTable extends Section {
  /** The same with fewer columns, for the width of a printed page. */
  narrow?: Section;
}

function csv({ columns = [], rows = [] }: Section, isSynthetic: boolean): string[] {
  const show = (cell: Cell): string => (typeof cell === "string" ? textCell(cell) : String(numberIn(cell) ?? ""));
  return [
    ...(isSynthetic ? [`# ${SYNTHETIC_NOTICE}`] : []),
    columns.map(({ key, heading }) => key ?? heading).join(","),
    ...rows.map((row) => columns.map((_, c) => show(row[c])).join(",")),
  ];
}

function markdown({ title, columns = [], rows = [], notes = [] }: Section): string[] {
  const escaped = (text: string): string => escapeControls(text).replace(/[\\`*_[\]<>|&~$]/g, "\\$&");
  const shown = [columns.map(({ heading }) => heading), ...rows.map((row) => shownRow(columns, row, ""))];
  const [head, ...body] = shown.map((cells) => cells.map(escaped));
  const rule = columns.map(({ align }) => (align === "right" ? "---:" : "---"));
  const lines = [head, rule, ...body].map((cells) => `| ${cells.join(" | ")} |`);
  return [...lines, "", escaped([`${title}.`, ...notes].join(" "))];
}

/** The title of a table says whether its rows are synthetic, but CSV has no title. */
type TableFormat = (table: MainTable, isSynthetic: boolean) => string[];
const FORMATS: Record<string, TableFormat> = {
  ".csv": csv,
  ".md": markdown,
  ".tex": (table) => latex(table.narrow ?? table),
};

export function tableFormatOf(path: string): TableFormat | undefined {
  return Object.entries(FORMATS).find(([ending]) => path.toLowerCase().endsWith(ending))?.[1];
}

export function formatTable(table: MainTable, path: string, isSynthetic: boolean): string {
  return `${(tableFormatOf(path) ?? csv)(table, isSynthetic).join("\n")}\n`;
}
