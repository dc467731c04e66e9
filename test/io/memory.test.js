import fc from "fast-check";
import { expect, it } from "vitest";
import { convert, fit, predict, simulate, validate } from "../../src/index.js";
import { csvFile, runs, scratch } from "../helpers/files.js";
import { csvOf, globalOf, gridFile } from "../helpers/jobs.js";

const rowsOf = (columns) =>
  Array.from(columns.time, (_, i) =>
    Object.fromEntries(Object.entries(columns).map(([key, values]) => [key, values[i]])),
  );
const snakeCase = (key) => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const fileOf = (rows) =>
  csvFile(
    rows.map((row) =>
      Object.fromEntries(
        Object.entries({ ...row, time: new Date(row.time).toISOString() }).map(([key, value]) => [
          snakeCase(key),
          value,
        ]),
      ),
    ),
  );
const essence = ({ models, rows, screening }) => ({ models, rows, screening });
const SMALL = (await simulate({ lowNoise: true, sites: 1, days: 30 })).columns();

it("gives one fit from columns, rows and a file of the same values", async () => {
  const faults = fc.array(
    fc.tuple(
      fc.nat(239),
      fc.constantFrom("zwdM", "temperatureC"),
      fc.constantFrom(null, undefined, Number.NaN, -999, 70),
    ),
  );
  const asTime = fc.constantFrom(
    Number,
    (ms) => new Date(ms),
    (ms) => new Date(ms).toISOString(),
  );
  await fc.assert(
    fc.asyncProperty(fc.nat(1000), faults, asTime, fc.boolean(), async (seed, changes, timeOf, reversed) => {
      const rows = rowsOf((await simulate({ lowNoise: true, seed, sites: 4, days: 30 })).columns()).map((row) => ({
        ...row,
        time: timeOf(row.time),
      }));
      for (const [row, key, value] of changes) rows[row][key] = value;
      if (reversed) rows.reverse();
      const columns = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
      const inputs = [
        [fileOf(rows)],
        [{ rows }],
        [{ columns }],
        [{ rows: rows.slice(0, 100) }, fileOf(rows.slice(100))],
      ];
      const [fromFile, ...others] = await Promise.all(inputs.map((some) => fit({ inputs: some })));
      for (const other of others) expect(essence(other)).toEqual(essence(fromFile));
      expect(others[0].provenance.inputs).toEqual(others[1].provenance.inputs);
    }),
    { numRuns: runs(15) },
  );
});

it("takes the columns of a result straight back, and still calls them synthetic", async () => {
  const made = await simulate({ lowNoise: true, days: 40 });
  const expected = essence(await fit({ inputs: [scratch("made.csv", csvOf(made))] }));
  for (const table of [
    made.columns(),
    { columns: made.columns() },
    (await convert({ inputs: [made.columns()] })).columns(),
  ]) {
    const result = await fit({ inputs: [table] });
    expect([essence(result), result.provenance.synthetic]).toEqual([expected, true]);
  }
});

it("never changes the caller's arrays, and hashes their values", async () => {
  const columns = { ...SMALL, time: SMALL.time.toReversed(), zwdM: SMALL.zwdM.with(3, -999) };
  const before = structuredClone(columns);
  const hashOf = async (table) => (await fit({ inputs: [table], grid: gridFile() })).provenance.inputs[0];
  const first = await hashOf({ name: "mine", columns });
  expect(columns).toEqual(before);
  expect(first).toMatchObject({ name: "mine", format: "memory" });
  expect((await hashOf({ columns: { ...columns, zwdM: columns.zwdM.with(5, 0.1) } })).sha256).not.toBe(first.sha256);
});

it("takes one value for all rows, any typed array, and weather to join", async () => {
  const { station, latDeg, lonDeg, heightM, time, zwdM, temperatureC, vapourPressureHpa } = SMALL;
  const place = { station: station[0], latDeg: latDeg[0], lonDeg: lonDeg[0], heightM: heightM[0] };
  const weather = { columns: { ...place, time: BigInt64Array.from(time, BigInt), temperatureC, vapourPressureHpa } };
  const grid = gridFile();
  const joined = await fit({ inputs: [{ columns: { ...place, time, zwdM } }], met: [weather], grid });
  expect(globalOf(joined).values).toEqual(globalOf(await fit({ inputs: [SMALL], grid })).values);
  expect((await validate({ inputs: [SMALL], coefficients: joined, grid })).rows.used).toBe(60);
  expect((await predict({ inputs: [weather], coefficients: joined, grid })).predictions).toHaveLength(60);
});

it("applies the time zone to strings that name none", async () => {
  const rows = ["2020-07-01 12:00", "2020-07-01T13:00Z"].map((time) => ({ station: "A", time, temperatureC: 20 }));
  const { time } = (await convert({ inputs: [{ rows }], timezone: "Europe/Berlin" })).columns();
  expect([...time]).toEqual([Date.UTC(2020, 6, 1, 10), Date.UTC(2020, 6, 1, 13)]);
});

it.each([
  [{ temperature: SMALL.temperatureC }, 'table mine: unknown column "temperature". Did you mean temperatureC?'],
  [{ zwd_m: SMALL.zwdM }, "Did you mean zwdM?"],
  [{ presureHpa: 1000 }, "Did you mean pressureHpa?"],
  [{ zwdM: [0.1, 0.2] }, "column zwdM has 2 values, but station has 60"],
  [{ zwdM: [...SMALL.zwdM].with(7, "wet") }, 'table mine: column zwdM, row 7: "wet" is not a number'],
  [{ zwdM: SMALL.zwdM.map((m) => 1000 * m) }, /column zwdM is about \d+.*implausible in m/],
  [{ time: [...SMALL.time].with(2, "01/02/2013") }, "column time, row 2:"],
  [{ time: SMALL.time.map((ms) => ms / 1000) }, "looks like a count of seconds"],
  [{ time: undefined }, "the column time is missing"],
  [{ station: SMALL.station.with(9, null) }, "column station, row 9: null is no name"],
  [{ latDeg: 123 }, "mine, row 0: the latitude"],
])("names the table, the column and the row of fault %#", async (change, message) => {
  await expect(fit({ inputs: [{ name: "mine", columns: { ...SMALL, ...change } }] })).rejects.toThrow(message);
});

it("names a table without a name by its place, and a misspelt key of any row", async () => {
  const rows = rowsOf(SMALL);
  await expect(fit({ inputs: [{ rows }, { rows: rows.with(4, { ...rows[4], zwdm: 1 }) }] })).rejects.toThrow(
    /inputs\[1\].*row 4.*zwdM\?/,
  );
  await expect(fit({ inputs: [{ ...SMALL }] })).rejects.toThrow("a table is { columns");
});
