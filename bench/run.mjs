// npm run bench -- GRID VLBI_LIST. Without arguments, both come from TROPOFIT_REFERENCE_DATA. All input is synthetic.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { createModel, parseGrid } from "../dist/runtime.js";
import { here, inTurns, measure, median, PYTHON, tropofit } from "./measure.mjs";
import { writeWeatherModel } from "./weather-model.mjs";

const reference = (path) => join(process.env.TROPOFIT_REFERENCE_DATA ?? "", "data", path);
const [grid = reference("grids/gpt2_5w.grd"), stations = reference("stations/vlbi.ell")] = process.argv.slice(2);
if (![grid, stations, PYTHON, "/usr/bin/time"].every(existsSync)) {
  console.error("Usage: npm run bench -- gpt2_5w.grd vlbi.ell\nIt needs Debian's python3-pandas and time.");
  process.exit(2);
}
const ROUNDS = 9;
const work = join(tmpdir(), "tropofit-bench");
mkdirSync(work, { recursive: true });
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}. Inputs (4 GB) are kept in ${work}.\n`);

/** Makes an input unless an earlier run has finished it. */
function made(name, make) {
  const path = join(work, name);
  if (!existsSync(path)) {
    make(`${path}.part`);
    renameSync(`${path}.part`, path);
  }
  return path;
}

function archive(first, last, count) {
  const folder = made(`${count}-${first}-${last}`, (path) =>
    measure(PYTHON, here("peer/make_archive.py"), grid, stations, path, first, last, count),
  );
  return readdirSync(folder).map((name) => join(folder, name));
}

const fit =
  (files, ...words) =>
  () =>
    tropofit("fit", ...files, "--grid", grid, "--stations", stations, "--json", ...words);
const peer = (files) => () => measure(PYTHON, here("peer/fit.py"), grid, stations, ...files);
const figures = (runs, i) => `${runs.of(i, "seconds").toFixed(2)} s, ${runs.of(i, "mib").toFixed(0)} MiB`;

function report(what, value, sign, target, detail = "") {
  const holds = sign === ">=" ? value >= target : value <= target;
  if (!holds) process.exitCode = 1;
  console.log(
    `${holds ? "ok  " : "MISS"} ${what}: ${Number(value.toPrecision(3))} (target ${sign} ${target})  ${detail}`,
  );
}

const [large, small, tenfold] = [
  archive("2009", "2014", "236"),
  archive("2009", "2014", "19"),
  archive("1960", "2019", "236"),
];

const valuesIn = (run, pick) => pick(JSON.parse(run.output)).values;
const ours = valuesIn(fit(large, "--no-screening")(), (result) => result.models["temperature-humidity"].global);
const theirs = valuesIn(peer(large)(), (result) => result["temperature-humidity"]);
report(
  "relative difference from the peer's M1 and M2",
  Math.max(...ours.map((value, j) => Math.abs(value / theirs[j] - 1))),
  "<=",
  1e-9,
);

for (const [label, files, target] of [
  ["236 stations", large, 1.8],
  ["19 stations", small, 1.2],
]) {
  const runs = inTurns(ROUNDS, peer(files), fit(files));
  report(
    `${label}, times the peer's speed`,
    runs.ratio(0, 1, "seconds"),
    ">=",
    target,
    `${figures(runs, 1)}; peer ${figures(runs, 0)}`,
  );
  if (files === large) report(`${label}, share of the peer's memory`, runs.ratio(1, 0, "mib"), "<=", 0.65);
}

const table = made("236-2009-2014.csv", (path) => {
  tropofit("convert", ...large, "--stations", stations, "-o", `${path}.csv`);
  renameSync(`${path}.csv`, path);
});
const written = join(work, "written.csv");
const series =
  (...words) =>
  () =>
    measure(PYTHON, here("peer/series.py"), grid, table, ...words);
