// A typical day's weather lies one root-mean-square anomaly from the background. It turns changes into millimetres.
import type { Correction } from "../../models/corrections/correction.js";
import { REGRESSORS, regressorAt } from "../../models/corrections/regressors.js";

export type TypicalAnomalies = Readonly<Record<string, number>>;

/** For files that record no anomalies of their own: round figures for the middle latitudes. */
export const USUAL_ANOMALIES = { temperatureC: 3, vapourPressureHpa: 3, pressureHpa: 6 };
export const TYPICAL_ZWD_M = 0.15;
const TYPICAL_VAPOUR_PRESSURE_HPA = 15;

/** The derivative of a typical day's delay by each parameter. */
export function leveragesOf(correction: Correction, values: readonly number[], anomalies: TypicalAnomalies): number[] {
  const typical = { ...USUAL_ANOMALIES, ...anomalies };
  const partials = new Float64Array(values.length);
  const at = {
    timeMs: 0,
    lonDeg: 0,
    ...typical,
    vapourPressureHpa: TYPICAL_VAPOUR_PRESSURE_HPA + typical.vapourPressureHpa,
    backgroundZwdM: TYPICAL_ZWD_M,
    backgroundTemperatureC: 0,
    backgroundVapourPressureHpa: TYPICAL_VAPOUR_PRESSURE_HPA,
    backgroundPressureHpa: 0,
  };
  correction.zwdM(values, at, partials);
  // A wave counts with its amplitude.
  return (
    correction.regressors?.map((name) => regressorAt({ ...REGRESSORS[name], wave: undefined }, at)) ?? [...partials]
  );
}
