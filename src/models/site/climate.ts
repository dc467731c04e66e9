// The background at one place and height, as Fourier series in the grid's annual angle.
import { TropofitError } from "../../support/errors.js";
import { askneNordiusZwdM } from "../atmosphere/askne-nordius.js";
import type { Site } from "../atmosphere/geodesy.js";
import { climateAt, fieldAt, type GptValues, gptIn, type Season } from "../atmosphere/gpt.js";
import type { Grid } from "../atmosphere/gpt-grid.js";
import { unphysicalSeasonOf } from "../atmosphere/plausibility.js";
import { type Conditions, emptyConditions } from "../corrections/conditions.js";

/** The mean, and the amplitudes of cos ω, sin ω, cos 2ω, sin 2ω and so on. */
export type FourierSeries = number[];

export interface Climate extends Pick<Grid, "model" | "resolutionDeg" | "fingerprint"> {
  temperatureC: FourierSeries;
  vapourPressureHpa: FourierSeries;
  pressureHpa: FourierSeries;
  /** The delay is this times the vapour pressure, so that both pass through zero together, as the power law needs. */
  zwdMPerHpa: FourierSeries;
  /** The coefficients a of VMF1, with two harmonics each. Only GPT2w has them. */
  mapping?: { hydrostatic: FourierSeries; wet: FourierSeries };
}

function seriesIn(series: FourierSeries, season: Season): number {
  let sum = series[0];
  let { cos, sin } = season;
  for (let i = 1; i < series.length; i += 2) {
    sum += series[i] * cos + series[i + 1] * sin;
    const nextCos = cos * season.cos - sin * season.sin;
    sin = sin * season.cos + cos * season.sin;
    cos = nextCos;
  }
  return sum;
}

/** Fills in the background of a season. */
export function addBackground(at: Conditions, climate: Climate, season: Season): Conditions {
  at.backgroundTemperatureC = seriesIn(climate.temperatureC, season);
  at.backgroundVapourPressureHpa = seriesIn(climate.vapourPressureHpa, season);
  at.backgroundPressureHpa = seriesIn(climate.pressureHpa, season);
  at.backgroundZwdM = at.backgroundVapourPressureHpa * seriesIn(climate.zwdMPerHpa, season);
  return at;
}

export function isPhysicalClimate(climate: Climate): boolean {
  return !unphysicalSeasonOf((season) => {
    const at = addBackground(emptyConditions(), climate, season);
    return {
      temperatureC: at.backgroundTemperatureC,
      vapourPressureHpa: at.backgroundVapourPressureHpa,
      zwdM: at.backgroundZwdM,
    };
  });
}

const SAMPLES = 360;
/** Fortran 90 allows a statement 40 lines, and each harmonic takes one. */
const MOST_HARMONICS = 38;

/** Evenly around the year. */
export function sampleSeasons(): Season[] {
  return Array.from({ length: SAMPLES }, (_, i) => {
    const angleRad = (2 * Math.PI * i) / SAMPLES;
    return { cos: Math.cos(angleRad), sin: Math.sin(angleRad) };
  });
}

/** The shortest series, with no needless digits, that misses no sample by more than the tolerance. */
function seriesThrough(samples: readonly number[], seasons: readonly Season[], tolerance: number): FourierSeries {
  const decimals = 2 - Math.floor(Math.log10(tolerance));
  const meanOf = (weightAt: (i: number) => number): number => {
    const sum = samples.reduce((total, value, i) => total + value * weightAt(i), 0);
    // Adding zero turns -0 into 0.
    return Number((sum / SAMPLES).toFixed(decimals)) + 0;
  };
  const series = [meanOf(() => 1)];
  for (let k = 1; k <= MOST_HARMONICS; k++) {
    series.push(meanOf((i) => 2 * seasons[(k * i) % SAMPLES].cos));
    series.push(meanOf((i) => 2 * seasons[(k * i) % SAMPLES].sin));
    if (samples.every((value, i) => Math.abs(seriesIn(series, seasons[i]) - value) <= tolerance)) return series;
  }
  throw new TropofitError(
    "the grid's background at this place and height swings too wildly to be exported. Check the height, or try another grid",
  );
}

/** Each tolerance moves a delay by less than 0.001 mm. */
export function climateOf(grid: Grid, site: Site): Climate {
  const nodes = climateAt(grid, site);
  const seasons = sampleSeasons();
  const year = seasons.map((season) => gptIn(nodes, season));
  const seriesOf = (quantity: (values: GptValues) => number, tolerance: number): FourierSeries =>
    seriesThrough(year.map(quantity), seasons, tolerance);
  const mappingOf = (field: "ah" | "aw"): FourierSeries =>
    fieldAt(grid, site, field).map((value) => Number(value.toFixed(14)) + 0);

  // The power law divides by the vapour pressure, so its tolerance is a share of its least value.
  const driestHpa = Math.min(...year.map((values) => values.vapourPressureHpa));
  const vapourToleranceHpa = Math.max(1e-6 * driestHpa, 1e-11);
  return {
    model: grid.model,
    resolutionDeg: grid.resolutionDeg,
    fingerprint: grid.fingerprint,
    temperatureC: seriesOf((values) => values.temperatureC, 1e-5),
    vapourPressureHpa: seriesOf((values) => values.vapourPressureHpa, vapourToleranceHpa),
    pressureHpa: seriesOf((values) => values.pressureHpa, 1e-4),
    zwdMPerHpa: seriesOf((values) => askneNordiusZwdM(1, values.meanTemperatureK, values.decreaseFactor), 1e-8),
    ...(grid.model === "gpt2w" && { mapping: { hydrostatic: mappingOf("ah"), wet: mappingOf("aw") } }),
  };
}
