// The cases are invented, so their right values are known; they are written out here.
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { fixture, GPT2W, scratch, withReference } from "../../helpers/files.js";
import { expectRows, gridFile, listener, readAndWarnings } from "../../helpers/jobs.js";

const grid = gridFile();
const file = (name) => fixture(`cases/${name}`);
const open = (input, options) => readAndWarnings(input, { grid, ...options });
const text = (...lines) => scratch("a.csv", `${lines.join("\n")}\n`);
const plain = (names, cells) => text(`time,${names}`, `2021-03-14T09:00Z,${cells}`);
const logger = (names, units, cells) =>
  text("TOA5,Ridge,CR1000,1,OS,CPU:a,1,Hourly", `TIMESTAMP,${names}`, `TS,${units}`, `2021-03-14 09:00:00,${cells}`);
const fieldsOf = ({ readings }) => readings[0].columns.slice(1).map(({ field }) => field);
const usual = (first = {}, second = {}) => [
  { time: "2021-03-14T09:00:00Z", temperature_c: 10.5, humidity_pct: 70, pressure_hpa: 935.2, ...first },
  { time: "2021-03-14T10:00:00Z", temperature_c: 11.5, humidity_pct: 66, pressure_hpa: 935, ...second },
];
const unread = { pressure_hpa: null };
const numbered = (...numbers) => ({
  column: ["time=#1", ...["temperature", "humidity", "pressure"].map((field, i) => `${field}=#${numbers[i]}`)],
});

it.each([
  ["usual-names.csv", usual({ ...unread, time: "2021-03-14T07:00:00Z" }, { ...unread, time: "2021-03-14T08:00:00Z" })],
  ["numbered-columns.txt", usual(), numbered(2, 3, 4)],
  ["no-header.csv", usual(), numbered(3, 4, "5:0.1hPa")],
  ["toa5-plain-names.dat", usual()],
  ["toa5-prefixed-barometer.dat", usual({ sea_level_pressure_hpa: 1013.1 })],
  ["toa5-sea-level-suffix.dat", usual({ ...unread, sea_level_pressure_hpa: 1013.1 }, unread)],
  ["toa5-airtf.dat", [{ temperature_c: 5 }]],
  ["toa5-rho.dat", [{ temperature_c: 12.5, vapour_pressure_hpa: 8.8, humidity_pct: null }]],
  ["toaci1.dat", usual({ station: "Ridge" })],
  ["davis-shifted-header.txt", usual({ ...unread, sea_level_pressure_hpa: 1016.3 }, unread)],
  // The synthetic grid's geoid lies 40 m above the ellipsoid.
  ["aeronet-v2.lev20", [{ pwv_mm: 12.5, lat_deg: 48.1, lon_deg: 11.5, height_m: 593 }, { pwv_mm: 12.7 }]],
])("reads %s", async (name, expected, options) => {
  const { rows } = await open(file(name), options);
  expect(rows).toHaveLength(expected.length);
  expectRows(rows, expected);
});

withReference("Meteostat's columns in another order", () => {
  it("still have their pressure at sea level", async () => {
    const { rows } = await open(file("beta-ztd.csv"), { met: [file("BETA.csv")], grid: GPT2W });
    expectRows(rows, [{ pressure_hpa: 990.54 }], 0.005);
    expectRows(rows, [{ zwd_m: 0.151 }]);
  });
});

