import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { data, fixture, GPT2W, scratch, textOf, withReference } from "../../helpers/files.js";
import { expectRows, expectWithin, gridFile, RESAVED, read, readAndWarnings } from "../../helpers/jobs.js";

const sample = (name) => fixture(`delays/${name}`);
const edited = (name, ...change) => scratch(name, textOf(sample(name)).replace(...change));
const FIRST = { time: "2021-07-01T00:00:00Z", ztd_m: 2.2513 };
const ALPH = { lat_deg: 48.1, lon_deg: 11.5, height_m: 600 };
const WEATHER = { pressure_hpa: 948.6, temperature_c: 12.5 };

// The fixtures are invented, so their right values are known.
const CASES = [
  [
    "bernese.TRP",
    [
      { ...FIRST, station: "ALPH", zwd_m: null },
      { time: "2021-07-01T02:00:00Z", ztd_m: 2.2524 },
    ],
  ],
  ["ztd_2021182_alph", [{ ...FIRST, station: "ALPH", zwd_m: 0.0912, lat_deg: null }]],
  ["met_alph.21182", [{ ...FIRST, ...WEATHER, zwd_m: 0.0912, height_m: 600 }]],
  [
    "cost716.txt",
    [
      { ...FIRST, ...ALPH, ...WEATHER, time: "2021-07-01T03:00:00Z", temperature_c: 12.55, humidity_pct: 61 },
      { ztd_m: 2.2524, temperature_c: null, pressure_hpa: null },
    ],
  ],
  ["gipsyx.tdp", [{ ...FIRST, zwd_m: 0.0912 }]],
  ["rtklib.stat", [{ ...FIRST, ...ALPH, zwd_m: null }]],
  ["igra-data.txt", [{ time: FIRST.time, ...WEATHER, lat_deg: 48.1, lon_deg: 11.5 }]],
];
const WAYS = {
  ...RESAVED,
  "in capitals": (text) => text.toUpperCase(),
  "in small letters": (text) => text.toLowerCase(),
  "with tabs for blanks": (text) => text.replace(/ {2,}/g, "\t"),
  "with single blanks": (text) => text.replace(/ +/g, " ").replace(/^ /gm, ""),
  "joined to itself": (text) => text + text,
};
const withoutName = (rows) => rows.map(({ station, ...row }) => row);

