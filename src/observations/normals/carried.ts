// What earlier runs found, and their normals carry into this one.
import type { Doubt } from "../doubts/doubt.js";
import type { Finding } from "../ledger.js";

/** Marks those of `all` that the normals carry, unless this run has given them another outcome. */
export function markCarried<T extends Finding | Doubt>(all: readonly T[], carried: readonly T[]): T[] {
  const earlier = new Set(carried.map(keyOf));
  return all.map((one) => (earlier.has(keyOf(one)) ? { ...one, fromNormals: true } : one));
}

function keyOf(one: Finding | Doubt): string {
  const what = "kind" in one ? [one.kind, one.detail, one.outcome] : [one.sensor, one.reason, one.count];
  return JSON.stringify([one.station, one.from, one.to, ...what]);
}

export function withoutMark<T extends Finding | Doubt>(one: T): T {
  const { fromNormals, ...rest } = one;
  return rest as T;
}

export const isCarried = (one: Finding | Doubt): boolean => one.fromNormals === true;

/** Whether the user should hear of a doubt: it is this run's, or its rows are still in the result and it bears on that. */
export function isCurrent(doubt: Doubt): boolean {
  return !isCarried(doubt) || (doubt.outcome !== undefined && doubt.outcome !== "dropped");
}
