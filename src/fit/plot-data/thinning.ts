// Reduces millions of rows to what a plot can show.

export interface Bin {
  low: number;
  high: number;
}

export interface Density {
  cells: { x: Bin; y: Bin; rows: number }[];
  x: Bin;
  y: Bin;
  /** Where x takes only a few values, as a flag or oktas do: those values, each of which has a column. */
  levels: number[] | undefined;
}

export interface ColumnMean {
  x: number;
  y: number;
  rows: number;
}

interface Bins {
  /** NaN for a value in no bin. */
  indexOf(value: number): number;
  bin(index: number): Bin;
}

/** The cells along each side of a density. */
const SIDE = 32;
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
  const ends = [sorted[cut], sorted[sorted.length - 1 - cut]];
  // Where nearly all values are one, as with rare rain, the others are what there is to see.
  const [low, high] = ends[0] < ends[1] ? ends : rangeOf(series);
  const margin = 0.02 * (high - low) || 1e-3;
  return { low: low - margin, high: high + margin };
}

function rangeOf(series: readonly Float64Array[]): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of series) for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

function binsOf({ low, high }: Bin, count: number): Bins {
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

/** The least step between sorted values. */
export function spacingOf(levels: readonly number[]): number {
  return Math.min(...levels.slice(1).map((level, i) => level - levels[i]));
}

/** The distinct values in order, if they are few and stand far enough apart for a column each. */
function levelsOf(series: readonly Float64Array[]): number[] | undefined {
  const distinct = new Set<number>();
  for (const values of series) for (const value of values) if (distinct.add(value).size > SIDE) return undefined;
  const levels = [...distinct].sort((a, b) => a - b);
  return levels.length > 1 && SIDE * spacingOf(levels) >= levels[levels.length - 1] - levels[0] ? levels : undefined;
}

function spanOfLevels(levels: readonly number[]): Bin {
  const margin = spacingOf(levels) / 2;
  return { low: levels[0] - margin, high: levels[levels.length - 1] + margin };
}

function columnsOf({ x, levels }: Pick<Density, "x" | "levels">): Bins {
  if (!levels) return binsOf(x, SIDE);
  const half = 0.4 * spacingOf(levels);
  return {
    indexOf: (value) => levels.indexOf(value),
    bin: (index) => ({ low: levels[index] - half, high: levels[index] + half }),
  };
}

export function density(xs: readonly Float64Array[], ys: readonly Float64Array[]): Density {
  const levels = levelsOf(xs);
  const [x, y] = [levels ? spanOfLevels(levels) : bulkOf(xs), bulkOf(ys)];
  const [across, up] = [columnsOf({ x, levels }), binsOf(y, SIDE)];
  const rows = new Float64Array(SIDE * SIDE);
  for (const [s, values] of xs.entries()) {
    for (let i = 0; i < values.length; i++) {
      const at = across.indexOf(values[i]) * SIDE + up.indexOf(ys[s][i]);
      if (at >= 0) rows[at]++;
    }
  }
  const cells = Array.from(rows, (n, at) => ({ x: across.bin(Math.floor(at / SIDE)), y: up.bin(at % SIDE), rows: n }));
  return { x, y, levels, cells: cells.filter((cell) => cell.rows > 0) };
}

/** The means of x and y in each column of a density that has rows. */
export function columnMeans(of: Density, xs: readonly Float64Array[], ys: readonly Float64Array[]): ColumnMean[] {
  const { indexOf } = columnsOf(of);
  const sums = Array.from({ length: SIDE }, () => ({ x: 0, y: 0, rows: 0 }));
  for (const [s, values] of xs.entries()) {
    for (let i = 0; i < values.length; i++) {
      const at = indexOf(values[i]);
      if (Number.isNaN(at)) continue;
      sums[at].x += values[i];
      sums[at].y += ys[s][i];
      sums[at].rows++;
    }
  }
  return sums.filter(({ rows }) => rows > 0).map(({ x, y, rows }) => ({ x: x / rows, y: y / rows, rows }));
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

export function sortedSteps(timeMs: Float64Array): Float64Array {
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
  /** How many rows each point stands for. Those of a gap stand for none. */
  rows: number[];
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

  const track: Track = { timeMs: [], lines: lines.map(() => []), rows: [], rowsInAPoint };
  for (let start = 0, end = 1; start < timeMs.length; start = end++) {
    while (end < timeMs.length && end - start < rowsInAPoint && !isAfterGap(end)) end++;
    if (isAfterGap(start)) {
      track.timeMs.push(timeMs[start - 1], timeMs[start]);
      track.rows.push(0, 0);
      for (const line of track.lines) line.push(Number.NaN, Number.NaN);
    }
    const mean = (values: Float64Array): number =>
      values.subarray(start, end).reduce((sum, value) => sum + value, 0) / (end - start);
    track.timeMs.push(mean(timeMs));
    track.rows.push(end - start);
    for (const [l, values] of lines.entries()) track.lines[l].push(mean(values));
  }
  return track;
}
