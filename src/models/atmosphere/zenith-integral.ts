// The zenith wet delay through a weather model's pressure levels. At the zenith a ray does not bend, so this is
// what a ray-tracer gives: Hofmeister and Böhm (2017), "Application of ray-traced tropospheric slant delays to geodetic
// VLBI analysis", Journal of Geodesy 91(8), 945-964, doi:10.1007/s00190-017-1000-7.
import {
  GRAVITY_M_PER_S2,
  RAY_DRY_AIR_J_PER_KG_K,
  RAY_K2_PRIME_K_PER_HPA,
  RAY_K3_K2_PER_HPA,
  RAY_MOLAR_MASS_RATIO,
  ZERO_CELSIUS_K,
} from "./constants.js";
import { RAD_PER_DEG } from "./geodesy.js";
import type { Weather } from "./height-reduction.js";
import { vapourPressureOfSpecificHumidityHpa, virtualTemperatureK } from "./humidity.js";

/** The inverse of the Earth's radius. */
const GRAVITY_DECAY_PER_M = 1.57e-7;
/** Packed files round the stratosphere's humidity to zero or below, which has no logarithm. */
const MIN_SPECIFIC_HUMIDITY = 8e-7;
/** Extrapolated downward from a steep layer, the exponential law can run away. */
const MAX_EXPONENTIAL_HPA = 50;
/** The 1000 hPa level rises to 400 m in a strong high. Deeper than this, the lowest layer says too little. */
export const DEEPEST_EXTRAPOLATION_M = 600;

/** Gauss-Legendre with four points, on [0, 1]. A trapezoid on the levels would be 7 mm off. */
const QUADRATURE = [
  { at: 0.0694318442029737, weight: 0.1739274225687269 },
  { at: 0.3300094782075719, weight: 0.3260725774312731 },
  { at: 0.6699905217924281, weight: 0.3260725774312731 },
  { at: 0.9305681557970263, weight: 0.1739274225687269 },
];

export interface Level {
  pressureHpa: number;
  geopotentialM2PerS2: number;
  temperatureK: number;
  /** In kg/kg. */
  specificHumidity: number;
}

export interface ColumnResult extends Weather {
  zwdM: number;
  /** How far the site lies below the lowest level; negative above it. */
  depthM: number;
}

/** In parts per million, with the inverse compressibility of vapour after Owens (1967), Applied Optics 6(1), 51-59. */
function wetRefractivity(vapourHpa: number, temperatureK: number): number {
  const t = 1 / temperatureK;
  const compressibility =
    1 + vapourHpa * (1 + 3.7e-4 * vapourHpa) * (-2.37321e-3 + t * (2.23366 + t * (-710.792 + t * 77514.1)));
  return vapourHpa * t * (RAY_K2_PRIME_K_PER_HPA + RAY_K3_K2_PER_HPA * t) * compressibility;
}

/** Normal gravity at sea level, as a series in the latitude about its value at 45°. */
export function gravityAt(latDeg: number): number {
  const cosine = Math.cos(2 * latDeg * RAD_PER_DEG);
  return GRAVITY_M_PER_S2 * (1 - 0.0026373 * cosine + 0.0000059 * cosine ** 2);
}

/** The geopotential is g H (1 − a H), solved for H. */
export function heightOfGeopotentialM(geopotentialM2PerS2: number, gravity: number): number {
  return (1 - Math.sqrt(1 - (4 * GRAVITY_DECAY_PER_M * geopotentialM2PerS2) / gravity)) / (2 * GRAVITY_DECAY_PER_M);
}

/**
 * Delay and weather at `heightM` above sea level in one column, whose levels run upward. Between levels and
 * beneath the lowest, temperature is linear in height and vapour pressure exponential. Above the top the air is dry.
 */
export function integrateColumn(levels: readonly Level[], latDeg: number, heightM: number): ColumnResult {
  const gravity = gravityAt(latDeg);
  const heightsM = levels.map(({ geopotentialM2PerS2 }) => heightOfGeopotentialM(geopotentialM2PerS2, gravity));
  const vapoursHpa = levels.map((level) =>
    vapourPressureOfSpecificHumidityHpa(Math.max(level.specificHumidity, MIN_SPECIFIC_HUMIDITY), level.pressureHpa),
  );
  const shareOf = (k: number, atM: number): number => (atM - heightsM[k]) / (heightsM[k + 1] - heightsM[k]);
  const temperatureAt = (k: number, share: number): number =>
    levels[k].temperatureK + share * (levels[k + 1].temperatureK - levels[k].temperatureK);
  const vapourAt = (k: number, share: number): number => {
    const exponential = vapoursHpa[k] * Math.exp(share * Math.log(vapoursHpa[k + 1] / vapoursHpa[k]));
    return exponential > MAX_EXPONENTIAL_HPA
      ? vapoursHpa[k] + share * (vapoursHpa[k + 1] - vapoursHpa[k])
      : exponential;
  };

  let layer = 0;
  while (layer < levels.length - 2 && heightsM[layer + 1] <= heightM) layer++;
  let zwdM = 0;
  for (let k = layer; k < levels.length - 1; k++) {
    const bottomM = k === layer ? heightM : heightsM[k];
    const thicknessM = heightsM[k + 1] - bottomM;
    for (const { at, weight } of QUADRATURE) {
      const share = shareOf(k, bottomM + at * thicknessM);
      zwdM += 1e-6 * weight * thicknessM * wetRefractivity(vapourAt(k, share), temperatureAt(k, share));
    }
  }

  const share = shareOf(layer, heightM);
  const near = share < 0.5 ? layer : layer + 1;
  const { temperatureK, pressureHpa } = levels[near];
  const virtualK = virtualTemperatureK(temperatureK, vapoursHpa[near] / pressureHpa, RAY_MOLAR_MASS_RATIO);
  const lift = gravity * (1 - 2 * GRAVITY_DECAY_PER_M * heightM) * (heightM - heightsM[near]);
  return {
    zwdM,
    temperatureC: temperatureAt(layer, share) - ZERO_CELSIUS_K,
    vapourPressureHpa: vapourAt(layer, share),
    pressureHpa: pressureHpa * Math.exp(-lift / (RAY_DRY_AIR_J_PER_KG_K * virtualK)),
    depthM: heightsM[0] - heightM,
  };
}
