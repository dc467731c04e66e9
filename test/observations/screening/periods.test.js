// Faults planted in real records, and the false alarms on sound ones.
import { beforeAll, describe, expect, it } from "vitest";
import { predict } from "../../../src/index.js";
import { saturationPressureHpa } from "../../../src/models/atmosphere/humidity.js";
import { stretchesOf } from "../../../src/observations/screening/stretches.js";
import {
  csvFile,
  data,
  EMBEDDED,
  GPT2W,
  records,
  SOUNDINGS,
  scratch,
  textOf,
  VMF1_DAY,
  withReference,
} from "../../helpers/files.js";
import { diagnosed, expectClose, expectWithin, globalOf, read, simulated } from "../../helpers/jobs.js";

const DAY_MS = 864e5;
const SUOMINET = { stations: [data("stations/suominet.ell")], grid: GPT2W };
const fitRows = (rows, options) => diagnosed({ inputs: [csvFile(rows)], grid: GPT2W, ...options });
const within = (from, to) => (row) => row.time >= from && row.time < to;
const planted = (rows, isIn, change) => rows.map((row, i) => (isIn(row) ? { ...row, ...change(row, i) } : row));
const kinds = ({ doubts }) => doubts.map(({ kind }) => kind);

it("finds each stretch of evidence, and parts two at a sound spell", () => {
  const scores = [..."--++++-++---------+++++-+--++"].map((sign) => (sign === "+" ? 1 : -1));
  expect(stretchesOf(scores.length, (i) => scores[i], 4)).toEqual([
    { start: 2, end: 9 },
    { start: 18, end: 23 },
  ]);
});

describe("--exclude-period", () => {
  const excluding = (excludePeriod, inputs = [EMBEDDED]) => diagnosed({ inputs, excludePeriod });

  it("leaves out part of one record, from rows or from normals", async () => {
    const inFebruary = records(textOf(EMBEDDED)).filter(
      ({ station, time }) => station === "KOKEE" && time.startsWith("2013-02"),
    );
    const saveNormals = scratch("n.json");
    await diagnosed({ inputs: [EMBEDDED], saveNormals });
    for (const inputs of [[EMBEDDED], [saveNormals]]) {
      const { rows } = await excluding(["kokee:2013-02-01T00:00Z/2013-02"], inputs);
      expect(rows.dropped).toEqual({ "excluded-period": inFebruary.length });
    }
    await expect(excluding(["KOKEE:2013-02-10/"], [saveNormals])).rejects.toThrow(
      /--exclude-period cuts through 2013-02/,
    );
  });

  it("names what is wrong with it", async () => {
    await expect(excluding(["KOKEE"])).rejects.toThrow(/must be STATION:FROM\/TO/);
    await expect(excluding(["KOKEE:2014/2013"])).rejects.toThrow(/ends before it starts/);
    await expect(excluding(["KOKE:2013/2013"])).rejects.toThrow(/--exclude-period names KOKE/);
  });
});

