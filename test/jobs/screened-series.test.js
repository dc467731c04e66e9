import { describe, expect, test } from "vitest";
import { fit, predict, validate } from "../../src/index.js";
import { csvFile, data, GPT2W, run, SOUNDINGS, withReference } from "../helpers/files.js";
import { expectClose, globalOf, gridFile, read, simulated } from "../helpers/jobs.js";

const grid = gridFile();
const coefficients = "landskron2016-sigma";
const sound = (await simulated({ sites: 1, days: 90, stepHours: 1, grid })).map(
  ({ background_zwd_m, background_temperature_c, background_vapour_pressure_hpa, ...row }) => row,
);
const predicted = (rows, options) => predict({ inputs: [csvFile(rows)], coefficients, grid, ...options });
const flagged = ({ predictions }) =>
  predictions.flatMap(({ flags }, row) => (flags.includes("sensor-fault") ? [row] : []));
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const within = (from, to, change) => sound.map((row, i) => (i >= from && i < to ? { ...row, ...change(row, i) } : row));

describe("a synthetic series", () => {
  const stuck = within(500, 700, (_, i) => ({ vapour_pressure_hpa: i % 7 === 0 ? null : 5.555 }));

  test("falls back where its hygrometer is stuck, also across gaps, and keeps every row", async () => {
    expect(flagged(await predicted(sound))).toEqual([]);
    for (const model of [undefined, "temperature-humidity"]) {
      const result = await predicted(stuck, { model });
      const rows = flagged(result).map((row) => result.predictions[row]);
      expect(rows.map(({ time }) => time)).toEqual(
        stuck.filter((row) => row.vapour_pressure_hpa === 5.555).map(({ time }) => time),
      );
      expect(new Set(rows.map((row) => row.model))).toEqual(new Set(["temperature"]));
      expect(rows[0].sigmaM).toBeGreaterThan(result.predictions[499].sigmaM);
      expect(result.screening.findings).toMatchObject([{ sensor: "humidity", reason: "stuck", count: rows.length }]);
    }
  });

  test("is left as it is with --no-screening, and its findings are printed otherwise", async () => {
    const result = await predicted(stuck, { screening: false });
    expect([flagged(result), result.screening]).toEqual([[], { enabled: false, findings: [] }]);
    const { stderr, stdout } = run(["predict", csvFile(stuck), "-c", coefficients, "--grid", grid]);
    expect(stderr).toMatch(/flagged sensor-fault.*Screening found.*humidity +stuck/s);
    expect(stdout.trimEnd().split("\n")).toHaveLength(sound.length + 1);
  });

  test("shows a dead hygrometer without any delay, and whatever its delays say", async () => {
    const dead = within(480, 720, (row) => ({ vapour_pressure_hpa: row.vapour_pressure_hpa / 100, zwd_m: 0.0001 }));
    expect((await predicted(dead)).screening.findings).toMatchObject([{ reason: "too-dry" }]);
  });

  test("has its stuck barometer judged only where the pressure enters", async () => {
    const constant = within(500, 700, () => ({ pressure_hpa: sound[499].pressure_hpa + 0.005 }));
    expect(flagged(await predicted(constant))).toEqual([]);
    const slant = await predicted(constant, { elevation: 10 });
    expect(flagged(slant)).toEqual(range(500, 700));
    const missing = await predicted(
      within(500, 700, () => ({ pressure_hpa: null })),
      { elevation: 10 },
    );
    expect(slant.predictions[600].zhdM).toBe(missing.predictions[600].zhdM);
  });

  test("raises the doubts that need no delay, despite gaps", async () => {
    const late = sound.map((row, i) => {
      const wave = 5 * Math.cos(((Date.parse(row.time) / 36e5 + row.lon_deg / 15 - 6) * Math.PI) / 12);
      return { ...row, temperature_c: i % 11 === 0 ? null : row.temperature_c + wave, vapour_pressure_hpa: null };
    });
    const { doubts, warnings } = await predicted(late, { accept: ["clock"] });
    expect(doubts.map(({ kind }) => kind)).toEqual(["clock"]);
    expect(warnings.join()).toContain("clock seems off");
  });
});

