import { expect, it } from "vitest";
import { writeWeatherModel } from "../../../bench/weather-model.mjs";
import { fixture, scratch } from "../../helpers/files.js";
import { expectRows, gridFile, read, readAndWarnings } from "../../helpers/jobs.js";

const sample = (name) => fixture(`cf/${name}`);
const site = (line) => ({ stations: [scratch("a.ell", `${line}\n`)], grid: gridFile() });

it("takes a height for one above the ground", async () => {
  expectRows(await read(sample("height-2m-and-elevation.nc")), [{ height_m: 600 }]);
  expectRows(await read(sample("height-2m-and-elevation.nc"), { column: ["zwd=elevation:mm"] }), [{ height_m: null }]);
});

it.each(["fill-ushort.nc", "packed-valid-range.nc"])("knows the missing value in %s", async (name) => {
  expectRows(await read(sample(name)), [{ zwd_m: 0.1 }, { zwd_m: 0.11 }, { zwd_m: null }]);
});

it("reads a vgosDB session in NetCDF-4", async () => {
  const expected = {
    station: "ALPHA",
    time: "2020-01-01T00:00:00Z",
    temperature_c: 10,
    pressure_hpa: 950,
    humidity_pct: 50,
  };
  expectRows(await read(sample("vgosdb-netcdf4")), [expected]);
});

it("makes a column of pressure levels its own site, if none is named", async () => {
  const { rows, said } = await readAndWarnings(sample("era-sel-point.nc"), { grid: gridFile() });
  expect(rows.map((row) => [row.lat_deg, row.lon_deg, row.zwd_m > 0.05])).toEqual(Array(4).fill([49.25, 13, true]));
  expect(said).toMatch(/terrain height/);
});

it.each([
  ["geopotential metres", { units: { z: "m" }, zScale: 1 / 9.80665 }],
  ["degreesK", { units: { t: "degreesK" } }],
  ["J kg-1", { units: { z: "J kg-1" } }],
])("reads a synthetic weather model in %s as in ERA5's units", async (_, spelling) => {
  const rowsOf = (more) =>
    read(
      writeWeatherModel(scratch("model.nc"), { lats: [50, 40], lons: [10, 20], ...more }),
      site("A 49.1 12.9 669.0"),
    );
  const usual = await rowsOf({});
  expect(usual).toHaveLength(1);
  expectRows(await rowsOf(spelling), usual, 1e-3);
});
