import { describe, expect, it } from "vitest";
import { TriangularFactor } from "../../../src/fit/algebra/triangular-factor.js";
import { shrink } from "../../../src/fit/estimate/shrink.js";
import { fit, validate } from "../../../src/index.js";
import { readRegions } from "../../../src/io/geojson.js";
import { regionContains } from "../../../src/models/coefficients/regions.js";
import { csvFile, EMBEDDED, longIt, project, SOUNDINGS, scratch, withReference } from "../../helpers/files.js";
import { expectClose, globalOf, heldOutOf, keepingAll, simulated } from "../../helpers/jobs.js";

const MODEL = "temperature-humidity";
const groupsOf = (result) => result.models[MODEL].groups;

withReference("on the soundings", () => {
  it.each([{}, { robust: "huber" }])("each station's group equals a fit of its rows alone (%j)", async (options) => {
    const groups = groupsOf(await fit({ ...SOUNDINGS, ...options, by: ["station"] }));
    expect(Object.keys(groups)).toHaveLength(10);
    for (const [name, group] of Object.entries(groups)) {
      expect(group).toMatchObject(globalOf(await fit({ ...SOUNDINGS, ...options, only: [name] })));
    }
  });
});

it.each([
  [["latitude:30"], ["-60..-30", "-30..0", "0..30", "30..60", "60..90"]],
  [["height:500"], ["0..500", "500..1000", "1000..1500"]],
  [["month"], ["Jan", "Feb", "Mar", "Apr"]],
  [["year"], ["2013"]],
  [["latitude:90,season"], ["-90..0 / DJF", "-90..0 / MAM", "0..90 / DJF", "0..90 / MAM"]],
  [[project("datasets/regions.geojson")], ["Americas", "Asia and Pacific", "Europe and Africa"]],
])("--by %s", async (by, names) => {
  const groups = groupsOf(await fit({ inputs: [EMBEDDED], by }));
  expect(Object.keys(groups)).toEqual(names);
  expect(Object.values(groups).reduce((sum, { n }) => sum + n, 0)).toBe(4560);
});

it("gives each station equal weight within a group", async () => {
  const rows = (await simulated()).filter((row) => row.station < "L" || row.time < "2013-02-10");
  const options = { inputs: [csvFile(rows)], weights: "station" };
  expect(groupsOf(await fit({ ...options, by: ["month"] })).Feb).toMatchObject(
    globalOf(await fit({ ...options, from: "2013-02", to: "2013-02" })),
  );
});

it("reports a small group and lets it fall back, and marks one that differs", async () => {
  const rows = (await simulated()).filter((row) => row.station !== "KOKEE" || row.time < "2013-01-03");
  const changed = rows.map((row) =>
    row.station === "MATERA"
      ? { ...row, zwd_m: row.zwd_m - 0.006 * (row.vapour_pressure_hpa - row.background_vapour_pressure_hpa) }
      : row,
  );
  const result = await fit({ inputs: [csvFile(changed)], by: ["station"] });
  expect(result.models[MODEL].fallbacks).toEqual({ KOKEE: "too little data: 4 rows, fewer than 20" });
  expect(groupsOf(result).MATERA.differsFromGlobal[1]).toBe(true);
  expect(result.warnings.join()).toMatch(/fall back.*KOKEE/);
});

