import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { FAULTS, RECORDS, recordOf } from "../../bench/year-trials.mjs";
import * as tropofit from "../../src/index.js";
import { shellWord } from "../../src/support/errors.js";
import { COMMAND, csvFile, EMBEDDED, run, scratch, textOf, withReference } from "../helpers/files.js";
import { adviceOf, expectClose, expectWithin, globalOf, simulated } from "../helpers/jobs.js";

const { diff, fit, validate } = tropofit;
const all = await simulated({ sites: 19, from: "2013", days: 1461, stepHours: 48 });
const yearOf = ({ time }) => Number(time.slice(0, 4));
const [sound, latest] = [all.filter((row) => yearOf(row) < 2016), all.filter((row) => yearOf(row) === 2016)];
const changed = (rows, change) => rows.map((row, i) => ({ ...row, zwd_m: change(row.zwd_m, i) }));
const kindsOf = ({ doubts }) => doubts.map(({ kind }) => kind);
const normals = scratch("normals.json");
const old = await fit({ inputs: [csvFile(sound, "sound.csv")], saveNormals: normals, screening: false });
const refit = (rows, more) => fit({ inputs: [normals, csvFile(rows, "latest.csv")], screening: false, ...more });

describe("a year", () => {
  it.each([
    ["is sound", (zwdM) => zwdM, false],
    ["is scaled by 1.3", FAULTS["× 1.3"], true],
    ["is shifted by 1 cm", (zwdM) => zwdM + 0.01, true],
    ["is noisy", (zwdM, i) => zwdM + 0.04 * Math.sin(i * i), true],
  ])("that %s is judged alike from rows and from normals", async (_, change, isOdd) => {
    const rows = changed(latest, change);
    const [chained, whole] = [
      await refit(rows),
      await fit({ inputs: [csvFile([...sound, ...rows])], screening: false }),
    ];
    expect(whole.years.map((year) => [year.year, year.isOdd])).toEqual([
      [2013, false],
      [2014, false],
      [2015, false],
      [2016, isOdd],
    ]);
    expectClose(...[chained, whole].map(({ years }) => years.map(({ biasM, scatterM }) => [biasM, scatterM])), 1e-6);
    expect([kindsOf(chained), chained.recommendation.doubts]).toEqual(Array(2).fill(isOdd ? ["odd-year"] : []));
  });

  it("has the bias that was planted, also as the second of two, and can be left out as advised", async () => {
    const rows = [...sound.filter((row) => yearOf(row) === 2015), ...changed(latest, (zwdM) => zwdM + 0.01)];
    const { years } = await fit({ inputs: [csvFile(rows)], accept: ["odd-year"] });
    expectWithin(years[1].biasM, -0.01, 0.002);
    expect(years.map(({ isOdd }) => isOdd)).toEqual([false, true]);
    expect(await fit({ inputs: [csvFile(rows)], excludePeriod: ["*:2016/2016"] })).toMatchObject({
      doubts: [],
      warnings: [],
    });
  });

  it("is not odd because biased stations join or leave", async () => {
    const [leaving, joining] = [
      ["KOKEE", "MATERA", "BADARY"],
      ["FORTLEZA", "ALGOPARK", "GILCREEK"],
    ];
    const rows = all.flatMap((row) => {
      if ((yearOf(row) < 2016 ? joining : leaving).includes(row.station)) return [];
      return { ...row, zwd_m: row.zwd_m + 0.04 * joining.includes(row.station) + 0.02 * leaving.includes(row.station) };
    });
    expect(kindsOf(await fit({ inputs: [csvFile(rows)], screening: false }))).not.toContain("odd-year");
  });

  it.each(["× 1.3", "+ 3 cm"])("with delays %s is stopped by validate, by the gate and by the fit", async (fault) => {
    const rows = changed(latest, FAULTS[fault]);
    const result = await validate({ inputs: [csvFile(rows)], coefficients: old, screening: false });
    expect([kindsOf(result), result.recommendation.use]).toEqual([
      ["miscalibrated"],
      expect.stringMatching(/published|background/),
    ]);
    const gate = await diff({ old, new: await refit(rows), failAboveMm: 3 });
    expect(gate).toMatchObject({ exceeded: true, newDoubts: [{ kind: "odd-year" }] });
    expect(gate.largestSigmaChangeMm).toBeGreaterThan(3);
    const [output, saveNormals, report] = ["c.json", "n.json", "r.html"].map((name) => scratch(name));
    await expect(refit(rows, { screening: true, output, saveNormals, report })).rejects.toThrow(/--accept odd-year/);
    expect([output, saveNormals, report].map(existsSync)).toEqual([false, false, true]);
    expect(textOf(report)).toMatch(/The years.*years-temperature-humidity-M2/s);
  });

  it("sets the status of --strict, which still prints the summary", () => {
    const path = scratch("old.json", JSON.stringify(old));
    const [good, bad] = [latest, changed(latest, FAULTS["+ 3 cm"])].map((rows) => csvFile(rows));
    const jobs = [good, bad]
      .flatMap((input) => [
        ["validate", input, "-c", path],
        ["fit", normals, input],
      ])
      .map((words) => run([...words, "--strict"]));
    expect(jobs.map(({ status }) => status)).toEqual([0, 0, 1, 1]);
    expect(adviceOf(jobs[2].stdout)).toMatch(/until the doubt miscalibrated is settled/);
    expect(jobs[3].stdout).toMatch(/^ +2016 .* odd$/m);
    expect(run(["fit", normals, bad, "--strict", "-o", "-"])).toMatchObject({ status: 1, stdout: "" });
  });

  it("puts only the file in doubt whose σ fails", async () => {
    const narrow = structuredClone({ ...old, id: "narrow" });
    globalOf(narrow).errorModel = { constantM: 0.003, slope: 0 };
    const { doubts } = await validate({ inputs: [csvFile(latest)], coefficients: [{ ...old, id: "old" }, narrow] });
    expect(doubts).toMatchObject([{ kind: "miscalibrated", file: "narrow" }]);
  });
});

