// Which of a model's coefficients hold when, at one site.
import type { Coefficients } from "../../models/coefficients/file.js";
import { coefficientsOf, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Correction } from "../../models/corrections/correction.js";
import { modelChooser } from "../../models/runtime/choose-model.js";
import { modelsInUse } from "../../models/site/models-in-use.js";
import { type CheckedSiteFile, groupInMonth } from "../../models/site/site-file.js";
import { plausibleMonths } from "../../support/calendar.js";

/** In place of a set's index, for a month in which the model does not serve. */
export const NO_SET = -1;

export interface Schedule {
  correction: Correction;
  /** Every set that is ever used, each with the name of its group. */
  sets: (Coefficients & { group: string })[];
  /** For each year, the index of the set of each of its months. */
  years: number[][];
  /** Absent if the one year stands for all. */
  yearly?: { first: number; indexOutside: number };
}

export const hasGaps = ({ years, yearly }: Schedule): boolean =>
  [...years.flat(), yearly?.indexOutside].includes(NO_SET);
export const dependsOnDate = (schedule: Schedule): boolean => schedule.sets.length > 1 || hasGaps(schedule);

/** One for each model, in the order in which they are tried. */
export function schedulesOf(file: CheckedSiteFile): Schedule[] {
  const choose = modelChooser(file);
  const months = plausibleMonths();
  const groups = months.map((month) => groupInMonth(file, month));
  return modelsInUse(file, choose).map((model) => {
    const setOf = (group: string | undefined): Coefficients | undefined =>
      file.model !== null || choose.choicesAt(file.site, group).models.includes(model)
        ? coefficientsOf(model, group)
        : undefined;
    const inForce = groups.map(setOf);
    const isYearly = inForce.some((set, i) => set !== inForce[i % 12]);
    const distinct = [...new Set(isYearly ? [setOf(undefined), ...inForce] : inForce)].filter(
      (set) => set !== undefined,
    );
    const indexOf = (set: Coefficients | undefined): number => (set ? distinct.indexOf(set) : NO_SET);
    const sets = distinct.map((set) => ({
      ...set,
      group: (set === model.global ? undefined : groups[inForce.indexOf(set)]) ?? GLOBAL,
    }));
    const years = Array.from({ length: months.length / 12 }, (_, y) => inForce.slice(12 * y, 12 * y + 12).map(indexOf));
    if (!isYearly) return { correction: model.correction, sets, years: years.slice(0, 1) };

    const indexOutside = indexOf(setOf(undefined));
    const differs = (year: number[]): boolean => year.some((index) => index !== indexOutside);
    const first = years.findIndex(differs);
    const kept = years.slice(first, years.findLastIndex(differs) + 1);
    return { correction: model.correction, sets, years: kept, yearly: { first: months[0] / 12 + first, indexOutside } };
  });
}
