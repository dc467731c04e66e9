// The cases are invented, so their right values are known; they are written out here.
import { describe, expect, it } from "vitest";
import { convert } from "../../../src/index.js";
import { csvFile, fixture, GPT2W, longIt, records, scratch, textOf, withReference } from "../../helpers/files.js";
import { diagnosed, expectRows, flagsAdvisedBy, gridFile, RESAVED, readAndWarnings } from "../../helpers/jobs.js";

const table = (name) => fixture(`cases/tables/${name}`);
const text = (...lines) => scratch("a.csv", `${lines.join("\n")}\n`);
const plain = (names, cells) => text(`time,${names}`, `2021-03-14T09:00Z,${cells}`);
const ALPH = { lat_deg: 47.91, lon_deg: 11.805, height_m: 650 };
const range = (count) => Array.from({ length: count }, (_, i) => i);

it.each([
  ["mean-temperature.csv", [{ temperature_c: 10 }, { temperature_c: 11 }]],
  ["dms-table.csv", [ALPH]],
  ["misspelt-unit.dat", [{ temperature_c: 10.5 }]],
  ["unnamed-column-ends.csv", range(200).map(() => ({}))],
  ["davis-second-sensor.txt", [{ temperature_c: 10.5, humidity_pct: 70, sea_level_pressure_hpa: 1016.3 }]],
  ["ppp.pos", [{ station: "ALPH", time: "2021-05-01T06:00:00Z", ztd_m: 2.251, ...ALPH }]],
  [
    "field-system.log",
    [
      {
        station: "ALPHA",
        time: "2021-05-01T00:01:00Z",
        lat_deg: 47.91,
        lon_deg: 11.8,
        temperature_c: 10,
        pressure_hpa: 940,
        humidity_pct: 60,
      },
    ],
  ],
])("%s is read at once, however it was saved", async (name, expected) => {
  for (const save of [String, ...Object.values(RESAVED)]) {
    const { rows } = await readAndWarnings(scratch(name, save(textOf(table(name)))));
    expect(rows.length).toBeGreaterThanOrEqual(expected.length);
    expectRows(rows, expected);
  }
});

const hourly = (header, cellsOf, count = 300) =>
  text(header, ...range(count).map((i) => `${new Date(Date.UTC(2021, 4, 1, i)).toISOString()},${cellsOf(i)}`));

it.each([
  ["total-beside-water.csv", table("total-beside-water.csv"), [{ ztd_m: 2.3815, zwd_m: null }]],
  ["site-and-id.csv", table("site-and-id.csv"), [{ station: "ALPH" }, { station: "BETA" }]],
  [
    "a region's second station far down",
    hourly("time,Site,ID,lat,lon,ztd", (i) => (i < 250 ? "North,ALPH,60.1,10.1,2.3" : "North,BETA,60.4,10.6,2.2")),
    [{ station: "ALPH" }],
  ],
  ["spanish.csv", table("spanish.csv"), [{ temperature_c: 10.05, pressure_hpa: 940, ztd_m: 2.251 }]],
  [
    "names that nobody knows",
    hourly("czas,cisnienie,temperature,ZTD", (i) => `${94_000 + i},283.2,2.251`),
    [{ temperature_c: 10.05, pressure_hpa: 940 }],
  ],
])("the advice for %s works the first time", async (_, path, expected) => {
  const { message } = await readAndWarnings(path).then(
    () => ({}),
    (error) => error,
  );
  expectRows((await readAndWarnings(path, flagsAdvisedBy(message))).rows, expected);
});

it.each([
  [table("VMF3_20210501.H00"), /gridded VMF.*site-wise/],
  [table("sounding.html"), /Wyoming.*IGRA/],
  [scratch("a.txt", textOf(table("sounding.html")).replace(/<.*?>/g, "")), /Wyoming.*IGRA/],
  [
    text(
      "time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C",
      "2021-05-01 00:00:00,11.5,48.1,940.0,600,10.0",
    ),
    /Wyoming/,
  ],
  [text("2021.121.00:00:00.00;Log Opened: Mark IV Field System Version 9.0.0"), /has no weather/],
])("a format that is not read is named (%#)", (path, message) =>
  expect(readAndWarnings(path)).rejects.toThrow(message),
);

