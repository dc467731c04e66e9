import { spawnSync } from "node:child_process";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { FOUR_FOLDS, linesOf, runTrials, setsIn, TWO_WEEKS } from "../../../bench/site-trials.mjs";
import * as tropofit from "../../../src/index.js";
import { createModel, parseGrid } from "../../../src/runtime.js";
import {
  csvFile,
  data,
  findTool,
  GPT2W,
  project,
  scratch,
  textOf,
  VMF1_DAY,
  withReference,
} from "../../helpers/files.js";
import {
  expectClose,
  expectWithin,
  globalOf,
  gridFile,
  heldOutOf,
  inputOf,
  simulated,
  syntheticGrid,
} from "../../helpers/jobs.js";

const { fit, validate, diff } = tropofit;
const grid = gridFile();
const rows = await simulated({ sites: 3, days: 400, stepHours: 6, m2: 0.012, grid });
const names = [...new Set(rows.map(({ station }) => station))];
const own = rows.filter(({ station }) => station === names[0]);
const [ONE, THREE] = [own, rows].map((some) => ({ inputs: [csvFile(some)], grid, model: ["site"] }));
const runtimeOf = (coefficients, model) => createModel({ coefficients, model, grid: parseGrid(syntheticGrid()) });

describe("the site model on synthetic rows", () => {
  test("is the posterior that the normal equations give", async () => {
    const X = new Matrix(
      own.map((row) => {
        const days = Date.parse(row.time) / 864e5;
        const [w, h] = [(2 * Math.PI * (days - 10957.5)) / 365.25, 2 * Math.PI * (days + row.lon_deg / 360)];
        const [z, e] = [row.background_zwd_m, row.vapour_pressure_hpa - row.background_vapour_pressure_hpa];
        const waves = [w, 2 * w, h].flatMap((angle) => [z * Math.cos(angle), z * Math.sin(angle)]);
        return [row.temperature_c - row.background_temperature_c, e, e * Math.cos(w), e * Math.sin(w), z, ...waves];
      }),
    );
    const means = Matrix.columnVector([0.0005, 0.0092, ...Array(9).fill(0)]);
    const sigmas = [0.0008, 0.002, 0.001, 0.001, 0.08, 0.04, 0.04, 0.025, 0.025, 0.04, 0.04];
    const r = Matrix.columnVector(own.map((row) => row.zwd_m - row.background_zwd_m)).sub(X.mmul(means));
    const weight = (1 + (own.length - 1) / 12) / r.dot(r);
    const covariance = inverse(
      X.transpose()
        .mmul(X)
        .mul(weight)
        .add(Matrix.diag(sigmas.map((sigma) => sigma ** -2))),
    );
    const values = covariance.mmul(X.transpose().mmul(r).mul(weight)).add(means);

    const estimate = globalOf(await fit({ ...ONE, grid: undefined, screening: false }), "site");
    expect(estimate.covarianceKind).toBe("posterior");
    expectClose(estimate.values, values.to1DArray(), 1e-6);
    expectClose(estimate.covariance, covariance.to2DArray(), 1e-6);
  });

  test("stays near the published formula on a few rows, and finds the planted M2 on many", async () => {
    const few = globalOf(await fit({ ...ONE, inputs: [csvFile(own.slice(0, 3))] }), "site");
    expectWithin(few.values[1], 0.0092, 0.001);
    expectWithin(few.standardErrors[4], 0.08, 0.03);
    expectWithin(globalOf(await fit(ONE), "site").values[1], 0.012, 0.0006);
  });

  test("counts a gap as one row, not as its length", async () => {
    const errorOf = async (some) => globalOf(await fit({ ...ONE, inputs: [csvFile(some)] }), "site").standardErrors[1];
    expect(await errorOf([...own.slice(0, 4), ...own.slice(-4)])).toBeGreaterThan(2 * (await errorOf(own)));
  });

  test("counts the same weather once, under however many antennas' names", async () => {
    const month = own.slice(0, 120);
    const copies = [..."ABCD"].flatMap((station) => month.map((row) => ({ ...row, station })));
    const [one, four] = await Promise.all([month, copies].map((some) => fit({ ...ONE, inputs: [csvFile(some)] })));
    for (const key of ["values", "standardErrors"])
      expectClose(globalOf(four, "site")[key], globalOf(one, "site")[key], 1e-9);
  });

  test("gives its own scatter the weight N / (N + 5) beside the published formula's", async () => {
    const input = { ...ONE, inputs: [csvFile(own.slice(0, 49))], screening: false };
    const coefficients = await fit(input);
    const { errorModel } = (await validate({ ...input, coefficients })).approaches.site;
    // Twelve days after the first row make N = 5, and so equal weights.
    const expected = [(errorModel.constantM + 0.0153) / 2, (errorModel.slope + 0.161) / 2];
    expectClose(Object.values(globalOf(coefficients, "site").errorModel), expected, 1e-9);
  });

  test("warns of several sites without --by station", async () => {
    expect((await fit(THREE)).warnings.join()).toMatch(/meant for one station.*3 sites.*--by station/);
    expect((await fit({ ...THREE, by: ["station"] })).warnings.join()).not.toMatch(/meant for/);
    expect((await fit({ ...ONE, grid: undefined })).warnings).toEqual([]);
  });

  test("by station gives each station's own fit, shrunk or not", async () => {
    const alone = globalOf(await fit(ONE), "site");
    for (const shrink of [false, true]) {
      const { groups } = (await fit({ ...THREE, by: ["station"], shrink })).models.site;
      expectClose(groups[names[0]].values, alone.values, 1e-9);
    }
  });

  test("is cross-validated as real refits would be", async () => {
    const heldOut = heldOutOf(await fit({ ...ONE, crossValidate: "year", screening: false }), "site");
    let absolute = 0;
    for (const [fitted, judged] of [
      ["2013", "2014"],
      ["2014", "2013"],
    ]) {
      const coefficients = await fit({ ...ONE, from: fitted, to: fitted, screening: false });
      const { site } = (await validate({ ...ONE, from: judged, to: judged, screening: false, coefficients }))
        .approaches;
      absolute += site.n * site.meanAbsoluteDifferenceM;
    }
    expectClose(heldOut.meanAbsoluteDifferenceM, absolute / own.length, 0.01);
  });

  test("works with Huber's weights, diff and the report", async () => {
    const report = scratch("site.html");
    const [plain, robust] = [await fit({ ...ONE, report }), await fit({ ...ONE, robust: "huber" })];
    expect(textOf(report)).toContain("Residuals of site");
    const { changes } = await diff({ old: plain, new: robust });
    expect(changes).toHaveLength(11);
    expect(Math.max(...changes.map(({ sigmas }) => Math.abs(sigmas)))).toBeLessThan(1);
  });

  test("is refused with normals, with the cause", async () => {
    const saveNormals = scratch("normals.json");
    expect((await fit({ ...ONE, saveNormals })).warnings.join()).toMatch(/Normals cannot carry/);
    await expect(fit({ ...ONE, inputs: [saveNormals] })).rejects.toThrow(/site needs the rows themselves/);
    expect(globalOf(await fit({ inputs: [saveNormals] })).n).toBe(own.length);
  });
});

