// Each kind of table is compiled in a plain article, and read back from the PDF.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { compare, fit, validate } from "../../src/index.js";
import { formatTable } from "../../src/report/tables/file-formats.js";
import { numberColumn, textColumn } from "../../src/report/tables/section.js";
import { csvFile, findTool, scratch, textOf, withTool } from "../helpers/files.js";
import { cloudy, globalOf } from "../helpers/jobs.js";

const LONG = "Northern_Rocky_Mountains_and_HIGH_PLAINS & 100% {dry} #1 ~^\\ Côte";
const rows = (await cloudy({ days: 120, sites: 8 })).map((row, i) => ({
  ...row,
  zone: row.lat_deg > 40 ? LONG : "[south]",
  radiation_in_joules_per_square_metre: 4e6 * ((i * 3) % 7),
}));
const input = { inputs: [csvFile(rows)], screening: false };
const TERMS = ["T,e,zwd0,zwd0:cloud"];
const MANY_TERMS = [`${TERMS},zwd0:rain,zwd0:T0,zwd0:T,zwd0:e,zwd0:e0,zwd0:daily,radiation_in_joules_per_square_metre`];

async function tableOf(job, options, ending = "tex") {
  const table = scratch(`table.${ending}`);
  const result = await job({ ...input, ...options, table });
  return { result, text: textOf(table) };
}

/** LaTeX's complaints, and the text of the pages. */
function compiled(table, size = "10pt") {
  const folder = dirname(scratch("table.tex", table));
  const paper = `\\documentclass[${size}]{article}\\begin{document}Text.\\input{table}\\end{document}`;
  writeFileSync(join(folder, "paper.tex"), paper);
  const run = (...words) => spawnSync(words[0], words.slice(1), { cwd: folder, encoding: "utf8" });
  const { status, stdout } = run("pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex");
  const faults = stdout.match(/^(!|Overfull|.*Float too large).*/gm) ?? [];
  return { status, faults, pages: run("pdftotext", "-layout", "paper.pdf", "-").stdout };
}

withTool(findTool("pdflatex") && findTool("pdftotext"))("a LaTeX table", () => {
  const custom = () => fit({ ...input, terms: MANY_TERMS, output: scratch(`${"a_long_name".repeat(9)}.json`) });
  const candidates = { plain: {}, [LONG]: { terms: MANY_TERMS }, [`${LONG}?`]: { terms: ["T,absent"] } };

  it.each([
    ["of a plain fit", fit, () => ({ fix: ["M1=0.0005"] }), /M1 \[m\/K\] +0.0005 +fixed/],
    ["of the site model", fit, () => ({ model: ["site"], only: [rows[0].station] }), /semiannualCos/],
    ["of groups with terms", fit, () => ({ terms: MANY_TERMS, by: ["column:zone"] }), /Model T, e, zwd0, zwd0:cloud/],
    ["of many groups", fit, () => ({ terms: TERMS, by: ["station", "month"] }), /Continued/],
    [
      "of a validation",
      validate,
      async () => ({ coefficients: await custom(), by: ["column:zone", "season"] }),
      /T, e, zwd0,/,
    ],
    [
      "of a comparison",
      compare,
      () => ({ candidates, against: "plain" }),
      /better +8\/8.*Gain over plain.*was not\sfitted/s,
    ],
  ])("%s fits a plain article", async (_, job, optionsOf, shown) => {
    const { text } = await tableOf(job, await optionsOf());
    for (const size of ["10pt", "12pt"]) {
      expect(compiled(text, size)).toEqual({ status: 0, faults: [], pages: expect.stringMatching(shown) });
    }
  });

  it("loses no row where it runs over many pages", () => {
    const names = Array.from({ length: 2000 }, (_, i) => `row${i}`);
    const table = {
      title: "Rows",
      columns: [textColumn("name"), numberColumn("n")],
      rows: names.map((name) => [name, 1]),
    };
    const { faults, pages } = compiled(formatTable(table, "a.tex", false));
    expect([faults, pages.match(/row\d+/g)]).toEqual([[], names]);
  });

  it("would be found out if it were too wide", () => {
    expect(compiled(`\\begin{tabular}{l}${"wide ".repeat(30)}\\end{tabular}`).faults).toHaveLength(1);
  });
});

it("goes on in another float with the heading and a whole group", async () => {
  const { text } = await tableOf(fit, { model: ["custom"], terms: MANY_TERMS, by: ["month"] });
  const openings = [...text.matchAll(/Continued.*?\\hline.*?\\hline\n(.*?)\n(\w*) &/gs)];
  expect(openings.length).toBeGreaterThan(0);
  for (const [, heading, group] of openings) expect([heading.includes("Model T, e"), group.length]).toEqual([true, 3]);
});

it.each(["tex", "md"])("rounds a value in .%s by its error, and names a custom model's terms", async (ending) => {
  const { result, text } = await tableOf(fit, { model: ["custom"], terms: TERMS }, ending);
  const { values, standardErrors } = globalOf(result, "custom");
  const [value, error] = /zwd0:cloud (?:\| 1 )?[&|] (\S+) [&|] (\S+)/.exec(text).slice(1);
  expect(error).toBe(standardErrors[3].toPrecision(2));
  expect(value).toBe(values[3].toFixed(error.split(".")[1].length));
  expect(text).toContain("T, e, zwd0, zwd0:cloud");
});
