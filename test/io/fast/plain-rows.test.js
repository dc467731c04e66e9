import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { convert } from "../../../src/index.js";
import { PlainRows } from "../../../src/io/fast/plain-rows.js";
import { runs, scratch } from "../../helpers/files.js";
import { csvOf } from "../../helpers/jobs.js";

afterEach(() => vi.restoreAllMocks());

const outcome = (job) =>
  job.then(
    (result) => [csvOf(result), result.rows, result.warnings],
    (error) => error.message,
  );

const HEADER = ["station", "time", "lat", "lon", "height", "zwd_mm", "note", "temperature"];
const cellsOf = (i) => [
  `S${i % 3}`,
  new Date(1.4e12 + 36e5 * i).toISOString().replace(".000", ""),
  String(40 + (i % 3)),
  "-3.5",
  "600",
  String(100 + 50 * Math.sin(i)),
  "ok",
  (20 * Math.cos(i)).toFixed(2),
];
const ODD_CELLS = [
  "",
  " 7 ",
  "-999",
  "NaN",
  "1e1",
  '"5"',
  '"a,b"',
  '"a\nb"',
  'a"b',
  "#",
  "-",
  ".",
  "5.",
  "-.5",
  "1,5",
  "S1",
  "2014-05-13 17:00",
  "1.2.3",
  "\ufeff",
];

it("reads what the full reader reads, and fails as it does", async () => {
  const edits = fc.array(fc.tuple(fc.nat(39), fc.nat(7), fc.constantFrom(...ODD_CELLS)), { maxLength: 2 });
  const order = fc.shuffledSubarray([...HEADER.keys()], { minLength: HEADER.length });
  await fc.assert(
    fc.asyncProperty(
      edits,
      order,
      fc.constantFrom(",", ";", "\t"),
      fc.constantFrom("\n", "\r\n", "\r"),
      async (changes, columns, mark, end) => {
        const rows = Array.from({ length: 40 }, (_, i) => cellsOf(i));
        for (const [row, cell, text] of changes) rows[row][cell] = text;
        const inputs = [
          scratch("rows.csv", [HEADER, ...rows].map((row) => columns.map((c) => row[c]).join(mark) + end).join("")),
        ];
        const quick = await outcome(convert({ inputs }));
        vi.spyOn(PlainRows.prototype, "readOrdinaryRows").mockReturnValue();
        expect(quick).toEqual(await outcome(convert({ inputs })));
        vi.restoreAllMocks();
      },
    ),
    { numRuns: runs(400) },
  );
});

it("does read the ordinary rows itself", async () => {
  const full = vi.spyOn(PlainRows.prototype, "learn");
  const lines = [HEADER, ...Array.from({ length: 600 }, (_, i) => cellsOf(i))];
  await convert({ inputs: [scratch("rows.csv", `${lines.join("\r\n")}\r\n`)] });
  expect(full.mock.calls.length).toBeLessThan(6);
});
