import { expect, it } from "vitest";
import { convert, fit, predict, simulate } from "../../src/index.js";
import { data, GPT2W, withReference } from "../helpers/files.js";
import { gridFile } from "../helpers/jobs.js";

const grid = gridFile();
const coefficients = "landskron2016-sigma";
const table = (await simulate({ lowNoise: true, sites: 1, days: 20, grid })).columns();
const said = async (options) =>
  (await predict({ inputs: [table], grid, coefficients, ...options })).warnings.join("\n");

it("says how many rows of a series fall back to a poorer model", async () => {
  expect(await said({})).not.toMatch(/lack weather|km from/);
  const columns = { ...table, vapourPressureHpa: table.vapourPressureHpa.with(3, Number.NaN) };
  expect(await said({ inputs: [{ columns }] })).toMatch(
    /1 of 40 rows lacks weather that the model temperature-humidity needs/,
  );
});

it("says where a site model is not used", async () => {
  const own = await fit({ inputs: [table], grid, model: ["site"] });
  expect(await said({ coefficients: own })).not.toMatch(/not fitted/);
  expect(await said({ coefficients: own, inputs: [{ columns: { ...table, lonDeg: 0 } }] })).toMatch(
    /site was not fitted at ALGOPARK/,
  );
});

it("refuses weather from far away", async () => {
  expect(await said({ lat: 45.97, lon: -78.07 })).not.toMatch(/km from/);
  await expect(said({ lat: 45.96, lon: 78.07 })).rejects.toThrow(/measured 9\d{3} km from --lat and --lon/);
});

it("names the height where only that is missing, with advice that works", async () => {
  const inputs = [{ columns: { ...table, heightM: null } }];
  await expect(said({ inputs })).rejects.toThrow(/only the height is missing.*--height/);
  expect(await said({ inputs, height: 220 })).not.toMatch(/no-coordinates/);
});

withReference("real downloads", () => {
  it("take the height from the file that has it", async () => {
    const inputs = ["eccc_vsn1.csv", "eccc_vsn3.csv"].map((name) => data(`weather/${name}`));
    const { predictions, warnings } = await predict({ inputs, grid: GPT2W, coefficients, timezone: "-04" });
    expect(predictions).toHaveLength((await convert({ inputs, timezone: "-04" })).rows.used);
    expect(warnings.join()).not.toContain("NaN");
  });
});
