import fc from "fast-check";
import { expect, it } from "vitest";
import { maxVapourPressureHpa } from "../../../src/models/atmosphere/humidity.js";
import { columnExtremes, nextNearSaturation } from "../../../src/observations/fast/column-extremes.js";

const reading = fc.oneof(
  { weight: 9, arbitrary: fc.integer({ min: 0, max: 3 }) },
  { weight: 1, arbitrary: fc.integer({ min: -9, max: 9 }) },
  { weight: 1, arbitrary: fc.constant(Number.NaN) },
);

it("finds the extremes, jumps and runs that plain passes find", () => {
  fc.assert(
    fc.property(
      fc.array(reading, { maxLength: 700, size: "max" }),
      fc.integer({ min: 1, max: 15 }),
      (readings, base) => {
        const values = Float64Array.from(readings);
        const background = values.map((_, i) => i % 5);
        const found = columnExtremes(
          values.map((_, i) => 36e5 * i),
          values,
          background,
          { base: base + 0.5, perHour: 1 },
        );
        const rows = readings
          .map((value, i) => ({ value, i, anomaly: value - background[i] }))
          .filter(({ value }) => !Number.isNaN(value));
        const runFrom = (k) => [...rows.slice(k), {}].findIndex(({ value }) => value !== rows[k].value);
        expect(found).toMatchObject({
          low: Math.min(...rows.map(({ value }) => value)),
          high: Math.max(...rows.map(({ value }) => value)),
          anomalyLow: Math.min(...rows.map(({ anomaly }) => anomaly)),
          anomalyHigh: Math.max(...rows.map(({ anomaly }) => anomaly)),
          jumps: rows.slice(1).some(({ value, i }, k) => Math.abs(value - rows[k].value) > base + 0.5 + i - rows[k].i),
          longestRun: Math.max(0, ...rows.map((_, k) => runFrom(k))),
          hasGaps: rows.length < readings.length,
        });
      },
    ),
  );
});

it("skips no supersaturated row", () => {
  const temperatureC = Float64Array.from({ length: 1551 }, (_, i) => i / 10 - 95);
  const vapourHpa = temperatureC.map((celsius) => 1.0001 * maxVapourPressureHpa(celsius));
  expect([...temperatureC.keys()].filter((row) => nextNearSaturation(vapourHpa, temperatureC, row) !== row)).toEqual(
    [],
  );
});
