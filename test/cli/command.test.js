import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import {
  COMMAND,
  csvFile,
  EMBEDDED,
  findTool,
  fixture,
  records,
  run,
  scratch,
  start,
  textOf,
  withTool,
} from "../helpers/files.js";
import { gridFile } from "../helpers/jobs.js";

const rows = records(textOf(EMBEDDED));
const grid = gridFile();
const shell = (line) =>
  spawnSync("bash", ["-c", line.replace(/tropofit(?= )/, `"${process.execPath}" "${COMMAND}"`)], { encoding: "utf8" });

it("fits, prints the summary, and predicts from the file", () => {
  const output = scratch("c.json");
  const { stdout, stderr } = run(["fit", EMBEDDED, "--bbox", "-180,-90,180,90", "-o", output]);
  expect(stdout).toMatch(
    /4,560 SYNTHETIC rows.*background +2.40 .*M2 \[m\/hPa\] +0.00906 +0.00049 .* 0.0092.*Correlation of M1 and M2/s,
  );
  expect(stderr).toBe(`Wrote ${output}\n`);
  const point = run([
    "predict",
    "-c",
    output,
    "--grid",
    grid,
    "--lat",
    "-1e-3",
    "--lon",
    "-70.8",
    "--height",
    "-5",
    "--time",
    "2020-01-01",
    "--temperature",
    "-.5",
    "--json",
  ]);
  expect(Object.keys(JSON.parse(point.stdout))).toEqual([
    "zwdM",
    "sigmaM",
    "backgroundZwdM",
    "model",
    "group",
    "flags",
    "source",
  ]);
  expect(point.stderr).toMatch(/fitted on the table's own background but are used with GPT2w/);
});

it("has an embedded set that simulate makes", () => expect(run(["simulate"]).stdout).toBe(textOf(EMBEDDED)));

it("opens with a fit that resembles a real one", () => {
  const { models, uncorrected, warnings } = JSON.parse(run(["fit", EMBEDDED, "--json"]).stdout);
  const [alone, both] = [models.temperature.global, models["temperature-humidity"].global];
  // M, M1 and M2 of Landskron et al. (2016).
  const published = [0.0018, 0.0005, 0.0092];
  for (const [j, [low, high]] of [...alone.confidence95, ...both.confidence95].entries())
    expect([low < published[j], published[j] < high]).toEqual([true, true]);
  const gainPct = 100 * (1 - both.metrics.meanAbsoluteDifferenceM / uncorrected.metrics.meanAbsoluteDifferenceM);
  expect(Math.abs(gainPct - 30)).toBeLessThan(5);
  expect(warnings).toEqual([]);
});

it("reads standard input", () =>
  expect(
    run(["convert", "-", "-o", "-"], { input: textOf(EMBEDDED) })
      .stdout.split("\n")
      .slice(1),
  ).toEqual(textOf(EMBEDDED).split("\n").slice(1)));

it.each([
  [[scratch("empty.csv", "")], 1, /empty.csv: the file is empty/],
  [[scratch("cut.csv", textOf(EMBEDDED).slice(0, 1000))], 1, /cut.csv, line \d+: .*cut off/],
  [[scratch("poem.txt", "No delays\nin here.\n")], 1, /poem.txt, line 1: the format is not recognised/],
  [["absent.csv"], 1, /absent.csv: cannot read it: no such file/],
  [[EMBEDDED, "--grid", fixture("text/stations.ell")], 1, /stations.ell: line 1: not a GPT2w or GPT3 grid/],
  [[fixture("text/table.csv")], 1, /gpt2_5w.grd: TROPOFIT_OFFLINE/],
  [[csvFile(rows.slice(0, 2))], 1, /too few rows/],
  [[csvFile(rows.slice(0, 9).map((row) => ({ ...row, temperature_c: 5 })))], 1, /temperature is constant.*M or M1/],
  [
    [csvFile(rows.map((row) => ({ ...row, vapour_pressure_hpa: row.background_vapour_pressure_hpa })))],
    1,
    /rank-deficient: M2/,
  ],
  [[csvFile([{ ...rows[0], lat_deg: 91 }])], 1, /line 2: the latitude/],
  [[EMBEDDED, "--threads", "many"], 2, /--threads must be a whole number/],
  [[EMBEDDED, "--bbox", "0,0,10,91"], 2, /--bbox must be/],
  [[EMBEDDED, "--from", "2014", "--to", "2013"], 2, /lies after/],
  [[EMBEDDED, "--to", "2013-13"], 2, /--to must be/],
  [[EMBEDDED, "--to", "2013", "--to", "2014"], 2, /only once/],
  [[EMBEDDED, "--covarience", "cluster"], 2, /Did you mean --covariance\?/],
  [[EMBEDDED, "--constructor", "1"], 2, /unknown option --constructor/],
  [[EMBEDDED, "--no-toString"], 2, /unknown option --no-toString/],
  [[EMBEDDED, "--grid"], 2, /grid/],
  [[], 2, /no input/],
])("fails with one message and no output (%#)", (words, status, message) => {
  const output = scratch("c.json");
  const result = run(["fit", "-o", output, ...words]);
  expect([result.status, result.stdout, readdirSync(dirname(output))]).toEqual([status, "", []]);
  expect(result.stderr).toMatch(message);
  expect(result.stderr).toMatch(/^tropofit: [^\n]*\n$/);
});

it("refuses a latitude of 91 and a mistyped command as wrong usage", () => {
  expect(run(["predict", "-c", "landskron2016", "--lat", "91"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--lat must be/),
  });
  expect(run(["valdate"])).toMatchObject({ status: 2, stderr: expect.stringMatching(/Did you mean validate\?/) });
});

it.each([
  ["fit", "--output"],
  ["compare", "--try"],
  ["validate", "--coefficients"],
  ["predict", "--coefficients"],
  ["export", "--coefficients"],
  ["convert", "--output"],
  ["diff", "--fail-above-mm"],
  ["verify", "--met"],
  ["download", "--from"],
  ["simulate", "--output"],
])("%s --help leads with %s and a few others, lists each once, and has an example", (name, first) => {
  const { status, stdout } = run([name, "--help"]);
  const flagsIn = (text) => text.match(/(?<=^ {2}(-\w, | {4})?)--[\w-]+/gm);
  const [, , leading] = stdout.split("\n\n");
  expect([status, leading.split("\n")[0], flagsIn(leading)[0]]).toEqual([0, "Main options:", first]);
  expect(flagsIn(leading).length).toBeLessThanOrEqual(7);
  expect(flagsIn(stdout)).toEqual([...new Set(flagsIn(stdout))]);
  expect(stdout).toMatch(new RegExp(`Examples:\n#.*\ntropofit ${name} `));
});

it("never writes over an input, even through a link", () => {
  const input = csvFile(rows);
  const link = scratch("link.csv");
  symlinkSync(input, link);
  expect(run(["fit", input, "-o", link])).toMatchObject({ status: 2, stderr: expect.stringMatching(/also an input/) });
  expect(records(textOf(input))).toEqual(rows);
});

it("shows control characters in a name as text", () => {
  const { stdout } = run([
    "fit",
    csvFile(rows.map((row) => ({ ...row, station: `\x1b[2J${row.station}` }))),
    "--by",
    "station",
  ]);
  expect(stdout).toContain("\\u001b[2JKOKEE");
  expect(stdout).not.toContain("\x1b");
});

describe("an interrupted write", () => {
  it.each(["SIGKILL", "SIGINT"])("leaves the earlier file whole after %s", async (signal) => {
    const output = scratch("big.csv", "earlier");
    const { child, done } = start(["simulate", "--days", "3000", "--step-hours", "1", "-o", output]);
    while (readdirSync(dirname(output)).length < 2 && child.exitCode === null) await sleep(5);
    child.kill(signal);
    expect(await done).toMatchObject({ signal, stderr: "" });
    expect(textOf(output)).toBe("earlier");
    if (signal === "SIGINT") expect(readdirSync(dirname(output))).toEqual(["big.csv"]);
  });

  it("takes back the folders of --figures after SIGINT", async () => {
    const [outer, report] = [scratch("outer"), scratch("pipe.html")];
    const figures = join(outer, "plots");
    // Nobody reads the pipe, so the run waits there, with the coefficient file staged.
    spawnSync("mkfifo", [report]);
    const { child, done } = start([
      "fit",
      EMBEDDED,
      "-o",
      join(figures, "c.json"),
      "--report",
      report,
      "--figures",
      figures,
    ]);
    while (!(existsSync(figures) && readdirSync(figures).length > 0) && child.exitCode === null) await sleep(5);
    child.kill("SIGINT");
    expect(await done).toMatchObject({ signal: "SIGINT" });
    expect(existsSync(outer)).toBe(false);
  });

  it("leaves nothing when the disk takes no more", () => {
    const output = scratch("big.csv");
    expect(shell(`trap '' XFSZ; ulimit -f 8; tropofit simulate -o "${output}"`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^tropofit: .*cannot write it[^\n]*\n$/),
    });
    expect(readdirSync(dirname(output))).toEqual([]);
  });

  it.skipIf(!existsSync("/dev/full"))("says so when standard output is full", () => {
    expect(shell("tropofit simulate > /dev/full")).toMatchObject({
      status: 1,
      stderr: "tropofit: cannot write the result: the disk is full\n",
    });
  });

  it("is quiet when the pipe closes", () =>
    expect(shell("set -o pipefail; tropofit simulate --days 2000 | head -c 11")).toMatchObject({
      status: 0,
      stdout: "# SYNTHETIC",
      stderr: "",
    }));
});

withTool(findTool("script"))("the progress bar", () => {
  it("shows on a terminal, and never in a pipe", () => {
    const slow = scratch(
      "slow.sh",
      `(head -n 2000 "${EMBEDDED}"; sleep 1.5; tail -n +2001 "${EMBEDDED}") | "${process.execPath}" "${COMMAND}" fit -`,
    );
    expect(shell(`script -qec "bash ${slow}" /dev/null`).stdout).toMatch(/Reading .*MB/);
    expect(shell(`bash ${slow}`)).toMatchObject({ status: 0, stderr: "" });
  });
});
