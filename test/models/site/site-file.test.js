import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { exportSite } from "../../../src/index.js";
import { createModel, parseGrid } from "../../../src/runtime.js";
import { flagsOf, inventedFile, MOUNTAIN, SOUTHERN } from "../../helpers/exports.js";
import { fixture, project, scratch, textOf } from "../../helpers/files.js";
import { expectWithin, listener, syntheticGrid, wavyGrid } from "../../helpers/jobs.js";

const json = (path) => JSON.parse(textOf(path));
const released = json(fixture("released/site-1.json"));
const weather = { time: new Date("2024-01-05"), temperatureC: 10, vapourPressureHpa: 9 };
const follows = new Ajv({ allowUnionTypes: true }).compile(json(project("schema/site.schema.json")));

async function siteFileOf(coefficients, gridText, options) {
  const grid = scratch("a.grd", gridText);
  const { text } = await exportSite({
    coefficients,
    grid,
    ...flagsOf(MOUNTAIN),
    output: scratch("s.json"),
    ...options,
  });
  return JSON.parse(text);
}

const grouping = [{ kind: "station" }, { kind: "season" }];
const stations = { grouping, groups: ["A / DJF", "A / JJA", "B / DJF"], stationSites: { A: MOUNTAIN, B: SOUTHERN } };
it.each([
  ["a site model found by its position", inventedFile(["site", "temperature"], stations), {}],
  ["a station away from its place", inventedFile(["site"], stations), { station: "B" }],
  ["an unknown station", inventedFile(["power-law"], stations), { station: "C" }],
  ["a named model", inventedFile(["custom", "temperature-humidity"]), { model: "custom" }],
  ["a short training", inventedFile(["temperature"], { training: { ranges: {}, months: [1] } }), {}],
])("predicts as the grid does, with flags and slant delays, for %s", async (_, coefficients, { station, model }) => {
  const file = await siteFileOf(coefficients, wavyGrid(), { station, model });
  expect(follows(file), JSON.stringify(follows.errors)).toBe(true);
  const full = createModel({ coefficients, grid: parseGrid(wavyGrid()), model });
  const small = createModel({ coefficients: file });
  for (let i = 0; i < 60; i++) {
    const time = new Date(Date.UTC(1950, 0, 1) + i * 4.1e10);
    const input = { time, temperatureC: -i / 3, vapourPressureHpa: 1, pressureHpa: 540, elevationDeg: 5 + i };
    const wanted = full.predict({ ...MOUNTAIN, station, ...input });
    const near = Object.entries(wanted).map(([key, one]) => [
      key,
      typeof one === "number" ? expect.closeTo(one, 5) : one,
    ]);
    expect(small.predict(input)).toEqual(Object.fromEntries(near));
  }
});

it("opens format version 1", () => {
  expect(follows(released)).toBe(true);
  const prediction = createModel({ coefficients: released }).predict({ ...weather, elevationDeg: 10 });
  expectWithin(prediction.zwdM, 0.1170424, 1e-6);
  expectWithin(prediction.sigmaM, 0.0178791, 1e-6);
  expectWithin(prediction.slantDelayM, 13.4005682, 1e-5);
});

it("refuses another position, and flags another station's name", () => {
  const model = createModel({ coefficients: released });
  expect(model.predict({ ...weather, ...SOUTHERN, heightM: 68, station: "hobart" })).toEqual(model.predict(weather));
  for (const place of [{ heightM: 100 }, { latDeg: -42.9 }, { lonDeg: Number.NaN }]) {
    expect(() => model.predict({ ...weather, ...place })).toThrow(
      "the site file holds for -42.8°, 147.44°, 65 m alone",
    );
  }
  expect(model.predict({ ...weather, station: "OTHER" }).flags).toContain("unknown-station");
});

it("keeps the warning of another background, and refuses a slant delay with GPT3", async () => {
  const { warnings, onWarning } = listener();
  const coefficients = await siteFileOf("landskron2016", syntheticGrid({ model: "gpt3" }));
  const model = createModel({ coefficients, onWarning });
  expect(warnings).toEqual([expect.stringContaining("fitted on GPT2w but are used with GPT3")]);
  expect(() => model.predict({ ...weather, elevationDeg: 30 })).toThrow("needs a GPT2w grid");
});

it.each([
  [{ formatVersion: 4 }, "Upgrade tropofit"],
  [{ climate: undefined }, "climate is missing"],
  [{ climate: { ...released.climate, pressureHpa: [1000, 1] } }, "climate.pressureHpa must be"],
  [{ climate: { ...released.climate, mapping: undefined } }, "climate.mapping is missing"],
  [{ site: { ...released.site, latDeg: 91 } }, "site.latDeg must be"],
  [{ site: { ...released.site, groupLabels: [] } }, "site.groupLabels must be"],
  [{ model: "site" }, 'no model "site"'],
  [{ models: {} }, "models is empty"],
])("names damage %#", (change, words) => {
  expect(() => createModel({ coefficients: { ...released, ...change } })).toThrow(words);
});
