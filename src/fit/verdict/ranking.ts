import { BACKGROUND } from "../../models/corrections/correction.js";
import { type Entrant, NO_CORRECTION } from "./comparisons.js";
import type { Measure, Trial } from "./trial.js";
export interface Rank {
  model: string;
  grouped: boolean;
  /** The held-out mean absolute difference, or the RMS where normals leave no other. */
  errorM: number;
  measure: Measure;
  /** How far behind the best, and the standard error of that gap. */
  behindM: number;
  behindErrorM: number;
  /** Whether it ties with the best. False for the best itself. */
  withinNoise: boolean;
}

/** The background, and each model with and without its groups, best first. */
export function rankingOf(trial: Trial, entrants: readonly Entrant[]): Rank[] {
  const approaches = [{ model: BACKGROUND, own: NO_CORRECTION, global: undefined }, ...entrants]
    .flatMap(({ model, own, global }) => [
      { model: model.name, grouped: false, contender: global ?? own },
      ...(global ? [{ model: model.name, grouped: true, contender: own }] : []),
    ])
    .map((approach) => ({ ...approach, errorM: trial.errorM(approach.contender) }))
    .sort((a, b) => a.errorM - b.errorM);
  const [best] = approaches;
  return approaches.map(({ contender, ...approach }) => {
    const { errorPct, verdict } = trial.compare(contender, best.contender);
    return {
      ...approach,
      measure: trial.measure,
      behindM: approach.errorM - best.errorM,
      behindErrorM: (errorPct / 100) * best.errorM,
      withinNoise: contender !== best.contender && verdict === "tie",
    };
  });
}
