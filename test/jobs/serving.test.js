// A file serves what its run says: whole jobs, judged through predict.
import { copyFileSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compare, exportSite, fit, predict, validate, verify } from "../../src/index.js";
import { compareSummary } from "../../src/report/summaries/compare-summary.js";
import { fitSummary } from "../../src/report/summaries/fit-summary.js";
import {
  csvFile,
  data,
  findTool,
  GPT2W,
  records,
  runs,
  scratch,
  textOf,
  withReference,
  withTool,
} from "../helpers/files.js";
import { adviceOf, cloudy, expectWithin, gridFile, simulated } from "../helpers/jobs.js";
import { RUNNERS } from "../report/code/runners.js";

const TE = "temperature-humidity";
const grid = gridFile();
const YEAR = { sites: 6, days: 365, stepHours: 48, grid };
const inputOf = (rows) => ({ inputs: [csvFile(rows)], grid });
const json = (path) => JSON.parse(textOf(path));
const servedBy = ({ predictions }) => new Set(predictions.map(({ source, model }) => `${source} ${model}`));
const without = (rows, column, every) => rows.map((row, i) => (i % every === 0 ? { ...row, [column]: null } : row));

/** The mean absolute difference of `predict` on the rows of a table. */
function errorOf({ predictions }, rows) {
  const references = new Map(rows.map((row) => [`${row.station} ${Date.parse(row.time)}`, row.zwd_m]));
  const misses = predictions.map(({ station, time, zwdM }) =>
    Math.abs(zwdM - references.get(`${station} ${Date.parse(time)}`)),
  );
  return misses.reduce((sum, miss) => sum + miss, 0) / misses.length;
}

describe("compare -o", async () => {
  const rows = without(await cloudy(YEAR), "rain", 3);
  const candidates = {
    plain: {},
    cloud: { terms: ["T,e,zwd0,zwd0:cloud"] },
    both: { terms: ["T,e,zwd0,zwd0:cloud,zwd0:rain"] },
  };

  test("holds a set-up for each set of sensors, each fitted to all its rows, and is verified", async () => {
    const [input, output] = [inputOf(rows), scratch("c.json")];
    const result = await compare({ ...input, candidates, output });
    const { models } = json(output);
    expect([result.rows.used, models.custom.global.n, models["custom-2"].global.n]).toEqual([
      (2 * rows.length) / 3,
      (2 * rows.length) / 3,
      rows.length,
    ]);
    expect(servedBy(await predict({ ...input, coefficients: output }))).toEqual(
      new Set(["fit custom", "fit custom-2"]),
    );
    expect(adviceOf(compareSummary(result))).toMatch(
      /cloud and rain, the file serves custom: .* and cloud, it serves custom-2: /,
    );
    expect((await verify({ ...input, coefficients: output })).failures).toEqual([]);
  });

  test("keeps a fit for a thermometer behind the published values that it advises", async () => {
    const related = (await simulated({ ...YEAR, lowNoise: false })).map((row) => {
      const warmingK = row.temperature_c - row.background_temperature_c;
      return {
        ...row,
        vapour_pressure_hpa: row.vapour_pressure_hpa - 0.4 * warmingK,
        zwd_m: row.zwd_m - 0.0092 * 0.4 * warmingK,
      };
    });
    const [input, output] = [{ ...inputOf(related), screening: false }, scratch("c.json")];
    await compare({ ...input, candidates: { dry: { model: "temperature" }, humid: {} }, output });
    const sources = servedBy(
      await predict({ ...input, ...inputOf(without(related, "vapour_pressure_hpa", 2)), coefficients: output }),
    );
    expect(sources).toEqual(new Set([`published ${TE}`, "fit temperature"]));
  });

  test("gives the published values the user's stamp and background, and blocks no later run", async () => {
    const gpt3 = gridFile({ model: "gpt3" });
    const input = { inputs: [csvFile(await simulated({ ...YEAR, grid: gpt3 }))], grid: gpt3 };
    const [output, stamped] = [scratch("c.json"), scratch("c.json")];
    for (const own of [{ global: {} }, { bands: { by: ["latitude:90"] } }])
      expect((await compare({ ...input, candidates: own, output })).recommendation.use).toBe("published");
    await compare({ ...input, candidates: { global: {} }, output: stamped, id: "mine" });
    expect(json(stamped)).toMatchObject({ id: "mine", background: { model: "gpt3" } });
    expect((await verify({ ...input, coefficients: stamped })).failures).toEqual([]);
    expect((await validate({ ...input, coefficients: stamped })).recommendation.use).toBe("published");
  });
});

