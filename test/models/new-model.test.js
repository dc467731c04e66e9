// Whoever adds a model writes one file and one line in a list. Here the line is added before anything reads the list.
import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { linearCorrection } from "../../src/models/corrections/correction.js";
import { CORRECTIONS } from "../../src/models/corrections/index.js";
import { renamed } from "../../src/models/corrections/terms.js";
import { csvFile, findTool, scratch, withTool } from "../helpers/files.js";

const priorOf = (means) => ({ means, sigmas: means.map(() => 0.01), errorModel: { constantM: 0.01, slope: 0.1 } });
// The parameters bear names that exported code uses for other things.
const MOIST = [...renamed("e", "c0"), ...renamed("T", "T0"), renamed("zwd0:daily", "year")[0]];
const EVERY = "T e p offset annual semiannual e:annual zwd0 zwd0:annual zwd0:semiannual zwd0:daily"
  .split(" ")
  .flatMap((term) => renamed(term));
CORRECTIONS.push(
  linearCorrection("moist", MOIST, { prior: priorOf([0.009, 0, 0]) }),
  linearCorrection("own-moist", MOIST, { prior: priorOf([0.009, 0, 0]), isLocal: true }),
  linearCorrection("every", EVERY, { prior: priorOf(EVERY.map(() => 0)) }),
);
const { exportSite, fit, validate } = await import("../../src/index.js");
const { FIT_OPTIONS } = await import("../../src/jobs/options/fit.js");
const { createModel, parseGrid } = await import("../../src/runtime.js");
const { keepingAll, expectClose, expectWithin, gridFile, inputOf, simulated, syntheticGrid } = await import(
  "../helpers/jobs.js"
);

const grid = gridFile();
const rows = await simulated({ sites: 3, days: 400, stepHours: 6, m2: 0.012, grid });
const input = { inputs: [csvFile(rows)], grid, screening: false };
const runtimeOf = (coefficients) => createModel({ coefficients, grid: parseGrid(syntheticGrid()) });
const grouped = await fit({ ...input, model: ["moist"], by: ["season"], crossValidate: "station" });

describe("a second model with a prior", () => {
  test("is fitted, and is in the help", () => {
    const { global, groups } = grouped.models.moist;
    expect([global, ...Object.values(groups)].map((one) => one.covarianceKind)).toEqual(Array(5).fill("posterior"));
    expectWithin(global.values[0], 0.012, 0.0006);
    expect(FIT_OPTIONS.model.help).toContain("own-moist");
  });

  test("is cross-validated as real refits would be", async () => {
    let absolute = 0;
    for (const station of new Set(rows.map((row) => row.station))) {
      const coefficients = await fit({ ...input, model: ["moist"], by: ["season"], exclude: [station] });
      const { moist } = (await validate({ ...input, only: [station], coefficients: keepingAll(coefficients) }))
        .approaches;
      absolute += moist.n * moist.meanAbsoluteDifferenceM;
    }
    expectClose(
      grouped.candidates.find(({ name }) => name === "moist").meanAbsoluteDifferenceM,
      absolute / rows.length,
      1e-9,
    );
  });

  test("holds anywhere, unless it says that it is local", async () => {
    const elsewhere = { ...inputOf(rows[0]), lonDeg: 0 };
    expect(runtimeOf(grouped).predict(elsewhere)).toMatchObject({ model: "moist", group: "DJF" });
    const local = runtimeOf(await fit({ ...input, model: ["own-moist"], by: ["station"] }));
    expect(local.predict(inputOf(rows[0]))).toMatchObject({ model: "own-moist", group: rows[0].station, flags: [] });
    expect(local.predict(elsewhere).model).toBe("temperature-humidity");
  });

  test("asks for positions, which its solar time needs", async () => {
    const inputs = [csvFile(rows.map(({ lat_deg, lon_deg, height_m, ...row }) => row))];
    await expect(fit({ inputs, model: ["moist"] })).rejects.toThrow(/moist needs the position of ALGOPARK/);
  });
});

test("a model of 17 parameters predicts a delay and its standard deviation", async () => {
  const coefficients = await fit({ ...input, model: ["every"] });
  expect(coefficients.models.every.global.values).toHaveLength(17);
  const { zwdM, sigmaM } = runtimeOf(coefficients).predict({ ...inputOf(rows[9]), pressureHpa: rows[9].pressure_hpa });
  expectWithin(zwdM, rows[9].zwd_m, 3 * sigmaM);
});

withTool(findTool("python3"))("exported code", () => {
  test("keeps a parameter apart from its own variables", async () => {
    const at = inputOf(rows[700]);
    const output = scratch("zwd.py");
    await exportSite({ coefficients: grouped, grid, output, lat: at.latDeg, lon: at.lonDeg, height: at.heightM });
    const call = `(${at.time / 864e5 + 40587}, ${at.temperatureC}, ${at.vapourPressureHpa})`;
    const script = `exec(open(${JSON.stringify(output)}).read()); print([zwd${call}, sigma${call}])`;
    const { zwdM, sigmaM } = runtimeOf(grouped).predict(at);
    expectClose(JSON.parse(spawnSync("python3", ["-c", script]).stdout), [zwdM, sigmaM], 1e-5);
  });
});
