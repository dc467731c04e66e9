// The files are invented in the layouts of real producers, so their right values are known.
import { describe, expect, it } from "vitest";
import { convert, fit } from "../../../src/index.js";
import { fixture, scratch, textOf } from "../../helpers/files.js";
import { csvOf, expectRows, gridFile, RESAVED, read, readAndWarnings } from "../../helpers/jobs.js";

const sample = (name) => fixture(`cases/delays/${name}`);
const edited = (name, ...change) => scratch(name, textOf(sample(name)).replace(...change));
const totalsOf = (rows) => rows.map((row) => row.ztd_m);
const ALPH = { lat_deg: 48.1, lon_deg: 11.5, height_m: 600 };

describe("SINEX_TRO from BNC", () => {
  it.each(["bnc.tro", "bnc-east.tro"])("%s is placed by X, Y and Z, and SITE/ID is named", async (name) => {
    const { rows, said } = await readAndWarnings(sample(name));
    expectRows(rows, [{ ...ALPH, ztd_m: 2.2513 }], 1e-3);
    expect(said).toMatch(/SITE\/ID contradict X, Y and Z for ALPH00XXX/);
  });

  it("gives no warning where the two roughly agree", async () => {
    expect((await readAndWarnings(edited("bnc.tro", "48.100000  11.500000", "11.510000  48.110000"))).said).toBe("");
  });
});

describe("RTKLIB", () => {
  /** Each epoch is minutes, delay and error. */
  const statusOf = (epochs, name = "a.stat") => {
    const [position] = textOf(sample("rtk-242.stat")).split("\n");
    const lines = epochs.map(([minutes, ...values]) => `$TROP,2164,${345600 + 60 * minutes},6,1,${values}\n`);
    return scratch(name, `${position}\n${lines.join("")}`);
  };

  it("in two passes gives the converged one of each epoch, without a warning", async () => {
    const { rows, said, dropped } = await readAndWarnings(sample("rtk-combined.stat"));
    expect([totalsOf(rows), said, dropped]).toEqual([[2.2513, 2.2524, 2.2535], "", { duplicate: 3 }]);
  });

  it("gives the more precise of two converged passes", async () => {
    const path = statusOf([
      [0, 2.27, 0.019],
      [0, 2.25, 0.003],
    ]);
    expect(totalsOf(await read(path))).toEqual([2.25]);
  });

  it("2.4.2 has no errors, so its start counts as poor", async () => {
    const { said } = await readAndWarnings(sample("rtk-242.stat"));
    expect(said).toMatch(/error of zero.*first 30 minutes/);
    expect(said).toMatch(/2 delays are known to be poor/);
  });

  it("2.4.2 in two passes loses the start of each to the other", async () => {
    const path = statusOf([
      [0, 2.4, 0],
      [60, 2.252, 0],
      [120, 2.253, 0],
      [120, 2.4, 0],
      [60, 2.252, 0],
      [0, 2.251, 0],
    ]);
    expect(totalsOf(await read(path))).toEqual([2.251, 2.252, 2.253]);
  });

  it("2.4.2 has its start dropped from a fit", async () => {
    const steps = Array.from({ length: 40 }, (_, i) => i);
    const path = statusOf(
      steps.map((i) => [10 * i, 2.25 + 0.001 * (i % 7), 0]),
      "alph1820.stat",
    );
    const timeOf = (i) => new Date(Date.UTC(2021, 6, 1, 0, 10 * i)).toISOString();
    const lines = steps.map((i) => `ALPH,${timeOf(i)},${12 + (i % 5) / 2},${60 + (i % 7)},${948 + (i % 3) / 5}\n`);
    const met = scratch("met.csv", `station,time,temperature_c,humidity_pct,pressure_hpa\n${lines.join("")}`);
    const { rows } = await fit({ inputs: [path], met: [met], grid: gridFile() });
    expect(rows.dropped).toEqual({ "filter-start": 3 });
  });

  it("gives no delay before the filter has one", async () => {
    const { rows, said } = await readAndWarnings(
      statusOf([
        [0, 0, 0],
        [1, 2.25, 0.004],
      ]),
    );
    expectRows(rows, [{ ztd_m: null, zwd_m: null }, { ztd_m: 2.25 }]);
    expect(said).not.toMatch(/relative/);
  });

  it("in files named by their date is one station", async () => {
    const rows = await read(["20210701.pos.stat", "20220630.pos.stat"].map(sample));
    expect(rows.map((row) => row.station)).toEqual(["48.100N_11.500E", "48.100N_11.500E"]);
  });

  it.each([
    ["21070100.stat", "48.100N_11.500E"],
    ["01072021.stat", "48.100N_11.500E"],
    ["2021182a.stat", "48.100N_11.500E"],
    ["alph1820.pos.stat", "ALPH"],
    ["07590920.pos.stat", "0759"],
    ["ALPH00DEU_R_20211820000_01D_30S_MO.pos.stat", "ALPH"],
  ])("in %s is called %s", async (name, station) => {
    const csv = csvOf(await convert({ inputs: [statusOf([[0, 2.25, 0.004]], name)] }));
    expect(csv).toContain(`\n${station},2021-07-01`);
  });
});

