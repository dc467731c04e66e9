import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { Source } from "../../../src/io/files/source.js";
import {
  data,
  findTool,
  fixture,
  GPT2W,
  records,
  runs,
  scratch,
  textOf,
  withReference,
  withTool,
} from "../../helpers/files.js";
import { expectWithin, listener, read, simulated, vmf3Text } from "../../helpers/jobs.js";

const text = (name) => readFileSync(fixture(`text/${name}`), "latin1");
const table = await read(fixture("text/table.csv"));
const stations = [fixture("text/stations.ell")];
const NAMES = [
  "vmf1.txt",
  "vmf3.txt",
  "v3gr.txt",
  "radiate.txt",
  "trp.txt",
  "rinex.txt",
  "sinex.txt",
  "plot.txt",
  "ALPHdy_2013.plt",
  "table.csv",
];

it.each(["vmf1.txt", "vmf3.txt", "v3gr.txt", "radiate.txt"])("reads %s as the same rows as the table", async (name) => {
  expect(await read(fixture(`text/${name}`), { stations })).toEqual(table);
});

it("takes a .radiate file's session weather on request", async () => {
  expect((await read(fixture("text/radiate.txt"), { metSource: "session" }))[0].temperature_c).toBe(-1.5);
});

it("reads .trp, with E or D exponents", async () => {
  for (const [i, row] of (await read(fixture("text/trp.txt"))).entries()) {
    expect(row).toMatchObject({ time: table[i].time, lon_deg: table[i].lon_deg, vapour_pressure_hpa: null });
    expectWithin(row.zwd_m, table[i].zwd_m, 1e-8);
  }
});

it("reads RINEX by its columns where a cell is blank, SINEX_TRO 0.01, and SuomiNet's marks by column", async () => {
  const pick = async (name, ...keys) => (await read(fixture(`text/${name}`))).map((row) => keys.map((key) => row[key]));
  expect(await pick("rinex.txt", "temperature_c", "humidity_pct", "height_m")).toEqual([
    [10, 50, 590],
    [12, 60, 590],
    [-9.9, null, 590],
  ]);
  expect(await pick("sinex.txt", "ztd_m", "lat_deg", "lon_deg")).toEqual([
    [2.3, -0.5, 11.5],
    [2.3105, -0.5, 11.5],
    [null, -0.5, 11.5],
  ]);
  expect(await pick("ALPHdy_2013.plt", "time", "temperature_c", "pressure_hpa", "humidity_pct")).toEqual([
    ["2013-01-01T00:15:00Z", -9.9, 950, 80],
    ["2013-01-01T00:45:00Z", null, 999, null],
  ]);
});

it("reads RINEX with a mark that touches its neighbour, and a comment among the records", async () => {
  const spliced = text("rinex.txt")
    .replace(" -999.9", "-9999.9")
    .replace("\n 2013 01 01 01", `\n${"SPLICE".padEnd(60)}COMMENT$&`);
  expect(await read(scratch("r.txt", spliced))).toEqual(await read(fixture("text/rinex.txt")));
});

describe.each(NAMES)("%s", (name) => {
  it.each([
    ["CRLF", (s) => s.replaceAll("\n", "\r\n")],
    ["CR", (s) => s.replaceAll("\n", "\r")],
    ["no last line end", (s) => s.trimEnd()],
    ["a byte-order mark", (s) => `\uFEFF${s}`],
    ["UTF-16", (s) => Buffer.from(`\uFEFF${s}`, "utf16le")],
    ["big-endian UTF-16 without a mark", (s) => Buffer.from(s, "utf16le").swap16()],
    ["gzip", (s) => gzipSync(s)],
    ["two copies joined", (s) => `${s}\n\uFEFF${s}`],
  ])("reads the same with %s", async (_, save) => {
    expect(await read(scratch(name, save(text(name))))).toEqual(await read(fixture(`text/${name}`)));
  });
});

it.each(NAMES.slice(0, -1))("refuses %s when it is cut off within its last line", async (name) => {
  const whole = text(name).trimEnd();
  for (const cut of name.startsWith("trp") ? [70, 85] : name.startsWith("sinex") ? [9, 30] : [1, 9, 20]) {
    await expect(read(scratch(name, whole.slice(0, -cut))), `${cut} bytes`).rejects.toThrow(/line \d+: .*cut off/);
  }
});

it.each([
  ["s.ell", "ALPHA 1.5 2.5 3.5\nK\xf6tzting 4.5 5.5 6.5\n", true],
  ["s.csv", "station,lat,lon,height\nALPHA,1.5,2.5,3.5\nK\xf6tzting,4.5,5.5,6.5\n", true],
  ["s.ell", "# K\xf6tzting\nALPHA 1.5 2.5 3.5 K\xf6tzting\n", false],
])("warns of a guessed encoding in the list %s only where a name rests on it", async (name, content, warns) => {
  const { warnings, onWarning } = listener();
  await read(fixture("text/vmf3.txt"), { stations: [scratch(name, Buffer.from(content, "latin1"))], onWarning });
  expect(/Windows-1252, as in "Kötzting"/.test(warnings.join())).toBe(warns);
});

