// What a doubt does to a job, on synthetic rows with planted faults and on sound real records.
import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compare, design, fit, validate, verify } from "../../src/index.js";
import { runFit } from "../../src/jobs/fit.js";
import { csvFile, data, GPT2W, longIt, run, SOUNDINGS, scratch, VMF1_DAY, withReference } from "../helpers/files.js";
import { expectClose, expectWithin, globalOf, gridFile, simulated } from "../helpers/jobs.js";

const grid = gridFile();
const placed = (row) => ({ ...row, height_m: 195 });
const lowestFirst = (a, b) => a.height_m - b.height_m;
const network = (await simulated({ sites: 13, days: 365, stepHours: 24, grid })).sort(lowestFirst).map(placed);
const stations = [...new Set(network.map(({ station }) => station))];
const inputOf = (rows) => ({ inputs: [csvFile(rows)], grid });

/** Total delays at 155 m above sea level. At the `spoilt` stations the pressure is sea level's. */
function totals(rows, spoilt) {
  return rows.map(
    ({ zwd_m, background_zwd_m, background_temperature_c, background_vapour_pressure_hpa, ...row }, i) => {
      const stationHpa = 994.8 + 4 * Math.sin(i);
      const zhdM =
        (0.0022768 * stationHpa) / (1 - 0.00266 * Math.cos((row.lat_deg * Math.PI) / 90) - 0.28e-6 * row.height_m);
      const seaLevelHpa = stationHpa * Math.exp((9.80665 * 155) / (287.05 * (row.temperature_c + 274.7)));
      return { ...row, ztd_m: zwd_m + zhdM, pressure_hpa: spoilt.includes(row.station) ? seaLevelHpa : stationHpa };
    },
  );
}

/** The flags that a stop gives first. */
const cureIn = (stderr) =>
  /Give (--.*?) to mend/
    .exec(stderr.slice(stderr.indexOf("too many rows")))[1]
    .match(/'[^']*'|\S+/g)
    .map((word) => word.replaceAll("'", ""));

describe("a pressure at sea level", () => {
  const one = network.filter(({ station }) => station === stations[0]);

  test("stops a site's fit without a file, and the first advice gives the right level", async () => {
    const [output, normals, report] = [scratch("c.json"), scratch("n.json"), scratch("r.html")];
    const words = ["fit", csvFile(totals(one, stations)), "--grid", grid, "--model", "site", "-o", output];
    const { status, stdout, stderr } = run([...words, "--save-normals", normals, "--report", report]);
    expect([status, ...[output, normals, report].map(existsSync)]).toEqual([1, false, false, true]);
    expect(stdout).toMatch(/^Use the published values/m);
    expect(stderr.trim()).toMatch(new RegExp(`--accept sea-level-pressure:${stations[0]} keeps them`));
    const cured = JSON.parse(run([...words, ...cureIn(stderr), "--json"]).stdout);
    const sound = await fit({ ...inputOf(totals(one, [])), model: ["site"] });
    const level = (result) => globalOf(result, "site").values[4];
    expect(existsSync(output)).toBe(true);
    expectWithin(level(cured), level(sound), 0.005);
  });

  test.each([
    [1, {}, "dropped", 12],
    [1, { accept: [`sea-level-pressure:${stations[0]}`] }, "accepted", 13],
    [1, { screening: false }, "accepted", 13],
    [2, {}, "open", 13],
    [2, { accept: ["clock"] }, "open", 13],
    [2, { accept: ["sea-level-pressure"] }, "accepted", 13],
    [2, { screening: false }, "kept", 13],
  ])("at %d of 13 stations, with %j, is %s", async (count, options, outcome, kept) => {
    const { result, failure } = await runFit({
      ...inputOf(totals(network, stations.slice(0, count))),
      by: ["station"],
      ...options,
    });
    expect(result.doubts.map((doubt) => [doubt.kind, doubt.outcome])).toEqual(
      Array(count).fill(["sea-level-pressure", outcome]),
    );
    expect([Boolean(failure), result.rows.used, result.rows.dropped.doubted ?? 0]).toEqual([
      outcome === "open",
      365 * kept,
      365 * (13 - kept),
    ]);
    expect(result.recommendation.doubts.length > 0).toBe(["open", "kept"].includes(outcome));
  });

  test("at a few stations is cured by leaving those out", () => {
    const words = ["fit", csvFile(totals(network, stations.slice(0, 3))), "--grid", grid];
    const cure = cureIn(run(words).stderr);
    expect(cure).toEqual(
      stations
        .slice(0, 3)
        .sort()
        .flatMap((name) => ["--exclude", name]),
    );
    expect(run([...words, ...cure]).status).toBe(0);
  });

  test("stops compare and design too, and leaves validate without advice", async () => {
    const [input, output] = [inputOf(totals(network, stations)), scratch("c.json")];
    await expect(compare({ ...input, candidates: { global: {} }, output })).rejects.toThrow(/in doubt/);
    await expect(design(input)).rejects.toThrow(/in doubt/);
    expect(existsSync(output)).toBe(false);
    const { recommendation } = await validate({ ...input, coefficients: "landskron2016" });
    expect(recommendation).toMatchObject({ use: "published", doubts: expect.arrayContaining(["sea-level-pressure"]) });
  });

  test("at one station is dropped from validate's served rows, and once from a chain of normals", async () => {
    const [input, saveNormals] = [inputOf(totals(network, [stations[0]])), scratch("n.json")];
    expect((await validate({ ...input, coefficients: "landskron2016" })).served.n).toBe(12 * 365);
    const first = await fit({ ...input, saveNormals });
    expect((await fit({ inputs: [saveNormals] })).rows).toEqual(first.rows);
    expect((await verify({ ...input, coefficients: first })).failures).toEqual([]);
  });

  test("that normals hold stays accepted, and stops a fit where it was only kept", async () => {
    const input = inputOf(totals(network, stations.slice(0, 2)));
    const [accepted, kept] = [scratch("n.json"), scratch("n.json")];
    await fit({ ...input, accept: ["sea-level-pressure"], saveNormals: accepted });
    await fit({ ...input, screening: false, saveNormals: kept });
    expect((await fit({ inputs: [accepted] })).doubts[0].outcome).toBe("accepted");
    await expect(fit({ inputs: [kept] })).rejects.toThrow(/in doubt/);
  });
});

