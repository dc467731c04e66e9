// Each rule of periods, on either side of the limits that docs/reference/screening.md gives.
import { describe, expect, it } from "vitest";
import { stretchesOf } from "../../../src/observations/screening/stretches.js";
import { during, fitRows, station, timeAt } from "./station.js";

describe("the cumulative sum", () => {
  const found = (signs, needed) => stretchesOf(signs.length, (i) => ({ "+": 1, "-": -1 })[signs[i]], needed);

  it("parts two faults once it has fallen by half of what is needed, and no sooner", () => {
    expect(found("++++++---++++++", 6)).toEqual([
      { start: 0, end: 6 },
      { start: 9, end: 15 },
    ]);
    expect(found("++++++--++++++", 6)).toEqual([{ start: 0, end: 14 }]);
  });

  it("needs all the evidence, and counts a missing day for nothing", () => {
    expect(found("-+++++-", 6)).toEqual([]);
    expect(found("-+++????+++-", 6)).toEqual([{ start: 1, end: 11 }]);
  });
});

const findings = async (change, shape) => (await fitRows(station(change, shape))).screening.findings;
/** The days from `from` up to `to`, and one on either side. */
const period = (sensor, reason, from, to) => ({
  station: "SITE",
  sensor,
  reason,
  from: timeAt(from - 1),
  to: timeAt(to, 18),
  count: 4 * (to - from + 2),
});

const drier = (times) => (row) => ({ humidity_pct: row.humidity_pct / times });
const drought = (times) => (row) => ({ ...drier(times)(row), zwd_m: row.zwd_m / times });
const humid = (percent, ofDelay) => (row) => ({
  temperature_c: row.temperature_c + 4,
  humidity_pct: percent + row.humidity_pct / 50,
  zwd_m: ofDelay * row.zwd_m,
});
// The vapour stays about as it was.
const warmer = (kelvin) => (row) => ({
  temperature_c: row.temperature_c + kelvin,
  humidity_pct: row.humidity_pct * Math.min(1, Math.exp(-kelvin / 17)),
});
const higher = (hpa) => (row) => ({ pressure_hpa: row.pressure_hpa + hpa });

describe("a synthetic fault is found to the day", () => {
  it.each([
    ["a dead hygrometer", 2, "humidity", "too-dry", drier(40)],
    ["a fraction for a percentage", 60, "humidity", "too-dry", drier(100)],
    ["a hygrometer at a sixth", 10, "humidity", "too-dry", drier(6)],
    ["a saturated hygrometer", 14, "humidity", "too-wet", humid(97, 0.7)],
    ["a thermometer 22 K too warm", 12, "temperature", "wrong-level", warmer(22)],
    ["a thermometer 34 K too cold", 12, "temperature", "wrong-level", warmer(-34)],
    ["a barometer 8 hPa too high", 30, "pressure", "wrong-level", higher(8)],
    ["a barometer 20 hPa too low", 10, "pressure", "wrong-level", higher(-20)],
  ])("%s for %i days", async (_, days, sensor, reason, change) => {
    expect(await findings(during(60, 60 + days, change))).toEqual([period(sensor, reason, 60, 60 + days)]);
  });

  it("two faults with a sound week between them", async () => {
    const twice = (row, day) => (day >= 72 && day < 79 ? {} : during(60, 91, drier(6))(row, day));
    expect(await findings(twice)).toEqual([
      period("humidity", "too-dry", 60, 72),
      period("humidity", "too-dry", 79, 91),
    ]);
  });

  it("a step that ends in a week of high pressure", async () => {
    const change = during(60, 97, (row, day) => higher(day < 90 ? 20 : 6)(row));
    expect(await findings(change)).toEqual([period("pressure", "wrong-level", 60, 90)]);
  });

  it("a step that holds for most of the record", async () => {
    expect(await findings(during(60, 180, higher(15)))).toMatchObject([
      { sensor: "pressure", reason: "wrong-level", from: timeAt(59), to: timeAt(179, 18) },
    ]);
  });

  it("a fault between two gaps, beyond which no day goes with it", async () => {
    const rows = station(during(60, 70, drier(40))).filter((_, i) => ![58, 59, 70, 71].includes(Math.floor(i / 4)));
    expect((await fitRows(rows)).screening.findings).toMatchObject([{ from: timeAt(60), to: timeAt(69, 18) }]);
  });
});

describe("synthetic weather stays in", () => {
  it.each([
    ["the sound record", 0, drier(1)],
    ["one day of a dead hygrometer", 1, drier(40)],
    ["nine dry days", 9, drier(6)],
    ["a dry month above 15 %", 30, drier(3.8)],
    ["a drought that lowers the delays", 30, drought(6)],
    ["a drought below 3 %", 30, drought(40)],
    ["a dry inversion below −10 °C", 30, (row) => ({ ...drier(6)(row), temperature_c: row.temperature_c - 28 })],
    ["thirteen saturated days", 13, humid(97, 0.7)],
    ["a fog that raises the delays", 30, humid(97, 1.5)],
    [
      "a cool fog with little more than the climate's vapour",
      30,
      (row) => ({ ...humid(97, 0.5)(row), temperature_c: row.temperature_c - 1 }),
    ],
    ["a humid month below 95 %", 30, humid(92, 0.7)],
    ["eleven hot days", 11, warmer(22)],
    ["a month 18 K too warm", 30, warmer(18)],
    ["a fortnight of high pressure", 14, higher(8)],
    ["two months 2.5 hPa too high", 60, higher(2.5)],
  ])("%s", async (_, days, change) => expect(await findings(during(60, 60 + days, change))).toEqual([]));

  it("a step no larger than a stormy site's swings", async () => {
    const stormy = (row, day) => higher(7 * Math.sin(0.8 * day) + (day >= 60 && day < 90 ? 8 : 0))(row);
    expect(await findings((row, day) => ({ ...stormy(row, day), lat_deg: 60 }))).toEqual([]);
  });

  it("a record that is cold throughout, which is doubted instead", async () => {
    const { screening, doubts } = await fitRows(station(warmer(-34), { peakH: 12 }));
    expect(screening.findings).toEqual([]);
    expect(doubts).toContainEqual(expect.objectContaining({ kind: "climate-offset", detail: "-34 K of temperature" }));
  });
});