describe("a choice between columns", () => {
  it.each(["Station temperature (C)", "Site Temperature", "Surface temperature (C)", "Ts", "Ts (C)", "T"])(
    "takes %s beside Tm, and says so",
    async (name) => {
      for (const [names, cells] of [
        [`Mean temperature (K),${name}`, "270,10"],
        [`${name},Mean Temperature [K]`, "10,270"],
      ]) {
        const { rows, said } = await readAndWarnings(plain(`ZWD,${names},RH`, `0.1,${cells},50`));
        expectRows(rows, [{ temperature_c: 10 }]);
        expect(said).toContain(`"${name}" is read as the temperature, and not "Mean`);
      }
    },
  );

  it.each([
    ["ZWD,Mean temperature (K)", "0.1,270", null, /Tm, and is left unread/],
    ["RH,Mean temperature (C)", "50,10", 10, /leaves a doubt/],
    [
      "temperature_c,Air Temp 10m (C)",
      "10,12",
      10,
      /"temperature_c" is read as the temperature, and not "Air Temp 10m \(C\)"/,
    ],
    [
      "RH,AirT_2m [Celsus]",
      "50,10",
      10,
      /"AirT_2m \[Celsus\]" is taken as the temperature, though its name leaves a doubt/,
    ],
  ])("is not silent for %s", async (names, cells, temperature_c, warning) => {
    const { rows, said } = await readAndWarnings(plain(names, cells));
    expectRows(rows, [{ temperature_c }]);
    expect(said).toMatch(warning);
  });

  it("asks about a logger's known name with an unknown unit", async () => {
    const path = scratch("a.dat", textOf(table("misspelt-unit.dat")).replace("Celcius", "Grad"));
    expect((await readAndWarnings(path)).said).toMatch(/"T2m" has the unknown unit "Grad".*temperature=T2m:UNIT/);
  });

  it("stops where one number meets different headers", async () => {
    const saidOf = async (names) =>
      (await readAndWarnings(names.map(table), { column: ["temperature=#3", "humidity=#2"] })).said;
    await expect(saidOf(["order-a.csv", "order-b.csv"])).rejects.toThrow(
      /temperature=#3 meets different headers: "Temp" in order-a.csv, "RH" in order-b.csv/,
    );
    expect(await saidOf(["order-a.csv"])).toBe("");
  });
});

it("lists no column as unknown that gave the time", async () => {
  expect((await readAndWarnings(table("seconds-of-day.csv"))).said).toMatch(/not recognised: "sigZTD"\./);
});

it("takes the clock beside a date that a flag names", async () => {
  const { rows } = await readAndWarnings(text("Tag,Uhr,ZTD", "2021-05-01,06:00:00,2.3"), { column: ["time=Tag"] });
  expectRows(rows, [{ time: "2021-05-01T06:00:00Z" }]);
});

it("reads an unnamed column that starts late, but refuses one shifted row", async () => {
  const padded = (isFilled) =>
    hourly("time,temperature_c,humidity_pct,", (i) => (isFilled(i) ? "10,60,255" : "10,60,"));
  expect((await readAndWarnings(padded((i) => i > 250))).rows).toHaveLength(300);
  await expect(readAndWarnings(padded((i) => i === 250))).rejects.toThrow(/line 252: 4 cells/);
});

it("reads CSRS-PPP's positions that wander, south and west", async () => {
  const moved = textOf(table("ppp.pos"))
    .replaceAll(" 47 ", "-47 ")
    .replaceAll(" 11 ", "-11 ")
    .replace(/650.0000\n$/, "652.5000\n");
  expectRows((await readAndWarnings(scratch("a.pos", moved))).rows, [{ lat_deg: -47.91, lon_deg: -11.805 }]);
});

