import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { gptByWeek } from "../../../src/models/atmosphere/fast/gpt-by-week.js";
import { exceedsVapourLimit, nextNearVapourLimit } from "../../../src/models/atmosphere/fast/vapour-limit.js";
import { climateAt, gptAt } from "../../../src/models/atmosphere/gpt.js";
import { parseGrid } from "../../../src/models/atmosphere/gpt-grid.js";
import { maxVapourPressureHpa } from "../../../src/models/atmosphere/humidity.js";
import { data, textOf, withReference } from "../../helpers/files.js";
import { wavyGrid } from "../../helpers/jobs.js";

const DAY_MS = 864e5;
const LIMITS = [
  ["backgroundZwdM", "zwdM", 1e-11],
  ["backgroundTemperatureC", "temperatureC", 1e-11],
  ["backgroundVapourPressureHpa", "vapourPressureHpa", 1e-9],
  ["backgroundPressureHpa", "pressureHpa", 1e-10],
];

/** Where the polynomials miss `gptAt`, which gpt.test.js holds against outside values. */
function misses(grid, site, timesMs) {
  const climate = climateAt(grid, site);
  const addBackground = gptByWeek(climate);
  return timesMs.flatMap((timeMs) => {
    const [at, plain] = [{ timeMs }, gptAt(climate, timeMs)];
    addBackground(at);
    const wrong = LIMITS.filter(([ours, theirs, limit]) => !(Math.abs(at[ours] - plain[theirs]) <= limit));
    return wrong.map(([quantity]) => ({ ...site, timeMs, quantity }));
  });
}

describe.each(["gpt2w", "gpt3"])("%s by the week", (model) => {
  // The two models differ in their count of time alone.
  const lines = wavyGrid().split("\n");
  const grid = parseGrid(lines.map((line) => (model === "gpt3" ? line + " 0".repeat(20) : line)).join("\n"));

  it("equals the formula at any site and in any order of times", () => {
    const number = (min, max) => fc.double({ min, max, noNaN: true });
    const site = fc.record({ latDeg: number(-90, 90), lonDeg: number(-360, 360), heightM: number(-600, 9000) });
    const times = fc.array(fc.integer({ min: Date.UTC(1900, 0), max: Date.UTC(2200, 0) - 1 }), { size: "medium" });
    fc.assert(fc.property(site, times, (place, timesMs) => misses(grid, place, timesMs).length === 0));
  });

  it("equals it where a week, the cycle or a leap year ends", () => {
    const sixHourly = Array.from({ length: 4 * 380 }, (_, i) => Date.UTC(2019, 11, 25) + (i * DAY_MS) / 4);
    const timesMs = sixHourly.flatMap((timeMs) => [timeMs - 1, timeMs]);
    expect(misses(grid, { latDeg: 48, lonDeg: 16, heightM: 2500 }, timesMs)).toEqual([]);
  });
});

withReference("on the real grids", () => {
  // A polynomial errs most between its two outermost days.
  const timesMs = Array.from({ length: 18 }, (_, i) => Date.UTC(2000, 0, 1, 12) + (21 * i + 0.3) * DAY_MS);

  it.each(["gpt2_5w.grd", "gpt3_5.grd"])("the weeks equal the formula at every node of %s, low and high", (file) => {
    const grid = parseGrid(textOf(data(`grids/${file}`)));
    const nodes = Array.from({ length: 2592 }, (_, n) => [87.5 - 5 * Math.floor(n / 72), 2.5 + 5 * (n % 72)]);
    const sites = nodes.flatMap(([latDeg, lonDeg]) => [-600, 9000].map((heightM) => ({ latDeg, lonDeg, heightM })));
    const sinceNewYearMs = grid.model === "gpt3" ? -1.5 * DAY_MS : 0;
    const shiftedMs = timesMs.map((timeMs) => timeMs + sinceNewYearMs);
    expect(sites.flatMap((site) => misses(grid, site, shiftedMs))).toEqual([]);
  });
});

describe("the vapour limit", () => {
  it("divides where the formula does, also beyond its table", () => {
    for (let tenths = -1500; tenths <= 1500; tenths++) {
      const limitHpa = maxVapourPressureHpa(tenths / 10);
      const verdicts = [0.5, 1, 1.000001].map((share) => exceedsVapourLimit(share * limitHpa, tenths / 10));
      expect(verdicts, `${tenths / 10} °C`).toEqual([false, false, true]);
    }
  });

  it("lets a scan skip every dry row and no supersaturated one", () => {
    const temperatureC = Float64Array.from({ length: 1551 }, (_, i) => i / 10 - 95);
    const [dry, wet] = [0.5, 1.0001].map((share) => temperatureC.map((one) => share * maxVapourPressureHpa(one)));
    expect(nextNearVapourLimit(dry, temperatureC, 0)).toBe(1551);
    expect([...temperatureC.keys()].filter((row) => nextNearVapourLimit(wet, temperatureC, row) !== row)).toEqual([]);
  });

  it("passes a missing reading", () => {
    expect([exceedsVapourLimit(Number.NaN, 10), exceedsVapourLimit(70, Number.NaN)]).toEqual([false, false]);
  });
});
