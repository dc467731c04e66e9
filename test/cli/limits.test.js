import { spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, it } from "vitest";
import { classicFile } from "../../src/io/netcdf/classic-writer.js";
import { LIMITS } from "../../src/observations/limits.js";
import { COMMAND, EMBEDDED, fixture, longIt, run, scratch, textOf } from "../helpers/files.js";
import { read } from "../helpers/jobs.js";

const VMF = readFileSync(fixture("text/vmf1.txt"));

function sparse(name, start, bytes) {
  const path = scratch(name, start);
  truncateSync(path, bytes);
  return path;
}

function claiming(dimensions) {
  const variable = { name: "zwd", type: "float", dimensions: Object.keys(dimensions), attributes: {}, data: () => [] };
  const [header] = classicFile(Object.fromEntries(Object.keys(dimensions).map((name) => [name, 1])), {}, [variable]);
  for (const [name, length] of Object.entries(dimensions)) header.writeUInt32BE(length, header.indexOf(name) + 4);
  return scratch("huge.nc", header);
}

function withLongHeader() {
  const [header] = classicFile({}, { history: "x".repeat(2 ** 24) }, []);
  return scratch("long.nc", header);
}

const bomb = (piece) =>
  scratch(
    "bomb.gz",
    Buffer.concat([
      gzipSync(VMF),
      ...Array(4000).fill(gzipSync(Buffer.alloc(2 ** 22 - (2 ** 22 % piece.length), piece))),
    ]),
  );
const manyStations = (count) =>
  scratch(
    "many.csv",
    `${textOf(EMBEDDED).split("\n")[1]}\n${Array.from({ length: count }, (_, i) => `S${i},2013-01-01,1,1,1,0.1${i},${i % 9},${i % 7},999,0.1,5,5`).join("\n")}`,
  );

longIt.each([
  ["a 200 MB line", () => [sparse("line.txt", "x", 2e8)], /line 1: the line is longer than 1 MiB/],
  ["a 200 MB line after good rows", () => [sparse("line.txt", VMF, 2e8)], /line 7: the line is longer than 1 MiB/],
  ["a gzip file of 16 GB of rows", () => [bomb(VMF)], /expands more than 100-fold/],
  ["a gzip file of 16 GB of comments", () => [bomb("# nothing\n")], /expands more than 100-fold/],
  ["a NetCDF dimension of billions", () => [claiming({ obsx: 4e9 })], /above the limit of 200000000/],
  ["a NetCDF variable of billions", () => [claiming({ latx: 1e5, lonx: 1e5 })], /claims 10000000000 values/],
  ["a NetCDF header beyond 16 MiB", () => [withLongHeader()], /header is above the limit of 16 MiB/],
  ["too many stations", () => [manyStations(200_001)], /more than 200000 stations/],
  ["too many groups", () => [manyStations(10_001), "--by", "station"], /10001 groups, above the limit of 10000/],
  ["a huge GeoJSON file", () => [EMBEDDED, "--by", sparse("r.geojson", "{", 2 ** 26)], /larger than 32 MiB/],
  ["a huge grid", () => [EMBEDDED, "--grid", sparse("g.grd", "%", 2 ** 30)], /larger than 256 MiB/],
])("refuses %s within 30 s of processor time and 1 GB of memory", (_, words, message) => {
  const { status, stderr } = spawnSync(
    "bash",
    ["-c", 'ulimit -t 30 -d 1000000; exec "$@"', "-", process.execPath, COMMAND, "fit", ...words()],
    { encoding: "utf8" },
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

it("refuses a huge coefficient file", () => {
  const { status, stderr } = run(["diff", "landskron2016", sparse("c.json", "{", 2 ** 30)]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/larger than 256 MiB/)]);
});

describe("limits too large to reach in a test, lowered", () => {
  const original = { ...LIMITS };
  afterEach(() => Object.assign(LIMITS, original));

  it("rows", async () => {
    LIMITS.rows = 1000;
    await expect(read(EMBEDDED)).rejects.toThrow(/more than 1000 rows/);
  });

  it("an archive's station files", async () => {
    LIMITS.wholeFileBytes = 100;
    await expect(read(fixture("archives/session.tar"))).rejects.toThrow(/station files exceed the limit/);
  });

  it("size after decompression", async () => {
    LIMITS.decompressedBytes = 1e5;
    await expect(read(scratch("rows.gz", gzipSync(textOf(EMBEDDED))))).rejects.toThrow(/expands beyond the limit/);
  });
});

longIt("clusters by day in a heap that could not hold a factor for every station's day", () => {
  const rows = scratch("long.nc");
  run(["simulate", "--days", "12000", "--step-hours", "24", "-o", rows]);
  expect(
    run(["fit", rows, "--cluster-by", "day", "--by", "latitude:90"], { node: ["--max-old-space-size=64"] }).status,
  ).toBe(0);
});
