// --fix, --prior and an estimate's statistics.
import { describe, expect, test } from "vitest";
import { powerOf, priorAndGroupsOf } from "../../bench/adjustment-trials.mjs";
import { NETWORKS } from "../../bench/networks.mjs";
import { compare, convert, diff, exportSite, fit, validate, verify } from "../../src/index.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { csvFile, records, run, scratch, textOf, VMF1_DAY, withReference } from "../helpers/files.js";
import { csvOf, expectClose, globalOf, gridFile, inputOf, simulated, syntheticGrid } from "../helpers/jobs.js";

const MODEL = "temperature-humidity";
const grid = gridFile();
const yearOf = async (from, seed) => simulated({ from, seed, days: 360, stepHours: 96, grid });
const [early, late] = [await yearOf("2013", 1), await yearOf("2014", 1)];
const input = { inputs: [csvFile(late, "2014.csv")], grid, model: [MODEL] };
const release = scratch("2013.json");
await fit({ ...input, inputs: [csvFile(early, "2013.csv")], by: ["season"], output: release });

describe("a held parameter", () => {
  // The same problem by hand: the held term is taken off the delays, and the other fitted alone.
  const lessM1 = late.map((row) => ({
    ...row,
    zwd_m: row.zwd_m - 0.001 * (row.temperature_c - row.background_temperature_c),
  }));
  test.each([{}, { robust: "huber" }, { weights: "site" }, { by: ["season"], shrink: true, crossValidate: "month" }])(
    "gives the fit of the others, with %j",
    async (options) => {
      const shared = { ...options, screening: false };
      const held = await fit({ ...input, grid: undefined, ...shared, fix: ["M1=0.001"], report: scratch("r.html") });
      const alone = await fit({ inputs: [csvFile(lessM1)], ...shared, model: ["custom"], terms: ["e"] });
      const estimatesOf = ({ global, groups = {} }) => [global, ...Object.values(groups)];
      const others = estimatesOf(alone.models.custom);
      for (const [g, estimate] of estimatesOf(held.models[MODEL]).entries()) {
        expect(estimate).toMatchObject({ fixed: ["M1"], pValues: [null, expect.any(Number)] });
        expectClose(estimate.values, [0.001, others[g].values[0]], 1e-6);
        expectClose(estimate.standardErrors, [0, others[g].standardErrors[0]], 1e-5);
      }
      const errorOf = ({ candidates }, name) => candidates.find((one) => one.name === name).rmsM;
      expectClose(errorOf(held, MODEL), errorOf(alone, "custom"), 1e-6);
    },
  );

  test.each([
    ["power-law", "b"],
    ["site", "M1"],
  ])("of the model %s stays at its value", async (model, name) => {
    const estimate = globalOf(await fit({ ...input, only: ["KOKEE"], model: [model], fix: [`${name}=0.002`] }), model);
    const j = estimate.parameters.indexOf(name);
    expect([estimate.values[j], estimate.standardErrors.map((error) => error > 0)]).toEqual([
      0.002,
      estimate.parameters.map((one) => one !== name),
    ]);
  });
});

describe("a prior", () => {
  test("meets the rows' estimate by the inverses of the two variances", async () => {
    const options = { ...input, fix: ["M1=0.0005"], clusterBy: "day" };
    const own = globalOf(await fit(options));
    const [b, variance, mean, known] = [own.values[1], own.covariance[1][1], 0.01, 0.0002 ** 2];
    const { values, covariance, withoutPrior } = globalOf(await fit({ ...options, prior: ["M2=0.01:0.0002"] }));
    const joint = 1 / (1 / variance + 1 / known);
    expectClose([values[1], covariance[1][1]], [joint * (b / variance + mean / known), joint], 1e-9);
    expect(withoutPrior.values).toEqual(own.values);
  });

  test("from an earlier year comes near the fit of both, group by group", async () => {
    const options = { ...input, by: ["season"], clusterBy: "day" };
    const earlier = scratch("earlier.json");
    await fit({ ...options, inputs: [csvFile(early)], output: earlier });
    const built = (await fit({ ...options, prior: [earlier] })).models[MODEL];
    const both = (await fit({ ...options, inputs: [csvFile([...early, ...late])] })).models[MODEL];
    for (const pick of [({ global }) => global, ({ groups }) => groups.MAM]) {
      expect(Math.abs(pick(built).values[1] - pick(both).values[1])).toBeLessThan(0.5 * pick(both).standardErrors[1]);
      expect(pick(built).standardErrors[1]).toBeLessThan(pick(built).withoutPrior.standardErrors[1]);
    }
  });

  test("is an input for verify, is not handed on by --config, and is remembered as training", async () => {
    const output = scratch("2014.json");
    const built = await fit({ ...input, prior: [release], fix: ["M1=0.0005"], output });
    expect(built.provenance.inputs.at(-1)).toMatchObject({ name: "2013.json", role: "prior" });
    const given = { coefficients: output, grid };
    expect((await verify({ ...given, inputs: [release, ...input.inputs] })).failures).toEqual([]);
    expect((await verify({ ...given, inputs: input.inputs })).missing).toEqual(["2013.json"]);
    const again = { inputs: [csvFile(early)], grid };
    expect((await fit({ ...again, config: output })).provenance.options).toEqual({
      fix: ["M1=0.0005"],
      model: [MODEL],
    });
    await expect(fit({ ...again, prior: [output] })).rejects.toThrow(/training overlaps the rows/);
    expect((await validate({ ...again, coefficients: output })).warnings.join()).toMatch(/overlap/);
  });
});

