import { describe, expect, test } from "vitest";
import { fit } from "../../../src/index.js";
import { csvFile, data, GPT2W, run, scratch, textOf, withReference } from "../../helpers/files.js";
import { simulated } from "../../helpers/jobs.js";

describe("normals of a synthetic year with a stuck thermometer and a clock that is off", async () => {
  const rows = await simulated({ sites: 3, days: 365, stepHours: 3 });
  const [stuck, late] = [rows[0].station, rows.at(-1).station];
  const faulty = rows.map((row, i) => {
    if (i >= 400 && i < 440) return { ...row, temperature_c: rows[400].temperature_c };
    const solarHours = Date.parse(row.time) / 36e5 + row.lon_deg / 15;
    const wave = 4 * Math.cos(((solarHours - 6) * Math.PI) / 12);
    return row.station === late ? { ...row, temperature_c: row.temperature_c + wave } : row;
  });
  const [year, saveNormals] = [csvFile(faulty), scratch("normals.json")];
  const first = await fit({ inputs: [year], saveNormals, accept: ["clock"] });
  const next = csvFile(await simulated({ sites: 3, from: "2014", days: 365, seed: 2 }));

  test("carry both into the next fit, once", async () => {
    expect(first.screening.findings).toContainEqual(expect.objectContaining({ station: stuck, reason: "stuck" }));
    expect(first.doubts).toMatchObject([{ kind: "clock", station: late }]);
    const second = await fit({ inputs: [saveNormals, next] });
    expect(second).toMatchObject({ screening: first.screening, doubts: first.doubts });
    expect(second.warnings.join()).toContain("clock seems off");
    expect((await fit({ inputs: [saveNormals, year], accept: ["clock"] })).doubts).toMatchObject(first.doubts);
  });

  test("have their faults only counted in the terminal, where an accepted doubt stays", () => {
    const { stdout, stderr } = run(["fit", saveNormals, next]);
    expect(stdout).toMatch(/no fault in this run\.\n {2}The normals carry 1 fault of earlier runs/);
    expect(stdout).toMatch(/Check before use: 1 warning.*\n.*\n {2}clock .* accepted/);
    expect(stderr).toContain("clock seems off");
  });

  test.each([
    ["dropped", "clock", undefined, false],
    [undefined, "drift", "pressure", false],
    ["accepted", "clock", undefined, true],
    [undefined, "drift", "temperature", true],
  ])("with a doubt that was %s (%s, %s) tell of it again: %s", (outcome, kind, sensor, isTold) => {
    const normals = JSON.parse(textOf(saveNormals));
    const doubt = { ...normals.doubts[0], to: "2013-01-31T00:00:00Z", kind, sensor, outcome };
    const [inputs, output] = [
      [scratch("n.json", JSON.stringify({ ...normals, doubts: [doubt] })), next],
      scratch("c.json"),
    ];
    const { stdout, stderr } = run(["fit", ...inputs, "-o", output]);
    expect([stderr.includes(late), stdout.includes("Check before use"), !stdout.includes("and 1 doubt of")]).toEqual(
      Array(3).fill(isTold),
    );
    const { doubts, warnings } = JSON.parse(textOf(output));
    expect(doubts).toMatchObject([{ kind, station: late }]);
    expect(warnings.join()).toContain(late);
  });

  test("drop what is not selected", async () => {
    const stationsIn = ({ screening, doubts }) => [...screening.findings, ...doubts].map(({ station }) => station);
    expect(stationsIn(await fit({ inputs: [saveNormals], exclude: [late] }))).not.toContain(late);
    await expect(fit({ inputs: [saveNormals, next], from: "2014" })).rejects.toThrow(/leaves nothing of the normals/);
  });

  test("without the findings, as earlier releases wrote them, are not called free of faults", () => {
    const { findings, doubts, ...rest } = JSON.parse(textOf(saveNormals));
    const { stdout } = run(["fit", scratch("old.json", JSON.stringify(rest)), next]);
    expect(stdout).toMatch(/no fault in this run\.\n {2}Earlier runs dropped \d+ rows as faults/);
  });
});

withReference("a chain of SA46's years", () => {
  test("ends with the findings and doubts of every year", async () => {
    const options = { stations: [data("stations/suominet.ell")], grid: GPT2W };
    const alone = [];
    let [chain, last] = [[], undefined];
    for (let year = 2010; year <= 2019; year++) {
      const [rows, saveNormals] = [data(`suominet/SA46??_${year}.plt`), scratch("normals.json")];
      alone.push(await fit({ ...options, inputs: [rows] }));
      last = await fit({ ...options, inputs: [...chain, rows], saveNormals });
      chain = [saveNormals];
    }
    expect(last.screening.findings.length).toBeGreaterThan(10);
    expect(last.screening.findings).toMatchObject(alone.flatMap(({ screening }) => screening.findings));
    expect(last.doubts).toMatchObject(alone.flatMap(({ doubts }) => doubts));
    expect(last.screening.findings.filter(({ fromNormals }) => !fromNormals)).toEqual(alone.at(-1).screening.findings);
    expect(JSON.parse(textOf(chain[0])).findings).toEqual(alone.flatMap(({ screening }) => screening.findings));
  });
});
