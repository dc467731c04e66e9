// Advice from whole jobs, where users bring their own models, files and names.
import { copyFileSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stationMonthsOf } from "../../../src/fit/blocks/station-months.js";
import { fixedCandidate } from "../../../src/fit/verdict/candidate.js";
import { Trial } from "../../../src/fit/verdict/trial.js";
import { compare, convert, diff, exportSite, fit, predict, validate } from "../../../src/index.js";
import { TEMPERATURE } from "../../../src/models/corrections/landskron.js";
import { fitSummary } from "../../../src/report/summaries/fit-summary.js";
import { validationSummary } from "../../../src/report/summaries/validation-summary.js";
import { createModel } from "../../../src/runtime.js";
import { csvFile, data, GPT2W, runs, scratch, withReference } from "../../helpers/files.js";
import { adviceOf, expectWithin, gridFile, heldOutOf, simulated } from "../../helpers/jobs.js";

const MODEL = "temperature-humidity";
const grid = gridFile();
const YEAR = { sites: 8, days: 365, stepHours: 24, grid };
const [rows, later] = [
  await simulated({ ...YEAR, m2: 0.013 }),
  await simulated({ ...YEAR, m2: 0.013, from: "2016", seed: 2 }),
];
const published = await simulated(YEAR);
const inputOf = (some, name) => ({ inputs: [csvFile(some, name)], grid, screening: false });
const renamed = (some) => some.map((row) => ({ ...row, station: `NEW-${row.station}` }));
const stations = [...new Set(rows.map(({ station }) => station))];
const fileOf = async (name, options) => {
  const output = scratch(name);
  await fit({ ...inputOf(rows), ...options, output });
  return output;
};
const [dry, full] = [await fileOf("t.json", { model: ["temperature"] }), await fileOf("full.json")];
const POINT = { lat: 48, lon: 16, height: 200, time: "2020-01-05T00:00Z", temperature: 10, humidity: 60, grid };

describe("the order", () => {
  const shuffles = (items) => fc.shuffledSubarray(items, { minLength: items.length });

  test("of two files does not hide the one that reads humidity", async () => {
    const result = await validate({ ...inputOf(later), coefficients: [dry, full] });
    expect(result.recommendation).toMatchObject({ use: "full.json", model: MODEL });
    expect(result.comparisons.find(({ against }) => against === "full.json").verdict).toBe("worse");
  });

  test("of models, files and set-ups changes no ranking and no sentence", async () => {
    const twin = scratch("twin.json");
    copyFileSync(full, twin);
    const setUps = Object.entries({
      a: {},
      b: {},
      c: { terms: ["e"] },
      d: { by: ["season"] },
      e: { model: "temperature" },
    });
    const [input, laterInput] = [inputOf(rows), inputOf(later)];
    const outcomes = new Set();
    const orders = [["temperature", MODEL, "power-law"], [dry, full, twin, "landskron2016"], setUps].map(shuffles);
    await fc.assert(
      fc.asyncProperty(...orders, async (model, coefficients, candidates) => {
        const fitted = await fit({ ...input, model, terms: ["e"] });
        const validated = await validate({ ...laterInput, coefficients });
        const compared = await compare({ ...input, candidates: Object.fromEntries(candidates) });
        const sentence = adviceOf(validationSummary(validated));
        const rankings = [fitted, validated, compared].map((result) => result.candidates);
        outcomes.add(
          JSON.stringify([rankings, fitted.recommendation, fitted.servingOrder, sentence, compared.recommendation]),
        );
      }),
      { numRuns: runs(8) },
    );
    expect(outcomes.size).toBe(1);
  });
});

