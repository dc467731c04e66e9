// The regular epochs at which a delay file gives a station's delays.

import { DAY_MS, MINUTE_MS } from "../../support/calendar.js";

/** For a series without a step of its own. */
const USUAL_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360].map((minutes) => minutes * MINUTE_MS);
/** The share of a series' rows that must keep to its step. */
const LEAST_SHARE_ON_THE_STEP = 0.5;
const MOST_EPOCHS_IN_A_STEP = 4;

/** Times that lie whole steps from `phaseMs`. */
interface Rhythm {
  stepMs: number;
  phaseMs: number;
}

/** `count` epochs, from the first on. */
export interface Epochs {
  firstMs: number;
  stepMs: number;
  count: number;
}

/** The commonest value, and of those the least. */
function modeOf(values: Float64Array): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, one) =>
    one[1] > best[1] || (one[1] === best[1] && one[0] < best[0]) ? one : best,
  )[0];
}

const remainderOf = (timeMs: number, stepMs: number): number => timeMs - stepMs * Math.floor(timeMs / stepMs);

/** The series' own step and phase. Without one, a usual step near its median interval, counted from midnight. */
function rhythmOf(timeMs: Float64Array): Rhythm {
  const intervals = timeMs.subarray(1).map((time, i) => time - timeMs[i]);
  if (intervals.length === 0) return { stepMs: DAY_MS / 4, phaseMs: timeMs[0] };
  const stepMs = modeOf(intervals);
  const phases = timeMs.map((time) => remainderOf(time, stepMs));
  const phaseMs = modeOf(phases);
  const onTheStep = phases.filter((phase) => phase === phaseMs).length;
  const isRegular =
    onTheStep === timeMs.length || (onTheStep > 2 && onTheStep > LEAST_SHARE_ON_THE_STEP * timeMs.length);
  // A logger that shifts its readings by a few minutes in mid-record keeps its step all the same.
  const keepsStep =
    DAY_MS % stepMs === 0 &&
    intervals.filter((one) => one === stepMs).length > LEAST_SHARE_ON_THE_STEP * intervals.length;
  if (isRegular || keepsStep) return { stepMs, phaseMs };
  return { stepMs: usualStepNear(intervals.toSorted()[intervals.length >> 1]), phaseMs: 0 };
}

function usualStepNear(intervalMs: number): number {
  const distanceOf = (stepMs: number): number => Math.abs(Math.log(stepMs / intervalMs));
  return USUAL_STEPS_MS.reduce((best, stepMs) => (distanceOf(stepMs) < distanceOf(best) ? stepMs : best));
}

/** The midnights around some times. A last time at midnight ends the day before. */
export function wholeDaysOf(firstMs: number, lastMs: number): [number, number] {
  const fromMs = firstMs - remainderOf(firstMs, DAY_MS);
  return [fromMs, Math.max(fromMs + DAY_MS, DAY_MS * Math.ceil(lastMs / DAY_MS))];
}

/** What a program demands of a file's epochs. */
export interface EpochRules {
  /** Equal steps from midnight to midnight. */
  isWholeDays: boolean;
  longestStepMs: number;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** A step that meets midnight. It meets the rows too, unless it would have to be much finer than theirs. */
function stepFromMidnight({ stepMs, phaseMs }: Rhythm): number {
  const commonMs = [stepMs, remainderOf(phaseMs, stepMs)].reduce(greatestCommonDivisor, DAY_MS);
  if (commonMs * MOST_EPOCHS_IN_A_STEP >= stepMs) return commonMs;
  return DAY_MS % stepMs === 0 ? stepMs : usualStepNear(stepMs);
}

function rhythmUnder({ isWholeDays, longestStepMs }: EpochRules, own: Rhythm): Rhythm {
  if (isWholeDays) return { stepMs: stepFromMidnight(own), phaseMs: 0 };
  if (own.stepMs <= longestStepMs) return own;
  const partMs = own.stepMs / Math.ceil(own.stepMs / longestStepMs);
  return { ...own, stepMs: partMs % MINUTE_MS === 0 ? partMs : longestStepMs };
}

/** Within the span of the rows, or of their whole days. A chosen step is counted from midnight. */
export function epochsFor(timeMs: Float64Array, chosenStepMs: number | undefined, rules: EpochRules): Epochs {
  const { stepMs, phaseMs } = chosenStepMs
    ? { stepMs: chosenStepMs, phaseMs: 0 }
    : rhythmUnder(rules, rhythmOf(timeMs));
  const span: [number, number] = [timeMs[0], timeMs[timeMs.length - 1]];
  const [fromMs, toMs] = rules.isWholeDays ? wholeDaysOf(...span) : span;
  const firstMs = fromMs + remainderOf(phaseMs - fromMs, stepMs);
  return { firstMs, stepMs, count: Math.floor((toMs - firstMs) / stepMs) + 1 };
}
