import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fit, predict } from "../../src/index.js";
import { pressureFromAltimeterHpa } from "../../src/models/atmosphere/height-reduction.js";
import { csvFile, fixture, GPT2W, scratch, textOf, withReference, zipOf } from "../helpers/files.js";
import { expectRows, expectWithin, gridFile, read, readAndWarnings } from "../helpers/jobs.js";

const grid = gridFile();
const weather = (name) => fixture(`weather/${name}`);
const BETA = weather("beta.tro");
const joined = (met, options) => readAndWarnings(BETA, { met: [met].flat(), grid, ...options });
const sensor = (station, values, name = `${station}.csv`) =>
  csvFile(
    ["00", "03"].map((hour) => ({ station, time: `2021-07-01 ${hour}:00`, ...values })),
    name,
  );
const atBeta = (line = "99901 3961081.919 698445.615 4933738.907") => ({
  stations: [scratch("sensor.ell", `${line}\n`)],
});
const NEAR_BETA = { lat_deg: 51.01, lon_deg: 10, height_m: 250 };

describe("a pressure at sea level", () => {
  it("yields to the station's", async () => {
    expectRows((await joined(weather("dwd/BETA.txt"), atBeta())).rows, [{ pressure_hpa: 991, zwd_m: 0.149981 }], 1e-6);
  });

  it("needs no --column in a fit, and is not what the fit then lacks", async () => {
    const { message } = await fit({ inputs: [BETA], met: [weather("dwd/BETA.txt")], grid, ...atBeta() }).catch(
      (error) => error,
    );
    expect(message).toMatch(/32 no-temperature/);
    expect(message).not.toContain("--column");
  });

  it("stays apart where the height above sea level is unknown", async () => {
    const { rows, said } = await joined(weather("meteostat/BETA.csv"), { grid: undefined });
    expectRows(rows, [{ pressure_hpa: null, zwd_m: null, sea_level_pressure_hpa: 1015 }]);
    expect(said).toMatch(/needs the geoid, which --grid gives/);
  });

  it("is reduced at the antenna that predict is given", async () => {
    const antenna = { lat: 51, lon: 10, height: 1040, elevation: 90, coefficients: "landskron2016", grid };
    const inputs = [sensor("A", { temperature_c: 8.5, slp: 1013.25 })];
    const [reduced] = (await predict({ inputs, ...antenna })).predictions;
    // The standard atmosphere at 1,000 m (ISO 2533).
    const direct = [sensor("A", { temperature_c: 8.5, pressure_hpa: 898.75 })];
    expectWithin(reduced.zhdM, (await predict({ inputs: direct, ...antenna })).predictions[0].zhdM, 1e-4);
  });

  it("as an altimeter setting follows the standard atmosphere of ISO 2533", () => {
    expectWithin(pressureFromAltimeterHpa(1013.25, 1000), 898.75, 0.02);
    expectWithin(pressureFromAltimeterHpa(1013.25, 3000), 701.09, 0.02);
  });
});

withReference("a pressure at sea level, with the real geoid", () => {
  it("is reduced, with a warning of the error", async () => {
    const { rows, said } = await joined(weather("meteostat/BETA.csv"), { grid: GPT2W });
    expectRows(rows, [{ temperature_c: 13.4, sea_level_pressure_hpa: 1015 }]);
    expectWithin(rows[0].pressure_hpa, 991, 0.6);
    expect(said).toMatch(/at sea level.* about 1 mm in a wet delay/);
  });
});

describe("weather from several files", () => {
  it("combines for one station, and counts the rows", async () => {
    const { rows, dropped } = await readAndWarnings([
      sensor("A", { temperature_c: 12 }),
      sensor("A", { pressure_hpa: 990 }),
    ]);
    expectRows(rows, [{ temperature_c: 12, pressure_hpa: 990 }]);
    expect(dropped).toEqual({ combined: 2 });
  });

  it("does not combine rows that contradict each other", async () => {
    const files = [
      sensor("A", { temperature_c: 12, rh: 50 }, "a.csv"),
      sensor("A", { temperature_c: 15, pressure_hpa: 990 }, "b.csv"),
    ];
    expectRows(await read(files), [{ temperature_c: 12, pressure_hpa: null }]);
  });

  it("takes from a second sensor only what the first lacks", async () => {
    const far = { ...NEAR_BETA, lat_deg: 51.05, temperature_c: 20, pressure_hpa: 991 };
    const { rows, met } = await joined([sensor("NEAR", { ...NEAR_BETA, temperature_c: 12 }), sensor("FAR", far)]);
    expectRows(rows, [{ temperature_c: 12, pressure_hpa: 991 }], 1e-3);
    expect(met.map((link) => link.sensor)).toEqual(["NEAR", "FAR"]);
  });

  it("is read with the --met options, also where a shell made inputs of it", async () => {
    const local = (hour, warm) =>
      csvFile([{ station: "BETA", time: `2021-07-01 ${hour}:00`, warm, rh: 50 }], `${hour}.csv`);
    const canada = scratch(
      "BETA.csv",
      textOf(weather("canada-new.csv"))
        .replace(/2022-06-01 00/, "2021-07-01 08")
        .replace(/-64\.20?/, "10.0")
        .replace(/45\.10?/, "51.0"),
    );
    const options = { grid, metTimezone: "+02", metColumn: ["temperature=warm"], ...atBeta("ALPHA_FIELD 51 10 250") };
    const rows = await read([BETA, local("05", 14)], { met: [local("02", 12)], ...options });
    expectRows(rows, [{ temperature_c: 12 }, { temperature_c: 14 }]);
    expectRows((await read([BETA, canada], { met: [local("02", 12)], ...options, metColumn: [] })).slice(2), [
      { pressure_hpa: 1001.2 },
    ]);
  });

  it("leaves the delays' times alone under --met-timezone", async () => {
    const delays = csvFile([{ station: "A", time: "2021-06-30 22:00", zwd_m: 0.1 }]);
    const rows = await read(delays, { met: [sensor("A", { temperature_c: 12 })], metTimezone: "+02" });
    expectRows(rows, [{ time: "2021-06-30T22:00:00Z", temperature_c: 12 }]);
  });
});