describe("the output of GNSS software", () => {
  it.each(CASES)("%s gives its values", async (name, expected) => expectRows(await read(sample(name)), expected));

  it.each(Object.keys(WAYS))("gives the same %s", async (way) => {
    for (const [name] of CASES) {
      const rows = await read(scratch(name, WAYS[way](textOf(sample(name)))));
      expect(withoutName(rows), name).toEqual(withoutName(await read(sample(name))));
    }
  });

  it("has its wet delay derived from the total once a pressure and a position are known", async () => {
    // 2.2513 m less Saastamoinen's 2.15952 m.
    expectRows(await read(sample("met_alph.21182"), { stations: [sample("list.CRD")] }), [{ zwd_m: 0.09178 }], 1e-5);
  });

  it.each([
    ["bernese.TRP", "0.09120 0.00110", "0.00000 0.00000"],
    ["bernese.TRP", "2.25130", "9.99999"],
    ["ztd_2021182_alph", "0.031200", "0.000000"],
    ["gipsyx.tdp", /9\.12\S+ +\S+/, "0.1 0.0"],
  ])("in %s gives no delay where nothing was estimated", async (name, ...change) => {
    expectRows(await read(edited(name, ...change)), [{ ztd_m: null, zwd_m: null }]);
  });

  it("of Bernese may have a DOMES number and two epochs", async () => {
    const path = edited("bernese.TRP", /ALPH +A +(2021 07 01 00 00 00)/, "ALPH 99999M001 A $1 2021 07 01 01 00 00");
    expectRows(await read(path), [{ station: "ALPH", time: "2021-07-01T00:30:00Z", ztd_m: 2.2513 }]);
  });

  it("of PRIDE may have a name in each row and a minute of 60", async () => {
    const text =
      "Zenith Tropospheric Delay   COMMENT\n  END OF HEADER\nALPH 2021 7 1 0 60 0.000000 2.160100 0.060000 0.031200\n";
    expectRows(await read(scratch("z", text)), [{ station: "ALPH", time: "2021-07-01T01:00:00Z", ztd_m: 2.2513 }]);
  });

  it("of E-GVAP runs on past midnight", async () => {
    const text = textOf(sample("cost716.txt"))
      .replace("03:00:00", "23:45:00")
      .replace("  3  0  0", " 23 45  0")
      .replace("  3 15  0", "  0  0  0");
    expect((await read(scratch("c", text))).map(({ time }) => time)).toEqual([
      "2021-07-01T23:45:00Z",
      "2021-07-02T00:00:00Z",
    ]);
  });

  it("of RTKLIB in relative positioning is the rover's wet delay, with a warning", async () => {
    const { rows, said } = await readAndWarnings(
      edited("rtklib.stat", "1,2.2513,0.0040", "1,0.0912,0.09\n$TROP,2164,345600.000,1,2,0.2,0.2"),
      { screening: false },
    );
    expect(rows.map((row) => row.zwd_m)).toEqual([0.0912]);
    expect(said).toMatch(/relative positioning/);
  });

  it.each([
    ["rtklib.stat", "0.0040", "0.0900"],
    ["cost716.txt", "FFFFFFFF", "00000048"],
  ])("in %s is marked where its producer doubts it", async (name, ...change) => {
    expect((await readAndWarnings(edited(name, ...change))).said).toMatch(/1 delay is known to be poor/);
    expect((await readAndWarnings(sample(name))).said).not.toMatch(/poor/);
  });

  it("of goGPS keeps its position and its temperature in °C", async () => {
    expectRows(await read(sample("gogps.21zpd")), [{ ...ALPH, ...WEATHER, time: "2024-02-29T00:00:00Z" }], 1e-3);
  });

  it("may have a day without rows", async () => {
    for (const inputs of [sample("days"), ["1", "2"].map((day) => sample(`days/alph00${day}0.19zpd`))]) {
      const { rows, said } = await readAndWarnings(inputs);
      expect([rows.length, said]).toEqual([2, "Passed over as having a header but no rows: alph0020.19zpd."]);
    }
  });

  it("in RINEX may miscount its types", async () => {
    const { rows, said } = await readAndWarnings(sample("count.24m"));
    expectRows(rows, [{ ...WEATHER, humidity_pct: 61 }]);
    expect(said).toMatch(/counts 5 types of observation but lists 3/);
  });
});

describe("an a-priori delay beside its correction", () => {
  const path = sample("apriori.pos");
  it.each([[[]], [["zwd=zwd"]], [["zwd=dzwd"]]])("is refused with %j", async (column) => {
    await expect(read(path, { column })).rejects.toThrow(/"dzwd".*--column zwd-correction=dzwd/);
  });

  it("is added or left as the message advises", async () => {
    const wet = async (choice) => (await read(path, { column: [`zwd-correction=${choice}`] })).map((row) => row.zwd_m);
    expect((await wet("dzwd")).map((zwdM) => zwdM.toFixed(6))).toEqual(["0.091200", "0.091500"]);
    expect(await wet("-")).toEqual([0.06, 0.06]);
  });
});

describe("VMF1 for ARECIBO", () => {
  const row = (mjd) =>
    scratch("a.vmf1_r", `ARECIBO  ${mjd}.00 0.00125000 0.00055000 2.2000 0.2500 280.0 970.00 25.00 25.00 450.0\n`);
  it("is doubted until December 2014", async () => {
    expect((await readAndWarnings(row(56991))).said).toMatch(/ARECIBO.*longitude/);
    expect((await read(row(56991)))[0].zwd_m).toBeNull();
    expect((await readAndWarnings(row(56992))).said).toBe("");
  });
});

