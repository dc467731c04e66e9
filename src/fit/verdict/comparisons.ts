// Each model's gains, on all rows and in each of its groups.

import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { type Months, rowsIn } from "../blocks/station-months.js";
import { BACKGROUND_ALONE, type Candidate, PUBLISHED, sensorsOf } from "./candidate.js";
import type { Question } from "./ranking.js";
import type { Gain } from "./trial.js";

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

/** `othersOf` gives what else a model meets on all rows. */
export async function comparisonsOf(
  { trial, publishedFor }: Question,
  models: readonly Candidate[],
  heldOut: boolean,
  pause: () => Promise<void>,
  othersOf: (model: Candidate) => [string, Candidate][] = () => [],
): Promise<Comparison[]> {
  const comparisons: Comparison[] = [];
  for (const own of models) {
    const published: [string, Candidate] = [PUBLISHED, publishedFor(sensorsOf([own.model]))];
    const global: [string, Candidate][] = own.global ? [[GLOBAL, own.global]] : [];
    const background: [string, Candidate] = [BACKGROUND_ALONE.name, BACKGROUND_ALONE];
    const all = [published, background, ...global, ...othersOf(own)];
    await trial.prepare([own, ...all.map(([, other]) => other)], pause);
    const add = (
      group: string | null,
      months: Months,
      [against, other]: [string, Candidate],
      isTested: boolean,
    ): void => {
      const {
        errorPct: _,
        pValue: __,
        ...gain
      } = group === null ? trial.compare(own, other) : trial.compareIn(months, own, other);
      const untested = !isTested && ({ gainPct95: null, verdict: "tie", untested: true } as const);
      comparisons.push({ model: own.model.name, group, against, rows: rowsIn(months), heldOut, ...gain, ...untested });
    };
    for (const other of all) add(null, trial.months, other, true);
    for (const [group, { months, isTested }] of own.groups ?? []) {
      await pause();
      const judged = trial.among(months);
      for (const other of [published, ...global]) add(group, judged.length > 0 ? judged : months, other, isTested);
    }
  }
  return comparisons;
}