test("both go through normals, compare, diff, the runtime and export", async () => {
  const setUp = { fix: ["M1=0.0005"], prior: [release] };
  const [saveNormals, output] = [scratch("n.json"), scratch("c.json")];
  const file = await fit({ ...input, ...setUp, saveNormals, output });
  expectClose(
    globalOf(await fit({ inputs: [saveNormals], model: [MODEL], ...setUp })).values,
    globalOf(file).values,
    1e-9,
  );
  const { candidates } = await compare({ inputs: input.inputs, grid, candidates: { free: {}, held: setUp } });
  expect(candidates.find(({ name }) => name === "held").parameters).toBe(1);
  expect((await diff({ old: output, new: output })).changes.map(({ sigmas }) => sigmas)).toEqual([null, 0]);
  const model = createModel({ coefficients: file, grid: parseGrid(syntheticGrid()), onWarning() {} });
  expect(model.predict(inputOf(late[0])).sigmaM).toBeGreaterThan(0);
  const { text } = await exportSite({ coefficients: output, grid, station: "KOKEE", output: scratch("a.py") });
  expect(text).toMatch(/M1 = 0\.0005\b/i);
  expect(run(["fit", ...input.inputs, "--fix", "M1=0.0005"]).stdout).toMatch(/M1 \[m\/K\] +0.0005 +fixed/);
});

test.each([
  [{ fix: ["M3=1"] }, /no parameter "M3". The parameters are M1, M2/],
  [{ fix: ["M1"] }, /NAME=VALUE/],
  [{ fix: ["M1=0", "M2=0.01"] }, /leaves nothing/],
  [{ fix: ["M1=0"], prior: ["M1=0:1"] }, /given twice/],
  [{ prior: ["M2=0.009:0"] }, /above zero/],
  [{ prior: ["M2=0.009:-1"] }, /above zero/],
  [{ prior: ["M2=0.009"] }, /NAME=MEAN:SIGMA/],
  [{ prior: ["landskron2016"] }, /no covariance/],
  [{ prior: [release], model: ["temperature"] }, /none of the models/],
  [{ prior: [release], inputs: [csvFile(early)] }, /training overlaps the rows at ALGOPARK/],
  [{ prior: [release], output: release, force: true }, /input/],
  [{ prior: ["M2=0.009:0.001"], model: ["site"] }, /prior of its own/],
])("%j is refused", (options, message) => expect(fit({ ...input, ...options })).rejects.toThrow(message));

test("a site's influence is the change of the served predictions without it", async () => {
  const options = { ...input, by: ["latitude:-90/0/90"], screening: false };
  const result = await fit({ ...options, residuals: true });
  const [{ stations, group, effectMm }] = result.models[MODEL].influence;
  const estimateOf = ({ models: { [MODEL]: entry } }) => entry.groups[group] ?? entry.global;
  const [whole, without] = [result, await fit({ ...options, exclude: stations })].map(estimateOf);
  const shift = whole.values.map((value, j) => value - without.values[j]);
  const square = whole.moments.matrix.flatMap((row, i) => row.map((mean, j) => shift[i] * mean * shift[j]));
  expectClose(effectMm, 1000 * Math.sqrt(square.reduce((a, b) => a + b)), 1e-6);
});

test("intervals with a true prior hold, and the test of groups finds only a true step", async () => {
  const { held, rejected } = await priorAndGroupsOf(fit, NETWORKS[6], 25);
  expect([Math.min(...held) >= 0.84, rejected <= 0.12]).toEqual([true, true]);
  expect(await powerOf(fit, NETWORKS[6], 0.008, 5)).toBe(1);
});

withReference("the VMF1 day, against oracle/FITS.md", () => {
  const day = { ...VMF1_DAY, accept: ["background"] };
  test("with M1 held", async () =>
    expectClose(globalOf(await fit({ ...day, fix: ["M1=0.0005"] })).values, [0.0005, 0.00891703], 1e-6));

  test("with weights, as statsmodels has it", async () => {
    const rows = records(csvOf(await convert(VMF1_DAY))).filter((row) => row.background_zwd_m !== null);
    const weighted = rows.map((row) => ({ ...row, sigma_m: 0.002 + 0.02 * row.background_zwd_m }));
    const table = scratch("t.csv");
    const { values, varianceFactor, pValues } = globalOf(
      await fit({ inputs: [csvFile(weighted)], screening: false, table }),
    );
    expectClose([values, varianceFactor], [0.00024237, 0.0086144, 30.9203], 1e-4);
    expect([pValues[0] > 0.05, pValues[1] < 0.01]).toEqual([true, true]);
    expect(records(textOf(table))[2].degrees_of_freedom).toBeGreaterThan(1);
  });
});
