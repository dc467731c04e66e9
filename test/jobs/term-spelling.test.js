import { describe, expect, it } from "vitest";
import { compare, convert, fit } from "../../src/index.js";
import { customCorrection } from "../../src/models/corrections/index.js";
import { decimalsFor, fixed } from "../../src/report/tables/numbers.js";
import { csvFile, scratch } from "../helpers/files.js";
import { cloudy, globalOf, simulated } from "../helpers/jobs.js";

describe("a formula in R's spelling", () => {
  it.each([
    ["T*e", "T,e,T:e"],
    ["T + e", "T,e"],
    ["e^2", "e:e"],
    ["e**3", "e:e:e"],
    ["T*e+I(e^2)", "T,e,T:e,e:e"],
  ])("%s is refused with %s", (formula, terms) => {
    expect(() => customCorrection([formula])).toThrow(`Write ${terms}: `);
    expect(customCorrection(terms.split(",")).parameters).toHaveLength(terms.split(",").length);
  });

  it("points from a function to an extra", () => {
    expect(() => customCorrection(["log(e)"])).toThrow(/as an extra/);
  });
});

describe("a column that is spelled like a factor, in synthetic rows", async () => {
  const rows = await cloudy();
  const valuesOf = async (inputs, factor, column) =>
    globalOf(await fit({ inputs, model: ["custom"], terms: ["T", `zwd0:${factor}`], column }), "custom").values;
  const plain = [csvFile(rows)];

  it.each(["daily", "offset", "T0"])("%s stops the fit, and each answer can be followed", async (name) => {
    const inputs = [csvFile(rows.map((row) => ({ ...row, [name]: row.cloud })))];
    const { kind, message } = await valuesOf(inputs, name).catch((error) => error);
    expect(kind).toBe("usage");
    const [, factor, extra, column] = /factor, write (\S+) .*column, write (\S+) .*--column (\S+)$/.exec(message);
    expect(await valuesOf(inputs, factor)).toEqual(await valuesOf(plain, name));
    expect(await valuesOf(inputs, extra, [column])).toEqual(await valuesOf(plain, "cloud"));
  });

  it("stops a comparison too, and knows a term as it was typed", async () => {
    const inputs = [csvFile(rows.map((row) => ({ ...row, P: row.rain })))];
    await expect(compare({ inputs, candidates: { a: {}, b: { terms: ["P"] } } })).rejects.toThrow(/factor, write p in/);
  });

  it("is no question where a field has taken it", async () => {
    const renamed = (await simulated()).map(({ temperature_c, lat_deg, ...row }) => ({
      ...row,
      T: temperature_c,
      lat: lat_deg,
    }));
    const [table, output] = [csvFile(renamed), scratch("rows.nc")];
    await convert({ inputs: [table], output });
    expect(await valuesOf([output], "lat:height")).toEqual(await valuesOf([table], "lat:height"));
  });
});

it.each([
  [-5.0234e-10, 1.4e-11, "-5.02e-10", "1.4e-11"],
  [3e-14, 2.5e-11, "3e-14", "2.5e-11"],
  [0.009234, 0.00051, "0.00923", "0.00051"],
  [0.0092, 1e-18, "0.009200000", "1.0e-18"],
  [0.0005, 0, "0.000500000", "0.000000000"],
])("shows %s with an error of %s", (value, error, ...texts) => {
  expect([value, error].map((one) => fixed(one, decimalsFor(error)))).toEqual(texts);
});
