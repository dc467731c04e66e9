import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fit, validate } from "../../../src/index.js";
import { saturationPressureHpa } from "../../../src/models/atmosphere/humidity.js";
import { normalNumbers } from "../../../src/observations/simulate.js";
import { csvFile, data, GPT2W, records, scratch, textOf, withReference } from "../../helpers/files.js";
import { gridFile, read, simulated } from "../../helpers/jobs.js";

const grid = gridFile();
const noise = normalNumbers(3);
const round = (value) => Math.round(10 * value) / 10;
/** Forty synthetic days of hourly weather. */
const CLEAN = Array.from({ length: 960 }, (_, hour) => ({
  station: "SITE",
  time: new Date(Date.UTC(2020, 5, 1, hour)).toISOString(),
  lat_deg: 25,
  lon_deg: 0,
  height_m: 40,
  zwd_m: 0.12 + 0.03 * Math.sin(hour / 17) + 0.002 * noise(),
  temperature_c: round(19 + 5 * Math.cos(((hour - 14) * Math.PI) / 12) + 0.3 * noise()),
  humidity_pct: round(60 + 15 * Math.sin(hour / 17) + noise()),
  pressure_hpa: round(1013 + 3 * Math.sin(hour / 40) + 0.2 * noise()),
}));
const changed = (from, to, change) =>
  CLEAN.map((row, i) => (i >= from && i < to ? { ...row, ...change(row, i) } : row));
const screened = (rows, options) => fit({ inputs: [csvFile(rows)], grid, ...options });
const brief = ({ screening }) => screening.findings.map(({ sensor, reason, count }) => [sensor, reason, count]);

