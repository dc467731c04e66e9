// Whether a fit was worth it: its error beside that of the published coefficients, on the same rows.
import type { Metrics } from "../../models/coefficients/file.js";
import type { Correction, ModelValues } from "../../models/corrections/correction.js";
import { CORRECTIONS } from "../../models/corrections/index.js";
import { byPreference } from "../../models/runtime/choose-model.js";
import type { HeldOut } from "./cross-validation.js";
import { type Rank, rankApproaches } from "./ranking.js";
import { gainPct } from "./validation.js";

export interface VersusPublished {
  /** The fitted model that the runtime prefers, with its groups if it has any. */
  model: string;
  grouped: boolean;
  publishedModel: string;
  /** False for the fitted rows, which flatter the fit. */
  heldOut: boolean;
  measure: Rank["measure"];
  errorM: number;
  publishedErrorM: number;
  /** 100 (1 − errorM / publishedErrorM). Null where the published values leave no error. */
  gainPct: number | null;
  /** On held-out rows: whether the 95 % interval of the gap holds zero. Otherwise null. */
  withinNoise: boolean | null;
}

/** The best published model for the sensors that every fitted row has. */
export function publishedRival(models: readonly Correction[]): ModelValues | undefined {
  const sensors = models.flatMap(({ needs }) => needs);
  const model = CORRECTIONS.toSorted(byPreference).find(
    ({ isLocal, published, needs }) => published && !isLocal && needs.every((one) => sensors.includes(one)),
  );
  return model?.published && { model, values: model.published };
}

type Names = Pick<VersusPublished, "model" | "grouped" | "publishedModel">;

export function compareOnFittedRows(names: Names, own: Metrics, published: Metrics): VersusPublished {
  return {
    ...names,
    heldOut: false,
    measure: published.meanAbsoluteDifferenceM === null ? "rms" : "meanAbsoluteDifference",
    errorM: own.meanAbsoluteDifferenceM ?? own.rmsM,
    publishedErrorM: published.meanAbsoluteDifferenceM ?? published.rmsM,
    gainPct: gainPct(published, own),
    withinNoise: null,
  };
}

export function compareOnHeldOutRows(names: Names, own: HeldOut, published: HeldOut): VersusPublished {
  const [, second] = rankApproaches([own, published].map((heldOut) => ({ ...names, heldOut })));
  return {
    ...compareOnFittedRows(names, own.sums.metrics(), published.sums.metrics()),
    heldOut: true,
    withinNoise: second.withinNoise,
  };
}
