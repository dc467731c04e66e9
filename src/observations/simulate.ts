import { askneNordiusZwdM } from "../models/atmosphere/askne-nordius.js";
import { RAD_PER_DEG, type Site } from "../models/atmosphere/geodesy.js";
import type { Grid } from "../models/atmosphere/gpt-grid.js";
import { saturationPressureHpa } from "../models/atmosphere/humidity.js";
import { ALL_SENSORS } from "../models/corrections/conditions.js";
import { DAY_MS, HOUR_MS, phaseSinceJ2000Ms, seasonalAngleRad } from "../support/calendar.js";
import { Background } from "./fast/background-by-phase.js";
import { GRID_COLUMNS } from "./required-values.js";
import { type ColumnName, column, columnsOf, type Series } from "./table.js";

/** Real VLBI observatories, placed to about a kilometre: name, latitude, longitude, height. */
const SITES = [
  ["ALGOPARK", 45.96, -78.07, 220],
  ["BADARY", 51.77, 102.23, 820],
  ["FORTLEZA", -3.88, -38.43, 20],
  ["GILCREEK", 64.98, -147.5, 330],
  ["HARTRAO", -25.89, 27.69, 1420],
  ["HOBART26", -42.8, 147.44, 70],
  ["KATH12M", -14.38, 132.15, 190],
  ["KOKEE", 22.13, -159.67, 1180],
  ["MATERA", 40.65, 16.7, 540],
  ["NYALES20", 78.93, 11.87, 90],
  ["ONSALA60", 57.4, 11.93, 60],
  ["SESHAN25", 31.1, 121.2, 30],
  ["SVETLOE", 60.53, 29.78, 90],
  ["TIGOCONC", -36.84, -73.03, 170],
  ["TSUKUB32", 36.1, 140.09, 80],
  ["WESTFORD", 42.61, -71.49, 90],
  ["WETTZELL", 49.15, 12.88, 670],
  ["YARRA12M", -29.05, 115.35, 250],
  ["ZELENCHK", 43.79, 41.57, 1180],
] as const;

export const SIMULATED_SITES = SITES.length;
/** Gives a correlation of 0.8 from one six-hourly epoch to the next. */
const MEMORY_MS = (6 * HOUR_MS) / -Math.log(0.8);
/** Invented standard deviations of temperature and pressure, which grow with latitude. */
const SWING = { kelvin: 2, hpa: 1.5, degPerHpa: 12 };
/** What the surface does not show: a floor, and a share of the delay that differs between sites. */
const NOISE = { leastM: 0.001, logSpread: 0.25 };
/** The vapour's standard deviation and its rise with temperature are logarithmic. */
const WEATHER = {
  lowNoise: { degPerK: 30, vapour: 0.15, vapourPerK: 0.05, noiseShare: 0.1 },
  // The vapour then rises by 0.14 hPa/K, as the published M, M1 and M2 imply, and the sensors gain about 30 %.
  realistic: { degPerK: 14, vapour: 0.22, vapourPerK: 0.009, noiseShare: 0.185 },
};

export interface Scenario {
  seed: number;
  startMs: number;
  days: number;
  stepHours: number;
  sites: number;
  m1: number;
  m2: number;
  /** The standard deviation of M2 between stations. */
  m2Spread: number;
  lowNoise?: boolean;
  /** Without one, the background is a toy climate. */
  grid: Grid | undefined;
}

