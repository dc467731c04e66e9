// The expected figures are from NumPy: "What one more sensor gains" in the reference folder's oracle/FITS.md.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { compare, design, fit, leastSquares, validate } from "../../src/index.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { csvFile, data, GPT2W, project, records, textOf, withReference } from "../helpers/files.js";
import { expectClose, expectWithin, globalOf, syntheticGrid } from "../helpers/jobs.js";

const shipped = (name) => JSON.parse(textOf(project(`datasets/${name}.json`)));
const rowsOf = (path) => records(gunzipSync(readFileSync(data(path))));
const plain = { grid: GPT2W, screening: false };
const gainOf = (own, published) => 100 * (1 - own.meanAbsoluteDifferenceM / published.meanAbsoluteDifferenceM);

it("airports-cloud serves the published values without a cloud cover, and lists no station", () => {
  const grid = parseGrid(syntheticGrid());
  const input = {
    latDeg: 40,
    lonDeg: -100,
    heightM: 500,
    time: new Date(1.7e12),
    temperatureC: 9,
    vapourPressureHpa: 8,
  };
  const by = (name, extras) =>
    createModel({ coefficients: shipped(name), grid, onWarning() {} }).predict({ ...input, extras });
  expect(by("airports-cloud").zwdM).toBe(by("landskron2016").zwdM);
  expect(by("airports-cloud", { cloud: 1 })).toMatchObject({ model: "custom", sigmaM: expect.any(Number) });
  expect(JSON.stringify(shipped("airports-cloud"))).not.toMatch(/690190/);
});

withReference("one more sensor", () => {
  const airports = { ...plain, inputs: [data("pwv/airports-sky.csv.gz")] };
  const AIRPORTS = [
    ["e", -0.31, -0.63, [0.00832752]],
    ["T,e", -0.22, -0.58, [0.00005297, 0.00828688]],
    ["T,e,zwd0", -0.54, -0.97, [0.00009103, 0.0082355, 0.00870045]],
    ["T,e,e:lat,e:height,e:zwd0", 0.27, -0.32, []],
    ["T,e,zwd0,zwd0:cloud", 5.57, 5.2, [0.00036911, 0.00732109, -0.09357765, 0.238496]],
    ["T,e,zwd0,zwd0:cloud,zwd0:rain", 6.52, 6.13, [0.00039777, 0.00722194, -0.09403772, 0.22210671, 0.20394932]],
  ];

  it.each([
    ["station", 1, 0.1],
    ["area", 2, 0.3],
  ])("one compare gives the airports' gains by %s, and advises cloud", async (crossValidate, column, points) => {
    const candidates = Object.fromEntries(AIRPORTS.map(([terms]) => [terms, { terms: [terms] }]));
    const result = await compare({ ...airports, crossValidate, candidates });
    for (const row of AIRPORTS)
      expectWithin(result.candidates.find(({ name }) => name === row[0]).gainPct, row[column], points);
    expect(result.recommendation.use).toMatch(/cloud/);
  });

  it.each(AIRPORTS.filter((row) => row[3].length > 0))("%s has the airports' values", async (terms, _, __, values) => {
    const { columns, y } = await design({ ...airports, terms: [terms] });
    for (const [j, value] of leastSquares({ columns, y }).values.entries()) expectWithin(value, values[j], 1e-8);
  });

  it("airports-cloud is what its recipe gives", async () => {
    const fitted = await fit({ config: project("datasets/airports-cloud.recipe.json"), ...airports });
    const [own, theirs] = [fitted, shipped("airports-cloud")].map((file) => globalOf(file, "custom"));
    expectClose(
      [own.values, own.covariance, Object.values(own.errorModel)],
      [theirs.values, theirs.covariance, Object.values(theirs.errorModel)],
      1e-6,
    );
    expectClose(own.values, AIRPORTS[4][3], 1e-4);
  });

  const carried = async (input, more) => {
    const { approaches } = await validate({ ...plain, inputs: [input], coefficients: "airports-cloud", ...more });
    return gainOf(approaches.custom, approaches["temperature-humidity"]);
  };

  it("it gains on a reanalysis that it never saw", async () => {
    expectWithin(await carried(data("pwv/reanalysis-sky.csv.gz")), 3.4, 1);
  });

  it("a site model gains more with cloud on each site's later rows", async () => {
    const rows = rowsOf("pwv/reanalysis-sky.csv.gz");
    const gains = [];
    for (const station of new Set(rows.map((row) => row.station))) {
      const own = rows.filter((row) => row.station === station);
      const endMs = Date.parse(own[0].time) + 365 * 864e5;
      const [first, later] = [true, false].map((isFirst) =>
        csvFile(own.filter(({ time }) => Date.parse(time) < endMs === isFirst)),
      );
      const gainWith = async (terms) => {
        const coefficients = await fit({ ...plain, inputs: [first], model: ["custom"], terms });
        const { comparisons } = await validate({ ...plain, inputs: [later], coefficients });
        return comparisons.find(({ against }) => against === "published").gainPct;
      };
      gains.push([await gainWith(["site"]), await gainWith(["site", "zwd0:cloud"])]);
    }
    for (const [j, mean] of [-1.9, 5.5].entries())
      expectWithin(gains.reduce((sum, pair) => sum + pair[j], 0) / gains.length, mean, 1);
    expect(gains.filter(([alone, withCloud]) => withCloud - alone > 3)).toHaveLength(6);
  });

  it.each([
    ["BRAZ", -0.3, 16.1, 8],
    ["BOAV", 18.4, 21.9, -8],
  ])("a pyranometer gains by day at %s", async (station, alone, withDimming, asCloud) => {
    const byDay = csvFile(
      rowsOf("gnss/brazil-2012.csv.gz").filter((row) => row.station === station && row.dimming !== null),
    );
    for (const [terms, gain] of [
      ["T,e,zwd0", alone],
      ["T,e,zwd0,zwd0:dimming", withDimming],
    ]) {
      const { candidates } = await fit({ ...plain, inputs: [byDay], terms: [terms], crossValidate: "month" });
      expectWithin(candidates.find(({ name }) => name === "custom").gainPct, gain, 1);
    }
    expectWithin(await carried(byDay, { column: ["cloud=dimming"] }), asCloud, 1);
  });
});
