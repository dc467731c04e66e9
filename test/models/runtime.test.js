import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { fit } from "../../src/index.js";
import { climateAt, gptAt } from "../../src/models/atmosphere/gpt.js";
import { customCorrection } from "../../src/models/corrections/index.js";
import { normalNumbers } from "../../src/observations/simulate.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { inventedFile } from "../helpers/exports.js";
import { csvFile, EMBEDDED, GPT2W, project, textOf, VMF1_DAY, withReference } from "../helpers/files.js";
import { expectWithin, inputOf, keepingAll, listener, read, syntheticGrid } from "../helpers/jobs.js";

const published = JSON.parse(textOf(project("datasets/landskron2016.json")));
const grid = parseGrid(syntheticGrid());
const site = { latDeg: 48, lonDeg: 16, heightM: 40, time: new Date("2020-07-01T00:00Z") };
const gpt = gptAt(climateAt(grid, site), site.time.getTime());

describe("with the published coefficients", () => {
  const model = createModel({ coefficients: published, grid });

  it("takes the richest model that the weather allows", () => {
    const temperatureC = gpt.temperatureC + 10;
    expect(model.predict(site)).toEqual({
      zwdM: gpt.zwdM,
      sigmaM: null,
      flags: [],
      backgroundZwdM: gpt.zwdM,
      model: "background",
      group: "global",
      source: "background",
    });
    expectWithin(model.predict({ ...site, temperatureC }).zwdM, gpt.zwdM + 0.018, 1e-12);
    const humid = { ...site, temperatureC, vapourPressureHpa: gpt.vapourPressureHpa + 2 };
    expectWithin(model.predict(humid).zwdM, gpt.zwdM + 0.005 + 0.0184, 1e-12);
    expect(model.predict({ ...humid, model: "temperature" }).model).toBe("temperature");
  });

  it("turns relative humidity into vapour pressure", () => {
    const cold = { ...site, temperatureC: 0 };
    expect(model.predict({ ...cold, humidityPct: 50 })).toEqual(model.predict({ ...cold, vapourPressureHpa: 3.056 }));
  });

  it("never returns a negative delay", () => {
    const dry = createModel({ coefficients: published, grid: parseGrid(syntheticGrid({ humidity: 1 })) });
    expect(dry.predict({ ...site, temperatureC: gpt.temperatureC - 35 })).toMatchObject({
      zwdM: 0,
      flags: ["clamped"],
    });
  });

  it("adds the slant delay, from the measured pressure or else the grid's", () => {
    const slant = model.predict({ ...site, latDeg: 45, heightM: 0, pressureHpa: 1000, elevationDeg: 30 });
    expectWithin(slant.zhdM, 2.2768, 1e-12);
    expectWithin(slant.hydrostaticMapping, 1.993, 1e-3);
    expect(slant.slantDelayM).toBe(slant.zhdM * slant.hydrostaticMapping + slant.zwdM * slant.wetMapping);
    expectWithin(model.predict({ ...site, latDeg: 45, elevationDeg: 90 }).zhdM, 2.307, 1e-3);
  });

  it.each([
    [{ latDeg: 91 }, /latDeg must be/],
    [{ heightM: Number.NaN }, /heightM must be/],
    [{ temperatureC: 290 }, /temperatureC must be/],
    [{ time: "2020" }, /time must be a Date/],
    [{ humidityPct: 50 }, /needs a temperature/],
    [{ elevationDeg: 0 }, /elevation/],
    [{ model: "temperature" }, /needs a temperature/],
    [{ model: "power-law" }, /no model "power-law"/],
  ])("refuses %j", (change, message) => expect(() => model.predict({ ...site, ...change })).toThrow(message));

  it("warns of GPT3, and refuses it for VMF1", () => {
    const { warnings, onWarning } = listener();
    const other = createModel({
      coefficients: published,
      grid: parseGrid(syntheticGrid({ model: "gpt3" })),
      onWarning,
    });
    expect(warnings[0]).toMatch(/fitted on GPT2w but are used with GPT3/);
    expect(() => other.predict({ ...site, elevationDeg: 10 })).toThrow(/belong to VMF3/);
  });
});

describe("with a fitted file", () => {
  let coefficients;
  beforeAll(async () => {
    coefficients = await fit({
      inputs: [EMBEDDED],
      by: ["station", "season"],
      model: ["temperature-humidity", "power-law"],
      terms: ["T", "annual"],
    });
  });
  const modelOf = (file, more) => createModel({ coefficients: file, grid, onWarning() {}, ...more });
  const weather = { ...site, time: new Date("2020-01-10"), temperatureC: gpt.temperatureC, vapourPressureHpa: 8 };

  it("picks the group, and says which", () => {
    const model = modelOf(keepingAll(coefficients));
    expect(model.predict({ ...weather, station: "kokee" }).group).toBe("KOKEE / DJF");
    expect(model.predict({ ...weather, station: "kokee", time: new Date("2020-03-01") }).group).toBe("KOKEE / MAM");
    expect(model.predict({ ...weather, station: "kokee", time: site.time }).group).toBe("global");
    expect(model.predict({ ...weather, station: "constructor" }).group).toBe("global");
  });

  it("evaluates the power law", () => {
    const at = gptAt(climateAt(grid, site), weather.time.getTime());
    const [a, b] = coefficients.models["power-law"].global.values;
    const expected = at.zwdM * (8 / at.vapourPressureHpa) ** a * Math.exp(b * (weather.temperatureC - at.temperatureC));
    expectWithin(modelOf(coefficients, { model: "power-law" }).predict(weather).zwdM, expected, 1e-12);
  });

  it("adds the coefficients' covariance to the error model", () => {
    const file = structuredClone(published);
    Object.assign(file.models.temperature.global, {
      covariance: [[16e-8]],
      errorModel: { constantM: 0.003, slope: 0 },
    });
    expectWithin(modelOf(file).predict({ ...site, temperatureC: gpt.temperatureC + 10 }).sigmaM, 0.005, 1e-12);
  });

  it.each([
    [(file) => Object.assign(file, { formatVersion: 4 }), /newer.*Upgrade/],
    [(file) => Object.assign(file, { format: "other" }), /"format"/],
    [(file) => file.models.custom.global.values.pop(), /models.custom.global.values must be a list of 3/],
    [(file) => file.models.custom.global.values.fill("1"), /must be a number/],
    [(file) => file.models.custom.global.units.fill("mm/K"), /units must be/],
    [(file) => file.models.custom.global.covariance[0].fill(-1), /covariance must be symmetric/],
    [(file) => Object.assign(file, { grouping: [] }), /grouping is missing/],
  ])("refuses a damaged file (%#)", (damage, message) => {
    const file = structuredClone(coefficients);
    damage(file);
    expect(() => modelOf(file)).toThrow(message);
  });
});