describe("one station without a list", async () => {
  const { station, lat_deg: lat, lon_deg: lon, height_m: height } = sound[0];
  const bare = sound.map(({ lat_deg, lon_deg, height_m, ...row }) => row);
  const placed = { inputs: [csvFile(bare)], grid, lat, lon, height };
  const file = await fit({ ...placed, model: ["site"] });

  test("is placed by --lat, --lon and --height in fit and validate", async () => {
    const own = { inputs: [csvFile(sound)], grid };
    expect(globalOf(file, "site").values).toEqual(globalOf(await fit({ ...own, model: ["site"] }), "site").values);
    expect((await validate({ ...placed, coefficients })).approaches).toEqual(
      (await validate({ ...own, coefficients })).approaches,
    );
    expect((await fit({ ...own, lon: -lon })).warnings.join()).toMatch(/The files place ALGOPARK at/);
    const two = csvFile([...bare, ...bare.map((row) => ({ ...row, station: "OTHER" }))]);
    await expect(fit({ ...placed, inputs: [two] })).rejects.toThrow(/place one station, but the files have 2/);
  });

  test("is placed by the coefficient file in predict", async () => {
    const delaysOf = async (rows, options) =>
      (await predicted(rows.slice(0, 5), { coefficients: file, ...options })).predictions.map(({ zwdM }) => zwdM);
    const expected = await delaysOf(sound);
    const unnamed = bare.map((row) => ({ ...row, station: "logger" }));
    for (const rows of [bare, unnamed]) expect(await delaysOf(rows)).toEqual(expected);
    expect((await predicted(unnamed, { coefficients: file })).warnings.join()).toMatch(/that of ALGOPARK.*is used/);
    const nearby = sound.map((row) => ({ ...row, station: "mast", height_m: height - 80 }));
    expect(await delaysOf(nearby, { station })).toEqual(await delaysOf(nearby, { height }));
    expect(await delaysOf(nearby)).not.toEqual(await delaysOf(nearby, { station }));
    const { time, temperature_c: temperature, vapour_pressure_hpa: vapourPressure } = sound[0];
    const [point] = (await predict({ coefficients: file, grid, time, temperature, vapourPressure })).predictions;
    expectClose(point.zwdM, expected[0], 1e-12);
  });
});

withReference("real series", () => {
  const real = { stations: [data("stations/suominet.ell")], grid: GPT2W, coefficients };

  test("CTIO's stuck hygrometer serves no row", async () => {
    const result = await predict({ ...real, inputs: [data("suominet/CTIOgl_2013.plt")] });
    expect(flagged(result).length).toBeGreaterThanOrEqual(11_359);
    expect(result.predictions.filter(({ model }) => model === "temperature-humidity")).toEqual([]);
  });

  test.each([undefined, 10])("KITT's sagging barometer is flagged, with the elevation %s", async (elevation) => {
    const input = data("suominet/KITThr_2018.plt");
    const rows = new Set(flagged(await predict({ ...real, inputs: [input], elevation })));
    const sagging = (await read(input)).flatMap(({ pressure_hpa }, row) =>
      pressure_hpa && pressure_hpa <= 763 ? [row] : [],
    );
    expect(sagging.length).toBeGreaterThan(2000);
    expect(sagging.filter((row) => !rows.has(row))).toEqual([]);
  });

  test.each([
    ["the airports", { inputs: [data("pwv/airports-2002-2005.csv.gz")] }],
    ["the reanalysis sites", { inputs: [data("pwv/reanalysis-sites.csv.gz")], elevation: 10, accept: ["barometer"] }],
    ["SA46", { inputs: [data("suominet/SA46dy_201[5-9].plt")], elevation: 10 }],
    ["the soundings", { ...SOUNDINGS, screening: true }],
  ])("at %s, under 0.5 % of the rows gain a flag", async (_, input) => {
    const result = await predict({ ...real, ...input });
    expect(flagged(result).length / result.predictions.length).toBeLessThan(0.005);
  });
});