describe("what is shown to be worse does not serve", () => {
  test("groups", async () => {
    const input = inputOf(await simulated({ ...YEAR, days: 730, stepHours: 120, m2: 0.013 }));
    const result = await fit({
      ...input,
      by: ["station", "month"],
      minGroupRows: 3,
      crossValidate: "year",
      terms: ["T,e,zwd0"],
      model: ["custom"],
    });
    const ofGroups = result.comparisons.filter(({ against }) => against === "global");
    expect(ofGroups.find(({ group }) => group === null).verdict).toBe("worse");
    const better = ofGroups
      .filter(({ verdict, untested }) => verdict === "better" || untested)
      .map(({ group }) => group);
    const { predictions } = await predict({ ...input, coefficients: result });
    expect(new Set(predictions.map(({ group }) => group))).toEqual(new Set(["global", ...better]));
  });

  test("a model, whose rows then get the published values and not a poorer fit", async () => {
    const input = inputOf(await simulated(YEAR));
    const result = await fit({ ...input, model: ["temperature"], terms: ["e:annual"] });
    expect(result.models.custom.global.withdrawn).toBe(true);
    expect(servedBy(await predict({ ...input, coefficients: result }))).toEqual(new Set([`published ${TE}`]));
    expect(adviceOf(fitSummary(result))).toContain("the file serves the published values");
  });

  test.each([
    [1, "published"],
    [19, "background"],
  ])("a published model, which %d sites withdraw elsewhere in favour of: %s", async (sites, elsewhere) => {
    const rows = await simulated({ ...YEAR, sites, m1: -0.004 });
    const coefficients = await fit({ ...inputOf(rows), model: [TE] });
    const [{ lat_deg: lat, lon_deg: lon, height_m: height }] = rows;
    const sourceAt = async (place) =>
      (await predict({ coefficients, grid, time: "2020-01-01", temperature: 9, lat, lon, height, ...place }))
        .predictions[0].source;
    expect([await sourceAt({}), await sourceAt({ lat: lat + 1 })]).toEqual(["background", elsewhere]);
  });
});

test("a file ties with its own copy, also away from its site", async () => {
  const rows = await simulated({ ...YEAR, m2: 0.013 });
  const [output, copy] = [scratch("site.json"), scratch("copy.json")];
  await fit({ ...inputOf(rows), only: [rows[0].station], model: ["site"], output });
  copyFileSync(output, copy);
  const { comparisons } = await validate({
    ...inputOf(rows),
    exclude: [rows[0].station],
    coefficients: [output, copy],
  });
  expect(comparisons.filter(({ against }) => against === "copy.json")).toMatchObject([{ gainPct: 0, verdict: "tie" }]);
});

