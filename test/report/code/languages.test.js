import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { exportSite, TropofitError } from "../../../src/index.js";
import { createModel, parseGrid } from "../../../src/runtime.js";
import { flagsOf, inventedFile, MOUNTAIN, POLAR, SOUTHERN } from "../../helpers/exports.js";
import { findTool, GPT2W, project, scratch, textOf, withReference, withTool } from "../../helpers/files.js";
import { gridFile, wavyGrid } from "../../helpers/jobs.js";
import { RUNNERS } from "./runners.js";

const HOSTILE = `coding: nope */ boom /* ??/\n#error\r"""'''\n%{\u2028\u202e\0\ud800 Ålesund 北京 ${"é".repeat(3000)} \\`;
const SHORT = "A */ ??/\n%{\nB \\";
const USUAL = ["temperature", "temperature-humidity"];
const by = (...kinds) => kinds.map((kind) => (typeof kind === "string" ? { kind } : kind));
const WORLD = [
  [
    [
      [-180, -90],
      [180, -90],
      [180, 90],
      [-180, 90],
    ],
  ],
];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Dec".split(" ");

const WAVY = scratch("wavy.grd", wavyGrid());
const GPT3 = gridFile({ model: "gpt3" });
// Its vapour dips below zero in winter.
const DRY = gridFile({ humidity: 0.6 });

const own = (site) => inventedFile(["site", "temperature"], { stationSites: { A: site } });
const SYNTHETIC_CASES = {
  published: { file: JSON.parse(textOf(project("datasets/landskron2016.json"))), site: MOUNTAIN },
  own: { file: own(POLAR), site: POLAR },
  elsewhere: { file: own(POLAR), site: SOUTHERN },
  gpt3: { file: own(SOUTHERN), site: SOUTHERN, grid: GPT3 },
  dry: { file: inventedFile(["power-law"]), site: POLAR, grid: DRY },
  pinned: { file: inventedFile([...USUAL, "power-law"]), site: MOUNTAIN, model: "power-law" },
  plain: { file: inventedFile(USUAL), site: SOUTHERN, model: "background", grid: GPT3 },
  a_prefix_of_25_characters: {
    file: inventedFile(["custom", "temperature"], { grouping: by("season"), groups: ["DJF", "MAM", "SON"] }),
    site: MOUNTAIN,
    columns: [0, 1, 2, 3],
  },
  monthly: {
    file: inventedFile(["site"], {
      grouping: by("station", "month"),
      groups: [...MONTHS.map((month) => `WTZR00DEU / ${month}`), "OTHER / Nov"],
      stationSites: { WTZR00DEU: SOUTHERN },
    }),
    site: SOUTHERN,
    station: "wtzr",
  },
  yearly: { file: inventedFile(USUAL, { grouping: by("year"), groups: ["1999", "2000", "2024"] }), site: POLAR },
  both: {
    file: inventedFile(["power-law"], {
      grouping: by("year", "month"),
      groups: ["1900 / Feb", "2000 / Feb", "2000 / Mar", "2100 / Mar", "2199 / Dec"],
    }),
    site: SOUTHERN,
    grid: GPT3,
  },
  bands: {
    file: inventedFile(USUAL, {
      grouping: by({ kind: "latitude", step: 30 }, { kind: "height", step: 500 }),
      groups: ["0..30 / 0..500", "0..30 / 5000..5500"],
    }),
    site: MOUNTAIN,
  },
  hostile: {
    file: inventedFile(USUAL, {
      id: HOSTILE,
      version: SHORT,
      background: { model: SHORT, resolutionDeg: 5, fingerprint: HOSTILE },
      grouping: by({ kind: "regions", regions: [{ name: SHORT, polygons: WORLD }] }, "season"),
      groups: [`${SHORT} / DJF`, `${SHORT} / JJA`],
      provenance: { credits: [HOSTILE, "{", "}", "\\", "??/", "$omp parallel"] },
    }),
    site: SOUTHERN,
    station: HOSTILE,
  },
};

const REAL_CASES = Object.fromEntries(
  Object.entries({
    everest: MOUNTAIN,
    mauna_kea: { latDeg: 19.8, lonDeg: -155.46, heightM: 3763 },
    hobart: SOUTHERN,
    pole: POLAR,
    dome_a: { latDeg: -80.37, lonDeg: 77.35, heightM: 4093 },
  }).flatMap(([name, site]) => [
    [`${name}_own`, { file: own(site), site, grid: GPT2W }],
    [`${name}_power`, { file: inventedFile(["power-law"]), site, grid: GPT2W }],
  ]),
);

