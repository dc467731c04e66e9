import { describe, expect, it } from "vitest";
import { design, exportSite, fit, predict, validate } from "../../src/index.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { csvFile, fixture, records, run, scratch, textOf } from "../helpers/files.js";
import {
  cloudy,
  expectClose,
  expectWithin,
  globalOf,
  gridFile,
  inputOf,
  keepingAll,
  syntheticGrid,
} from "../helpers/jobs.js";

const grid = gridFile();
const rows = await cloudy({ sites: 6, days: 360, stepHours: 72, grid });
const stations = [...new Set(rows.map(({ station }) => station))];
const terms = ["T", "e", "zwd0:cloud"];
const fitOf = (input, more) => fit({ inputs: [input], grid, terms, screening: false, ...more });
const valuesOf = (result) => globalOf(result, "custom").values;
const fitted = await fitOf(csvFile(rows));
const runtimeOf = (coefficients) => createModel({ coefficients, grid: parseGrid(syntheticGrid()) });
const renamed = (name, change = (cloud) => cloud) =>
  rows.map(({ cloud, ...row }) => ({ ...row, [name]: change(cloud, row) }));
const without = rows.map(({ cloud, ...row }) => row);

describe("an extra", () => {
  it.each([
    [
      "a column of another name and scale",
      csvFile(renamed("TotCld", (cloud) => 10 * cloud)),
      { column: ["cloud=TotCld:0.1"] },
    ],
    ["a column with a unit", csvFile(renamed("Cloud (1)")), {}],
    [
      "a table in memory",
      {
        rows: rows.map((row) => ({
          ...inputOf(row),
          station: row.station,
          zwdM: row.zwd_m,
          extras: { cloud: row.cloud },
        })),
      },
      {},
    ],
    [
      "a weather file that holds nothing else",
      csvFile(without),
      { met: [csvFile(rows.map(({ station, time, cloud }) => ({ station, time, cloud })))] },
    ],
  ])("comes from %s", async (_, input, options) => {
    expectClose(valuesOf(await fitOf(input, options)), valuesOf(fitted), 1e-9);
  });

  it.each(["csv", "nc"])("is written to residuals as %s, with what was held out, and read back", async (ending) => {
    const residuals = scratch(`residuals.${ending}`);
    await fitOf(csvFile(rows), { residuals });
    expectClose(valuesOf(await fitOf(residuals)), valuesOf(fitted), 1e-3);
    if (ending === "nc") return;
    const written = records(textOf(residuals));
    const heldOutM = written.reduce((sum, row) => sum + Math.abs(row.held_out_custom_m - row.zwd_m), 0) / rows.length;
    expectClose(heldOutM, fitted.candidates.find(({ name }) => name === "custom").meanAbsoluteDifferenceM, 1e-9);
  });

  it("is interpolated like the weather, from a weather service's file", async () => {
    const delays = ["01:23", "00:53"].map((time) => ({
      ...without[0],
      station: "XAA",
      time: `2021-07-01T${time}Z`,
      lat_deg: 36.5,
      lon_deg: -97.5,
    }));
    const { columns } = await design({
      inputs: [csvFile(delays)],
      met: [fixture("weather/asos.csv")],
      terms: ["mslp"],
      grid,
    });
    expectClose([...columns[0]], [1013.1, 1013.25], 1e-6);
  });

  it("comes from a station list, with or without positions", async () => {
    const coast = (station) => 10 * stations.indexOf(station);
    const inTable = await fitOf(csvFile(renamed("coast", (_, row) => coast(row.station))), { terms: ["e:coast"] });
    const firsts = stations.map((name) => rows.find(({ station }) => station === name));
    for (const keys of [["station"], ["station", "lat_deg", "lon_deg", "height_m"]]) {
      const list = firsts.map((row) => ({
        ...Object.fromEntries(keys.map((key) => [key, row[key]])),
        coast: coast(row.station),
      }));
      expectClose(
        valuesOf(await fitOf(csvFile(without), { terms: ["e:coast"], stations: [csvFile(list)] })),
        valuesOf(inTable),
        1e-9,
      );
    }
  });

  it.each([null, "NA", -999, 9999])("is missing where it is %s", async (gap) => {
    const result = await fitOf(csvFile(rows.map((row, i) => ({ ...row, cloud: i % 10 ? row.cloud : gap }))));
    expect(result.rows.dropped).toEqual({ "no-extra": rows.length / 10 });
  });

  it.each([
    [
      "is unknown",
      rows,
      { terms: ["zwd0:clod"] },
      /"clod" is no column of the input. Did you mean cloud\? The columns are "station".*"rain"/s,
    ],
    ["is no number", rows.with(3, { ...rows[3], cloud: "overcast" }), {}, /rows.csv.*line 5.*overcast/s],
    ["is constant", renamed("cloud", () => 0.5), { terms: ["offset", "cloud"] }, /cloud.*(same|constant)/s],
    [
      "is another's double",
      rows.map((row) => ({ ...row, rain: 2 * row.cloud })),
      { terms: ["cloud", "rain"] },
      /cannot tell cloud from rain/,
    ],
  ])("gets a clear error when it %s", async (_, table, options, message) => {
    await expect(fitOf(csvFile(table), options)).rejects.toThrow(message);
  });

  it("gets a warning when it nearly is the delay", async () => {
    const leaky = await fitOf(csvFile(renamed("cloud", (_, row) => (row.zwd_m / 0.0065).toFixed(0))), {
      terms: ["cloud"],
    });
    expect([leaky, fitted].map(({ warnings }) => /nearly is the reference delay/.test(warnings))).toEqual([
      true,
      false,
    ]);
  });
});

