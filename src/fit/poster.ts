// The default run's reduction, written out for its three anomalies: of temperature, vapour pressure and wet delay.
import { column, type Series } from "../observations/table.js";
import type { Factor } from "./factor.js";

/** A month of rows every five minutes. */
export const MOST_POSTER_ROWS = 31 * 288;

// Arrays of the module's own are the quickest for V8 to index.
const dt = new Float64Array(MOST_POSTER_ROWS);
const de = new Float64Array(MOST_POSTER_ROWS);
const dz = new Float64Array(MOST_POSTER_ROWS);

/**
 * The factor of the three anomalies in `n` rows from `start` on. By modified Gram-Schmidt, which equals `absorbRows`
 * on an empty factor (Björck and Paige 1992, SIAM J. Matrix Anal. Appl. 13(1), 176-190).
 */
export function posterFactor(series: Series, start: number, n: number): Factor {
  const t = column(series, "temperatureC");
  const t0 = column(series, "backgroundTemperatureC");
  const e = column(series, "vapourPressureHpa");
  const e0 = column(series, "backgroundVapourPressureHpa");
  const z = column(series, "zwdM");
  const z0 = column(series, "backgroundZwdM");
  let tt = 0;
  let te = 0;
  let tz = 0;
  for (let k = 0, i = start; k < n; k++, i++) {
    const temperature = t[i] - t0[i];
    const vapour = e[i] - e0[i];
    const delay = z[i] - z0[i];
    tt += temperature * temperature;
    te += temperature * vapour;
    tz += temperature * delay;
    dt[k] = temperature;
    de[k] = vapour;
    dz[k] = delay;
  }
  const eAlongT = tt === 0 ? 0 : te / tt;
  const zAlongT = tt === 0 ? 0 : tz / tt;
  let ee = 0;
  let ez = 0;
  for (let k = 0; k < n; k++) {
    const vapour = de[k] - eAlongT * dt[k];
    ee += vapour * vapour;
    ez += vapour * (dz[k] - zAlongT * dt[k]);
  }
  const zAlongE = ee === 0 ? 0 : ez / ee;
  let zz = 0;
  for (let k = 0; k < n; k++) {
    const delay = dz[k] - zAlongT * dt[k] - zAlongE * (de[k] - eAlongT * dt[k]);
    zz += delay * delay;
  }
  const tNorm = Math.sqrt(tt);
  const eNorm = Math.sqrt(ee);
  return [tNorm, eAlongT * tNorm, zAlongT * tNorm, 0, eNorm, zAlongE * eNorm, 0, 0, Math.sqrt(zz)];
}
