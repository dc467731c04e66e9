// GPT2w: Böhm, Möller, Schindelegger, Pain and Weber (2015), GPS Solutions 19(3), 433-441.
// GPT3: Landskron and Böhm (2018), Journal of Geodesy 92(4), 349-360. It differs only in its count of time.
import { askneNordiusZwdM } from "./askne-nordius.js";
import { DAY_MS, phaseSinceJ2000Ms, seasonalAngleRad } from "./calendar.js";
import { DRY_AIR_J_PER_KG_K, GRAVITY_M_PER_S2, ZERO_CELSIUS_K } from "./constants.js";
import type { Site } from "./geodesy.js";
import { type Grid, NUMBERS_PER_NODE } from "./gpt-grid.js";
import { vapourPressureOfSpecificHumidityHpa } from "./humidity.js";

// Zero-based columns of a grid line. A seasonal field takes five: the mean, then cos and sin of ω and of 2ω.
const PRESSURE_PA = 2;
const TEMPERATURE_K = 7;
const HUMIDITY_G_PER_KG = 12;
const LAPSE_K_PER_KM = 17;
const UNDULATION_M = 22;
const TERRAIN_M = 23;
const DECREASE_FACTOR = 34;
const MEAN_TEMPERATURE_K = 39;

/** Seasonal fields that need no height reduction: first column and divisor. Only GPT3 has the gradients. */
const PLAIN_FIELDS = {
  lapseRateKPerKm: [LAPSE_K_PER_KM, 1],
  ah: [24, 1e3],
  aw: [29, 1e3],
  northHydrostaticGradientM: [44, 1e5],
  eastHydrostaticGradientM: [49, 1e5],
  northWetGradientM: [54, 1e5],
  eastWetGradientM: [59, 1e5],
} as const;

/** The time of year: the cosine and sine of its angle ω, and of 2ω. All zero for the annual mean. */
class Season {
  // A fraction makes V8 store these as doubles from the start.
  cos1 = 0.5;
  sin1 = 0.5;
  cos2 = 0.5;
  sin2 = 0.5;
}

/** A mean with an annual and a semiannual wave. */
class Seasonal {
  private mean = -0;
  private cos1 = -0;
  private sin1 = -0;
  private cos2 = -0;
  private sin2 = -0;

  /** Adds a multiple of the field that starts at `values[at]`. */
  add(values: Float64Array, at: number, factor: number): this {
    this.mean += factor * values[at];
    this.cos1 += factor * values[at + 1];
    this.sin1 += factor * values[at + 2];
    this.cos2 += factor * values[at + 3];
    this.sin2 += factor * values[at + 4];
    return this;
  }

  at(season: Season): number {
    return (
      this.mean + this.cos1 * season.cos1 + this.sin1 * season.sin1 + this.cos2 * season.cos2 + this.sin2 * season.sin2
    );
  }
}

/** One of the grid nodes around a site, with what the reduction to the site's height needs. */
interface Node {
  offset: number;
  weight: number;
  riseM: number;
  temperatureK: Seasonal;
  pressureHpa: Seasonal;
  specificHumidity: Seasonal;
  decreaseFactor: Seasonal;
}

/** The climatology at one site. Its grid nodes are looked up once; `moveTo` then updates the fields in place. */
export class GptSite {
  temperatureC = Number.NaN;
  pressureHpa = Number.NaN;
  /** Dips below zero in parts of Antarctica, as the published model does. */
  vapourPressureHpa = Number.NaN;
  meanTemperatureK = Number.NaN;
  decreaseFactor = Number.NaN;
  zwdM = Number.NaN;
  readonly undulationM: number = 0;
  /** Above sea level. */
  readonly terrainHeightM: number = 0;

  private readonly grid: Grid;
  private readonly nodes: Node[] = [];
  /** These two are linear in the grid's numbers, so they are interpolated once for all times. */
  private readonly siteTemperatureK = new Seasonal();
  private readonly siteMeanTemperatureK = new Seasonal();
  private readonly season = new Season();
  private yearStartMs = Number.NaN;
  private yearEndMs = Number.NaN;

  constructor(grid: Grid, site: Site) {
    const { values } = grid;
    this.grid = grid;
    for (const { node, weight } of surroundingNodes(grid.resolutionDeg, site)) {
      const offset = node * NUMBERS_PER_NODE[grid.model];
      const undulationM = values[offset + UNDULATION_M];
      const terrainM = values[offset + TERRAIN_M];
      const riseM = site.heightM - undulationM - terrainM;
      this.nodes.push({
        offset,
        weight,
        riseM,
        temperatureK: new Seasonal().add(values, offset + TEMPERATURE_K, 1),
        pressureHpa: new Seasonal().add(values, offset + PRESSURE_PA, 0.01),
        specificHumidity: new Seasonal().add(values, offset + HUMIDITY_G_PER_KG, 0.001),
        decreaseFactor: new Seasonal().add(values, offset + DECREASE_FACTOR, 1),
      });
      this.siteTemperatureK.add(values, offset + TEMPERATURE_K, weight);
      this.siteTemperatureK.add(values, offset + LAPSE_K_PER_KM, weight * 0.001 * riseM);
      this.siteMeanTemperatureK.add(values, offset + MEAN_TEMPERATURE_K, weight);
      this.undulationM += weight * undulationM;
      this.terrainHeightM += weight * terrainM;
    }
  }

