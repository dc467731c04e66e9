import fc from "fast-check";
import { expect, it } from "vitest";
import { groupByStation } from "../../../src/observations/group-by-station.js";

const SPELLINGS = ["ALPHA", "alpha", "BETA", "GAMMA", "DELTA"];
const COLUMNS = ["zwdM", "temperatureC", "pressureHpa"];

const file = fc.record({
  length: fc.integer({ min: 1, max: 3000 }),
  names: fc.shuffledSubarray(SPELLINGS, { minLength: 1 }),
  rowsInARun: fc.constantFrom(1, 7, 1000),
  columns: fc.subarray(COLUMNS),
  judged: fc.boolean(),
  backwards: fc.boolean(),
});

function rowsOf({ length, names, rowsInARun, columns, judged, backwards }, f) {
  return Array.from({ length }, (_, i) => {
    const timeMs = 10 * (backwards ? length - i : i) + f;
    const values = COLUMNS.map((name, c) => (columns.includes(name) ? timeMs + (c + 1) / 4 : Number.NaN));
    const station = Math.floor(i / rowsInARun) % names.length;
    return { station, key: names[station].toUpperCase(), timeMs, values, verdict: judged ? i % 3 : 0 };
  });
}

function batchOf({ names, columns, judged }, rows) {
  const values = (name) => new Float64Array(rows.map((row) => row.values[COLUMNS.indexOf(name)]));
  return {
    stations: names.map((name) => ({ name, positions: [] })),
    stationIndex: new Int32Array(rows.map((row) => row.station)),
    timeMs: new Float64Array(rows.map((row) => row.timeMs)),
    columns: Object.fromEntries(columns.map((name) => [name, values(name)])),
    dropCodes: judged ? new Uint8Array(rows.map((row) => row.verdict)) : undefined,
  };
}

it("gives each station the rows that filtering and sorting give", async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(file, { minLength: 1, maxLength: 3 }), async (files) => {
      const rows = files.map(rowsOf);
      const batches = files.map((one, f) => batchOf(one, rows[f]));
      const table = await groupByStation(batches, expect.unreachable);

      const all = rows.flat().sort((a, b) => a.timeMs - b.timeMs);
      expect(table.map(({ key }) => key)).toEqual([...new Set(all.map(({ key }) => key))].sort());
      for (const { key, timeMs, dropCodes, columns } of table) {
        const wanted = all.filter((row) => row.key === key);
        const differs = (row, i) =>
          timeMs[i] !== row.timeMs ||
          (dropCodes?.[i] ?? 0) !== row.verdict ||
          COLUMNS.some((name, c) => !Object.is(columns[name]?.[i] ?? Number.NaN, row.values[c]));
        expect([timeMs.length, wanted.findIndex(differs)]).toEqual([wanted.length, -1]);
      }
    }),
    { numRuns: 25 },
  );
});
