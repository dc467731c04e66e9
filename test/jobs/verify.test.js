import { copyFileSync, existsSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { fit, verify } from "../../src/index.js";
import { csvFile, data, GPT2W, project, run, scratch, textOf, withReference } from "../helpers/files.js";
import { globalOf, gridFile, simulated } from "../helpers/jobs.js";

const grid = gridFile();
const years = await Promise.all(
  [2013, 2014, 2015].map((year) =>
    simulated({ sites: 4, from: `${year}`, days: 360, stepHours: 72, seed: year, grid }),
  ),
);
const inputs = years.map((rows, i) => csvFile(rows, `${2013 + i}.csv`));
const file = await fit({
  inputs,
  grid,
  robust: "huber",
  by: [project("datasets/regions.geojson")],
  id: "x",
  accept: ["odd-year"],
});
const edited = (edit) => {
  const copy = structuredClone(file);
  edit(copy);
  return copy;
};

it("passes a file with its inputs, in any order and under any name", async () => {
  const renamed = scratch("other.csv");
  copyFileSync(inputs[0], renamed);
  expect(await verify({ coefficients: file, inputs: [inputs[2], dirname(inputs[1]), renamed], grid })).toMatchObject({
    verified: true,
    failures: [],
  });
});

it.each([
  [{ missing: ["2015.csv"] }, inputs.slice(0, 2)],
  [{ changed: ["2015.csv"], missing: [] }, inputs.with(2, scratch("2015.csv", `${textOf(inputs[2])}\n`))],
  [{ unrecorded: ["more.csv"] }, [...inputs, csvFile(years[0].slice(1), "more.csv")]],
])("names the inputs: %o", async (faults, given) => {
  expect(await verify({ coefficients: file, inputs: given, grid })).toMatchObject({ verified: false, ...faults });
});

it.each([
  ["a value", (copy) => (globalOf(copy).values[1] *= 1 + 1e-6), /models.temperature-humidity.global.values.1 is/],
  ["a σ", (copy) => (globalOf(copy).errorModel.slope = 0), /errorModel.slope is 0/],
  ["an option", (copy) => delete copy.provenance.options.robust, /different: models/],
  ["a model", (copy) => delete copy.models.temperature, /models.temperature is nothing/],
  ["the advice", (copy) => (copy.recommendation.use = "mine"), /recommendation.use/],
  ["the period", (copy) => (copy.provenance.timeSpan.from = "2000"), /provenance.timeSpan/],
  ["the grid", (copy) => (copy.background.fingerprint = "0"), /Give that grid/],
  [
    "a value of another release",
    (copy) => {
      copy.provenance.toolVersion = "0.1.0";
      globalOf(copy).values.fill(0);
    },
    /release 0.1.0, so a result that was corrected/,
  ],
])("fails where %s was changed", async (_, edit, cause) => {
  const { verified, failures } = await verify({ coefficients: edited(edit), inputs, grid });
  expect([verified, failures.join()]).toEqual([false, expect.stringMatching(cause)]);
});

it("writes no file that a coefficient file asks for", async () => {
  const output = scratch("planted.json");
  await expect(
    verify({ coefficients: edited((copy) => (copy.provenance.options.output = output)), inputs, grid }),
  ).rejects.toThrow(/"output"/);
  expect(existsSync(output)).toBe(false);
});

it("passes a chain of normals by its last link or by its rows, and sets the status", async () => {
  const [first, second, output] = ["1.json", "2.json", "c.json"].map((name) => scratch(name));
  await fit({ inputs: [inputs[0]], grid, saveNormals: first });
  await fit({ inputs: [first, inputs[1]], grid, saveNormals: second });
  await fit({ inputs: [second, inputs[2]], grid, output, accept: ["odd-year"] });
  const given = [[second, inputs[2]], inputs, [first, second, ...inputs], inputs.slice(1)];
  expect(given.map((some) => run(["verify", output, ...some, "--grid", grid]).status)).toEqual([0, 0, 0, 1]);
});

it("knows weather and station lists among the inputs", async () => {
  const pick = (...keys) =>
    years[0].map((row) => Object.fromEntries(["station", ...keys].map((key) => [key, row[key]])));
  const delays = csvFile(pick("time", "zwd_m"));
  const met = csvFile(pick("time", "temperature_c", "vapour_pressure_hpa"), "met.csv");
  const list = csvFile(
    pick("lat_deg", "lon_deg", "height_m").filter((_, i) => i % 120 === 0),
    "list.csv",
  );
  const coefficients = await fit({ inputs: [delays], met: [met], stations: [list], grid });
  expect((await verify({ coefficients, inputs: [list, met, delays], grid })).failures).toEqual([]);
});

it("judges a file of another release by its coefficients and errors", async () => {
  const coefficients = edited((copy) => {
    copy.provenance.toolVersion = "0.3.2";
    copy.recommendation.use = "what that release said";
    delete globalOf(copy).moments;
  });
  expect(await verify({ coefficients, inputs, grid })).toMatchObject({ verified: true, otherRelease: "0.3.2" });
});

withReference("a vgosDB session", () => {
  it("is known by the hash that its reader gives", async () => {
    const session = data("vgosdb/14MAY06XA");
    const coefficients = await fit({
      inputs: [data("vmf/2013001.vmf1_g")],
      met: [session],
      stations: [data("stations/gnss.ell")],
      grid: GPT2W,
    });
    const given = [data("vmf/2013001.vmf1_g"), session, data("stations/gnss.ell")];
    expect((await verify({ coefficients, inputs: given, grid: GPT2W })).failures).toEqual([]);
  });
});
