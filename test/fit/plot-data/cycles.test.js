import { expect, it } from "vitest";
import { curveOf, cyclesOf } from "../../../src/fit/plot-data/cycles.js";
import { customCorrection, DEFAULT_MODELS } from "../../../src/models/corrections/index.js";
import { SITE } from "../../../src/models/corrections/site.js";

it("finds the waves by the regressors, and sums only those of one unit", () => {
  const namesOf = (model) =>
    cyclesOf(model).map(({ terms }) => terms.map(({ index }) => model.parameters[index]).join());
  expect(namesOf(SITE)).toEqual([
    "dailyCos,dailySin",
    "annualCos,annualSin,semiannualCos,semiannualSin",
    "M2Cos,M2Sin",
  ]);
  expect(namesOf(customCorrection(["T", "semiannual"]))).toEqual(["semiannualCos,semiannualSin"]);
  expect(DEFAULT_MODELS.flatMap(cyclesOf)).toEqual([]);
});

it("gives what the model itself adds at that solar time", () => {
  const values = SITE.parameters.map((name) => ({ dailyCos: 0.03, dailySin: -0.02 })[name] ?? 0);
  const { value, halfWidth95 } = curveOf(cyclesOf(SITE)[0], { values }).find(({ at }) => at === 15);
  // At 90° east, 09:00 UTC is 15:00 in mean solar time.
  const at = {
    timeMs: Date.UTC(2020, 5, 1, 9),
    lonDeg: 90,
    backgroundZwdM: 0.2,
    temperatureC: 0,
    backgroundTemperatureC: 0,
    vapourPressureHpa: 5,
    backgroundVapourPressureHpa: 5,
  };
  expect(value).toBeCloseTo(SITE.zwdM(values, at, new Float64Array(11)) / 0.2 - 1, 12);
  expect(halfWidth95).toBeNull();
});

it("carries the covariance into the band, with the factor of the file's own intervals", () => {
  const [year] = cyclesOf(customCorrection(["annual"]));
  const curve = curveOf(year, {
    values: [0, 0],
    covariance: [
      [4, 3],
      [3, 9],
    ],
    confidence95: [
      [-6, 6],
      [-9, 9],
    ],
  });
  // By hand: the variance is 4 at the start, 9 after a quarter, and (4 + 9 ± 2 · 3) / 2 after one and three eighths.
  for (const [step, variance] of [
    [0, 4],
    [12, 9.5],
    [24, 9],
    [36, 3.5],
  ]) {
    expect(curve[step].halfWidth95).toBeCloseTo(3 * Math.sqrt(variance), 1);
  }
});