const NONE = Number.NaN;
const mjdOf = (time) => Date.parse(time) / 864e5 + 40587;
const EDGES = ["1900-01", "1900-03", "1999-01", "2000-01", "2000-03", "2001-01", "2025-01", "2100-03", "2200-01"];
const ROWS = [
  ...Array.from({ length: 160 }, (_, i) => [
    i < 80 ? 15020 + 1369.375 * i : 51179 + 9.125 * (i - 80),
    i % 7 === 0 ? NONE : 5 + 30 * Math.sin(i),
    i % 5 === 0 ? NONE : 20 + 20 * Math.sin(3 * i),
    i % 3 === 0 ? NONE : 700 + 200 * Math.sin(5 * i),
  ]),
  // Most of the wild rows above fall back. Of these, many are plausible at each site.
  ...Array.from({ length: 60 }, (_, i) => [51179 + 6.125 * i, -30 + (i % 12) * 4, 0.3 + (i % 5) / 10, 500 + 9 * i]),
  ...EDGES.flatMap((month) => [0, -1 / 1024].map((days) => [mjdOf(`${month}-01`) + days, 10, 8, 600])),
  ...[
    [10, 0],
    [60, 75],
    [-95, 0],
    [288, 8],
    [10, -1],
    [10, -999],
    [-999, 8],
    [10, 0.07],
    [10, 900],
    [Number.POSITIVE_INFINITY, 8],
  ].map(([t, e]) => [6e4, t, e, 1100]),
  [NONE, 10, 8, 600],
  [2460000.5, 10, 8, 600],
];

/** What the runtime gives with the grid, and NaN where it refuses. */
function expectedOf({ file, site, station, model, grid = WAVY }) {
  const runtime = createModel({ coefficients: file, grid: parseGrid(textOf(grid)), model, onWarning() {} });
  return ROWS.map(([mjd, ...weather]) => {
    const [temperatureC, vapourPressureHpa, pressureHpa] = weather.map((one) => (Number.isNaN(one) ? undefined : one));
    const time = new Date(Math.round((mjd - 40587) * 864e5));
    try {
      const { zwdM, sigmaM } = runtime.predict({
        ...site,
        station,
        time,
        temperatureC,
        vapourPressureHpa,
        pressureHpa,
      });
      return [zwdM, sigmaM ?? NONE];
    } catch (error) {
      if (error instanceof TropofitError) return [NONE, NONE];
      throw error;
    }
  });
}

/** The largest difference from the runtime in each case. It is NaN if only one side gave NaN. */
async function differencesM({ ending, run }, named) {
  const folder = dirname(scratch("main"));
  const cases = Object.entries(named).map(([name, one]) => ({ ...one, name }));
  for (const { name, file, site, station, model, grid = WAVY } of cases) {
    const output = join(folder, name + ending);
    const { text } = await exportSite({ coefficients: file, ...flagsOf(site), station, model, grid, name, output });
    expect(Math.max(...text.split("\n").map((line) => [...line].length)), name).toBeLessThanOrEqual(132);
  }
  const lines = run(folder, cases, `${ROWS.map((row) => row.join(" ")).join("\n")}\n`)
    .trim()
    .split("\n");
  expect(lines).toHaveLength(ROWS.length * cases.length);
  return cases.map((one, c) => {
    const wanted = expectedOf(one).flat();
    expect(wanted.filter((value) => value > 0).length, one.name).toBeGreaterThan(60);
    const got = ROWS.flatMap((_, r) => lines[r * cases.length + c].trim().split(/\s+/).map(Number));
    const gaps = wanted.map((value, i) => (Object.is(value, got[i]) ? 0 : Math.abs(value - got[i])));
    return [one.name, Math.max(...gaps)];
  });
}

async function expectAgreement(runner, cases) {
  const differences = await differencesM(runner, cases);
  // A tenth of the promised 0.01 mm.
  expect(differences.filter(([, metres]) => !(metres <= 1e-6))).toEqual([]);
}

for (const runner of RUNNERS) {
  withTool(findTool(runner.tool))(runner.name ?? runner.tool, () => {
    it("agrees with the runtime for every model and grouping, whatever the users' text", () =>
      expectAgreement(runner, SYNTHETIC_CASES));

    withReference("with GPT2w", () => {
      it("agrees with the runtime at mountain, southern and polar sites", () => expectAgreement(runner, REAL_CASES));
    });
  });
}
