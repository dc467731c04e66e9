// Values between and beyond known ones. A departure from the background is taken to fade as an Ornstein-Uhlenbeck
// process does, whose best estimate is nearly the straight line across a short gap (Rybicki and Press 1992).

import { DAY_MS } from "../../support/calendar.js";
import { firstAtOrAfter } from "../table.js";

/** How long the weather's departure lasts. */
const MEMORY_MS = DAY_MS;

export interface TrackValue {
  value: number;
  variance: number;
}
export type Track = (timeMs: number) => TrackValue;

/** A track through the known values, in order of time, that passes into `base` far from them. */
export function bridge(timeMs: Float64Array, knownAt: (index: number) => TrackValue, base: Track): Track {
  return (atMs) => {
    const next = firstAtOrAfter(timeMs, atMs);
    if (timeMs[next] === atMs) return knownAt(next);
    const sides = [next - 1, next].filter((index) => index >= 0 && index < timeMs.length);
    const [near, far = 0] = sides.map((index) => Math.exp(-Math.abs(timeMs[index] - atMs) / MEMORY_MS));
    const own = base(atMs);
    if (sides.length === 0 || near + far === 0) return own;
    const scale = 1 - (near * far) ** 2;
    const weights = [(near * (1 - far ** 2)) / scale, (far * (1 - near ** 2)) / scale];
    const unknown = ((1 - near ** 2) * (1 - far ** 2)) / scale;
    let [value, variance] = [own.value, unknown * own.variance];
    for (const [s, index] of sides.entries()) {
      const known = knownAt(index);
      value += weights[s] * (known.value - base(timeMs[index]).value);
      variance += ((1 - unknown) * weights[s] * known.variance) / (weights[0] + weights[1]);
    }
    return { value, variance };
  };
}
