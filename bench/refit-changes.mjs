// npm run refit-changes. How far sound refits move the predictions or their σ, as `diff` measures it. It needs TROPOFIT_REFERENCE_DATA.
import { join } from "node:path";
import { diff, fit } from "../dist/index.js";
import { median } from "./measure.mjs";

if (!process.env.TROPOFIT_REFERENCE_DATA) {
  console.error("Set TROPOFIT_REFERENCE_DATA to the folder with data/ and cases/.");
  process.exit(2);
}
const reference = (path) => join(process.env.TROPOFIT_REFERENCE_DATA, path);
const grid = reference("data/grids/gpt2_5w.grd");
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const gnss = (name, years) => ({
  input: { inputs: [reference(`data/suominet/${name}*.plt`)], stations: [reference("data/stations/suominet.ell")] },
  years,
});
const STATIONS = [
  gnss("SA46", range(2010, 2019)),
  gnss("P014", range(2010, 2014)),
  { input: { inputs: [reference("data/pwv/reanalysis-sites.csv.gz")], only: ["MUMBAI"] }, years: range(2000, 2014) },
];
const AIRPORTS = { input: { inputs: [reference("data/pwv/airports-2002-2005.csv.gz")] }, years: range(2002, 2005) };

const addedYears = (years, least) =>
  years.slice(least).map((year) => [
    [years[0], year - 1],
    [years[0], year],
  ]);
const separateYears = (years) =>
  years.slice(1).map((year) => [
    [year - 1, year - 1],
    [year, year],
  ]);
const TRIALS = [
  ["A network, adding a year", [AIRPORTS], {}, (years) => addedYears(years, 1)],
  [
    "A network by regions, adding a year",
    [AIRPORTS],
    { by: [reference("cases/us-regions.geojson")], shrink: true },
    (years) => addedYears(years, 1),
  ],
  ["One station, adding a second or third year", STATIONS, {}, (years) => addedYears(years.slice(0, 3), 1)],
  ["One station, adding a later year", STATIONS, {}, (years) => addedYears(years, 3)],
  [
    "The site model, adding a second or third year",
    STATIONS,
    { model: ["site"] },
    (years) => addedYears(years.slice(0, 3), 1),
  ],
  ["The site model, adding a later year", STATIONS, { model: ["site"] }, (years) => addedYears(years, 3)],
  ["One station, one year against the next", STATIONS, {}, separateYears],
  ["The site model, one year against the next", STATIONS, { model: ["site"] }, separateYears],
];

for (const [name, sets, options, pairsOf] of TRIALS) {
  const [effects, sigmas] = [[], []];
  for (const { input, years } of sets) {
    const fits = new Map();
    const fitOf = async ([from, to]) => {
      const key = `${from} ${to}`;
      if (!fits.has(key)) fits.set(key, await fit({ ...input, ...options, grid, from: `${from}`, to: `${to}` }));
      return fits.get(key);
    };
    for (const [before, after] of pairsOf(years)) {
      const { largestEffectMm, largestSigmaChangeMm } = await diff({
        old: await fitOf(before),
        new: await fitOf(after),
      });
      effects.push(largestEffectMm);
      sigmas.push(largestSigmaChangeMm);
    }
  }
  const above = effects.filter((mm) => mm > 3).length;
  const [middle, most] = [median(effects), Math.max(...effects)].map((mm) => mm.toFixed(1));
  console.log(
    `${name}: ${effects.length} trials, median ${middle} mm, largest ${most} mm, ${above} above 3 mm; of σ, ${Math.max(...sigmas).toFixed(1)} mm`,
  );
}