describe("doubts about synthetic rows", () => {
  const rows = records(textOf(EMBEDDED));
  const own = (change, options) =>
    diagnosed({ inputs: [csvFile(rows.map((row) => ({ ...row, ...change(row) })))], ...options });

  it.each([
    [
      "swapped",
      (row) => ({
        background_temperature_c: row.background_vapour_pressure_hpa,
        background_vapour_pressure_hpa: Math.abs(row.background_temperature_c),
      }),
    ],
    ["a tenth", (row) => ({ background_zwd_m: row.background_zwd_m / 10 })],
    ["too warm", (row) => ({ background_temperature_c: row.background_temperature_c + 15 })],
  ])("name background columns that are %s", async (_, change) => {
    expect(kinds(await own(change))).toContain("background-columns");
  });

  it("name an annual term from one month, and not from a year", async () => {
    const terms = ["e", "annual"];
    const short = await own(() => ({}), { terms, to: "2013-01" });
    expect(short.doubts).toContainEqual(
      expect.objectContaining({ kind: "weak-term", station: null, detail: "annualCos (rows in 1 of the 12 months)" }),
    );
    expect(short.warnings.join()).toMatch(/barely determine annualCos/);
    const year = await simulated({ days: 365, sites: 4 });
    expect((await diagnosed({ inputs: [csvFile(year)], terms })).doubts).toEqual([]);
  });

  it("name terms that are nearly a mix of each other", async () => {
    const alike = (row) => ({
      temperature_c:
        row.background_temperature_c +
        row.vapour_pressure_hpa -
        row.background_vapour_pressure_hpa +
        0.2 * Math.sin(Date.parse(row.time)),
    });
    expect((await own(alike, { screening: false })).warnings.join()).toMatch(/M1 \(it is nearly a mix/);
  });
});

withReference("faults planted in real records", () => {
  const RECORDS = {};
  beforeAll(async () => {
    const measured = ({
      station,
      time,
      lat_deg,
      lon_deg,
      height_m,
      zwd_m,
      ztd_m,
      temperature_c,
      vapour_pressure_hpa,
      pressure_hpa,
    }) => ({
      station,
      time,
      lat_deg,
      lon_deg,
      height_m,
      temperature_c,
      pressure_hpa,
      ...(ztd_m ? { ztd_m } : { zwd_m }),
      humidity_pct: (100 * vapour_pressure_hpa) / saturationPressureHpa(temperature_c),
    });
    const load = async (input, options) =>
      (await read(input, { ...SUOMINET, ...options }))
        .filter((row) => row.zwd_m && row.vapour_pressure_hpa)
        .map(measured);
    RECORDS.SA46 = (await load(data("suominet/SA46dy_201[67].plt"))).filter((_, i) => i % 2 === 0);
    RECORDS.BRISBANE = await load(data("radiosonde/brisbane-2010-2016.csv"), { from: "2015" });
    RECORDS.MUMBAI = await load(data("pwv/reanalysis-sites.csv.gz"), { only: ["MUMBAI"], from: "2013", to: "2014" });
  });
  const yearOf = (name) => Number(RECORDS[name][0].time.slice(0, 4));
  const expectPeriod = ({ screening }, reason, from, to, days) => {
    const { sensor } = screening.findings.find((finding) => finding.reason === reason);
    const found = screening.findings.filter((finding) => finding.sensor === sensor && finding.count > 2);
    expectWithin(Math.min(...found.map((one) => Date.parse(one.from))), Date.parse(from), days * DAY_MS);
    expectWithin(Math.max(...found.map((one) => Date.parse(one.to))), Date.parse(to), days * DAY_MS);
  };

  const FAULTS = {
    dead: (_, i) => ({ humidity_pct: 1.25 + 0.75 * Math.sin(i * i) }),
    fraction: (row) => ({ humidity_pct: row.humidity_pct / 100 }),
  };
  const seasons = [
    ["dead", "01-10", "03-10"],
    ["dead", "05-01", "07-01"],
    ["dead", "07-15", "09-15"],
    ["fraction", "01-01", "07-01"],
    ["fraction", "07-01", "12-32"],
  ];
  it.each(["SA46", "BRISBANE", "MUMBAI"].flatMap((name) => seasons.map((one) => [name, ...one])))(
    "at %s, a hygrometer that is %s from %s to %s",
    async (name, fault, ...days) => {
      const [from, to] = days.map((day) => `${yearOf(name) + 1}-${day}`);
      const rows = RECORDS[name];
      const result = await fitRows(planted(rows, within(from, to), FAULTS[fault]));
      const sound = await fitRows(rows.filter((row) => !within(from, to)(row)));
      expectClose(globalOf(result).values[1], globalOf(sound).values[1], 0.02);
      const inside = rows.filter(within(from, to));
      expectPeriod(result, "too-dry", inside[0].time, inside.at(-1).time, 3);
    },
  );

  it.each([
    ["pressure", (row) => ({ pressure_hpa: row.pressure_hpa + 8 })],
    ["pressure", (row) => ({ pressure_hpa: row.pressure_hpa - 20 })],
    ["temperature", (row) => ({ temperature_c: 1.8 * row.temperature_c + 32 })],
  ])("a step in %s", async (_, change) => {
    const [from, to] = ["2016-11-10", "2017-02-20"];
    const result = await fitRows(planted(RECORDS.SA46, within(from, to), change));
    expectPeriod(result, "wrong-level", from, to, 5);
    expect(result.rows.used).toBeGreaterThan(0.8 * result.rows.read);
  });

  it("a step that holds for most of the record", async () => {
    const result = await fitRows(
      planted(RECORDS.SA46, within("2016-09", "2018"), (row) => ({ pressure_hpa: row.pressure_hpa + 30 })),
    );
    expect(result.provenance.timeSpan.to.slice(0, 7)).toBe("2016-08");
  });

  const shifted = (hours) => (row) => ({ time: new Date(Date.parse(row.time) + 36e5 * hours).toISOString() });
  it.each([
    ["SA46", -7, "behind"],
    ["SA46", 7, "ahead of"],
    ["MUMBAI", 5.5, "ahead of"],
  ])("at %s, a clock %d hours off", async (name, hours, side) => {
    const { doubts, warnings } = await fitRows(planted(RECORDS[name], () => true, shifted(hours)));
    expect(doubts).toMatchObject([{ kind: "clock", station: name, detail: expect.stringContaining(side) }]);
    expectWithin(Number(/\d+/.exec(doubts[0].detail)), Math.abs(hours), 2);
    expect(warnings.join()).toMatch(/clock.*--timezone/);
  });

  it("a clock that is off for half a year", async () => {
    const [doubt] = (await fitRows(planted(RECORDS.SA46, within("2017-03", "2017-09"), shifted(-7)))).doubts;
    expectWithin(Date.parse(doubt.from), Date.parse("2017-03"), 40 * DAY_MS);
    expectWithin(Date.parse(doubt.to), Date.parse("2017-09"), 40 * DAY_MS);
  });

  it("a pressure at sea level, which the advice mends", async () => {
    // The station stands 762 m above sea level.
    const atSea = planted(
      RECORDS.SA46,
      () => true,
      (row) => ({ pressure_hpa: row.pressure_hpa * Math.exp(762 / (29.27 * (row.temperature_c + 275.6))) }),
    );
    await expect(fitRows(atSea)).rejects.toThrow(/reduced to sea level at SA46.*--column sea-level-pressure=NAME/);
    const mended = await fitRows(atSea, { column: ["sea-level-pressure=pressure_hpa"], accept: ["reduced-pressure"] });
    expectClose(globalOf(mended).values[1], globalOf(await fitRows(RECORDS.SA46)).values[1], 0.02);
  });

  it("a pressure at sea level at a low station", async () => {
    const low = RECORDS.BRISBANE.map((row) => ({ ...row, height_m: row.height_m + 120 }));
    expect(kinds(await fitRows(low))).toEqual(["sea-level-pressure"]);
  });

  it("a hygrometer that loses 40 % in two years", async () => {
    const rows = RECORDS.SA46;
    const result = await fitRows(
      planted(
        rows,
        () => true,
        (row, i) => ({ humidity_pct: row.humidity_pct * (1 - (0.4 * i) / rows.length) }),
      ),
    );
    expect(kinds(result)).toEqual(["drift"]);
  });
});

withReference("sound real records", () => {
  const AIRPORTS = data("pwv/airports-2002-2005.csv.gz");
  const terms = ["T", "e", "p"];
  // The two dry periods at the airports are real faults: dew points of −20 to −37 °C at Las Cruces in June and on California's coast.
  it.each([
    ["the airports", { inputs: [AIRPORTS] }, ["722695", "722895"], ["date-shift 702606"]],
    ["the reanalysis sites", { inputs: [data("pwv/reanalysis-sites.csv.gz")], terms }, [], []],
    ["Brisbane", { inputs: [data("radiosonde/brisbane-2010-2016.csv")], terms }, [], []],
    ["the world's soundings", { inputs: [data("radiosonde/world-2008-12-08.csv")] }, [], ["background 85442"]],
    [
      "ten sites' soundings",
      { ...SOUNDINGS, column: [...SOUNDINGS.column, "pressure=PS"], terms, screening: true },
      [],
      [],
    ],
    ["SA46", { inputs: [data("suominet/SA46dy_201[06789].plt")], ...SUOMINET }, [], []],
    ["the VMF1 day", VMF1_DAY, [], ["background IQQE"]],
  ])("%s keep their rows and raise few doubts", async (_, options, withPeriods, doubted) => {
    const { rows, screening, doubts } = await diagnosed({ grid: GPT2W, ...options });
    expect(screening.findings.reduce((sum, { count }) => sum + count, 0)).toBeLessThan(0.001 * rows.used);
    expect(
      screening.findings.filter(({ reason }) => /too-|wrong-level/.test(reason)).map(({ station }) => station),
    ).toEqual(withPeriods);
    expect(doubts.map(({ kind, station }) => `${kind} ${station}`)).toEqual(doubted);
  });

  it("the airports are seldom flagged", async () => {
    const { predictions } = await predict({ inputs: [AIRPORTS], coefficients: "landskron2016", grid: GPT2W });
    const counts = {};
    for (const flag of predictions.flatMap(({ flags }) => flags)) counts[flag] = (counts[flag] ?? 0) + 1;
    console.log("Flags among the airports' rows:", counts);
    expect(predictions.filter(({ flags }) => flags.length > 0).length).toBeLessThan(0.01 * predictions.length);
  });

  it("SC01's hygrometer is doubted", async () => {
    expect(kinds(await diagnosed({ inputs: [data("suominet/SC01nrt_2018.plot.txt")], ...SUOMINET }))).toContain(
      "hygrometer",
    );
  });
});
