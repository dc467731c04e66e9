import { DAY_MS, HOUR_MS } from "../models/calendar.js";
import { GptSite } from "../models/gpt.js";
import type { Grid } from "../models/gpt-grid.js";
import type { Series } from "./table.js";

const HOURS_IN_A_CYCLE = (368 * DAY_MS) / HOUR_MS;

/**
 * Adds a grid's background to located series. Epochs on the hour return to the same phase every year, so later
 * years copy the first one's values instead of evaluating the grid again.
 */
export class Background {
  private readonly grid: Grid;
  private readonly keepsPressure: boolean;
  /** The last series' epochs, which the next mostly shares, and for each the first row of the same phase. */
  private epochs = new Uint8Array(0);
  private twins = new Int32Array(0);
  private pressureHpa = new Float64Array(0);

  /** Unless it `keepsPressure`, a series' background pressure is valid only until the next is added. */
  constructor(grid: Grid, keepsPressure = false) {
    this.grid = grid;
    this.keepsPressure = keepsPressure;
  }

  addTo({ site, timeMs, columns }: Series): void {
    const gpt = new GptSite(this.grid, site);
    const n = timeMs.length;
    const epochs = new Uint8Array(timeMs.buffer, timeMs.byteOffset, timeMs.byteLength);
    if (Buffer.compare(epochs, this.epochs) !== 0) [this.epochs, this.twins] = [epochs.slice(), twinsOf(gpt, timeMs)];
    if (this.keepsPressure || this.pressureHpa.length !== n) this.pressureHpa = new Float64Array(n);
    const values = new Float64Array(3 * n);
    evaluate(gpt, timeMs, this.twins, values, this.pressureHpa);
    columns.backgroundZwdM = values.subarray(0, n);
    columns.backgroundTemperatureC = values.subarray(n, 2 * n);
    columns.backgroundVapourPressureHpa = values.subarray(2 * n);
    columns.backgroundPressureHpa = this.pressureHpa;
  }
}

const firstRowOfHour = new Int32Array(HOURS_IN_A_CYCLE);

function twinsOf(gpt: GptSite, timeMs: Float64Array): Int32Array<ArrayBuffer> {
  const twins = new Int32Array(timeMs.length);
  firstRowOfHour.fill(-1);
  for (let i = 0; i < timeMs.length; i++) {
    const hours = gpt.phaseMs(timeMs[i]) / HOUR_MS;
    const hour = hours | 0;
    if (hour === hours && firstRowOfHour[hour] < 0) firstRowOfHour[hour] = i;
    twins[i] = hour === hours ? firstRowOfHour[hour] : i;
  }
  return twins;
}

/** `values` holds the columns of wet delay, temperature and vapour pressure. */
function evaluate(
  gpt: GptSite,
  timeMs: Float64Array,
  twins: Int32Array,
  values: Float64Array,
  pressureHpa: Float64Array,
): void {
  const n = twins.length;
  for (let i = 0; i < n; i++) {
    const twin = twins[i];
    const fresh = twin === i;
    if (fresh) gpt.moveTo(timeMs[i]);
    values[i] = fresh ? gpt.zwdM : values[twin];
    values[n + i] = fresh ? gpt.temperatureC : values[n + twin];
    values[2 * n + i] = fresh ? gpt.vapourPressureHpa : values[2 * n + twin];
    pressureHpa[i] = fresh ? gpt.pressureHpa : pressureHpa[twin];
  }
}
