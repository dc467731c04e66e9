// What the programs' readers need, from "What the real readers did" in the reference folder's formats/DELAY-FILES.md.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { suominetIn } from "../../bench/site-trials.mjs";
import { convert, predict } from "../../src/index.js";
import { csvFile, data, GPT2W, run, scratch, sharedCase, textOf, withReference } from "../helpers/files.js";
import { expectWithin, gridFile, read } from "../helpers/jobs.js";

const [gpt2w, gpt3] = [gridFile(), gridFile({ model: "gpt3" })];
const coefficients = "landskron2016-sigma";
const [MINUTE, HOUR, DAY, START] = [6e4, 36e5, 864e5, Date.UTC(2021, 6, 1)];
const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Synthetic weather, moister than the background, at these minutes after the start. */
const weatherAt = (minutes, station = "ALPH") =>
  minutes.map((minute) => ({
    ...{ station, time: new Date(START + minute * MINUTE).toISOString(), lat_deg: 48, lon_deg: 11.5, height_m: 40 },
    ...{
      temperature_c: 24 + 3 * Math.sin((minute - 470) / 229),
      humidity_pct: 70 + 5 * Math.sin(minute / 400),
      pressure_hpa: 1020 + Math.sin(minute / 500),
    },
  }));
const hours = (count) => range(count).map((hour) => 60 * hour);

async function written(name, rows, options) {
  const output = scratch(name);
  const inputs = rows && [csvFile(rows)];
  const result = await predict({
    inputs,
    coefficients,
    grid: name.includes("vmf3") ? gpt3 : gpt2w,
    output,
    ...options,
  });
  return { ...result, output, said: result.warnings.join("\n") };
}
const linesOf = (path, keeps) =>
  textOf(path)
    .split("\n")
    .filter((line) => keeps.test(line));
