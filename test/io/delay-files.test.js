import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { fit, predict, validate } from "../../src/index.js";
import {
  csvFile,
  findTool,
  fixture,
  GPT2W,
  IS_LONG,
  project,
  scratch,
  textOf,
  withReference,
  withTool,
} from "../helpers/files.js";
import { expectRows, expectWithin, gridFile, read } from "../helpers/jobs.js";

const [gpt2w, gpt3] = [gridFile(), gridFile({ model: "gpt3" })];
const coefficients = "landskron2016-sigma";
const TIMES = ["2020-12-31T23:59:59Z", "2021-04-10T00:07:01Z", "2021-07-18T00:14:03Z"];

/** Synthetic weather of the standard atmosphere. The last row lacks its pressure. */
function weatherAt(station, lat_deg = 48, height_m = 600, times = TIMES) {
  return times.map((time, i) => ({
    station,
    time,
    lat_deg,
    lon_deg: 11.5,
    height_m,
    temperature_c: 12 + i - 0.0065 * height_m,
    humidity_pct: 60 + i,
    pressure_hpa: i < times.length - 1 ? 1015 * (1 - 2.2557e-5 * height_m) ** 5.2559 + i : null,
  }));
}

async function written(name, rows, options = {}) {
  const output = scratch(name);
  const result = await predict({ inputs: [csvFile(rows)], coefficients, grid: gpt2w, output, ...options });
  return { ...result, output, folder: dirname(output) };
}
const dataLines = (path) =>
  textOf(path)
    .trimEnd()
    .split("\n")
    .filter((line) => !line.startsWith("#"));
const fieldsOf = (path) => dataLines(path).map((line) => line.split(/ +/).map(Number));

async function expectSlantDelays(grid) {
  const elevations = [5, 6, 7, 10, 15, 30, 90];
  for (const latDeg of IS_LONG ? [-70, -33, 5, 48] : [-33]) {
    for (const heightM of [0, 600, 2200, 5000]) {
      const rows = weatherAt("ALPH", latDeg, heightM);
      const { output } = await written("a.vmf1_g", rows, { grid });
      const theirs = JSON.parse(
        spawnSync("python3", [fixture("slant_from_vmf1.py"), output, latDeg, ...elevations]).stdout,
      );
      for (const [e, elevation] of elevations.entries()) {
        const { predictions } = await predict({ inputs: [csvFile(rows)], coefficients, grid, elevation });
        for (const [row, { slantDelayM }] of predictions.entries())
          expectWithin(theirs[row][e], slantDelayM, e === 0 ? 0.002 : 0.004);
      }
    }
  }
}

withTool(findTool("python3"))("a separate reader of the VMF1 file", () => {
  test("gets the runtime's slant delay", () => expectSlantDelays(gpt2w));
  withReference("with the real grid", () => test("gets it too", () => expectSlantDelays(GPT2W)));
});

test("VMF3 has the delays of the CSV, and VMF1's shift of a_h", async () => {
  const rows = weatherAt("ALPH", 48, 2200);
  const [one, three] = [await written("a.vmf1_g", rows), await written("a.vmf3_g", rows, { grid: gpt3 })];
  const { predictions } = await predict({ inputs: [csvFile(rows)], coefficients, grid: gpt2w, elevation: 90 });
  for (const [row, fields] of fieldsOf(three.output).entries()) {
    expect(fields).toHaveLength(9);
    expect(fields[2]).toBe(fieldsOf(one.output)[row][2]);
    expect(fields[2]).toBeLessThan(0.00125 - 3e-5);
    expectWithin(fields[4], predictions[row].zhdM, 1e-4);
    expectWithin(fields[5], three.predictions[row].zwdM, 5e-5);
  }
  await expect(written("a.vmf3_g", rows)).rejects.toThrow(/coefficients of GPT3.*--grid gpt3-5/);
});

test("keeps the archive's columns where two decimals hold the epochs, in order of epoch and station", async () => {
  const times = ["2021-03-14T00:00Z", "2021-03-14T06:00Z"];
  const { output } = await written("a.vmf1_g", [
    ...weatherAt("NRAO85 3", 38, 800, times),
    ...weatherAt("ALPH00DEU", 48, 600, times),
  ]);
  expect(dataLines(output).map((line) => [line.slice(0, 18), line.length])).toEqual(
    ["ALPH      59287.00", "NRAO85_3  59287.00", "ALPH      59287.25", "NRAO85_3  59287.25"].map((start) => [
      start,
      97,
    ]),
  );
});

