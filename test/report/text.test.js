import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { renderSections, wrap } from "../../src/report/tables/plain-text.js";
import { numberColumn, textColumn } from "../../src/report/tables/section.js";
import { COMMAND, csvFile, EMBEDDED, findTool, records, run, scratch, textOf, withTool } from "../helpers/files.js";
import { gridFile, simulated } from "../helpers/jobs.js";

const tooLong = (text) => text.split("\n").filter((line) => line.length > 80);
const COMMANDS = [...run(["--help"]).stdout.matchAll(/^ {2}tropofit (\w+)/gm)].map(([, name]) => name);

it.each(["", ...COMMANDS])("fits the help of %s into 80 columns, with examples and no types", (name) => {
  const { stdout } = run([name, "--help"].filter(Boolean));
  expect(COMMANDS).toContain("export");
  expect(tooLong(stdout)).toEqual([]);
  expect(stdout).toMatch(/Examples:\n#.*\ntropofit /);
  expect(stdout).not.toMatch(/\[(string|boolean|number)\]/);
});

it("fits every summary into 80 columns, for many stations with long names", async () => {
  const rows = (await simulated({ days: 70, m2Spread: 0.002, grid: gridFile() })).flatMap((row, i) =>
    ["", " and its twin with a name that goes on and on", "?"].map((end) => ({
      ...row,
      station: row.station + end,
      temperature_c: i % 97 === 0 ? 80 : row.temperature_c,
      ...(end === "?" && { lat_deg: null, lon_deg: null, height_m: null }),
    })),
  );
  const input = [csvFile(rows), "--grid", gridFile()];
  const output = scratch("c.json");
  const models = ["--model", "temperature,temperature-humidity,site,power-law", "--terms", "T,e,p,annual"];
  const summaries = [
    ["fit", ...input, ...models, "--by", "station", "--cross-validate", "month", "-o", output],
    ["validate", ...input, "-c", output],
    ["diff", "landskron2016", output],
    ["compare", ...input, "--try", "a name that goes on and on=--by station", "--try", "x=--by absent.geojson"],
  ].map((words) => run(words).stdout);
  expect(summaries.flatMap(tooLong)).toEqual([]);
  expect(summaries[0]).toMatch(/^Fit to.*Rows:.*published \(held-out.*Groups of site.*the file serves/s);
  expect(summaries[0]).toMatch(
    /and 33 more, in --json, under models.site.groups.*verdicts over the published values: .*a tie in \d+/s,
  );
  expect(summaries[0].replace(/\s+/g, " ")).toMatch(/and 13 more. All are in --json, under stationsWithoutCoordinates/);
  expect(summaries[1]).toMatch(/and 33 more, in --json, under stations/);
});

it("gives an error two digits, and its value no more", () => {
  const rows = records(textOf(EMBEDDED)).map((row, i) => ({ ...row, zwd_m: row.zwd_m + 0.09 * Math.sin(i * i) }));
  for (const input of [EMBEDDED, csvFile(rows)]) {
    const [, value, error] = /M2 \[m\/hPa\] +(\S+) +(\S+)/.exec(run(["fit", input, "--no-screening"]).stdout);
    expect(error).toMatch(/^0\.0+[1-9]\d$/);
    expect(value).toHaveLength(error.length);
  }
});

it("loses no cell of a table that is too wide, and counts wide letters twice", () => {
  const columns = [textColumn("name"), ...Array.from({ length: 12 }, (_, c) => numberColumn(`heading ${c}`))];
  const text = renderSections([{ title: "Wide", columns, rows: [columns.map((_, c) => `cell${c}.`)] }]);
  expect(tooLong(text)).toEqual([]);
  expect(columns.filter((_, c) => !text.includes(`cell${c}.`))).toEqual([]);
  expect(wrap("筑波".repeat(3), 8)).toEqual(["筑波筑波", "筑波"]);
});

it("keeps a column without a heading beside the one before it, and repeats no row that has nothing more", () => {
  const columns = [textColumn("name"), numberColumn("a"), numberColumn("b"), textColumn()];
  const rows = [
    ["first", "1".repeat(65), "", ""],
    ["second", "2", "3", "better"],
  ];
  const [, second] = renderSections([{ title: "Wide", columns, rows }]).split("\n\n");
  expect(second).toBe("  name    b\n  second  3  better\n");
});

withTool(findTool("script"))("on a terminal", () => {
  it("wraps remarks too", () => {
    const line = [process.execPath, COMMAND, "fit", EMBEDDED, "--only", "KOKEE"].map((word) => `"${word}"`).join(" ");
    const { stdout } = spawnSync("script", ["-qec", line, "/dev/null"], { encoding: "utf8" });
    expect(stdout).toContain("The rows are from one site");
    expect(tooLong(stdout.replaceAll("\r", "\n").replaceAll("\x1b[1G", "\n").replaceAll("\x1b[2K", "\n"))).toEqual([]);
  });
});

it("counts no note as a reason to check before use", () => {
  const saved = scratch("normals.json");
  run(["fit", EMBEDDED, "--save-normals", saved, "--to", "2013-12"]);
  const { warnings, notes } = JSON.parse(run(["fit", saved, "--json", "--covariance", "classical"]).stdout);
  expect([warnings, notes]).toEqual(Array(2).fill([expect.stringMatching(/^Mean absolute differences need/)]));
  expect(run(["fit", saved, "--covariance", "classical"]).stdout).not.toContain("Check before use");
});
