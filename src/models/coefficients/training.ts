// The ranges that a fit saw, and whether a prediction lies well outside them.
import type { Range } from "../atmosphere/physical-ranges.js";
import type { Conditions } from "../corrections/conditions.js";
import { type Extra, isExtra } from "../corrections/conditions.js";

/** For each quantity, how far beyond its range is still near: a fixed amount, or a share of the range if that is more. */
export const TRAINING_MARGINS = {
  heightM: [700, 0],
  backgroundZwdM: [0.05, 0],
  backgroundTemperatureC: [10, 0],
  temperatureAnomalyK: [8, 0.25],
  vapourPressureAnomalyHpa: [6, 0.25],
  pressureAnomalyHpa: [15, 0.25],
} as const;
const EXTRA_MARGIN = [0, 0.5] as const;
export type TrainingQuantity = keyof typeof TRAINING_MARGINS | Extra;

export interface Training {
  /** The least and the greatest value. A quantity that the fit did not use is absent. */
  ranges: Partial<Record<TrainingQuantity, Range>>;
  /** The calendar months that have rows, from 1 to 12. */
  months: number[];
}

const NEAR_MONTHS = 2;

/** The calendar month counts from 0. */
export function isUnseenMonth({ months }: Pick<Training, "months">, month: number): boolean {
  return !months.some((seen) => (seen - 1 - month + 12 + NEAR_MONTHS) % 12 <= 2 * NEAR_MONTHS);
}

/** A quantity's range with its margins. NaN, beyond which nothing lies, where the fit did not use it. */
export function nearRange(training: Training | undefined, quantity: TrainingQuantity): Range {
  const [low, high] = training?.ranges[quantity] ?? [Number.NaN, Number.NaN];
  const [least, share] = isExtra(quantity) ? EXTRA_MARGIN : TRAINING_MARGINS[quantity];
  const margin = Math.max(least, share * (high - low));
  return [low - margin, high + margin];
}

export const isBeyond = (value: number, range: Range): boolean => value < range[0] || value > range[1];

export function isUnseenHeight(training: Training, heightM: number): boolean {
  return isBeyond(heightM, nearRange(training, "heightM"));
}

/** Returns a test of whether the background, a reading's departure from it, or an extra lies well outside. */
export function unseenWeatherTest(training: Training): (at: Conditions) => boolean {
  const zwd = nearRange(training, "backgroundZwdM");
  const climate = nearRange(training, "backgroundTemperatureC");
  const temperature = nearRange(training, "temperatureAnomalyK");
  const vapour = nearRange(training, "vapourPressureAnomalyHpa");
  const pressure = nearRange(training, "pressureAnomalyHpa");
  const extras = Object.keys(training.ranges)
    .filter(isExtra)
    .map((extra) => ({ extra, range: nearRange(training, extra) }));
  return (at) =>
    extras.some(({ extra, range }) => isBeyond(at[extra], range)) ||
    isBeyond(at.backgroundZwdM, zwd) ||
    isBeyond(at.backgroundTemperatureC, climate) ||
    isBeyond(at.temperatureC - at.backgroundTemperatureC, temperature) ||
    isBeyond(at.vapourPressureHpa - at.backgroundVapourPressureHpa, vapour) ||
    isBeyond(at.pressureHpa - at.backgroundPressureHpa, pressure);
}