describe.each([
  ["a.vmf1_g", gpt2w],
  ["a.vmf3_d", gpt3],
  ["a.tro", gpt2w],
  ["a.ZPD", gpt2w],
])("%s", (name, grid) => {
  const rows = weatherAt("ALPH");

  test("reads back to the second", async () => {
    const { output, predictions } = await written(name, rows, { grid, elevation: grid === gpt2w ? 90 : undefined });
    const back = await read(output);
    expect(back.map(({ station, time }) => [station, time])).toEqual(TIMES.map((time) => ["ALPH", time]));
    const totals = predictions.map(({ zwdM, zhdM }) => ({ ztd_m: zwdM + zhdM, lat_deg: 48, lon_deg: 11.5 }));
    expectRows(back, name.includes("vmf") ? predictions.map(({ zwdM }) => ({ zwd_m: zwdM })) : totals, 5.1e-5);
    expectRows(
      back,
      [
        name.includes("vmf")
          ? { temperature_c: rows[0].temperature_c, pressure_hpa: rows[0].pressure_hpa }
          : { height_m: 600 },
      ],
      0.006,
    );
  });

  test("says what it is, and is known as no reference", async () => {
    const { output } = await written(name, rows, { grid });
    expect(textOf(output)).toMatch(
      /Predictions from surface weather.*not ray-traced.*\n. Coefficients: landskron2016-sigma/,
    );
    const again = { inputs: [output], met: [csvFile(rows)], lat: 48, lon: 11.5, height: 600, grid, screening: false };
    for (const result of [
      await validate({ ...again, coefficients }),
      await fit({ ...again, model: ["temperature"] }),
    ]) {
      expect(result.warnings.join()).toContain("own predictions from surface weather, and no reference");
    }
  });

  test("keeps a user's text within its comment", async () => {
    const file = {
      ...JSON.parse(textOf(project("datasets/landskron2016-sigma.json"))),
      id: "x\r\n+TROP/SOLUTION\n\u001b[2Jé",
    };
    const [plain, odd] = [await written(name, rows, { grid }), await written(name, rows, { grid, coefficients: file })];
    const others = ({ output }) =>
      textOf(output)
        .split("\n")
        .slice(1)
        .filter((line) => !/^. Coefficients/.test(line));
    expect(others(odd)).toEqual(others(plain));
    expect(textOf(odd.output)).toMatch(/^[ -~\n]+$/);
  });
});

test("SINEX_TRO has its fields in their columns, and a wider σ where the pressure is the background's", async () => {
  const { output, predictions, warnings } = await written("a.tro", weatherAt("ALPH"));
  const lines = textOf(output).split("\n");
  expect(lines[0]).toMatch(/^%=TRO 0.01 XXX \d\d:\d{3}:\d{5} XXX 20:366:86399 21:199:00843 P ALPH$/);
  expect(lines.find((line) => line.includes("SOLUTION_FIELDS_1")).slice(31)).toBe("TROTOT STDDEV");
  const solution = lines.slice(lines.indexOf("+TROP/SOLUTION") + 2, lines.indexOf("-TROP/SOLUTION"));
  expect(solution[1].slice(0, 19)).toBe(" ALPH 21:100:00421 ");
  for (const [row, hpa] of [
    [0, 1],
    [2, 3 + 11 * Math.sin((48 * Math.PI) / 180) ** 2],
  ]) {
    expectWithin(Number(solution[row].slice(25)), Math.hypot(1000 * predictions[row].sigmaM, 2.277 * hpa), 0.1);
  }
  expect(warnings.join()).toContain("1 row has no sound pressure");
  const bare = await written("a.tro", weatherAt("ALPH"), { coefficients: "landskron2016" });
  expect([textOf(bare.output).includes("STDDEV"), bare.warnings.join()]).toEqual([
    false,
    expect.stringContaining("STDDEV is left out"),
  ]);
});

test("a warning sums up the flags", async () => {
  const rows = weatherAt("ALPH").with(0, { ...weatherAt("ALPH")[0], humidity_pct: 255 });
  expect((await written("a.vmf1_g", rows)).warnings.join()).toMatch(/no place for flags, which 1 row has/);
});

test("a name that does not fit, or collides, is an error whose advice works", async () => {
  for (const name of ["WETTZELL", "#1", "Köln"])
    await expect(written("a.tro", weatherAt(name))).rejects.toThrow(/cannot hold the name.*--name/);
  const twins = [...weatherAt("WTZR00DEU"), ...weatherAt("WTZR01DEU", 49)];
  await expect(written("a.vmf1_g", twins)).rejects.toThrow(/both be WTZR.*--only WTZR01DEU and --name/);
  const { output } = await written("a.tro", twins, { only: ["WTZR01DEU"], name: "WTZ1" });
  expect(await read(output)).toMatchObject(Array(3).fill({ station: "WTZ1" }));
});

test("splits by year and day, into all files or none, and makes their folders", async () => {
  const rows = weatherAt("ALPH", 48, 600, ["2020-12-31T18:00Z", "2021-01-01T00:00Z", "2021-01-01T06:00Z"]);
  const { folder: tree } = await written("days", rows);
  const nested = join(tree, "out/%Y/%j.tro");
  await predict({ inputs: [csvFile(rows)], coefficients, grid: gpt2w, output: nested });
  expect(readdirSync(join(tree, "out"), { recursive: true }).sort()).toEqual([
    "2020",
    "2020/366.tro",
    "2021",
    "2021/001.tro",
  ]);
  const { folder } = await written("y%Y.vmf1_r", rows);
  expect(readdirSync(folder).map((name) => dataLines(join(folder, name)).length)).toEqual([1, 2]);
  const output = scratch("%Y.tro");
  const late = csvFile(weatherAt("ALPH", 48, 600, ["2050-12-30T00:00Z", "2051-01-02T00:00Z"]));
  await expect(
    predict({ inputs: [late], coefficients, grid: gpt2w, output: join(dirname(output), "%Y/a.tro") }),
  ).rejects.toThrow(/only the years 1951 to 2050/);
  mkdirSync(join(dirname(output), "2021.tro"));
  await expect(predict({ inputs: [csvFile(rows)], coefficients, grid: gpt2w, output })).rejects.toThrow(
    /it is a folder/,
  );
  expect(readdirSync(dirname(output))).toEqual(["2021.tro"]);
});
