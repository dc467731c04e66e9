import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { partialResidualsOf } from "../../../src/fit/plot-data/partial-residuals.js";
import { density } from "../../../src/fit/plot-data/thinning.js";
import { fit, validate } from "../../../src/index.js";
import { fittedModels } from "../../../src/models/coefficients/fitted-model.js";
import { csvFile, EMBEDDED, records, scratch, textOf } from "../../helpers/files.js";

const ROWS = 90;
const columnOf = (valueAt) => Float64Array.from({ length: ROWS }, (_, i) => valueAt(i));
const rowsAt = (i) => ({ cloud: i % 9, rain: i % 2, T: (i % 5) - 2, zwd0: i < ROWS / 2 ? 0.1 : 0.3 });

/** A station whose delays follow a formula exactly. */
function seriesOf(name, anomalyM) {
  const columns = {
    zwdM: columnOf((i) => rowsAt(i).zwd0 + anomalyM(rowsAt(i))),
    backgroundZwdM: columnOf((i) => rowsAt(i).zwd0),
    temperatureC: columnOf((i) => 10 + rowsAt(i).T),
    backgroundTemperatureC: columnOf(() => 10),
    "extra:cloud": columnOf((i) => rowsAt(i).cloud),
    "extra:rain": columnOf((i) => rowsAt(i).rain),
  };
  const site = { latDeg: 0, lonDeg: 0, heightM: 0 };
  return { name, key: name, site, timeMs: columnOf((i) => 36e5 * i), columns, faults: {} };
}

async function plotsOf(table, custom, more = {}) {
  const models = {
    temperature: { global: { parameters: ["M"], values: [0.5] } },
    custom: {
      ...custom,
      global: { ...custom.global, parameters: custom.terms.map((term) => (term === "T" ? "MT" : term)) },
    },
  };
  const file = { models, servingOrder: ["temperature", "custom"], ...more };
  const plots = await partialResidualsOf(table, file, fittedModels(file), async () => {});
  return Object.fromEntries(plots.map((plot) => [plot.measured, plot]));
}

const expectMeans = (means, levels, expected) =>
  expect(means.map(({ x, y }) => [x, y])).toEqual(levels.map((x) => [x, expect.closeTo(expected(x), 12)]));
const OKTAS = [0, 1, 2, 3, 4, 5, 6, 7, 8];

it.each([
  ["alone", ["cloud"], [0.01], ({ cloud }) => 0.01 * cloud, (x) => 0.01 * x, 0.01],
  ["in a product", ["zwd0:cloud"], [0.1], ({ cloud, zwd0 }) => 0.1 * zwd0 * cloud, (x) => 0.02 * x, undefined],
  [
    "in two terms",
    ["cloud", "cloud:cloud"],
    [0.01, -0.001],
    ({ cloud }) => 0.01 * cloud - 0.001 * cloud ** 2,
    (x) => 0.01 * x - 0.001 * x ** 2,
    undefined,
  ],
])("leaves an extra %s what it adds, in a model that serves second", async (_, terms, values, added, mean, slope) => {
  const table = [seriesOf("A", (row) => 0.002 * row.T + 0.05 * row.rain + added(row))];
  const plots = await plotsOf(table, { terms: ["T", "rain", ...terms], global: { values: [0.002, 0.05, ...values] } });
  expect(Object.values(plots).map(({ model }) => model)).toEqual(["temperature", "custom", "custom"]);
  const cloud = plots["extra:cloud"];
  expect([cloud.parameters, cloud.line?.slope]).toEqual([terms, slope]);
  expectMeans(cloud.means, OKTAS, mean);
  expectMeans(cloud.fitted, OKTAS, mean);
  expectMeans(plots["extra:rain"].means, [0, 1], (x) => 0.05 * x);
});

it("shows where the rows bend away from a straight term", async () => {
  const table = [seriesOf("A", ({ cloud }) => 0.001 * cloud ** 2)];
  const { "extra:cloud": cloud } = await plotsOf(table, { terms: ["cloud"], global: { values: [0.008] } });
  expectMeans(cloud.means, OKTAS, (x) => 0.001 * x ** 2);
  expectMeans(cloud.fitted, OKTAS, (x) => 0.008 * x);
});

it("takes each group's own coefficients", async () => {
  const table = [
    seriesOf("A", ({ rain, T }) => 0.01 * rain + 0.1 * T),
    seriesOf("B", ({ rain, T }) => 0.03 * rain + 0.2 * T),
  ];
  const groups = { A: { values: [0.1, 0.01] }, B: { values: [0.2, 0.03] } };
  const custom = { terms: ["T", "rain"], global: { values: [1, 1] }, groups };
  const { "extra:rain": rain } = await plotsOf(table, custom, { grouping: [{ kind: "station" }] });
  expectMeans(rain.means, [0, 1], (x) => 0.02 * x);
  expectMeans(rain.fitted, [0, 1], (x) => 0.02 * x);
  expect(rain.line).toBeUndefined();
});

it.each([
  ["a flag that is set once", (i) => Number(i === 7), [0, 1]],
  ["fractions of the sky", (i) => [0, 0.1875, 0.4375, 0.75, 1][i % 5], [0, 0.1875, 0.4375, 0.75, 1]],
  ["rain that is nearly always zero", (i) => (i < 40 ? i / 7 : 0), undefined],
  ["values too close for columns of their own", (i) => [0, 0.01, 50][i % 3], undefined],
  ["one value", () => 3, undefined],
])("counts every row of %s", (_, valueAt, levels) => {
  const xs = Float64Array.from({ length: 100_000 }, (_, i) => valueAt(i));
  const cloud = density([xs], [xs.map((_, i) => i % 2)]);
  expect(cloud.levels).toEqual(levels);
  expect(cloud.cells.reduce((sum, { rows }) => sum + rows, 0)).toBe(xs.length);
});

it("gives each extra a plot in the page and a file, for a fit and a validation, also where it has gaps", async () => {
  const rows = records(textOf(EMBEDDED)).map((row, i) => ({ ...row, oktas: i % 50 === 0 ? "" : i % 9, rain: i % 2 }));
  const inputs = [csvFile(rows)];
  const outputs = [1, 2].map(() => ({ figures: scratch("plots"), report: scratch("r.html") }));
  const coefficients = await fit({ inputs, terms: ["T", "e", "zwd0:oktas", "rain"], ...outputs[0] });
  await validate({ inputs, coefficients, ...outputs[1] });
  for (const { figures, report } of outputs) {
    expect(readdirSync(figures).filter((name) => name.startsWith("term-"))).toEqual([
      "term-oktas.svg",
      "term-rain.svg",
    ]);
    expect(textOf(report).match(/(?<=data-name=")term-\w+/g)).toEqual(["term-oktas", "term-rain"]);
    expect(textOf(join(figures, "term-oktas.svg"))).not.toContain("NaN");
  }
});
