import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { NETWORKS } from "../../bench/networks.mjs";
import { shareAdvised } from "../../bench/verdict-trials.mjs";
import * as tropofit from "../../src/index.js";
import {
  csvFile,
  data,
  EMBEDDED,
  GPT2W,
  records,
  run,
  scratch,
  sharedCase,
  textOf,
  withReference,
} from "../helpers/files.js";
import { adviceOf, expectClose, expectWithin, gridFile, simulated } from "../helpers/jobs.js";

const { compare, fit, predict, validate } = tropofit;
const MODEL = "temperature-humidity";
const grid = gridFile();
const rows = await simulated({ sites: 8, days: 1095, stepHours: 72, m2: 0.013, grid });
const input = { inputs: [csvFile(rows)], grid, screening: false };
const named = ({ candidates }, name) => candidates.find((one) => one.name === name);

/** Each set-up's figures are those of a fit of its own. */
async function expectAsFitted(shared, candidates, tolerance = () => 1e-9) {
  const result = await compare({ ...shared, candidates });
  expect(result.failed).toEqual([]);
  for (const [name, own] of Object.entries(candidates)) {
    const model = own.model ?? (own.terms ? "custom" : MODEL);
    const alone = named(await fit({ ...shared, ...own, model: [model] }), model);
    const keys = [
      "parameters",
      "meanAbsoluteDifferenceM",
      "rmsM",
      ...(own.grid ? [] : ["biasM", "gainPct", "gainPct95", "sitesBetter"]),
    ];
    const figures = (one) => keys.map((key) => one[key]);
    expectClose(figures(named(result, name)), figures(alone), tolerance(name));
  }
  return result;
}

