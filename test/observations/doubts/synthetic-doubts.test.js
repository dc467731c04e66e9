// Each doubt about a station, on either side of the limits that docs/reference/doubts.md gives.
import { describe, expect, it } from "vitest";
import { gridFile } from "../../helpers/jobs.js";
import { during, fitRows, station, timeAt } from "../screening/station.js";

async function doubtsOf(rows, options) {
  const { doubts } = await fitRows(rows, options);
  return doubts.filter(({ station }) => station !== null).map(({ outcome, cure, ...doubt }) => doubt);
}
const doubt = (kind, detail, from = 0, to = 180) => ({
  kind,
  station: "SITE",
  detail,
  from: timeAt(from),
  to: timeAt(to - 1, 18),
});
const scaled = (name, factor) => (row) => ({ [name]: factor * row[name] });
const raised = (name, step) => (row) => ({ [name]: row[name] + step });
const like = (pattern) => expect.stringMatching(pattern);

it("two sound years raise nothing", async () => {
  const { doubts, screening } = await fitRows(station(undefined, { days: 731 }));
  expect([doubts, screening.findings]).toEqual([[], []]);
});

describe("the clock", () => {
  // Over hours that are spread unevenly, the cosine and the sine are correlated, and the fit must part them.
  describe.each([
    ["even hours", [0, 6, 12, 18], 0],
    ["even hours in the west", [0, 6, 12, 18], -110],
    ["uneven hours", [1, 2, 3, 4, 5, 9, 14, 15, 16], 0],
    ["uneven hours in the east", [3, 8, 9, 10, 11, 20, 21, 22], 135],
  ])("at %s", (_, hours, lonDeg) => {
    it.each([
      [0, []],
      [2.4, []],
      [-2.4, []],
      [3, ["about 3 hours ahead of UTC"]],
      [-3, ["about 3 hours behind UTC"]],
      [8, ["about 8 hours ahead of UTC"]],
      [-7, ["about 7 hours behind UTC"]],
    ])("with a peak %d hours late", async (lateH, details) => {
      const found = await doubtsOf(station(undefined, { days: 30, hours, lonDeg, peakH: 14.6 + lateH }));
      expect(found).toMatchObject(details.map((detail) => ({ kind: "clock", detail })));
    });
  });

  const late = station(undefined, { peakH: 14.6 + 7 });
  const lateDuring = (from, to) => station().map((row, i) => (i >= 4 * from && i < 4 * to ? late[i] : row));

  it("is doubted for the two months in which it is off, but not for one", async () => {
    expect(await doubtsOf(lateDuring(60, 120))).toEqual([doubt("clock", "about 7 hours ahead of UTC", 60, 120)]);
    expect(await doubtsOf(lateDuring(60, 90))).toEqual([]);
  });

  it("is not judged by two epochs a day, or by a faint cycle", async () => {
    expect(await doubtsOf(late.filter((_, i) => i % 2 === 0))).toEqual([]);
    const faint = late.map((row, i) => ({ ...row, temperature_c: 12 + (row.temperature_c - 12) / 4 + i / 200 }));
    expect(await doubtsOf(faint)).toEqual([]);
  });
});

it.each([
  [1, "1 day too late"],
  [-30, "30 days too early"],
])("weather whose dates are off by %i", async (days, detail) => {
  const sound = station();
  const rows = sound.map((row, i) => ({ ...row, zwd_m: sound.at((i + 4 * days) % sound.length).zwd_m }));
  expect(await doubtsOf(rows)).toEqual([doubt("date-shift", detail)]);
});

describe("a pressure at sea level", () => {
  // The standard atmosphere loses 17.9 hPa in the first 150 m.
  const hill = (change) => doubtsOf(station(change, { aboveSeaM: 150 }));

  it("is doubted throughout, or in the period that has it", async () => {
    const atSea = raised("pressure_hpa", 17.9);
    expect(await hill(atSea)).toMatchObject([doubt("sea-level-pressure", "18 hPa above the background")]);
    expect(await hill(during(60, 90, atSea))).toMatchObject([
      doubt("sea-level-pressure", "18 hPa above the background", 59, 91),
    ]);
  });

  it.each([0, 8])("is not seen in an offset of %i hPa", async (hpa) => {
    expect(await hill(raised("pressure_hpa", hpa))).toEqual([]);
  });
});

