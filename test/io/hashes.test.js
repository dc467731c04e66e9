import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { batchesOf } from "../../src/io/format.js";
import { readFiles } from "../../src/io/read-files.js";
import { run, scratch } from "../helpers/files.js";
import { ellText, gridFile, simulated, vmf3Text } from "../helpers/jobs.js";

const sha256Of = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

it("records the hashes of the stored bytes on several threads, also for files of one name", async () => {
  const years = await Promise.all([2011, 2012, 2013].map((year) => simulated({ from: `${year}`, days: 90, sites: 5 })));
  const inputs = years.map((rows, i) => scratch("year", i === 1 ? gzipSync(vmf3Text(rows)) : vmf3Text(rows)));
  const words = ["--stations", scratch("s.ell", ellText(years[0])), "--grid", gridFile(), "--threads", "2", "--json"];
  const { provenance } = JSON.parse(run(["fit", ...inputs, ...words]).stdout);
  expect(provenance.inputs.filter(({ name }) => name === "year").map(({ sha256 }) => sha256)).toEqual(
    inputs.map(sha256Of).sort(),
  );
});

// Run from the sources no other thread can start, so the main thread does the tasks in their order.
it.each([
  ["stands still", "0.1", true],
  ["is rewritten between its hash and its parts", "0.2", false],
])("gives a table the hash of the rows that were read if it %s", async (_, delay, inParts) => {
  const textOf = (zwdM) => `time,station,zwd_m\n${`2013-01-01T00:00:00Z,A,${zwdM}\n`.repeat(30_000)}`;
  const path = scratch("synthetic.csv", textOf("0.1"));
  let isDue = !inParts;
  const onProgress = (doneBytes) => {
    if (!isDue || doneBytes === 0) return;
    writeFileSync(path, textOf(delay));
    isDue = false;
  };
  const readings = await readFiles([{ path }], { columns: [] }, { threads: 2, warn: () => {}, onProgress });
  const batches = batchesOf(readings);
  expect(batches.length > 1).toBe(inParts);
  expect(new Set(batches.flatMap(({ columns }) => [...columns.zwdM]))).toEqual(new Set([Number(delay)]));
  expect(readings[0].sha256).toBe(sha256Of(path));
});
