// The account of a table's columns, and that it is true whatever is done to them.
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { convert, fit, predict, validate } from "../../../src/index.js";
import { SERVICES } from "../../../src/io/table/services/index.js";
import { EMBEDDED, fixture, run, runs, scratch, textOf } from "../../helpers/files.js";
import { gridFile, readAndWarnings } from "../../helpers/jobs.js";

const grid = gridFile();
const weather = (name) => fixture(`weather/${name}`);
const fieldsOf = async (input) => {
  const { readings } = await convert({ inputs: [input], timezone: "-04" });
  return Object.fromEntries(readings[0].columns.map(({ name, field }) => [name, field]));
};

describe("readings", () => {
  it("list every column in the file's order", async () => {
    const { readings } = await convert({ inputs: [fixture("cases/toa5-rho.dat")], timezone: "+01" });
    expect(readings).toMatchObject([
      { files: 1, example: "toa5-rho.dat", service: "Campbell TOA5", timezone: "+01:00" },
    ]);
    expect(readings[0].columns).toEqual([
      { name: "TIMESTAMP", field: "time", unit: null },
      { name: "RECORD", field: null, unit: null },
      { name: "Ta_Avg", field: "temperature", unit: "C" },
      { name: "rho_a_mean", field: null, unit: null },
      { name: "e_hmp_mean", field: "vapour-pressure", unit: "kPa" },
    ]);
  });

  it.each([
    [weather("ghcnh.psv"), { Minute: "minute", temperature_Quality_Code: "quality", Station_name: null }],
    [weather("knmi.txt"), { YYYYMMDD: "date", HH: "hour", DD: null, RH: null }],
    [weather("offset-in-index.csv"), { "#1": "time", Year: null, Hour: null }],
    [weather("hour-column.csv"), { date: "date", hour: "hour" }],
    [weather("abcmetE1.cdf"), { temp_mean: "temperature", lat: "lat" }],
    [fixture("cases/seconds-column.csv"), { times: "sod" }],
    [fixture("cases/unnamed-last-column.csv"), { "#4": null }],
    [fixture("cases/asos-london.csv"), { metar: "timezone" }],
    [fixture("cases/meteostat-model.csv"), { temp_source: "quality", prcp_source: null }],
    [scratch("a.csv", "time,zwd,pwv\n2021-03-14T09:00Z,0.1,9000\n"), { zwd: "zwd", pwv: null }],
  ])("say what served and what did not (%#)", async (input, fields) => {
    expect(await fieldsOf(input)).toMatchObject(fields);
  });

  it("have one entry for many files of one layout", async () => {
    const text = textOf(weather("toa5.dat"));
    const inputs = Array.from({ length: 60 }, (_, i) => scratch(`${i}.dat`, text.replaceAll("2022-", `${1970 + i}-`)));
    const { readings } = await convert({ inputs: [...inputs, weather("knmi.txt")] });
    expect(readings.map(({ files }) => files)).toEqual([inputs.length, 1]);
  });

  it("are printed by convert beside its output, and never in it", () => {
    const { stdout, stderr } = run(["convert", fixture("cases/toa5-rho.dat"), "-o", "-"]);
    expect(stderr).toMatch(/#3 +Ta_Avg +temperature +C.*Left unread: RECORD \(#2\), rho_a_mean \(#4\)/s);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => line.split(",")[0]),
    ).toEqual(["station", "Alpha"]);
  });

  describe.each([
    ["fit", fit, {}],
    ["validate", validate, { coefficients: "landskron2016" }],
    ["predict", predict, { coefficients: "landskron2016" }],
  ])("of %s", (name, job, options) => {
    const lacking = scratch("a.csv", textOf(EMBEDDED).replace("vapour_pressure_hpa", "feuchte"));
    const printed = (input) => {
      const flags = Object.entries(options).flatMap(([key, value]) => [`--${key}`, value]);
      const { stdout, stderr } = run([
        name,
        input,
        "--grid",
        grid,
        "--only",
        "KOKEE",
        ...flags,
        "-o",
        scratch(name === "predict" ? "out.csv" : "out.json"),
      ]);
      return stdout + stderr;
    };

    it("are in the result", async () => {
      const { readings } = await job({ inputs: [lacking], grid, only: ["KOKEE"], ...options });
      expect(readings[0].columns).toContainEqual({ name: "feuchte", field: null, unit: null });
    });

    it("are printed only where a field is lacking", () => {
      expect(printed(lacking)).toMatch(/Left unread: feuchte/);
      expect(printed(EMBEDDED)).not.toMatch(/Columns of/);
    });
  });
});

// For each service that writes text: its sample, the line where the columns begin, and what parts them.
const SAMPLES = [
  ["open-meteo.csv", /^time/],
  ["ghcnh.psv", /^/, "|"],
  ["isd-winter.csv", /^/],
  ["ndbc.txt", /^/, " "],
  ["asos.csv", /^/],
  ["dwd/BETA.txt", /^/, ";"],
  ["knmi.txt", /STN,/],
  ["canada-old.csv", /Date\/Time/],
  ["canada-new.csv", /^/],
  ["meteostat/BETA.csv", /^/],
  ["power.csv", /^YEAR/],
  ["nsrdb.csv", /^Year/],
  ["tmy3.csv", /^Date/],
  ["toa5.dat", /TIMESTAMP/],
  ["davis.txt", /^/, " "],
  ["../delays/aeronet.csv", /^AERONET_Site/],
];

