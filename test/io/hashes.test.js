import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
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
