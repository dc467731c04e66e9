// The default run's factor of a month, written out for its three anomalies: of temperature, vapour pressure and wet
// delay.
//
// Plain twin: `factorOfRows` in blocks/reduction.ts.
// Tested against it in test/fit/fast/twins.test.js.
// Saves: without it, the benchmark's fit of ten times the rows takes 15 % longer.
import { column } from "../../observations/table.js";
import { TriangularFactor } from "../algebra/triangular-factor.js";
import type { Rows } from "../blocks/station-months.js";

/** A month of rows every five minutes. */
const MAX_ROWS = 31 * 288;

// Arrays of the module's own are the quickest for V8 to index.
const dt = new Float64Array(MAX_ROWS);
const de = new Float64Array(MAX_ROWS);
const dz = new Float64Array(MAX_ROWS);

/**
 * By modified Gram-Schmidt, which equals Householder's reduction onto an empty factor (Björck and Paige 1992, SIAM J.
 * Matrix Anal. Appl. 13(1), 176-190). Undefined for rows that are weighted, stored or too many.
 */
export function threeColumnFactor({ source, n }: Rows): TriangularFactor | undefined {
  if (!("series" in source) || source.sigmaM || n > MAX_ROWS) return undefined;
  const { series, start } = source;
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
  return new TriangularFactor(3, [
    tNorm,
    eAlongT * tNorm,
    zAlongT * tNorm,
    0,
    eNorm,
    zAlongE * eNorm,
    0,
    0,
    Math.sqrt(zz),
  ]);
}
