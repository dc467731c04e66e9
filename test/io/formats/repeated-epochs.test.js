import fc from "fast-check";
import { expect, it } from "vitest";
import { dropCode } from "../../../src/observations/drop-reasons.js";
import { groupByStation } from "../../../src/observations/group-by-station.js";
import { runs } from "../../helpers/files.js";

const POOR = dropCode("producer-doubts", "delay");
const NAMES = ["ztdM", "producerZwdM", "pressureHpa", "temperatureC", "poorDelay"];

/** The rows that stand, of files given as lists of rows of one station. */
async function keptOf(files) {
  const batches = files.map((rows) => ({
    stations: [{ name: "A", positions: [] }],
    stationIndex: new Int32Array(rows.length),
    timeMs: Float64Array.from(rows, (row) => row.timeMs ?? 0),
    columns: Object.fromEntries(NAMES.map((name) => [name, Float64Array.from(rows, (row) => row[name] ?? Number.NaN)])),
  }));
  const warnings = [];
  const [{ timeMs, dropCodes, columns }] = await groupByStation(batches, (warning) => warnings.push(warning));
  const rowAt = (i) => Object.fromEntries(NAMES.map((name) => [name, columns[name][i]]).filter(([, value]) => value));
  return { rows: [...timeMs.keys()].filter((i) => !dropCodes?.[i]).map(rowAt), warnings };
}

const maybe = (...values) => fc.constantFrom(undefined, ...values);
const poorRow = fc.record({
  ztdM: maybe(2.25, 2.3, 2.4),
  producerZwdM: maybe(0.2, 0.3),
  pressureHpa: maybe(950),
  temperatureC: maybe(10, 20),
  poorDelay: fc.constant(POOR),
});
const epoch = fc.record({
  sound: fc.record({ ztdM: fc.constantFrom(2.25, 2.26), temperatureC: maybe(10) }),
  poor: fc.array(poorRow, { maxLength: 3 }),
});
const epochsAndFiles = fc.array(epoch, { minLength: 1, maxLength: 4 }).chain((epochs) => {
  const rows = epochs.flatMap(({ sound, poor }, timeMs) => [sound, ...poor].map((row) => ({ ...row, timeMs })));
  const files = fc
    .tuple(fc.shuffledSubarray(rows, { minLength: rows.length }), fc.nat(rows.length))
    .map(([shuffled, cut]) => [shuffled.slice(0, cut), shuffled.slice(cut)].filter((file) => file.length > 0));
  return fc.tuple(fc.constant(epochs), files);
});

it("a sound delay beats any poor ones, in any order and any files, unmarked and without a warning", async () => {
  const holds = fc.asyncProperty(epochsAndFiles, async ([epochs, files]) => {
    const { rows, warnings } = await keptOf(files);
    expect(warnings).toEqual([]);
    expect(rows.map(({ ztdM, producerZwdM, poorDelay }) => ({ ztdM, producerZwdM, poorDelay }))).toEqual(
      epochs.map(({ sound }) => ({ ztdM: sound.ztdM })),
    );
    for (const [i, { sound }] of epochs.entries()) if (sound.temperatureC) expect(rows[i].temperatureC).toBe(10);
  });
  await fc.assert(holds, { seed: 716, numRuns: runs(300) });
});

it("the weather of a poor row fills the gaps of a sound one", async () => {
  const { rows } = await keptOf([[{ ztdM: 2.4, pressureHpa: 950, poorDelay: POOR }, { ztdM: 2.25 }]]);
  expect(rows).toEqual([{ ztdM: 2.25, pressureHpa: 950 }]);
});

it("a poor delay keeps its mark when it joins a row of weather", async () => {
  const [weather, delay] = [
    { pressureHpa: 950, temperatureC: 10 },
    { ztdM: 2.4, poorDelay: POOR },
  ];
  for (const files of [
    [[weather], [delay]],
    [[delay], [weather]],
  ]) {
    expect((await keptOf(files)).rows).toEqual([{ ...weather, ...delay }]);
  }
});

it("two sound rows that differ are a conflict, which the fuller wins", async () => {
  const { rows, warnings } = await keptOf([[{ ztdM: 2.25 }, { ztdM: 2.26, pressureHpa: 950 }]]);
  expect(rows).toEqual([{ ztdM: 2.26, pressureHpa: 950 }]);
  expect(warnings).toHaveLength(1);
});
