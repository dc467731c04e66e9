// A table as CSV, Markdown or LaTeX. In each, the user's text stays text.

import { textCell } from "../../support/text-cell.js";
import { SYNTHETIC_NOTICE } from "../../support/words.js";
import { escapeControls } from "../text/section.js";
import type { Cell, DataColumn, DataTable } from "./data-table.js";

const isNumber = (cell: Cell): cell is number => Number.isFinite(cell);

function shownRows({ columns, rows }: DataTable, escaped: (text: string) => string): string[][] {
  const show = ({ show = String }: DataColumn, cell: Cell): string =>
    typeof cell === "string" ? escaped(escapeControls(cell)) : isNumber(cell) ? show(cell) : "";
  return [
    columns.map(({ heading }) => escaped(heading)),
    ...rows.map((row) => columns.map((column, c) => show(column, row[c]))),
  ];
}

function csv({ columns, rows }: DataTable, isSynthetic: boolean): string[] {
  const show = (cell: Cell): string => (typeof cell === "string" ? textCell(cell) : isNumber(cell) ? String(cell) : "");
  return [
    ...(isSynthetic ? [`# ${SYNTHETIC_NOTICE}`] : []),
    columns.map(({ key }) => key).join(","),
    ...rows.map((row) => columns.map((_, c) => show(row[c])).join(",")),
  ];
}

function markdown(table: DataTable): string[] {
  const escaped = (text: string): string => text.replace(/[\\`*_[\]<>|&~$]/g, "\\$&");
  const [head, ...body] = shownRows(table, escaped);
  const rule = table.columns.map(({ show }) => (show ? "---:" : "---"));
  return [...[head, rule, ...body].map((cells) => `| ${cells.join(" | ")} |`), "", `${escaped(table.title)}.`];
}

const LATEX_COMMANDS: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // At the start of a row, these would be taken for an argument of the line break before it.
  "[": "{[}",
  "*": "{*}",
};

function latex(table: DataTable): string[] {
  const escaped = (text: string): string =>
    text.replace(/[\\~^<>|[*#$%&_{}]/g, (mark) => LATEX_COMMANDS[mark] ?? `\\${mark}`);
  const [head, ...body] = shownRows(table, escaped).map((cells) => `${cells.join(" & ")} \\\\`);
  return [
    "\\begin{table}",
    `\\caption{${escaped(escapeControls(table.title))}.}`,
    `\\begin{tabular}{${table.columns.map(({ show }) => (show ? "r" : "l")).join("")}}`,
    ...["\\hline", head, "\\hline", ...body, "\\hline"],
    "\\end{tabular}",
    "\\end{table}",
  ];
}

/** The title of a table says whether its rows are synthetic, but CSV has no title. */
type TableFormat = (table: DataTable, isSynthetic: boolean) => string[];
const FORMATS: Record<string, TableFormat> = { ".csv": csv, ".md": markdown, ".tex": latex };

export function tableFormatOf(path: string): TableFormat | undefined {
  return Object.entries(FORMATS).find(([ending]) => path.toLowerCase().endsWith(ending))?.[1];
}

export function formatTable(table: DataTable, path: string, isSynthetic: boolean): string {
  return `${(tableFormatOf(path) ?? csv)(table, isSynthetic).join("\n")}\n`;
}
