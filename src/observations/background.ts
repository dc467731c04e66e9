import { DAY_MS, HOUR_MS } from "../models/calendar.js";
import { GptSite } from "../models/gpt.js";
import type { Grid } from "../models/gpt-grid.js";
import type { Series } from "./table.js";

/** For each hour of the seasonal cycle, the last row that fell on it. */
const rowOfHour = new Int32Array((368 * DAY_MS) / HOUR_MS);
let sharedPressureHpa = new Float64Array(0);

/**
 * Adds the grid's background to a located series. Epochs on the hour return to the same phase every year,
 * so later years copy the first one's values instead of evaluating the grid again.
 * Without `keepPressure`, the background's pressure is valid only until the next call.
 */
export function addBackground(series: Series, grid: Grid, keepPressure = true): void {
  const { timeMs } = series;
  const gpt = new GptSite(grid, series.site);
  const [zwdM, temperatureC, vapourPressureHpa] = [0, 1, 2].map(() => new Float64Array(timeMs.length));
  if (!keepPressure && sharedPressureHpa.length < timeMs.length) sharedPressureHpa = new Float64Array(timeMs.length);
  const pressureHpa = keepPressure ? new Float64Array(timeMs.length) : sharedPressureHpa.subarray(0, timeMs.length);
  rowOfHour.fill(-1);
  for (let i = 0; i < timeMs.length; i++) {
    const hours = gpt.phaseMs(timeMs[i]) / HOUR_MS;
    const hour = hours | 0;
    const twin = hour === hours ? rowOfHour[hour] : -1;
    if (twin >= 0) {
      zwdM[i] = zwdM[twin];
      temperatureC[i] = temperatureC[twin];
      vapourPressureHpa[i] = vapourPressureHpa[twin];
      pressureHpa[i] = pressureHpa[twin];
      continue;
    }
    gpt.moveTo(timeMs[i]);
    zwdM[i] = gpt.zwdM;
    temperatureC[i] = gpt.temperatureC;
    vapourPressureHpa[i] = gpt.vapourPressureHpa;
    pressureHpa[i] = gpt.pressureHpa;
    if (hour === hours) rowOfHour[hour] = i;
  }
  series.columns.backgroundZwdM = zwdM;
  series.columns.backgroundTemperatureC = temperatureC;
  series.columns.backgroundVapourPressureHpa = vapourPressureHpa;
  series.columns.backgroundPressureHpa = pressureHpa;
}