describe("the runtime with a site model", () => {
  const [here, there] = [own[100], rows.at(-100)].map(inputOf);

  test("prefers it at its own site, and agrees with validate there", async () => {
    const coefficients = await fit({ ...ONE, model: ["site", "temperature-humidity"] });
    const model = runtimeOf(coefficients);
    expect(model.predict(here)).toMatchObject({ model: "site", flags: [] });
    expect(model.predict(there).model).toBe("temperature-humidity");
    const mean = own.reduce((sum, row) => sum + Math.abs(model.predict(inputOf(row)).zwdM - row.zwd_m), 0) / own.length;
    const { site } = (await validate({ ...ONE, coefficients, screening: false })).approaches;
    expectClose(site.meanAbsoluteDifferenceM, mean, 1e-9);
  });

  test("elsewhere gives the published formula with a flag, and flags the model if it is asked for", async () => {
    const coefficients = await fit(ONE);
    const published = runtimeOf(JSON.parse(textOf(project("datasets/landskron2016-sigma.json")))).predict(there);
    expect(runtimeOf(coefficients).predict({ ...there, vapourPressureHpa: undefined }).flags).toEqual([
      "outside-training",
    ]);
    expect(runtimeOf(coefficients).predict(there)).toEqual({ ...published, flags: ["outside-training"] });
    expect(runtimeOf(coefficients, "site").predict(there)).toMatchObject({
      model: "site",
      flags: ["outside-training"],
    });
    expect((await validate({ ...THREE, coefficients })).warnings.join()).toMatch(/site was not fitted at/);
  });

  test("does not give a station with too few rows the climate of the others", async () => {
    const inputs = [csvFile([...own, ...rows.slice(-10)])];
    const model = runtimeOf(await fit({ ...ONE, inputs, by: ["station"] }));
    expect(model.predict(here).model).toBe("site");
    expect(model.predict(there)).toMatchObject({ model: "temperature-humidity", flags: ["outside-training"] });
  });

  describe("fitted by station and time", () => {
    const monthOf = (row) => Number(row.time.slice(5, 7));
    const [winter, summer, autumn] = [1, 7, 10].map((month) => inputOf(own.find((row) => monthOf(row) === month)));
    const nextDecade = { ...summer, time: new Date("2024-07-01") };
    // The first station has a few rows of winter, and none of autumn.
    const thin = [...own.slice(0, 5), ...own.filter((row) => monthOf(row) >= 3 && monthOf(row) <= 8)];
    const network = { ...ONE, inputs: [csvFile([...thin, ...rows.slice(own.length)])] };
    const standIn = { model: "temperature-humidity", flags: ["outside-training"] };

    test("serves in the seasons and years that the station has, and flags the others", async () => {
      const seasonal = runtimeOf(await fit({ ...network, by: ["station", "season"] }));
      expect(seasonal.predict(summer)).toMatchObject({ model: "site", group: `${names[0]} / JJA`, flags: [] });
      for (const at of [winter, autumn]) expect(seasonal.predict(at)).toMatchObject(standIn);
      const yearly = runtimeOf(await fit({ ...network, by: ["station", "year"] }));
      expect(yearly.predict(summer).model).toBe("site");
      expect(yearly.predict(nextDecade)).toMatchObject(standIn);
    });

    test("falls back to the global values where those are the station's own", async () => {
      const model = runtimeOf(await fit({ ...ONE, inputs: [csvFile(thin)], by: ["season"] }));
      expect([summer, winter].map((at) => model.predict(at))).toMatchObject([
        { model: "site", group: "JJA" },
        { model: "site", group: "global" },
      ]);
    });

    test.each(["season", "year"])("does the same from a site file and in code, by %s", async (time) => {
      const coefficients = await fit({ ...network, by: ["station", time] });
      const exported = (name) => tropofit.exportSite({ coefficients, grid, station: names[0], output: scratch(name) });
      const [file, code] = [await exported("site.json"), await exported("zwd.py")];
      expect(code.warnings.join()).toMatch(/site was not fitted here for every season or year/);
      for (const at of [winter, summer, autumn, nextDecade]) {
        const { zwdM, sigmaM, model, flags } = runtimeOf(coefficients).predict(at);
        expect(createModel({ coefficients: JSON.parse(file.text) }).predict(at)).toMatchObject({ model, flags });
        if (!findTool("python3")) continue;
        const call = `(${at.time / 864e5 + 40587}, ${at.temperatureC}, ${at.vapourPressureHpa})`;
        const { stdout } = spawnSync("python3", { input: `${code.text}\nprint([zwd${call}, sigma${call}])` });
        expectClose(JSON.parse(stdout), [zwdM, sigmaM], 1e-5);
      }
    });
  });

  test("finds a station's own model by its position, without a name", async () => {
    const model = runtimeOf(await fit({ ...THREE, by: ["station"] }));
    expect(model.predict(here)).toMatchObject({ model: "site", group: names[0], flags: [] });
    const misnamed = model.predict({ ...there, station: names[0] });
    expect(misnamed.model).not.toBe("site");
    expect(misnamed.flags).toContain("unknown-station");
  });
});