describe("a drift", () => {
  const drifting = (change, days = 731) => doubtsOf(station(during(366, days, change), { days }));

  it.each([
    ["temperature by +4 K", (row) => ({ ...raised("temperature_c", 4)(row), humidity_pct: 0.78 * row.humidity_pct })],
    ["pressure by -4 hPa", raised("pressure_hpa", -4)],
    ["vapour pressure against the delays by -25 %", scaled("humidity_pct", 0.75)],
  ])("of %s is named", async (detail, change) => {
    // A barometer's step is dropped by screening, which would leave no drift.
    const rows = station(during(366, 731, change), { days: 731 });
    expect(await doubtsOf(rows, { screening: false })).toMatchObject([doubt("drift", detail, 0, 731)]);
  });

  it("is not seen where a third of the months go the other way", async () => {
    expect(await drifting((row, day) => scaled("humidity_pct", day < 366 + 243 ? 0.7 : 1.1)(row))).toEqual([]);
  });

  it("needs its size, and six months that recur", async () => {
    expect(await drifting(scaled("humidity_pct", 0.86))).toEqual([]);
    expect(await drifting(scaled("humidity_pct", 0.75), 366 + 151)).toEqual([]);
    expect(await drifting(scaled("humidity_pct", 0.75), 366 + 181)).toMatchObject([{ kind: "drift" }]);
  });
});

describe("a hygrometer that disagrees with the delays", () => {
  it.each([
    [1 / 2.7, /^0\.3[5-9] times/],
    [2.2, /^2\.[123] times/],
  ])("by a factor of %d throughout is doubted", async (factor, detail) => {
    expect(await doubtsOf(station(scaled("zwd_m", 1 / factor)))).toMatchObject([doubt("hygrometer", like(detail))]);
  });

  it("by a factor of 3 is doubted for three months, but not for two", async () => {
    const until = (day) => doubtsOf(station(during(60, day, scaled("zwd_m", 1 / 3)), { days: 300 }));
    expect(await until(152)).toMatchObject([doubt("hygrometer", like(/^(2\.9|3\.[01]) times/), 60, 152)]);
    expect(await until(121)).toEqual([]);
  });

  it.each([1 / 2.2, 1.8])("by a factor of %d is not", async (factor) => {
    expect(await doubtsOf(station(scaled("zwd_m", 1 / factor)))).toEqual([]);
  });
});

describe("weather far from the background", () => {
  const warmer = (kelvin) => (row) => ({
    temperature_c: row.temperature_c + kelvin,
    humidity_pct: row.humidity_pct * Math.exp(-kelvin / 17),
  });
  // With the peak at noon, two of the four epochs lie at the day's mean, and so does the median.
  const offset = (change, days) => doubtsOf(station(change, { days, peakH: 12 }));
  const moister = (row) => ({ temperature_c: row.temperature_c + 11, zwd_m: 2 * row.zwd_m });

  it.each([
    [/^1[34] K of temperature/, warmer(13.5)],
    [/^-(19|20) hPa of pressure/, raised("pressure_hpa", -19.5)],
    [/^(9\.\d|1[012]) hPa of vapour pressure/, moister],
  ])("is doubted as %s", async (detail, change) => {
    expect(await offset(change)).toMatchObject([doubt("climate-offset", like(detail))]);
  });

  it("is not doubted within the limits, or over less than two months", async () => {
    expect(await offset(warmer(10.5))).toEqual([]);
    expect(await offset(raised("pressure_hpa", -16.5))).toEqual([]);
    const frost = (row) => ({ temperature_c: row.temperature_c - 31 });
    expect((await offset(frost, 55)).map(({ kind }) => kind)).not.toContain("climate-offset");
    expect((await offset(frost, 65)).map(({ kind }) => kind)).toContain("climate-offset");
  });
});

it("a grid with twice the vapour of saturation is blamed, and not the hygrometer", async () => {
  expect(await doubtsOf(station(), { grid: gridFile({ humidity: 22 }) })).toEqual([
    doubt("background", like(/^3\d hPa of vapour/)),
  ]);
});
