// The quick paths of a default fit, against their plain twins.
import fc from "fast-check";
import { expect, it } from "vitest";
import { residualsOf } from "../../../src/fit/blocks/design.js";
import { factorOfRows } from "../../../src/fit/blocks/reduction.js";
import { ResidualSums } from "../../../src/fit/evaluate/residual-sums.js";
import { addInBlocks, quickLosses } from "../../../src/fit/fast/block-sums.js";
import { threeColumnFactor } from "../../../src/fit/fast/three-column-factor.js";
import { BACKGROUND } from "../../../src/models/corrections/correction.js";
import { TEMPERATURE, TEMPERATURE_HUMIDITY } from "../../../src/models/corrections/landskron.js";
import { POWER_LAW } from "../../../src/models/corrections/power-law.js";
import { EMBEDDED, records, textOf } from "../../helpers/files.js";
import { expectClose, expectWithin } from "../../helpers/jobs.js";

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
const stretch = [fc.nat(1000), fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1000, max: 3500 }))];

it.each([
  ["as they are", {}],
  ["with no anomaly of temperature", { temperatureC: columns.backgroundTemperatureC }],
  ["with no anomaly of humidity", { vapourPressureHpa: columns.backgroundVapourPressureHpa }],
])("gives rows %s a factor of the same normal matrix", (_, changes) => {
  const series = { columns: { ...columns, ...changes } };
  const product = (r, j, l) => [0, 1, 2].reduce((sum, i) => sum + r.at(i, j) * r.at(i, l), 0);
  fc.assert(
    fc.property(...stretch, (start, n) => {
      const part = { n, source: { series, start } };
      const [quick, plain] = [threeColumnFactor(part), factorOfRows(part, ["T", "e", "zwd-anomaly"], false)];
      for (const j of [0, 1, 2]) {
        for (const l of [0, 1, 2]) {
          expectWithin(product(quick, j, l), product(plain, j, l), 1e-12 * plain.columnNorm(j) * plain.columnNorm(l));
        }
      }
    }),
  );
});

it("gives each default model the same residual sums, across blocks", () => {
  const fits = [
    { model: BACKGROUND, values: [] },
    { model: TEMPERATURE, values: [2e-3] },
    { model: TEMPERATURE_HUMIDITY, values: [5e-4, 9e-3] },
  ];
  fc.assert(
    fc.property(...stretch, fc.subarray(fits, { minLength: 1 }), (start, n, some) => {
      const part = { n, source: { series: { columns }, start } };
      const quick = some.map(() => new ResidualSums());
      expect(addInBlocks(quick, some, [part])).toBe(true);
      for (const [m, { model, values }] of some.entries()) {
        const plain = new ResidualSums().addRows(residualsOf(model, values, part), columns.zwdM, start);
        for (const key of ["n", "absolute", "squares", "residual", "reference", "referenceSquares", "product"]) {
          expectWithin(quick[m][key], plain[key], 1e-10);
        }
        for (const [key, sum] of Object.entries(quickLosses(some, part)[m])) expectWithin(sum, plain[key], 1e-10);
        const binned = ({ bins }) =>
          [0, 1, 2].map((place) => bins.sums.reduce((sum, x, at) => sum + (at % 4 === place ? x : 0), 0));
        expectClose(binned(quick[m]), binned(plain), 1e-9);
      }
    }),
  );
});

it("still serves the default models beside one that it cannot serve", () => {
  const part = { n: 100, source: { series: { columns }, start: 0 } };
  const linear = { model: TEMPERATURE, values: [2e-3] };
  const [alone] = quickLosses([linear], part);
  expect(alone.absolute).toBeGreaterThan(0);
  expect(quickLosses([{ model: POWER_LAW, values: POWER_LAW.start }, linear], part)).toEqual([undefined, alone]);
});
