// Why a prediction may be in doubt. A series keeps a row's flags as bits.

const FLAGS = [
  "implausible-weather",
  "outside-training",
  "unknown-station",
  "doubtful-background",
  "clamped",
  "sensor-fault",
] as const;
export type Flag = (typeof FLAGS)[number];

/** Apart from the names, so that a browser's bundle leaves the sentences out. */
export const FLAG_MEANINGS: Record<Flag, string> = {
  "implausible-weather": "a reading cannot be real at this place and season, and counts as missing",
  "outside-training": "climate, height, season or anomaly lie well outside what the fit saw",
  "unknown-station": "the coefficients were fitted by station, and not to this name at this place",
  "doubtful-background": "the background's own values are not physical here",
  clamped: "the formula gave a delay below zero or above the physical limit",
  "sensor-fault": "screening set a reading of this row aside",
};

export const flagBit = (flag: Flag): number => 1 << FLAGS.indexOf(flag);
export const FLAG_COMBINATIONS = 1 << FLAGS.length;

export function flagsIn(bits: number): Flag[] {
  return bits === 0 ? [] : FLAGS.filter((_, i) => bits & (1 << i));
}
