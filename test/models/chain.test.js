// Which model of a file serves a row, on invented files. No fit is needed.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diff } from "../../src/index.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { CHAINS, HOME } from "../helpers/chains.js";
import { fixture, textOf } from "../helpers/files.js";
import { expectWithin, listener, syntheticGrid } from "../helpers/jobs.js";

const grid = parseGrid(syntheticGrid());
const [JANUARY, JULY] = [new Date("2021-01-15"), new Date("2021-07-15")];
const DRY = { ...HOME, time: JANUARY, temperatureC: 11 };
const HUMID = { ...DRY, vapourPressureHpa: 9 };
const AWAY = { latDeg: HOME.latDeg + 1 };
const cloud = (value) => ({ ...HUMID, extras: { cloud: value } });
const [TE, OUT] = ["temperature-humidity", ["outside-training"]];

test.each([
  ["cloudy", "all readings", cloud(0.5), "fit custom global", []],
  ["cloudy", "no extra", HUMID, `published ${TE} global`, []],
  ["cloudy", "no humidity", DRY, "published temperature global", []],
  ["cloudy", "no weather", { ...HOME, time: JANUARY }, "background background global", []],
  ["cloudy", "an extra within its margin", cloud(1.5), "fit custom global", []],
  ["cloudy", "an extra beyond it", cloud(1.6), `published ${TE} global`, OUT],
  ["cloudy", "the same by name", { ...cloud(1.6), model: "custom" }, "fit custom global", OUT],
  ["twoCustoms", "one of two extras", cloud(0.5), "fit custom-2 global", []],
  ["local", "its site", HUMID, "fit site global", []],
  ["local", "another site", { ...HUMID, ...AWAY }, `published ${TE} global`, OUT],
  ["annual", "a fitted month", HUMID, "fit custom global", []],
  ["annual", "a month far from those", { ...HUMID, time: JULY }, `published ${TE} global`, OUT],
  ["withdrawn", "humidity", HUMID, `published ${TE} global`, []],
  ["withdrawn", "no humidity", DRY, "fit temperature global", []],
  ["withdrawn", "its name", { ...HUMID, model: TE }, `fit ${TE} global`, []],
  ["seasons", "a group that stays", HUMID, `fit ${TE} DJF`, []],
  ["seasons", "a withdrawn group", { ...HUMID, time: JULY }, `fit ${TE} global`, []],
  ["seasons", "the same by name", { ...HUMID, time: JULY, model: TE }, `fit ${TE} global`, []],
  ["groupsAlone", "a group", HUMID, `fit ${TE} DJF`, []],
  ["groupsAlone", "no group", { ...HUMID, time: JULY }, `published ${TE} global`, []],
  ["desert", "a thermometer at its site", DRY, "background background global", []],
  ["desert", "a thermometer elsewhere", { ...DRY, ...AWAY }, "published temperature global", []],
  ["deserts", "a thermometer elsewhere", { ...DRY, ...AWAY }, "background background global", []],
])("the file %s, given %s", (name, _, input, served, flags) => {
  const prediction = createModel({ coefficients: CHAINS[name], grid }).predict(input);
  expect([`${prediction.source} ${prediction.model} ${prediction.group}`, prediction.flags]).toEqual([served, flags]);
});

test("the published models behind a file are those of landskron2016-sigma", () => {
  const coefficients = JSON.parse(textOf(fixture("../../datasets/landskron2016-sigma.json")));
  const [published, own] = [coefficients, CHAINS.cloudy].map((file) =>
    createModel({ coefficients: file, grid, onWarning() {} }),
  );
  for (const input of [HUMID, DRY]) expect(own.predict(input)).toEqual(published.predict(input));
});

test("an unknown extra is told once, with the nearest name", () => {
  const { warnings, onWarning } = listener();
  const model = createModel({ coefficients: CHAINS.cloudy, grid, onWarning });
  for (const value of [0.1, 0.2]) model.predict({ ...HUMID, extras: { clouds: value, cloud: null } });
  expect(warnings).toEqual([expect.stringMatching(/"clouds".*Did you mean cloud\?/)]);
});

test.each([
  ["a fit", CHAINS.withdrawn, (file) => delete file.models[TE].global.withdrawn],
  ["a group", CHAINS.seasons, (file) => delete file.models[TE].groups.JJA.withdrawn],
  ["a published model", CHAINS.deserts, (file) => delete file.withdrawnPublished],
])("diff sees %s that only one file withdraws", async (_, file, restore) => {
  const restored = structuredClone(file);
  restore(restored);
  expect((await diff({ old: file, new: file })).largestEffectMm).toBe(0);
  for (const pair of [
    { old: file, new: restored },
    { old: restored, new: file },
  ])
    expect((await diff(pair)).largestEffectMm).toBeGreaterThan(1);
});

describe("a released file predicts as recorded, wherever one of its own models served", () => {
  const predictionsOf = (release) => JSON.parse(textOf(fixture(`released/predictions-${release}.json`)));
  const recorded = { ...predictionsOf("0.4.1"), ...predictionsOf("0.5.0") };
  const names = readdirSync(fixture("released")).filter((name) => /^(coefficients|site)-/.test(name));

  test.each(names)("%s", (name) => {
    const model = createModel({ coefficients: JSON.parse(textOf(fixture(`released/${name}`))), grid, onWarning() {} });
    expect(recorded[name].length).toBeGreaterThan(0);
    for (const { input, zwdM, sigmaM, ...named } of recorded[name]) {
      const prediction = model.predict({ ...input, time: new Date(input.time) });
      expect(prediction).toMatchObject(named);
      expectWithin(prediction.zwdM, zwdM, 1e-12);
      expectWithin(prediction.sigmaM, sigmaM, 1e-12);
    }
  });
});
