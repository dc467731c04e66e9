import { expect, it } from "vitest";
import { design, fit, leastSquares } from "../../src/index.js";
import { backgroundAt, parseGrid } from "../../src/runtime.js";
import { csvFile, fixture, scratch, textOf } from "../helpers/files.js";
import { cloudy, expectClose, globalOf, inputOf, wavyGrid } from "../helpers/jobs.js";

const grid = scratch("wavy.grd", wavyGrid());
const rows = (await cloudy({ sites: 8, days: 60, stepHours: 3, grid })).map((row, i) => ({
  ...row,
  temperature_c: i === 77 ? 55 : row.temperature_c,
  sigma_m: 0.002 + (i % 3) / 1000,
  cloud: i % 50 === 0 ? null : row.cloud,
}));
const input = { inputs: [csvFile(rows)], grid, terms: ["T", "e", "zwd0:cloud"] };

it.each(["none", "sigma", "station"])(
  "design and leastSquares give the fit's own result, with weights %s",
  async (weights) => {
    const fitted = await fit({ ...input, weights, model: ["custom"], clusterBy: "site" });
    const matrix = await design({ ...input, weights });
    const solved = leastSquares({ ...matrix, clusters: matrix.site });
    const own = globalOf(fitted, "custom");
    expect([matrix.parameters, matrix.rows]).toEqual([own.parameters, fitted.rows]);
    expect(Object.keys(matrix.rows.dropped)).toHaveLength(2);
    for (const key of ["values", "covariance", "standardErrors", "confidence95"])
      expectClose(solved[key], own[key], 1e-8);
  },
);

it("gives the classical errors without clusters, and each row's station and time", async () => {
  const { columns, y, station, timeMs } = await design({ ...input, screening: false });
  const own = globalOf(await fit({ ...input, weights: "none", screening: false }), "custom");
  expectClose(leastSquares({ columns, y }).standardErrors, own.formalErrors, 1e-8);
  const kept = rows.filter(({ cloud }) => cloud !== null);
  expect([station, [...timeMs]]).toEqual([kept.map((row) => row.station), kept.map((row) => Date.parse(row.time))]);
});

it("design refuses normals, which have no rows", async () => {
  await expect(design({ inputs: [fixture("released/normals-1.json")] })).rejects.toThrow(/normals/);
});

const [x, y] = [
  [1, 2, 3, 5],
  [2, 4, 7, 9],
];
it.each([
  [{ columns: [x.slice(1)], y }, /column 0 must be an array as long as y, which has 4 values, but its length is 3/],
  [{ columns: [x], y, clusters: ["a"] }, /clusters must be an array as long as y/],
  [{ columns: [x, x.with(2, Number.NaN)], y }, /column 1, row 2: NaN is not a finite number/],
  [{ columns: [x], y: y.with(0, null) }, /y, row 0: null/],
  [{ columns: [x], y, weights: x.with(1, 0) }, /weights, row 1: 0 is not a number above zero/],
  [{ columns: [x, x.map((value) => 3 * value)], y }, /cannot tell column 0 from column 1/],
  [{ columns: [x], y, clusters: [1, 1, 1, 1] }, /two clusters or more/],
  [{ columns: [x], y, cluster: x }, /unknown option "cluster"/],
  [{ columns: [[1]], y: [1] }, /too few rows/],
  [undefined, /needs \{ columns, y \}/],
])("leastSquares refuses bad input (%#)", (given, message) => expect(() => leastSquares(given)).toThrow(message));

it("backgroundAt gives the background that the rows were made with", () => {
  const parsed = parseGrid(textOf(grid));
  for (const row of [rows[0], rows.at(-1)]) {
    const { zwdM, temperatureC, vapourPressureHpa } = backgroundAt(parsed, inputOf(row));
    const made = [row.background_zwd_m, row.background_temperature_c, row.background_vapour_pressure_hpa];
    expectClose([zwdM, temperatureC, vapourPressureHpa], made, 2e-3);
  }
  expect(() => backgroundAt(parsed, { ...inputOf(rows[0]), latDeg: 91 })).toThrow(/latDeg/);
  expect(() => backgroundAt(undefined, inputOf(rows[0]))).toThrow(/needs a grid/);
});