/** A sample as the lines above its columns, and the columns, each from its header down. */
function columnsOf([name, start, delimiter = ","]) {
  const lines = textOf(weather(name)).replace("\ufeff", "").trimEnd().split(/\r?\n/);
  const first = lines.findIndex((line) => start.test(line));
  const own = lines
    .slice(first)
    .map((line) => line.replace(/^#/, ""))
    .filter((line) => /\w/.test(line));
  const rows =
    delimiter === " " ? own.map((line) => line.trim().split(/ +/)) : parse(own.join("\n"), { delimiter, trim: true });
  // Davis' upper line has words over some of the columns only.
  if (name === "davis.txt") rows[0] = ["", "", "Temp", "Hi", "Low", "Out", "", "", "In", "In"];
  const headerLines = rows.findIndex((cells) => cells.some((cell) => /^\d/.test(cell)));
  return { above: lines.slice(0, first), headerLines, columns: rows[0].map((_, c) => rows.map((cells) => cells[c])) };
}

const STRANGERS = [
  "Battery",
  "wind_speed",
  "SoilTemp_Avg",
  "rho_a",
  "Panel_T",
  "Temp_Max",
  "remark",
  "Indoor Humidity",
];
const MEASURED = {
  temperature_c: "temperature",
  humidity_pct: "humidity",
  dewpoint_c: "dewpoint",
  pressure_hpa: "pressure",
  sea_level_pressure_hpa: "sea-level-pressure",
  altimeter_hpa: "altimeter",
  pwv_mm: "pwv",
};

describe("a service's columns", () => {
  it("have a sample for each service that writes weather as text", async () => {
    const { services } = await convert({ inputs: SAMPLES.map(([name]) => weather(name)), timezone: "-04", grid });
    expect(SERVICES.map(({ name }) => name).filter((name) => !services.includes(name))).toEqual([
      "ARM",
      "ERA5 single levels",
      "CSRS-PPP",
    ]);
  });

  describe.each(SAMPLES)("in %s", (...sample) => {
    const { above, headerLines, columns } = columnsOf(sample);
    const nameLine = sample[0] === "davis.txt" ? 1 : 0;
    const named = (name, cells) =>
      cells.map((cell, line) => (line === nameLine ? name : line < headerLines && nameLine ? "" : cell));
    const stranger = (name) =>
      named(
        name,
        columns[0].map((_, line) => (line < headerLines ? "" : "7.5")),
      );
    const open = (some) => {
      const lines = some[0].map((_, line) => some.map((cells) => `"${cells[line]}"`).join());
      return readAndWarnings(scratch("BETA.csv", `${[...above, ...lines].join("\n")}\n`), { timezone: "-04" });
    };
    const shuffled = fc
      .uniqueArray(fc.constantFrom(...STRANGERS), { maxLength: 3 })
      .map((names) => [...columns, ...names.map(stranger)])
      .chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));

    it("give the same in any order and among others, and all are listed", async () => {
      const before = await open(columns);
      expect(before.services).toHaveLength(1);
      const property = fc.asyncProperty(shuffled, async (some) => {
        const { rows, readings } = await open(some);
        expect(rows).toEqual(before.rows);
        const fields = some.map((cells) => before.readings[0].columns[columns.indexOf(cells)]?.field ?? null);
        expect(readings[0].columns.map(({ field }) => field)).toEqual(fields);
      });
      await fc.assert(property, { seed: 20210314, numRuns: runs(20) });
    });

    it("give the same values under a strange name, or the column is named", async () => {
      const before = await open(columns);
      const property = fc.asyncProperty(shuffled, fc.constantFrom(...columns), async (some, renamed) => {
        const after = await open(some.map((cells) => (cells === renamed ? named("Zeta", cells) : cells))).catch(
          (error) => error,
        );
        const was = before.readings[0].columns[columns.indexOf(renamed)].field;
        // Two refusals name only the effect. Without its month, NDBC's "mm" passes for one; and Davis' table
        // without "Out" is any table, whose dates may be in any order.
        const effect = { "ndbc.txt": /Zeta|no valid time/, "davis.txt": /Zeta|--date-order/ }[sample[0]];
        if (after instanceof Error) return void expect(after.message).toMatch(effect ?? /Zeta/);
        const listed = after.readings[0].columns;
        expect(listed).toHaveLength(some.length);
        expect(listed[some.indexOf(renamed)]).toMatchObject({ name: expect.stringContaining("Zeta"), field: null });
        // Without its flag or a part of its time, a value may be kept or moved. The list shows that column as left.
        if (was !== null && !Object.values(MEASURED).includes(was)) return;
        for (const [key, field] of Object.entries(MEASURED)) {
          const column = listed.find((one) => one.field === field);
          if (!column || after.said.includes(`"${column.name}"`)) continue;
          expect(
            after.rows.map((row) => row[key]),
            key,
          ).toEqual(before.rows.map((row) => row[key]));
        }
      });
      await fc.assert(property, { seed: 20210314, numRuns: runs(40) });
    });
  });
});