it("warns of a guessed encoding in a RINEX marker's name", async () => {
  const { warnings, onWarning } = listener();
  const content = Buffer.from(text("rinex.txt").replace("ALPH00XYZ", "K\xf6tzting "), "latin1");
  expect((await read(scratch("met.txt", content), { onWarning }))[0].station).toBe("Kötzting");
  expect(warnings.join()).toMatch(/Windows-1252/);
});

it("reads VMF rows by template exactly as it does field by field", async () => {
  const rows = await simulated({ sites: 3, days: 3, stepHours: 6 });
  const clean = vmf3Text(
    rows.sort((a, b) => a.time.localeCompare(b.time)),
    "",
  );
  const outcome = (content) => read(scratch("y.txt", content)).catch((error) => /line \d+/.exec(error.message)?.[0]);
  const usedColumn = fc.oneof(fc.integer({ min: 10, max: 17 }), fc.integer({ min: 51, max: 80 }));
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 4, max: 35 }),
      usedColumn,
      fc.constantFrom(..."0189 -.x*"),
      async (row, column, mark) => {
        const damaged = clean.slice(0, 82 * row + column) + mark + clean.slice(82 * row + column + 1);
        // Tabs keep the template from applying.
        expect(await outcome(damaged)).toEqual(await outcome(damaged.replace(/ +/g, "\t")));
      },
    ),
    { numRuns: runs(300) },
  );
});

it("reads lines and CRLF that straddle chunks, and counts them", async () => {
  const rows = await simulated({ days: 200, stepHours: 6 });
  const content = vmf3Text(rows).replaceAll("\n", "\r\n");
  expect((await read(scratch("y.txt", content))).map((row) => row.zwd_m)).toEqual(rows.map((row) => row.zwd_m + 0));
  await expect(read(scratch("y.txt", `${content}BROKEN 1 2\r\n`))).rejects.toThrow(`line ${rows.length + 2}: 3 fields`);
});

it("reads folders and patterns, and passes over what is no input", async () => {
  const folder = dirname(scratch("a.txt", text("vmf1.txt")));
  writeFileSync(join(folder, "README.md"), "The station, time and temperature of each row\nare in these files.\n");
  writeFileSync(join(folder, "b.txt"), text("rinex.txt"));
  const { warnings, onWarning } = listener();
  expect(await read(folder, { onWarning })).toHaveLength(9);
  expect(warnings.join()).toMatch(/Passed over.*README.md/);
  expect(await read(join(folder, "?.txt"))).toHaveLength(9);
  await expect(read(join(folder, "*.nc"))).rejects.toThrow(/no file matches/);
});

it("refuses a cut gzip file", async () => {
  await expect(read(scratch("y.gz", gzipSync(text("vmf1.txt")).subarray(0, -12)))).rejects.toThrow(
    /y.gz: the compressed file is cut off/,
  );
});

withTool(findTool("compress"))("Unix compress", () => {
  it.each([10, 12, 16])("unpacks what compress packs with %i bits", async (bits) => {
    const content = Buffer.from(vmf3Text(await simulated({ days: 200, stepHours: 6 })) + "x".repeat(50_000));
    const packed = execFileSync("compress", ["-c", `-b${bits}`], { input: content, maxBuffer: 2 ** 26 });
    expect((await Source.use(scratch("y.gz", packed), (source) => source.whole())).equals(content)).toBe(true);
  });
});

