// A regressor is a product of factors. They are data, which the design matrix, the runtime and exported code all read.
import { DAY_MS, phaseSinceJ2000Ms, seasonalAngleRad } from "../../support/calendar.js";
import { lazilyBy } from "../../support/collections.js";
import { RAD_PER_DEG } from "../atmosphere/geodesy.js";
import { type Conditions, extraNamed, type Sensor } from "./conditions.js";

export type BackgroundValue = Extract<keyof Conditions, `background${string}`>;

/** The cosine or sine of a multiple of the annual angle ω, or of the angle h of local mean solar time. */
export interface Wave {
  shape: "cos" | "sin";
  angle: "annual" | "solar";
  multiple: 1 | 2;
}

/** A wave, or a value of the conditions. */
export interface Factor {
  wave?: Wave;
  of?: Exclude<keyof Conditions, "timeMs" | "lonDeg">;
  /** For a sensor's anomaly. */
  less?: BackgroundValue;
  isAbsolute?: boolean;
  unit?: string;
}

export const ANOMALIES = {
  T: { of: "temperatureC", less: "backgroundTemperatureC", unit: "K" },
  e: { of: "vapourPressureHpa", less: "backgroundVapourPressureHpa", unit: "hPa" },
  p: { of: "pressureHpa", less: "backgroundPressureHpa", unit: "hPa" },
} as const satisfies Record<string, Factor & { of: Sensor }>;

const waves = (name: string, angle: Wave["angle"], multiple: Wave["multiple"]): [string, Factor][] => [
  [`${name}Cos`, { wave: { shape: "cos", angle, multiple } }],
  [`${name}Sin`, { wave: { shape: "sin", angle, multiple } }],
];

/** In the order in which they are multiplied. Any other name is an extra's. */
export const FACTORS = new Map<string, Factor>([
  ...Object.entries(ANOMALIES),
  ["zwd0", { of: "backgroundZwdM", unit: "m" }],
  ["T0", { of: "backgroundTemperatureC", unit: "degC" }],
  ["e0", { of: "backgroundVapourPressureHpa", unit: "hPa" }],
  ["lat", { of: "latDeg", unit: "deg" }],
  ["abslat", { of: "latDeg", isAbsolute: true, unit: "deg" }],
  ["height", { of: "heightM", unit: "m" }],
  ...waves("annual", "annual", 1),
  ...waves("semiannual", "annual", 2),
  ...waves("daily", "solar", 1),
]);

/** The factors' names in their order, joined by colons. */
export type RegressorName = string;

/** The product of no factors. */
const OFFSET = "offset";

/** One name for a product, in whichever order its factors are given. */
export function regressorOf(factors: readonly string[]): RegressorName {
  const known = [...FACTORS.keys()].flatMap((name) => factors.filter((factor) => factor === name));
  const product = [...known, ...factors.filter((factor) => !FACTORS.has(factor)).sort()].join(":");
  return product || OFFSET;
}

export const factorsOf = lazilyBy((regressor: RegressorName): Factor[] =>
  (regressor === OFFSET ? [] : regressor.split(":")).map((name) => FACTORS.get(name) ?? { of: extraNamed(name) }),
);

/** ω counts Julian years from J2000, whatever the background. h is zero at local midnight. */
export function waveAt({ shape, angle, multiple }: Wave, timeMs: number, lonDeg: number): number {
  const angleRad =
    angle === "annual"
      ? seasonalAngleRad(phaseSinceJ2000Ms(timeMs))
      : (2 * Math.PI * (timeMs % DAY_MS)) / DAY_MS + lonDeg * RAD_PER_DEG;
  return shape === "cos" ? Math.cos(multiple * angleRad) : Math.sin(multiple * angleRad);
}

export function productAt(factors: readonly Factor[], at: Conditions): number {
  let product = 1;
  for (const { wave, of, less, isAbsolute } of factors) {
    if (wave) product *= waveAt(wave, at.timeMs, at.lonDeg);
    else if (of) product *= less ? at[of] - at[less] : isAbsolute ? Math.abs(at[of]) : at[of];
  }
  return product;
}
