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
  private readonly nodes: { offset: number; weight: number; riseM: number }[];
  private cos1 = 0.5;
  private sin1 = 0.5;
  private cos2 = 0.5;
  private sin2 = 0.5;
  private yearStartMs = Number.NaN;
  private yearEndMs = Number.NaN;

  constructor(grid: Grid, site: Site) {
    this.grid = grid;
    this.nodes = [];
    for (const { node, weight } of surroundingNodes(grid.resolutionDeg, site)) {
      const offset = node * NUMBERS_PER_NODE[grid.model];
      const undulationM = grid.values[offset + UNDULATION_M];
      const terrainM = grid.values[offset + TERRAIN_M];
      this.nodes.push({ offset, weight, riseM: site.heightM - undulationM - terrainM });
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
    this.cos1 = Math.cos(angle);
    this.sin1 = Math.sin(angle);
    this.cos2 = this.cos1 * this.cos1 - this.sin1 * this.sin1;
    this.sin2 = 2 * this.cos1 * this.sin1;
    return this.evaluate();
  }

  /** The model's static mode: no seasons. */
  moveToAnnualMean(): this {
    this.cos1 = this.sin1 = this.cos2 = this.sin2 = 0;
    return this.evaluate();
  }

  field(name: keyof typeof PLAIN_FIELDS): number {
    const [column, divisor] = PLAIN_FIELDS[name];
    if (column >= NUMBERS_PER_NODE[this.grid.model]) return Number.NaN;
    return this.nodes.reduce((sum, node) => sum + node.weight * this.seasonal(node.offset + column), 0) / divisor;
  }

  private seasonal(at: number): number {
    const v = this.grid.values;
    return v[at] + v[at + 1] * this.cos1 + v[at + 2] * this.sin1 + v[at + 3] * this.cos2 + v[at + 4] * this.sin2;
  }

  /** Each node is reduced to the site's height first and interpolated last; the other order gives other numbers. */
  private evaluate(): this {
    let temperatureK = 0;
    let pressureHpa = 0;
    let vapourPressureHpa = 0;
    let meanTemperatureK = 0;
    let decreaseFactor = 0;
    for (let i = 0; i < this.nodes.length; i++) {
      const { offset, weight, riseM } = this.nodes[i];
      const nodeK = this.seasonal(offset + TEMPERATURE_K);
      const nodeHpa = this.seasonal(offset + PRESSURE_PA) * 0.01;
      const humidity = this.seasonal(offset + HUMIDITY_G_PER_KG) * 0.001;
      const lambda = this.seasonal(offset + DECREASE_FACTOR);
      const logRatio = (-GRAVITY_M_PER_S2 * riseM) / (DRY_AIR_J_PER_KG_K * nodeK * (1 + 0.6077 * humidity));
      temperatureK += weight * (nodeK + this.seasonal(offset + LAPSE_K_PER_KM) * 0.001 * riseM);
      pressureHpa += weight * nodeHpa * Math.exp(logRatio);
      vapourPressureHpa +=
        weight * vapourPressureOfSpecificHumidityHpa(humidity, nodeHpa) * Math.exp(logRatio * (lambda + 1));
      meanTemperatureK += weight * this.seasonal(offset + MEAN_TEMPERATURE_K);
      decreaseFactor += weight * lambda;
    }
    this.temperatureC = temperatureK - ZERO_CELSIUS_K;
    this.pressureHpa = pressureHpa;
    this.vapourPressureHpa = vapourPressureHpa;
    this.meanTemperatureK = meanTemperatureK;
    this.decreaseFactor = decreaseFactor;
    this.zwdM = askneNordiusZwdM(vapourPressureHpa, meanTemperatureK, decreaseFactor);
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