  /** The place of a time in the seasonal cycle, up to 367 days. Times of equal phase have equal weather. */
  phaseMs(timeMs: number): number {
    if (this.grid.model === "gpt2w") return phaseSinceJ2000Ms(timeMs);
    if (!(timeMs >= this.yearStartMs && timeMs < this.yearEndMs)) {
      const year = new Date(timeMs).getUTCFullYear();
      this.yearStartMs = Date.UTC(year, 0, 1);
      this.yearEndMs = Date.UTC(year + 1, 0, 1);
    }
    return timeMs - this.yearStartMs + DAY_MS;
  }

  moveTo(timeMs: number): this {
    const angle = seasonalAngleRad(this.phaseMs(timeMs));
    return this.moveToAngle(Math.cos(angle), Math.sin(angle));
  }

  /** Like `moveTo`, for a caller that has the cosine and sine of the seasonal angle already. */
  moveToAngle(cos: number, sin: number): this {
    const { season } = this;
    season.cos1 = cos;
    season.sin1 = sin;
    season.cos2 = cos * cos - sin * sin;
    season.sin2 = 2 * cos * sin;
    return this.evaluate();
  }

  /** The model's static mode: no seasons. */
  moveToAnnualMean(): this {
    return this.moveToAngle(0, 0);
  }

  field(name: keyof typeof PLAIN_FIELDS): number {
    const [column, divisor] = PLAIN_FIELDS[name];
    if (column >= NUMBERS_PER_NODE[this.grid.model]) return Number.NaN;
    const field = new Seasonal();
    for (const { offset, weight } of this.nodes) field.add(this.grid.values, offset + column, weight);
    return field.at(this.season) / divisor;
  }

  /** Each node is reduced to the site's height first and interpolated last; the other order gives other numbers. */
  private evaluate(): this {
    const { nodes, season } = this;
    let pressureHpa = 0;
    let vapourPressureHpa = 0;
    let decreaseFactor = 0;
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i];
      const nodeHpa = node.pressureHpa.at(season);
      const humidity = node.specificHumidity.at(season);
      const lambda = node.decreaseFactor.at(season);
      const virtualK = node.temperatureK.at(season) * (1 + 0.6077 * humidity);
      const logRatio = (-GRAVITY_M_PER_S2 * node.riseM) / (DRY_AIR_J_PER_KG_K * virtualK);
      pressureHpa += node.weight * nodeHpa * Math.exp(logRatio);
      vapourPressureHpa +=
        node.weight * vapourPressureOfSpecificHumidityHpa(humidity, nodeHpa) * Math.exp(logRatio * (lambda + 1));
      decreaseFactor += node.weight * lambda;
    }
    this.temperatureC = this.siteTemperatureK.at(season) - ZERO_CELSIUS_K;
    this.pressureHpa = pressureHpa;
    this.vapourPressureHpa = vapourPressureHpa;
    this.meanTemperatureK = this.siteMeanTemperatureK.at(season);
    this.decreaseFactor = decreaseFactor;
    this.zwdM = askneNordiusZwdM(vapourPressureHpa, this.meanTemperatureK, decreaseFactor);
    return this;
  }
}

/** Bilinear weights between cell centres. In a polar cap the containing cell stands alone. */
function surroundingNodes(stepDeg: number, site: Site): { node: number; weight: number }[] {
  const rows = 180 / stepDeg;
  const columns = 2 * rows;
  const south = (90 - site.latDeg) / stepDeg;
  const east = (site.lonDeg - 360 * Math.floor(site.lonDeg / 360)) / stepDeg;
  const row = Math.min(Math.floor(south), rows - 1);
  const column = Math.floor(east);
  const inCap = south <= 0.5 || south >= rows - 0.5;
  const y = inCap ? 0 : south - row - 0.5;
  const x = inCap ? 0 : east - column - 0.5;
  const at = (down: number, right: number): number => (row + down) * columns + ((column + right + columns) % columns);
  return [
    { node: at(0, 0), weight: (1 - Math.abs(y)) * (1 - Math.abs(x)) },
    { node: at(Math.sign(y), 0), weight: Math.abs(y) * (1 - Math.abs(x)) },
    { node: at(0, Math.sign(x)), weight: (1 - Math.abs(y)) * Math.abs(x) },
    { node: at(Math.sign(y), Math.sign(x)), weight: Math.abs(y) * Math.abs(x) },
  ];
}
