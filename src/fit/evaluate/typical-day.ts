// A typical day's weather lies one root-mean-square anomaly from the background. It turns changes into millimetres.

import type { Coefficients } from "../../models/coefficients/file.js";
import type { Conditions } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { extrasOf } from "../../models/corrections/correction.js";
import { factorsOf, productAt, type RegressorName } from "../../models/corrections/regressors.js";

export type TypicalAnomalies = Readonly<Record<string, number>>;

/** For files that record no anomalies of their own: round figures for the middle latitudes. */
export const USUAL_ANOMALIES = { temperatureC: 3, vapourPressureHpa: 3, pressureHpa: 6 };
export const TYPICAL_ZWD_M = 0.15;
export const TYPICAL_SITE = { latDeg: 45, lonDeg: 0, heightM: 500 };
const TYPICAL_VAPOUR_PRESSURE_HPA = 15;

/** The derivative of a typical day's delay by each parameter. A regressor of other factors counts with its own RMS. */
export function leveragesOf(
  correction: Correction,
  { values, moments }: Pick<Coefficients, "values" | "moments">,
  anomalies: TypicalAnomalies,
): number[] {
  const typical = { ...USUAL_ANOMALIES, ...anomalies };
  const at: Conditions = {
    timeMs: 0,
    ...TYPICAL_SITE,
    ...typical,
    vapourPressureHpa: TYPICAL_VAPOUR_PRESSURE_HPA + typical.vapourPressureHpa,
    backgroundZwdM: TYPICAL_ZWD_M,
    backgroundTemperatureC: 0,
    backgroundVapourPressureHpa: TYPICAL_VAPOUR_PRESSURE_HPA,
    backgroundPressureHpa: 0,
    ...Object.fromEntries(extrasOf([correction]).map((extra) => [extra, 1])),
  };
  const partials = new Float64Array(values.length);
  correction.zwdM(values, at, partials);
  const leverageOf = (name: RegressorName): number => {
    // A wave counts with its amplitude.
    const factors = factorsOf(name).filter(({ wave }) => !wave);
    const j =
      factors.length === 0 || (factors.length === 1 && factors[0].less)
        ? -1
        : (moments?.quantities.indexOf(name) ?? -1);
    return moments && j >= 0 ? Math.sqrt(moments.matrix[j][j]) : productAt(factors, at);
  };
  return correction.regressors?.map(leverageOf) ?? [...partials];
}