describe("shrunk groups", async () => {
  const rows = await simulated({ ...YEAR, m2Spread: 0.002 });
  const options = { by: ["station"], shrink: true, model: [TE], screening: false, residuals: true };

  test("are judged alike with the default folds and with the same folds typed", async () => {
    const [plain, typed] = [
      await fit({ ...inputOf(rows), ...options }),
      await fit({ ...inputOf(rows), ...options, crossValidate: "month" }),
    ];
    expect({ ...typed, provenance: null }).toEqual({ ...plain, provenance: null });
  });

  test("predict a month without a look at its delays", async () => {
    const inMarch = (row) => row.time.includes("-03-");
    const heldOutOf = async (some) => {
      const { time, heldOutTemperatureHumidityM } = (await fit({ ...inputOf(some), ...options })).residuals;
      return heldOutTemperatureHumidityM.filter((_, row) => new Date(time[row]).getUTCMonth() === 2);
    };
    const changed = await heldOutOf(
      rows.map((row, i) => (inMarch(row) ? { ...row, zwd_m: row.zwd_m + 0.05 * Math.sin(i) } : row)),
    );
    const usual = await heldOutOf(rows);
    expect(usual.length).toBe(rows.filter(inMarch).length);
    for (const [row, zwdM] of usual.entries()) expectWithin(changed[row], zwdM, 1e-12);
  });
});

withTool(findTool("gcc"))("for any set-up, folds and gaps", async () => {
  const SHORT = { sites: 4, days: 500, stepHours: 72, grid };
  const tables = [
    await cloudy({ ...SHORT, m2Spread: 0.003 }),
    (await simulated(SHORT)).map((row, i) => ({ ...row, cloud: (i % 9) / 8, rain: i % 2 })),
  ];
  const setUps = fc.record({
    own: fc.constantFrom(
      { model: [TE] },
      { model: ["temperature"] },
      { model: ["site"] },
      { model: ["power-law"] },
      ...["T,e,zwd0,zwd0:cloud", "T,zwd0:cloud", "e,annual"].map((terms) => ({ model: ["custom"], terms: [terms] })),
    ),
    groups: fc.constantFrom({}, { by: ["station"] }, { by: ["season"], shrink: true }, { by: ["year"] }),
  });
  const gaps = fc.tuple(...Array(3).fill(fc.constantFrom(2, 3, 7, 1e6)));

  test("validate, predict, exported C, the last lines and compare agree with the fit", async () => {
    const agree = async (whole, { own, groups }, crossValidate, [noCloud, noHumidity, noTemperature]) => {
      const [setUp, shared] = [
        { ...own, ...groups },
        { ...inputOf(whole), crossValidate },
      ];
      const coefficients = await fit({ ...shared, ...setUp });
      const ungrouped = groups.by ? { global: own } : {};
      const compared = await compare({
        ...shared,
        crossValidate: coefficients.recommendation.folds.by,
        candidates: { own: setUp, ...ungrouped },
      });
      const USES = { coefficients: "own", global: "global" };
      expect(compared.recommendation.use).toBe(
        USES[coefficients.recommendation.use] ?? coefficients.recommendation.use,
      );
      expectWithin(
        compared.candidates.find(({ name }) => name === "own").gainPct,
        coefficients.candidates.find(({ name }) => name === own.model[0]).gainPct,
        1e-6,
      );

      const rows = without(
        without(without(whole, "cloud", noCloud), "vapour_pressure_hpa", noHumidity),
        "temperature_c",
        5 * noTemperature,
      );
      const input = inputOf(rows);
      const predicted = await predict({ ...input, coefficients });
      const { served } = await validate({ ...input, coefficients });
      expect(served.n).toBe(rows.length);
      expectWithin(served.meanAbsoluteDifferenceM, errorOf(predicted, rows), 1e-12);
      const named = (some) => some.map(({ source, model }) => `${source} ${model}`);
      expect(new Set(named(served.models))).toEqual(servedBy(predicted));
      expect(named(coefficients.serves)).toEqual(expect.arrayContaining(named(served.models)));
      for (const { source, model } of served.models)
        expect(adviceOf(fitSummary(coefficients))).toContain(
          `serves ${{ fit: model, published: "the published", background: "the background" }[source]}`,
        );

      const { station } = rows[0];
      const folder = dirname(scratch("site.h"));
      const { text } = await exportSite({ coefficients, grid, station, name: "site", output: join(folder, "site.h") });
      const ofStation = rows.filter((row) => row.station === station);
      const lines = ofStation.map((row) =>
        [Date.parse(row.time) / 864e5 + 40587, row.temperature_c, row.vapour_pressure_hpa, row.cloud]
          .map((value) => value ?? "NaN")
          .join(" "),
      );
      const columns = text.includes("extra1_cloud") ? [0, 1, 2, 3] : [0, 1, 2];
      const delays = RUNNERS[0]
        .run(folder, [{ name: "site", columns }], lines.join("\n"))
        .trim()
        .split("\n");
      const expected = predicted.predictions.filter((row) => row.station === station);
      expect(delays.length).toBe(expected.length);
      for (const [row, line] of delays.entries()) expectWithin(Number.parseFloat(line), expected[row].zwdM, 1e-5);
    };
    const folds = fc.constantFrom(undefined, "site", "month", "year", "forward");
    await fc.assert(fc.asyncProperty(fc.constantFrom(...tables), setUps, folds, gaps, agree), {
      numRuns: runs(40),
      endOnFailure: true,
    });
  });
});