describe("compare", () => {
  const SET_UPS = {
    global: {},
    dry: { terms: ["e", "annual"] },
    bands: { by: ["latitude:45"], shrink: true },
    huber: { robust: "huber" },
    power: { model: "power-law" },
    moist: { grid: gridFile({ humidity: 8 }) },
  };

  test.each([{}, { crossValidate: "area", weights: "site" }, { crossValidate: "forward" }])(
    "with %j gives each set-up's own figures",
    (more) => expectAsFitted({ ...input, ...more }, SET_UPS),
  );

  test("leaves out months for all if one set-up is tied to its sites", async () => {
    expect(
      (await compare({ ...input, candidates: { global: {}, local: { by: ["station"] } } })).recommendation.folds.by,
    ).toBe("month");
  });

  test("lists what cannot be fitted with the reason, and keeps the others' rows", async () => {
    const candidates = { global: {}, barometer: { terms: ["T", "p"] }, lost: { by: ["absent.geojson"] } };
    const result = await compare({
      ...input,
      inputs: [csvFile(rows.map(({ pressure_hpa, ...row }) => row))],
      candidates,
    });
    expect(result.failed).toMatchObject([
      { name: "barometer", reason: expect.stringContaining("needs a pressure") },
      { name: "lost", reason: expect.stringContaining("absent") },
    ]);
    expect([result.rows.used, result.recommendation.use]).toEqual([rows.length, "global"]);
  });

  test("warns where one set-up's sensor costs all of them rows", async () => {
    const inputs = [csvFile(rows.map((row, i) => ({ ...row, pressure_hpa: i % 2 ? null : row.pressure_hpa })))];
    const { warnings } = await compare({
      ...input,
      inputs,
      candidates: { global: {}, barometer: { terms: ["T", "p"] } },
    });
    expect(warnings.join()).toMatch(/no sound pressure.*Only barometer/);
  });

  test.each([
    ["on the same rows", { global: {}, seasons: { by: ["season"] } }],
    ["where another set-up reads more sensors", { global: {}, barometer: { terms: ["T", "e", "p"] } }],
  ])("writes the advised set-up's file as fit would, %s", async (_, candidates) => {
    const [output, stamp] = [scratch("c.json"), { id: "x", release: "1" }];
    await compare({ ...input, ...stamp, candidates, output });
    const timeless = (file) =>
      JSON.parse(JSON.stringify({ ...file, provenance: { ...file.provenance, createdAt: "" } }));
    expect(timeless(JSON.parse(textOf(output)))).toEqual(timeless(await fit({ ...input, ...stamp, model: [MODEL] })));
  });

  test.each([
    [0.0092, "published", 0.0092],
    [0, "background", 0],
  ])("where the true M2 is %d writes a file for the %s", async (m2, use, slope) => {
    const output = scratch("c.json", JSON.stringify({ format: "tropofit-coefficients", models: "an earlier run's" }));
    const inputs = [csvFile(await simulated({ days: 200, stepHours: 24, m1: m2 && 0.0005, m2, grid }))];
    expect((await compare({ inputs, grid, candidates: { global: {} }, output })).recommendation.use).toBe(use);
    const point = {
      coefficients: output,
      grid,
      lat: 48,
      lon: 16,
      height: 200,
      time: "2020-01-05T00:00Z",
      temperature: 10,
    };
    const [moist, dry] = await Promise.all(
      [9, 8].map(async (vapourPressure) => (await predict({ ...point, vapourPressure })).predictions[0].zwdM),
    );
    expectWithin(moist - dry, slope, 1e-12);
  });

  test("takes normals, and set-ups from a recipe with paths of its own", async () => {
    const saveNormals = scratch("normals.json");
    await fit({ ...input, saveNormals });
    const config = join(dirname(saveNormals), "recipe.json");
    const ring = [
      [-180, 0],
      [0, 0],
      [180, 0],
      [180, 90],
      [0, 90],
      [-180, 90],
      [-180, 0],
    ];
    const north = {
      type: "Feature",
      properties: { name: "North" },
      geometry: { type: "Polygon", coordinates: [ring] },
    };
    writeFileSync(join(dirname(config), "north.geojson"), JSON.stringify(north));
    const candidates = { north: { by: ["north.geojson"], "min-group-rows": 30 }, local: { model: "site" } };
    writeFileSync(config, JSON.stringify({ inputs: ["normals.json"], candidates }));
    const result = await compare({ config });
    expect(result).toMatchObject({ recommendation: { use: "north" }, failed: [{ name: "local" }] });
    expect(result.provenance.options.candidates.north).toEqual({ by: ["north.geojson"], minGroupRows: 30 });
  });

  test("prints one table and one sentence, and its report keeps a name as text", () => {
    const report = scratch("r.html");
    const tries = ["--try", "global=", "--try", `<b>wide=--by "latitude:90" --shrink`];
    const { stdout, status } = run(["compare", ...input.inputs, ...tries, "--report", report]);
    expect([status, adviceOf(stdout)]).toEqual([
      0,
      expect.stringMatching(/^Use global \(temperature-humidity\) with[^.]*\.$/),
    ]);
    expect(textOf(report)).toContain("&lt;b&gt;wide<td class=t>--by latitude:90 --shrink");
    expect(textOf(report)).not.toContain("<b>");
  });

  test.each([
    [[], /needs set-ups/],
    [["a=", "a=--by season"], /twice/],
    [["published="], /cannot be named/],
    [["--by season"], /name must come first|Not enough arguments/],
    [["a=--weights site"], /unknown option --weights/],
    [["a=--shrink"], /needs groups/],
    [["a=--model site --terms T"], /site and custom/],
    [["a=site"], /only flags/],
  ])("refuses the set-ups %j", (tries, message) => {
    const { status, stderr } = run(["compare", ...input.inputs, ...tries.map((one) => `--try=${one}`)]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test("seldom advises one of twenty set-ups that gain nothing", async () => {
    const network = { ...NETWORKS[3], sites: NETWORKS[3].sites.slice(0, 5), days: 60 };
    expect(await shareAdvised(tropofit, network, 20)).toBeLessThanOrEqual(0.05);
    expect(await shareAdvised(tropofit, { ...network, m2Shift: 0.012 }, 3)).toBe(1);
  });
});

describe("the folds", () => {
  const errorOf = async (fitted, judged, by) => {
    const coefficients = await fit({ ...input, ...fitted, by, model: [MODEL] });
    const { n, meanAbsoluteDifferenceM } = (await validate({ ...input, ...judged, coefficients })).approaches[MODEL];
    return [n, n * meanAbsoluteDifferenceM];
  };
  const expectErrors = async (options, parts) => {
    const [n, sum] = parts.reduce(([a, b], [c, d]) => [a + c, b + d]);
    const result = await fit({ ...input, ...options, model: [MODEL] });
    expectClose(named(result, MODEL).meanAbsoluteDifferenceM, sum / n, 1e-9);
    expect([result.recommendation.folds.count, result.comparisons[0].rows]).toEqual([parts.length, n]);
  };

  test.each([[undefined], [["season"]]])("forward predict each year from those before it, by %j", async (by) => {
    const parts = [];
    for (const year of [2014, 2015])
      parts.push(await errorOf({ to: `${year - 1}` }, { from: `${year}`, to: `${year}` }, by));
    await expectErrors({ crossValidate: "forward", by }, parts);
  });

  test("by area leave neighbours out together", async () => {
    const stations = [...new Set(rows.map(({ station }) => station))];
    const paired = rows.map((row) => {
      const i = stations.indexOf(row.station);
      return { ...row, lat_deg: 20 * (i >> 1) + (i % 2), lon_deg: 0 };
    });
    const inputs = [csvFile(paired)];
    const parts = [];
    for (const pair of [0, 2, 4, 6].map((i) => stations.slice(i, i + 2)))
      parts.push(await errorOf({ inputs, exclude: pair }, { inputs, only: pair }));
    await expectErrors({ inputs, crossValidate: "area" }, parts);
  });

  test("forward need two years", async () => {
    await expect(fit({ ...input, to: "2013", crossValidate: "forward" })).rejects.toThrow(/needs two years/);
  });
});

describe("--table", () => {
  const NAME = "=a|b_$%\\x<i>";
  const tableOf = async (ending) => {
    const table = scratch(`table.${ending}`);
    return [await compare({ ...input, candidates: { [NAME]: {} }, table }), textOf(table)];
  };

  test("keeps every digit in CSV, and the user's text as text in each format", async () => {
    const [result, csv] = await tableOf("csv");
    expect(records(csv)[0]).toMatchObject({
      name: `'${NAME}`,
      gain_pct: result.candidates[0].gainPct,
      verdict: "better",
    });
    expect((await tableOf("md"))[1]).toContain("| =a\\|b\\_\\$%\\\\x\\<i\\> | 2 |");
    expect((await tableOf("tex"))[1]).toContain(
      "=a\\textbar{}b\\_\\$\\%\\textbackslash{}x\\textless{}i\\textgreater{} & 2 &",
    );
  });

  test.each(["csv", "md", "tex"])("says in .%s that rows are synthetic", async (ending) => {
    const table = scratch(`table.${ending}`);
    await fit({ inputs: [EMBEDDED], table });
    expect(textOf(table)).toContain("SYNTHETIC");
  });

  test("of fit has each group's coefficients, and of validate each group's errors in both averages", async () => {
    const [table, by] = [scratch("table.csv"), ["season"]];
    const fitted = await fit({ ...input, by, table });
    const summer = records(textOf(table)).find(({ group, parameter }) => group === "JJA" && parameter === "M2");
    expect(summer.value).toBe(fitted.models[MODEL].groups.JJA.values[1]);

    const { groups } = await validate({ ...input, coefficients: "landskron2016", by, table });
    const alone = await validate({
      ...input,
      inputs: [csvFile(rows.filter(({ time }) => /-0[678]-/.test(time)))],
      coefficients: "landskron2016",
    });
    const lines = records(textOf(table)).filter(({ group, approach }) => group === "JJA" && approach === MODEL);
    expect(lines.map(({ average }) => average)).toEqual(["pooled", "mean over sites"]);
    expectClose(
      lines.map(({ rms_m }) => rms_m),
      [alone.approaches[MODEL].rmsM, alone.approaches[MODEL].perSite.rmsM],
      1e-9,
    );
    expect(Object.keys(groups)).toEqual(["DJF", "MAM", "JJA", "SON"]);
  });

  test("refuses another ending before any work", async () => {
    await expect(fit({ inputs: ["absent.csv"], table: "table.xlsx" })).rejects.toThrow(/\.csv, \.md or \.tex/);
  });
});

withReference("the airports", () => {
  const airports = { inputs: [data("pwv/airports-2002-2005.csv.gz")], grid: GPT2W, screening: false };

  test("are ranked by one compare as by seven fits, and the published values stay", async () => {
    const regions = [sharedCase("us-regions.geojson")];
    const { recommendation } = await expectAsFitted(
      airports,
      {
        global: {},
        regions: { by: regions },
        shrunk: { by: regions, shrink: true },
        latitude: { by: ["latitude:10"] },
        height: { by: ["height:500"] },
        seasons: { by: ["season"] },
        gpt3: { grid: data("grids/gpt3_5.grd") },
      },
      (name) => (name === "gpt3" ? 1e-6 : 1e-9),
    );
    expect(recommendation.use).toBe("published");
  });

  // "Pooled, or averaged over the sites" in oracle/FITS.md, whose 828 stations are 814 sites.
  test("give NumPy's means over the sites", async () => {
    const { approaches, correlations } = await validate({ ...airports, coefficients: "landskron2016" });
    const EXPECTED = {
      background: [3.384, 3.539, 0.514],
      temperature: [3.18, 3.299, 0.609],
      [MODEL]: [2.391, 2.431, 0.794],
    };
    for (const [name, [pooledCm, meanCm, correlation]] of Object.entries(EXPECTED)) {
      const { meanAbsoluteDifferenceM, perSite } = approaches[name];
      expectWithin(100 * meanAbsoluteDifferenceM, pooledCm, 0.0005);
      expectWithin(100 * perSite.meanAbsoluteDifferenceM, meanCm, 0.005);
      expectWithin(perSite.correlation, correlation, 0.003);
    }
    expectClose(Object.values(correlations.perSite), [0.58, 0.79], 0.01);
  });
});