describe("COST-716", () => {
  const MODEL = /its weather comes from a weather model/;

  it("loses a sample flagged poor to a sound one, without a warning", async () => {
    const { rows, said } = await readAndWarnings(sample("cost-overlap.dat"));
    expect([totalsOf(rows), said]).toEqual([[2.2501], ""]);
  });

  it("does so across files, whatever their names", async () => {
    const [sound, poor] = textOf(sample("cost-overlap.dat")).split(/^(?=COST)/m);
    for (const [a, b] of [
      [sound, poor],
      [poor, sound],
    ]) {
      const { rows, said } = await readAndWarnings([scratch("a.dat", a), scratch("b.dat", b)]);
      expect([totalsOf(rows), said]).toEqual([[2.2501], ""]);
    }
  });

  it("warns of a model's weather by a sample's flags, or else by its header", async () => {
    expect((await readAndWarnings(sample("cost-nwp.txt"))).said).toMatch(MODEL);
    expect((await readAndWarnings(edited("cost-nwp.txt", /000000[02]9/g, "FFFFFFFF"))).said).toMatch(MODEL);
    expect((await readAndWarnings(edited("cost-nwp.txt", "00000009", "00000029"))).said).not.toMatch(MODEL);
  });
});

it("soundings from a ship each stand at their own place", async () => {
  const { rows, said } = await readAndWarnings(sample("igra-ship-data.txt"));
  expect(rows.map((row) => [row.station, row.time.slice(0, 10), row.lat_deg, row.lon_deg])).toEqual([
    ["ZZV000XALPH_10.000N_30.000W", "2021-07-01", 10, -30],
    ["ZZV000XALPH_35.000N_30.000W", "2021-07-10", 35, -30],
    ["ZZV000XALPH_60.000N_30.000W", "2021-07-20", 60, -30],
  ]);
  expect(said).toMatch(/position of ZZV000XALPH changes/);
});

describe("SuomiNet's .PWV", () => {
  const NAME = "suominet-network.PWV";
  const WAYS = {
    ...RESAVED,
    "as it is": (text) => text,
    "joined to itself": (text) => text + text,
    "without its header": (text) => text.replace(/^S.*\n/gm, ""),
    "below a title": (text) => `Delays of July\n${text}`,
  };

  it.each(Object.keys(WAYS))("gives its total and its weather %s", async (way) => {
    const rows = await read(scratch(NAME, WAYS[way](textOf(sample(NAME)))));
    const first = { ztd_m: 2.345, pressure_hpa: 960.2, temperature_c: 22.5, humidity_pct: 61 };
    expect(rows).toHaveLength(2);
    expectRows(rows, [{ station: "ALPH", time: "2021-07-19T12:15:00Z", ...first }, { ztd_m: 2.347 }]);
  });

  it("has gaps where SuomiNet marks them", async () => {
    const rows = await read(edited(NAME, /158\.0(.*)960.2 {2}22.5 {2}61.0/, " -9.9$1-99.9 -99.9 -99.9"));
    expectRows(rows, [{ ztd_m: 2.345, zwd_m: null, pressure_hpa: null, temperature_c: null, humidity_pct: null }]);
  });

  it("is refused where it is cut off", async () => {
    await expect(read(edited(NAME, /0\.0 2187.0 S B\n$/, ""))).rejects.toThrow(/line 4: 12 fields.*cut off/);
  });
});