describe("a list in X, Y and Z", () => {
  const placed = (list, options) => readAndWarnings(sample("alpha-weather.csv"), { stations: [list], ...options });
  const LISTS = ["list.CRD", "list.snx", "list-xyz.txt"];

  it.each(LISTS)("%s gives the position, however it was saved", async (name) => {
    for (const way of [(text) => text, ...Object.values(WAYS)])
      expectRows((await placed(scratch(name, way(textOf(sample(name)))))).rows, [ALPH]);
  });

  it.each([[[]], [["height=H_ellips"]]])("prevails over angles in radians, with %j", async (column) => {
    const { rows, said } = await placed(sample("list-radians.csv"), { column });
    expectRows(rows, [ALPH], 0.06);
    expect(said).toMatch(/contradict X, Y and Z for ALPH, BETA/);
  });

  it("confirms angles that agree with it, and is not confused with a map's coordinates", async () => {
    for (const xyz of ["4182170.6,850872.2,4724755.9", "686123.5,5330456.5,554.0"]) {
      const { rows, said } = await placed(scratch("a.csv", `name,lat,lon,height,x,y,z\nALPH,48.1,11.5,600,${xyz}\n`));
      expect([rows[0], said]).toMatchObject([ALPH, ""]);
    }
  });
});

describe("precipitable water", () => {
  const table = (header, value) => scratch("a.csv", `station,time,temperature_c,${header}\nA,2021-07-01,15,${value}\n`);

  it.each([
    ["pwv_mm", 20],
    ["IWV [kg/m²]", 20],
    ["tcwv", 20],
    ["Pwat (cm)", 2],
  ])("as %s becomes a wet delay", async (header, value) => {
    const { rows, said } = await readAndWarnings(table(header, value));
    // Tm is 277.668 K, so 20 · 461.5e-6 · (0.1652 + 13.59897).
    expectRows(rows, [{ pwv_mm: 20, zwd_m: 0.127043 }], 1e-6);
    expect(said).toMatch(/converted from precipitable water.*Bevis/);
  });

  it.each(["pwv", "pwv [%]"])("as %s yields to a delay", async (header) => {
    for (const value of [20, 2000]) expectRows(await read(table(`zwd,${header}`, `0.1,${value}`)), [{ zwd_m: 0.1 }]);
  });

  it("survives NetCDF", async () => {
    const output = scratch("a.nc");
    const rows = await read(table("pwv", 20), { output });
    expect(await read(output)).toEqual(rows);
  });

  it("of TMY3 is screened out before 2002", async () => {
    const text = textOf(fixture("weather/tmy3.csv"));
    const hours = Array.from(
      { length: 22 },
      (_, h) => `01/31/2003,${h + 1}:00,0,${h % 7},A,${(h % 3) - 3},A,${60 + h},A,985,A,${1 + (h % 5) / 10},E\n`,
    );
    const options = { inputs: [scratch("a.csv", text + hours.join(""))], grid: gridFile() };
    const result = await fit(options);
    expect(result.rows.dropped).toEqual({ "tmy3-before-2002": 1 });
    expect(result.provenance.inputs[0].delaysFrom).toBe("precipitable-water");
    expect((await fit({ ...options, screening: false })).rows.dropped).toEqual({});
  });
});

