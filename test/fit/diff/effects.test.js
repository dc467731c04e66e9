import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { suominetIn } from "../../../bench/site-trials.mjs";
import { diff, fit, validate } from "../../../src/index.js";
import { createModel, parseGrid } from "../../../src/runtime.js";
import {
  csvFile,
  data,
  fixture,
  GPT2W,
  project,
  run,
  runs,
  scratch,
  sharedCase,
  textOf,
  withReference,
} from "../../helpers/files.js";
import {
  expectClose,
  expectWithin,
  gridFile,
  inputOf,
  keepingAll,
  simulated,
  syntheticGrid,
} from "../../helpers/jobs.js";

const grid = gridFile();
const parsedGrid = parseGrid(syntheticGrid());
const PUBLISHED = JSON.parse(textOf(project("datasets/landskron2016.json")));
const rowsOf = async (options) =>
  // The weights favour dry rows, so that weighted moments would be far off.
  (await simulated({ sites: 4, days: 365, stepHours: 36, grid, ...options })).map((row) => ({
    ...row,
    sigma_m: row.zwd_m ** 2,
  }));
const [early, late] = [await rowsOf({ seed: 1, m2: 0.007 }), await rowsOf({ seed: 2, m2: 0.012, m2Spread: 0.002 })];
const fitOf = (rows, options) => fit({ inputs: [csvFile(rows)], grid, screening: false, ...options });
const effectOf = ({ effects }, model, group = "global") =>
  effects.find((one) => one.model === model && one.group === group);

/** The RMS difference of the runtime's own predictions, in mm, for each group of the new file. */
function realChanges(old, now, model, rows, oldModel = model in old.models ? model : undefined) {
  const [before, after] = [
    [old, oldModel],
    [now, model],
  ].map(([coefficients, name]) => createModel({ coefficients, model: name, grid: parsedGrid, onWarning() {} }));
  const squares = new Map();
  for (const row of rows) {
    const input = { ...inputOf(row), pressureHpa: row.pressure_hpa, station: row.station };
    const { zwdM, group } = after.predict(input);
    squares.set(group, [...(squares.get(group) ?? []), (zwdM - before.predict(input).zwdM) ** 2]);
  }
  return [...squares].map(([group, own]) => [group, 1000 * Math.sqrt(own.reduce((a, b) => a + b) / own.length)]);
}

function withoutMoments(file) {
  return JSON.parse(JSON.stringify(file, (key, value) => (key === "moments" ? undefined : value)));
}

test("an effect is the larger RMS change of the runtime's predictions over the old rows and the new, for any linear model, grouping and weights", async () => {
  const models = fc.constantFrom(
    {},
    { terms: ["T", "e", "offset", "annual"] },
    { terms: ["e", "p"] },
    { model: ["site"] },
  );
  const by = fc.constantFrom(
    [],
    ["station"],
    ["season"],
    ["latitude:45"],
    ["station", "season"],
    ["height:500", "year"],
  );
  const weights = fc.constantFrom("none", "sigma", "station");
  await fc.assert(
    fc.asyncProperty(models, by, weights, fc.boolean(), async (model, by, weights, isOldGrouped) => {
      // A withdrawn fit would also be measured against the published values that serve in its place.
      const old = keepingAll(await fitOf(early, { ...model, by: isOldGrouped ? by : [] }));
      const now = keepingAll(await fitOf(late, { ...model, by, weights }));
      const result = await diff({ old, new: now });
      for (const name of Object.keys(now.models)) {
        // An old file without the groups does not keep their weather.
        const onOldRows = new Map(isOldGrouped || by.length === 0 ? realChanges(old, now, name, early) : []);
        for (const [group, realMm] of realChanges(old, now, name, late)) {
          expectClose(effectOf(result, name, group).rmsMm, Math.max(realMm, onOldRows.get(group) ?? 0), 0.01);
          expect(effectOf(result, name, group).approximate).toBe(false);
        }
      }
    }),
    { numRuns: runs(25) },
  );
});

test("sees the stations that a pooled site model loses", async () => {
  const wetter = early.map((row) => ({ ...row, zwd_m: 1.1 * row.zwd_m }));
  const old = await fitOf(wetter, { model: ["site"] });
  const now = { ...old, stationSites: Object.fromEntries(Object.entries(old.stationSites).slice(2)) };
  const [[, realMm]] = realChanges(old, PUBLISHED, "temperature-humidity", wetter, "site");
  expect((await diff({ old, new: now })).effects).toMatchObject([
    { rmsMm: expect.closeTo(realMm, 1), approximate: true },
  ]);
});

