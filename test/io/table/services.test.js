// The fixtures are invented, so their right values are known; they are written out here.
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { convert, fit, predict, validate } from "../../../src/index.js";
import { SERVICES } from "../../../src/io/table/services/index.js";
import { EMBEDDED, fixture, run, scratch, textOf } from "../../helpers/files.js";
import { expectRows, gridFile, RESAVED, read, readAndWarnings } from "../../helpers/jobs.js";

const grid = gridFile();
const weather = (name) => fixture(`weather/${name}`);
const at = (time, temperature_c, more = {}) => ({ time: `${time}:00Z`, temperature_c, ...more });
const HALIFAX = { timezone: "-04" };

// The synthetic grid's geoid lies 40 m above the ellipsoid.
const CASES = [
  [
    "dwd-humidity.txt",
    "DWD",
    [at("2021-07-01T00:00", 13.5, { humidity_pct: 91 }), at("2021-07-01T01:00", null, { humidity_pct: null })],
  ],
  ["dwd/BETA.txt", "DWD", [{ pressure_hpa: 991, sea_level_pressure_hpa: 1015 }]],
  [
    "dwd.zip",
    "DWD",
    [at("2021-07-01T00:00", 13.5, { humidity_pct: 91, pressure_hpa: 991, lat_deg: 51.001, height_m: 244 })],
  ],
  [
    "meteostat/BETA.csv",
    "Meteostat",
    [at("2021-07-01T00:00", 13.4, { humidity_pct: 81, pressure_hpa: null, sea_level_pressure_hpa: 1015 })],
  ],
  [
    "isd-winter.csv",
    "NOAA ISD",
    [
      [3.1, 1.2],
      [2.4, 0.8],
      [-1.2, -3],
      [null, null],
    ].map(([t, dewpoint_c], h) => at(`2021-01-10T0${h}:00`, t, { dewpoint_c })),
  ],
  ["isd-summer.csv", "NOAA ISD", [10.1, 9.4, 8.8].map((t, h) => at(`2021-07-10T0${h}:00`, t))],
  [
    "ghcnh.psv",
    "NOAA GHCNh",
    [
      at("2021-07-01T00:53", 12.5, { pressure_hpa: 948.6, height_m: 594 }),
      at("2021-07-01T01:53", null, { dewpoint_c: 7.9 }),
    ],
  ],
  [
    "knmi.txt",
    "KNMI",
    [
      at("2021-01-10T22:00", 3.1, { humidity_pct: 87, pressure_hpa: null, sea_level_pressure_hpa: 1013.2 }),
      at("2021-01-10T23:00", 2.4, { humidity_pct: 89 }),
      at("2021-01-11T00:00", 1.8, { humidity_pct: 92 }),
    ],
  ],
  [
    "canada-old.csv",
    "Environment Canada",
    [at("2015-06-01T04:00", 11.5, { pressure_hpa: 1001.2, lat_deg: 45.1, lon_deg: -64.2 })],
    HALIFAX,
  ],
  [
    "canada-new.csv",
    "Environment Canada",
    [at("2022-06-01T04:00", 11.5, { pressure_hpa: 1001.2, lat_deg: 45.1, lon_deg: -64.2 })],
    HALIFAX,
  ],
  [
    "open-meteo.csv",
    "Open-Meteo",
    [at("2024-06-30T22:00", 15.2, { humidity_pct: 81, pressure_hpa: 951.3, height_m: 594 })],
  ],
  [
    "toa5.dat",
    "Campbell TOA5",
    [
      at("2022-05-01T01:00", 12.5, { humidity_pct: 61, pressure_hpa: 948.6 }),
      at("2022-05-01T02:00", null, { humidity_pct: 63, pressure_hpa: 948.4 }),
    ],
  ],
  ["power.csv", "NASA POWER", [at("2021-07-01T00:30", 12.5, { humidity_pct: 81, pressure_hpa: 948.6 })]],
  [
    "asos.csv",
    "Iowa State's ASOS archive",
    [
      at("2021-07-01T00:53", 25, { dewpoint_c: 15, pressure_hpa: null }),
      at("2021-07-01T01:10", null),
      at("2021-07-01T01:53", 24, { dewpoint_c: 15 }),
    ],
  ],
  [
    "ndbc.txt",
    "NOAA NDBC",
    [at("2021-07-01T00:00", null), at("2021-07-01T00:10", 21.5, { dewpoint_c: 18, pressure_hpa: null })],
  ],
  [
    "davis.txt",
    "Davis WeatherLink",
    [
      at("2021-02-13T00:10", 5.2, { humidity_pct: 91, pressure_hpa: null }),
      at("2021-02-13T00:20", 5.1, { humidity_pct: 92 }),
    ],
  ],
  ["nsrdb.csv", "NSRDB", [at("2021-07-01T00:00", 12.5, { humidity_pct: 81, pressure_hpa: 948, height_m: 594 })]],
  [
    "tmy3.csv",
    "TMY3",
    [at("1988-02-01T06:00", 2), at("2003-02-01T04:00", 4.5), at("2003-02-01T05:00", 4.1, { pressure_hpa: 985 })],
  ],
  [
    "abcmetE1.cdf",
    "ARM",
    [at("2021-05-01T00:00", 15, { humidity_pct: 60, pressure_hpa: 975, lat_deg: 36.5, lon_deg: -97.5 })],
  ],
  ["era5-point.nc", "ERA5 single levels", [at("2021-07-01T00:00", 17, { dewpoint_c: 10, pressure_hpa: 991 })]],
  [
    "../delays/aeronet.csv",
    "AERONET",
    [at("2021-07-01T06:30", null, { pwv_mm: 14.3, height_m: 594 }), { pwv_mm: null }],
  ],
  ["offset-in-index.csv", undefined, [at("2022-03-01T07:00", 4.5)]],
  ["hour-column.csv", undefined, [at("2020-07-01T12:00", 21.5)]],
];

