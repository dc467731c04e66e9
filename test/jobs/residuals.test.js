import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { fit, validate } from "../../src/index.js";
import { EMBEDDED, findTool, records, run, scratch, textOf, withTool } from "../helpers/files.js";
import { expectClose, globalOf } from "../helpers/jobs.js";

const inputs = [EMBEDDED];
const meanAbsolute = (rows, key) => rows.reduce((sum, row) => sum + Math.abs(row[key] - row.zwd_m), 0) / rows.length;

it("writes rows that reproduce the fit's metrics, and that fit again", async () => {
  const residuals = scratch("residuals.csv");
  const result = await fit({ inputs, model: ["temperature-humidity", "power-law"], residuals });
  const rows = records(textOf(residuals));
  expect(textOf(residuals)).toMatch(/^# SYNTHETIC/);
  expect(rows).toHaveLength(result.rows.used);
  expect(rows[0]).toMatchObject({ group: "global", pressure_hpa: expect.any(Number) });
  expectClose(
    ["background_zwd_m", "predicted_temperature_humidity_m", "predicted_power_law_m"].map((key) =>
      meanAbsolute(rows, key),
    ),
    [result.uncorrected, globalOf(result), globalOf(result, "power-law")].map(
      ({ metrics }) => metrics.meanAbsoluteDifferenceM,
    ),
    1e-12,
  );
  expectClose(globalOf(await fit({ inputs: [residuals], screening: false })).values, globalOf(result).values, 1e-12);
});

it("gives each row its group's prediction, in fit and in validate", async () => {
  const [own, judged] = [scratch("fit.csv"), scratch("validate.csv")];
  const coefficients = await fit({ inputs, by: ["latitude:30", "season"], residuals: own });
  await validate({ inputs, coefficients, residuals: judged });
  for (const rows of [own, judged].map((path) => records(textOf(path)))) {
    for (const [name, { metrics }] of Object.entries(coefficients.models.temperature.groups)) {
      const members = rows.filter(({ group }) => group === name.replace(/^-/, "'-"));
      expectClose(meanAbsolute(members, "predicted_temperature_m"), metrics.meanAbsoluteDifferenceM, 1e-12);
    }
  }
});

it("gives a program the same as columns, and leaves the result's JSON alone", async () => {
  const path = scratch("residuals.csv");
  const [withFile, result] = [await fit({ inputs, residuals: path }), await fit({ inputs, residuals: true })];
  expect([...result.residuals.predictedTemperatureHumidityM]).toEqual(
    records(textOf(path)).map((row) => row.predicted_temperature_humidity_m),
  );
  expect(Object.keys(result)).toEqual(Object.keys(withFile));
  expect((await fit({ inputs: [{ columns: result.residuals }] })).provenance.synthetic).toBe(true);
});

it("refuses a wrong ending, an input's name, and normals", async () => {
  const [copy, saveNormals] = [scratch("rows.csv", textOf(EMBEDDED)), scratch("normals.json")];
  expect(run(["fit", copy, "--residuals", "r.txt"]).stderr).toContain("must end in .csv or .nc");
  expect(run(["validate", copy, "-c", "landskron2016", "--residuals", copy]).stderr).toContain("is also an input");
  await fit({ inputs, saveNormals });
  await expect(fit({ inputs: [saveNormals], residuals: true })).rejects.toThrow("--residuals needs the rows");
});

const python = [findTool("python3"), "/usr/bin/python3"].find(
  (path) => path && spawnSync(path, ["-c", "import pandas, xarray, scipy"]).status === 0,
);
withTool(python)("in Python", () => {
  it("pandas reads the CSV and xarray the NetCDF", async () => {
    const [csv, nc] = [scratch("r.csv"), scratch("r.nc")];
    const options = { inputs, by: ["season"] };
    await fit({ ...options, residuals: nc });
    const { groups } = (await fit({ ...options, residuals: csv })).models["temperature-humidity"];
    const all = Object.values(groups).map(({ metrics }) => metrics);
    const errorM =
      all.reduce((sum, one) => sum + one.n * one.meanAbsoluteDifferenceM, 0) / all.reduce((sum, { n }) => sum + n, 0);
    const program = `
import json, sys, pandas, xarray
tables = [pandas.read_csv(sys.argv[1], comment="#"), xarray.open_dataset(sys.argv[2])]
print(json.dumps([[float(abs(t.predicted_temperature_humidity_m - t.zwd_m).mean()), str(t.group.values[0])] for t in tables]))`;
    const read = JSON.parse(spawnSync(python, ["-c", program, csv, nc], { encoding: "utf8" }).stdout);
    expectClose(
      read.map(([mean]) => mean),
      [errorM, errorM],
      1e-9,
    );
    expect(read.map(([, group]) => group)).toEqual(["DJF", "DJF"]);
  });
});
