// Terms that the rows barely determine.

import type { Estimate } from "../../models/coefficients/file.js";
import type { Correction } from "../../models/corrections/correction.js";
import { factorsOf } from "../../models/corrections/regressors.js";
import type { Months } from "../blocks/station-months.js";
import type { Fits } from "../fit-models.js";
import { leveragesOf } from "./typical-day.js";

/** By this factor the likeness of its regressor to others may widen a term's formal error: the root of the VIF. */
const MAX_INFLATION = 4;
/** The calendar months that must have rows, for the annual wave and its double. */
const MONTHS_FOR_A_WAVE = { 1: 6, 2: 4 };

/** The parameters of a fit that are in doubt, each with the cause. */
export function weakTerms(
  correction: Correction,
  estimate: Estimate,
  months: Months,
  { typicalAnomalies, uncorrected }: Pick<Fits, "typicalAnomalies" | "uncorrected">,
): string[] {
  const { formalErrors, n, metrics } = estimate;
  const leverages = leveragesOf(correction, estimate, typicalAnomalies).map(Math.abs);
  const seen = new Set(months.map(({ month }) => month % 12)).size;
  return correction.parameters.flatMap((parameter, j) => {
    const regressor = correction.regressors?.[j];
    const errorM = leverages[j] * formalErrors[j];
    const wave = regressor && factorsOf(regressor).find((factor) => factor.wave?.angle === "annual")?.wave;
    const neededMonths = wave ? MONTHS_FOR_A_WAVE[wave.multiple] : 0;
    if (seen < neededMonths) return [`${parameter} (rows in ${seen} of the 12 months)`];
    if (regressor && (errorM * Math.sqrt(n)) / metrics.rmsM > MAX_INFLATION)
      return [`${parameter} (it is nearly a mix of the other terms)`];
    return errorM > uncorrected.metrics.rmsM / 2
      ? [`${parameter} (its formal error alone is ${(100 * errorM).toFixed(0)} cm on a typical day)`]
      : [];
  });
}
