// Synthetic networks with the dependence that real ones have, and a trial of the intervals on each.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { normalNumbers } from "../dist/observations/simulate.js";
import { median } from "./measure.mjs";

export const MODEL = "temperature-humidity";
/** M1 and M2, which are the published values. */
export const TRUTH = [0.0005, 0.0092];
const STEP_MS = 6 * 3_600_000;
const LAG_ONE_CORRELATION = 0.8;
/** Standard deviations of the vapour pressure, and of the delay that no surface weather explains. */
export const SCATTER = { vapourHpa: 1.5, aloftM: 0.012 };

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
/** On a Fibonacci spiral over the globe, thousands of kilometres apart. */
const distant = (count) =>
  times(count, (i) => ({
    lat: (Math.asin((1.8 * (i + 0.5)) / count - 0.9) * 180) / Math.PI,
    lon: ((137.5 * i) % 360) - 180,
  }));
/** Within 300 km of each other, and no two within 10. */
const around = ({ lat, lon }, count, more) =>
  times(count, (i) => ({ lat: lat + 0.5 * (i % 4), lon: lon + 0.7 * Math.floor(i / 4), ...more }));
const uneven = (sites) => sites.map((site, i) => ({ ...site, variability: i % 4 === 0 ? 3 : 1 }));

/**
 * `m2Spread` is the standard deviation of M2 between sites, or between clumps where sites have one. `sharedWeather` is
 * the share of the weather's variance that a clump has in common. `widest` limits the median half-width, as a multiple
 * of the true error's 95th percentile.
 */
export const NETWORKS = [
  { name: "19 sites, 60 days, some three times as variable", sites: uneven(distant(19)), days: 60, m2Spread: 0.0015 },
  {
    name: "The same over 30 days, with up to 7 antennas a site",
    sites: uneven(distant(19)).map((site, i) => ({ ...site, antennas: i % 3 === 0 ? 7 - ((i / 3) % 6) : 1 })),
    days: 30,
    m2Spread: 0.0015,
  },
  { name: "3 sites, 240 days", sites: distant(3), days: 240, m2Spread: 0.002, widest: 3 },
  {
    name: "12 sites within 300 km, 120 days",
    sites: around({ lat: 48, lon: 10 }, 12, { clump: 0 }),
    days: 120,
    sharedWeather: 0.7,
  },
  {
    name: "12 distant clumps of 4 sites, 30 days",
    sites: distant(12).flatMap((centre, clump) => around(centre, 4, { clump })),
    days: 30,
    m2Spread: 0.0015,
  },
  { name: "1 site, 120 days", sites: distant(1), days: 120 },
  { name: "19 sites, 30 days, Huber", sites: distant(19), days: 30, options: { robust: "huber" } },
  {
    name: "10 sites with records of 20 to 290 days",
    sites: distant(10).map((site, i) => ({ ...site, days: 20 + 30 * i })),
    days: 290,
    m2Spread: 0.0015,
  },
  {
    name: "6 clumps of 6 sites that share weather and M2, 45 days",
    sites: distant(6).flatMap((centre, clump) => around(centre, 6, { clump })),
    days: 45,
    m2Spread: 0.001,
    sharedWeather: 0.5,
  },
];

/** Every station has the same coefficients, so each star is a false alarm. */
export const ALIKE_STATIONS = { sites: distant(19), days: 60, options: { by: ["station"] } };

/** In metres for a cloud cover of 1. */
const CLOUD_EFFECT = 0.03;
/** Networks whose neighbours share their clouds, which last for days. */
export const CLOUDY_NETWORKS = NETWORKS.filter(({ sites }) => sites.length > 1 && sites[0].clump !== undefined).map(
  (network) => ({ ...network, sharedWeather: 0.7, hasCloud: true }),
);

