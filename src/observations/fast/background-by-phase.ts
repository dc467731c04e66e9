// The grid's background, evaluated once for each phase of the seasonal cycle rather than once a row. Epochs on the hour
// return to the same phase every year.
//
// Plain twin: `gptAt` for each row, in models/atmosphere/gpt.ts.
// Tested against it in test/observations/fast/background-by-phase.test.js.
// Saves: without it, the benchmark's fit takes at least 15 % longer.

import { askneNordiusZwdM } from "../../models/atmosphere/askne-nordius.js";
import { ZERO_CELSIUS_K } from "../../models/atmosphere/constants.js";
import { climateAt, type GptNode, logPressureRatio, phaseMs, type SiteClimate } from "../../models/atmosphere/gpt.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { vapourPressureOfSpecificHumidityHpa } from "../../models/atmosphere/humidity.js";
import { DAY_MS, HOUR_MS, seasonalAngleRad } from "../../support/calendar.js";
import { BACKGROUND_COLUMNS, GRID_COLUMNS } from "../required-values.js";
import { newColumn, type Series } from "../table.js";

const HOURS_IN_A_CYCLE = (368 * DAY_MS) / HOUR_MS;

/** The distinct phases of the seasonal cycle in a list of epochs. */
interface Phases {
  /** The cosine and the sine of each. */
  angles: Float64Array;
  /** Stretches of rows whose phases follow one another in `angles`. */
  stretches: { row: number; phase: number; length: number }[];
}

/** Adds a grid's background to located series. */
export class Background {
  /** The last series' epochs, which the next mostly shares. */
  private epochs = new Uint8Array(0);
  private phases: Phases = { angles: new Float64Array(0), stretches: [] };
  private byPhase = new Float64Array(0);

  constructor(private readonly grid: Grid) {}

  /** Its pressure is needed only beside a measured one, or for a hydrostatic delay. */
  addTo(series: Series, withPressure = true): void {
    const { site, timeMs } = series;
    const climate = climateAt(this.grid, site);
    const epochs = new Uint8Array(timeMs.buffer, timeMs.byteOffset, timeMs.byteLength);
    if (Buffer.compare(epochs, this.epochs) !== 0)
      [this.epochs, this.phases] = [epochs.slice(), phasesOf(climate, timeMs)];
    const { angles, stretches } = this.phases;
    const count = angles.length / 2;
    if (this.byPhase.length < 4 * count) this.byPhase = new Float64Array(4 * count);
    evaluate(climate, angles, this.byPhase, withPressure);
    for (const [c, name] of (withPressure ? GRID_COLUMNS : BACKGROUND_COLUMNS).entries())
      spread(this.byPhase, c * count, stretches, newColumn(series, name));
  }
}

const phaseOfHour = new Int32Array(HOURS_IN_A_CYCLE);

function phasesOf({ model }: SiteClimate, timeMs: Float64Array): Phases {
  const angles = new Float64Array(2 * timeMs.length);
  const stretches: Phases["stretches"] = [];
  let count = 0;
  phaseOfHour.fill(-1);
  for (let row = 0, next = -1; row < timeMs.length; row++) {
    const ms = phaseMs(model, timeMs[row]);
    const hour = (ms / HOUR_MS) | 0;
    const onTheHour = hour * HOUR_MS === ms;
    let phase = onTheHour ? phaseOfHour[hour] : -1;
    if (phase < 0) {
      phase = count++;
      if (onTheHour) phaseOfHour[hour] = phase;
      angles[2 * phase] = Math.cos(seasonalAngleRad(ms));
      angles[2 * phase + 1] = Math.sin(seasonalAngleRad(ms));
    }
    if (phase === next) stretches[stretches.length - 1].length++;
    else stretches.push({ row, phase, length: 1 });
    next = phase + 1;
  }
  return { angles: angles.subarray(0, 2 * count), stretches };
}

/** Fills `byPhase` with the columns of wet delay, temperature, vapour pressure and pressure: `gptIn`, node by node. */
function evaluate(climate: SiteClimate, angles: Float64Array, byPhase: Float64Array, withPressure: boolean): void {
  const count = angles.length >> 1;
  byPhase.fill(0, 0, 4 * count);
  for (const node of climate.nodes) {
    const fields = [node.pressureHpa, node.specificHumidity, node.decreaseFactor, node.temperatureK];
    for (const [f, field] of fields.entries()) harmonics.set(field, 5 * f);
    for (let from = 0; from < count; from += PHASES_AT_ONCE) {
      addNode(node, angles, byPhase, from, withPressure);
    }
  }
  harmonics.set(climate.temperatureK, 0);
  harmonics.set(climate.meanTemperatureK, 5);
  for (let from = 0; from < count; from += PHASES_AT_ONCE)
    finish(angles, byPhase, from, Math.min(count, from + PHASES_AT_ONCE));
}

/** V8 compiles a function that is called often and briefly sooner than one with a long loop. */
const PHASES_AT_ONCE = 64;
const harmonics = new Float64Array(20);

/** `valueIn`, for the field that starts at `harmonics[at]`. */
function seasonal(at: number, cos: number, sin: number): number {
  return (
    harmonics[at] +
    harmonics[at + 1] * cos +
    harmonics[at + 2] * sin +
    harmonics[at + 3] * (cos * cos - sin * sin) +
    harmonics[at + 4] * (2 * cos * sin)
  );
}

/** The column of the wet delay holds the decrease factor until `finish`. */
function addNode(
  node: GptNode,
  angles: Float64Array,
  byPhase: Float64Array,
  from: number,
  withPressure: boolean,
): void {
  const { weight, riseM } = node;
  const count = angles.length >> 1;
  for (let i = from, to = Math.min(count, from + PHASES_AT_ONCE); i < to; i++) {
    const cos = angles[2 * i];
    const sin = angles[2 * i + 1];
    const nodeHpa = seasonal(0, cos, sin);
    const humidity = seasonal(5, cos, sin);
    const lambda = seasonal(10, cos, sin);
    const logRatio = logPressureRatio(riseM, seasonal(15, cos, sin), humidity);
    byPhase[i] += weight * lambda;
    byPhase[2 * count + i] +=
      weight * vapourPressureOfSpecificHumidityHpa(humidity, nodeHpa) * Math.exp(logRatio * (lambda + 1));
    if (withPressure) byPhase[3 * count + i] += weight * nodeHpa * Math.exp(logRatio);
  }
}

function finish(angles: Float64Array, byPhase: Float64Array, from: number, to: number): void {
  const count = angles.length >> 1;
  for (let i = from; i < to; i++) {
    const cos = angles[2 * i];
    const sin = angles[2 * i + 1];
    byPhase[count + i] = seasonal(0, cos, sin) - ZERO_CELSIUS_K;
    byPhase[i] = askneNordiusZwdM(byPhase[2 * count + i], seasonal(5, cos, sin), byPhase[i]);
  }
}

/** From the column that starts at `byPhase[at]` to the rows. */
function spread(byPhase: Float64Array, at: number, stretches: Phases["stretches"], out: Float64Array): void {
  for (const { row, phase, length } of stretches) copyValues(byPhase, at + phase, length, out, row);
}

function copyValues(values: Float64Array, from: number, length: number, out: Float64Array, at: number): void {
  // A native copy is quicker by far, but slow to start.
  if (length > 32) out.set(values.subarray(from, from + length), at);
  else for (let i = 0; i < length; i++) out[at + i] = values[from + i];
}
