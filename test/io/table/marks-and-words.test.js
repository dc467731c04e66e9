// Cells that are no plain number: the user's marks for a gap, words in an extra, and angles with letters.
import { describe, expect, it } from "vitest";
import { convert, fit } from "../../../src/index.js";
import { numberOfWord } from "../../../src/io/text/extra-words.js";
import {
  csvFile,
  fixture,
  GPT2W,
  records,
  run,
  scratch,
  sharedCase,
  textOf,
  withReference,
  zipOf,
} from "../../helpers/files.js";

const hour = (i) => new Date(Date.UTC(2021, 4, 1, i)).toISOString();
const tableText = (header, rows) => `station,time,${header}\n${rows.map((row, i) => `X,${hour(i)},${row}\n`).join("")}`;
const table = (header, rows, name = "a.csv") => scratch(name, tableText(header, rows));
const listed = (values) => [...values].map((value) => (Number.isNaN(value) ? null : value));
const refusalOf = (promise) =>
  promise.then(
    () => "",
    ({ message }) => message,
  );

describe("--missing", () => {
  // The first rows go through the full reader, and the later ones through the quick one.
  const cells = ["940.2", "X", "940.1", "32767", "940", "32767.0", '"X"', "3.2767e4", "939.9"];
  const wanted = [940.2, null, 940.1, null, 940, null, null, null, 939.9];
  const missing = ["X", 32767];
  const rows = cells.map((cell) => `10,${cell}`);
  const inMemory = [940.2, "X", 940.1, 32767, 940, 32767, "X", 32767n, 939.9];

  it.each([
    ["a file", () => ({ inputs: [table("temp,pressure_hpa", rows)] })],
    ["an archive", () => ({ inputs: [scratch("a.zip", zipOf({ "a.csv": tableText("temp,pressure_hpa", rows) }))] })],
    [
      "memory",
      () => ({
        inputs: [
          { columns: { station: "X", time: cells.map((_, i) => hour(i)), temperatureC: 10, pressureHpa: inMemory } },
        ],
      }),
    ],
  ])("empties words and numbers in %s, and spares the station of that name", async (_, options) => {
    const columns = (await convert({ ...options(), missing, screening: false })).columns();
    expect(listed(columns.pressureHpa)).toEqual(wanted);
    expect(new Set(columns.station)).toEqual(new Set(["X"]));
  });

  it("holds on threads", () => {
    const inputs = ["a.csv", "b.csv"].map((name) => table("temp,pressure_hpa", rows, name));
    const flags = [...missing, -9].flatMap((mark) => ["--missing", String(mark)]);
    const { stdout } = run(["convert", ...inputs, ...flags, "--threads", "2", "--no-screening", "-o", "-"]);
    expect(records(stdout).map((row) => Number(row.pressure_hpa) || null)).toEqual(wanted);
  });

  it("holds for weather files and station lists", async () => {
    const result = await convert({
      inputs: [table("zwd", ["0.1", "0.1"])],
      met: [table("temp,pressure_hpa", ["10,X", "11,X"], "met.csv")],
      stations: [scratch("list.csv", "station,lat,lon,height\nX,47.91,11.805,650\nY,48,12,X\n")],
      missing: ["X"],
    });
    const { temperatureC, heightM } = result.columns();
    expect([listed(temperatureC), listed(heightM)]).toEqual([
      [10, 11],
      [650, 650],
    ]);
  });

  it("spares times and real positions, and says where it emptied a possible reading", async () => {
    const file = scratch("a.csv", "date,hour,lat,lon,temp,rh\n2021-05-01,0,-9,0,-9,80\n2021-05-01,1,-9,0,-8,-9\n");
    const result = await convert({ inputs: [file], missing: [-9, 0] });
    const { time, latDeg, lonDeg, temperatureC, humidityPct } = result.columns();
    expect([time[0], latDeg[0], lonDeg[0]]).toEqual([Date.parse(hour(0)), -9, 0]);
    expect([listed(temperatureC), listed(humidityPct)]).toEqual([
      [null, -8],
      [80, null],
    ]);
    expect(result.warnings.filter((text) => text.includes("--missing"))).toEqual([expect.stringContaining('"temp"')]);
  });

  it.each([
    ["another unit", ["940.2", "12.5 mm"]],
    ["a slip", ["940.2", "94O.1"]],
    ["a bound", ["940.2", "<900"]],
    ["a word for cloud", ["940.2", "OVC"]],
    ["a truth value", ["940.2", "True"]],
    ["text throughout", ["low", "high"]],
    ["many words", ["940.2", ..."abcdef"]],
  ])("is not offered for %s", async (_, some) => {
    const message = await refusalOf(
      convert({
        inputs: [
          table(
            "temp,pressure",
            some.map((cell) => `10,${cell}`),
          ),
        ],
      }),
    );
    expect(message).toMatch(/is not a number/);
    expect(message).not.toMatch(/--missing/);
  });
});

it.each([
  ["True", 1],
  ["FALSE", 0],
  ["CLR", 0],
  ["SKC", 0],
  ["NSC", 0],
  ["NCD", 0],
  ["FEW", 1.5 / 8],
  ["sct", 3.5 / 8],
  ["BKN025CB", 6 / 8],
  ["OVC:08", 1],
  ["VV///", 1],
  ["FEW020 BKN100", 6 / 8],
  ["SCT:04 12 OVC:08 30", 1],
  ["T", Number.NaN],
  ["FEWER", Number.NaN],
  ["BKN 3", Number.NaN],
  ["OVC rain", Number.NaN],
  ["", Number.NaN],
])("in an extra, %j is %d", (word, value) => expect(numberOfWord(word)).toBe(value));

