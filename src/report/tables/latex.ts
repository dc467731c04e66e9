// A table for LaTeX's plain article class, without any package. It is set in smaller type, wrapped and continued to fit.

import { sumOf } from "../../support/collections.js";
import { type Column, escapeControls, type Section, shownRow } from "./section.js";

/**
 * Tried in turn. `lineEm` is the least width of a line among the options 10pt, 11pt and 12pt, and `leastEm` is how
 * narrowly a column of text or of numbers may be wrapped.
 */
const SIZES = [
  { command: "\\small", lineEm: 35.5, leastEm: { left: 10, right: Number.POSITIVE_INFINITY } },
  { command: "\\footnotesize", lineEm: 39, leastEm: { left: 10, right: Number.POSITIVE_INFINITY } },
  { command: "\\scriptsize", lineEm: 43, leastEm: { left: 10, right: Number.POSITIVE_INFINITY } },
  { command: "\\scriptsize", lineEm: 43, leastEm: { left: 4, right: 8 } },
];
const GAP_EM = 0.8;
/** What a power of ten takes beyond its exponent's "e". */
const POWER_EM = 1;
const LONGEST_WORD_IN_PROSE_EM = 9;
/** A page has room for these beside the caption. */
const LINES_IN_A_FLOAT = 33;
/** LaTeX can hold only so many floats that it has not yet placed. */
const MOST_WAITING_FLOATS = 10;

const COMMANDS: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "°": "$^\\circ$",
  // Two would become a dash.
  "-": "-{}",
  // At the start of a row, these would be taken for an argument of the line break before it.
  "[": "{[}",
  "*": "{*}",
};

