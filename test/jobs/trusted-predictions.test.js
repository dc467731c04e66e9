// No wrong number beside a flag: what cannot be right is not used, or stops the job.
import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { exportSite, fit, predict, validate } from "../../src/index.js";
import { backgroundAt, createModel, parseGrid } from "../../src/runtime.js";
import { inventedFile } from "../helpers/exports.js";
import { csvFile, data, GPT2W, scratch, textOf, withReference } from "../helpers/files.js";
import { cloudy, gridFile } from "../helpers/jobs.js";

const grid = gridFile();
const parsed = parseGrid(textOf(grid));
const published = { coefficients: "landskron2016", grid };
const SITE = { latDeg: 45, lonDeg: 10, heightM: 400 };
const time = new Date("2020-07-01T00:00Z");
const usual = backgroundAt(parsed, { ...SITE, time });
const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Synthetic weather every six hours, near the background. */
function weatherAt(site, count, change, on = parsed) {
  return Array.from({ length: count }, (_, i) => {
    const at = new Date(time.getTime() + i * 216e5);
    const { temperatureC, pressureHpa } = backgroundAt(on, { ...site, time: at });
    const row = {
      ...{
        station: "ALPH",
        time: at.toISOString(),
        lat_deg: site.latDeg,
        lon_deg: site.lonDeg,
        height_m: site.heightM,
      },
      temperature_c: temperatureC + Math.sin(i / 5),
      humidity_pct: 60 + 9 * Math.sin(i / 3),
      pressure_hpa: pressureHpa + 2 * Math.sin(i / 7),
    };
    return { ...row, ...change(row, i) };
  });
}

describe("an implausible reading", () => {
  const model = createModel({
    coefficients: inventedFile(["temperature", "temperature-humidity"]),
    grid: parsed,
    onWarning() {},
  });
  const sound = { temperatureC: usual.temperatureC + 2, humidityPct: 60, pressureHpa: usual.pressureHpa + 3 };
  const at = (weather) => model.predict({ ...SITE, time, elevationDeg: 10, ...weather });

  test.each([
    [{ humidityPct: 0.6 }, ["humidityPct"]],
    [{ humidityPct: -999 }, ["humidityPct"]],
    [{ temperatureC: usual.temperatureC + 36 }, ["temperatureC", "humidityPct"]],
    [{ temperatureC: -999 }, ["temperatureC", "humidityPct"]],
    [{ pressureHpa: usual.pressureHpa - 90 }, ["pressureHpa"]],
    [{ pressureHpa: -9999 }, ["pressureHpa"]],
  ])("%o counts as missing %o", (wrong, lost) => {
    const expected = at({ ...sound, ...Object.fromEntries(lost.map((key) => [key, undefined])) });
    expect(at({ ...sound, ...wrong })).toEqual({ ...expected, flags: ["implausible-weather", ...expected.flags] });
  });

  test.each([true, false])("fills no gap of a delay file, with screening %s", async (screening) => {
    const linesWith = async (humidity_pct) => {
      const rows = weatherAt(SITE, 20, (_, i) => i === 9 && { humidity_pct }).toSpliced(10, 3);
      const output = scratch("a.vmf1_g");
      await predict({ ...published, inputs: [csvFile(rows)], output, screening });
      return textOf(output).match(/^ALPH.*/gm);
    };
    expect(await linesWith(0.6)).toEqual(await linesWith(null));
  });
});

test("a column in oktas is distrusted whole, by predict and validate alike", async () => {
  const rows = await cloudy({ sites: 4, days: 365, stepHours: 48, grid });
  const coefficients = await fit({ inputs: [csvFile(rows)], grid, terms: ["T,e,zwd0,zwd0:cloud"] });
  const withCloud = (cloudOf) => ({
    coefficients,
    grid,
    inputs: [csvFile(rows.map((row) => ({ ...row, cloud: cloudOf(row) })))],
  });
  const inOktas = withCloud(({ cloud }) => Math.round(8 * cloud));
  const { predictions } = await predict(inOktas);
  expect(predictions.filter(({ model, flags }) => model === "custom" || !flags.includes("outside-training"))).toEqual(
    [],
  );
  const references = new Map(rows.map((row) => [`${row.station} ${Date.parse(row.time)}`, row.zwd_m]));
  const misses = predictions.map((one) =>
    Math.abs(one.zwdM - references.get(`${one.station} ${Date.parse(one.time)}`)),
  );
  expect((await validate({ ...inOktas, screening: false })).served.meanAbsoluteDifferenceM).toBeCloseTo(
    meanOf(misses),
    9,
  );
  const sound = await predict(withCloud(({ cloud }) => cloud));
  expect(sound.predictions.every(({ model }) => model === "custom")).toBe(true);
});

