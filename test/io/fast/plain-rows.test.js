import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { convert as convertOnThreads, fit as fitOnThreads } from "../../../dist/index.js";
import { convert, simulate } from "../../../src/index.js";
import { PlainRows } from "../../../src/io/fast/plain-rows.js";
import { partsOf } from "../../../src/io/threads/file-parts.js";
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

const LARGE = csvOf(await simulate({ days: 200 }));
const withNotes = (note) => LARGE.replace(/^station.*/m, "$&,note").replace(/(?<=\d)\n/g, `,${note}\n`);
const LINES = LARGE.split(/(?<=\n)/);
const lateRow = (change) => LINES.with(-500, change(LINES.at(-500))).join("");
const FILES = {
  "as it is": LARGE,
  "with CRLF": LARGE.replaceAll("\n", "\r\n"),
  "with CR": LARGE.replaceAll("\n", "\r"),
  "without a last line end": LARGE.trimEnd(),
  "with quoted cells": LARGE.replace(/^(\w[^,]*),([^,]*),/gm, '"$1","$2",'),
  "with a quoted cell that holds a whole row": withNotes(`"see\n${LARGE.split("\n")[2]},x"`),
  "with a damaged row": lateRow((row) => row.replace("Z,", "Z,x")),
  "with a row as a comment": lateRow((row) => `#${row}`),
  "with a station in two places": lateRow(() => `${LARGE.split("\n")[2].replace(/Z,[^,]+/, "Z,1.5")}\n`),
  "twice over": LARGE + LARGE,
};

it.each(Object.entries(FILES))("gives one result on any number of threads for a file %s", async (_, text) => {
  const inputs = [scratch("large.csv", text)];
  const alone = await outcome(convertOnThreads({ inputs, threads: 1 }));
  for (const threads of [2, 3]) expect(await outcome(convertOnThreads({ inputs, threads }))).toEqual(alone);
});

it("cuts a large table at line ends, and records the hash of the whole", async () => {
  const inputs = [scratch("large.csv", LARGE)];
  const parts = await partsOf(inputs[0], LARGE.length, 4, { columns: [] });
  expect(parts.map(({ to }) => LARGE[to - 1])).toEqual(Array(4).fill("\n"));
  const [alone, shared] = [await fitOnThreads({ inputs, threads: 1 }), await fitOnThreads({ inputs, threads: 3 })];
  expect([shared.models, shared.provenance.inputs]).toEqual([alone.models, alone.provenance.inputs]);
});
