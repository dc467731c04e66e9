// A series of releases over several years, on synthetic rows.
import { spawnSync } from "node:child_process";
import { existsSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { diff, fit, predict, verify } from "../../src/index.js";
import { COMMAND, csvFile, data, GPT2W, project, scratch, textOf, toCsv, withReference } from "../helpers/files.js";
import { cloudy, ellText, expectClose, globalOf, gridFile, simulated } from "../helpers/jobs.js";

const TERMS = { terms: ["T,e,zwd0,zwd0:cloud"] };
const REGIONS = project("datasets/regions.geojson");
const YEAR = { days: 365, stepHours: 48 };
const rows = await cloudy({ ...YEAR, sites: 4 });
const normalsOf = async (some, more) => {
  const saveNormals = scratch("n.json");
  await fit({ inputs: [csvFile(some)], saveNormals, ...more });
  return saveNormals;
};

describe("corrected rows", () => {
  const changed = (change, isChanged = () => true) =>
    rows.map((row, i) => (isChanged(row, i) ? { ...row, ...change(row) } : row));
  const wetter = ({ zwd_m }) => ({ zwd_m: zwd_m + 0.005 });
  const CASES = [
    ["other delays", changed(wetter), true],
    ["other delays in one month", changed(wetter, ({ time }) => time.includes("-03-")), true],
    ["another extra", changed(({ cloud }) => ({ cloud: 1 - cloud })), true],
    ["one other epoch", changed(wetter, (_, i) => i === 40), false],
    [
      "fewer digits",
      changed(({ zwd_m, temperature_c }) => ({
        zwd_m: Number(zwd_m.toFixed(5)),
        temperature_c: Number(temperature_c.toFixed(2)),
      })),
      false,
    ],
    ["a column that the fit does not read", changed(({ pressure_hpa }) => ({ pressure_hpa: pressure_hpa + 1 })), false],
  ];

  test.each(CASES)("with %s, beside normals or rows", async (_, other, stops) => {
    for (const old of [await normalsOf(rows, TERMS), csvFile(rows, "a.csv")]) {
      const outcome = fit({ inputs: [old, csvFile(other, "b.csv")], ...TERMS }).then(
        ({ rows }) => rows.used,
        ({ message }) => message,
      );
      expect(await outcome).toEqual(stops ? expect.stringMatching(/To replace (the|a) period/) : rows.length);
    }
  });

  test("at the midnights of daily solutions are settled without a stop", async () => {
    const hourly = await simulated({ sites: 1, days: 40, stepHours: 6 });
    const dayOf = (row, shiftMs = 0) => Math.floor((Date.parse(row.time) - shiftMs) / 864e5) % 2;
    const inputs = [0, 1].map((odd) => {
      const own = hourly.filter((row) => dayOf(row) === odd || dayOf(row, 1) === odd);
      return csvFile(
        own.map((row) => ({ ...row, zwd_m: row.zwd_m + 0.002 * odd })),
        `${odd}.csv`,
      );
    });
    expect((await fit({ inputs })).rows.used).toBe(hourly.length);
  });
});

test.each([
  [{ excludePeriod: [`${rows[0].station}X:2013/2013`] }, /--exclude-period names .* Did you mean/],
  [{ excludePeriod: [`${rows[0].station}:2031/2031`] }, /holds no row/],
  [{ exclude: ["NOWHERE"] }, /--exclude names NOWHERE/],
  [{ only: [rows[0].station, "NOWHERE"] }, /--only names NOWHERE/],
])("the selection %j stops, with rows and with normals", async (selection, message) => {
  for (const input of [csvFile(rows), await normalsOf(rows)])
    await expect(fit({ inputs: [input], ...selection })).rejects.toThrow(message);
});

describe("a release as a recipe", async () => {
  const [config, saveNormals] = [scratch("old.json"), scratch("n.json")];
  const options = { ...TERMS, by: [REGIONS], shrink: true, exclude: [rows[0].station], column: ["cloud=cloud:0.5"] };
  await fit({ inputs: [csvFile(rows)], ...options, to: "2013-10", id: "x", output: config, saveNormals });
  const later = csvFile(
    (await cloudy({ ...YEAR, sites: 4, from: "2014", seed: 2 })).filter(({ station }) => station !== rows[0].station),
  );

  test("gives its set-up and reading options, without its period and stamp", async () => {
    const result = await fit({ inputs: [saveNormals, later], config });
    const spelt = await fit({ inputs: [saveNormals, later], ...options, exclude: undefined });
    expect([result.id, result.grouping, result.models]).toEqual([null, spelt.grouping, spelt.models]);
    expect((await fit({ inputs: [saveNormals], config, by: ["season"] })).grouping).toEqual([{ kind: "season" }]);
  });

  test("is named where normals hold terms that a fit leaves unused", async () => {
    expect((await fit({ inputs: [saveNormals, later] })).warnings).toContainEqual(
      expect.stringMatching(/zwd0:cloud.*unused.*--config/),
    );
  });

  test("cannot name a file to write", async () => {
    const [file, output] = [JSON.parse(textOf(config)), scratch("victim.json")];
    file.provenance.options.output = output;
    await fit({ inputs: [later], config: scratch("forged.json", JSON.stringify(file)) });
    expect(existsSync(output)).toBe(false);
  });
});

test("a large mean of an extra moves neither the gate nor the flags", async () => {
  const grid = gridFile();
  const own = await cloudy({ ...YEAR, sites: 4, grid });
  const effects = [];
  for (const mean of [0, 1e6]) {
    const input = { inputs: [csvFile(own.map((row) => ({ ...row, cloud: row.cloud + mean })))], grid };
    const setUp = { terms: ["T,e,offset,cloud"], model: ["custom"] };
    const [old, now] = [await fit({ ...input, ...setUp, to: "2013-06" }), await fit({ ...input, ...setUp })];
    effects.push((await diff({ old, new: now })).largestEffectMm);
    const { predictions } = await predict({ ...input, coefficients: now });
    expect(predictions.filter(({ model, flags }) => model !== "custom" || flags.includes("outside-training"))).toEqual(
      [],
    );
  }
  expectClose(effects[1], effects[0], 0.02);
});

test("a fit on the synthetic grid is recorded as synthetic", async () => {
  const input = { inputs: [csvFile(rows.filter(({ station }) => station === rows[0].station))], screening: false };
  const results = [await fit(input), await fit({ ...input, grid: project("datasets/examples/synthetic.grd.gz") })];
  expect(results.map(({ provenance }) => provenance.synthetic)).toEqual([false, true]);
});

test("the guide's script keeps a release with terms and regions over three years", async () => {
  const folder = dirname(
    scratch("refit.sh", /```bash\n(.*?)```/s.exec(textOf(project("docs/guides/refit-and-publish.md")))[1]),
  );
  symlinkSync(COMMAND, join(folder, "tropofit"));
  const env = {
    ...process.env,
    LIMIT_MM: "7",
    PATH: [folder, dirname(process.execPath), process.env.PATH].join(delimiter),
  };
  const shell = (line) => spawnSync("bash", ["-c", line], { cwd: folder, env, encoding: "utf8" });
  const succeeds = (line) => expect(shell(line), line).toMatchObject({ status: 0 });
  const write = async (name, year, change = () => ({}), options = {}) => {
    const own = await cloudy({ ...YEAR, from: String(year), seed: year, ...options });
    writeFileSync(join(folder, "list.ell"), ellText(own));
    writeFileSync(
      join(folder, name),
      toCsv(own.map(({ lat_deg, lon_deg, height_m, cloud, ...row }) => ({ ...row, oktas: 8 * cloud, ...change(row) }))),
    );
  };
  await write("2013.csv", 2013);
  await write("biased.csv", 2014, ({ zwd_m }) => ({ zwd_m: zwd_m + 0.001 }));
  await write("2014.csv", 2014);
  await write("2015.csv", 2015);
  await write("spoilt.csv", 2015, ({ zwd_m }) => ({ zwd_m: 1.3 * zwd_m }));
  await write("cloudless.csv", 2015, (row) => ({ zwd_m: row.zwd_m - row.background_zwd_m * 0.16 }));
  const LIST = "--stations list.ell";
  const outputs = (version) =>
    `--id global --release ${version} --save-normals global-${version}.normals.json -o global-${version}.json`;
  const setUp = `--terms T,e,zwd0,zwd0:cloud --column cloud=oktas:0.125 --by ${REGIONS} --shrink`;
  succeeds(`tropofit fit 2013.csv ${LIST} ${setUp} ${outputs(1)}`);
  succeeds(`bash refit.sh 1 2 biased.csv ${LIST}`);
  for (const name of ["spoilt.csv", "cloudless.csv"])
    expect([shell(`bash refit.sh 2 3 ${name} ${LIST}`).stderr, existsSync(join(folder, "global-3.json"))]).toEqual([
      expect.stringContaining("--strict"),
      false,
    ]);
  succeeds(`bash refit.sh 2 3 2015.csv ${LIST}`);

  const { status, stderr } = shell(`tropofit fit global-3.normals.json 2014.csv ${LIST} --config global-3.json`);
  expect(status).toBe(1);
  succeeds(
    `tropofit fit global-3.normals.json --config global-3.json ${/--exclude-period '[^']*'/.exec(stderr)[0]} --save-normals cut.json`,
  );
  succeeds(`tropofit fit cut.json 2014.csv ${LIST} --config global-3.json ${outputs(4)}`);
  succeeds("tropofit verify global-4.json 2013.csv biased.csv 2014.csv 2015.csv list.ell");
  const direct = JSON.parse(shell(`tropofit fit 201[345].csv ${LIST} ${setUp} --json`).stdout);
  const release = JSON.parse(textOf(join(folder, "global-4.json")));
  expect(Object.keys(release.models.custom.groups)).toEqual(Object.keys(direct.models.custom.groups));
  expectClose(globalOf(release, "custom").values, globalOf(direct, "custom").values, 1e-8);
});

withReference("a chain with a station list", () => {
  test("is verified from its files", async () => {
    const [first, second] = [2016, 2017].map((year) => data(`suominet/SA46dy_${year}.plt`));
    const [shared, saveNormals] = [{ stations: [data("stations/suominet.ell")], grid: GPT2W }, scratch("n.json")];
    await fit({ inputs: [first], ...shared, saveNormals });
    const coefficients = await fit({ inputs: [saveNormals, second], ...shared });
    expect((await verify({ coefficients, inputs: [first, second], ...shared })).failures).toEqual([]);
  });
});
