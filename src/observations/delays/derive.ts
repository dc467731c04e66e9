import {
  saturationPressureHpa,
  vapourPressureOfHumidityHpa,
  wetDelayOfWaterVapourM,
} from "../../models/atmosphere/humidity.js";
import { saastamoinenZhdM } from "../../models/atmosphere/saastamoinen.js";
import { column, type Series } from "../table.js";

/** Formulas for the hydrostatic delay differ by less. */
const SAME_DELAY_M = 0.005;

function fillGaps(values: Float64Array, derive: (row: number) => number): number {
  let filled = 0;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isNaN(values[i])) continue;
    const value = derive(i);
    if (!Number.isFinite(value)) continue;
    values[i] = value;
    filled++;
  }
  return filled;
}

/** Where the vapour pressure is not given, it follows from the relative humidity, else from the dew point. */
export function deriveVapourPressure(series: Series): void {
  const { humidityPct, dewpointC, temperatureC } = series.columns;
  if (humidityPct && temperatureC) {
    fillGaps(column(series, "vapourPressureHpa"), (i) => vapourPressureOfHumidityHpa(humidityPct[i], temperatureC[i]));
  }
  if (dewpointC) fillGaps(column(series, "vapourPressureHpa"), (i) => saturationPressureHpa(dewpointC[i]));
}

/**
 * Where the wet delay is not given, it is the total less the hydrostatic delay, else the producer's own.
 * Returns whether that last resort was taken.
 */
export function deriveWetDelay(series: Series): boolean {
  const { ztdM, pressureHpa, producerZwdM } = series.columns;
  if (ztdM && pressureHpa) {
    const zhdPerHpa = saastamoinenZhdM(1, series.site.latDeg, series.site.heightM);
    fillGaps(column(series, "zwdM"), (i) => ztdM[i] - zhdPerHpa * pressureHpa[i]);
  }
  delete series.columns.producerZwdM;
  return producerZwdM !== undefined && fillGaps(column(series, "zwdM"), (i) => producerZwdM[i]) > 0;
}

/** Where there is no wet delay, it follows from the precipitable water. Returns how many rows got one. */
export function convertWaterVapour(series: Series): number {
  const { pwvMm, temperatureC } = series.columns;
  if (!pwvMm || !temperatureC) return 0;
  return fillGaps(column(series, "zwdM"), (i) => wetDelayOfWaterVapourM(pwvMm[i], temperatureC[i]));
}

/** Returns a test of whether a row's wet delay rests on its pressure. That holds in a converted table too. */
export function restsOnPressure({ columns, site }: Series): ((row: number) => boolean) | undefined {
  const { zwdM, ztdM, pressureHpa } = columns;
  if (!zwdM || !ztdM || !pressureHpa) return undefined;
  const zhdPerHpa = saastamoinenZhdM(1, site.latDeg, site.heightM);
  // Without a position it cannot be told, and is taken to.
  return (row) =>
    !Number.isNaN(ztdM[row] + pressureHpa[row]) &&
    !(Math.abs(ztdM[row] - zhdPerHpa * pressureHpa[row] - zwdM[row]) > SAME_DELAY_M);
}
