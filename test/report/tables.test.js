import { expect, it } from "vitest";
import { sectionHtml } from "../../src/report/html/markup.js";
import { formatTable } from "../../src/report/tables/file-formats.js";
import { renderSections, wrap } from "../../src/report/tables/plain-text.js";
import { centimetreColumn, textColumn } from "../../src/report/tables/section.js";

const TABLE = {
  title: "Errors",
  columns: [textColumn("station"), { ...centimetreColumn("RMS cm"), key: "rms_m" }],
  rows: [
    ["筑波", 0.01234],
    ["B", { value: 0.5, text: "50 ± 2" }],
    ["C", null],
  ],
};
const RENDERERS = {
  text: (table) => renderSections([table]),
  html: sectionHtml,
  csv: (table) => formatTable(table, "a.csv", false),
  markdown: (table) => formatTable(table, "a.md", false),
  latex: (table) => formatTable(table, "a.tex", false),
};

it.each([
  ["text", "  station  RMS cm\n  筑波       1.23\n  B        50 ± 2\n  C             -\n"],
  ["html", "<tr><td class=t>筑波<td>1.23<tr><td class=t>B<td>50 ± 2<tr><td class=t>C<td>-"],
  ["csv", "station,rms_m\n筑波,0.01234\nB,0.5\nC,\n"],
  ["markdown", "| --- | ---: |\n| 筑波 | 1.23 |\n| B | 50 ± 2 |\n| C |  |\n"],
  ["latex", "筑波 & 1.23 \\\\\nB & 50 ± 2 \\\\\nC &  \\\\\n"],
])("renders the one table as %s", (name, expected) => expect(RENDERERS[name](TABLE)).toContain(expected));

it.each(["text", "html", "markdown", "latex"])("lets no control character through as %s", (name) => {
  const red = "\x1b[31mred ".repeat(20);
  const text = RENDERERS[name]({ ...TABLE, rows: [[red, { value: 1, text: red }]], notes: [red] });
  expect(text.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
});

it("keeps a number with its per cent sign", () => expect(wrap("a gain of 12 %", 12)).toEqual(["a gain of", "12 %"]));
