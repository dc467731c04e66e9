import { describe, expect, test } from "vitest";
import { studentT975 } from "../../../src/fit/algebra/distributions.js";
import { fit, validate } from "../../../src/index.js";
import { fitSummary } from "../../../src/report/summaries/fit-summary.js";
import { describeMonths } from "../../../src/support/calendar.js";
import { csvFile, data, GPT2W, longIt, run, scratch, sharedCase, withReference } from "../../helpers/files.js";
import { adviceOf, expectClose, expectWithin, heldOutOf, simulated } from "../../helpers/jobs.js";

const MODEL = "temperature-humidity";
const rows = await simulated({ sites: 5, days: 365, m2: 0.012 });
const names = [...new Set(rows.map(({ station }) => station))];
const network = { inputs: [csvFile(rows)], screening: false };
const find = ({ comparisons }, against, group = null, model = MODEL) =>
  comparisons.find((one) => one.model === model && one.against === against && one.group === group);
const lastLine = (...words) => adviceOf(run(words).stdout);
const sum = (values) => values.reduce((a, b) => a + b, 0);
const missOf = (row, [m1, m2]) =>
  Math.abs(
    row.zwd_m -
      row.background_zwd_m -
      m1 * (row.temperature_c - row.background_temperature_c) -
      m2 * (row.vapour_pressure_hpa - row.background_vapour_pressure_hpa),
  );

