// node bench/barometers.mjs: the false alarms of the doubt `barometer` on real pressure, and the planted offsets it finds.
// Every pressure is treated as if it entered the delay. It needs the folder of reference data.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convert, fit } from "../dist/index.js";
import { saastamoinenZhdM } from "../dist/models/atmosphere/saastamoinen.js";
import { groupBy } from "../dist/support/collections.js";
import { referenceData, setsIn, suominetIn } from "./site-trials.mjs";

const COPIED = ["station", "time", "lat_deg", "lon_deg", "height_m", "temperature_c", "vapour_pressure_hpa"];
/** Some airports carry a constant in place of the pressure. */
const LEAST_DISTINCT_PRESSURES = 9;
const LEAST_MONTHS = 2;

const data = referenceData();
const grid = join(data, "grids/gpt2_5w.grd");
const folder = mkdtempSync(join(tmpdir(), "tropofit-barometers-"));
const monthOf = ({ time }) => 12 * Number(time.slice(0, 4)) + Number(time.slice(5, 7));

/** The rows of each station that has a real pressure for long enough. */
async function recordsOf(set) {
  const [header, ...lines] = [...(await convert({ ...set, grid })).csv()].join("").trimEnd().split("\n");
  const names = header.split(",");
  const rows = lines
    .map((line) => Object.fromEntries(line.split(",").map((cell, i) => [names[i], cell])))
    .filter((row) => row.pressure_hpa && row.zwd_m && row.vapour_pressure_hpa);
  return [...groupBy(rows, (row) => row.station).values()].filter(
    (own) =>
      new Set(own.map((row) => row.pressure_hpa)).size >= LEAST_DISTINCT_PRESSURES &&
      new Set(own.map(monthOf)).size >= LEAST_MONTHS,
  );
}

/** Fits the rows as total delays, with a barometer that is off by `offsetOf(row)`. */
function fitTotals(rows, offsetOf = () => 0) {
  const lines = rows.map((row) => {
    const hpa = Number(row.pressure_hpa);
    const ztdM = Number(row.zwd_m) + saastamoinenZhdM(hpa, Number(row.lat_deg), Number(row.height_m));
    return `${COPIED.map((name) => row[name])},${ztdM},${hpa + offsetOf(row)}`;
  });
  const path = join(folder, "rows.csv");
  writeFileSync(path, `${COPIED},ztd_m,pressure_hpa\n${lines.join("\n")}\n`);
  return fit({ inputs: [path], grid, model: ["temperature-humidity"] });
}

const { reanalysis, soundings, Brisbane } = setsIn(data);
const sets = {
  SuomiNet: suominetIn(data, "SA46*", "P014*"),
  soundings: { ...soundings, column: [...soundings.column, "pressure=PS"] },
  Brisbane,
  airports: { inputs: [join(data, "pwv/airports-2002-2005.csv.gz")] },
  reanalysis,
};
const records = [];
for (const [name, set] of Object.entries(sets)) {
  const own = await recordsOf(set);
  const alarms = (await fitTotals(own.flat())).doubts.filter(({ kind }) => kind === "barometer");
  console.log(`${name}: ${new Set(alarms.map(({ station }) => station)).size} of ${own.length} stations`);
  for (const { station, detail } of alarms) console.log(`  ${station}: ${detail}`);
  if (name !== "airports") records.push(...own);
}

/** Two years each, with at most about four rows a day. */
const stretches = Object.entries({ SA46: 2018, P014: 2010, MUMBAI: 2010, BRISBANE: 2012 }).map(([name, year]) => {
  const rows = records.find(([{ station }]) => station === name);
  const inside = rows.filter((row) => monthOf(row) > 12 * year && monthOf(row) <= 12 * (year + 2));
  return inside.filter((_, i) => i % Math.ceil(inside.length / 3000) === 0);
});
const table = {};
for (const hpa of [4, 6, 10]) {
  table[`${hpa} hPa`] = {};
  for (const months of [3, 6, 24]) {
    const starts = months === 24 ? [0] : [6, 9, 12, 15];
    const trials = stretches.flatMap((rows) =>
      starts.flatMap((start) => [1, -1].map((sign) => ({ rows, first: monthOf(rows[0]) + start, sign }))),
    );
    let [doubted, dropped] = [0, 0];
    for (const { rows, first, sign } of trials) {
      const isOff = (row) => monthOf(row) >= first && monthOf(row) < first + months;
      const { doubts, screening } = await fitTotals(rows, (row) => (isOff(row) ? sign * hpa : 0));
      if (doubts.some(({ kind }) => kind === "barometer")) doubted++;
      else if (screening.findings.some(({ reason }) => reason === "wrong-level")) dropped++;
    }
    table[`${hpa} hPa`][`${months} months`] = `${doubted} doubted, ${dropped} dropped, of ${trials.length}`;
  }
}
console.table(table);
rmSync(folder, { recursive: true });