describe("a file with an extra", () => {
  const input = inputOf(rows[5]);

  it.each([
    [{ cloud: 0.8 }, "custom", false],
    [{ cloud: 80 }, "temperature-humidity", true],
    [{ cloud: null }, "temperature-humidity", false],
    [undefined, "temperature-humidity", false],
  ])("with %o serves by %s", (extras, model, isOutside) => {
    const result = runtimeOf(fitted).predict({ ...input, extras });
    expect([result.model, result.flags.includes("outside-training")]).toEqual([model, isOutside]);
  });

  it("predicts the same for one point, for a table and in the runtime", async () => {
    const { zwdM } = runtimeOf(fitted).predict({ ...input, extras: rows[5] });
    const path = scratch("c.json", JSON.stringify(fitted));
    const { latDeg: lat, lonDeg: lon, heightM: height, temperatureC: temperature, vapourPressureHpa } = input;
    const flags = Object.entries({
      lat,
      lon,
      height,
      temperature,
      "vapour-pressure": vapourPressureHpa,
      time: rows[5].time,
      grid,
    });
    const point = (extra) =>
      run(["predict", "-c", path, "--json", "--extra", extra, ...flags.map(([key, value]) => `--${key}=${value}`)]);
    expectWithin(JSON.parse(point(`cloud=${rows[5].cloud}`).stdout).zwdM, zwdM, 1e-9);
    expect(point("clod=1")).toMatchObject({ status: 2, stderr: expect.stringMatching(/no "clod".*cloud/s) });
    const { predictions } = await predict({ inputs: [csvFile(rows)], coefficients: fitted, grid });
    expectWithin(predictions[5].zwdM, zwdM, 1e-9);
    expect(() => runtimeOf(fitted).predict({ ...input, extras: { cloud: "0.8" } })).toThrow(/must be a finite number/);
  });

  it("is validated with the extra, and without it by its other models", async () => {
    const on = (table) => validate({ inputs: [csvFile(table)], coefficients: fitted, grid, screening: false });
    expectClose((await on(rows)).approaches.custom.rmsM, globalOf(fitted, "custom").metrics.rmsM, 1e-9);
    expect(Object.keys((await on(without)).approaches)).not.toContain("custom");
  });
});

