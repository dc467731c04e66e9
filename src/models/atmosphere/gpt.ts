// The empirical troposphere models of TU Wien.
//
// GPT2w: Böhm, Möller, Schindelegger, Pain and Weber (2015), "Development of an improved empirical model for slant
// delays in the troposphere (GPT2w)", GPS Solutions 19(3), 433-441, doi:10.1007/s10291-014-0403-7.
// GPT3: Landskron and Böhm (2018), "VMF3/GPT3: refined discrete and empirical troposphere mapping functions", Journal
// of Geodesy 92(4), 349-360, doi:10.1007/s00190-017-1066-2. For the wet delay it differs only in its count of time.
import { DAY_MS, phaseSinceJ2000Ms, seasonalAngleRad } from "../../support/calendar.js";
import { sumOf } from "../../support/collections.js";
import { askneNordiusZwdM } from "./askne-nordius.js";
import { GPT_DRY_AIR_J_PER_KG_K, GPT_MOLAR_MASS_RATIO, GRAVITY_M_PER_S2, ZERO_CELSIUS_K } from "./constants.js";
import type { Site } from "./geodesy.js";
import { type Grid, NUMBERS_PER_NODE } from "./gpt-grid.js";
import { vapourPressureOfSpecificHumidityHpa, virtualTemperatureK } from "./humidity.js";

/** Where a seasonal field's five numbers start in a grid line, and the factor that gives its unit. */
const SEASONAL_FIELDS = {
  pressureHpa: [2, 1e-2],
  temperatureK: [7, 1],
  specificHumidity: [12, 1e-3],
  lapseRateKPerKm: [17, 1],
  ah: [24, 1e-3],
  aw: [29, 1e-3],
  decreaseFactor: [34, 1],
  meanTemperatureK: [39, 1],
} as const;
type FieldName = keyof typeof SEASONAL_FIELDS;
const UNDULATION_COLUMN = 22;
const TERRAIN_COLUMN = 23;

/** The mean, and the amplitudes of cos ω, sin ω, cos 2ω and sin 2ω. */
export type Harmonics = readonly number[];

/** The annual angle ω, as its cosine and sine. */
export interface Season {
  cos: number;
  sin: number;
}

/** The model's static mode, in which every wave is zero. */
export const ANNUAL_MEAN: Season = { cos: 0, sin: 0 };

/** One of the grid's nodes around a site. */
export interface GptNode {
  weight: number;
  /** From the node's terrain up to the site. */
  riseM: number;
  pressureHpa: Harmonics;
  temperatureK: Harmonics;
  specificHumidity: Harmonics;
  decreaseFactor: Harmonics;
}

/** All that the model needs at one site, at any time. */
export interface SiteClimate {
  model: Grid["model"];
  nodes: GptNode[];
  /** These are linear in the grid's numbers, and so are interpolated once for all times. */
  temperatureK: Harmonics;
  meanTemperatureK: Harmonics;
}

export interface GptValues {
  readonly temperatureC: number;
  readonly pressureHpa: number;
  /** Dips below zero in parts of Antarctica, as the published model does. */
  readonly vapourPressureHpa: number;
  readonly meanTemperatureK: number;
  readonly decreaseFactor: number;
  readonly zwdM: number;
}

/** The place of a time in the seasonal cycle: since J2000 for GPT2w, and by the day of the year for GPT3. */
export function phaseMs(model: Grid["model"], timeMs: number): number {
  if (model === "gpt2w") return phaseSinceJ2000Ms(timeMs);
  return timeMs - Date.UTC(new Date(timeMs).getUTCFullYear(), 0, 1) + DAY_MS;
}

export function seasonAt(model: Grid["model"], timeMs: number): Season {
  const angle = seasonalAngleRad(phaseMs(model, timeMs));
  return { cos: Math.cos(angle), sin: Math.sin(angle) };
}

/** a0 + A1 cos ω + B1 sin ω + A2 cos 2ω + B2 sin 2ω */
export function valueIn(field: Harmonics, { cos, sin }: Season): number {
  return field[0] + field[1] * cos + field[2] * sin + field[3] * (cos * cos - sin * sin) + field[4] * (2 * cos * sin);
}

/** A grid line with its bilinear weight. */
interface Corner {
  line: Float64Array;
  weight: number;
}

function harmonicsOf({ line }: Corner, name: FieldName): Harmonics {
  const [first, factor] = SEASONAL_FIELDS[name];
  return [0, 1, 2, 3, 4].map((i) => factor * line[first + i]);
}

function interpolate(corners: readonly Corner[], fieldAt: (corner: Corner) => Harmonics): Harmonics {
  const fields = corners.map(fieldAt);
  return fields[0].map((_, i) => corners.reduce((sum, { weight }, c) => sum + weight * fields[c][i], 0));
}

/** A field as it is interpolated to a site, without any reduction to its height. */
export function fieldAt(grid: Grid, site: Site, name: FieldName): Harmonics {
  return interpolate(cornersAround(grid, site), (corner) => harmonicsOf(corner, name));
}

