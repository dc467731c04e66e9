import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32, deflateRawSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { describe, it } from "vitest";

export const project = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const fixture = (name) => project(`test/fixtures/${name}`);
export const textOf = (path) => readFileSync(path, "utf8");
export const EMBEDDED = project("datasets/synthetic-vlbi.csv");

export const folder = mkdtempSync(join(tmpdir(), "tropofit-test-"));
let made = 0;

/** A path in a new folder of its own, holding `content` if that is given. */
export function scratch(name, content) {
  const path = join(folder, String(made++), name);
  mkdirSync(dirname(path), { recursive: true });
  if (content !== undefined) writeFileSync(path, content);
  return path;
}

const REFERENCE = process.env.TROPOFIT_REFERENCE_DATA;
/** Tests on other people's files: skipped without the folder, and failing on a missing file with it. */
export const withReference = describe.skipIf(!REFERENCE);
export const data = (path) => join(REFERENCE ?? "", "data", path);
export const sharedCase = (path) => join(REFERENCE ?? "", "cases", path);
export const oracle = (name) => records(textOf(join(REFERENCE, "oracle", name)));
export const GPT2W = data("grids/gpt2_5w.grd");
export const VMF1_DAY = { inputs: [data("vmf/2013001.vmf1_g")], stations: [data("stations/gnss.ell")], grid: GPT2W };
export const SOUNDINGS = {
  inputs: [data("radiosonde/soundings-2014.csv")],
  column: ["zwd=ZWD:mm", "temperature=TS:K", "vapour-pressure=WPS"],
  grid: GPT2W,
  screening: false,
};

export function findTool(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((one) => join(one, name))).find(existsSync);
}
export const withTool = (path) => describe.skipIf(!path && !process.env.TROPOFIT_REQUIRE_TOOLS);

/** Read by csv-parse, so that our own reader does not judge our own writer. An empty cell is null. */
export function records(csv) {
  const cast = (cell, { header }) =>
    header ? cell : cell === "" ? null : Number.isNaN(Number(cell)) ? cell : Number(cell);
  return parse(csv, { columns: true, cast, comment: "#", comment_no_infix: true });
}

export function toCsv(rows) {
  const cell = (value) => (typeof value === "string" ? `"${value.replaceAll('"', '""')}"` : (value ?? ""));
  return `${[Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(cell))].map((row) => row.join(",")).join("\n")}\n`;
}
export const csvFile = (rows, name = "rows.csv") => scratch(name, toCsv(rows));

export const COMMAND = project("dist/cli/main.js");

export function run(words, options = {}) {
  const env = { ...process.env, ...options.env };
  return spawnSync(process.execPath, [...(options.node ?? []), COMMAND, ...words], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    ...options,
    env,
  });
}

/** For runs that a server in this process must answer, or that a test interrupts. */
export function start(words, env = {}) {
  const child = spawn(process.execPath, [COMMAND, ...words], { env: { ...process.env, ...env } });
  const result = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (piece) => (result[name] += piece));
  const done = new Promise((resolve) => child.on("close", (status, signal) => resolve({ ...result, status, signal })));
  return { child, done };
}

/** A ZIP archive, after PKWARE's APPNOTE, of files given by name and content. */
export function zipOf(files) {
  const numbers = (size, ...values) =>
    values.map((value) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    });
  const [body, directory] = [[], []];
  for (const [text, content] of Object.entries(files)) {
    const [name, packed] = [Buffer.from(text), deflateRawSync(content)];
    const sizes = numbers(4, crc32(content), packed.length, Buffer.byteLength(content));
    const shared = [...numbers(2, 20, 0, 8, 0, 33), ...sizes, ...numbers(2, name.length, 0)];
    const offset = Buffer.concat(body).length;
    directory.push(
      ...numbers(4, 0x02014b50),
      ...numbers(2, 20),
      ...shared,
      ...numbers(2, 0, 0, 0),
      ...numbers(4, 0, offset),
      name,
    );
    body.push(...numbers(4, 0x04034b50), ...shared, name, packed);
  }
  const count = Object.keys(files).length;
  const places = numbers(4, Buffer.concat(directory).length, Buffer.concat(body).length);
  return Buffer.concat([
    ...body,
    ...directory,
    ...numbers(4, 0x06054b50),
    ...numbers(2, 0, 0, count, count),
    ...places,
    ...numbers(2, 0),
  ]);
}

/** CI sets TROPOFIT_LONG_TESTS, for the full length of the simulations and the fuzzing. */
export const IS_LONG = Boolean(process.env.TROPOFIT_LONG_TESTS);
/** The runs of a property-based test, of which `npm test` makes a fifth. */
export const runs = (long) => (IS_LONG ? long : Math.ceil(long / 5));
/** A test that only CI runs. */
export const longIt = it.runIf(IS_LONG);
