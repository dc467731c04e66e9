// All tables here are synthetic. The bytes of the names are those of the code pages' published charts.
import { createHash } from "node:crypto";
import { expect, it } from "vitest";
import { convert, fit, simulate } from "../../src/index.js";
import { Source } from "../../src/io/files/source.js";
import { readFile } from "../../src/io/read-file.js";
import { parseZone } from "../../src/io/table/time/zones.js";
import { fixture, scratch } from "../helpers/files.js";
import { csvOf, gridFile } from "../helpers/jobs.js";

const bytesOf = (text) => Buffer.from(text, "latin1");
const tableOf = (name, rowsBefore = 0) =>
  `station,time,zwd_m\n${"A,2020-01-01T00:00Z,0.1\n".repeat(rowsBefore)}${name},2020-01-01T00:00Z,0.1\n`;
const read = async (bytes, encoding) => (await readFile(scratch("a.csv", bytes), { columns: [], encoding }))[0];

it.each([
  ["synop-mmhg.csv", "Время (ALPH, центр)"],
  ["sjis-sea-level.csv", "年月日時,気温(℃),相対湿度(％),現地気圧(hPa),海面気圧(hPa)"],
])("reads the header of %s legibly", async (name, header) => {
  const both = async (source) => [source.headLines().join(), await source.text()];
  for (const text of await Source.use(fixture(`cases/${name}`), both)) expect(text).toContain(header);
});

it.each([
  ["Ñuñoa", bytesOf(tableOf("Ñuñoa")), undefined, true],
  ["Kötzting", bytesOf(tableOf("Kötzting", 30_000)), undefined, true],
  ["Kötzting", Buffer.from(tableOf("Kötzting", 30_000)), undefined, false],
  ["Łódź", bytesOf(tableOf("\xa3\xf3d\x9f")), "windows-1250", false],
  ["Łódź", Buffer.from(tableOf("Łódź")), "windows-1251", false],
  ["Łódź", Buffer.from(tableOf("Łódź"), "utf16le"), "windows-1251", false],
])("reads the name %s, and hashes the stored bytes (%#)", async (name, bytes, encoding, warns) => {
  const { batch, warnings, sha256 } = await read(bytes, encoding);
  expect(batch.stations.at(-1).name).toBe(name);
  expect(warnings.join().includes("--encoding")).toBe(warns);
  expect(sha256).toBe(createHash("sha256").update(bytes).digest("hex"));
});

it.each([0, 1, 2])("keeps UTF-8 whose characters straddle the chunks, shifted by %i", async (shift) => {
  const text = "x".repeat(shift) + `${"気".repeat(999)}\n`.repeat(300);
  expect((await Source.use(scratch("a.txt", text), (source) => source.text())) === text).toBe(true);
});

it.each(["°", "Â°", "ｰ", "ø", "В°", "\ufffd", "ï¿½", "?", "Ã‚Â°"])("matches the unit %sF", async (sign) => {
  const { batch } = await read(`time,zwd_m,Temperature (${sign}F)\n2020-01-01T00:00Z,0.1,50\n`);
  expect(batch.columns.temperatureC[0]).toBe(10);
});

it("records the encoding, and refuses an unknown one", async () => {
  const inputs = [scratch("a.csv", csvOf(await simulate({ days: 60 })))];
  const { provenance } = await fit({ inputs, grid: gridFile(), encoding: "koi8-r" });
  expect(provenance.options.encoding).toBe("koi8-r");
  await expect(convert({ inputs, encoding: "klingon" })).rejects.toThrow(/--encoding must name an encoding/);
});

// From the IANA database. Morocco puts its clocks back for the five weeks around Ramadan.
it.each([
  ["Europe/Berlin", "2021-03-28T02:30", []],
  ["Europe/Berlin", "2021-10-31T02:30", ["2021-10-31T00:30", "2021-10-31T01:30"]],
  ["Africa/Casablanca", "2021-04-25T12:00", ["2021-04-25T12:00"]],
  ["Africa/Casablanca", "2021-05-25T12:00", ["2021-05-25T11:00"]],
])("turns a clock in %s at %s into UTC", (zone, clock, instants) => {
  const ms = (text) => Date.parse(`${text}Z`);
  expect(parseZone(zone).toUtc(ms(clock))).toEqual(instants.map(ms));
});
