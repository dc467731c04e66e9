// A period or a station whose extra is in another unit, such as oktas among fractions.

import { inRange, type Range } from "../../models/atmosphere/physical-ranges.js";
import { type Extra, nameOfExtra } from "../../models/corrections/conditions.js";
import { monthOf, startOfMonth } from "../../support/calendar.js";
import { median } from "../../support/order-statistics.js";
import { type Stretch, stretchesOf } from "../screening/stretches.js";
import { column, firstAtOrAfter, type Series } from "../table.js";
import { type Doubt, doubtAbout, exclusionOf } from "./doubt.js";

/** Whole months of a station. Its level is the largest size of a value, and zero says nothing of the unit. */
interface Block extends Stretch {
  level: number;
  /** The median size of the values that are not zero. */
  typical: number;
}

const LEAST_ROWS = 10;
/** Times the usual level. Calm weather lowers a level more easily than anything raises it. */
const ODD = { above: 4, below: 6, leastLowBlocks: 3 };
/** Levels tell a unit only if few lie between the usual and the odd ones, and the values are not skewed as rain's are. */
const STEADY = { within: 2, share: 0.8, typicalOfLevel: 0.3 };
/** A run goes on through a clear month or two. */
const SCORE_OF_A_USUAL_BLOCK = -0.4;

export interface DoubtedRows extends Stretch {
  series: Series;
  doubt: Doubt;
}

/** Values beyond `limits` count only where they are the rule. */
export function extraUnitDoubts(table: readonly Series[], extra: Extra, limits: Range): DoubtedRows[] {
  const blocks = table.map((series) => blocksOf(series.timeMs, column(series, extra), limits));
  const telling = blocks.flat().filter(({ level }) => level > 0);
  // Of two halves, the lower is the usual one.
  const usual = -median(telling.map(({ level }) => -level));
  const isHigh = ({ level }: Block): boolean => level > ODD.above * usual;
  const isLow = ({ level }: Block): boolean => level > 0 && level < usual / ODD.below;
  const rest = telling.filter((block) => !isHigh(block) && !isLow(block));
  const near = rest.filter(({ level }) => inRange(level / usual, [1 / STEADY.within, STEADY.within]));
  if (near.length < STEADY.share * rest.length || !isUnskewed(rest)) return [];

  return table.flatMap((series, s) =>
    [isHigh, isLow].flatMap((isOdd) => {
      const own = blocks[s];
      const score = (b: number): number => (isOdd(own[b]) ? 1 : own[b].level > 0 ? SCORE_OF_A_USUAL_BLOCK : 0);
      return stretchesOf(own.length, score, 1).flatMap((run) => {
        const odd = own.slice(run.start, run.end).filter(isOdd);
        const beside = [own[run.start - 1], own[run.end]].filter(Boolean);
        // A season fades in, where a unit changes at once.
        const isSudden = beside.every(({ level }) => level > usual / STEADY.within);
        if (isOdd === isLow && (odd.length < ODD.leastLowBlocks || !isSudden)) return [];
        if (!isUnskewed(odd)) return [];
        const [start, end] = [odd[0].start, odd[odd.length - 1].end];
        const [reached, elsewhere] = [median(odd.map(({ level }) => level)), usual].map((one) =>
          Number(one.toPrecision(3)),
        );
        const sensor = nameOfExtra(extra);
        const doubt = doubtAbout(
          series,
          "extra-unit",
          `${sensor} reaches ${reached}, and elsewhere ${elsewhere}`,
          start,
          end,
        );
        const cure = exclusionOf(doubt, end - start === series.timeMs.length);
        return [{ series, start, end, doubt: { ...doubt, sensor, cure } }];
      });
    }),
  );
}

function isUnskewed(blocks: readonly Block[]): boolean {
  return median(blocks.map(({ typical, level }) => typical / level)) >= STEADY.typicalOfLevel;
}

function blocksOf(timeMs: Float64Array, values: Float64Array, limits: Range): Block[] {
  const blocks: Block[] = [];
  for (let start = 0, end = 0; start < timeMs.length; start = end) {
    const lastMonth = monthOf(timeMs[Math.min(start + LEAST_ROWS, timeMs.length) - 1]);
    end = firstAtOrAfter(timeMs, startOfMonth(lastMonth + 1));
    if (timeMs.length - end < LEAST_ROWS) end = timeMs.length;
    blocks.push({ start, end, ...sizesOf(values.subarray(start, end), limits) });
  }
  return blocks;
}

function sizesOf(values: Float64Array, [low, high]: Range): Pick<Block, "level" | "typical"> {
  const [inside, outside]: number[][] = [[], []];
  let present = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) continue;
    present++;
    if (value >= low && value <= high) {
      if (value !== 0) inside.push(Math.abs(value));
    } else if (value > 0) outside.push(value);
  }
  // One value throughout is a mark for a gap.
  const isRule = outside.length >= LEAST_ROWS / 2 && outside.length > inside.length;
  const isMark = new Set(outside).size === 1 && (inside.length > 0 || outside.length === present);
  const sizes = isRule && !isMark ? outside : inside;
  return { level: sizes.reduce((most, size) => Math.max(most, size), 0), typical: median(sizes) };
}