test("a year scaled by 1.3 stops the fit, and the first advice gives the fit of the others", async () => {
  const rows = await simulated({ sites: 4, days: 1095, stepHours: 24 });
  const words = [
    "fit",
    csvFile(rows.map((row) => (row.time.startsWith("2014") ? { ...row, zwd_m: 1.3 * row.zwd_m } : row))),
  ];
  const { status, stderr } = run(words);
  expect(status).toBe(1);
  const sound = await fit({ inputs: [csvFile(rows.filter(({ time }) => !time.startsWith("2014")))] });
  expectClose(
    globalOf(JSON.parse(run([...words, ...cureIn(stderr), "--json"]).stdout)).values,
    globalOf(sound).values,
    1e-9,
  );
});

test("--strict also stops a fit or a file that is worse than the published values", async () => {
  const [input, output] = [inputOf(await simulated({ days: 365, stepHours: 24, grid })), scratch("c.json")];
  await expect(fit({ ...input, model: ["custom"], terms: ["e:annual"], strict: true, output })).rejects.toThrow(
    /worse than the published/,
  );
  expect(existsSync(output)).toBe(false);
  const coefficients = await fit({
    ...inputOf(await simulated({ from: "2010", days: 365, stepHours: 24, m2: 0.012, grid })),
    strict: true,
  });
  await expect(validate({ ...input, coefficients, strict: true })).rejects.toThrow(/worse than the published/);
});

test("a fit at one site has nothing to check for being at one site", async () => {
  const { warnings, notes } = await fit({ inputs: [csvFile(await simulated({ sites: 1 }))] });
  expect([notes.length, warnings]).toEqual([1, notes]);
});

withReference("sound real records", () => {
  test("the VMF1 day loses IQQE alone, and gives the values of oracle/FITS.md", async () => {
    const result = await fit(VMF1_DAY);
    expect(result.doubts).toMatchObject([{ kind: "background", station: "IQQE", outcome: "dropped" }]);
    expectClose(
      [globalOf(result, "temperature").values, globalOf(result).values],
      [0.00142663, 0.00016893, 0.00884132],
      1e-4,
    );
  });

  const suominet = (name) => ({
    inputs: readdirSync(data("suominet"))
      .filter((file) => file.startsWith(name))
      .map((file) => data(`suominet/${file}`)),
    stations: [data("stations/suominet.ell")],
  });
  const table = (path, terms) => () => ({ inputs: [data(path)], ...(terms && { terms: [`T,e,zwd0,${terms}`] }) });
  const RECORDS = {
    SA46: () => suominet("SA46dy"),
    P014: () => suominet("P014"),
    soundings: () => ({ ...SOUNDINGS, screening: true }),
    Brisbane: table("radiosonde/brisbane-2010-2016.csv"),
    "soundings of one day": table("radiosonde/world-2008-12-08.csv"),
    Brazil: table("gnss/brazil-2012.csv.gz", "zwd0:dimming"),
    airports: table("pwv/airports-sky.csv.gz", "zwd0:cloud,zwd0:rain"),
    reanalysis: table("pwv/reanalysis-sites.csv.gz"),
    "reanalysis with cloud": table("pwv/reanalysis-sky.csv.gz", "zwd0:cloud"),
    Oklahoma: table("pwv/oklahoma-longwave.csv.gz", "zwd0:lw"),
    forecasts: table("pwv/forecast-longwave.csv.gz", "zwd0:lw,zwd0:cloud"),
  };

  longIt.each(Object.keys(RECORDS))(
    "%s is not stopped, whole or year by year, and loses under 1 %% to doubts",
    async (name) => {
      const options = { ...RECORDS[name](), grid: GPT2W };
      const whole = await fit(options);
      const years = whole.years
        .filter(({ rows }) => rows > 200)
        .map(({ year }) => ({ from: String(year), to: String(year) }));
      for (const period of [undefined, ...years]) {
        const { rows } = period ? await fit({ ...options, ...period }) : whole;
        expect((rows.dropped.doubted ?? 0) / rows.used, JSON.stringify(period)).toBeLessThan(0.01);
      }
    },
  );
});
