import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { screenExtras } from "../../../src/observations/screening/extras.js";

const EXTRA = "extra:x";
const DAY_MS = 86_400_000;

/** Synthetic stations from 2021 on. `valueAt` gets a seeded uniform source, the row and the station. */
function screened(valueAt, { stations = 1, rows = 730, seed = 1 } = {}) {
  let state = 7919 * seed + 104_729;
  const random = () => {
    state = (48_271 * state) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const table = Array.from({ length: stations }, (_, s) => ({
    name: `S${s}`,
    timeMs: Float64Array.from({ length: rows }, (_, row) => Date.UTC(2021, 0, 1 + row)),
    columns: { [EXTRA]: Float64Array.from({ length: rows }, (_, row) => valueAt(random, row, s)) },
  }));
  const found = screenExtras(table, [EXTRA]);
  return { ...found, gaps: table.flatMap(({ columns }) => [...columns[EXTRA]].filter(Number.isNaN)).length };
}

const normal = (random) => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
const season = (row) => Math.cos((2 * Math.PI * row) / 365);
const SOUND = {
  fraction: (random) => Math.round(10 * random()) / 10,
  oktas: (random) => Math.floor(9 * random()),
  percent: (random) => Math.round(100 * random()),
  flag: (random) => Number(random() < 0.05),
  sign: (random) => Math.floor(3 * random()) - 1,
  signed: (random) => 3 * normal(random),
  offset: (random) => 101_300 + 800 * normal(random),
  longWave: (random, row) => 300 + 60 * season(row) + 30 * normal(random),
  rain: (random) => (random() < 0.2 ? Math.round(20 * Math.exp(1.3 * normal(random))) / 10 : 0),
  monsoon: (random, row) => (random() < 0.3 + 0.28 * season(row) ? -Math.log(random()) * (11 + 10 * season(row)) : 0),
  polarSun: (random, row) => Math.max(0, 100 + 300 * season(row)) * (0.4 + 0.6 * random()),
  wind: (random, _, s) => (2 + s) * Math.sqrt(-Math.log(random())),
};

describe("the screening of an extra", () => {
  it.each(Object.keys(SOUND))("leaves a sound %s alone", (kind) => {
    for (const shape of [
      {},
      { rows: 90 },
      { stations: 5, rows: 365 },
      { stations: kind === "wind" ? 5 : 100, rows: 3 },
    ]) {
      const runs = Array.from({ length: 50 }, (_, seed) => screened(SOUND[kind], { ...shape, seed }));
      expect(runs.flatMap(({ doubts }) => doubts)).toEqual([]);
      expect(runs.filter(({ gaps }) => gaps > 0).length / runs.length).toBeLessThan(0.05);
    }
  });

  it.each([
    ["fraction", [40]],
    ["fraction", [-1]],
    ["fraction", [999, 9999]],
    ["oktas", [-9, 255]],
    ["percent", [255]],
    ["flag", [255]],
    ["signed", [32_767]],
    ["offset", [1013]],
    ["longWave", [999]],
    ["rain", [-9, 32_767]],
  ])("makes gaps in %s of %j", (kind, marks) => {
    const { gaps, findings, doubts } = screened((random, row) => marks[row - 100] ?? SOUND[kind](random, row));
    expect([gaps, doubts]).toEqual([marks.length, []]);
    expect(findings).toMatchObject([{ station: "S0", sensor: "x", count: marks.length }]);
  });

  it("takes months of one mark for gaps, and judges short records together", () => {
    expect(screened((random, row) => (row < 200 ? 255 : SOUND.fraction(random)))).toMatchObject({
      gaps: 200,
      doubts: [],
    });
    expect(screened((random, row, s) => (row + s ? SOUND.fraction(random) : 40), { stations: 99, rows: 2 }).gaps).toBe(
      1,
    );
  });

  it.each([
    [8, (row) => row >= 365, 1, "--exclude-period S0:2022-01-01/2022-12-31"],
    [100, (row) => row < 365, 1, "--exclude-period S0:2021-01-01/2021-12-31"],
    [8, (_, s) => s === 3, 20, "--exclude S3"],
    [100, (_, s) => s === 3, 20, "--exclude S3"],
    [0.01, (_, s) => s === 3, 5, "--exclude S3"],
  ])("doubts a part that is %d times the rest", (factor, isOdd, stations, cure) => {
    const found = screened((random, row, s) => SOUND.fraction(random) * (isOdd(row, s) ? factor : 1), { stations });
    expect(found).toMatchObject({ gaps: 0, doubts: [{ kind: "extra-unit", sensor: "x", cure }] });
  });
});

it("does not take an extra for the delay where stations have three rows", async () => {
  const rows = Array.from({ length: 90 }, (_, i) => i);
  const columns = {
    station: rows.map((i) => `S${Math.floor(i / 3)}`),
    time: rows.map((i) => Date.UTC(2021, 0, 1) + 4 * i * DAY_MS),
    temperatureC: rows.map((i) => 15 + 3 * Math.sin(i)),
    vapourPressureHpa: rows.map((i) => 10 + 2 * Math.sin(2.3 * i)),
    zwdM: rows.map((i) => 0.1 + 0.02 * Math.sin(2.3 * i) + 0.005 * Math.sin(i * i)),
    backgroundZwdM: rows.map((i) => 0.1 + 0.001 * Math.cos(i)),
    backgroundTemperatureC: rows.map(() => 15),
    backgroundVapourPressureHpa: rows.map(() => 10),
    cloud: rows.map((i) => Math.abs(Math.sin(5.7 * i))),
  };
  const { warnings } = await fit({ inputs: [{ columns }], terms: ["T", "e", "cloud"] });
  expect(warnings.filter((text) => text.includes("nearly is"))).toEqual([]);
});