/** The geoid's height above the ellipsoid. */
export function undulationM(grid: Grid, site: Site): number {
  return sumOf(cornersAround(grid, site), ({ line, weight }) => weight * line[UNDULATION_COLUMN]);
}

/** Above sea level. */
export function terrainHeightM(grid: Grid, site: Site): number {
  return sumOf(cornersAround(grid, site), ({ line, weight }) => weight * line[TERRAIN_COLUMN]);
}

export function climateAt(grid: Grid, site: Site): SiteClimate {
  const corners = cornersAround(grid, site);
  const riseM = ({ line }: Corner): number => site.heightM - line[UNDULATION_COLUMN] - line[TERRAIN_COLUMN];
  const temperatureAtSite = (corner: Corner): Harmonics => {
    const lapse = harmonicsOf(corner, "lapseRateKPerKm");
    return harmonicsOf(corner, "temperatureK").map((kelvin, i) => kelvin + (lapse[i] * riseM(corner)) / 1000);
  };
  return {
    model: grid.model,
    nodes: corners.map((corner) => ({
      weight: corner.weight,
      riseM: riseM(corner),
      pressureHpa: harmonicsOf(corner, "pressureHpa"),
      temperatureK: harmonicsOf(corner, "temperatureK"),
      specificHumidity: harmonicsOf(corner, "specificHumidity"),
      decreaseFactor: harmonicsOf(corner, "decreaseFactor"),
    })),
    temperatureK: interpolate(corners, temperatureAtSite),
    meanTemperatureK: interpolate(corners, (corner) => harmonicsOf(corner, "meanTemperatureK")),
  };
}

/** ln r = −g δh / (Rd Tv) */
export function logPressureRatio(riseM: number, temperatureK: number, specificHumidity: number): number {
  const vapourShare = vapourPressureOfSpecificHumidityHpa(specificHumidity, 1, GPT_MOLAR_MASS_RATIO);
  const virtualK = virtualTemperatureK(temperatureK, vapourShare, GPT_MOLAR_MASS_RATIO);
  return (-GRAVITY_M_PER_S2 * riseM) / (GPT_DRY_AIR_J_PER_KG_K * virtualK);
}

/**
 * At each node, p = p0 · r and e = e0 · r^(λ + 1). The nodes are reduced to the site's
 * height first and interpolated last; the other order gives other numbers.
 */
export function gptIn(climate: SiteClimate, season: Season): GptValues {
  let pressureHpa = 0;
  let vapourPressureHpa = 0;
  let decreaseFactor = 0;
  for (const node of climate.nodes) {
    const nodeHpa = valueIn(node.pressureHpa, season);
    const humidity = valueIn(node.specificHumidity, season);
    const lambda = valueIn(node.decreaseFactor, season);
    const logRatio = logPressureRatio(node.riseM, valueIn(node.temperatureK, season), humidity);
    pressureHpa += node.weight * nodeHpa * Math.exp(logRatio);
    vapourPressureHpa +=
      node.weight * vapourPressureOfSpecificHumidityHpa(humidity, nodeHpa) * Math.exp(logRatio * (lambda + 1));
    decreaseFactor += node.weight * lambda;
  }
  const temperatureC = valueIn(climate.temperatureK, season) - ZERO_CELSIUS_K;
  const meanTemperatureK = valueIn(climate.meanTemperatureK, season);
  const zwdM = askneNordiusZwdM(vapourPressureHpa, meanTemperatureK, decreaseFactor);
  return { temperatureC, pressureHpa, vapourPressureHpa, meanTemperatureK, decreaseFactor, zwdM };
}

export function gptAt(climate: SiteClimate, timeMs: number): GptValues {
  return gptIn(climate, seasonAt(climate.model, timeMs));
}

/** Bilinear weights between cell centres. In a polar cap the containing cell stands alone. */
function cornersAround({ model, resolutionDeg: stepDeg, values }: Grid, site: Site): Corner[] {
  const rows = 180 / stepDeg;
  const columns = 2 * rows;
  const south = (90 - site.latDeg) / stepDeg;
  const east = (site.lonDeg - 360 * Math.floor(site.lonDeg / 360)) / stepDeg;
  const row = Math.min(Math.floor(south), rows - 1);
  const column = Math.floor(east);
  const inCap = south <= 0.5 || south >= rows - 0.5;
  const y = inCap ? 0 : south - row - 0.5;
  const x = inCap ? 0 : east - column - 0.5;
  const at = (down: number, right: number): Float64Array => {
    const node = (row + down) * columns + ((column + right + columns) % columns);
    return values.subarray(node * NUMBERS_PER_NODE[model], (node + 1) * NUMBERS_PER_NODE[model]);
  };
  return [
    { line: at(0, 0), weight: (1 - Math.abs(y)) * (1 - Math.abs(x)) },
    { line: at(Math.sign(y), 0), weight: Math.abs(y) * (1 - Math.abs(x)) },
    { line: at(0, Math.sign(x)), weight: (1 - Math.abs(y)) * Math.abs(x) },
    { line: at(Math.sign(y), Math.sign(x)), weight: Math.abs(y) * Math.abs(x) },
  ];
}