describe("a weather service's file", () => {
  it.each(CASES)("%s is read as %s", async (name, service, expected, options) => {
    const { rows, services } = await readAndWarnings(weather(name), { grid, ...options });
    expect(services).toEqual(service ? [service] : []);
    expectRows(rows, expected);
  });

  it("stands among the fixtures for every service, but for one of delays alone", () => {
    expect(SERVICES.filter(({ name }) => !CASES.some(([, service]) => service === name))).toMatchObject([
      { name: "CSRS-PPP" },
    ]);
  });

  const texts = CASES.filter(([name]) => !/\.(nc|cdf|zip)$/.test(name));
  const ways = {
    ...RESAVED,
    "in capitals": (text) => text.toUpperCase(),
    "in small letters": (text) => text.toLowerCase(),
  };
  it.each(Object.keys(ways))("gives the same %s", async (way) => {
    for (const [name, , expected, options] of texts) {
      const path = scratch(name, ways[way](textOf(weather(name)).replace("\ufeff", "")));
      expectRows(await read(path, { grid, ...options }), expected);
    }
  });

  it.each(["meteostat/BETA.csv", "asos.csv", "isd-winter.csv", "canada-new.csv"])(
    "%s is known with its columns in another order",
    async (name) => {
      const reversed = parse(textOf(weather(name)), { bom: true }).map((cells) => `"${cells.reverse().join('","')}"\n`);
      expect(await read(scratch(name, reversed.join("")), HALIFAX)).toEqual(await read(weather(name), HALIFAX));
    },
  );

  it("of ARM is a station for each facility", async () => {
    const rows = await read([weather("abcmetE1.cdf"), weather("abcmetE2.cdf")]);
    expectRows(rows.slice(2), [{ station: "abcE2", lat_deg: 37.25, lon_deg: -98.25, temperature_c: 12 }]);
  });

  it("of a logger is known whatever the logger is called", async () => {
    const text = textOf(weather("toa5.dat")).replace(
      /^.*/,
      '"TOA5","10344","CR3000","10344","32.02","4.CR3","50113","1"',
    );
    expect((await convert({ inputs: [scratch("a.dat", text)] })).services).toEqual(["Campbell TOA5"]);
  });

  it("is named in the summary and the provenance", async () => {
    const met = weather("meteostat/BETA.csv");
    const { stdout } = run(["fit", weather("beta.tro"), "--met", met, "--grid", grid, "-o", scratch("c.json")]);
    expect(stdout).toContain("Read as files of Meteostat.");
    const { provenance } = await fit({ inputs: [weather("beta.tro")], met: [met], grid });
    expect(provenance.inputs.map(({ service }) => service)).toContain("Meteostat");
  });
});

