// What a model's waves add through a day and through a year.
import type { Coefficients } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import { type Factor, factorsOf, type Wave, waveAt } from "../../models/corrections/regressors.js";
import { DAY_MS, HOUR_MS } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";

const NORMAL_975 = 1.96;
const STEPS = 96;
/** A year that is no leap year. It starts at midnight, so at longitude zero it serves for the day too. */
export const CYCLE_START_MS = Date.UTC(2001, 0, 1);
const PERIODS = { solar: { length: 24, unitMs: HOUR_MS }, annual: { length: 365, unitMs: DAY_MS } };

/** The waves of one angle that multiply the same thing, and so can be summed. */
export interface Cycle {
  /** What the waves multiply. */
  factors: Factor[];
  angle: Wave["angle"];
  terms: { index: number; wave: Wave }[];
}

export interface CyclePoint {
  /** Hours of local mean solar time, or days since the start of the year. */
  at: number;
  /** In the unit of the waves' parameters. */
  value: number;
  /** Half the width of the 95 % band; null without a covariance. */
  halfWidth95: number | null;
}

/** The day comes first, and waves of the delay before those of a sensor's slope. A product of waves has no cycle. */
export function cyclesOf({ regressors = [] }: Correction): Cycle[] {
  const terms = regressors.flatMap((name, index) => {
    const waves = factorsOf(name).flatMap(({ wave }) => wave ?? []);
    return waves.length === 1 ? [{ index, wave: waves[0], factors: factorsOf(name).filter(({ wave }) => !wave) }] : [];
  });
  const alike = groupBy(terms, ({ wave, factors }) => JSON.stringify([wave.angle, factors]));
  const place = ({ angle, factors }: Cycle): number =>
    angle === "solar" ? 0 : factors.some(({ less }) => less) ? 2 : 1;
  return [...alike.values()]
    .map((own) => ({ factors: own[0].factors, angle: own[0].wave.angle, terms: own }))
    .sort((a, b) => place(a) - place(b));
}

/** The sum pᵀb of the waves p, with the band t √(pᵀ C p). */
export function curveOf({ angle, terms }: Cycle, { values, covariance, confidence95 }: Coefficients): CyclePoint[] {
  // The widest of the factors that the parameters' own intervals have, since few clusters need more than 1.96.
  const factors = terms.map(({ index }) =>
    covariance && confidence95 ? (confidence95[index][1] - values[index]) / Math.sqrt(covariance[index][index]) : 0,
  );
  const t = Math.max(NORMAL_975, ...factors.filter(Number.isFinite));
  const { length, unitMs } = PERIODS[angle];
  return Array.from({ length: STEPS + 1 }, (_, step) => {
    const at = (length * step) / STEPS;
    const waves = terms.map(({ wave }) => waveAt(wave, CYCLE_START_MS + at * unitMs, 0));
    const sum = (of: (index: number) => number): number =>
      terms.reduce((total, { index }, i) => total + waves[i] * of(index), 0);
    const halfWidth95 = covariance
      ? t *
        Math.sqrt(
          Math.max(
            0,
            sum((i) => sum((j) => covariance[i][j])),
          ),
        )
      : null;
    return { at, value: sum((i) => values[i]), halfWidth95 };
  });
}