test("gives the RMS change of the runtime's σ", async () => {
  const noisy = late.map((row, i) => ({ ...row, zwd_m: row.zwd_m + 0.03 * Math.abs(Math.sin(i * i)) }));
  const files = [await fitOf(late, { weights: "none" }), await fitOf(noisy, { weights: "none" })];
  const [before, after] = files.map((coefficients) => createModel({ coefficients, grid: parsedGrid }));
  const squares = late.map(inputOf).map((input) => (after.predict(input).sigmaM - before.predict(input).sigmaM) ** 2);
  const { sigmaMm } = effectOf(await diff({ old: files[0], new: files[1] }), "temperature-humidity");
  expectClose(sigmaMm, 1000 * Math.sqrt(squares.reduce((a, b) => a + b) / late.length), 0.05);
});

test("takes the largest over the old groups that a new one meets", async () => {
  const [old, now] = [await fitOf(early, { by: ["month"] }), await fitOf(late, { by: ["season"] })];
  const summer = now.models.temperature.groups.JJA;
  const steps = ["Jun", "Jul", "Aug"].map((month) =>
    Math.abs(old.models.temperature.groups[month].values[0] - summer.values[0]),
  );
  const rows = late.filter(({ time }) => /-0[678]-/.test(time));
  const rmsK = Math.sqrt(
    rows.reduce((sum, row) => sum + (row.temperature_c - row.background_temperature_c) ** 2, 0) / rows.length,
  );
  old.models.temperature.groups.Jan.values[0] = 1;
  expectClose(
    effectOf(await diff({ old, new: now }), "temperature", "JJA").rmsMm,
    1000 * rmsK * Math.max(...steps),
    1e-3,
  );
  const pooled = await diff({ old, new: await fitOf(late), failAboveMm: 1e6 });
  expect(effectOf(pooled, "temperature").rmsMm).toBeGreaterThan(1000);
  expect(pooled.failures.join()).toMatch(/the new file lacks/);
});

test.each([2, 14])("measures a site model by the site's own delay, at %i g/kg of vapour", async (humidity) => {
  const climate = gridFile({ humidity });
  const rows = await simulated({ sites: 1, days: 365, grid: climate });
  const old = await fitOf(rows, { model: ["site"], grid: climate });
  const now = structuredClone(old);
  now.models.site.global.values[4] += 0.02;
  const realMm = 20 * Math.sqrt(rows.reduce((sum, row) => sum + row.background_zwd_m ** 2, 0) / rows.length);
  const { largestEffectMm, changes } = await diff({ old, new: now });
  expectClose([largestEffectMm, changes[4].effectMm], [realMm, realMm], 1e-3);
  expectClose((await diff({ old: withoutMoments(old), new: withoutMoments(now) })).largestEffectMm, realMm, 0.05);
});

test("measures a site model against the published values that it replaces", async () => {
  const rows = late.filter(({ station }) => station === late[0].station);
  const output = scratch("site.json");
  const now = await fitOf(rows, { model: ["site"], output });
  const [[, realMm]] = realChanges(PUBLISHED, now, "site", rows);
  expect(run(["diff", "landskron2016", output]).stdout).toMatch(
    `Predictions move by ${realMm.toFixed(1)} mm RMS at most: site.`,
  );
});

test("gives normals the effects of their rows", async () => {
  const [old, saveNormals] = [await fitOf(early), scratch("normals.json")];
  const fromRows = await fitOf(late, { by: ["season"], saveNormals });
  const fromNormals = await fit({ inputs: [saveNormals], by: ["season"] });
  const [a, b] = await Promise.all([fromRows, fromNormals].map(async (one) => (await diff({ old, new: one })).effects));
  expectClose(
    b.map(({ rmsMm }) => rmsMm),
    a.map(({ rmsMm }) => rmsMm),
    1e-6,
  );
});