describe("any other table", () => {
  const table = (text, options) => readAndWarnings(scratch("a.csv", text), options);

  it.each(["Temp max", "T_min", "Hi Temp", "Indoor temperature", "temperature_flag"])(
    "never gives %s as the temperature",
    async (name) => {
      const { rows } = await table(`time,${name},rh\n2021-07-01T00:00Z,21,50\n`);
      expectRows(rows, [{ temperature_c: null, humidity_pct: 50 }]);
    },
  );

  it("may have metadata, a header of two lines, hour 24 and M for missing", async () => {
    const text =
      "Latitude: 48.1\nLongitude: 11.5\ndate,hour,Air,Relative\n,,temperature,humidity\n2021-07-01,23,M,80\n2021-07-01,24,12.5,MM\n";
    expectRows((await table(text)).rows, [
      at("2021-07-01T23:00", null, { humidity_pct: 80, lat_deg: 48.1 }),
      at("2021-07-02T00:00", 12.5, { humidity_pct: null }),
    ]);
  });

  it("has its columns listed if none is known", async () => {
    await expect(table("wann;warm;feucht\n2021070100;13.5;91.0\n")).rejects.toThrow(
      /Its columns are "wann", "warm", "feucht"/,
    );
  });

  it("has its unknown columns named by predict and validate", async () => {
    const path = scratch("a.csv", textOf(EMBEDDED).replace("vapour_pressure_hpa", "feuchte"));
    for (const job of [predict, validate]) {
      const { warnings } = await job({ inputs: [path], coefficients: "landskron2016", grid, only: ["KOKEE"] });
      expect(warnings.join()).toMatch(/not recognised: "feuchte"/);
    }
  });
});

describe("time zones", () => {
  const clock = (...times) =>
    scratch("a.csv", `time,temperature\n${times.map((time, i) => `${time},${i}.5\n`).join("")}`);
  const hours = (rows) => rows.map(({ time }) => time.slice(11, 16));
  const berlin = { timezone: "Europe/Berlin" };

  it("are asked for where a service writes local time", async () => {
    for (const name of ["canada-old.csv", "canada-new.csv"])
      await expect(read(weather(name))).rejects.toThrow(/Give --timezone/);
  });

  it("have no daylight saving where a service writes standard time", async () => {
    expect(hours(await read(weather("canada-new.csv"), { timezone: "America/Halifax" }))).toEqual(["04:00"]);
  });

  it("are doubted for a logger, until one is given", async () => {
    expect((await readAndWarnings(weather("toa5.dat"))).said).toMatch(/clock does not say its time zone/);
    const { rows, said } = await readAndWarnings(weather("toa5.dat"), { timezone: "+05:30" });
    expect([rows[0].time, said]).toEqual(["2022-04-30T19:30:00Z", ""]);
  });

  it("tell the repeated hour by the order of the rows", async () => {
    const times = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"].map((time) => `2021-10-31 ${time}`);
    for (const order of [times, times.toReversed()]) {
      expect(hours(await read(clock(...order), berlin))).toEqual([
        "23:30",
        "00:00",
        "00:30",
        "01:00",
        "01:30",
        "02:00",
      ]);
    }
  });

  it("drop the hour that does not exist", async () => {
    const { rows, dropped } = await readAndWarnings(
      clock("2021-03-28 01:30", "2021-03-28 02:30", "2021-03-28 03:30"),
      berlin,
    );
    expect([hours(rows), dropped]).toEqual([["00:30", "01:30"], { "skipped-hour": 1 }]);
  });

  it("yield to one that the file states, and say so", async () => {
    const { rows, said } = await readAndWarnings(clock("2021-07-01T12:00+02:00"), { timezone: "-04" });
    expect(hours(rows)).toEqual(["10:00"]);
    expect(said).toMatch(/--timezone is not used/);
  });

  it("are refused as an abbreviation", async () => {
    await expect(read(clock("2021-07-01 12:00"), { timezone: "IST" })).rejects.toThrow(/must be an offset from UTC/);
  });

  it("may be negative on the command line", () => {
    expect(run(["convert", weather("canada-new.csv"), "--timezone", "-04", "-o", "-"]).stdout).toContain("T04:00:00Z");
  });
});