describe("a fit's verdict", () => {
  test("is what real refits without each site give, with the widest of the jackknife's intervals", async () => {
    const refits = new Map();
    for (const name of names)
      refits.set(name, (await fit({ ...network, exclude: [name] })).models[MODEL].global.values);
    const losses = (some) =>
      [(row) => refits.get(row.station), () => [0.0005, 0.0092]].map((valuesOf) =>
        sum(some.map((row) => missOf(row, valuesOf(row)))),
      );
    const [own, published] = losses(rows);
    const halfWidthBy = (keyOf) => {
      const parts = [...new Set(rows.map(keyOf))].map((key) => losses(rows.filter((row) => keyOf(row) === key)));
      const shifts = parts.map(([a, b]) => (own - a) / (published - b) - own / published);
      const df = published ** 2 / sum(parts.map(([, b]) => b ** 2)) - 1;
      return (
        100 *
        studentT975(Math.max(1.5, Number(df.toFixed(1)))) *
        Math.sqrt((1 - 1 / parts.length) * sum(shifts.map((d) => d ** 2)))
      );
    };
    const result = await fit(network);
    const { gainPct, gainPct95, ...rest } = find(result, "published");
    expect(rest).toMatchObject({ rows: rows.length, heldOut: true });
    expectClose(gainPct, 100 * (1 - own / published), 1e-9);
    expectClose(
      gainPct - gainPct95[0],
      Math.max(
        halfWidthBy((row) => row.station),
        halfWidthBy((row) => row.time.slice(0, 7)),
      ),
      1e-9,
    );
    expectClose(heldOutOf(result).gainPct, gainPct, 1e-12);
    expect((await fit({ ...network, crossValidate: "site" })).comparisons).toEqual(result.comparisons);
  });

  test.each([
    [{}, "site"],
    [{ only: names.slice(0, 2) }, "month"],
    [{ by: ["station"] }, "month"],
    [{ model: ["site"], only: [names[0]] }, "month"],
    [{ crossValidate: "month" }, "month"],
  ])("with %j leaves out each %s", async (options, by) => {
    expect((await fit({ ...network, ...options })).recommendation.folds.by).toBe(by);
  });

  test("is withheld without folds, but not where a large fit must be redone for each", async () => {
    const short = await fit({ ...network, only: [names[0]], to: "2013-01" });
    expect(short).toMatchObject({ comparisons: [], recommendation: { use: null, lacks: "folds" } });
    const inputs = [csvFile(await simulated({ sites: 1, days: 1461, stepHours: 3 }))];
    expect((await fit({ inputs, model: ["site"], robust: "huber" })).recommendation.folds.count).toBe(48);
  });

  test("is in RMS for normals", async () => {
    const saveNormals = scratch("normals.json");
    await fit({ ...network, saveNormals });
    const result = await fit({ inputs: [saveNormals], crossValidate: "site" });
    const [background, global] = ["background", MODEL].map((name) => heldOutOf(result, name));
    expectClose(find(result, "background").gainPct, 100 * (1 - global.rmsM / background.rmsM), 1e-9);
  });

  test.each([
    [0.014, /^Use these coefficients \(temperature-humidity\) with temperature and humidity\./],
    [0.0092, /^There is no reason to leave the published values.*serves temperature-humidity: a tie/],
    [0, /^There is no reason to leave the background alone/],
  ])("ends with what to use, where the true M2 is %d", async (m2, sentence) => {
    expect(lastLine("fit", csvFile(await simulated({ days: 365, stepHours: 24, m1: m2 && 0.0005, m2 })))).toMatch(
      sentence,
    );
  });

  longIt("calls a sure gain under one per cent small", async () => {
    const { stdout } = run(["fit", csvFile(await simulated({ days: 3000, m2: 0.0098 })), "--model", MODEL]);
    expect(stdout).toMatch(/0\.\d % better than published \(held-out rows; small\)/);
    expect(adviceOf(stdout)).toMatch(/^Use these.*although the gain is small/);
  });

  test("is a tie where a site's level differs from the published one in some years only", async () => {
    const years = await simulated({ sites: 1, days: 1095, stepHours: 24 });
    const verdictWith = async (offsetsM) => {
      const shifted = years.map((row) => ({ ...row, zwd_m: row.zwd_m + offsetsM[row.time.slice(0, 4) - 2013] }));
      return find(
        await fit({ inputs: [csvFile(shifted)], model: ["site"], accept: ["odd-year"] }),
        "published",
        null,
        "site",
      ).verdict;
    };
    expect([await verdictWith([0.02, 0.02, 0.02]), await verdictWith([0.02, 0.02, 0.005])]).toEqual(["better", "tie"]);
  });

  test("stands beside the months that a model with seasons has not seen, and is not withheld for them", async () => {
    const one = { ...network, only: [names[2]], from: "2013-04", to: "2013-09" };
    const result = await fit({ ...one, model: ["site"] });
    expect(result.doubts).toMatchObject([{ kind: "part-year", detail: "not tested in Oct to Mar" }]);
    expect(find(result, "published", null, "site").verdict).toBe("better");
    expect(result.recommendation).toMatchObject({ use: "coefficients", doubts: [] });
    const kindsOf = async (job, options) => (await job({ ...one, ...options })).doubts.map(({ kind }) => kind);
    expect(await kindsOf(fit, { terms: ["T", "e", "offset"] })).toContain("part-year");
    expect(await kindsOf(fit, {})).toEqual([]);
    expect(await kindsOf(fit, { model: ["site"], from: undefined, to: undefined })).toEqual([]);
    expect(await kindsOf(validate, { coefficients: result, from: "2013-10", to: undefined })).toEqual(["part-year"]);
    const { stdout } = run(["fit", ...network.inputs, "--only", names[2], "--to", "2013-06", "--model", "site"]);
    expect(stdout).toMatch(/The rows say nothing of Jul to Dec/);
  });
});

test("names runs of months across the new year", () => {
  expect([[4], [1, 2, 4, 11, 12]].map(describeMonths)).toEqual(["Apr", "Apr, Nov to Feb"]);
});