const fromCsv = inTurns(ROUNDS, series(), () => tropofit("fit", table, "--grid", grid, "--json"));
report(
  "fit from one CSV file, times the peer's speed",
  fromCsv.ratio(0, 1, "seconds"),
  ">=",
  1.8,
  `${figures(fromCsv, 1)}; peer ${figures(fromCsv, 0)}`,
);
const cloudy = made("236-2009-2014-extras.csv", (path) => {
  const extrasOf = (i) => (i === 0 ? "cloud,rain" : `${((i * 7) % 11) / 10},${Number((i * 5) % 13 > 9)}`);
  const lines = readFileSync(table, "utf8")
    .split("\n")
    .filter((line) => /^[^#]/.test(line));
  writeFileSync(path, lines.map((line, i) => `${line},${extrasOf(i)}\n`).join(""));
});
const extras = inTurns(
  ROUNDS,
  ...[[], ["--terms", "T,e,zwd0,zwd0:cloud,zwd0:rain"]].map(
    (words) => () => tropofit("fit", cloudy, "--grid", grid, "--json", ...words),
  ),
);
report(
  "a fit with two extras, times the plain fit's time",
  extras.ratio(1, 0, "seconds"),
  "<=",
  1.5,
  figures(extras, 1),
);
const predicted = inTurns(3, series(written), () =>
  tropofit("predict", table, "--grid", grid, "-c", "landskron2016", "-o", written, "--force"),
);
report(
  "predict, times the peer's speed",
  predicted.ratio(0, 1, "seconds"),
  ">=",
  3,
  `${figures(predicted, 1)}; peer ${figures(predicted, 0)}`,
);
report("predict, share of the peer's memory", predicted.ratio(1, 0, "mib"), "<=", 1);

const JOBS = [
  [
    "convert to CSV",
    2.5,
    () => tropofit("convert", ...large, "--grid", grid, "--stations", stations, "-o", written, "--force"),
  ],
  ["fit --residuals", 5, fit(large, "--residuals", written, "--force")],
  ["fit --robust huber --cross-validate station", 15, fit(large, "--robust", "huber", "--cross-validate", "station")],
];
const jobs = inTurns(3, fit(large), ...JOBS.map(([, , job]) => job));
for (const [j, [label, target]] of JOBS.entries()) {
  report(`${label}, times the plain fit's time`, jobs.ratio(j + 1, 0, "seconds"), "<=", target, figures(jobs, j + 1));
}

const SET_UPS = [
  ...["", "--model temperature"],
  ...["e", "T,e,offset", "T,e,annual", "T,e,annual,semiannual"].map((terms) => `--terms ${terms}`),
  ...["latitude:30", "latitude:30 --shrink", "height:500", "height:500 --shrink", "season", "month"].map(
    (by) => `--by ${by}`,
  ),
];
const tries = SET_UPS.flatMap((flags, i) => ["--try", `${i}=${flags}`]);
const compared = inTurns(5, fit(large), () =>
  tropofit("compare", ...large, "--grid", grid, "--stations", stations, ...tries),
);
report(
  "compare of twelve set-ups, times the plain fit's time",
  compared.ratio(1, 0, "seconds"),
  "<=",
  3,
  figures(compared, 1),
);
report("compare of twelve set-ups, times the plain fit's memory", compared.ratio(1, 0, "mib"), "<=", 1.5);

const inProgram = (source) => () => ({
  seconds: Number(measure(process.execPath, here("in-program.mjs"), source, grid, stations, ...large).output),
});
const calls = inTurns(5, inProgram("files"), inProgram("arrays"));
report(
  "fit from typed arrays, times the time from files",
  calls.ratio(1, 0, "seconds"),
  "<=",
  1,
  `${calls.of(1, "seconds").toFixed(2)} s`,
);

const runs = inTurns(
  3,
  fit(large),
  fit(tenfold),
  fit(large, "--by", "station", "--cross-validate", "year"),
  fit(large, "--model", "power-law"),
);
const rows = JSON.parse(runs.last[1].output).rows.read;
report(
  "ten times the rows, times the time",
  runs.ratio(1, 0, "seconds"),
  "<=",
  11,
  `${rows} rows, ${figures(runs, 1)}`,
);
report("ten times the rows, bytes a row above 100 MiB", ((runs.of(1, "mib") - 100) * 2 ** 20) / rows, "<=", 90);
report("--by station --cross-validate year, times the time", runs.ratio(2, 0, "seconds"), "<=", 2, figures(runs, 2));
report("--model power-law, times the time", runs.ratio(3, 0, "seconds"), "<=", 10, figures(runs, 3));

/** Two years of monthly rows at stations all over the globe. */
function network(count) {
  const yearOf = (year) =>
    made(`network-${count}-${year}.csv`, (path) => {
      const lines = Array.from({ length: 12 * count }, (_, i) => {
        const [s, month] = [Math.floor(i / 12), i % 12];
        const [lat, lon, moister] = [-60 + (120 * s) / count, ((s * 137.508) % 360) - 180, Math.sin(i + year)];
        const weather = `${15 + 3 * Math.sin(7 * i)},${10 + 2 * moister},${0.1 + 0.02 * moister + 0.01 * Math.sin(3 * i)}`;
        return `S${s},${new Date(Date.UTC(year, month, 15)).toISOString()},${lat},${lon},100,${weather},0.1,15,10\n`;
      });
      const header =
        "station,time,lat_deg,lon_deg,height_m,temperature_c,vapour_pressure_hpa,zwd_m,background_zwd_m,background_temperature_c,background_vapour_pressure_hpa";
      writeFileSync(path, `# SYNTHETIC data, not measurements\n${header}\n${lines.join("")}`);
    });
  const [normals, release] = ["normals.json", "json"].map((ending) => join(work, `network-${count}.${ending}`));
  tropofit("fit", yearOf(2013), "--save-normals", normals, "-o", release, "--force");
  return [() => tropofit("fit", normals, yearOf(2014)), () => tropofit("validate", yearOf(2014), "-c", release)];
}
const networks = inTurns(3, ...network(1000), ...network(10_000));
for (const [j, label] of ["normals with a new year", "validate"].entries()) {
  report(
    `ten times the stations, ${label}, times the time`,
    networks.ratio(j + 2, j, "seconds"),
    "<=",
    12,
    figures(networks, j + 2),
  );
}

const page = join(work, "report.html");
const { output } = fit(large, "--report", page)();
report("the report of 236 stations, MB", statSync(page).size / 1e6, "<=", 3);

const model = createModel({ coefficients: JSON.parse(output), grid: parseGrid(readFileSync(grid, "utf8")) });
const rates = Array.from({ length: 5 }, () => {
  const start = performance.now();
  let sum = 0;
  for (let i = 0; i < 1e6; i++) {
    sum += model.predict({
      latDeg: 49.1,
      lonDeg: 12.9,
      heightM: 669,
      time: new Date(1.7e12 + 30_000 * i),
      temperatureC: i % 25,
      vapourPressureHpa: 9,
    }).zwdM;
  }
  if (!(sum > 0)) throw new Error("the runtime predicted no delay");
  return 1000 / (performance.now() - start);
});
console.log(`     runtime, million predictions a second: ${median(rates).toPrecision(3)}`);
const [bundle] = buildSync({
  entryPoints: [here("../dist/runtime.js")],
  bundle: true,
  minify: true,
  format: "esm",
  write: false,
}).outputFiles;
report("runtime, kB minified", bundle.contents.length / 1000, "<=", 40);

const steps = (count, first, step) => Array.from({ length: count }, (_, i) => first + i * step);
const weather = made("weather.nc", (path) =>
  writeWeatherModel(path, { lats: steps(361, 90, -0.5), lons: steps(720, 0, 0.5), hours: steps(42, 0, 6) }),
);
const read = tropofit("convert", weather, "--grid", grid, "--stations", stations, "-o", join(work, "weather.csv"));
report(
  `a weather model of ${(statSync(weather).size / 1e9).toFixed(2)} GB, MiB`,
  read.mib,
  "<=",
  400,
  `${read.seconds.toFixed(1)} s`,
);
