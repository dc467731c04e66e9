// Reduces millions of rows to what a plot can show.

export interface Bin {
  low: number;
  high: number;
}

export interface Density {
  cells: { x: Bin; y: Bin; rows: number }[];
  x: Bin;
  y: Bin;
}

const SAMPLE_SIZE = 20_000;
const TAIL = 0.001;

/** The span of all but the outermost thousandth at each end, judged on a sample. Never empty. */
export function bulkOf(series: readonly Float64Array[]): Bin {
  const step = Math.ceil(series.reduce((sum, values) => sum + values.length, 0) / SAMPLE_SIZE) | 1;
  const sample = series.flatMap((values) =>
    Array.from({ length: Math.ceil(values.length / step) }, (_, i) => values[i * step]),
  );
  const sorted = Float64Array.from(sample).sort();
  const cut = Math.floor(TAIL * sorted.length);
  const [low, high] = [sorted[cut], sorted[sorted.length - 1 - cut]];
  const margin = 0.02 * (high - low) || 1e-3;
  return { low: low - margin, high: high + margin };
}

function binsOf({ low, high }: Bin, count: number): { indexOf(value: number): number; bin(index: number): Bin } {
  const width = (high - low) / count;
  return {
    indexOf: (value) =>
      value >= low && value < high ? Math.min(count - 1, Math.floor((value - low) / width)) : Number.NaN,
    bin: (index) => ({ low: low + index * width, high: low + (index + 1) * width }),
  };
}

export function histogram(series: readonly Float64Array[], span: Bin, count: number): (Bin & { rows: number })[] {
  const { indexOf, bin } = binsOf(span, count);
  const rows = new Float64Array(count);
  for (const values of series) for (const value of values) if (indexOf(value) >= 0) rows[indexOf(value)]++;
  return Array.from(rows, (n, index) => ({ ...bin(index), rows: n }));
}

export function density(xs: readonly Float64Array[], ys: readonly Float64Array[], side = 32): Density {
  const [x, y] = [bulkOf(xs), bulkOf(ys)];
  const [across, up] = [binsOf(x, side), binsOf(y, side)];
  const rows = new Float64Array(side * side);
  for (const [s, values] of xs.entries()) {
    for (let i = 0; i < values.length; i++) {
      const at = across.indexOf(values[i]) * side + up.indexOf(ys[s][i]);
      if (at >= 0) rows[at]++;
    }
  }
  const cells = Array.from(rows, (n, at) => ({ x: across.bin(Math.floor(at / side)), y: up.bin(at % side), rows: n }));
  return { x, y, cells: cells.filter((cell) => cell.rows > 0) };
}

/** The most that any one may have of a budget. What the small ones leave over goes to the others. */
export function fairShare(wanted: readonly number[], budget: number): number {
  let left = budget;
  for (const [i, amount] of wanted.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(left / (wanted.length - i));
    if (amount > share) return share;
    left -= amount;
  }
  return budget;
}

/** A step that is this many times the usual one is a gap. */
export const GAP_IN_STEPS = 2.5;

function sortedSteps(timeMs: Float64Array): Float64Array {
  return timeMs
    .subarray(1)
    .map((ms, i) => ms - timeMs[i])
    .sort();
}

export function usualStepOf(timeMs: Float64Array): number {
  const steps = sortedSteps(timeMs);
  return steps[steps.length >> 1] ?? 0;
}

/** Series of one station. A gap has NaN at the times of the rows on both its sides. */
export interface Track {
  timeMs: number[];
  lines: number[][];
  /** A point is the mean of this many rows, or of fewer before a gap. */
  rowsInAPoint: number;
}

/** A gap takes two points, and may leave a third with fewer rows than the others. */
const POINTS_IN_A_GAP = 3;

export function thinSeries(timeMs: Float64Array, lines: readonly Float64Array[], maxPoints: number): Track {
  const steps = sortedSteps(timeMs);
  const usualStepMs = steps[steps.length >> 1] ?? 0;
  // The longest gaps are kept, and take up to half of the points.
  const mostGaps = Math.floor(maxPoints / 2 / POINTS_IN_A_GAP);
  const leastGapMs = Math.max(GAP_IN_STEPS * usualStepMs, steps[steps.length - 1 - mostGaps] ?? 0);
  const gaps = steps.length - 1 - steps.findLastIndex((stepMs) => stepMs <= leastGapMs);
  const rowsInAPoint = Math.max(1, Math.ceil(timeMs.length / (maxPoints - POINTS_IN_A_GAP * gaps)));
  const gapMs = Math.max(leastGapMs, rowsInAPoint * usualStepMs);
  const isAfterGap = (row: number): boolean => timeMs[row] - timeMs[row - 1] > gapMs;

  const track: Track = { timeMs: [], lines: lines.map(() => []), rowsInAPoint };
  for (let start = 0, end = 1; start < timeMs.length; start = end++) {
    while (end < timeMs.length && end - start < rowsInAPoint && !isAfterGap(end)) end++;
    if (isAfterGap(start)) {
      track.timeMs.push(timeMs[start - 1], timeMs[start]);
      for (const line of track.lines) line.push(Number.NaN, Number.NaN);
    }
    const mean = (values: Float64Array): number =>
      values.subarray(start, end).reduce((sum, value) => sum + value, 0) / (end - start);
    track.timeMs.push(mean(timeMs));
    for (const [l, values] of lines.entries()) track.lines[l].push(mean(values));
  }
  return track;
}
