// The quick paths of a default fit, against the plain sums that they stand for.
import fc from "fast-check";
import { it } from "vitest";
import { mergeAll } from "../../src/fit/factor.js";
import { posterFactor } from "../../src/fit/poster.js";
import { Tally } from "../../src/fit/tally.js";
import { REGRESSORS } from "../../src/models/correction.js";
import { EMBEDDED, records, textOf } from "../support/files.js";
import { expectClose, expectWithin } from "../support/jobs.js";

const rows = records(textOf(EMBEDDED));
const columnOf = (name) => Float64Array.from(rows, (row) => row[name]);
const columns = {
  temperatureC: columnOf("temperature_c"),
  vapourPressureHpa: columnOf("vapour_pressure_hpa"),
  zwdM: columnOf("zwd_m"),
  backgroundTemperatureC: columnOf("background_temperature_c"),
  backgroundVapourPressureHpa: columnOf("background_vapour_pressure_hpa"),
  backgroundZwdM: columnOf("background_zwd_m"),
};
const anomaliesIn = ({ columns: c }, i) => [
  c.temperatureC[i] - c.backgroundTemperatureC[i],
  c.vapourPressureHpa[i] - c.backgroundVapourPressureHpa[i],
  c.zwdM[i] - c.backgroundZwdM[i],
];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const range = (start, n) => Array.from({ length: n }, (_, i) => start + i);
const stretch = [fc.nat(1000), fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1000, max: 3500 }))];

/** RᵀR must be the rows' normal matrix. */
function expectFactorOf(r, anomalies) {
  const product = (j, l) => sum(anomalies.map((row) => row[j] * row[l]));
  for (const j of [0, 1, 2]) {
    for (const l of [0, 1, 2]) {
      const got = sum([0, 1, 2].map((i) => r[3 * i + j] * r[3 * i + l]));
      expectWithin(got, product(j, l), 1e-12 * Math.sqrt(product(j, j) * product(l, l)));
    }
  }
}

it.each([
  ["as they are", {}],
  ["with no anomaly of temperature", { temperatureC: columns.backgroundTemperatureC }],
  ["with no anomaly of humidity", { vapourPressureHpa: columns.backgroundVapourPressureHpa }],
])("reduces rows %s to a factor of their normal matrix", (_, changes) => {
  const series = { columns: { ...columns, ...changes } };
  fc.assert(
    fc.property(...stretch, (start, n) => {
      const anomalies = range(start, n).map((i) => anomaliesIn(series, i));
      expectFactorOf(posterFactor(series, start, n), anomalies);
    }),
  );
});

it.each([1, 64, 65, 200])("merges %i factors, each with its scale", (count) => {
  const factors = range(0, count).map((f) => posterFactor({ columns }, 10 * f, 10));
  const scales = range(1, count).map(Math.sqrt);
  const anomalies = range(0, 10 * count).map((i) => anomaliesIn({ columns }, i).map((x) => x * scales[(i / 10) | 0]));
  expectFactorOf(mergeAll(3, factors, scales), anomalies);
});

it("sums a score across blocks, from anomalies and from residuals alike", () => {
  fc.assert(
    fc.property(...stretch, (start, n) => {
      const values = [5e-4, 9e-3];
      const residuals = range(start, n)
        .map((i) => anomaliesIn({ columns }, i))
        .map(([t, e, z]) => z - values[0] * t - values[1] * e);
      const direct = new Tally();
      direct.addAnomalies(
        [REGRESSORS.temperature, REGRESSORS["vapour-pressure"]],
        values,
        { columns },
        start,
        start + n,
      );
      for (const tally of [direct, new Tally().addRows(new Float64Array(residuals), columns.zwdM, start)]) {
        const binned = (place) => sum(tally.bins.sums.filter((_, at) => at % 4 === place));
        const squares = sum(residuals.map((r) => r * r));
        expectClose(
          [tally.n, binned(0), tally.absolute, tally.squares, binned(2), tally.reference],
          [n, n, sum(residuals.map(Math.abs)), squares, squares, sum(columns.zwdM.subarray(start, start + n))],
          1e-9,
        );
        expectWithin(tally.residual, sum(residuals), 1e-10);
        expectWithin(tally.product, sum(residuals.map((r, i) => r * columns.zwdM[start + i])), 1e-10);
      }
    }),
  );
});
