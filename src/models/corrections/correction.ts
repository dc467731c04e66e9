import type { Conditions } from "./conditions.js";
import { type Extra, isExtra, type Measured } from "./conditions.js";
import { type Factor, factorsOf, productAt, type RegressorName } from "./regressors.js";
import type { Parameter } from "./terms.js";

/** What is known before the rows: an independent normal prior for each parameter. An infinite σ is none. */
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
  needs: Measured[];
  /** Of a linear model, as `--terms` takes them. */
  terms?: string[];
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
  /** It has an annual wave that no prior holds in check, and that goes wild far from the fitted months. */
  hasFreeAnnualWave?: boolean;
  needsPosition?: boolean;
  /** Normals cannot stand in for the rows. */
  needsRows?: boolean;
  /** The values that a paper gives for it. */
  published?: number[];
  /** Set while it stands for another model whose parameters are partly held: their values, and undefined for each free one. */
  holds?: { whole: Correction; values: readonly (number | undefined)[] };
}

export interface ModelValues {
  model: Correction;
  values: readonly number[];
}

type Traits = Pick<Correction, "isLocal" | "isRecommended" | "published" | "terms"> & { prior?: Prior };

export function linearCorrection(
  name: string,
  parameters: readonly Parameter[],
  { prior, ...traits }: Traits = {},
): Correction {
  const products = parameters.map(({ regressor }) => factorsOf(regressor));
  const factors = products.flat();
  const isSeasonal = (product: Factor[]): boolean => product.some(({ wave }) => wave?.angle === "annual");
  const isSeasonalOrLevel = (product: Factor[]): boolean =>
    isSeasonal(product) || !product.some(({ wave, less }) => wave ?? less);
  return {
    name,
    parameters: parameters.map((parameter) => parameter.name),
    units: parameters.map(({ unit }) => unit),
    needs: [...new Set(factors.flatMap(({ of, less }) => (of && (less || isExtra(of)) ? [of as Measured] : [])))],
    terms: [...new Set(parameters.map(({ term }) => term))],
    regressors: parameters.map(({ regressor }) => regressor),
    estimation: prior ? { kind: "posterior", prior } : { kind: "least-squares" },
    start: parameters.map(() => 0),
    zwdM(values, at, partials) {
      let zwdM = at.backgroundZwdM;
      for (let i = 0; i < products.length; i++) {
        partials[i] = productAt(products[i], at);
        zwdM += values[i] * partials[i];
      }
      return zwdM;
    },
    isRegularised: prior !== undefined,
    needsPosition:
      traits.isLocal || factors.some(({ wave, of }) => wave?.angle === "solar" || of === "latDeg" || of === "heightM"),
    needsWholeYear: products.some(isSeasonalOrLevel),
    hasFreeAnnualWave: products.some((product, j) => isSeasonal(product) && !Number.isFinite(prior?.sigmas[j])),
    needsRows: prior !== undefined,
    ...traits,
  };
}

/** The extras that any of the models reads, in the order of their terms. */
export function extrasOf(models: readonly Correction[]): Extra[] {
  return [...new Set(models.flatMap(({ needs }) => needs.filter(isExtra)))];
}

/** The background alone, as a model without parameters. */
export const BACKGROUND = linearCorrection("background", []);