describe("a sounding", () => {
  const grid = gridFile();
  const reasonOf = async (...change) => {
    const text = textOf(sample("igra-data.txt"));
    const later = text.replace("07 01", "07 02").replace(...change);
    return Object.keys((await readAndWarnings(scratch("s.txt", text + later))).dropped);
  };

  it("gets the height of its surface from the first level that has one", async () => {
    // 925 hPa lies 211 m above 948.6 hPa in air of 286 K; the synthetic geoid adds 40 m.
    expectWithin((await read(sample("igra-data.txt"), { grid }))[0].height_m, 765 - 211 + 40, 1);
  });

  it.each([
    ["humidity-stops-low", /(-\d{3}B-9999) {3}100/g, "$1 -9999"],
    ["gap-in-sounding", "-36B-9999    80", "-36B-9999 -8888"],
    ["no-surface-level", /^21/m, "20"],
    ["no-launch-time", "00 2315", "99 9999"],
  ])("is dropped as %s", async (reason, ...change) => expect(await reasonOf(...change)).toEqual([reason]));

  it("takes the time of its release where it has no nominal one", async () => {
    expectRows(await read(edited("igra-data.txt", "00 2315", "99 2315")), [{ time: "2021-07-01T23:15:00Z" }]);
  });

  it("is refused if it is cut off", async () => {
    await expect(read(edited("igra-data.txt", /.*\n$/, ""))).rejects.toThrow(/cut off within a sounding/);
  });
});

// Counts and means by NumPy, and positions by Heikkinen's (1982) closed formula.
withReference("real files", () => {
  it.each([
    ["bernese.TRP", 39, 2.25773],
    ["cost716.txt", 16, 2.2711375],
    ["gipsyx.tdp", 1, 2.3630022],
    ["ztd_2020003_abpo", 2880, 2.1523016],
  ])("%s has %i totals", async (name, count, meanM) => {
    const rows = await read(data(`delays/${name}`));
    expect(rows).toHaveLength(count);
    expectWithin(rows.reduce((sum, row) => sum + row.ztd_m, 0) / count, meanM, 1e-7);
  });

  it.each([
    ["bernese.CRD", "REYK", 64.1387877, -21.9554906, 93.0255],
    ["gogps-stations.crd", "ZIMM", 46.8770946, 7.4652732, 956.3526],
    ["F1_231600.SNX", "TRO1", 69.6627206, 18.9396536, 138.1326],
  ])("%s places %s", async (name, station, lat_deg, lon_deg, height_m) => {
    const rows = await read(scratch("a.csv", `station,time,zwd\n${station},2020-01-01,0.1\n`), {
      stations: [data(`stations/${name}`)],
    });
    expectRows(rows, [{ lat_deg, lon_deg, height_m }]);
  });

  // These and the next figures are NumPy's, in FITS.md of the reference data.
  it("the IGRA sounding gives its surface and its delay", async () => {
    const rows = await read(data("radiosonde/USM00072558-data.txt"), { grid: GPT2W });
    expectRows(rows, [{ temperature_c: -4.4, vapour_pressure_hpa: 3.88, pressure_hpa: 979.04 }], 0.005);
    expectWithin(rows[0].zwd_m, 0.0153, 0.0005);
    // The geoid lies 27 m below the ellipsoid there.
    expectWithin(rows[0].height_m, 351 - 27, 1);
  });

  it.each([
    ["pwv/airports-2002-2005.csv.gz", 361_112, 0.00828688],
    ["pwv/reanalysis-sites.csv.gz", 49_640, 0.00580054],
    ["radiosonde/world-2008-12-08.csv", 368, 0.00779413],
  ])("%s fits without --column", async (name, rows, m2) => {
    const result = await fit({ inputs: [data(name)], grid: GPT2W, screening: false });
    expect(result.rows.used).toBe(rows);
    expectWithin(result.models["temperature-humidity"].global.values[1], m2, 1e-4 * m2);
  });

  it("a folder of TMY3 files fits as it is", async () => {
    const text = gunzipSync(readFileSync(data("weather/723170TYA.CSV.gz"))).toString();
    const first = scratch("723170TYA.CSV", text);
    writeFileSync(join(dirname(first), "723171TYA.CSV"), text.replace("723170", "723171").replace("36.100", "36.600"));
    const { rows, models } = await fit({ inputs: [dirname(first)], grid: GPT2W });
    expect(rows.used + rows.dropped["tmy3-before-2002"]).toBeGreaterThan(0.99 * rows.read);
    expect(rows.used).toBeGreaterThan(1400);
    expectWithin(models["temperature-humidity"].global.values[1], 0.009, 0.004);
  });
});