describe("a model of one's own", async () => {
  const options = {
    ...inputOf(published.map((row) => ({ ...row, zwd_m: row.zwd_m + 0.02 }))),
    terms: ["T", "e", "offset"],
  };
  const winner = await fit(options);

  test("is advised where it wins, and then serves in a prediction and in a site file", async () => {
    expect(winner).toMatchObject({
      recommendation: { use: "coefficients", model: "custom" },
      servingOrder: ["custom", MODEL, "temperature"],
    });
    expect(adviceOf(fitSummary(winner))).toMatch(/^Use these coefficients \(custom\) with temperature and humidity/);
    expect((await predict({ ...POINT, coefficients: winner })).predictions[0].model).toBe("custom");
    const output = scratch("site.json");
    await exportSite({ coefficients: winner, grid, lat: 48, lon: 16, height: 200, output });
    const site = createModel({ coefficients: JSON.parse(readFileSync(output, "utf8")) });
    expect(site.predict({ time: new Date(POINT.time), temperatureC: 10, humidityPct: 60 }).model).toBe("custom");
  });

  test("keeps its usual place in a file without an order, and the gate sees the difference", async () => {
    const { servingOrder: _, ...unordered } = winner;
    expect((await predict({ ...POINT, coefficients: unordered })).predictions[0].model).toBe(MODEL);
    expectWithin((await diff({ old: unordered, new: winner })).largestEffectMm, 20, 2);
  });

  test("serves where it is advised as the smaller of two that tie", async () => {
    const result = await fit({ ...inputOf(await simulated({ ...YEAR, m1: 0, m2: 0.013 })), terms: ["e"] });
    expect([result.servingOrder[0], result.recommendation.model]).toEqual(["custom", "custom"]);
    expect(adviceOf(fitSummary(result))).toContain("the file serves custom");
  });

  test("meets the published values with T and e even if it reads no temperature", async () => {
    const warm = await simulated({ ...YEAR, m1: 0.0005 });
    const gappy = warm.map((row, i) => ({ ...row, temperature_c: i % 50 === 0 ? null : row.temperature_c }));
    const result = await fit({ ...inputOf(gappy), terms: ["e"], model: ["custom"] });
    expect(result).toMatchObject({ rows: { used: warm.length }, recommendation: { use: "published" } });
    const missM = (row) =>
      row.zwd_m -
      row.background_zwd_m -
      0.0005 * ((row.temperature_c ?? row.background_temperature_c) - row.background_temperature_c) -
      0.0092 * (row.vapour_pressure_hpa - row.background_vapour_pressure_hpa);
    expectWithin(
      heldOutOf(result, "published").meanAbsoluteDifferenceM,
      gappy.reduce((sum, row) => sum + Math.abs(missM(row)), 0) / warm.length,
      1e-6,
    );
  });
});

describe("rows that a fit has seen", () => {
  test("get no verdict under other names, but do at other times", async () => {
    const { recommendation } = await validate({ ...inputOf(renamed(rows)), coefficients: full });
    expect(recommendation).toMatchObject({ use: null, lacks: "new-rows" });
    expect((await validate({ ...inputOf(renamed(later)), coefficients: full })).recommendation.use).toBe(
      "coefficients",
    );
  });

  test("are known by their file where they have neither a name nor a place", async () => {
    const bare = rows
      .filter((row) => row.station === stations[0])
      .map(({ station, lat_deg, lon_deg, height_m, ...row }) => row);
    const coefficients = await fit({ inputs: [csvFile(bare, "mast.csv")] });
    expect((await validate({ inputs: [csvFile(bare, "copy.csv")], coefficients })).recommendation.lacks).toBe(
      "new-rows",
    );
  });

  test("count once beside their normals, while a second antenna counts too", async () => {
    const normalsOf = async (some) => {
      const saveNormals = scratch("normals.json");
      await fit({ ...inputOf(some), saveNormals });
      return saveNormals;
    };
    const normals = await normalsOf(rows);
    const rowsWith = async (more) => (await fit({ inputs: [normals, more], grid, screening: false })).rows;
    expect(await rowsWith(csvFile(renamed(rows)))).toMatchObject({
      used: rows.length,
      dropped: { "already-in-normals": rows.length },
    });
    expect((await rowsWith(csvFile(renamed(published)))).used).toBe(2 * rows.length);
    await expect(rowsWith(await normalsOf(renamed(rows)))).rejects.toThrow(/count twice/);
  });
});

describe("tropofit's own predictions", () => {
  const weather = csvFile(
    later.filter((row) => row.station === stations[0]).map(({ zwd_m, ...row }) => ({ ...row, station: "ALPH" })),
  );

  const list = scratch("list.ell", `ALPH ${later[0].lat_deg} ${later[0].lon_deg} ${later[0].height_m}\n`);

  test.each(["delays.csv", "delays.tro"])(
    "in %s get no verdict, also after convert or through normals",
    async (name) => {
      const [output, converted, saveNormals] = [scratch(name), scratch("converted.csv"), scratch("normals.json")];
      await predict({ inputs: [weather], coefficients: full, grid, output });
      const input = { inputs: [output], met: [weather], stations: [list], grid };
      await convert({ ...input, output: converted });
      const results = [
        await fit({ ...input, saveNormals }),
        await validate({ ...input, coefficients: full }),
        await compare({ ...input, candidates: { global: {} } }),
        await fit({ inputs: [converted] }),
        await fit({ inputs: [saveNormals] }),
      ];
      for (const { recommendation } of results) expect(recommendation).toMatchObject({ use: null, lacks: "reference" });
    },
  );
});

test("a site model is not advised at a place where it would not serve", async () => {
  const coefficients = await fit({ ...inputOf(rows), only: [stations[0]], model: ["site"] });
  const useAt = async (station) =>
    (await validate({ ...inputOf(later), only: [station], coefficients })).recommendation.use;
  expect([await useAt(stations[0]), await useAt(stations[1])]).toEqual(["coefficients", "published"]);
});

