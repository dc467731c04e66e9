export const ALL_SENSORS = ["temperatureC", "vapourPressureHpa", "pressureHpa"] as const;
export type Sensor = (typeof ALL_SENSORS)[number];

const EXTRA_PREFIX = "extra:";
/** A column of the user's own. The prefix keeps any name of theirs apart from ours. */
export type Extra = `extra:${string}`;
/** What a model may need to be given. */
export type Measured = Sensor | Extra;

/** Beyond this, a product of extras could overflow. */
export const MAX_EXTRA = 1e30;

export const extraNamed = (name: string): Extra => `${EXTRA_PREFIX}${name}`;
export const nameOfExtra = (extra: Extra): string => extra.slice(EXTRA_PREFIX.length);
export const isExtra = (key: string): key is Extra => key.startsWith(EXTRA_PREFIX);
export const isSensor = (measured: Measured): measured is Sensor => !isExtra(measured);

/** Measured and background weather at one site and time. What was not measured is NaN, or for an extra absent. */
export interface Conditions {
  timeMs: number;
  latDeg: number;
  lonDeg: number;
  heightM: number;
  temperatureC: number;
  vapourPressureHpa: number;
  pressureHpa: number;
  backgroundZwdM: number;
  backgroundTemperatureC: number;
  backgroundVapourPressureHpa: number;
  backgroundPressureHpa: number;
  [extra: Extra]: number;
}

export function emptyConditions(): Conditions {
  const none = Number.NaN;
  return {
    timeMs: none,
    latDeg: none,
    lonDeg: none,
    heightM: none,
    temperatureC: none,
    vapourPressureHpa: none,
    pressureHpa: none,
    backgroundZwdM: none,
    backgroundTemperatureC: none,
    backgroundVapourPressureHpa: none,
    backgroundPressureHpa: none,
  };
}
