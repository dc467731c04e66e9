// node bench/extra-trials.mjs. What the screening of extras does to sound real columns, and to faults planted in them.
// It needs TROPOFIT_REFERENCE_DATA.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { screenExtras } from "../dist/observations/screening/extras.js";

const EXTRA = "extra:x";
const COLUMNS = [
  ["pwv/airports-sky", "cloud", 8],
  ["pwv/airports-sky", "rain", 100],
  ["pwv/reanalysis-sky", "cloud", 8],
  ["pwv/forecast-longwave", "cloud", 8],
  ["pwv/forecast-longwave", "lw", 0.0864],
  ["pwv/oklahoma-longwave", "cloud", 8],
  ["pwv/oklahoma-longwave", "lw", 0.0864],
  ["gnss/brazil-2012", "dimming", 100],
];

function tableOf(file, name) {
  const text = gunzipSync(readFileSync(join(process.env.TROPOFIT_REFERENCE_DATA ?? "", "data", `${file}.csv.gz`)));
  const [header, ...lines] = String(text).trim().split(/\r?\n/);
  const at = header.split(",").indexOf(name);
  const stations = new Map();
  for (const cells of lines.map((line) => line.split(","))) {
    if (!stations.has(cells[0])) stations.set(cells[0], []);
    stations.get(cells[0]).push([Date.parse(cells[1]), Number.parseFloat(cells[at])]);
  }
  return [...stations].map(([station, rows]) => ({ name: station, rows: rows.sort(([a], [b]) => a - b) }));
}

const screen = (stations, change = (value) => value) =>
  screenExtras(
    stations.map(({ name, rows }, s) => ({
      name,
      timeMs: Float64Array.from(rows, ([ms]) => ms),
      columns: { [EXTRA]: Float64Array.from(rows, ([, value], row) => change(value, row / rows.length, s, row)) },
    })),
    [EXTRA],
  );
const yearOf = ([ms]) => new Date(ms).getUTCFullYear();
const share = (all, holds) => `${all.filter(holds).length} of ${all.length}`;

for (const [file, name, factor] of COLUMNS) {
  const table = tableOf(file, name);
  const years = [...new Set(table.flatMap(({ rows }) => rows.map(yearOf)))];
  const byYear = years.map((year) =>
    table
      .map((one) => ({ ...one, rows: one.rows.filter((row) => yearOf(row) === year) }))
      .filter(({ rows }) => rows.length > 0),
  );
  const sound = [table, ...byYear, ...table.map((one) => [one])].map((part) => screen(part));
  const alone = table.filter(({ rows }) => rows.length >= 100).map((one) => [one]);
  const marks = [-9, 999, 32767].flatMap((mark) =>
    alone.map((part) => screen(part, (value, _, __, row) => (row === 50 ? mark : value))),
  );
  const periods = alone.map((part) => screen(part, (value, place) => (place > 0.67 ? factor * value : value)));
  const some = table.slice(0, 20);
  const stations = (some.length > 2 ? some : []).map((_, odd) =>
    screen(some, (value, __, s) => (s === odd ? factor * value : value)),
  );
  const isFound = ({ findings, doubts }) => findings.length + doubts.length > 0;
  const isDoubted = ({ doubts }) => doubts.length > 0;
  console.log(
    `${file} ${name}: sound, with gaps ${share(sound, ({ findings }) => findings.length > 0)}, doubted ${share(sound, isDoubted)}; ` +
      `marks ${share(marks, isFound)}; a third × ${factor} ${share(periods, isDoubted)}; a station ${share(stations, isDoubted)}`,
  );
}