withReference("real files", () => {
  const mjdOf = (row) => Date.parse(row.time) / 864e5 + 40587;
  const inOrder = (rows) => rows.toSorted((a, b) => Number(a.station > b.station) - Number(a.station < b.station));
  const expectValue = (value, expected, tolerance) =>
    expected === null ? expect(value).toBeNull() : expectWithin(value, expected, tolerance);

  it.each(["18SEP21XU", "18SEP21ZZ"])("%s matches its expected.csv", async (session) => {
    const expected = inOrder(records(textOf(data(`radiate/${session}/expected.csv`))));
    const path = data(`radiate/${session}/${session}`);
    const [nwm, own, trp] = [
      await read(`${path}.radiate`),
      await read(`${path}.radiate`, { metSource: "session" }),
      await read(`${path}.trp`),
    ];
    const weather = (row) => [row.temperature_c, row.pressure_hpa, row.vapour_pressure_hpa];
    expect(nwm.map((row) => [row.station, row.zwd_m, ...weather(row)])).toEqual(
      expected.map((e) => [e.station, e.zwd_m, e.nwm_t_c, e.nwm_p_hpa, e.nwm_e_hpa]),
    );
    expect(own.map(weather)).toEqual(expected.map((e) => [e.session_t_c, e.session_p_hpa, e.session_e_hpa]));
    expect(trp.map(weather)).toEqual(expected.map((e) => [e.trp_t_c === 0 ? 0 : e.trp_t_c, e.trp_p_hpa, null]));
    for (const [i, row] of expected.entries()) {
      expectWithin(mjdOf(nwm[i]), row.mjd, 5.1e-6);
      expectWithin(mjdOf(trp[i]), row.trp_mjd, 1e-8);
      expectValue(trp[i].zwd_m, row.trp_zwd_m, 1e-9);
    }
  });

  it("18MAR27ZZ matches its expected.csv", async () => {
    const [radiate, trp] = await Promise.all(
      ["radiate", "trp"].map((kind) => read(data(`radiate/nwm/18MAR27ZZ.${kind}`))),
    );
    for (const [i, row] of records(textOf(data("radiate/nwm/expected.csv"))).entries()) {
      expect(radiate[i]).toMatchObject({
        station: row.site,
        temperature_c: row.t_c,
        pressure_hpa: row.p_hpa,
        vapour_pressure_hpa: row.e_hpa,
      });
      expect(trp[i]).toMatchObject({ lat_deg: row.lat_deg, lon_deg: row.lon_deg, height_m: row.h_ell_m });
      expectWithin(trp[i].zwd_m, row.zwd_m, 5.1e-7);
    }
  });

  it("fits temperature alone to a .trp file, and says so", async () => {
    const result = await fit({ inputs: [data("radiate/18SEP21ZZ/18SEP21ZZ.trp")], grid: GPT2W, screening: false });
    expect(Object.keys(result.models)).toEqual(["temperature"]);
    expect(result.warnings.join()).toMatch(/no humidity, so only the model temperature/);
    expect(result.stationsWithoutCoordinates).toEqual(["NOWHERE1"]);
  });

  it("reads every RINEX file as a plain split of its columns does", async () => {
    const names = readdirSync(data("rinex-met"));
    expect(names).toHaveLength(19);
    for (const name of names) {
      const bytes = readFileSync(data(`rinex-met/${name}`));
      const [header, body] = String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes).split(/END OF HEADER.*/);
      const codes = /^.{6}(.*)# \/ TYPES/m.exec(header)[1].trim().split(/\s+/);
      const lines = body
        .split("\n")
        .map((line) => line.trim().split(/\s+/).map(Number))
        .filter((fields) => fields.length > 6);
      const expected = lines.map((fields) =>
        ["TD", "PR", "HR"]
          .map((code) => (codes.includes(code) ? fields[6 + codes.indexOf(code)] : null))
          .map((value, i) => (value === -999.9 || (i === 1 && value === 0) ? null : value)),
      );
      const rows = await read(data(`rinex-met/${name}`));
      const seen = new Set(rows.map((row) => String([row.temperature_c, row.pressure_hpa, row.humidity_pct])));
      expect(rows, name).toHaveLength(new Set(lines.map((fields) => String(fields.slice(0, 6)))).size);
      expect(seen, name).toEqual(new Set(expected.map(String)));
    }
  });

  it.each([
    ["ABMF.2008.246.trop", { station: "ABMF", time: "2008-09-02T00:00:00Z", ztd_m: 2.6628, zwd_m: 0.3667 }],
    [
      "BGR-RT-xxxxx-TEF-FIX-xxxx-IF_240223_1300.snx2",
      { station: "BGER00BGR", time: "2024-02-23T13:00:00Z", ztd_m: 2.3706, height_m: expect.closeTo(201.78, 1) },
    ],
    ["cod0epnfin_2024014_tro_slice.tro", { ztd_m: 2.3613, zwd_m: null, lon_deg: expect.closeTo(-15.197915, 5) }],
    ["eur0opsfin_2024014_07d_tro_slice.tro", { ztd_m: 2.3165, lat_deg: expect.closeTo(57.3953, 4) }],
    ["example.txt", { ztd_m: 2.3343, temperature_c: 26.45, pressure_hpa: 951.92, zwd_m: expect.closeTo(0.1676, 3) }],
  ])("reads %s", async (name, first) => expect((await read(data(`sinex-tro/${name}`)))[0]).toMatchObject(first));

  it("refuses a SINEX file whose unit contradicts its rows", async () => {
    await expect(read(data("sinex-tro/sample.snx2"))).rejects.toThrow(/line 35: TROTOT is about 2.4/);
  });

  it("unpacks a real .Z file as gzip does", async () => {
    const path = data("compress/igs20071.sp3.Z");
    expect((await Source.use(path, (source) => source.whole())).equals(execFileSync("gzip", ["-dc", path]))).toBe(true);
  });
});