const vmfOf = (path) =>
  linesOf(path, /^[^#]/)
    .map((line) => line.split(/ +/))
    .map(([name, mjd, , , zhdM, zwdM]) => ({ name, mjd: +mjd, zhdM: +zhdM, zwdM: +zwdM }));
const troOf = (path) =>
  linesOf(path, /^ \w{4} \d\d:/).map((line) => ({
    epoch: line.slice(6, 18),
    totalM: line.slice(18, 25) / 1000,
    sigmaM: line.slice(25) / 1000,
  }));

function expectEqualSteps(rows, stepS) {
  const steps = rows.slice(1).map(({ mjd }, i) => Math.abs(86_400 * (mjd - rows[i].mjd) - stepS));
  expect(steps.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-5);
}

/** How far a natural cubic spline through equal steps lies from the straight line, midway between the rows. */
function splineOvershoot(values) {
  const [curvature, lower] = [values.map(() => 0), values.map(() => 0)];
  for (let i = 1; i < values.length - 1; i++) {
    lower[i] = 1 / (4 - lower[i - 1]);
    curvature[i] = (6 * (values[i + 1] - 2 * values[i] + values[i - 1]) - curvature[i - 1]) * lower[i];
  }
  for (let i = values.length - 2; i > 0; i--) curvature[i] -= lower[i] * curvature[i + 1];
  return curvature.slice(1).reduce((most, next, i) => Math.max(most, Math.abs(next + curvature[i]) / 16), 0);
}

describe("the epochs", () => {
  test.each([
    ["every five minutes", range(600).map((i) => 5 * i), {}, 300, 600],
    [
      "hourly at minute 53, with other reports between",
      [...hours(72).map((minute) => minute + 53), 130, 700].sort((a, b) => a - b),
      {},
      3600,
      72,
    ],
    ["six-hourly with one missing", [0, 360, 720, 1440, 1800], {}, 21_600, 6],
    ["from a clock that wanders", range(145).map((i) => 10 * i + Math.round(20 * Math.sin(i * i)) / 60), {}, 600, 144],
    ["at a finer chosen step", hours(25), { stepMinutes: 20 }, 1200, 73],
    ["at a coarser chosen step", hours(25).slice(1), { stepMinutes: 360 }, 21_600, 4],
  ])("are regular for weather %s", async (_, minutes, options, stepS, count) => {
    const rows = vmfOf((await written("a.vmf3_g", weatherAt(minutes), options)).output);
    expectEqualSteps(rows, stepS);
    expectWithin(rows.length, count, 1);
  });

  test("keep whole weather as it is, and say nothing of gaps", async () => {
    const { output, predictions, said } = await written("a.vmf1_g", weatherAt(hours(72)));
    expect(vmfOf(output).map(({ zwdM }) => zwdM)).toEqual(predictions.map(({ zwdM }) => Number(zwdM.toFixed(4))));
    expect(said + textOf(output)).not.toMatch(/filled/);
  });

  test.each([
    [[...range(500), 5e7], {}, /step of 60 s, and its longest gap is from 2021-07-01T08:19/],
    [[0, 5e5], { stepMinutes: 0.05 }, /10,000,001 epochs for 2 rows/],
    [[10, 20], { stepMinutes: 60 }, /no epoch of that step/],
  ])("are refused where they would be absurd (%#)", async (minutes, options, message) => {
    await expect(written("a.vmf1_g", weatherAt(minutes), options)).rejects.toThrow(message);
  });
});

describe("a gap", () => {
  const whole = weatherAt(hours(24 * 21));
  const cut = (first, count, change) =>
    whole.flatMap((row, i) => (i < first || i >= first + count ? row : change ? { ...row, ...change } : []));

  test.each([
    ["of rows", undefined],
    ["of all readings", { temperature_c: null, humidity_pct: null, pressure_hpa: null }],
    ["of the humidity", { humidity_pct: null }],
  ])("%s is bridged when short, and counted in a warning and in the head", async (_, change) => {
    const { output, said } = await written("a.vmf1_g", cut(30, 2, change));
    const [filled, uncut] = [output, (await written("a.vmf1_g", whole)).output].map(vmfOf);
    for (const key of ["zhdM", "zwdM"]) expectWithin(filled[30][key], uncut[30][key], 0.003);
    for (const text of [said, textOf(output)])
      expect(text).toMatch(/2 of 504 epochs lack weather.*gap is 3 h at ALPH, from 2021-07-02T05:00/s);
  });

  test("passes smoothly into the background and its σ when long", async () => {
    const rows = troOf((await written("a.tro", cut(24, 24 * 19))).output);
    const bare = whole.map((row) => ({ ...row, pressure_hpa: null }));
    const background = troOf((await written("a.tro", bare, { model: "background" })).output);
    expect(rows[23].totalM - background[23].totalM).toBeGreaterThan(0.05);
    for (const key of ["totalM", "sigmaM"]) expectWithin(rows[252][key], background[252][key], 2e-4);
    expect(Math.max(...rows.slice(1).map(({ totalM }, i) => Math.abs(totalM - rows[i].totalM)))).toBeLessThan(0.015);
  });
});

describe("the readers' rules", () => {
  test("raPPPid and VieVS: names are in upper case", async () => {
    expect(vmfOf((await written("a.vmf1_r", weatherAt([0], "Wettzell"))).output)[0].name).toBe("WETTZELL");
    expect(textOf((await written("a.tro", weatherAt([0]), { name: "pots" })).output)).not.toContain("pots");
  });

  test.each([0, 15])("raPPPid: each day runs from second 0 to second 86400, with rows at minute %i", async (offset) => {
    const { output } = await written(
      "%Y%j.tro",
      weatherAt(
        hours(60)
          .slice(5)
          .map((minute) => minute + offset),
      ),
    );
    const paths = readdirSync(dirname(output)).map((name) => join(dirname(output), name));
    const days = paths.map(troOf);
    expect(days.map((day) => [day[0].epoch, day.at(-1).epoch])).toEqual(
      [182, 183, 184].map((day) => [`21:${day}:00000`, `21:${day}:86400`]),
    );
    expect(days[0].at(-1).totalM).toBe(days[1][0].totalM);
    expect((await read(paths[0])).at(-1).time).toBe("2021-07-02T00:00:00Z");
  });

  test.each([
    ["at 15 and 45 minutes past the hour", range(48).map((i) => 15 + 30 * i), 900],
    ["on the half hour", hours(24).map((minute) => minute + 30), 1800],
    ["at minute 53", hours(24).map((minute) => minute + 53), 3600],
    ["every 7 minutes", range(200).map((i) => 7 * i), 300],
  ])("raPPPid: a day has equal steps, with rows %s", async (_, minutes, stepS) => {
    const seconds = troOf((await written("a.tro", weatherAt(minutes))).output).map(({ epoch }) => +epoch.slice(7));
    expect(seconds).toEqual(range(86_400 / stepS + 1).map((i) => i * stepS));
  });

  test("raPPPid: a chosen step must meet midnight", async () => {
    await expect(written("a.tro", weatherAt(hours(24)), { stepMinutes: 7 })).rejects.toThrow(/must divide 1440/);
  });

  test.each([
    [6, 6],
    [8, 4],
    [12, 6],
    [24, 6],
  ])("VieVS: weather every %i h gives steps of %i h, through its own rows", async (ownHours, stepHours) => {
    const weather = weatherAt(range(30).map((i) => 60 * ownHours * i + 60));
    const { output, predictions, said } = await written("y%Y.vmf1_r", weather);
    const rows = vmfOf(join(dirname(output), "y2021.vmf1_r"));
    expectEqualSteps(rows, 3600 * stepHours);
    expect(rows.filter((_, i) => (i * stepHours) % ownHours === 0).map(({ zwdM }) => zwdM)).toEqual(
      predictions.map(({ zwdM }) => Number(zwdM.toFixed(4))),
    );
    expect(said).not.toMatch(/VieVS/);
  });

  test("VieVS: a chosen step above 6 h gets a warning", async () => {
    const { said } = await written("a.vmf1_r", weatherAt(hours(240)), { stepMinutes: 720 });
    expect(said).toMatch(/VieVS refuses steps of more than 6 h/);
  });

  test("all: the longest gap may lie before the first row or after the last", async () => {
    const { output, said } = await written("a.tro", weatherAt([600, 660, 720]));
    for (const text of [said, textOf(output)])
      expect(text).toMatch(/22 of 25 epochs lack weather.*gap is 12 h at ALPH, from 2021-07-01T12:00/s);
  });

  test("raPPPid: no comment in the solution holds the station's name", async () => {
    expect(textOf((await written("a.tro", weatherAt([0], "SITE"))).output).split("+TROP/SOLUTION")[1]).not.toMatch(
      /^\*/m,
    );
  });

  test("midgard: the description has two keywords or more", async () => {
    const { output } = await written("a.tro", weatherAt(hours(3)));
    expect(linesOf(output, /^ S[AO]/).map((line) => [line.slice(1, 30).trim(), line.slice(31).trim()])).toEqual([
      ["SAMPLING INTERVAL", "3600"],
      ["SAMPLING TROP", "3600"],
      ["SOLUTION_FIELDS_1", "TROTOT STDDEV"],
    ]);
  });

  test.each([
    ["a.tro", weatherAt(hours(48)), weatherAt(hours(25)), /raPPPid takes one day to a file/],
    ["y%Y.vmf1_r", weatherAt(hours(25)), weatherAt(hours(96)), /VieVS needs four epochs/],
    ["%Y%j.vmf1_g", weatherAt(hours(24)), weatherAt(hours(72)), /the day before and the day after/],
    [
      "a.vmf3_g",
      [...weatherAt(hours(9)), ...weatherAt(hours(5), "BETA")],
      [...weatherAt(hours(9)), ...weatherAt(hours(9), "BETA")],
      /For GROOPS/,
    ],
  ])("%s gets a warning only where it cannot serve", async (name, unfit, sound, warning) => {
    expect([warning.test((await written(name, unfit)).said), warning.test((await written(name, sound)).said)]).toEqual([
      true,
      false,
    ]);
  });
});

test.each([
  ["x.tro.gz", [], /^%=TRO/, undefined],
  ["x.csv.gz", [], /^station,/, undefined],
  ["x.json.gz", [], /^\[/, undefined],
  ["x.vmf1_g", ["--json"], /^# Predictions/, /--json has no effect/],
  ["x.csv", ["--json"], /^\[/, /is JSON, although its name ends in .csv/],
  ["x.nc", [], /^station,/, /is CSV, although its name ends in .nc/],
  ["%Y%j.csv", [], /^station,/, /%Y stays in the output's name/],
  ["%m.vmf1_g", [], /^# Predictions/, /%m stays/],
])("-o %s %j holds what its name says, or gets a warning", (name, words, start, warning) => {
  const output = scratch(name);
  const { stderr } = run([
    "predict",
    csvFile(weatherAt(hours(3))),
    "-c",
    coefficients,
    "--grid",
    gpt2w,
    "-o",
    output,
    ...words,
  ]);
  expect(String(name.endsWith(".gz") ? gunzipSync(readFileSync(output)) : readFileSync(output))).toMatch(start);
  expect(stderr).toEqual(warning ? expect.stringMatching(warning) : expect.not.stringMatching(/name/));
});

withReference("real gaps", () => {
  const RECORDS = [
    [
      "minutes-gap.csv",
      { inputs: [sharedCase("series/minutes-gap.csv")], lat: 49.1, lon: 12.9, height: 669, name: "WTZR" },
      60,
    ],
    ...range(10).map((i) => [`SA46 in ${2010 + i}`, suominetIn(data(""), `SA46*_${2010 + i}`), 1800]),
  ];

  test.each(RECORDS)("%s has equal steps, and a spline stays near its rows", async (_, input, stepS) => {
    const rows = vmfOf((await written("a.vmf1_g", undefined, { ...input, grid: GPT2W })).output);
    expectEqualSteps(rows, stepS);
    for (const key of ["zhdM", "zwdM"]) expect(splineOvershoot(rows.map((row) => row[key]))).toBeLessThan(0.015);
  });

  test.each([1, 6, 24, 72, 168])(
    "of %i h in a year of SA46 are filled better than by the background",
    async (gapHours) => {
      const all = (await convert({ ...suominetIn(data(""), "SA46dy_2018"), grid: GPT2W })).columns();
      const isCut = (timeMs) => (timeMs - all.time[0]) % (gapHours * HOUR + 2 * DAY) >= 2 * DAY;
      const tableOf = (keeps) => ({
        columns: Object.fromEntries(
          Object.entries(all).map(([key, values]) => [key, values.filter((_, i) => keeps(i))]),
        ),
      });
      const troWith = async (table, more) => {
        const { output } = await written("a.tro", undefined, { inputs: [table], grid: GPT2W, ...more });
        return new Map((await read(output)).map((row, i) => [Date.parse(row.time), { ...row, i }])).set(
          "lines",
          troOf(output),
        );
      };
      const uncut = tableOf(() => true);
      const bare = { columns: { ...uncut.columns, pressureHpa: undefined } };
      const files = [
        await troWith(uncut),
        await troWith(tableOf((i) => !isCut(all.time[i]))),
        await troWith(bare, { model: "background" }),
      ];
      const judged = range(all.time.length).filter(
        (i) => isCut(all.time[i]) && files[1].has(all.time[i]) && all.vapourPressureHpa[i] > 0 && all.ztdM[i] > 0,
      );
      const [whole, filled, background] = files.map((file) =>
        judged.map((i) => file.get("lines")[file.get(all.time[i]).i]),
      );
      const meanOf = (pick) => judged.reduce((sum, _, j) => sum + pick(j), 0) / judged.length;
      const errorOf = (rows) => meanOf((j) => Math.abs(rows[j].totalM - whole[j].totalM));
      const held = (truthM) => meanOf((j) => Number(Math.abs(filled[j].totalM - truthM(j)) <= 1.96 * filled[j].sigmaM));
      const shares = [held((j) => whole[j].totalM), held((j) => all.ztdM[judged[j]])];
      console.info(
        `${gapHours} h: ${[filled, background].map((rows) => (1000 * errorOf(rows)).toFixed(1))} mm, held ${shares}`,
      );
      expect(errorOf(filled)).toBeLessThan(errorOf(background));
      expect(Math.min(...shares)).toBeGreaterThanOrEqual(0.9);
    },
  );
});
