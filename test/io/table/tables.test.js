import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { convert, fit } from "../../../src/index.js";
import { csvFile, fixture, runs, SOUNDINGS, scratch, textOf, withReference } from "../../helpers/files.js";
import { csvOf, gridFile, listener, read } from "../../helpers/jobs.js";

const clean = textOf(fixture("text/table.csv"));
const expected = await read(fixture("text/table.csv"));
const [header, ...lines] = clean.trim().split("\n");
const table = (text, options) => read(scratch("t.csv", text), options);

it.each([
  ["semicolons and decimal commas", clean.replaceAll(",", ";").replaceAll(".", ",")],
  ["Excel's sep line", `sep=;\n${clean.replaceAll(",", ";")}`],
  ["tabs", clean.replaceAll(",", "\t")],
  ["blanks, with one inside the time", clean.replaceAll(",", "   ").replace(/T(\d\d:00:00)Z/g, " $1")],
  ["quoted decimal commas", clean.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"')],
  ["quotes everywhere", clean.replace(/[^,\n]+/g, '"$&"')],
  [
    "title, comment and empty rows",
    `Station time series, temperature and pressure\n,,,,\n\n${header}\n# note\n,,,,,,,,\n${lines.join("\n\n")}`,
  ],
  ["a header in a comment", `# ${clean}`],
  ["a note over two lines", `${header},note\n${lines.map((line) => `${line},"a, ""b""\nc"`).join("\n")}`],
  [
    "synonyms",
    `Site,Date Time,Latitude,LONGITUDE,Height (m),Wet delay [m],Temp (°C),e [hPa],Pressure / mbar\n${lines.join("\n")}`,
  ],
  ["a row of units", `station,time,lat,lon,height,zwd,T,e,p\n,UTC,deg,deg,m,m,°C,hPa,hPa\n${lines.join("\n")}`],
  [
    "names of several words between blanks",
    `Station Time Lat Lon Height [m] Wet delay [m] Temperature (C) Vapour pressure (hPa) p\n${lines.join("\n").replaceAll(",", " ")}`,
  ],
])("reads a table with %s", async (_, text) => expect(await table(text)).toEqual(expected));

it("takes a mark for a thousands separator where the other is plainly the decimal one", async () => {
  expect((await table('station,time,zwd,p\nA,2020-01-01,0.15,"1,013"\n'))[0].pressure_hpa).toBe(1013);
  expect((await table("station;time;zwd;p\nA;2020-01-01;0,15;1.013\n"))[0].pressure_hpa).toBe(1013);
});

it("reads Windows-1252, and says that it assumed so", async () => {
  const { warnings, onWarning } = listener();
  expect(
    (await table(Buffer.from(clean.replaceAll("ALPHA", "\x8aibenik\xe9"), "latin1"), { onWarning })).at(-1).station,
  ).toBe("Šibeniké");
  expect(warnings.join()).toMatch(/Windows-1252/);
});

it.each([
  ["ZWD [mm]", "123.4", { zwd_m: 0.1234 }],
  ["zwd_cm", "12.34", { zwd_m: 0.1234 }],
  ["Temperature (K)", "288.24", { temperature_c: 15.09 }],
  ["temp_F", "50", { temperature_c: 10 }],
  ["Pressure in Pa", '"101,325.5"', { pressure_hpa: 1013.255 }],
  ["RH", "55 %", { humidity_pct: 55 }],
  ["T", "−9.9", { temperature_c: -9.9 }],
  ["p", "999", { pressure_hpa: 999 }],
  ...["", "NA", "#N/A", "nan", "-", "-999", "-99.9", "9999"].map((mark) => [
    "temperature",
    mark,
    { temperature_c: null },
  ]),
])("reads %s = %s", async (name, cell, values) =>
  expect((await table(`station,time,${name}\nA,2020-01-01,${cell}\n`))[0]).toMatchObject(values),
);

describe("times", () => {
  const timesOf = async (names, cells, options) =>
    (await table(`station;${names};zwd\n${cells.map((cell, i) => `S${i};${cell};0.1`).join("\n")}`, options)).map(
      (row) => row.time,
    );

  it.each([
    ["time", "2013-02-25 18:30"],
    ["time", "2013-02-25T19:30:00.000+01:00"],
    ["time (UTC+2)", "2013-02-25 20:30:00"],
    ["time", "20130225T183000Z"],
    ["time", "2013/02/25 18:30:00 UTC"],
    ["time", "25.02.2013 18:30"],
    ["time", "25/02/2013 18:30"],
    ["time", "2/25/2013 6:30:00 PM"],
    ["time", "25-Feb-13 18:30"],
    ["time", "Mon, February 25, 2013 6:30 pm"],
    ["epoch", "2013:056:66600"],
    ["MJD", "56348.770833"],
    ["time", "56348,770833"],
    ["date;time", "2013-02-25;18:30:00"],
    ["time;date", "1830;20130225"],
    ["Year;DOY", "2013;56.770833"],
    ["year;doy;hour", "2013;56;18.5"],
    ["YYYY;MM;DD;hh;mm", "2013;2;25;18;30"],
    ["year;doy;hh;mm", "2013;56;18;30"],
    ["year;doy;time", "2013;056;18:30"],
    ["year;month;day;hour;minute", "13;2;25;18;30"],
  ])("%s: %s", async (names, cell) => expect(await timesOf(names, [cell])).toEqual(["2013-02-25T18:30:00Z"]));

  it("settles day and month from the whole column, or asks", async () => {
    expect((await timesOf("date", ["01/02/2013", "01/13/2013"]))[0]).toBe("2013-01-02T00:00:00Z");
    await expect(timesOf("date", ["01/02/2013", "01/03/2013"])).rejects.toThrow(
      /line 2: day and month cannot be told apart.*--date-order dmy or --date-order mdy/,
    );
    await expect(timesOf("date", ["13/02/2013", "02/13/2013"])).rejects.toThrow(/line 3/);
    expect(await timesOf("date", ["01/02/2013 06:00"], { dateOrder: "dmy" })).toEqual(["2013-02-01T06:00:00Z"]);
  });

  it("asks whether a day count is an MJD or a spreadsheet's", async () => {
    await expect(timesOf("time", ["41275.25"])).rejects.toThrow(/--column time=time:excel/);
    expect(await timesOf("time", ["41275.25"], { column: ["time=time:excel"] })).toEqual(["2013-01-01T06:00:00Z"]);
  });

  it.each(["2013-02-30T00:00:00Z", "2013-02-25 25:00", "2013-02-25 18:30 CET", "yesterday", ""])(
    "refuses %j",
    async (cell) => {
      await expect(timesOf("time", ["2013-01-01", cell])).rejects.toThrow(/line 3: .* is no valid time/);
    },
  );
});

it.each([
  ["station,time,T\nA,2020-01-01,290.1\n", /implausible as temperature in C.*--column temperature=T:K/],
  ["station,time,Wet delay\nA,2020-01-01,150\n", /--column 'zwd=Wet delay:mm'/],
  ["station,time,ZWD [mm]\nA,2020-01-01,0.15\n", /:m'/],
  ["station,time,RH\nA,2020-01-01,0.55\n", /--column humidity=RH:fraction/],
  ["station,time,zwd [in]\nA,2020-01-01,5\n", /unknown unit "in"/],
  ["station,time,T,temp\nA,2020-01-01,5,6\n", /both "T" and "temp"/],
  ['station,time,p\nA,2020-01-01,"1,013"\n', /line 2: .*thousands separator/],
  [clean.replace("0.1111", "0.11x1"), /line 4: "0.11x1" in column "zwd_m" is not a number/],
  [clean.replace("11.5", "11.5-"), /line 2: "11.5-" in column "lon_deg" is not a number/],
  [clean.replace("48.1", "91"), /line 2: the latitude of ALPHA must be/],
  [clean.slice(0, -20), /line 7: .*cut off/],
  [clean.replace("ALPHA", '"ALPHA'), /line 2: a quote opens/],
  [clean.replace("ALPHA", ""), /line 2: the station's name is missing/],
  [`${header}\n`, /no rows/],
])("stops with the cause and the remedy (%#)", (text, message) => expect(table(text)).rejects.toThrow(message));

it("warns when it takes a row for a comment", async () => {
  const { warnings, onWarning } = listener();
  expect(await table(clean.replaceAll("BETA_1", "#2"), { onWarning })).toHaveLength(3);
  expect(warnings).toEqual([expect.stringMatching(/line 3 looks like a row/)]);
});

it("refuses a --column that names nothing", async () => {
  await expect(table(clean, { column: ["zwd=ZDW:mm"] })).rejects.toThrow(/names no column/);
});

it("turns a height above sea level into an ellipsoidal one, and warns of a vague one", async () => {
  const text = (name) => `station,time,lat,lon,${name},zwd\nA,2020-01-01,1,2,100,0.1\n`;
  const { warnings, onWarning } = listener();
  expect((await table(text("h_msl"), { grid: gridFile() }))[0].height_m).toBeCloseTo(140, 9);
  expect((await table(text("Altitude"), { onWarning }))[0].height_m).toBe(100);
  expect(warnings.join()).toMatch(/--column height=Altitude:m-msl/);
});

it.each([
  "Name;Longitude;Latitude;Height [m]\nALPHA;11,5;48,1;600\nBETA_1;-70,75;-33,5;720,5",
  "alpha,48.1,11.5,600\r\nbeta 1,-33.5,289.25,720.5\r\n",
  "My stations\n# name lat lon height\nALPHA\t48.1\t11.5\t600\nBETA_1 -33.5 -70.75 720.5 12345\n",
])("reads a station list (%#)", async (text) =>
  expect(await read(fixture("text/vmf3.txt"), { stations: [scratch("s.txt", text)] })).toEqual(expected),
);

it("keeps a name that looks like a formula as text", async () => {
  const csv = csvOf(
    await convert({
      inputs: [csvFile(["=1+1", "+A", "-B", "@C"].map((station) => ({ station, time: "2020-01-01", zwd_m: 0.1 })))],
    }),
  );
  expect(
    csv
      .split("\n")
      .slice(1, -1)
      .map((line) => line.split(",")[0]),
  ).toEqual(["'+A", "'-B", "'=1+1", "'@C"]);
});

it.each(["csv", "nc"])("gives the same table after writing and reading .%s", async (ending) => {
  const name = fc
    .string({ unit: fc.constantFrom(..."ab =+-@'\",;#%éŠ東1\n"), minLength: 1, maxLength: 6 })
    .filter((text) => text === text.trim() && text !== "" && !/^'+[=+\-@]/.test(text));
  const value = (min, max) => fc.option(fc.double({ min, max, noNaN: true }).map((x) => x + 0));
  const row = fc.record({
    ms: fc.integer({ min: 0, max: 2e12 }),
    zwd_m: value(0.001, 0.5),
    temperature_c: value(-60, 50),
    vapour_pressure_hpa: value(0, 40),
    pressure_hpa: value(500, 1050),
  });
  const station = fc.record({
    station: name,
    height_m: value(-100, 4000),
    rows: fc.uniqueArray(row, { selector: ({ ms }) => ms, minLength: 1, maxLength: 4 }),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(station, { selector: (one) => one.station.replace(/\s+/g, " "), minLength: 1, maxLength: 4 }),
      async (stations) => {
        const rows = stations.flatMap(({ rows: own, ...place }) =>
          own.map(({ ms, ...values }) => ({
            ...place,
            lat_deg: 1.5,
            lon_deg: -2.5,
            time: new Date(ms).toISOString(),
            ...values,
          })),
        );
        const output = scratch(`out.${ending}`);
        const first = await convert({ inputs: [csvFile(rows)], output });
        expect(first.rows.used).toBe(rows.length);
        expect(csvOf(await convert({ inputs: [output] }))).toBe(csvOf(first));
        expect(new Set((await read(output)).map((one) => one.zwd_m))).toEqual(new Set(rows.map((one) => one.zwd_m)));
      },
    ),
    { numRuns: runs(100) },
  );
});

withReference("the soundings", () => {
  it("say which flags they need", async () => {
    await expect(fit({ ...SOUNDINGS, column: [] })).rejects.toThrow(
      /--column zwd=ZWD:mm.*--column temperature=.*--column vapour-pressure=.*"TS", "WPS"/s,
    );
  });
});
