// Seeded mutations of our own fixtures. TROPOFIT_FUZZ_RUNS sets the runs a fixture, for a long search.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { convert, diff, fit, TropofitError, validate } from "../../src/index.js";
import { fixture, IS_LONG, project, scratch } from "../helpers/files.js";
import { csvOf, gridFile } from "../helpers/jobs.js";

const grid = gridFile();
const RUNS = Number(process.env.TROPOFIT_FUZZ_RUNS ?? (IS_LONG ? 120 : 10));
const asInput = async (path) => csvOf(await convert({ inputs: [path] }));
const inFolder = (name, use = asInput) =>
  readdirSync(fixture(name), { recursive: true })
    .filter((file) => statSync(fixture(`${name}/${file}`)).isFile() && !/\.(cdl|ell)$/.test(file))
    .map((file) => [`${name}/${file}`, fixture(`${name}/${file}`), use]);
const TARGETS = [
  ...inFolder("text"),
  ...inFolder("netcdf"),
  ...inFolder("archives"),
  ...inFolder("delays", (path) =>
    basename(path).startsWith("list")
      ? convert({ inputs: [fixture("delays/alpha-weather.csv")], stations: [path] })
      : asInput(path),
  ),
  ...inFolder("cases/lists", (path) => convert({ inputs: [fixture("cases/lists/one-row.csv")], stations: [path] })),
  ...["field-system.log", "ppp.pos", "dms-table.csv"].map((name) => [name, fixture(`cases/tables/${name}`), asInput]),
  ...inFolder("weather", (path) =>
    convert({ inputs: [fixture("weather/beta.tro")], met: [path], timezone: "Europe/Berlin", grid }),
  ),
  [
    "a weather model",
    fixture("weather-model.nc"),
    (path) => convert({ inputs: [path], grid, stations: [fixture("text/stations.ell")] }),
  ],
  [
    "a station list",
    fixture("text/stations.ell"),
    (path) => convert({ inputs: [fixture("text/vmf3.txt")], stations: [path] }),
  ],
  ["normals", fixture("released/normals-1.json"), (path) => fit({ inputs: [path], by: ["latitude:90"] })],
  [
    "regions",
    project("datasets/regions.geojson"),
    (path) => fit({ inputs: [fixture("released/normals-1.json")], by: [path] }),
  ],
  [
    "coefficients",
    fixture("released/coefficients-1.json"),
    async (path) => {
      await diff({ old: path, new: fixture("released/coefficients-1.json") });
      await validate({ inputs: [fixture("text/background.csv")], coefficients: path });
    },
  ],
];

const WORDS = [
  "\n",
  "\r",
  '"',
  ",",
  ";",
  " ",
  "\t",
  "-",
  ".",
  "0",
  "9",
  "1e999",
  "NaN",
  "null",
  "[]",
  "{}",
  "__proto__",
  "#",
  "*",
  "\0",
  "\xff\xff\xff\xff",
  "\x7f\xff\xff\xff",
];
const edit = fc.tuple(
  fc.noBias(fc.nat(2 ** 20)),
  fc.nat(12),
  fc.oneof(
    fc.constantFrom("", ...WORDS).map((word) => Buffer.from(word, "latin1")),
    fc.uint8Array({ maxLength: 3 }),
  ),
  fc.nat(9),
);

function mutate(bytes, [place, removed, inserted, kind]) {
  const at = place % (bytes.length + 1);
  if (kind === 0) return bytes.subarray(0, at);
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + (kind < 6 ? inserted.length : removed))]);
}

const refused = new Set();

it.each(TARGETS)(
  "damage to %s gives a result or an error of our own",
  { timeout: 120_000 + 100 * RUNS },
  async (_, original, use) => {
    const path = scratch(basename(original));
    const bytes = readFileSync(original);
    await fc.assert(
      fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
        writeFileSync(path, edits.reduce(mutate, bytes));
        await use(path).catch((error) => {
          if (!(error instanceof TropofitError)) throw error;
          refused.add(original);
        });
      }),
      // HDF5 leaks on each failure, and runs out of memory after some ten thousand in one process.
      { numRuns: /\.nc4$|era5/.test(original) ? Math.min(RUNS, 1000) : RUNS },
    );
    // A short run may leave a file readable every time.
    if (IS_LONG) expect(refused.has(original)).toBe(true);
  },
);

it("has done damage enough to have most files refused", () => {
  expect(refused.size).toBeGreaterThan(0.7 * TARGETS.length);
});