/** Standard normal numbers: a counter through a 32-bit mixer, then Box and Muller (1958), Ann. Math. Stat. 29(2), 610. */
export function normalNumbers(seed: number): () => number {
  const mix = (word: number): number => {
    let x = Math.imul(word ^ (word >>> 16), 0x21f0aaad);
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
    return (x ^ (x >>> 15)) >>> 0;
  };
  const key = mix(seed + 0x5bd1e995);
  let counter = 0;
  const uniform = (): number => (mix(mix(++counter) ^ key) + 0.5) / 2 ** 32;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** Synthetic observations whose delay follows the two-coefficient model, plus noise that persists like weather. */
export function* simulateSites(scenario: Scenario): Generator<Series> {
  const normal = normalNumbers(scenario.seed);
  const weather = scenario.lowNoise ? WEATHER.lowNoise : WEATHER.realistic;
  const stepMs = Math.round(scenario.stepHours * HOUR_MS);
  const timeMs = Float64Array.from(
    { length: Math.ceil((scenario.days * DAY_MS) / stepMs) },
    (_, i) => scenario.startMs + i * stepMs,
  );
  const carried = Math.exp(-stepMs / MEMORY_MS);
  const persistent = (): (() => number) => {
    let state = normal();
    return () => {
      state = carried * state + Math.sqrt(1 - carried ** 2) * normal();
      return state;
    };
  };

  for (const [name, latDeg, lonDeg, heightM] of SITES.slice(0, scenario.sites)) {
    const site = { latDeg, lonDeg, heightM };
    const series: Series = {
      name,
      key: name,
      positions: [],
      site,
      timeMs,
      dropCodes: undefined,
      faults: {},
      columns: {},
    };
    if (scenario.grid) new Background(scenario.grid).addTo(series);
    else addToyBackground(series, site);
    const columnOf = (quantity: ColumnName): Float64Array => column(series, quantity);
    const [zwdM, temperatureC, vapourPressureHpa, pressureHpa] = (["zwdM", ...ALL_SENSORS] as const).map(columnOf);
    const [zwd0M, temperature0C, vapour0Hpa, pressure0Hpa] = GRID_COLUMNS.map(columnOf);
    const m2 = scenario.m2 + scenario.m2Spread * normal();
    const noiseShare = weather.noiseShare * Math.exp(NOISE.logSpread * normal());
    const [warmth, damp, barometer, aloft] = [0, 1, 2, 3].map(persistent);
    for (let i = 0; i < timeMs.length; i++) {
      const warmingK = (SWING.kelvin + Math.abs(latDeg) / weather.degPerK) * warmth();
      temperatureC[i] = temperature0C[i] + warmingK;
      const vapourHpa = vapour0Hpa[i] * Math.exp(weather.vapourPerK * warmingK + weather.vapour * damp());
      vapourPressureHpa[i] = Math.min(vapourHpa, saturationPressureHpa(temperatureC[i]));
      pressureHpa[i] = pressure0Hpa[i] + (SWING.hpa + Math.abs(latDeg) / SWING.degPerHpa) * barometer();
      zwdM[i] =
        zwd0M[i] +
        scenario.m1 * warmingK +
        m2 * (vapourPressureHpa[i] - vapour0Hpa[i]) +
        (NOISE.leastM + noiseShare * zwd0M[i]) * aloft();
    }
    // As the archive prints them.
    for (const [quantity, values] of columnsOf(series.columns)) {
      const scale = quantity.endsWith("M") ? 1e4 : 100;
      for (let i = 0; i < values.length; i++) values[i] = Math.round(values[i] * scale) / scale;
    }
    yield series;
  }
}

/** Warm at the equator, seasonal toward the poles, at 70 % humidity. Its numbers are invented, and model no real climate. */
function addToyBackground(series: Series, { latDeg, heightM }: Site): void {
  const sine = Math.sin(latDeg * RAD_PER_DEG);
  const temperatureC = series.timeMs.map((timeMs) => {
    const winter = Math.cos(seasonalAngleRad(phaseSinceJ2000Ms(timeMs - 20 * DAY_MS)));
    return 28 - 32 * sine ** 2 - 12 * sine * winter - 0.005 * heightM;
  });
  const vapourHpa = temperatureC.map((celsius) => 0.7 * saturationPressureHpa(celsius));
  series.columns.backgroundTemperatureC = temperatureC;
  series.columns.backgroundVapourPressureHpa = vapourHpa;
  series.columns.backgroundPressureHpa = temperatureC.map(() => 1013 * Math.exp(-heightM / 8400));
  series.columns.backgroundZwdM = vapourHpa.map((hpa, i) => askneNordiusZwdM(hpa, 267 + 0.7 * temperatureC[i], 3));
}
