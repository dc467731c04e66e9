// npm run year-trials. How often odd-year and miscalibrated are raised on sound real years, and on spoilt ones.
// It needs TROPOFIT_REFERENCE_DATA.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as tropofit from "../dist/index.js";

const data = (path) => join(process.env.TROPOFIT_REFERENCE_DATA ?? "", "data", path);
const gnss = (name) => ({ inputs: [data(`suominet/${name}*.plt`)], stations: [data("stations/suominet.ell")] });
export const RECORDS = {
  SA46: gnss("SA46"),
  P014: gnss("P014"),
  Mumbai: { inputs: [data("pwv/reanalysis-sites.csv.gz")], only: ["MUMBAI"] },
  Brisbane: { inputs: [data("radiosonde/brisbane-2010-2016.csv")] },
  Oklahoma: { inputs: [data("pwv/oklahoma-longwave.csv.gz")] },
  ...Object.fromEntries(
    ["NS2788265", "NS2818969", "NS2856897", "NS2883805", "NS2909210", "NS401182"].map((name) => [
      name,
      { inputs: [data("pwv/reanalysis-sky.csv.gz")], only: [name] },
    ]),
  ),
  airports: { inputs: [data("pwv/airports-2002-2005.csv.gz")] },
};
export const FAULTS = {
  "× 1.3": (zwdM) => 1.3 * zwdM,
  "+ 3 cm": (zwdM) => zwdM + 0.03,
  "− 3 cm": (zwdM) => zwdM - 0.03,
};

/** A record's sound rows in memory, and functions that fit and validate some of its years. */
export async function recordOf({ fit, validate }, input) {
  const { residuals: all } = await fit({ ...input, grid: data("grids/gpt2_5w.grd"), residuals: true });
  const yearOf = Array.from(all.time, (ms) => new Date(ms).getUTCFullYear());
  const rowsOf = (years, spoilt, fault) => {
    const zwdM = all.zwdM.map((value, row) => (yearOf[row] === spoilt ? fault(value) : value));
    const lists = Object.entries({ ...all, zwdM }).map(([key, values]) => [
      key,
      values.filter((_, row) => years.includes(yearOf[row])),
    ]);
    return { inputs: [{ columns: Object.fromEntries(lists) }], screening: false };
  };
  return {
    years: [...new Set(yearOf)].sort(),
    fit: (years, options) => fit({ ...rowsOf(years), ...options }),
    oddYears: async (...rows) =>
      (await fit(rowsOf(...rows))).years.filter(({ isOdd }) => isOdd).map(({ year }) => year),
    isMiscalibrated: async (coefficients, year, fault) =>
      (await validate({ ...rowsOf([year], fault && year, fault), coefficients })).doubts.some(
        ({ kind }) => kind === "miscalibrated",
      ),
  };
}

async function tryRecord(name, input) {
  const record = await recordOf(tropofit, input);
  const { years } = record;
  const counts = new Map();
  const count = (what, isRaised) => counts.set(what, [...(counts.get(what) ?? []), isRaised]);
  for (const first of years.keys()) {
    for (let last = first + 1; last < years.length; last++) {
      const run = years.slice(first, last + 1);
      count("odd-year, sound", (await record.oddYears(run)).length > 0);
      for (const [label, fault] of first === 0 ? Object.entries(FAULTS) : []) {
        count(`odd-year, ${label}`, (await record.oddYears(run, years[last], fault)).includes(years[last]));
      }
      if (run.length === 2) {
        const odd = await record.oddYears(run, run[0], FAULTS["× 1.3"]);
        count("odd-year, the first of two × 1.3", odd.includes(run[0]));
        count("odd-year, the second blamed for it", odd.includes(run[1]));
      }
    }
  }
  for (const model of name === "airports" ? [undefined] : [undefined, ["site"]]) {
    for (let last = 0; last < years.length - 1; last++) {
      const file = await record.fit(years.slice(0, last + 1), { model });
      for (const year of years.slice(last + 1)) count("miscalibrated, sound", await record.isMiscalibrated(file, year));
      for (const [label, fault] of Object.entries(FAULTS))
        count(`miscalibrated, ${label}`, await record.isMiscalibrated(file, years[last + 1], fault));
    }
  }
  console.log(
    `${name}: ${[...counts].map(([what, all]) => `${what} ${all.filter(Boolean).length} of ${all.length}`).join("; ")}`,
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [name, input] of Object.entries(RECORDS)) await tryRecord(name, input);
}
