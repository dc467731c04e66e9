import fc from "fast-check";
import { expect, it } from "vitest";
import { droppedOf } from "../../../src/fit/plot-data/dropped-rows.js";
import { sensorMonthsOf } from "../../../src/fit/plot-data/sensor-months.js";
import { stationRecordsOf } from "../../../src/fit/plot-data/station-records.js";
import { fairShare, thinSeries } from "../../../src/fit/plot-data/thinning.js";
import { dropCode } from "../../../src/observations/drop-reasons.js";
import { warnOfCostlySensors } from "../../../src/observations/screening/costly-sensors.js";
import { pack, unpack } from "../../../src/report/html/stations/packed.js";
import { runs } from "../../helpers/files.js";

const HOUR_MS = 36e5;
const SEEDED = { seed: 37, numRuns: runs(200) };
const timesOf = (steps) => {
  let sum = 0;
  return Float64Array.from(steps, (step) => (sum += step * HOUR_MS));
};
const stepsOfRecords = fc.array(fc.oneof({ arbitrary: fc.constant(1), weight: 5 }, fc.integer({ min: 1, max: 9000 })), {
  minLength: 1,
  maxLength: 600,
  size: "max",
});

it.each([
  [1000, 100],
  [53, 50],
  [13, 10],
])("with room for %i points, thins two stretches by their rows to %i, and keeps the gap", (room, points) => {
  const timeMs = Float64Array.from({ length: 100 }, (_, i) => (i < 50 ? i : i + 1e6));
  const track = thinSeries(timeMs, [timeMs], room);
  expect(track.lines[0].filter(Number.isFinite)).toHaveLength(points);
  expect(track.timeMs.filter((_, i) => Number.isNaN(track.lines[0][i]))).toEqual([49, 1e6 + 50]);
});

it("never thins to more points than there is room for, and counts every row", () =>
  fc.assert(
    fc.property(stepsOfRecords, fc.integer({ min: 8, max: 300 }), (steps, room) => {
      const timeMs = timesOf(steps);
      const track = thinSeries(timeMs, [timeMs], room);
      expect(track.timeMs.length).toBeLessThanOrEqual(room);
      expect(track.rows.reduce((sum, rows) => sum + rows)).toBe(steps.length);
    }),
    SEEDED,
  ));

it.each([
  [[10, 20, 30], 100, 100],
  [[10, 500, 500], 110, 50],
  [[500, 500], 101, 50],
])("shares among %j a budget of %i with at most %i each", (wanted, budget, most) =>
  expect(fairShare(wanted, budget)).toBe(most),
);

it("shades every dropped row and no used one", () =>
  fc.assert(
    fc.property(
      stepsOfRecords,
      fc.infiniteStream(fc.constantFrom("", "", "pressure", "pressure", "humidity")),
      (steps, blame) => {
        const rows = [...timesOf(steps)].map((timeMs) => ({ timeMs, zwdM: 0.1, sensor: blame.next().value }));
        const usedMs = Float64Array.from(
          rows.filter(({ sensor }) => !sensor),
          ({ timeMs }) => timeMs,
        );
        const { periods } = droppedOf(
          rows.filter(({ sensor }) => sensor),
          usedMs,
          1000,
        );
        const isShaded = ({ timeMs }) => periods.some(({ fromMs, toMs }) => fromMs <= timeMs && timeMs <= toMs);
        expect(rows.map(isShaded)).toEqual(rows.map(({ sensor }) => sensor !== ""));
      },
    ),
    SEEDED,
  ));

it("keeps every dropped row within a mark, however few marks there is room for", () =>
  fc.assert(
    fc.property(
      stepsOfRecords,
      fc.infiniteStream(fc.oneof(fc.constant(Number.NaN), fc.integer({ min: -9, max: 9 }))),
      fc.integer({ min: 1, max: 700 }),
      (steps, delays, room) => {
        const rows = [...timesOf(steps)].map((timeMs) => ({ timeMs, zwdM: delays.next().value, sensor: "delay" }));
        const { marks } = droppedOf(rows, new Float64Array(), room);
        const isIn = ({ fromMs, toMs, lowM, highM }, { timeMs, zwdM }) =>
          fromMs <= timeMs && timeMs <= toMs && (Number.isNaN(zwdM) || (lowM <= zwdM && zwdM <= highM));
        expect(marks.length).toBeLessThanOrEqual(room);
        if (rows.length <= room) expect(marks).toHaveLength(rows.length);
        expect(marks.flatMap((mark) => rows.filter((row) => isIn(mark, row)))).toEqual(rows);
        expect(marks.reduce((sum, mark) => sum + mark.rows, 0)).toBe(rows.length);
      },
    ),
    { ...SEEDED, numRuns: runs(40) },
  ));

it.each([
  ["doubted", 2, [10, 20]],
  ["no-humidity", 0, [0, 30]],
])("gives a station whose rows are all dropped as %s %i marks, and an axis of time", async (reason, marks, ends) => {
  const rejected = [{ name: "A", timeMs: [10, 20], columns: {}, dropCodes: new Uint8Array(2).fill(dropCode(reason)) }];
  const departures = new Map([["A", [{ days: 1, fromMs: 0, toMs: 30, departures: {} }]]]);
  const [record] = await stationRecordsOf([], { departures, ledger: { rejected } }, { lineCount: 3 }, async () => {});
  expect([record.dropped.marks.length, [record.fromMs, record.toMs]]).toEqual([marks, ends]);
});

it("gives a month of one day the span and the weight of that day", () => {
  const months = [
    { days: 30, fromMs: 0, toMs: 30, departures: { zwdM: 0 } },
    { days: 1, fromMs: 31, toMs: 32, departures: { zwdM: 31 } },
  ];
  expect(sensorMonthsOf(months, 2).levels[1]).toMatchObject({ fromMs: 31, toMs: 32, departures: { zwdM: 31 } });
  expect(sensorMonthsOf(months, 1).levels).toMatchObject([{ fromMs: 0, toMs: 32, departures: { zwdM: 1 } }]);
});

it("unpacks what it packed", () =>
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.constant(Number.NaN), fc.integer(), fc.integer({ min: 0, max: 65 }))),
      (values) => {
        expect(unpack(pack(values, 1), 1)).toEqual(values);
      },
    ),
    SEEDED,
  ));

it.each([
  [100, 900, true],
  [99, 901, false],
  [49, 10, false],
  [50, 0, true],
])("names a barometer that cost %i rows where %i are left: %s", (count, left, isNamed) => {
  const warnings = [];
  const findings = [{ station: "A", sensor: "pressure", count }];
  warnOfCostlySensors([{ name: "A", timeMs: new Float64Array(left) }], findings, (text) => warnings.push(text));
  expect(/the barometer at A/.test(warnings.join())).toBe(isNamed);
});
