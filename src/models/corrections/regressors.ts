// What a linear model may multiply its parameters by. They are data, so that a fit and an export read the same formula.
import { DAY_MS, phaseSinceJ2000Ms, seasonalAngleRad } from "../../support/calendar.js";
import { RAD_PER_DEG } from "../atmosphere/geodesy.js";
import type { Conditions, Sensor } from "./conditions.js";

/** A sensor's departure from the background. */
export interface Anomalous {
  measured: Sensor;
  background: Extract<keyof Conditions, `background${string}`>;
}

/** The cosine or sine of a multiple of the annual angle ω, or of the angle h of local mean solar time. */
export interface Wave {
  shape: "cos" | "sin";
  angle: "annual" | "solar";
  multiple: 1 | 2;
}

/** The product of the parts that it has. With none it is 1. */
export interface Regressor {
  anomaly?: Anomalous;
  /** Times the background's wet delay. */
  scalesBackground?: boolean;
  wave?: Wave;
}

export const ANOMALIES = {
  temperature: { measured: "temperatureC", background: "backgroundTemperatureC" },
  "vapour-pressure": { measured: "vapourPressureHpa", background: "backgroundVapourPressureHpa" },
  pressure: { measured: "pressureHpa", background: "backgroundPressureHpa" },
} as const satisfies Record<string, Anomalous>;

const annual = (shape: Wave["shape"], multiple: Wave["multiple"] = 1): Wave => ({ shape, angle: "annual", multiple });
const daily = (shape: Wave["shape"]): Wave => ({ shape, angle: "solar", multiple: 1 });

const TABLE = {
  temperature: { anomaly: ANOMALIES.temperature },
  "vapour-pressure": { anomaly: ANOMALIES["vapour-pressure"] },
  pressure: { anomaly: ANOMALIES.pressure },
  offset: {},
  "annual-cos": { wave: annual("cos") },
  "annual-sin": { wave: annual("sin") },
  "semiannual-cos": { wave: annual("cos", 2) },
  "semiannual-sin": { wave: annual("sin", 2) },
  "vapour-pressure-annual-cos": { anomaly: ANOMALIES["vapour-pressure"], wave: annual("cos") },
  "vapour-pressure-annual-sin": { anomaly: ANOMALIES["vapour-pressure"], wave: annual("sin") },
  "background-zwd": { scalesBackground: true },
  "background-annual-cos": { scalesBackground: true, wave: annual("cos") },
  "background-annual-sin": { scalesBackground: true, wave: annual("sin") },
  "background-semiannual-cos": { scalesBackground: true, wave: annual("cos", 2) },
  "background-semiannual-sin": { scalesBackground: true, wave: annual("sin", 2) },
  "background-daily-cos": { scalesBackground: true, wave: daily("cos") },
  "background-daily-sin": { scalesBackground: true, wave: daily("sin") },
} satisfies Record<string, Regressor>;

export type RegressorName = keyof typeof TABLE;
export const REGRESSORS: Record<RegressorName, Regressor> = TABLE;

/** ω counts Julian years from J2000, whatever the background. h is zero at local midnight. */
export function waveAt({ shape, angle, multiple }: Wave, timeMs: number, lonDeg: number): number {
  const angleRad =
    angle === "annual"
      ? seasonalAngleRad(phaseSinceJ2000Ms(timeMs))
      : (2 * Math.PI * (timeMs % DAY_MS)) / DAY_MS + lonDeg * RAD_PER_DEG;
  return shape === "cos" ? Math.cos(multiple * angleRad) : Math.sin(multiple * angleRad);
}

export function regressorAt({ anomaly, scalesBackground, wave }: Regressor, at: Conditions): number {
  let value = anomaly ? at[anomaly.measured] - at[anomaly.background] : 1;
  if (scalesBackground) value *= at.backgroundZwdM;
  return wave ? value * waveAt(wave, at.timeMs, at.lonDeg) : value;
}