describe("a weather station that moved", () => {
  const header = textOf(weather("ghcnh.psv")).split("\n")[0];
  const row = (year, day, heightM) =>
    `X1|X|${year}|07|0${day}|00|00|51.0|10.0|${heightM}|12.5|5|343|8.0|5|991.0|5|1013.0|5`;
  const path = scratch(
    "x.psv",
    [header, row(1990, 1, 290), row(1990, 2, 290), row(1990, 3, 290), row(2021, 1, 210), ""].join("\n"),
  );

  it("stands where it stood while the delays were measured", async () => {
    const { met, said } = await joined(path);
    expect(met[0].heightDifferenceM).toBe(0);
    expect(said).not.toMatch(/several positions/);
  });

  it("is named if the move lies within its rows", async () => {
    expect((await readAndWarnings(path, { grid })).said).toMatch(
      /several positions.*290 m from 1990-07-01.*210 m from 2021-07-01/,
    );
  });
});

describe("ERA5 on single levels", () => {
  it.each(["era5-single-levels.nc", "era5-zip.nc"])("in %s is read at the station", async (name) => {
    const { rows, said } = await joined(weather(name));
    // The saturation pressure at 10 °C.
    expectRows(rows, [{ temperature_c: 17, vapour_pressure_hpa: 12.26, pressure_hpa: null }], 1e-3);
    expect(said).toMatch(/lacks the height of its terrain/);
  });

  it("at a point gives no wet delay until its height is known", async () => {
    await expect(joined(weather("era5-point.nc"))).rejects.toThrow(/height of the sensor .* is unknown/);
  });
});

describe("a ZIP archive", () => {
  const table = "station,time,zwd_m\nA,2021-07-01T00:00Z,0.1\n";
  const zip = (files) => scratch("a.zip", zipOf(files));

  it("is read whatever its files are called, and says which it passes over", async () => {
    const { rows, said } = await readAndWarnings(
      zip({ "../../a.csv": table, "__MACOSX/._a.csv": "x", "notes.txt": "Hello" }),
    );
    expectRows(rows, [{ zwd_m: 0.1 }]);
    expect(said).toMatch(/Passed over in a.zip .*: notes.txt\./);
  });

  it("names the file and line of a fault inside it", async () => {
    await expect(read(zip({ "b.csv": `${table}A,soon,0.1\n` }))).rejects.toThrow(/a\.zip\/b\.csv, line 3/);
  });

  it("is checked against its checksums", async () => {
    const bytes = zipOf({ "a.csv": table });
    bytes[bytes.indexOf("PK\x01\x02") + 16] ^= 1;
    await expect(read(scratch("a.zip", bytes))).rejects.toThrow(/cut off or damaged \(wrong checksum\)/);
    await expect(read(scratch("a.zip", readFileSync(weather("dwd.zip")).subarray(0, 300)))).rejects.toThrow(/cut off/);
  });

  it("counts all its files against one limit of expansion", async () => {
    const padded = table + `#${" ".repeat(1022)}\n`.repeat(12_000);
    await expect(read(zip({ "a.csv": padded }))).resolves.toHaveLength(1);
    await expect(read(zip({ "a.csv": padded, "b.csv": padded, "c.csv": padded }))).rejects.toThrow(
      /expands more than 100-fold/,
    );
  });

  it("is told from a workbook", async () => {
    await expect(read(zip({ "[Content_Types].xml": "<Types/>", "xl/a.csv": table }))).rejects.toThrow(
      /save the sheet as CSV/,
    );
  });
});
