// The schemas that the build makes from the types, against every kind of file that is shipped or written.
import { readdirSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { compare, exportSite, fit } from "../../src/index.js";
import { csvFile, fixture, project, scratch, textOf } from "../helpers/files.js";
import { cloudy, gridFile } from "../helpers/jobs.js";

const json = (path) => JSON.parse(textOf(path));
const [coefficients, site] = ["coefficients", "site"].map((name) =>
  new Ajv({ allowUnionTypes: true }).compile(json(project(`schema/${name}.schema.json`))),
);
function faultsOf(path) {
  const file = json(path);
  const follows = file.format === "tropofit-site" ? site : coefficients;
  return follows(file) ? [] : follows.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
}

const filesIn = (folder, pattern) =>
  readdirSync(folder).flatMap((name) => (pattern.test(name) ? [[name, `${folder}/${name}`]] : []));
test.each([
  ...filesIn(project("datasets"), /(?<!recipe)\.json$/),
  ...filesIn(fixture("released"), /^(coefficients|site).*\.json$/),
])("the stored file %s follows its schema", (_, path) => expect(faultsOf(path)).toEqual([]));

const grid = gridFile();
const rows = (await cloudy({ sites: 6, days: 730, stepHours: 120, grid })).map((row) => ({
  ...row,
  zone: row.lat_deg > 40 ? "north" : "south",
}));
const input = { inputs: [csvFile(rows)], grid };

test.each([
  { model: ["temperature", "temperature-humidity", "power-law", "site"], terms: ["T,e,annual,zwd0:cloud"] },
  { by: [project("datasets/regions.geojson"), "season"], shrink: true, crossValidate: "month" },
  { by: ["station"], robust: "huber", crossValidate: "year" },
  { by: ["latitude:30", "year"], crossValidate: "station", weights: "site" },
  { by: ["height:0/500/5000", "month"], covariance: "classical", crossValidate: "area" },
  { by: ["column:zone"], covariance: "cluster", clusterBy: "day", crossValidate: "forward" },
])("a fit with %j and its site file follow theirs", async (options) => {
  const [output, exported] = [scratch("c.json"), scratch("site.json")];
  await fit({ ...input, ...options, output });
  await exportSite({ coefficients: output, grid, station: rows[0].station, output: exported });
  expect([faultsOf(output), faultsOf(exported)]).toEqual([[], []]);
});

test("so do the files of normals and of compare", async () => {
  const [saveNormals, ...outputs] = ["n.json", "a.json", "b.json", "c.json"].map((name) => scratch(name));
  await fit({ ...input, saveNormals });
  await fit({ inputs: [saveNormals], output: outputs[0] });
  await compare({ ...input, candidates: { cloud: { terms: ["T,e,zwd0:cloud"] }, global: {} }, output: outputs[1] });
  await compare({ ...input, candidates: { poor: { terms: ["T"] } }, output: outputs[2] });
  expect(outputs.flatMap(faultsOf)).toEqual([]);
});

test.each([{ models: { temperature: {} } }, { background: "gpt2w" }, { format: "other" }])(
  "a file with %j does not",
  (change) => expect(coefficients({ ...json(project("datasets/landskron2016.json")), ...change })).toBe(false),
);
