import type { CoefficientFile, Coefficients } from "../models/coefficients.js";
import { type Correction, REGRESSORS } from "../models/correction.js";
import { fittedModels, GLOBAL } from "../models/fitted-model.js";
import { standardErrorsOf } from "./least-squares.js";

export interface Change {
  model: string;
  group: string;
  parameter: string;
  unit: string;
  old: number;
  new: number;
  change: number;
  /** The change over the root of the summed variances. Null when neither file has errors. */
  sigmas: number | null;
  /** What the change does to the delay on a typical day. */
  effectMm: number;
}

/** For files that record no anomalies of their own: round figures for the middle latitudes. */
const USUAL_ANOMALIES = { temperatureC: 3, vapourPressureHpa: 3, pressureHpa: 6 };
const TYPICAL_ZWD_M = 0.15;
const TYPICAL_VAPOUR_PRESSURE_HPA = 15;

/** How much each parameter moves the delay when the weather is one typical anomaly from the background. */
function leverages(correction: Correction, values: number[], typical: typeof USUAL_ANOMALIES): number[] {
  const partials = new Float64Array(values.length);
  const at = {
    timeMs: 0,
    ...typical,
    vapourPressureHpa: TYPICAL_VAPOUR_PRESSURE_HPA + typical.vapourPressureHpa,
    backgroundZwdM: TYPICAL_ZWD_M,
    backgroundTemperatureC: 0,
    backgroundVapourPressureHpa: TYPICAL_VAPOUR_PRESSURE_HPA,
    backgroundPressureHpa: 0,
  };
  correction.zwdM(values, at, partials);
  // A seasonal term counts with its amplitude.
  return values.map((_, j) =>
    correction.regressors && "ofTime" in REGRESSORS[correction.regressors[j]] ? 1 : partials[j],
  );
}

function errorsOf({ standardErrors, covariance }: Coefficients): number[] {
  return standardErrors ?? standardErrorsOf(covariance ?? []);
}

interface Entry {
  label: string;
  names: Pick<Change, "model" | "group" | "parameter" | "unit">;
  value: number;
  error: number;
  lever: number;
}

function entriesOf(file: CoefficientFile, typical: typeof USUAL_ANOMALIES): Entry[] {
  return fittedModels(file).flatMap(({ correction, global, groups = {} }) =>
    [[GLOBAL, global] as const, ...Object.entries(groups)].flatMap(([group, coefficients]) => {
      const levers = leverages(correction, coefficients.values, typical);
      return correction.parameters.map((parameter, j) => ({
        label: `${correction.name}${coefficients === global ? "" : `, group ${group}`}: ${parameter}`,
        names: { model: correction.name, group, parameter, unit: correction.units[j] },
        value: coefficients.values[j],
        error: errorsOf(coefficients)[j] ?? 0,
        lever: levers[j],
      }));
    }),
  );
}

export interface Changes {
  changes: Change[];
  /** Parameters that only the new file has, and that only the old one has. */
  added: string[];
  removed: string[];
}

export function changesBetween(before: CoefficientFile, after: CoefficientFile): Changes {
  const typical = { ...USUAL_ANOMALIES, ...before.typicalAnomalies, ...after.typicalAnomalies };
  const olds = new Map(entriesOf(before, typical).map((entry) => [entry.label, entry]));
  const changes: Change[] = [];
  const added: string[] = [];
  for (const { label, names, value, error, lever } of entriesOf(after, typical)) {
    const old = olds.get(label);
    olds.delete(label);
    if (!old) added.push(label);
    else {
      const change = value - old.value;
      const combined = Math.hypot(error, old.error);
      const sigmas = combined > 0 ? change / combined : null;
      changes.push({ ...names, old: old.value, new: value, change, sigmas, effectMm: 1000 * Math.abs(change * lever) });
    }
  }
  return { changes, added, removed: [...olds.keys()] };
}
