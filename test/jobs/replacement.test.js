// What each output of each command may replace.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { compare, convert, exportSite, fit, predict, simulate, validate } from "../../src/index.js";
import { csvFile, fixture, run, scratch, textOf, VMF1_DAY } from "../helpers/files.js";
import { gridFile, simulated } from "../helpers/jobs.js";

const grid = gridFile();
const rows = await simulated({ sites: 3, days: 60, stepHours: 24, grid });
const input = { inputs: [csvFile(rows)], grid };
const weather = {
  ...input,
  inputs: [csvFile(rows.slice(0, 60).map((row) => ({ ...row, station: "ALGO" })))],
  coefficients: "landskron2016-sigma",
};
const [stamped, normals] = [scratch("release.json"), scratch("normals.json")];
await fit({
  inputs: [csvFile(await simulated({ from: "2010", sites: 3, days: 40, grid }))],
  grid,
  id: "x",
  output: stamped,
  saveNormals: normals,
});

const REVIEWS = { residuals: [".csv", ".nc", ".csv.gz"], rejected: [".csv"], report: [".html"] };
const TABLES = [".csv", ".md", ".tex", ".md.gz"];
const JOBS = [
  [fit, input, { output: [".json", ".json.gz"], saveNormals: [".json"], table: TABLES, ...REVIEWS }],
  [
    compare,
    { ...input, candidates: { global: {} } },
    { output: [".json"], table: TABLES, rejected: [".csv"], report: [".html"] },
  ],
  [validate, { ...input, coefficients: "landskron2016" }, { output: [".json"], table: TABLES, ...REVIEWS }],
  [predict, weather, { output: [".csv", ".json", ".vmf1_g", ".tro"] }],
  [
    predict,
    { coefficients: "landskron2016", grid, lat: 1, lon: 1, height: 1, time: "2020-01-01" },
    { output: [".csv", ".json"] },
  ],
  [
    exportSite,
    { coefficients: "landskron2016", grid, lat: 1, lon: 1, height: 1 },
    { output: [".h", ".py", ".m", ".f90", ".json", ".json.gz"] },
  ],
  [convert, input, { output: [".csv", ".nc", ".csv.gz"] }],
  [simulate, { days: 2 }, { output: [".csv", ".nc"] }],
];
const OTHERS = {
  "a stamped file": textOf(stamped),
  "a table of rows": "time,station,zwd_m\n2013-01-01,A,0.1\n",
  "a VMF file": textOf(process.env.TROPOFIT_REFERENCE_DATA ? VMF1_DAY.inputs[0] : fixture("text/vmf1.txt")),
  "other months' normals": textOf(normals),
};

const cases = JOBS.flatMap(([job, options, outputs]) =>
  Object.entries(outputs).flatMap(([key, endings]) => endings.map((ending) => [job.name, key, ending, job, options])),
);
test.each(cases)("%s, %s as %s, replaces its own output alone", async (_, key, ending, job, options) => {
  const path = scratch(`out${ending}`);
  for (const [name, content] of Object.entries(OTHERS)) {
    writeFileSync(path, content);
    await expect(job({ ...options, [key]: path }), name).rejects.toThrow(/--force/);
    expect(textOf(path) === content, name).toBe(true);
  }
  await job({ ...options, [key]: path, force: true });
  await job({ ...options, [key]: path });
  expect(textOf(path)).not.toBe(OTHERS["other months' normals"]);
  if (ending.endsWith(".gz")) expect(gunzipSync(readFileSync(path)).length).toBeGreaterThan(100);
});

test("a plot replaces a plot, and no other file of its name", async () => {
  const figures = scratch("plots");
  await fit({ ...input, figures });
  await fit({ ...input, figures });
  writeFileSync(join(figures, "ellipses.svg"), OTHERS["a stamped file"]);
  await expect(fit({ ...input, figures })).rejects.toThrow(/ellipses.svg is the release x/);
});

describe("a year's rows", async () => {
  const [first, second] = [scratch("y2018.csv"), scratch("y2019.csv")];
  await simulate({ from: "2018", sites: 3, output: first });
  await simulate({ from: "2019", sites: 3, output: second });

  test.each([
    ["fit", "--residuals"],
    ["convert", "-o"],
  ])("survive %s %s with its name forgotten", (command, flag) => {
    const before = textOf(first);
    expect([run([command, flag, first, second]).status, textOf(first) === before]).toEqual([1, true]);
  });

  test("are never replaced as an input, even by force", async () => {
    await expect(convert({ inputs: [first], output: first, force: true })).rejects.toThrow(/also an input/);
  });

  test("live on in their normals, until new ones cover them", async () => {
    const saveNormals = scratch("n.json");
    await fit({ inputs: [first], saveNormals });
    await expect(fit({ inputs: [second], saveNormals })).rejects.toThrow(/months that the new ones lack: 2018-01/);
    await fit({ inputs: [first, second], saveNormals });
    expect((await fit({ inputs: [saveNormals] })).years.map(({ year }) => year)).toEqual([2018, 2019]);
  });
});