it.each([
  ["47d54m36s", 47.91],
  ["47d 54m 36.0 s", 47.91],
  ["47d54m36sS", -47.91],
  ["47d54m36S", -47.91],
  ["47 54 36 s", -47.91],
  ["47.91s", -47.91],
  ["n 47 54 36", 47.91],
  ["47 54 36s", undefined],
  ["47 54 36 e", undefined],
])("the latitude %s is %d", async (cell, latDeg) => {
  const read = convert({ inputs: [table("lat,lon,zwd", [`${cell},11,0.1`])] }).then(
    (result) => result.columns().latDeg[0],
  );
  expect(await read.catch(() => undefined)).toBe(latDeg);
});

it("reads the angles of dms-letters.csv", async () => {
  const { latDeg, lonDeg } = (await convert({ inputs: [fixture("cases/dms-letters.csv")] })).columns();
  expect([...latDeg, ...lonDeg]).toEqual([47.91, 47.91, 11.805, -11.805]);
});

withReference("extras", () => {
  const rowsOf = (name) => records(textOf(sharedCase(`files/${name}`)));
  const fitted = (input, name, more) => fit({ inputs: [input], terms: ["T", "e", name], ...more });
  const valuesOf = async (...given) => (await fitted(...given)).models.custom.global.values;
  const FRACTIONS = { CLR: 0, SKC: 0, FEW: 1.5 / 8, SCT: 3.5 / 8, BKN: 6 / 8, OVC: 1, True: 1, False: 0 };
  const inMemory = (rows, extras) => {
    const column = (key) => rows.map((row) => Number(row[key]));
    const keys = Object.keys(rows[0]).filter((key) => /_(deg|m|c|hpa)$/.test(key));
    const numbers = keys.map((key) => [key.replace(/_(.)/g, (_, letter) => letter.toUpperCase()), column(key)]);
    return {
      columns: {
        station: rows.map(({ station }) => station),
        time: rows.map(({ time }) => time),
        ...Object.fromEntries(numbers),
      },
      extras,
    };
  };

  it.each([
    ["cloud-words.csv", "cloud", (cell) => cell],
    ["true-false.csv", "wet", (cell) => cell === "True"],
  ])("fits the words of %s as their numbers, also in memory", async (name, extra, cellInMemory) => {
    const rows = rowsOf(name);
    const wanted = await valuesOf(csvFile(rows.map((row) => ({ ...row, [extra]: FRACTIONS[row[extra]] }))), extra);
    expect(await valuesOf(sharedCase(`files/${name}`), extra)).toEqual(wanted);
    expect(await valuesOf(inMemory(rows, { [extra]: rows.map((row) => cellInMemory(row[extra])) }), extra)).toEqual(
      wanted,
    );
  });

  it("refuses words for cloud among oktas", async () => {
    const rows = rowsOf("cloud-words.csv").map((row, i) => (i === 900 ? { ...row, cloud: 7 } : row));
    await expect(fitted(csvFile(rows), "cloud")).rejects.toThrow(/line 2: "CLR".* also holds 7/);
    await expect(fitted(inMemory(rows, { cloud: rows.map(({ cloud }) => cloud) }), "cloud")).rejects.toThrow(
      /also holds 7/,
    );
  });

  it("offers --missing T for a trace of rain, records it and hands it on", async () => {
    const input = sharedCase("files/trace.csv");
    const [, mark] = /give --missing (\S+)$/.exec(await refusalOf(fitted(input, "rain")));
    const output = scratch("release.json", "");
    const result = await fitted(input, "rain", { missing: [mark], output });
    const others = rowsOf("trace.csv").filter(({ rain }) => rain !== "T");
    const { values } = result.models.custom.global;
    expect(values).toEqual(await valuesOf(csvFile(others), "rain"));
    expect(result.provenance.options.missing).toEqual(["T"]);
    const recipe = scratch("recipe.json", JSON.stringify({ terms: "T,e,rain", missing: "T" }));
    for (const config of [output, recipe])
      expect((await fit({ inputs: [input], config })).models.custom.global.values).toEqual(values);
    const verified = run(["verify", output, input]);
    expect(verified.status, verified.stderr).toBe(0);
  });

  it("prints a small coefficient with its error", () => {
    const { stdout, stderr } = run(["fit", sharedCase("files/large-extra.csv"), "--terms", "T,e,offset,rad"]);
    expect(stdout + stderr).toMatch(/-5\.02e-10 +\d\.\de-\d+/);
  });

  it("stops at water vapour in cm, and its advice mends that", async () => {
    const options = { inputs: [sharedCase("files/pwv-cm.csv")], grid: GPT2W, model: ["site"] };
    const { status, stderr } = run(["fit", ...options.inputs, "--grid", GPT2W, "--model", "site", "--strict"]);
    expect(status).not.toBe(0);
    const column = [/--column (pwv=pwv\S+)/.exec(stderr)[1]];
    expect((await fit({ ...options, column })).doubts.map(({ kind }) => kind)).not.toContain("delay-unit");
    expect((await convert({ inputs: options.inputs, column })).columns().pwvMm[0]).toBe(11);
  });
});
