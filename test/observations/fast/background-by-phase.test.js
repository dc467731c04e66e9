import fc from "fast-check";
import { expect, it } from "vitest";
import { climateAt, gptAt } from "../../../src/models/atmosphere/gpt.js";
import { parseGrid } from "../../../src/models/atmosphere/gpt-grid.js";
import { Background } from "../../../src/observations/fast/background-by-phase.js";
import { syntheticGrid } from "../../helpers/jobs.js";

const HOUR_MS = 36e5;

/** Stretches of even steps, with gaps of up to four years between them. */
const epochs = fc
  .array(
    fc.record({
      gapHours: fc.oneof(fc.integer({ min: 1, max: 35_000 }), fc.constantFrom(8400, 8766, 0.5)),
      stepHours: fc.constantFrom(0.25, 1, 6, 24),
      length: fc.integer({ min: 1, max: 800 }),
    }),
    { minLength: 1, maxLength: 4 },
  )
  .map((stretches) => {
    const times = [Date.UTC(1996, 0, 1)];
    for (const { gapHours, stepHours, length } of stretches) {
      for (let i = 0; i < length; i++) times.push(times.at(-1) + (i === 0 ? gapHours : stepHours) * HOUR_MS);
    }
    return times;
  });

// `gptAt` itself is held against outside values in models/atmosphere/gpt.test.js.
it.each(["gpt2w", "gpt3"])("gives each row the %s of its own site and epoch, whatever it shares", (model) => {
  const grid = parseGrid(syntheticGrid({ model }));
  fc.assert(
    fc.property(epochs, epochs, (first, second) => {
      const background = new Background(grid);
      const table = [first, first, second].map((times, s) => ({
        site: { latDeg: 10, lonDeg: 20, heightM: 500 * s },
        timeMs: new Float64Array(times),
        columns: {},
      }));
      for (const series of table) background.addTo(series);
      for (const { site, timeMs, columns } of table) {
        const climate = climateAt(grid, site);
        const differs = (time, i) => {
          const gpt = gptAt(climate, time);
          return (
            columns.backgroundZwdM[i] !== gpt.zwdM ||
            columns.backgroundTemperatureC[i] !== gpt.temperatureC ||
            columns.backgroundVapourPressureHpa[i] !== gpt.vapourPressureHpa ||
            columns.backgroundPressureHpa[i] !== gpt.pressureHpa
          );
        };
        expect(timeMs.findIndex(differs)).toBe(-1);
      }
    }),
  );
});