describe("rows for a time that normals hold", async () => {
  const [spoilt, corrected] = [scratch("spoilt.json"), csvFile(latest, "corrected.csv")];
  await refit(changed(latest, FAULTS["× 1.3"]), { saveNormals: spoilt });
  const usedOf = ({ provenance }) =>
    Object.fromEntries(provenance.inputs.map(({ name, rowsUsed }) => [name, rowsUsed]));

  it.each([
    ["every station", latest, "*:2016-01/2016-12"],
    ["one station", latest.filter(({ station }) => station === "KOKEE"), "KOKEE:2016-01/2016-12"],
  ])("stop the fit where they differ at %s, and the advice replaces them", async (_, rows, period) => {
    const input = csvFile(rows, "corrected.csv");
    await expect(fit({ inputs: [spoilt, input], screening: false })).rejects.toThrow(
      `corrected.csv. To replace the period, first fit the normals alone with --exclude-period ${shellWord(period)} `,
    );
    const saveNormals = scratch("trimmed.json");
    await fit({ inputs: [spoilt], excludePeriod: [period], saveNormals, accept: ["odd-year"] });
    const replaced = await fit({ inputs: [saveNormals, input], screening: false });
    expect(usedOf(replaced)).toMatchObject({ "corrected.csv": rows.length, "latest.csv": latest.length - rows.length });
    expect(kindsOf(replaced)).toEqual(rows === latest ? [] : ["odd-year"]);
  });

  it("count once where they only have fewer digits, and stop the fit with a corrected hygrometer", async () => {
    const fitWith = (change) => fit({ inputs: [normals, csvFile(sound.map(change)), corrected], screening: false });
    const rounded = await fitWith((row) => ({ ...row, temperature_c: Number(row.temperature_c.toFixed(1)) }));
    expect(rounded.rows.used).toBe(all.length);
    await expect(fitWith((row) => ({ ...row, vapour_pressure_hpa: 1.05 * row.vapour_pressure_hpa }))).rejects.toThrow(
      /differ from what the normals/,
    );
  });

  it("are counted for the file that gave them, also where files interleave and repeat", async () => {
    const parts = [latest.filter((_, i) => i % 3 === 0), latest.filter((_, i) => i % 2 === 0)];
    const result = await fit({ inputs: parts.map((rows, i) => csvFile(rows, `${i}.csv`)), screening: false });
    expect(usedOf(result)).toEqual({
      "0.csv": parts[0].length,
      "1.csv": parts[1].filter((row) => !parts[0].includes(row)).length,
    });
  });
});

describe("a closed pipe", () => {
  // The reader has gone before the command starts.
  const closed = (words) =>
    spawnSync("bash", ["-c", `exec 3> >(true); wait $!; "$@" >&3 2>&3`, "-", process.execPath, COMMAND, ...words])
      .status;

  it("neither hides a failure nor stops a file from being written", () => {
    const output = scratch("c.json");
    expect(closed(["fit", EMBEDDED, "--only", "KOKEE", "-o", output])).toBe(0);
    expect(JSON.parse(textOf(output)).format).toBe("tropofit-coefficients");
    const gates = ["landskron2016", output].map((old) =>
      closed(["diff", old, output, "--fail-above-mm", "0", "--json"]),
    );
    expect([...gates, closed(["fit", scratch("none.csv")]), closed(["fit", "--nonsense"])]).toEqual([1, 0, 1, 2]);
  });
});

withReference("real years", () => {
  it.each(["SA46", "Mumbai", "Brisbane", "airports"])("raise no doubt at %s", async (name) => {
    const record = await recordOf(tropofit, RECORDS[name]);
    const [file, later] = [await record.fit(record.years.slice(0, 2)), record.years.slice(2)];
    expect(await record.oddYears(record.years)).toEqual([]);
    for (const year of later) expect(await record.isMiscalibrated(file, year), `${year}`).toBe(false);
  });

  it("are found when spoilt, at SA46", async () => {
    const record = await recordOf(tropofit, RECORDS.SA46);
    for (const fault of Object.values(FAULTS)) {
      for (const year of record.years) expect(await record.oddYears(record.years, year, fault)).toEqual([year]);
    }
  });
});