describe("groups of one's own", () => {
  const zoneOf = (station) => ["wet", "__proto__", "dry, cold"][stations.indexOf(station) % 3];
  const zoned = rows.map((row) => ({ ...row, zone: zoneOf(row.station) }));
  const byZone = (input, more) => fit({ inputs: [input], grid, screening: false, by: ["column:zone"], ...more });
  const groupsOf = (result) => Object.entries(result.models.temperature.groups);

  it("by a label are the fits of their stations, from a table, a list or normals", async () => {
    const saveNormals = scratch("normals.json");
    const list = csvFile(stations.map((station) => ({ station, zone: zoneOf(station) })));
    const results = [
      await byZone(csvFile(zoned), { saveNormals }),
      await byZone(csvFile(rows), { stations: [list] }),
      await byZone(saveNormals),
    ];
    for (const result of results) {
      expect([result.formatVersion, groupsOf(result).length]).toEqual([3, 3]);
      for (const [zone, { values }] of groupsOf(result)) {
        const alone = await fitOf(csvFile(zoned.filter((row) => row.zone === zone)));
        expectClose(values, globalOf(alone, "temperature").values, 1e-9);
      }
    }
  });

  it("serve a fitted station by its own label, and another by the label given", async () => {
    const file = keepingAll(await byZone(csvFile(zoned)));
    const elsewhere = { ...inputOf(rows[0]), latDeg: 1, lonDeg: 1 };
    const inputs = [
      { ...inputOf(rows[0]), station: rows[0].station },
      { ...elsewhere, extras: { zone: "dry, cold" } },
      elsewhere,
    ];
    expect(inputs.map((input) => runtimeOf(file).predict(input).group)).toEqual(["wet", "dry, cold", "global"]);
    const { text } = await exportSite({
      coefficients: file,
      grid,
      lat: 1,
      lon: 1,
      height: 0,
      extra: ["zone=wet"],
      output: scratch("site.json"),
    });
    expect(Object.keys(JSON.parse(text).models.temperature.groups)).toEqual(["wet"]);
  });

  it("are one where labels look the same, in the fit and in the runtime", async () => {
    // The second Côte has a combining accent.
    const spellings = ["COAST", "coast", "C\u00f4te", "Co\u0302te", "coast", "high_plain", "High Plain"];
    const spelled = (row, i) => spellings[stations.indexOf(row.station) % 7].replace(/^h/, i % 2 ? "H" : "h");
    const file = keepingAll(await byZone(csvFile(rows.map((row, i) => ({ ...row, zone: spelled(row, i) })))));
    const names = groupsOf(file).map(([name]) => name.toLowerCase().replace("_", " "));
    expect(names.sort()).toEqual(["coast", "c\u00f4te", "high plain"]);
    const groupFor = (zone) => runtimeOf(file).predict({ ...inputOf(rows[0]), extras: { zone } }).group;
    expect(["Coast", "CO\u0302TE"].map(groupFor)).toEqual(["coast", "C\u00f4te"]);
  });

  it("from a list are refused for its label global, and are two without that station", async () => {
    const names = ["ALPH", "BETA", "GAMA", "DELT", "EPSI"];
    const renamed = rows.map(({ lat_deg, lon_deg, height_m, ...row }) => ({
      ...row,
      station: names[stations.indexOf(row.station)],
    }));
    const [input, list] = [csvFile(renamed.filter(({ station }) => station)), fixture("cases/lists/labels.csv")];
    await expect(byZone(input, { stations: [list] })).rejects.toThrow(/EPSI into a group "global"/);
    const result = await byZone(input, { stations: [list], exclude: ["EPSI"] });
    expect(groupsOf(result).map(([name, { stations }]) => [name, stations])).toEqual([
      ["COAST", 2],
      ["C\u00f4te", 2],
    ]);
  });

  it.each(["global", "Global"])("refuse the label %s, which names the fit without groups", async (zone) => {
    const named = zoned.map((row) => (row.zone === "wet" ? { ...row, zone } : row));
    await expect(byZone(csvFile(named))).rejects.toThrow(/is the name of the fit without groups/);
  });

  it("refuse a label that changes at a station, and one that no input has", async () => {
    await expect(byZone(csvFile(zoned.with(9, { ...zoned[9], zone: "other" })))).rejects.toThrow(/line 11.*other/s);
    await expect(byZone(csvFile(rows))).rejects.toThrow(/--by: "zone" is no column/);
  });

  it("by edges leave the stations outside to the global values", async () => {
    const result = await byZone(csvFile(rows), { by: ["latitude:0/50/90"] });
    const between = (low, high) => rows.filter(({ lat_deg }) => lat_deg >= low && lat_deg < high).length;
    expect(groupsOf(result).map(([name, { n }]) => [name, n])).toEqual([
      ["0..50", between(0, 50)],
      ["50..90", between(50, 90)],
    ]);
    expect(runtimeOf(result).predict({ ...inputOf(rows[0]), latDeg: -3 }).group).toBe("global");
    await expect(byZone(csvFile(rows), { by: ["latitude:50/0"] })).rejects.toThrow(/ris/);
  });
});
