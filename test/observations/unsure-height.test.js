// Synthetic rows at Tucson, where the geoid lies 29 m below the ellipsoid.
import { describe, expect, it } from "vitest";
import { convert, predict, validate } from "../../src/index.js";
import { csvFile, scratch } from "../helpers/files.js";
import { expectWithin, readAndWarnings, syntheticGrid } from "../helpers/jobs.js";

const grid = scratch("tucson.grd", syntheticGrid().replaceAll(" 40 0 ", " -29 0 "));
const PLACE = { lat: 32.23, lon: -110.95 };
const WEATHER = { temperature_c: 20, humidity_pct: 30, pressure_hpa: 925 };
const rowsOf = (station, values) =>
  csvFile(
    ["00", "01"].map((hour) => ({ station, time: `2021-07-01T${hour}:00Z`, ...values })),
    `${station}.csv`,
  );
// The sensor stands at the antenna: 786 m above sea level, and 757 m above the ellipsoid.
const antenna = rowsOf("SA46", { ...PLACE, height_m: 757, ztd_m: 2.3 });
const sensor = rowsOf("ROOF", { ...PLACE, elevation: 786, ...WEATHER });
const bareSensor = rowsOf("ROOF", WEATHER);
const list = (...lines) => scratch("list.csv", ["station,lat,lon,altitude", ...lines, ""].join("\n"));
const failureOf = (job) => job.then(() => "").catch((error) => error.message);

describe("a height of unknown datum", () => {
  it.each([
    ["--met-column", "metColumn", { met: [sensor] }],
    ["--station-column", "stationColumn", { met: [bareSensor], stations: [list("ROOF,32.23,-110.95,786")] }],
  ])("stops the join, and %s settles it either way", async (flag, key, files) => {
    const options = { ...files, grid };
    const message = await failureOf(convert({ inputs: [antenna], ...options }));
    const choices = [...message.matchAll(new RegExp(`${flag} ([\\w=:-]+)`, "g"))].map(([, choice]) => choice);
    expect(choices).toHaveLength(2);
    const [seaLevel, ellipsoid] = await Promise.all(
      choices.map(async (choice) => (await readAndWarnings(antenna, { ...options, [key]: [choice] })).rows[0]),
    );
    expectWithin(seaLevel.pressure_hpa, 925, 1e-6);
    // 29 m of air at 1.095 kg/m³ weigh 3.12 hPa, which are 7.1 mm of delay.
    expectWithin(ellipsoid.pressure_hpa, 928.12, 0.02);
    expectWithin(seaLevel.zwd_m - ellipsoid.zwd_m, 0.0071, 1e-4);
    expect(await failureOf(validate({ inputs: [antenna], coefficients: "landskron2016", ...options }))).toBe(message);
  });

  it("does no harm where both heights come from one column", async () => {
    const stations = [list("ROOF,32.23,-110.95,815", "SA46,32.23,-110.95,786")];
    const { rows } = await readAndWarnings(rowsOf("SA46", { ztd_m: 2.3 }), { met: [bareSensor], stations, grid });
    expectWithin(rows[0].pressure_hpa, 928.12, 0.02);
  });

  it("stops a prediction only where the pressure enters", async () => {
    const options = { inputs: [sensor], coefficients: "landskron2016", ...PLACE, height: 757, grid };
    expect((await predict(options)).predictions).toHaveLength(2);
    await expect(predict({ ...options, elevation: 90 })).rejects.toThrow(/--column height=elevation:m-msl/);
    const { predictions } = await predict({ ...options, elevation: 90, column: ["height=elevation:m-msl"] });
    // Saastamoinen's delay for 925 hPa.
    expectWithin(predictions[0].zhdM, 2.1089, 2e-4);
  });

  it("stops the reduction of a pressure at sea level", async () => {
    const input = rowsOf("A", { ...PLACE, elevation: 1000, temperature_c: 8.5, qnh: 1013.25 });
    await expect(readAndWarnings(input, { grid })).rejects.toThrow(/elevation:m-msl.*elevation:m$/);
    const { rows } = await readAndWarnings(input, { grid, column: ["height=elevation:m-msl"] });
    // The standard atmosphere at 1,000 m (ISO 2533).
    expectWithin(rows[0].pressure_hpa, 898.75, 0.4);
  });
});

it("stops where a sensor of unknown height would make the wet delay, until a list gives it", async () => {
  const options = { met: [rowsOf("ROOF", { ...PLACE, ...WEATHER })], grid };
  const message = await failureOf(convert({ inputs: [antenna], ...options }));
  const line = /"(.*)"/.exec(message)[1].replace("HEIGHT", "786");
  const { rows } = await readAndWarnings(antenna, { ...options, stations: [scratch("a.ell", `${line}\n`)] });
  expectWithin(rows[0].pressure_hpa, 928.12, 0.02);
});

describe("a likely misreading", () => {
  it("of a cut-off last number is left unread", async () => {
    const text = "time,temp\n2021-07-01T00:00Z,21.5\n2021-07-01T01:00Z,22.5\n2021-07-01T02:00Z,2";
    const { rows } = await readAndWarnings(scratch("a.csv", text));
    expect(rows.map((row) => row.temperature_c)).toEqual([21.5, 22.5, null]);
  });

  it("of a cut-off list stops", async () => {
    const stations = [scratch("a.ell", "A 32.23 -110.95 757.00\nROOF 32.23 -110.95 75")];
    await expect(readAndWarnings(bareSensor, { stations })).rejects.toThrow(/line 2: the list may be cut off/);
  });

  it("of sea level's pressure on a mountain is left unread", async () => {
    const { rows } = await readAndWarnings(rowsOf("A", { ...PLACE, height_m: 757, temp: 20, pressure: 1012 }));
    expect(rows[0].pressure_hpa).toBeNull();
  });

  it("of a wet delay without its dry one gives no reference", async () => {
    const { rows } = await readAndWarnings(scratch("a.tdp", "678369600 0.1 0.12 0.002 .Station.ALPH.Trop.WetZ\n"));
    expect(rows[0].zwd_m).toBeNull();
  });
});
