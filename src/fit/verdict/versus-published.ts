// Whether a fit was worth it: its error beside that of the published coefficients, on the same rows.
import type { Correction } from "../../models/corrections/correction.js";
import { type Entrant, publishedFor } from "./comparisons.js";
import type { Measure, Trial } from "./trial.js";

export interface VersusPublished {
  /** The fitted model that the runtime prefers, with its groups if it has any. */
  model: string;
  grouped: boolean;
  publishedModel: string;
  /** False for the fitted rows, which flatter the fit. */
  heldOut: boolean;
  measure: Measure;
  errorM: number;
  publishedErrorM: number;
  /** 100 (1 − errorM / publishedErrorM). Null where the published values leave no error. */
  gainPct: number | null;
  /** On held-out rows: whether the 95 % interval of the gap holds zero. Otherwise null. */
  withinNoise: boolean | null;
}

/** Undefined where no model reads a temperature. */
export function versusPublished(
  trial: Trial,
  entrant: Entrant,
  all: readonly Correction[],
  heldOut: boolean,
): VersusPublished | undefined {
  const published = publishedFor(all);
  if (!published) return undefined;
  const { gainPct, verdict } = trial.compare(entrant.own, published.contender);
  const publishedErrorM = trial.errorM(published.contender);
  return {
    model: entrant.model.name,
    grouped: entrant.global !== undefined,
    publishedModel: published.model.name,
    heldOut,
    measure: trial.measure,
    errorM: trial.errorM(entrant.own),
    publishedErrorM,
    gainPct: publishedErrorM > 0 ? gainPct : null,
    withinNoise: heldOut ? verdict === "tie" : null,
  };
}
