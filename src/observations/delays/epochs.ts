// The regular epochs at which a delay file gives a station's delays.

import { DAY_MS, MINUTE_MS } from "../../support/calendar.js";

/** For a series without a step of its own. */
const USUAL_STEPS_MS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360].map((minutes) => minutes * MINUTE_MS);
/** The share of a series' rows that must keep to its step. */
const LEAST_SHARE_ON_THE_STEP = 0.5;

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
function rhythmOf(timeMs: Float64Array): { stepMs: number; phaseMs: number } {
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
  const medianMs = intervals.toSorted()[intervals.length >> 1];
  const distanceOf = (step: number): number => Math.abs(Math.log(step / medianMs));
  return {
    stepMs: USUAL_STEPS_MS.reduce((best, step) => (distanceOf(step) < distanceOf(best) ? step : best)),
    phaseMs: 0,
  };
}

/** The midnights around some times. A last time at midnight ends the day before. */
export function wholeDaysOf(firstMs: number, lastMs: number): [number, number] {
  const fromMs = firstMs - remainderOf(firstMs, DAY_MS);
  return [fromMs, Math.max(fromMs + DAY_MS, DAY_MS * Math.ceil(lastMs / DAY_MS))];
}

/** Within the span of the rows, or of their whole days. A chosen step is counted from midnight. */
export function epochsFor(timeMs: Float64Array, chosenStepMs: number | undefined, isWholeDays: boolean): Epochs {
  const { stepMs, phaseMs } = chosenStepMs ? { stepMs: chosenStepMs, phaseMs: 0 } : rhythmOf(timeMs);
  const span: [number, number] = [timeMs[0], timeMs[timeMs.length - 1]];
  const [fromMs, toMs] = isWholeDays ? wholeDaysOf(...span) : span;
  const firstMs = fromMs + remainderOf(phaseMs - fromMs, stepMs);
  return { firstMs, stepMs, count: Math.floor((toMs - firstMs) / stepMs) + 1 };
}
