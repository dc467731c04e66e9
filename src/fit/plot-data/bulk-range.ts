/** How many times the upper quartile of the distances a value may lie from the anchor, and still be shown. */
const MOST_QUARTILES = 3;
/** The share of the axis that is added for what is cut off, so that it stands apart from the rest. */
const ROOM_FOR_CUTS = 0.12;

/**
 * An axis that holds the anchor and the bulk of some groups, each given by its numbers, such as a value and the ends
 * of its interval. Where no group is wild, that is all of them.
 */
export function bulkRange(groups: readonly (readonly number[])[], anchor: number): [low: number, high: number] {
  const distance = (value: number): number => Math.abs(value - anchor);
  const reaches = groups
    .map((values) => Math.max(...values.map(distance)))
    .filter((reach) => reach > 0 && Number.isFinite(reach))
    .sort((a, b) => a - b);
  if (reaches.length === 0) return [anchor - 1, anchor + 1];
  const limit = MOST_QUARTILES * reaches[Math.floor(0.75 * (reaches.length - 1))];
  const all = groups.flat();
  const kept = [anchor, ...all.filter((value) => distance(value) <= limit)];
  const [low, high] = [Math.min(...kept), Math.max(...kept)];
  const room = ROOM_FOR_CUTS * (high - low);
  return [all.some((value) => value < low) ? low - room : low, all.some((value) => value > high) ? high + room : high];
}