/** The native table of one simulation. Each row has its own background. `m2Shift` moves the true M2 of every site. */
export function networkCsv({ sites, days, m2Spread = 0, m2Shift = 0, sharedWeather = 0, hasCloud = false }, seed) {
  const normal = normalNumbers(seed);
  const epochs = times(4 * days, (i) => new Date(Date.UTC(2013, 0, 1) + i * STEP_MS).toISOString());
  const persistent = () => {
    let state = normal();
    return epochs.map(() => {
      state = LAG_ONE_CORRELATION * state + Math.sqrt(1 - LAG_ONE_CORRELATION ** 2) * normal();
      return state;
    });
  };
  const climate = () => ({
    m2: TRUTH[1] + m2Shift + m2Spread * normal(),
    weather: times(hasCloud ? 4 : 3, persistent),
  });
  const clumps = new Map();
  const lines = [
    "# SYNTHETIC",
    "station,time,lat_deg,lon_deg,height_m,zwd_m,temperature_c,vapour_pressure_hpa,background_zwd_m,background_temperature_c,background_vapour_pressure_hpa,cloud",
  ];
  for (const [
    s,
    { lat, lon, m2Step = 0, variability = 1, antennas = 1, days: ownDays = days, clump = `${s}` },
  ] of sites.entries()) {
    if (!clumps.has(clump)) clumps.set(clump, climate());
    const { m2, weather } = clumps.get(clump);
    const [warmth, damp, aloft, sky] = weather.map((shared) =>
      persistent().map((own, i) => Math.sqrt(sharedWeather) * shared[i] + Math.sqrt(1 - sharedWeather) * own),
    );
    const rows = epochs.slice(0, 4 * ownDays).map((time, i) => {
      const warmingK = 2 * variability * warmth[i];
      const vapourHpa = SCATTER.vapourHpa * variability * (0.5 * warmth[i] + 0.87 * damp[i]);
      const cloud = sky ? Math.min(1, Math.max(0, 0.5 + 0.3 * sky[i] + 0.1 * damp[i])) : 0;
      const aloftM = SCATTER.aloftM * variability * aloft[i] + CLOUD_EFFECT * cloud;
      const zwdM = 0.3 + TRUTH[0] * warmingK + (m2 + m2Step) * vapourHpa + aloftM;
      const values = [zwdM.toFixed(5), (25 + warmingK).toFixed(3), (25 + vapourHpa).toFixed(3)];
      return `${time},${lat.toFixed(3)},${lon.toFixed(3)},0,${values},0.3,25,25,${cloud.toFixed(3)}`;
    });
    for (let a = 0; a < antennas; a++) lines.push(...rows.map((row) => `S${s}A${a},${row}`));
  }
  return `${lines.join("\n")}\n`;
}

/** What `job` returns for each of `runs` seeded simulations, given the options that read it. */
export async function simulations(network, runs, job) {
  const folder = mkdtempSync(join(tmpdir(), "tropofit-coverage-"));
  const inputs = [join(folder, "network.csv")];
  const results = [];
  for (let seed = 1; seed <= runs; seed++) {
    writeFileSync(inputs[0], networkCsv(network, seed));
    results.push(await job({ inputs, screening: false, model: [MODEL] }));
  }
  rmSync(folder, { recursive: true });
  return results;
}

const fitsOf = (fit, network, runs, options) =>
  simulations(network, runs, async (input) => (await fit({ ...input, ...network.options, ...options })).models[MODEL]);

/** For M1 and M2: the share of intervals that held the truth, and their width beside the true error. */
export async function coverageOf(fit, network, runs, options = {}) {
  const estimates = (await fitsOf(fit, network, runs, options)).map(({ global }) => global);
  return TRUTH.map((truth, j) => {
    const errors = estimates.map(({ values }) => Math.abs(values[j] - truth));
    const halfWidths = estimates.map(({ confidence95 }) => (confidence95[j][1] - confidence95[j][0]) / 2);
    return {
      held: errors.filter((error, run) => error <= halfWidths[run]).length / runs,
      width: median(halfWidths) / errors.toSorted((a, b) => a - b)[Math.ceil(0.95 * runs) - 1],
    };
  });
}

/** For M1 and M2: the share of groups that got a star. */
export async function starsOf(fit, network, runs) {
  const groups = (await fitsOf(fit, network, runs)).flatMap((entry) => Object.values(entry.groups));
  return TRUTH.map((_, j) => groups.filter((group) => group.differsFromGlobal[j]).length / groups.length);
}

/** The share of the intervals of the cloud cover's coefficient that held the truth. */
export async function coverageOfExtra(fit, network, runs) {
  const options = { model: ["custom"], terms: ["T", "e", "offset", "cloud"] };
  const intervals = await simulations(network, runs, async (input) =>
    (await fit({ ...input, ...options })).models.custom.global.confidence95.at(-1),
  );
  return intervals.filter(([low, high]) => low <= CLOUD_EFFECT && CLOUD_EFFECT <= high).length / runs;
}
