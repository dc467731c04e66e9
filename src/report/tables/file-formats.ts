// A table as CSV, Markdown or LaTeX. In each, the user's text stays text.

import { textCell } from "../../support/text-cell.js";
import { SYNTHETIC_NOTICE } from "../../support/words.js";
import { type Cell, escapeControls, numberIn, type Section, shownRow } from "./section.js";

function escapedRows({ columns = [], rows = [] }: Section, escaped: (text: string) => string): string[][] {
  const shown = [columns.map(({ heading }) => heading), ...rows.map((row) => shownRow(columns, row, ""))];
  return shown.map((cells) => cells.map(escaped));
}

function csv({ columns = [], rows = [] }: Section, isSynthetic: boolean): string[] {
  const show = (cell: Cell): string => (typeof cell === "string" ? textCell(cell) : String(numberIn(cell) ?? ""));
  return [
    ...(isSynthetic ? [`# ${SYNTHETIC_NOTICE}`] : []),
    columns.map(({ key, heading }) => key ?? heading).join(","),
    ...rows.map((row) => columns.map((_, c) => show(row[c])).join(",")),
  ];
}

function markdown(table: Section): string[] {
  const escaped = (text: string): string => text.replace(/[\\`*_[\]<>|&~$]/g, "\\$&");
  const [head, ...body] = escapedRows(table, escaped);
  const rule = (table.columns ?? []).map(({ align }) => (align === "right" ? "---:" : "---"));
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

function latex(table: Section): string[] {
  const escaped = (text: string): string =>
    text.replace(/[\\~^<>|[*#$%&_{}]/g, (mark) => LATEX_COMMANDS[mark] ?? `\\${mark}`);
  const [head, ...body] = escapedRows(table, escaped).map((cells) => `${cells.join(" & ")} \\\\`);
  return [
    "\\begin{table}",
    `\\caption{${escaped(escapeControls(table.title))}.}`,
    `\\begin{tabular}{${(table.columns ?? []).map(({ align }) => (align === "right" ? "r" : "l")).join("")}}`,
    ...["\\hline", head, "\\hline", ...body, "\\hline"],
    "\\end{tabular}",
    "\\end{table}",
  ];
}

/** The title of a table says whether its rows are synthetic, but CSV has no title. */
type TableFormat = (table: Section, isSynthetic: boolean) => string[];
const FORMATS: Record<string, TableFormat> = { ".csv": csv, ".md": markdown, ".tex": latex };

export function tableFormatOf(path: string): TableFormat | undefined {
  return Object.entries(FORMATS).find(([ending]) => path.toLowerCase().endsWith(ending))?.[1];
}

export function formatTable(table: Section, path: string, isSynthetic: boolean): string {
  return `${(tableFormatOf(path) ?? csv)(table, isSynthetic).join("\n")}\n`;
}