withReference("on real records", () => {
  // The gains are those of oracle/FITS.md, computed with NumPy.
  const GAINS = { reanalysis: 5.2, soundings: 18, Brisbane: 7.6, SA46: 7.3 };
  const sets = setsIn(data(""));

  test.each(Object.entries(GAINS))("the site model gains at %s, and its intervals hold", async (name, gainPct) => {
    const lines = await linesOf(tropofit, sets[name], GPT2W);
    const [long, short] = [await runTrials(tropofit, lines, FOUR_FOLDS), await runTrials(tropofit, lines, TWO_WEEKS)];
    expectWithin(long.meanGainPct, gainPct, 1);
    expect(long.worstGainOverBackgroundPct).toBeGreaterThan(-3);
    expectWithin(long.coveragePct, 94.5, 3.5);
    expect(short.meanGainPct).toBeGreaterThan(-2);
    expect(short.coveragePct).toBeGreaterThan(91);
  });

  test("landskron2016-sigma has the error models that validate finds at the airports", async () => {
    const inputs = [data("pwv/airports-2002-2005.csv.gz")];
    const { approaches } = await validate({ inputs, grid: GPT2W, coefficients: "landskron2016" });
    const [plain, { models, uncorrected }] = ["", "-sigma"].map((end) =>
      JSON.parse(textOf(project(`datasets/landskron2016${end}.json`))),
    );
    expectClose(Object.values(uncorrected.errorModel), Object.values(approaches.background.errorModel), 0.005);
    for (const [name, { global }] of Object.entries(models)) {
      expect(global.values).toEqual(plain.models[name].global.values);
      expectClose(Object.values(global.errorModel), Object.values(approaches[name].errorModel), 0.005);
    }
  });

  test.each([
    ["the VMF1 day", VMF1_DAY],
    ["SA46", sets.SA46],
    ["Brisbane", sets.Brisbane],
  ])("its intervals hold at %s", async (_, set) => {
    const { approaches } = await validate({ ...set, grid: GPT2W, coefficients: "landskron2016-sigma" });
    for (const name of ["background", "temperature", "temperature-humidity"]) {
      expect(approaches[name].coverage95, name).toBeGreaterThanOrEqual(0.92);
    }
  });
});
