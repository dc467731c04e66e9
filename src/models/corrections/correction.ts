import type { Conditions, Sensor } from "./conditions.js";
import { REGRESSORS, type RegressorName, regressorAt } from "./regressors.js";

/** What is known before the rows: an independent normal prior for each parameter. */
export interface Prior {
  means: number[];
  sigmas: number[];
  /** The scatter to expect until the rows show their own. */
  errorModel: { constantM: number; slope: number };
}

export type Estimation = { kind: "least-squares" | "nonlinear" } | { kind: "posterior"; prior: Prior };

/** A model that corrects the background's wet delay with measured weather. General code asks for its traits alone. */
export interface Correction {
  name: string;
  parameters: string[];
  units: string[];
  needs: Sensor[];
  /** Set when the model is the background plus one multiple of each of these. */
  regressors?: RegressorName[];
  estimation: Estimation;
  /** Where an iteration starts. */
  start: number[];
  /** The wet delay. Its derivative by each parameter is written to `partials`. */
  zwdM(values: readonly number[], at: Conditions, partials: Float64Array): number;
  /** It learns the climate of the sites that it is fitted at, and holds nowhere else. */
  isLocal?: boolean;
  /** The runtime takes it before any other that is not local. */
  isRecommended?: boolean;
  /** A prior holds it in check, so that neither clusters nor shrinking nor a test of weak terms apply. */
  isRegularised?: boolean;
  /** It has a level or seasons of its own, which only a whole year of rows can show. */
  needsWholeYear?: boolean;
  needsPosition?: boolean;
  /** Normals cannot stand in for the rows. */
  needsRows?: boolean;
  /** The values that a paper gives for it. */
  published?: number[];
}

export interface ModelValues {
  model: Correction;
  values: readonly number[];
}

export interface Term {
  parameter: string;
  unit: string;
  regressor: RegressorName;
}

type Traits = Pick<Correction, "isLocal" | "isRecommended" | "published"> & { prior?: Prior };

export function linearCorrection(name: string, terms: readonly Term[], { prior, ...traits }: Traits = {}): Correction {
  const regressors = terms.map((term) => REGRESSORS[term.regressor]);
  return {
    name,
    parameters: terms.map((term) => term.parameter),
    units: terms.map((term) => term.unit),
    needs: [...new Set(regressors.flatMap(({ anomaly }) => anomaly?.measured ?? []))],
    regressors: terms.map((term) => term.regressor),
    estimation: prior ? { kind: "posterior", prior } : { kind: "least-squares" },
    start: terms.map(() => 0),
    zwdM(values, at, partials) {
      let zwdM = at.backgroundZwdM;
      for (let i = 0; i < regressors.length; i++) {
        partials[i] = regressorAt(regressors[i], at);
        zwdM += values[i] * partials[i];
      }
      return zwdM;
    },
    isRegularised: prior !== undefined,
    needsPosition: traits.isLocal || regressors.some(({ wave }) => wave?.angle === "solar"),
    needsWholeYear: regressors.some(({ anomaly, wave }) => (wave ? wave.angle === "annual" : !anomaly)),
    needsRows: prior !== undefined,
    ...traits,
  };
}

/** The background alone, as a model without parameters. */
export const BACKGROUND = linearCorrection("background", []);
