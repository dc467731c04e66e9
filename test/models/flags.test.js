import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fit, predict } from "../../src/index.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { data, EMBEDDED, fixture, GPT2W, project, run, scratch, textOf, withReference } from "../helpers/files.js";
import { gridFile, syntheticGrid } from "../helpers/jobs.js";

const published = JSON.parse(textOf(project("datasets/landskron2016.json")));
const modelOf = (coefficients, grid = syntheticGrid()) =>
  createModel({ coefficients, grid: parseGrid(grid), onWarning() {} });
const MILD = {
  latDeg: 49.1,
  lonDeg: 12.9,
  heightM: 40,
  time: new Date("2013-07-01"),
  temperatureC: 18,
  humidityPct: 60,
};

describe("a prediction's flags", () => {
  it.each([
    [{}, []],
    [{ pressureHpa: 1075 }, ["implausible-weather"]],
    [{ temperatureC: 50, humidityPct: 10 }, ["implausible-weather"]],
    [{ temperatureC: -15, humidityPct: 50 }, []],
    [{ humidityPct: undefined, vapourPressureHpa: 75 }, ["implausible-weather"]],
  ])("with %j are %j", (change, flags) => {
    const prediction = modelOf(published).predict({ ...MILD, ...change });
    expect(prediction.flags).toEqual(flags);
    expect(prediction.zwdM).toBeLessThanOrEqual(0.7);
  });

  it("name a station that the file lacks, or has elsewhere", async () => {
    const coefficients = await fit({ inputs: [EMBEDDED], by: ["station"] });
    const flagsAt = (file, place) =>
      modelOf(file).predict({
        ...MILD,
        temperatureC: 8,
        time: new Date("2013-03-01"),
        ...coefficients.stationSites.WETTZELL,
        ...place,
      }).flags;
    expect(flagsAt(coefficients, { station: "wettzell" })).toEqual([]);
    for (const place of [{}, { station: "ALPHA" }, { station: "WETTZELL", latDeg: 49.5 }])
      expect(flagsAt(coefficients, place)).toEqual(["unknown-station"]);
    expect(flagsAt({ ...coefficients, stationSites: undefined }, { station: "WETTZELL", latDeg: 49.5 })).toEqual([]);
  });

  it("name a season or a height that the fit did not see, also through normals", async () => {
    const saveNormals = scratch("n.json");
    const { training } = await fit({ inputs: [EMBEDDED], to: "2013-02", saveNormals });
    const model = modelOf(await fit({ inputs: [saveNormals] }));
    const flagsAt = (time, heightM = 40) =>
      model.predict({ ...MILD, temperatureC: 12, heightM, time: new Date(time) }).flags;
    expect([flagsAt("2020-12-15"), flagsAt("2020-04-15"), flagsAt("2020-05-15")]).toEqual([
      [],
      [],
      ["outside-training"],
    ]);
    expect(flagsAt("2020-01-15", training.ranges.heightM[1] + 800)).toContain("outside-training");
    expect((await fit({ inputs: [fixture("released/normals-1.json")] })).training).toBeUndefined();
  });

  it("stand before the source in CSV, and are summed up in a warning", () => {
    const { stdout, stderr } = run([
      "predict",
      fixture("predict/humidity-255.csv"),
      "-c",
      "landskron2016",
      "--grid",
      gridFile(),
      "--elevation",
      "10",
    ]);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => line.split(",").at(-2)),
    ).toEqual(["flags", "", "", "implausible-weather;sensor-fault", ""]);
    expect(stderr).toMatch(/1 of 4 predictions is flagged implausible-weather/);
  });
});

it("warns of regions' names that are not UTF-8", async () => {
  const { warnings } = await fit({ inputs: [EMBEDDED], by: [fixture("predict/regions-cp1251.geojson")] });
  expect(warnings.join()).toMatch(/regions-cp1251.geojson is not UTF-8/);
});

withReference("with the real climate", () => {
  const series = async (name, more) =>
    (await predict({ inputs: [fixture(`predict/${name}`)], coefficients: "landskron2016", grid: GPT2W, ...more }))
      .predictions;
  const WETTZELL = { lat: 49.1, lon: 12.9, height: 669 };
  const model = (file = published) => modelOf(file, readFileSync(GPT2W, "utf8"));

  it("an impossible humidity counts as missing", async () => {
    expect((await series("humidity-255.csv")).map((one) => one.model === "temperature")).toEqual([
      false,
      false,
      true,
      false,
    ]);
    expect(await series("supersaturated.csv", WETTZELL)).toMatchObject(
      Array(3).fill({ model: "temperature", flags: ["implausible-weather", "sensor-fault"] }),
    );
  });

  it.each([
    ["sea-level-pressure.csv", { ...WETTZELL, elevation: 10, accept: ["sea-level-pressure"] }],
    ["fahrenheit.csv", {}],
  ])("%s is flagged", async (name, options) => {
    for (const { flags } of await series(name, options)) expect(flags).toContain("implausible-weather");
  });

  it("0.4 % in Madrid is flagged, and 8 % is not", () => {
    const madrid = { latDeg: 40.4, lonDeg: -3.7, heightM: 710, time: new Date("2024-07-15T14:00Z"), temperatureC: 35 };
    expect(
      [0.4, 8].map((humidityPct) =>
        model()
          .predict({ ...madrid, humidityPct })
          .flags.includes("implausible-weather"),
      ),
    ).toEqual([true, false]);
  });

  it("GPT2w at Iquique is flagged", () => {
    expect(model().predict({ ...MILD, latDeg: -20.27, lonDeg: -70.13, time: new Date("2013-01-01") }).flags).toEqual([
      "doubtful-background",
    ]);
  });

  it("a fit from Alaska is flagged in Singapore", async () => {
    const alaska = await fit({
      inputs: [data("pwv/airports-2002-2005.csv.gz")],
      bbox: [-180, 55, -130, 90],
      grid: GPT2W,
    });
    const flagsAt = (latDeg, lonDeg, temperatureC) =>
      model(alaska).predict({ ...MILD, latDeg, lonDeg, temperatureC }).flags;
    expect([flagsAt(61.2, -149.9, 15), flagsAt(1.3, 103.8, 29)]).toEqual([[], ["outside-training"]]);
  });
});