test("a group that no fold can test is shown as untested", async () => {
  const result = await fit({ ...inputOf(rows), by: ["station"], crossValidate: "site", model: [MODEL] });
  const groups = result.comparisons.filter(({ group }) => group !== null);
  expect(groups.map(({ untested, gainPct95 }) => [untested, gainPct95])).toEqual(Array(16).fill([true, null]));
  expect(fitSummary(result)).toMatch(/\d[ *] +untested$/m);
  expect(fitSummary(result)).not.toContain("0.0 to 0.0");
});

test("groups are advised only if they beat the fit without them", async () => {
  const summer = (row) =>
    /-0[678]-/.test(row.time) ? 0.008 * (row.vapour_pressure_hpa - row.background_vapour_pressure_hpa) : 0;
  const useWith = async (some) => (await fit({ ...inputOf(some), by: ["season"], model: [MODEL] })).recommendation;
  expect(await useWith(rows)).toMatchObject({ use: "global", grouped: true });
  expect((await useWith(rows.map((row) => ({ ...row, zwd_m: row.zwd_m + summer(row) })))).use).toBe("coefficients");
});

test("a doubt about the barometer withholds advice only where a pressure enters", async () => {
  const high = (await simulated({ ...YEAR, m2: 0.013 })).filter((row) => row.height_m > 500);
  const vapour = high.map(({ zwd_m, ...row }) => ({
    ...row,
    pwv_mm: 160 * zwd_m,
    pressure_hpa: 1013 + 5 * Math.sin(zwd_m * 999),
  }));
  const adviceWith = async (more) => {
    const { doubts, recommendation } = await fit({ ...inputOf(vapour), residuals: true, ...more });
    expect(doubts.map(({ kind }) => kind)).toContain("sea-level-pressure");
    return [recommendation.use, recommendation.doubts];
  };
  expect(await adviceWith({})).toEqual(["coefficients", []]);
  expect(await adviceWith({ terms: ["T", "e", "p"], model: ["custom"] })).toEqual([
    "published",
    ["sea-level-pressure"],
  ]);
});

test("the published values do not meet themselves", async () => {
  const summary = validationSummary(await validate({ ...inputOf(later), coefficients: "landskron2016" }));
  expect(summary).toMatch(/^published: [\d.]+ % better than the background/m);
  expect(summary).not.toMatch(/a tie/);
});

describe("a trial", () => {
  /** A station on one day. Its anomaly of temperature is 1 K, so that a coefficient is a prediction. */
  const station = (name, latDeg, delaysM) => {
    const filled = (value) => new Float64Array(delaysM.length).fill(value);
    const columns = {
      zwdM: Float64Array.from(delaysM),
      backgroundZwdM: filled(0),
      temperatureC: filled(1),
      backgroundTemperatureC: filled(0),
    };
    return { name, site: { latDeg, lonDeg: 0, heightM: 0 }, timeMs: Float64Array.from(delaysM, (_, i) => i), columns };
  };
  const months = stationMonthsOf(
    [station("A", 0, Array(8).fill(1)), station("B", 1, [2]), station("B2", 1, [2]), station("C", 2, [2])],
    false,
  );
  const [high, low] = [2, 1].map((value) => fixedCandidate(String(value), { model: TEMPERATURE, values: [value] }));

  test.each([
    [undefined, 8 / 3],
    ["station", 1 / 3],
    ["site", 1 / 2],
  ])("with equal weights by %s has the ratio of errors %d, and counts the sites won", (weights, ratio) => {
    const gain = new Trial(months, [], weights).compare(high, low);
    expectWithin(gain.gainPct, 100 * (1 - ratio), 1e-9);
    expect(gain).toMatchObject({ sites: 3, sitesBetter: 2 });
  });

  test("takes no interval from sites that are not independent", () => {
    const intervalWith = (unsuited) =>
      new Trial(months, unsuited, "site").compare(high, fixedCandidate("0", { model: TEMPERATURE, values: [0] }))
        .gainPct95;
    expect([intervalWith([]), intervalWith(["site"])]).toEqual([expect.any(Array), null]);
  });
});

withReference("at the reanalysis sites, where Mumbai has most rows", () => {
  test("equal weights advise the published values, which gain 36.2 % over the sites in oracle/FITS.md", async () => {
    const input = { inputs: [data("pwv/reanalysis-sites.csv.gz")], grid: GPT2W, screening: false, weights: "station" };
    expect((await fit({ ...input, terms: ["e"], model: ["custom"] })).recommendation).toMatchObject({
      use: "published",
      weights: "station",
    });
    const { comparisons } = await validate({ ...input, coefficients: "landskron2016" });
    const gain = comparisons.find(({ model, against }) => model === MODEL && against === "background");
    expectWithin(gain.gainPct, 36.2, 0.05);
    expect(gain).toMatchObject({ sites: 14, sitesBetter: 13 });
  });
});