withReference("on real records", () => {
  test("the Brazilian file with a pyranometer beats the published values on all rows", async () => {
    const input = { inputs: [data("gnss/brazil-2012.csv.gz")], grid: GPT2W };
    const output = scratch("w.json");
    await compare({ ...input, candidates: { dim: { terms: ["T,e,zwd0,zwd0:dimming"], by: ["station"] } }, output });
    const { residuals } = await validate({ ...input, coefficients: "landskron2016", residuals: true });
    const rows = residuals.station.map((station, i) => ({
      station,
      time: new Date(residuals.time[i]).toISOString(),
      zwd_m: residuals.zwdM[i],
    }));
    expect(rows.length).toBe(records(gunzipSync(readFileSync(input.inputs[0]))).length);
    expectWithin(errorOf(await predict({ ...input, coefficients: "landskron2016" }), rows), 0.02404, 1e-5);
    const errorM = errorOf(await predict({ ...input, coefficients: output }), rows);
    expectWithin(errorM, 0.022, 2e-4);
    expectWithin((await validate({ ...input, coefficients: output })).served.meanAbsoluteDifferenceM, errorM, 1e-9);
  });

  test("fit and compare advise the same model at SA46", async () => {
    const input = {
      inputs: [0, 1, 2, 3].map((year) => data(`suominet/SA46dy_201${year}.plt`)),
      stations: [data("stations/suominet.ell")],
      grid: GPT2W,
    };
    const fitted = await fit({ ...input, model: [TE], terms: ["zwd0:T,e"] });
    const compared = await compare({ ...input, candidates: { usual: {}, own: { terms: ["zwd0:T,e"] } } });
    expect([fitted.recommendation.model, fitted.servingOrder[0]]).toEqual(Array(2).fill(compared.recommendation.model));
  });

  test("the pyrgeometer's model is advised, and gains as in oracle/FITS.md", async () => {
    const terms = ["T,e,zwd0,zwd0:lw,zwd0:T0,zwd0:T,zwd0:e,zwd0:e0"];
    const coefficients = await fit({
      inputs: [data("pwv/forecast-longwave.csv.gz")],
      grid: GPT2W,
      terms,
      model: ["custom"],
      crossValidate: "area",
    });
    expect(coefficients.recommendation).toMatchObject({ use: "coefficients", doubts: [] });
    expect(coefficients.warnings.join()).not.toContain("Do not use");
    expectWithin(coefficients.serves[0].gainPct, 11.6, 0.2);
    const { served } = await validate({ inputs: [data("pwv/oklahoma-longwave.csv.gz")], grid: GPT2W, coefficients });
    expectWithin(served.gainPct, 18, 0.3);
  });
});