describe("regions", () => {
  const box = (west, south, east, north) => [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
  const file = (coordinates, type = "Polygon", properties = { name: "R" }) =>
    scratch(
      "r.geojson",
      JSON.stringify({
        type: "FeatureCollection",
        features: [{ type: "Feature", properties, geometry: { type, coordinates } }],
      }),
    );

  it.each([
    ["a hole", [box(0, 0, 30, 30), box(10, 10, 20, 20)], [5, 5], [15, 15]],
    ["the other winding", [box(0, 0, 30, 30).reverse()], [5, 5], [5, -5]],
    ["the antimeridian by a jump", [box(170, 0, -170, 30)], [5, -175], [5, 0]],
    ["the antimeridian past 180", [box(170, 0, 190, 30)], [5, -175], [5, -165]],
    ["a band round the globe", [box(-180, 0, 180, 30)], [5, 100], [35, 100]],
    ["a wide box from the border", [box(-180, 0, 30, 30)], [5, -100], [5, 100]],
    [
      "a ring round the pole",
      [
        [
          [0, 70],
          [120, 70],
          [-120, 70],
          [0, 70],
        ],
      ],
      [90, -30],
      [60, -30],
    ],
  ])("handles %s", async (_, rings, inside, outside) => {
    const [region] = await readRegions(file(rings), () => {});
    expect([regionContains(region, ...inside), regionContains(region, ...outside)]).toEqual([true, false]);
  });

  it("uses the global fit for rows in no region", async () => {
    const coefficients = await fit({
      inputs: [EMBEDDED],
      by: [file([[box(0, 35, 50, 80)]], "MultiPolygon", { name: "__proto__" })],
    });
    expect(Object.keys(groupsOf(coefficients))).toEqual(["__proto__"]);
    expect(coefficients.warnings.join()).toMatch(/3120 rows lie in no group/);
    const [grouped, plain] = await Promise.all(
      [coefficients, await fit({ inputs: [EMBEDDED] })].map((one) =>
        validate({ inputs: [EMBEDDED], coefficients: one }),
      ),
    );
    expect(grouped.stations.KOKEE).toEqual(plain.stations.KOKEE);
    expect(grouped.stations.MATERA).not.toEqual(plain.stations.MATERA);
  });

  it("names the fault of a bad file", async () => {
    await expect(readRegions(file([box(0, 0, 1, 1)], "Polygon", {}))).rejects.toThrow(
      /features\[0\].properties.name is missing/,
    );
    await expect(readRegions(file([box(0, 0, 4e5, 5e6)]))).rejects.toThrow(/longitude, latitude/);
  });
});

it.each([
  { by: ["station"] },
  { by: ["station"], shrink: true },
  { by: ["latitude:90"], weights: "station" },
  { by: ["latitude:90"], robust: "huber" },
  { by: ["latitude:90"], model: ["power-law"] },
])("cross-validation equals real refits and validations (%j)", async (options) => {
  const rows = (await simulated({ from: "2012-12-01", days: 75, m2Spread: 0.002, sites: 8 })).filter(
    (_, i) => i % 7 > 0 || i > 500,
  );
  const inputs = [csvFile(rows)];
  const [model] = options.model ?? [MODEL];
  const sums = { global: 0, groups: 0 };
  for (const [train, test] of [
    ["2012", "2013"],
    ["2013", "2012"],
  ]) {
    for (const key of ["global", "groups"]) {
      const coefficients = await fit({
        inputs,
        ...options,
        from: train,
        to: train,
        ...(key === "global" && { by: [], shrink: false }),
      });
      const { stations } = await validate({ inputs, coefficients: keepingAll(coefficients), from: test, to: test });
      for (const [name, { [model]: own }] of Object.entries(stations)) {
        const weighedRows = options.weights ? 8 * rows.filter(({ station }) => station === name).length : rows.length;
        sums[key] += (own.n * own.meanAbsoluteDifferenceM) / weighedRows;
      }
    }
  }
  const result = await fit({ inputs, ...options, crossValidate: "year" });
  expectClose(
    [`${model}, global`, model].map((name) => heldOutOf(result, name).meanAbsoluteDifferenceM),
    [sums.global, sums.groups],
    1e-7,
  );
});

it("ranks by held-out error, and tells a real gap from noise", async () => {
  const { candidates } = await fit({ inputs: [EMBEDDED], by: ["season"], crossValidate: "station" });
  expect(candidates.filter(({ name }) => name !== "published").map(({ model }) => model)).toEqual([
    MODEL,
    MODEL,
    "temperature",
    "temperature",
    "background",
  ]);
  expect(candidates.map(({ verdict }) => verdict)).toEqual(["tie", "tie", "tie", "worse", "worse", "worse"]);
});

longIt("beats both the global and the plain per-station fit on new rows by shrinking", async () => {
  const errors = { global: 0, plain: 0, shrunk: 0 };
  for (let seed = 1; seed <= 10; seed++) {
    const inputs = [csvFile(await simulated({ seed, days: 200, m2Spread: 0.003 }))];
    for (const [key, options] of Object.entries({
      global: {},
      plain: { by: ["station"] },
      shrunk: { by: ["station"], shrink: true },
    })) {
      const coefficients = await fit({ inputs, to: "2013-01-14", ...options });
      errors[key] +=
        10 * (await validate({ inputs, coefficients, from: "2013-02" })).approaches[MODEL].meanAbsoluteDifferenceM;
    }
  }
  console.info("Mean absolute difference on new synthetic rows, cm:", errors);
  expect(errors.shrunk).toBeLessThan(Math.min(errors.global, errors.plain));
});

it("gives a shrunk group the posterior's variance plus the global fit's share", async () => {
  const { global, groups } = (
    await fit({
      inputs: [csvFile(await simulated({ m2Spread: 0.002, days: 40 }))],
      by: ["station"],
      shrink: true,
      clusterBy: "day",
    })
  ).models.temperature;
  for (const { values, standardErrors, unshrunk } of Object.values(groups)) {
    // Morris (1983), JASA 78(381): the share that a group keeps is S / (S + V).
    const kept = (values[0] - global.values[0]) / (unshrunk.values[0] - global.values[0]);
    expect(kept > 0 && kept < 1).toBe(true);
    expectClose(
      standardErrors[0] ** 2,
      kept * unshrunk.standardErrors[0] ** 2 + ((1 - kept) * global.standardErrors[0]) ** 2,
      1e-8,
    );
  }
});

it("shrinks groups of equal variance V by James and Stein's factor, 1 − V / mean d²", () => {
  const fitted = (value, variance) => ({
    values: [value],
    covariance: [[variance]],
    degreesOfFreedom: [100],
    solution: { factor: new TriangularFactor(2, [3, 0, 0, 1]), classicalCovariance: () => [[variance]] },
  });
  const shrunk = shrink(new Map([7, 9, 11, 13].map((value) => [value, fitted(value, 2)])), fitted(10, 0.5));
  expectClose(
    [...shrunk.values()].map(({ values }) => values[0]),
    [8.2, 9.4, 10.6, 11.8],
    1e-12,
  );
});