function escaped(text: string): string {
  return text.replace(/[\\~^<>|[*#$%&_{}°]|-(?=-)/g, (mark) => COMMANDS[mark] ?? `\\${mark}`);
}

/** No letter of Computer Modern is wider than the first entry that it matches. Others may be an em wide. */
const LETTER_WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ .,:;'!|[\]ijlf]/, 0.34],
  [/[()rst]/, 0.4],
  [/[\dacegoz/]/, 0.5],
  [/[a-ln-vxy]/, 0.56],
  [/[A-LN-VX-Zmw%<>=+-]/, 0.84],
];

function widthEm(text: string): number {
  const powers = text.match(/\de[-+]\d/g) ?? [];
  return (
    POWER_EM * powers.length +
    sumOf(text, (letter) => LETTER_WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? 1.05)
  );
}

/** Escaped, with places to break each word that is longer than a line: after its marks, or else where it is full. */
function breakable(text: string, lineEm: number): string {
  return text.replace(/\S+/g, (word) => {
    if (widthEm(word) <= lineEm) return escaped(word);
    const pieces = [""];
    for (const letter of word) {
      const piece = pieces[pieces.length - 1];
      if (/[-:_/]$/.test(piece) || widthEm(piece + letter) > lineEm) pieces.push(letter);
      else pieces[pieces.length - 1] += letter;
    }
    return pieces.map(escaped).join("\\allowbreak{}");
  });
}

/** At most. Two ragged lines in a row hold more than one full line. */
function linesOf(text: string, lineEm: number): number {
  return widthEm(text) <= lineEm ? 1 : Math.ceil((2 * widthEm(text)) / lineEm);
}

/** With a true minus, and a power of ten for an exponent. */
function numbers(text: string): string {
  return escaped(text)
    .replace(/(-?[\d.]+)e\+?(-?\d+)/g, "$$$1{\\times}10^{$2}$$")
    .replace(/(?<=^| )-(?=\d)/g, "$$-$$");
}

interface SetColumn {
  align: Column["align"];
  naturalEm: number;
  widthEm: number;
}

const totalEm = (columns: readonly SetColumn[]): number => sumOf(columns, (one) => one.widthEm + GAP_EM) - GAP_EM;

/** Takes the first size that holds the table, once its widest columns are wrapped. */
function fitted(natural: readonly SetColumn[]): { command: string; lineEm: number; columns: SetColumn[] } {
  const tried = SIZES.map((size) => {
    const columns = natural.map((column) => ({ ...column }));
    while (totalEm(columns) > size.lineEm) {
      const [widest] = columns
        .filter(({ align, widthEm }) => widthEm > size.leastEm[align])
        .sort((a, b) => b.widthEm - a.widthEm);
      if (!widest) break;
      widest.widthEm = Math.ceil(4 * widest.widthEm - 1) / 4;
    }
    return { ...size, columns };
  });
  return tried.find(({ columns, lineEm }) => totalEm(columns) <= lineEm) ?? tried[tried.length - 1];
}

interface SetRow {
  text: string;
  lines: number;
  /** A row with an empty first cell belongs to the one above. */
  kind: "heading" | "first" | "further" | "note";
}

function cellsRow(cells: readonly string[], columns: readonly SetColumn[]): SetRow {
  const set = columns.map(({ align, naturalEm, widthEm: lineEm }, c) => {
    if (align === "right") return (lineEm < naturalEm ? "\\raggedleft " : "") + numbers(cells[c]);
    return widthEm(cells[c]) > lineEm ? `\\raggedright ${breakable(cells[c], lineEm)}` : escaped(cells[c]);
  });
  const lines = Math.max(...columns.map((column, c) => linesOf(cells[c], column.widthEm)));
  return { text: `${set.join(" & ")} \\\\`, lines, kind: cells[0] === "" ? "further" : "first" };
}

function headingRow(heading: string, columns: readonly SetColumn[]): SetRow {
  const lineEm = Math.floor(totalEm(columns));
  const [align, text] =
    widthEm(heading) > lineEm
      ? [`p{${lineEm}em}`, breakable(heading, LONGEST_WORD_IN_PROSE_EM)]
      : ["l", escaped(heading)];
  return {
    text: `\\multicolumn{${columns.length}}{@{}${align}@{}}{\\textit{${text}}} \\\\`,
    lines: linesOf(heading, lineEm),
    kind: "heading",
  };
}

function noteRow(note: string, lineEm: number): SetRow {
  const text = `\\par\\raggedright ${breakable(escapeControls(note), LONGEST_WORD_IN_PROSE_EM)}`;
  return { text, lines: linesOf(note, lineEm), kind: "note" };
}

/** Rows that belong together stay in one float if they can, and each float repeats the heading that it goes on with. */
function intoFloats(rows: readonly SetRow[]): SetRow[][] {
  const floats: SetRow[][] = [[]];
  let heading: SetRow[] = [];
  for (const row of rows) {
    const last = floats[floats.length - 1];
    if (row.kind === "heading" || row.kind === "note") heading = [];
    if (last.length > 1 && sumOf(last, ({ lines }) => lines) + row.lines > LINES_IN_A_FLOAT) {
      const start = row.kind === "further" ? last.findLastIndex(({ kind }) => kind === "first") : -1;
      const moved = start > 1 ? last.splice(start) : [];
      if (last[last.length - 1].kind === "heading") last.pop();
      floats.push([...heading, ...moved]);
    }
    floats[floats.length - 1].push(row);
    if (row.kind === "heading") heading = [row];
  }
  return floats;
}

/** A row of one cell is a heading across the table. The last column must not hold long text. */
export function latex({ title, columns = [], rows = [], notes = [] }: Section): string[] {
  const head = columns.map(({ heading }) => heading);
  const shown = rows.map((row) => shownRow(columns.slice(0, row.length), row, ""));
  const full = [head, ...shown.filter(({ length }) => length > 1)];
  const layout = fitted(
    columns.map(({ align }, c) => {
      const naturalEm = full.reduce((most, cells) => Math.max(most, widthEm(cells[c])), 0);
      return { align, naturalEm, widthEm: naturalEm };
    }),
  );
  const aligns = layout.columns.map(({ align, naturalEm, widthEm }) =>
    widthEm < naturalEm ? `p{${widthEm}em}` : align[0],
  );
  const floats = intoFloats([
    ...shown.map((cells) =>
      cells.length > 1 ? cellsRow(cells, layout.columns) : headingRow(cells[0], layout.columns),
    ),
    ...notes.map((note) => noteRow(note, layout.lineEm)),
  ]);
  const caption = `\\caption{${breakable(escapeControls(title), LONGEST_WORD_IN_PROSE_EM)}.}`;
  const tabular = (body: readonly SetRow[]): string[] => [
    `\\begin{tabular}{@{}${aligns.join("")}@{}}`,
    ...["\\hline", cellsRow(head, layout.columns).text, "\\hline", ...body.map(({ text }) => text), "\\hline"],
    "\\end{tabular}\\par\\smallskip",
  ];
  return floats.flatMap((own, f) => {
    const body = own.filter(({ kind }) => kind !== "note");
    return [
      ...(f > 0 && f % MOST_WAITING_FLOATS === 0 ? ["\\clearpage"] : []),
      "\\begin{table}",
      f === 0 ? caption : "\\addtocounter{table}{-1}\\caption{Continued.}",
      `\\smallskip\\centering${layout.command}\\setlength{\\tabcolsep}{${GAP_EM / 2}em}`,
      ...(body.length > 0 ? tabular(body) : []),
      ...own.slice(body.length).map(({ text }) => text),
      "\\end{table}",
    ];
  });
}