describe("validate", async () => {
  const later = await simulated({ sites: 12, from: "2016", days: 365, m2: 0.012, seed: 2 });
  const input = { inputs: [csvFile(later)], screening: false };
  const fileOf = async (name, m2) => {
    const output = scratch(name);
    await fit({ inputs: [csvFile(await simulated({ m2 }))], output });
    return output;
  };
  const [good, bad] = [await fileOf("good.json", 0.012), await fileOf("bad.json", 0.004)];

  test("shows that a file which beats the background is worse than the published values", async () => {
    const result = await validate({ ...input, coefficients: bad });
    expect(["background", "published"].map((against) => find(result, against).verdict)).toEqual(["better", "worse"]);
    const missM = sum(later.map((row) => missOf(row, [0.0005, 0.0092]))) / later.length;
    expectClose(result.rivals.published.meanAbsoluteDifferenceM, missM, 1e-4);
    expect(run(["validate", ...input.inputs, "-c", bad]).stdout).toMatch(
      /worse than published.*^ {2}published +\d.*^Use the published values/ms,
    );
  });

  test("judges the first file against each further one", async () => {
    const result = await validate({ ...input, coefficients: [bad, good, bad] });
    const errorOf = async (coefficients) => (await validate({ ...input, coefficients })).served.meanAbsoluteDifferenceM;
    expectClose(find(result, "good.json").gainPct, 100 * (1 - (await errorOf(bad)) / (await errorOf(good))), 1e-9);
    expect(find(result, "bad.json")).toMatchObject({ gainPct: 0, verdict: "tie" });
    expect(lastLine("validate", ...input.inputs, "-c", bad, "-c", good)).toMatch(/^Use good.json/);
  });

  test("gives no verdict on rows that the fit saw", async () => {
    const result = await validate({ ...network, coefficients: await fit({ ...network, by: ["season"] }) });
    expect(find(result, "global", "JJA").heldOut).toBe(false);
    expect(result.recommendation).toMatchObject({ use: null, lacks: "new-rows" });
  });

  test("lists stations with a row or two last", () => {
    const stray = { ...later[0], station: "STRAY", zwd_m: later[0].background_zwd_m + 1e-4 };
    const { stdout } = run(["validate", csvFile([...later, stray]), "-c", good]);
    expect(stdout).toMatch(/more, in --json, under stations.\n {2}Stations with few rows come last/);
    expect(stdout).not.toMatch(/^ {2}STRAY +1 /m);
  });
});

withReference("the airports by region", () => {
  // Over the global fit and over the published values, from oracle/FITS.md.
  const GAINS = {
    Alaska: [1.1, -0.5],
    Hawaii: [-6.3, -5.8],
    Midwest: [0.3, -0.3],
    "Mountain West": [0.8, 2.9],
    Northeast: [3.1, 0],
    Southeast: [-0.4, -0.2],
    "West Coast": [1.2, 3.3],
  };
  const options = {
    inputs: [data("pwv/airports-2002-2005.csv.gz")],
    grid: GPT2W,
    by: [sharedCase("us-regions.geojson")],
  };

  test("gain what NumPy finds, and Hawaii's loss is a tie in the table and in no warning", async () => {
    const result = await fit(options);
    for (const [region, gains] of Object.entries(GAINS)) {
      for (const [i, against] of ["global", "published"].entries())
        expectWithin(find(result, against, region).gainPct, gains[i], 0.3);
    }
    expect(["Mountain West", "Northeast"].map((region) => find(result, "global", region).verdict)).toEqual([
      "tie",
      "better",
    ]);
    expect(find(result, "global", "Hawaii").verdict).toBe("tie");
    expect(result.warnings.join()).not.toMatch(/Hawaii/);
    expect(result.recommendation).toMatchObject({
      use: "published",
      thermometerAlone: { use: "coefficients", model: "temperature" },
    });
    expect(adviceOf(fitSummary(result))).toMatch(/leave the published.*With temperature, it serves .* better than/);
    const { values, confidence95, clusterByParameter } = result.models[MODEL].groups["Mountain West"];
    expectWithin(confidence95[1][1] - values[1], 0.00056, 0.00001);
    expect(clusterByParameter[1]).toBe("block");
    expect(result.notes).toEqual([expect.stringContaining("precipitable water")]);
  });

  test("lose little in Hawaii when shrunk", async () => {
    const result = await fit({ ...options, shrink: true });
    expect(find(result, "global", "Hawaii").gainPct).toBeGreaterThan(-1.5);
    expect(result.warnings.join()).not.toMatch(/worse than the global/);
  });
});
