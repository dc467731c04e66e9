// Which values of an extra can be real. Nothing is known of its physics, so its other values are the only measure.

import type { Range } from "../../models/atmosphere/physical-ranges.js";

/** The largest values show how long a tail is: rain's spread widely, while cloud's crowd at their ceiling. */
const TAIL = { values: 10, spreads: 10, widthsWithout: 200 };
/** The bulk is measured from this share upward, so that faults at its other end do not widen it. */
const BULK_FROM = 0.05;
/** A scale of few steps may skip some, so a gap in it must be this many times its width. */
const COARSE = { steps: 5, widths: 3 };
/** More values than this are not isolated, unless they are a few marks that lie very far out. */
const MOST_ISOLATED = 0.1;
const MARKS = { most: 3, widths: 10 };

/** The range outside which a value is a mark for a gap, or a slip. `sorted` has no NaN. */
export function extraLimits(sorted: Float64Array): Range {
  const real = hasNegativeMarks(sorted) ? sorted.subarray(sorted.findIndex((value) => value >= 0)) : sorted;
  const high = highestOfBulk(real);
  const mirrored = real.slice(0, real.lastIndexOf(high) + 1).reverse();
  for (let i = 0; i < mirrored.length; i++) mirrored[i] = -mirrored[i];
  return [-highestOfBulk(mirrored), high];
}

/** Each value once. */
function stepsOf(sorted: Float64Array): number[] {
  const steps: number[] = [];
  for (let i = 0; i < sorted.length; i++) if (i === 0 || sorted[i] !== sorted[i - 1]) steps.push(sorted[i]);
  return steps;
}

/** One or two round numbers, such as -9, where nothing else is negative. A sign of -1, 0 or 1 is none. */
function hasNegativeMarks(sorted: Float64Array): boolean {
  if (!(sorted[0] < 0)) return false;
  const steps = stepsOf(sorted);
  const marks = steps.filter((value) => value < 0);
  const others = steps.length - marks.length;
  const isMark = (value: number): boolean =>
    (Number.isInteger(value) || /^-9\.9+$/.test(String(value))) &&
    (-value > steps[steps.length - 1] || others >= COARSE.steps);
  const isScale = marks.length === 2 && marks[1] - marks[0] === 1;
  return marks.length < MARKS.most && others > 1 && !isScale && marks.every(isMark);
}

/** The last value before a gap that is wider than all below it, and than their tail leads one to expect. */
function highestOfBulk(sorted: Float64Array): number {
  const n = sorted.length;
  const low = sorted[Math.floor(BULK_FROM * n)];
  const firstAbove = sorted.findIndex((value) => value > low);
  const allSteps = stepsOf(sorted).length;
  for (let next = 1, steps = 0; next < n; next++) {
    const [last, gap] = [sorted[next - 1], sorted[next] - sorted[next - 1]];
    if (gap === 0) continue;
    steps++;
    if (next < n / 2 || next <= firstAbove) continue;
    const widths = gap / (last - low);
    const hasTail = next - firstAbove >= TAIL.values;
    const isBeyondTail = hasTail
      ? gap > TAIL.spreads * (last - sorted[next - TAIL.values])
      : widths > TAIL.widthsWithout;
    const isIsolated =
      n - next <= MOST_ISOLATED * (n - firstAbove) && widths > (steps > COARSE.steps ? 1 : COARSE.widths);
    const isMarks = allSteps - steps <= MARKS.most && widths > MARKS.widths;
    if (isBeyondTail && (isIsolated || isMarks)) return last;
  }
  return sorted[n - 1];
}
