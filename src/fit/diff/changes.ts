import type { CoefficientFile, Coefficients } from "../../models/coefficients/file.js";
import { fittedModels, GLOBAL } from "../../models/coefficients/fitted-model.js";
import { standardErrorsOf } from "../algebra/least-squares.js";
import { leveragesOf, type TypicalAnomalies } from "../evaluate/typical-day.js";
import { partialBy, rootMeanSquare } from "./moments.js";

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
  /** What the change alone does to the delay on a typical day. */
  effectMm: number;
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

function entriesOf(file: CoefficientFile, typical: TypicalAnomalies): Entry[] {
  return fittedModels(file).flatMap(({ correction, global, groups = {} }) =>
    [[GLOBAL, global] as const, ...Object.entries(groups)].flatMap(([group, coefficients]) => {
      const { moments } = coefficients;
      const levers = leveragesOf(correction, coefficients, typical);
      return correction.parameters.map((parameter, j) => ({
        label: `${correction.name}${coefficients === global ? "" : `, group ${group}`}: ${parameter}`,
        names: { model: correction.name, group, parameter, unit: correction.units[j] },
        value: coefficients.values[j],
        error: errorsOf(coefficients)[j] ?? 0,
        lever:
          (moments && rootMeanSquare(moments, [[correction.regressors?.[j] ?? partialBy(parameter), 1]])) ?? levers[j],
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
  const typical = { ...before.typicalAnomalies, ...after.typicalAnomalies };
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
