import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { exportSite, fit, predict, simulate, validate } from "../../src/index.js";
import { flagsOf, inventedFile, MOUNTAIN, SOUTHERN } from "../helpers/exports.js";
import { EMBEDDED, fixture, run, scratch, textOf } from "../helpers/files.js";
import { gridFile } from "../helpers/jobs.js";

const grid = gridFile();
const usual = { coefficients: "landskron2016", grid, ...flagsOf(SOUTHERN) };
const exported = (options, name = "zwd.h") => exportSite({ output: scratch(name), ...usual, ...options });
const NOWHERE = { lat: undefined, lon: undefined, height: undefined };
const byStation = inventedFile(["temperature"], {
  grouping: [{ kind: "station" }],
  groups: ["HOBART", "PYRAMID"],
  stationSites: { HOBART: SOUTHERN, PYRAMID: MOUNTAIN },
});

it("exports a fit of one station at its own position, under a header that tells its origin", async () => {
  const rows = scratch("rows.csv");
  await simulate({ lowNoise: true, sites: 1, days: 365, stepHours: 6, grid, output: rows });
  const coefficients = await fit({ inputs: [rows], grid, model: ["site"], id: "mine", release: "1.0.0" });
  const output = scratch("zwd.h");
  const result = await exportSite({ coefficients, grid, output });
  expect(result).toMatchObject({ text: textOf(output), language: "C99", site: { station: "ALGOPARK", heightM: 220 } });
  expect(result.models[0]).toBe("site");
  const header = result.text.slice(0, result.text.indexOf("*/"));
  for (const words of ["SYNTHETIC", "mine 1.0.0", "2013-01-01 to 2013-12-31", "+ M1 * (T - T0)", "M1[m/K]", "Böhm"]) {
    expect(header).toContain(words);
  }
});

it("takes a named station's position, and a height of the user's", async () => {
  const { site } = await exported({ coefficients: byStation, ...NOWHERE, station: "pyramid", height: 5055 });
  expect(site).toEqual({ ...MOUNTAIN, heightM: 5055, station: "PYRAMID" });
});

const trained = (ranges, months = [1, 4, 7, 10]) => inventedFile(["temperature"], { training: { ranges, months } });
const onTable = { background: { model: "table", resolutionDeg: null, fingerprint: null } };
it.each([
  ["unknown-station", { coefficients: byStation, station: "PYRAMID" }],
  ["fitted at another place", { coefficients: inventedFile(["site"], { stationSites: { A: MOUNTAIN } }) }],
  ["the height lies well outside", { coefficients: trained({ heightM: [2000, 3000] }) }],
  ["the climate lies well outside", { coefficients: trained({ backgroundTemperatureC: [-40, -30] }) }],
  ["no season like Apr", { coefficients: trained({}, [1]) }],
  ["doubtful-background", { grid: gridFile({ humidity: 0.6 }) }],
  ["the table's own background", { coefficients: inventedFile(["temperature"], onTable) }],
])("warns, also in the header: %s", async (words, options) => {
  const { warnings, text } = await exported(options);
  expect(warnings.join()).toContain(words);
  expect(text.replace(/\n \* +/g, " ")).toMatch(new RegExp(`WARNING: .*${words}`));
});

it("has no doubt of a station at its own place", async () => {
  const { warnings } = await exported({ coefficients: byStation, station: "HOBART" });
  expect(warnings.filter((warning) => warning.includes("flagged"))).toEqual([]);
});

it.each([
  [{ name: "2fast" }, "a.h", "--name must be"],
  [{ name: "a__b" }, "a.h", "--name must be"],
  [{ name: "a".repeat(26) }, "a.f90", "--name must be"],
  [{}, "a.txt", "must end in .h (C99)"],
  [{}, "my-site.m", "names a function after its file"],
  [{}, "cos.m", "cos is taken"],
  [{ model: "site" }, "a.h", 'no model "site"'],
  [{ coefficients: byStation, ...NOWHERE }, "a.h", "one of HOBART, PYRAMID"],
  [{ coefficients: byStation, ...NOWHERE, station: "X" }, "a.h", 'no position of "X"'],
  [{ coefficients: byStation, station: "HOBART", height: undefined }, "a.h", "needs --height"],
])("refuses mistake %#, and writes nothing", async (options, name, words) => {
  const output = scratch(name);
  await expect(exported({ ...options, output })).rejects.toMatchObject({
    kind: "usage",
    message: expect.stringContaining(words),
  });
  expect(existsSync(output)).toBe(false);
});

it("never writes over its coefficients", async () => {
  const path = scratch("c.json", JSON.stringify(byStation));
  await expect(exported({ coefficients: path, output: path })).rejects.toThrow("is also an input");
  expect(JSON.parse(textOf(path))).toEqual(byStation);
});

it("works from the command, and tells a mistake by its status", () => {
  const words = ["export", "-c", "landskron2016", "--grid", grid, "--lat", "-42", "--lon", "147", "--height", "65"];
  const output = scratch("site.py");
  expect(run([...words, "-o", output])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("rename the file"),
  });
  expect(textOf(output)).toContain("def zwd(mjd, temperature_c=None, vapour_pressure_hpa=None):");
  expect(run([...words, "-o", scratch("my-site.m")]).status).toBe(2);
});

it("lets predict take a site file for one point without a grid, and says why other uses fail", async () => {
  const coefficients = fixture("released/site-1.json");
  const { predictions } = await predict({ coefficients, time: "2024-01-05", temperature: 10 });
  expect(predictions[0]).toMatchObject({ model: "temperature", group: "HOBART / DJF" });
  await expect(predict({ coefficients, inputs: [EMBEDDED] })).rejects.toThrow("a site file serves one point");
  await expect(validate({ coefficients, inputs: [EMBEDDED] })).rejects.toThrow("a site file serves only to predict");
});
