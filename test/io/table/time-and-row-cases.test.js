// The cases are invented, so their right values are known; they are written out here.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { TABLE_FIELDS } from "../../../src/io/table/columns/fields.js";
import { findLayout } from "../../../src/io/table/layout.js";
import { columnNames } from "../../../src/io/table/row-shape.js";
import { accountOfTimes } from "../../../src/io/table/time/account.js";
import { fixture, scratch } from "../../helpers/files.js";
import { expectRows, gridFile, read, readAndWarnings } from "../../helpers/jobs.js";

const grid = gridFile();
const file = (name) => fixture(`cases/${name}`);
const text = (name) => readFileSync(file(name), "utf8");
const table = (...lines) => scratch("table.csv", `${lines.join("\n").trimEnd()}\n`);
const open = (input, options) => readAndWarnings(input, { grid, ...options });
const timesOf = ({ rows }) => rows.map(({ time }) => time.slice(0, 16));
const layoutOf = (content) => findLayout({ fileName: "table.csv", lines: content.split("\n") }, TABLE_FIELDS, []);
const USUAL = [
  { time: "2021-03-14T09:00:00Z", temperature_c: 10.5, humidity_pct: 70 },
  { time: "2021-03-14T10:00:00Z", temperature_c: 11.5, humidity_pct: 66 },
];
const flagsIn = (message) => [...message.matchAll(/--column '?([^\s']*[^\s'.])/g)].map(([, flag]) => flag);

async function followAdvice(input, refusal) {
  const { message } = await open(input).catch((error) => error);
  expect(message).toMatch(refusal);
  return open(input, { column: flagsIn(message) });
}

describe("the account of times", () => {
  it.each([
    ["unnamed-last-column.csv", {}, "as written", "each time has its offset"],
    ["unix-timestamp.csv", {}, "UTC", "since they are a count of days or seconds"],
    ["decimal-zone.csv", {}, "+05:30", "from the lines above the header"],
    ["toa5-joined.dat", {}, "UTC", "since the file names no zone"],
    ["toa5-joined.dat", { timezone: "Europe/Berlin" }, "Europe/Berlin", "from --timezone"],
    ["power-lst.csv", {}, "+01:00", "as NASA POWER gives them"],
  ])("of %s with %j is %s", (name, options, timezone, timezoneFrom) => {
    expect(accountOfTimes(layoutOf(text(name)), options)).toMatchObject({ timezone, timezoneFrom });
  });

  it("names a column that no name matched", () => {
    expect(accountOfTimes(layoutOf(text("seconds-column.csv")), {}).columns).toContainEqual({ index: 4, field: "sod" });
  });
});

describe("rows", () => {
  it("may end in a column without a name", async () => {
    expectRows(await read(file("unnamed-last-column.csv")), USUAL);
    expect(columnNames(layoutOf(text("unnamed-last-column.csv"))).at(-1)).toBe("#4");
  });

  it.each(["11,5,66,284.65", "11,5,66,", "66,284.65"])("are refused there if shifted, as in %s", async (cells) => {
    const input = table(`${text("unnamed-last-column.csv")}2021-03-14T11:00Z,${cells}`);
    await expect(read(input)).rejects.toThrow(/line 4: \d cells where/);
  });

  it("are refused if only one reaches under the header's empty end", async () => {
    const rows = ["09:00Z,10.5,70,", "10:00Z,11,5,66", "11:00Z,12.5,60,"].map((row) => `2021-03-14T${row}`);
    await expect(read(table("time,temperature_c,humidity_pct,", ...rows))).rejects.toThrow(/line 3: 4 cells/);
  });

  it("with GPS text get advice that works", async () => {
    expectRows((await followAdvice(file("toa5-gps-text.dat"), /holds text throughout/)).rows, USUAL);
  });

  const changed = (from, to) => {
    const lines = text("toa5-joined.dat").split("\n");
    return table(...lines.slice(0, 6), lines.slice(6).join("\n").replace(from, to));
  };

  it("of joined files are all read, also after a change of program", async () => {
    for (const input of [file("toa5-joined.dat"), changed("demo.CR1", "other.CR1")]) {
      const { rows } = await open(input);
      expectRows(rows, [...USUAL, ...USUAL.map((row) => ({ ...row, time: row.time.replace("-14", "-15") }))]);
    }
  });

  it.each([
    ["Ridge", "Valley"],
    ['"AirTC_Avg","RH"', '"RH","AirTC_Avg"'],
    ["Deg C", "Deg F"],
  ])("of joined files are refused if %s becomes %s", async (from, to) => {
    await expect(open(changed(from, to))).rejects.toThrow(/another file begins here/);
  });

  it("are refused under another header that is a comment", async () => {
    const input = table("# time,temp,rh", "2021-03-14T09:00Z,10.5,70", "# time,rh,temp", "2021-03-14T10:00Z,36,11.5");
    await expect(open(input)).rejects.toThrow(/line 3: another header begins/);
  });

  it("from a model are counted, but not for a quantity that is left", async () => {
    expect((await open(file("meteostat-model.csv"))).said).toMatch(
      /weather of 1 row comes from a weather model.*line 3/,
    );
    const rows = ["sensor", "sensor", "ERA5", "ERA5"].map((source, h) => `2021-03-14T0${h}:00Z,10.5,70,${source}`);
    expect((await open(table("time,temp,rh,source", ...rows))).said).toMatch(/weather of 2 rows/);
  });
});

describe("times", () => {
  it("may be Unix seconds or milliseconds", async () => {
    expectRows(await read(file("unix-timestamp.csv")), USUAL);
    expectRows(await read(table(text("unix-timestamp.csv").replace(/^\d{10}/gm, "$&000"))), USUAL);
  });

  it("are not taken for Unix seconds where they may be a date or GPS time", async () => {
    await expect(read(table("timestamp,temp,rh", "1503140900,10.5,70"))).rejects.toThrow(/no valid time/);
    await expect(read(table("time,ztd,temp", "1299747600,2.3,10.5"))).rejects.toThrow(/no valid time/);
    expect(timesOf(await open(table("timestamp,temp,rh", "2021031409,10.5,70")))).toEqual(["2021-03-14T09:00"]);
  });

  it("may have their second of the day in another column", async () => {
    for (const input of [file("seconds-column.csv"), table(text("seconds-column.csv").replace("times", "time"))])
      expect(timesOf(await open(input))).toEqual(["2021-03-14T12:00", "2021-03-15T12:00"]);
  });

  it.each([
    ["times", "600"],
    ["Uhrzeit", "00:10"],
  ])("get advice that works if %s holds %s", async (name, cell) => {
    const input = table(`date,${name},temp,rh`, `2021-03-14,${cell},10.5,70`);
    const { said } = await open(input);
    expect(timesOf(await open(input, { column: flagsIn(/midnight.*/.exec(said)[0]) }))).toEqual(["2021-03-14T00:10"]);
  });

  it("stand in the middle of POWER's hours", async () => {
    expect(timesOf(await open(file("power-lst.csv")))[0]).toBe("2021-06-30T23:30");
  });

  it("of daily means are refused with advice that works, or get a warning", async () => {
    const { rows, said } = await followAdvice(file("meteostat-daily.csv"), /daily means/);
    expectRows(rows, [{ temperature_c: 8.1, pressure_hpa: null, sea_level_pressure_hpa: 1016.4 }]);
    expect(said).toMatch(/means of a day/);
    expect((await open(file("aeronet-daily.csv"))).said).toMatch(/means of a day/);
    expect((await open(file("toa5-joined.dat"))).said).not.toMatch(/means of a day/);
  });
});

describe("zones", () => {
  it("may be a number of hours", async () => {
    const { rows } = await open(file("decimal-zone.csv"), { column: ["temperature=tdry"] });
    expectRows(rows, [{ time: "2021-03-14T03:30:00Z", temperature_c: 25.5, humidity_pct: 43, pressure_hpa: 978.2 }]);
  });

  it("are asked for where only some times have one, whichever come first", async () => {
    const [header, ...rows] = text("mixed-offsets.csv").trim().split("\n");
    for (const input of [file("mixed-offsets.csv"), table(header, ...rows.toReversed())]) {
      expect((await open(input)).said).toMatch(/others have none, first on line 4.*--timezone/);
      const local = await open(input, { timezone: "Europe/Berlin" });
      expect(timesOf(local)[0]).toBe("2021-03-27T23:20");
      expect(local.said).not.toMatch(/timezone/);
    }
  });

  it("are asked for where a column names one", async () => {
    expect((await open(table("time,tz,temp,rh", "2021-03-14 09:00,+05:30,10.5,70"))).said).toMatch(/"tz".*--timezone/);
  });

  it("are checked against every METAR", async () => {
    expect((await open(file("asos-london.csv"))).said).toMatch(/1 row has another time than its METAR.*--timezone/);
    const london = await open(file("asos-london.csv"), { timezone: "Europe/London" });
    expect(timesOf(london).at(-1)).toBe("2021-07-01T11:50");
    expect(london.said).not.toMatch(/METAR|timezone/);
    const declined = await open(file("asos-london.csv"), { timezone: "-04" });
    expect(timesOf(declined)[0]).toBe("2021-01-01T00:50");
    expect(declined.said).toMatch(/-04:00 is not applied/);
  });

  it("follow DWD's metadata, and are doubted without them", async () => {
    expect(timesOf(await open(file("dwd-mez.zip")))).toEqual(["1990-07-01T11:00", "1990-07-01T12:00"]);
    const unpacked = table("STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor", "99901;1990070112;5;21.5;55.0;eor");
    expect((await open(unpacked)).said).toMatch(/may be an hour ahead/);
  });

  it("are not declined in silence where another file takes them", async () => {
    const { said } = await open([file("power-lst.csv"), file("toa5-joined.dat")], { timezone: "-04" });
    expect(said).toMatch(/power-lst.csv: the time zone -04:00 is not applied/);
  });
});