describe("a pressure at sea level", () => {
  const rows = weatherAt(SITE, 120, (row) => ({ pressure_hpa: row.pressure_hpa + 45 }));
  const series = { ...published, inputs: [csvFile(rows)] };
  const point = {
    ...published,
    lat: 45,
    lon: 10,
    height: 400,
    time: time.toISOString(),
    pressure: usual.pressureHpa + 45,
  };

  test.each([
    ["a slant delay", { ...series, elevation: 10 }, "a.csv"],
    ["a delay file", series, "a.tro"],
    ["one point", { ...point, elevation: 10 }, "a.csv"],
  ])("stops %s, unless it is accepted", async (_, options, name) => {
    const output = scratch(name);
    const error = await predict({ ...options, output }).catch((thrown) => thrown);
    expect([error.kind, existsSync(output)]).toEqual(["data", false]);
    expect(error.message).toMatch(/--accept sea-level-pressure$/);
    await predict({ ...options, output, accept: ["sea-level-pressure"] });
    expect(existsSync(output)).toBe(true);
  });

  test("stops nothing that it does not enter, nor after its cure", async () => {
    expect((await predict(series)).predictions).toHaveLength(120);
    const cured = await predict({ ...series, elevation: 10, column: ["sea-level-pressure=pressure_hpa"] });
    expect(cured.doubts).toEqual([]);
  });

  test.each([
    ["sea-level-pressure:OTHER", "data"],
    ["clock", "data"],
    ["sea-level", "usage"],
    ["sea-level-pressure:", "usage"],
  ])("is not accepted by %s", (accept, kind) =>
    expect(predict({ ...series, elevation: 10, accept: [accept] })).rejects.toMatchObject({ kind }),
  );
});

describe("a doubt that a file records", () => {
  const fileWith = (doubts) => inventedFile(["temperature"], { doubts });
  const doubt = { kind: "clock", station: "ALPH", detail: "7 hours" };
  const toldOf = (coefficients) => {
    const told = [];
    createModel({ coefficients, grid: parsed, onWarning: (text) => told.push(text) });
    return told.filter((text) => text.includes("7 hours"));
  };

  test.each([
    [{}, 1],
    [{ outcome: "kept" }, 1],
    [{ outcome: "dropped" }, 0],
    [{ kind: "part-year" }, 0],
    [{ sensor: "humidity" }, 0],
  ])("with %o gives %i warnings", (more, count) =>
    expect(toldOf(fileWith([{ ...doubt, ...more }]))).toHaveLength(count),
  );

  test("follows it into a site file and a header", async () => {
    const options = {
      coefficients: fileWith([{ ...doubt, outcome: "accepted" }]),
      grid,
      lat: 45,
      lon: 10,
      height: 400,
    };
    const siteFile = JSON.parse((await exportSite({ ...options, output: scratch("a.json") })).text);
    expect(toldOf(siteFile)).toEqual([expect.stringContaining("accepted")]);
    expect((await exportSite({ ...options, output: scratch("a.py") })).text).toMatch(/WARNING: .*clock at ALPH/);
  });

  test.each([["text"], [[null]], [[{ ...doubt, sensor: 1 }]]])("is refused as %o", (doubts) =>
    expect(() => toldOf(fileWith(doubts))).toThrow(/doubts/),
  );
});

withReference("a background that is not physical", () => {
  const IQQE = { latDeg: -20.2736, lonDeg: -70.1317, heightM: 38 };
  const options = { coefficients: "landskron2016", grid: GPT2W };
  const pointAt = ({ latDeg, lonDeg, heightM }, more) =>
    predict({ ...options, lat: latDeg, lon: lonDeg, height: heightM, time: time.toISOString(), ...more });
  const inputsWith = (change) => [csvFile(weatherAt(IQQE, 9, change, parseGrid(textOf(GPT2W))))];

  test("answers one point only with humidity, also in its best season", async () => {
    await expect(pointAt(IQQE, { temperature: 16 })).rejects.toMatchObject({ kind: "data" });
    const [{ flags }] = (await pointAt(IQQE, { temperature: 16, humidity: 70 })).predictions;
    expect(flags).toContain("doubtful-background");
  });

  test("is not that of Dome A, which dips below zero", async () => {
    const [{ zwdM }] = (await pointAt({ latDeg: -80.37, lonDeg: 77.35, heightM: 4093 })).predictions;
    expect(zwdM).toBeLessThan(0.005);
  });

  test("leaves a row empty, out of a validation, and fills no gap", async () => {
    const inputs = inputsWith((_, i) => ({ zwd_m: 0.1 + i / 1000, ...(i === 4 && { humidity_pct: null }) }));
    const { predictions } = await predict({ ...options, inputs });
    expect(predictions.flatMap(({ zwdM }, i) => (Number.isNaN(zwdM) ? [i] : []))).toEqual([4]);
    const misses = predictions.map(({ zwdM }, i) => Math.abs(zwdM - 0.1 - i / 1000)).filter(Number.isFinite);
    expect((await validate({ ...options, inputs, screening: false })).served.meanAbsoluteDifferenceM).toBeCloseTo(
      meanOf(misses),
      9,
    );
    await expect(predict({ ...options, inputs, output: scratch("a.vmf1_g") })).rejects.toThrow(/not physical/);
    const output = scratch("b.vmf1_g");
    await predict({ ...options, inputs: inputsWith(() => ({})), output });
    expect(textOf(output).match(/^ALPH/gm)).toHaveLength(9);
  });

  test("is doubted at IQQE alone of the VMF1 day's stations", async () => {
    const inputs = [data("vmf/2013001.vmf1_g")];
    const { doubts } = await predict({ ...options, inputs, stations: [data("stations/gnss.ell")] });
    expect(doubts.filter(({ kind }) => kind === "background").map(({ station }) => station)).toEqual(["IQQE"]);
  });
});