it("answers each call as a new model would, whatever was asked before", () => {
  const coefficients = inventedFile(["temperature", "temperature-humidity", "site", "custom"], {
    groups: ["A / DJF", "A / JJA", "B / DJF"],
    grouping: [{ kind: "station" }, { kind: "season" }],
    stationSites: { A: { latDeg: 48, lonDeg: 16, heightM: 40 }, B: { latDeg: 10, lonDeg: 16, heightM: 40 } },
    training: { ranges: { heightM: [0, 100] }, months: [1] },
  });
  const answer = (model, input) => {
    try {
      return model.predict(input);
    } catch (error) {
      return error.message;
    }
  };
  const choices = {
    latDeg: [48, 10],
    lonDeg: [16, 100],
    heightM: [40, 2000],
    station: ["A", "B", undefined],
    time: ["2020-01-31T23:59:59Z", "2020-03-01", "2020-07-01", "2021-01-15"].map((text) => new Date(text)),
    temperatureC: [12, undefined],
    vapourPressureHpa: [9, undefined],
    pressureHpa: [1000, undefined],
    model: [undefined, "temperature", "custom", "site"],
  };
  const changes = Object.entries(choices).flatMap(([key, values]) => values.map((value) => ({ [key]: value })));
  const fresh = () => createModel({ coefficients, grid });
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...changes), { minLength: 30 }), (steps) => {
      const used = fresh();
      const input = Object.fromEntries(Object.entries(choices).map(([key, [first]]) => [key, first]));
      for (const step of steps) expect(answer(used, Object.assign(input, step))).toEqual(answer(fresh(), input));
    }),
    { numRuns: 40 },
  );
});

it.each([
  [
    ["T", "e", "P"],
    ["MT", "Me", "Mp"],
  ],
  [
    ["intercept", "Humidity"],
    ["Me", "offset"],
  ],
  [["annual"], ["annualCos", "annualSin"]],
  [
    ["semiannual", "vapour-pressure"],
    ["Me", "semiannualCos", "semiannualSin"],
  ],
])("makes the terms %j into the parameters %j", (words, parameters) => {
  expect(customCorrection(words).parameters).toEqual(parameters);
});

withReference("on real data", () => {
  it("gives no negative delay where GPT2w's vapour pressure is below zero", () => {
    const real = parseGrid(textOf(GPT2W));
    const plateau = { latDeg: -77.5, lonDeg: 47.5, heightM: 3500, time: new Date((56040 - 40587) * 864e5) };
    expectWithin(gptAt(climateAt(real, plateau), plateau.time.getTime()).zwdM, -0.0043, 5e-5);
    expect(createModel({ coefficients: published, grid: real }).predict(plateau)).toMatchObject({
      zwdM: 0,
      backgroundZwdM: 0,
    });
  });

  it("has 95 % intervals that hold 88 to 99 % of unseen stations' rows in the dry, middle and wet thirds", async () => {
    const real = parseGrid(textOf(GPT2W));
    const rows = (await read(VMF1_DAY.inputs, VMF1_DAY)).filter((row) => row.lat_deg !== null);
    const input = csvFile(rows);
    const held = [0, 0, 0];
    for (let seed = 1; seed <= 20; seed++) {
      const random = normalNumbers(seed);
      const only = [...new Set(rows.map((row) => row.station))]
        .map((name) => [random(), name])
        .sort(([a], [b]) => a - b)
        .slice(0, 180)
        .map(([, name]) => name);
      const model = createModel({ coefficients: await fit({ inputs: [input], only }), grid: real, onWarning() {} });
      const tested = rows
        .filter((row) => !only.includes(row.station))
        .map((row) => ({
          truth: row.zwd_m,
          ...model.predict(inputOf(row)),
        }));
      for (const [i, { truth, zwdM, sigmaM }] of tested.sort((a, b) => a.zwdM - b.zwdM).entries()) {
        if (Math.abs(truth - zwdM) <= 1.96 * sigmaM) held[Math.floor(i / 240)] += 1 / 240 / 20;
      }
    }
    console.info(
      `Prediction intervals hold ${held.map((share) => (100 * share).toFixed(1)).join(", ")} % of the thirds`,
    );
    for (const share of held) expectWithin(share, 0.935, 0.055);
  });
});
