// Each model's gains, on all rows and in each of its groups.

import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Measured } from "../../models/corrections/conditions.js";
import { type Months, rowsIn } from "../blocks/station-months.js";
import type { FormulaCandidate } from "./candidate.js";
import { BACKGROUND_ALONE, type Candidate, PUBLISHED, sensorsOf } from "./candidate.js";
import type { Gain } from "./trial.js";
import { gainIn, type Trial } from "./trial.js";

/** What `use` calls a fit's own coefficients, or the first file's. */
export const OWN = "coefficients";

export interface Comparison extends Gain {
  model: string;
  /** The group whose rows were judged, or null for all rows. With groups, the model is the grouped one. */
  group: string | null;
  /** "published", "background", "global" for the same model without groups, or a further file's name. */
  against: string;
  rows: number;
  heldOut: boolean;
  /** Set for a group that got its own values in no fold. Its figures then say nothing of them. */
  untested?: true;
}

/** Each model against the published values for its sensors, the background, and its own global values. */
export async function comparisonsOf(
  trial: Trial,
  models: readonly FormulaCandidate[],
  publishedFor: (sensors: readonly Measured[]) => Candidate,
  heldOut: boolean,
  pause: () => Promise<void>,
): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  for (const own of models) {
    const published: [string, Candidate] = [PUBLISHED, publishedFor(sensorsOf([own.model]))];
    const global: [string, Candidate][] = own.global ? [[GLOBAL, own.global]] : [];
    const all: [string, Candidate][] = [published, [BACKGROUND_ALONE.name, BACKGROUND_ALONE], ...global];
    await trial.prepare([own, ...all.map(([, other]) => other)], pause);
    const add = (
      group: string | null,
      months: Months,
      [against, other]: [string, Candidate],
      isTested: boolean,
    ): void => {
      const gain = gainIn(trial.compare(own, other, months));
      const untested = !isTested && ({ gainPct95: null, verdict: "tie", untested: true } as const);
      comparisons.push({
        model: own.model.name,
        group,
        against,
        rows: rowsIn(trial.among(months)),
        heldOut,
        ...gain,
        ...untested,
      });
    };
    for (const other of all) add(null, trial.months, other, true);
    for (const [group, { months, isTested }] of own.groups ?? []) {
      await pause();
      for (const other of [published, ...global]) add(group, months, other, isTested);
    }
  }
  return comparisons;
}