test("comes near for the power law and for files without moments, and says so", async () => {
  const options = { model: ["power-law", "temperature-humidity"], weights: "none" };
  const [old, now] = [await fitOf(early, options), await fitOf(late, options)];
  for (const [before, after, model, tolerance] of [
    [old, now, "power-law", 0.1],
    [PUBLISHED, now, "power-law", 0.001],
    [old, withoutMoments(now), "temperature-humidity", 0.1],
    [withoutMoments(old), withoutMoments(now), "temperature-humidity", 0.02],
    [withoutMoments(old), withoutMoments(now), "power-law", 0.3],
  ]) {
    const { rmsMm, approximate } = effectOf(await diff({ old: before, new: after }), model);
    expectClose(rmsMm, realChanges(before, after, model, late)[0][1], tolerance);
    expect(approximate).toBe(true);
  }
});

test("prints no figure between two backgrounds, and fails the gate", async () => {
  const [old, output] = [scratch("old.json"), scratch("new.json")];
  const file = await fitOf(late, { output: old });
  await fitOf(late, { output, grid: gridFile({ humidity: 9 }) });
  const moved = { ...file, background: { ...file.background, model: "gpt3" } };
  expect(await diff({ old, new: moved, failAboveMm: 99 })).toMatchObject({ largestEffectMm: null, exceeded: true });
  const { status, stdout } = run(["diff", old, output, "--fail-above-mm", "99"]);
  expect([status, stdout.split("\n")[0]]).toEqual([1, expect.stringContaining("cannot be measured")]);
  expect(stdout).not.toMatch(/0\.0 mm| 0\.0$/m);
});

describe("files of earlier releases", () => {
  test.each(["coefficients-1.json", "coefficients-0.2.0.json", "normals-1.json", "normals-0.2.0.json"])(
    "%s stands on either side of diff",
    async (name) => {
      const path = fixture(`released/${name}`);
      const old = name.startsWith("normals") ? await fit({ inputs: [path] }) : JSON.parse(textOf(path));
      const now = { ...(await fitOf(late)), background: old.background };
      for (const sides of [
        { old, new: now },
        { old: now, new: old },
      ]) {
        expect((await diff(sides)).largestEffectMm).toBeGreaterThan(1);
      }
      expect(await diff({ old: path, new: now })).toEqual(await diff({ old, new: now }));
      expect(await diff({ old: now, new: path })).toEqual(await diff({ old: now, new: old }));
      expect(await diff({ old, new: old, failAboveMm: 0 })).toMatchObject({ largestEffectMm: 0, exceeded: false });
    },
  );
});

withReference("SA46", () => {
  test("moves by 5.1 mm between a site model of four years and one of a winter", async () => {
    const options = { ...suominetIn(data(""), "SA46dy_201[6-9]"), grid: GPT2W, model: ["site"] };
    const [old, now] = [
      await fit({ ...options, residuals: true }),
      await fit({ ...options, from: "2019", to: "2019-03" }),
    ];
    const { residuals } = await validate({ ...options, coefficients: now, residuals: true });
    const squares = residuals.predictedSiteM.map((zwdM, row) => (zwdM - old.residuals.predictedSiteM[row]) ** 2);
    const realMm = 1000 * Math.sqrt(squares.reduce((a, b) => a + b) / squares.length);
    expectWithin(realMm, 5.1, 0.15);
    expectClose((await diff({ old, new: now })).effects.find(({ model }) => model === "site").rmsMm, realMm, 0.01);
  });
});

withReference("the airports", () => {
  test("move by regions as NumPy finds, which stops the release", async () => {
    // From oracle/FITS.md.
    const CHANGES = {
      Alaska: 3.27,
      Hawaii: 4.87,
      Midwest: 1.71,
      "Mountain West": 5.16,
      Northeast: 6.54,
      Southeast: 3.25,
      "West Coast": 5.44,
    };
    const options = {
      inputs: [data("pwv/airports-2002-2005.csv.gz")],
      grid: GPT2W,
      model: ["temperature-humidity"],
      accept: ["date-shift"],
    };
    const [old, now] = [await fit(options), await fit({ ...options, by: [sharedCase("us-regions.geojson")] })];
    const result = await diff({ old, new: now, failAboveMm: 1 });
    const rough = await diff({ old: withoutMoments(old), new: withoutMoments(now) });
    for (const [region, mm] of Object.entries(CHANGES)) {
      expectWithin(effectOf(result, "temperature-humidity", region).rmsMm, mm, 0.01);
      expectClose(effectOf(rough, "temperature-humidity", region).rmsMm, mm, 0.3);
    }
    expect(result.failures).toEqual([expect.stringMatching(/^the effect on temperature-humidity in Northeast/)]);
  });
});