describe("faults", () => {
  it.each([
    ["temperature", "outside-limits", 1, () => ({ temperature_c: 85 })],
    ["humidity", "outside-limits", 2, () => ({ humidity_pct: 140 })],
    ["delay", "outside-limits", 3, () => ({ zwd_m: -0.1 })],
    ["pressure", "far-from-background", 30, (row) => ({ pressure_hpa: row.pressure_hpa - 60 })],
    ["pressure", "far-from-record", 30, (row) => ({ pressure_hpa: row.pressure_hpa + 25 })],
    ["pressure", "spike", 2, (row) => ({ pressure_hpa: row.pressure_hpa - 12 })],
    ["temperature", "spike", 1, (row) => ({ temperature_c: row.temperature_c - 16 })],
    ["delay", "spike", 1, (row) => ({ zwd_m: row.zwd_m + 0.2 })],
    ["temperature", "stuck", 30, () => ({ temperature_c: 19.05 })],
    ["pressure", "stuck", 30, () => ({ pressure_hpa: 1012.05 })],
    ["humidity", "stuck", 50, () => ({ humidity_pct: 70 })],
    ["humidity", "stuck", 200, () => ({ humidity_pct: 100 })],
  ])("%s %s in %i rows", async (sensor, reason, count, change) => {
    const rejected = scratch("rejected.csv");
    const result = await screened(changed(100, 100 + count, change), { rejected, terms: ["T", "e", "p"] });
    const [from, to] = [100, 99 + count].map((i) => CLEAN[i].time.replace(".000", ""));
    expect(result.screening.findings).toEqual([{ station: "SITE", sensor, reason, from, to, count }]);
    expect(records(textOf(rejected)).map((row) => [row.reason, row.sensor])).toEqual(
      Array(count).fill([reason, sensor]),
    );
  });

  it("keeps them all with screening off, but warns of impossible values", async () => {
    const result = await screened(
      changed(100, 101, () => ({ temperature_c: 85 })),
      { screening: false },
    );
    expect(result.rows.used).toBe(960);
    expect(result.warnings.join()).toMatch(/temperatureC outside/);
  });

  it("holds a barometer only against the rows whose delay rests on it", async () => {
    const broken = changed(100, 130, (row) => ({ pressure_hpa: row.pressure_hpa - 60 }));
    expect((await screened(broken)).rows.dropped).toEqual({});
    const totals = broken.map((row, i) =>
      i < 120 ? { ...row, zwd_m: null, ztd_m: row.zwd_m + 2.3 } : { ...row, ztd_m: null },
    );
    const derived = await screened(totals);
    expect(brief(derived)).toEqual([["pressure", "far-from-background", 20]]);
    expect(brief(await screened(await read(csvFile(totals))))).toEqual(brief(derived));
  });

  it("lists separate periods", async () => {
    const twice = CLEAN.map((row, i) => ([100, 101, 500].includes(i) ? { ...row, temperature_c: 85 } : row));
    expect((await screened(twice)).screening.findings.map(({ from, count }) => [from, count])).toEqual([
      ["2020-06-05T04:00:00Z", 2],
      ["2020-06-21T20:00:00Z", 1],
    ]);
  });

  it("does not hold a hygrometer against a model without humidity", async () => {
    expect(
      brief(
        await screened(
          changed(100, 150, () => ({ humidity_pct: 70 })),
          { model: ["temperature"] },
        ),
      ),
    ).toEqual([]);
  });

  it("judges joined readings before interpolation smears them", async () => {
    const met = [csvFile(changed(100, 101, (row) => ({ temperature_c: row.temperature_c - 16 })))];
    const halfPast = CLEAN.map(({ station, time, lat_deg, lon_deg, height_m, zwd_m }) => ({
      station,
      time: time.replace(":00:", ":30:"),
      lat_deg,
      lon_deg,
      height_m,
      zwd_m,
    }));
    expect(brief(await screened(halfPast, { met }))).toEqual([["temperature", "spike", 2]]);
  });

  it("finds a barometer's spikes beside a stuck hygrometer that the model does not use", async () => {
    const delays = CLEAN.map(({ station, time, lat_deg, lon_deg, height_m, zwd_m }) => ({
      station,
      time: time.replace(":00:", ":30:"),
      lat_deg,
      lon_deg,
      height_m,
      ztd_m: zwd_m + 2.31,
    }));
    for (const hygrometer of [{}, { humidity_pct: 70 }]) {
      const met = [
        csvFile(
          changed(100, 440, (row, i) => ({ ...hygrometer, pressure_hpa: row.pressure_hpa - (i % 20 === 9 ? 12 : 0) })),
        ),
      ];
      expect(brief(await screened(delays, { met, model: ["temperature"] }))).toEqual([["pressure", "spike", 34]]);
    }
  });

  it("warns of weather dated two days late", async () => {
    const rows = await simulated({ sites: 3, days: 300, stepHours: 6 });
    const late = rows.map((row, i) =>
      row.station === "FORTLEZA"
        ? { ...row, temperature_c: rows[i - 8].temperature_c, vapour_pressure_hpa: rows[i - 8].vapour_pressure_hpa }
        : row,
    );
    expect((await screened(late, { grid: undefined, accept: ["date-shift"] })).warnings).toEqual([
      expect.stringMatching(/at FORTLEZA \(2 days too late/),
    ]);
  });
});

describe("real weather stays in", () => {
  const hurricane = changed(0, 960, (row, i) => ({
    pressure_hpa: round(row.pressure_hpa - 70 / (1 + ((i - 300) / 4) ** 2)),
  }));
  const ice = (celsius) => 6.112 * Math.exp((22.46 * celsius) / (272.62 + celsius));
  it.each([
    ["a clean record", CLEAN],
    ["a hurricane", hurricane],
    ["a hurricane seen every six hours", hurricane.filter((_, i) => i % 6 === 0)],
    ["a cold front", changed(300, 960, (row) => ({ temperature_c: row.temperature_c - 15 }))],
    ["a week of fog", changed(100, 268, (_, i) => ({ humidity_pct: 100, temperature_c: round(15 + Math.sin(i / 4)) }))],
    [
      "a polar night",
      changed(0, 960, (_, i) => {
        const temperature_c = round(-40 + 2 * Math.sin(i / 50) + 0.2 * Math.sin(i));
        return {
          lat_deg: -80,
          zwd_m: 0.004 + 0.001 * Math.sin(i / 50),
          temperature_c,
          humidity_pct: Math.round((100 * ice(temperature_c)) / saturationPressureHpa(temperature_c)),
        };
      }),
    ],
    [
      "a delay far from any fit",
      changed(0, 960, (row, i) => ({ zwd_m: row.zwd_m + 0.3 * Math.exp(-(((i - 500) / 20) ** 2)) })),
    ],
  ])("%s", async (_, rows) =>
    expect(brief(await screened(rows, { accept: ["delay-unit", "hygrometer"] }))).toEqual([]),
  );
});

withReference("SuomiNet's real faults", () => {
  const common = { stations: [data("stations/suominet.ell")], grid: GPT2W };
  async function review(name) {
    const rejected = scratch("rejected.csv");
    const inputs = [data(`suominet/${name}.plt`)];
    const result = await validate({ ...common, inputs, coefficients: "landskron2016", rejected });
    const gone = new Set(records(textOf(rejected)).map((row) => row.time));
    const complete = (await read(inputs, common)).filter(
      (row) => row.zwd_m !== null && row.vapour_pressure_hpa !== null,
    );
    return { result, complete, kept: complete.filter((row) => !gone.has(row.time)) };
  }

  it("drops KITT's sagging barometer and keeps its sound rows", async () => {
    const { complete, kept } = await review("KITThr_2018");
    const above = (rows) => rows.filter((row) => row.pressure_hpa > 785).length;
    expect(kept.filter((row) => row.pressure_hpa <= 763)).toEqual([]);
    expect(above(kept) / above(complete)).toBeGreaterThan(0.9);
  });

  it("finds CTIO's stuck hygrometer, and that AZAM has no weather", async () => {
    await expect(review("CTIOgl_2013")).rejects.toThrow(/stuck.*humidity at CTIO/);
    await expect(review("AZAMdy_2014")).rejects.toThrow(/no-pressure/);
  });

  it.each(["SA46dy_2011", "SA46dy_2012", "P014dy_2012", "P014dy_2013", "SA46dy_2013", "SA46hr_2014", "SA46dy_2015"])(
    "leaves no wild delay or pressure in %s",
    async (name) => {
      const { complete, kept } = await review(name);
      const wild = (row) => row.zwd_m < -0.02 || Math.abs(row.pressure_hpa - (name.startsWith("P") ? 892 : 927)) > 20;
      expect(complete.some(wild)).toBe(true);
      expect(kept.filter(wild)).toEqual([]);
    },
  );

  it("keeps 99 % of the clean years", async () => {
    const names = readdirSync(data("suominet")).filter((name) => /^SA46dy_201[06-9]/.test(name));
    expect(names).toHaveLength(5);
    for (const name of names) {
      const { complete, kept, result } = await review(name.replace(".plt", ""));
      expect(kept.length / complete.length).toBeGreaterThan(0.99);
      expect(result.warnings.join()).not.toMatch(/shifted|stays far/);
    }
  });
});