it.each([
  ["2021.121.00:0", ":00.00"],
  ["21121000", "0000"],
])("reads a Field System log among its other lines, with times like %s", async (start, end) => {
  const lines = [
    ";location,ALPHA,J,116.89,-35.40,650.0",
    "&midob/onsource,wx,cable",
    ":wx",
    "/wx/ 10.0, 940.0, 60.0, 3.2,270",
    "/onsource/TRACKING",
    "?ERROR wx -301 no answer",
    "/wx/",
    "#wxd#wx/9.5,940.1,",
    '" /wx/ was replaced, 1,2,3',
    "/wx/-51.0,-1.0,-1.0",
  ];
  const { rows, said } = await readAndWarnings(text(...lines.map((line, i) => `${start}${i}${end}${line}`)));
  expectRows(rows, [
    { station: "ALPHA", time: "2021-05-01T00:03:00Z", lat_deg: -35.4, lon_deg: -116.89, humidity_pct: 60 },
    { temperature_c: 9.5, humidity_pct: null },
    { temperature_c: null },
  ]);
  expect([rows.length, said]).toEqual([
    3,
    expect.stringMatching(/1 line of wx cannot be read, the first being line 7/),
  ]);
});

it.each([
  ["pressure", 965, 965, false],
  ["pressure", 990, 990, true],
  ["Mast_Baro (hPa)", 940, 940, false],
  ["Mast_Baro (hPa)", 965, null, true],
])("%s of %i hPa gives %s at the station, and a question: %s", async (name, value, pressure_hpa, isAsked) => {
  const { rows, said } = await readAndWarnings(plain(`temperature_c,${name}`, `10,${value}`));
  expect([rows[0].pressure_hpa, said.includes("at the station or at sea level")]).toEqual([pressure_hpa, isAsked]);
});

longIt("reads a table of 2,000 columns, and names the limit beyond", async () => {
  const wide = (count) =>
    hourly(
      `time,temperature_c,${range(count).map((i) => `Sensor ${i} Temp Avg (C)`)}`,
      () => `10.5${",11.25".repeat(count)}`,
      20,
    );
  expectRows((await readAndWarnings(wide(2000))).rows, Array(20).fill({ temperature_c: 10.5 }));
  await expect(readAndWarnings(wide(4100))).rejects.toThrow(/more than 4096 columns, the limit/);
});

describe("a pressure from sea level", () => {
  const mountain = { inputs: [table("mountain.csv")], lat: 39.5, lon: -106, height: 2000, grid: gridFile() };
  const reduced = ({ doubts }) => doubts.filter(({ kind }) => kind === "reduced-pressure").map(({ detail }) => detail);

  it("is doubted on a mountain, also after convert, but not at 50 m or with the station's own", async () => {
    const output = scratch("converted.csv");
    await convert({
      inputs: mountain.inputs,
      grid: mountain.grid,
      stations: [text("mountain 39.5 -106.0 2000.0")],
      column: ["pressure=-"],
      output,
    });
    const low = records(textOf(table("mountain.csv"))).map(({ pressure_hpa, ...row }) => ({
      ...row,
      ztd_m: row.ztd_m + 0.49,
    }));
    const fits = [{ column: ["pressure=-"] }, { inputs: [output] }, {}, { inputs: [csvFile(low)], height: 50 }];
    const doubts = await Promise.all(
      fits.map(async (options) => reduced(await diagnosed({ ...mountain, ...options }))),
    );
    const doubted = [expect.stringMatching(/up to 1\.[56] mm\/K/)];
    expect(doubts).toEqual([doubted, doubted, [], []]);
  });

  withReference("with GPT2w", () => {
    it("withholds the advice", async () => {
      const { recommendation } = await diagnosed({ ...mountain, grid: GPT2W, column: ["pressure=-"] });
      expect(recommendation).toMatchObject({ doubts: ["reduced-pressure"], use: recommendation.otherwise });
    });
  });
});