describe("the words of a name", () => {
  it.each([
    ["HMP155_Temp_Avg", "degC", 10.5, { temperature_c: 10.5 }],
    ["XY_AirTemp_2m_Avg", "K", 283.65, { temperature_c: 10.5 }],
    ["temp_degf_AVG", "", 50.9, { temperature_c: 10.5 }],
    ["RelHum_01", "%", 70, { humidity_pct: 70 }],
    ["DewPtC", "", 5.2, { dewpoint_c: 5.2 }],
    ["BP_inHg_Avg", "", 27.5, { pressure_hpa: 931.257 }],
    ["BP_mbar_MSL", "", 1013.1, { ...unread, sea_level_pressure_hpa: 1013.1 }],
    ["Baro_QNH", "hPa", 1013.1, { ...unread, altimeter_hpa: 1013.1 }],
  ])("make out %s", async (name, unit, cell, expected) => {
    expectRows((await open(logger(`PTemp,${name}`, `C,${unit}`, `20,${cell}`))).rows, [expected]);
  });

  it.each([
    ...["SoilTemp_Avg", "PTemp_C", "Panel_T", "Internal Temp", "Water_Temp", "Wet bulb temp", "Dew_Temp_2m"],
    ...["AirTC_Max", "AirTC_TMn", "AirTC_Std", "CNR4_Temp_C", "T_1", "Temp 5cm", "Temp 80m", "Temp 850hPa", "T_sonic"],
  ])("never give %s as the air's temperature", async (name) => {
    for (const input of [plain(`${name},rh`, "8,70"), logger(`${name},RH`, "Deg C,%", "8,70")]) {
      expectRows((await open(input)).rows, [{ temperature_c: null, humidity_pct: 70 }]);
    }
  });

  it("leave a soil probe's T and P, a background, and a name that stands under Soil", async () => {
    const probe = logger("VWC_Avg,T_Avg,P_Avg,RH", "m^3/m^3,Deg C,,%", "0.2,8,10,70");
    expect(fieldsOf(await open(probe))).toEqual([null, null, null, "humidity"]);
    expect(fieldsOf(await open(plain("zwd,background_pressure_hpa", "0.1,935")))).toEqual(["zwd", null]);
    const twoLines = text(",Soil,Relative", "time,Temp,Humidity", "2021-03-14T09:00Z,8,70");
    expect(fieldsOf(await open(twoLines))).toEqual([null, "humidity"]);
  });

  it("prefer the air's, and the height of a screen", async () => {
    expect(fieldsOf(await open(logger("Temp,AirTC_Avg", "C,C", "20,10")))).toEqual([null, "temperature"]);
    expect(fieldsOf(await open(plain("Temp 10m,Temp 2m", "9,10")))).toEqual([null, "temperature"]);
  });

  it("name both of two equal candidates", async () => {
    const { said } = await open(logger("AirTC1,AirTC2", "C,C", "10,11"));
    expect(said).toMatch(/--column temperature=AirTC1 or --column temperature=AirTC2/);
    await expect(open(plain("temp,temp", "10,11"))).rejects.toThrow(/temperature=#2 or --column temperature=#3\./);
  });

  it("leave a guess whose values do not fit, and say so", async () => {
    const result = await open(plain("rh,Air temp 2m", "70,283.65"));
    expect(fieldsOf(result)).toEqual(["humidity", null]);
    expect(result.said).toMatch(/left unread.*--column 'temperature=Air temp 2m:K'/);
  });

  it("ask for the zone of a local time", async () => {
    await expect(open(text("Local time,temp,rh", "2021-03-14 09:00,10,70"))).rejects.toThrow(/--timezone/);
  });
});

describe("a pressure of either kind", () => {
  const doubt = /may be the pressure at the station or at sea level/;

  it.each([
    [plain("pressure", 1013.1), 1013.1, true],
    [logger("BP", "hPa", 1013.1), 1013.1, true],
    [plain("height,p", "300,1013.1"), 1013.1, true],
    [plain("height,rh,p", "600,70,1013.1"), null, true],
    [plain("rh,Barometer", "70,1013.1"), null, true],
    [plain("rh,Barometer", "70,935.2"), 935.2, false],
    [plain("height,p", "150,995"), 995, false],
    [plain("pressure_hpa", 1013.1), 1013.1, false],
    [plain("station pressure", 1013.1), 1013.1, false],
    [plain("pressure,slp", "1010,1013.1"), 1010, false],
  ])("is the station's in silence only where something shows it (%#)", async (input, pressure_hpa, isDoubted) => {
    const { rows, said } = await open(input);
    expectRows(rows, [{ pressure_hpa }]);
    expect(doubt.test(said)).toBe(isDoubted);
  });
});

describe("a column's number", () => {
  const ROWS = ["2021-03-14 09:00,10.5,70,935.2", "2021-03-14 10:00,11.5,66,935.0"];

  it.each([
    ["unknown names", ["wann,warm,feucht,druck", ...ROWS], numbered(2, 3, 4)],
    ["numbers for names", ["wann,1,2,3", ...ROWS], numbered(2, 3, 4)],
    ["a spreadsheet's title", ["Ridge,,,", ",,,", ...ROWS], numbered(2, 3, 4)],
    ["no name for its last column", ["time,temp,rh,", ...ROWS], { column: ["pressure=#4"] }],
    ["a title", ["Ridge, 2021", "", ...ROWS], numbered(2, 3, 4)],
    ["decimal commas", ROWS.map((row) => row.replaceAll(",", ";").replaceAll(".", ",")), numbered(2, 3, 4)],
    ["blanks, and the clock beside the date", ROWS.map((row) => row.replaceAll(",", " ")), numbered(3, 4, 5)],
    [
      "the parts of a time",
      ["2021 73 9 1050 700 93520", "2021 73 10 1150 660 93500"],
      { column: ["year=#1", "doy=#2", "hour=#3", "temperature=#4:0.01C", "humidity=#5:0.1%", "pressure=#6:Pa"] },
    ],
  ])("reads a table with %s", async (_, lines, options) => {
    const { rows } = await open(text(...lines), options);
    expect(rows).toHaveLength(2);
    expectRows(rows, usual());
  });

  it("yields to a header that really is #3", async () => {
    const { rows } = await open(plain("#3,other", "10.5,20"), { column: ["temperature=#3"] });
    expectRows(rows, [{ temperature_c: 10.5 }]);
  });

  it("does not hide a damaged first row", async () => {
    await expect(open(text("2021-03-14 08:00,9.5", ...ROWS), numbered(2, 3, 4))).rejects.toThrow(/line 1/);
  });

  it("is refused beyond the last column", async () => {
    await expect(open(text(...ROWS), numbered(2, 3, 5))).rejects.toThrow(/pressure=#5 names no column/);
  });

  it("of the delays means nothing to weather or to a station list that have names", async () => {
    const { rows } = await open(text("2021-03-14 09:00,0.1,ALPH"), {
      column: ["time=#1", "zwd=#2", "station=#3"],
      met: [text("temp,time,station", "10.5,2021-03-14 09:00,ALPH")],
      stations: [text("name;lon;lat;height", "ALPH;11.5;48.1;600")],
    });
    expectRows(rows, [{ station: "ALPH", zwd_m: 0.1, temperature_c: 10.5, lat_deg: 48.1 }]);
  });

  it("is not needed to pass over such tables in a folder", async () => {
    const folder = dirname(plain("zwd", 0.1));
    writeFileSync(join(folder, "bare.csv"), ROWS.join("\n"));
    writeFileSync(join(folder, "timeless.csv"), "Temp 2m,RH 3m\n10.5,70\n");
    const { warnings, onWarning } = listener();
    expect((await open(folder, { onWarning })).rows).toHaveLength(1);
    expect(warnings.join()).toMatch(/bare.csv.*timeless.csv/);
  });
});

it.each([
  ["0.01hPa", 93520],
  ["10Pa", 9352],
  ["1e-1mbar", 9352],
])("takes the factor in %s", async (unit, cell) => {
  expectRows((await open(plain("druck", cell), { column: [`pressure=druck:${unit}`] })).rows, [
    { pressure_hpa: 935.2 },
  ]);
});

it.each(["0hPa", "-1hPa", "0.1", "0.1m"])("refuses the unit %s for a pressure", async (unit) => {
  await expect(open(plain("p", 935), { column: [`pressure=p:${unit}`] })).rejects.toThrow(/unknown unit/);
});
