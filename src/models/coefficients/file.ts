// The coefficient file. docs/reference/file-formats.md defines each key, and schema/ holds the JSON Schema.

import type { Site } from "../atmosphere/geodesy.js";
import type { Grouping } from "./grouping.js";
import type { Training } from "./training.js";

export const COEFFICIENT_FORMAT = "tropofit-coefficients";
/** Of coefficient and site files, which share their models' keys. */
export const COEFFICIENT_FORMAT_VERSION = 3;
/** A site file has a format of its own, so that no reader takes it for coefficients that hold anywhere. */
export const SITE_FORMAT = "tropofit-site";

export const COVARIANCE_KINDS = ["jackknife", "cluster", "classical"] as const;
export type CovarianceKind = (typeof COVARIANCE_KINDS)[number];
export const CLUSTER_UNITS = ["site", "area", "block", "station", "month", "day"] as const;
export type ClusterUnit = (typeof CLUSTER_UNITS)[number];

/** A difference is model minus reference. */
export interface Metrics {
  n: number;
  /** Null when part of the rows came as normals. */
  meanAbsoluteDifferenceM: number | null;
  rmsM: number;
  biasM: number;
  /** Null when either side does not vary. */
  correlation: number | null;
}

/** The scatter of a prediction is `constantM + slope * zwdM`. */
export interface ErrorModel {
  constantM: number;
  slope: number;
}

/** The unweighted mean product of each pair of some quantities, over the rows of a fit: XᵀX / n. */
export interface Moments {
  quantities: string[];
  matrix: number[][];
  /** The mean and the RMS of the predicted delay, on which σ depends. */
  predictedM?: number[];
}

/** What a model needs to predict. Published values without uncertainties give no more than this. */
export interface Coefficients {
  parameters: string[];
  units: string[];
  values: number[];
  covariance?: number[][] | null;
  standardErrors?: number[] | null;
  confidence95?: [number, number][] | null;
  errorModel?: ErrorModel | null;
  /** Held-out rows showed these values to be worse than what stands behind them, which serves in their place. */
  withdrawn?: boolean;
  /** For an annual wave without a prior: the calendar months that have rows, from 1 to 12. */
  months?: number[];
  /** For `diff`. */
  moments?: Moments;
}

/** One of the clusterings that the default compared. */
export interface Clustering {
  clusterBy: ClusterUnit;
  clusters: number;
  /** Half the width of each parameter's 95 % interval. */
  halfWidths95: number[];
}

/** The result of one fit. */
export interface Estimate extends Coefficients {
  covariance: number[][];
  /** "posterior" for the site model. */
  covarianceKind: CovarianceKind | "posterior";
  clusterBy: ClusterUnit | null;
  clusters: number | null;
  standardErrors: number[];
  formalErrors: number[];
  confidence95: [number, number][];
  parameterCorrelation: (number | null)[][];
  /** A whole number. Where the parameters have effective ones, the fewest of those, rounded down. */
  degreesOfFreedom: number;
  /** For each parameter's interval, with clusters by site, area or block. */
  effectiveDegreesOfFreedom?: (number | null)[];
  /** Where the default chose: the clustering that gave each parameter its interval. `clusterBy` gave the correlations. */
  clusterByParameter?: (ClusterUnit | null)[];
  clusteringsTried?: Clustering[];
  n: number;
  stations: number;
  metrics: Metrics;
  errorModel: ErrorModel;
  /** For the power law and Huber's weights. */
  iterations?: number;
  stopReason?: string;
  /** For a group: whether the global value lies outside the 95 % interval of the group's own fit. */
  differsFromGlobal?: boolean[];
  /** For a shrunk group: its own fit. */
  unshrunk?: { values: number[]; standardErrors: number[] };
  /** With `--prior`: the rows' own fit. */
  withoutPrior?: { values: number[]; standardErrors: number[] };
  /** The parameters that were held. Their errors are zero, and their other statistics null. */
  fixed?: string[];
  /** Two-sided, against zero. */
  pValues?: (number | null)[];
  /** With weights by σ: the a-posteriori variance of unit weight. */
  varianceFactor?: number;
}

export interface ModelEntry<C extends Coefficients = Coefficients> {
  /** Of a linear model, as `--terms` takes them. */
  terms?: string[];
  global: C;
  groups?: Record<string, C>;
  /** Groups that use the global values, each with the reason. */
  fallbacks?: Record<string, string>;
  /** It reads no humidity, and gives way to the published model with T and e in a row that has both. */
  behindPublished?: boolean;
  /** Of the hypothesis that all groups have the same coefficients. */
  groupTest?: { groups: number; pValue: number };
  /** The sites without which the predictions move most, each with the RMS change in the group that it moves. */
  influence?: { stations: string[]; group: string; effectMm: number }[];
}

export interface BackgroundIdentity {
  /** "gpt2w", "gpt3", or "table" when the input brought its own background columns. */
  model: string;
  resolutionDeg: number | null;
  fingerprint: string | null;
}

export interface RowCounts {
  read: number;
  used: number;
  dropped: Record<string, number>;
}

export interface InputRecord {
  name: string;
  sha256: string;
  format: string;
  /** The weather model behind a file of the VMF Data Server, where known. */
  product?: string;
  /** The weather service whose layout the file has. */
  service?: string;
  /** "precipitable-water" where the delays were converted from that, after Bevis et al. (1992). */
  delaysFrom?: string;
  /** "met" for weather that was joined to the delays, and "prior" for coefficients that the fit built on. */
  role?: string;
  /** Set where the fit did not read it: the hash of the normals that were made from it. */
  through?: string;
  /** Of normals: the hashes of the files that their run read, and its options. */
  madeFrom?: string[];
  options?: Record<string, unknown>;
  /** How many of the fitted rows have their delay from it. Absent where normals do not tell. */
  rowsUsed?: number;
}

export interface TrainingSpan {
  /** Null for all stations, where a file does not name its own. */
  station: string | null;
  site?: Site | undefined;
  from: string;
  to: string;
}

export interface Provenance {
  toolVersion: string;
  createdAt: string;
  options: Record<string, unknown>;
  timeSpan: { from: string; to: string };
  inputs: InputRecord[];
  /** The first and last fitted epoch of each station. */
  stationSpans: Record<string, [string, string]>;
  /** The stations and periods that the priors rest on. */
  priorSpans?: TrainingSpan[];
  synthetic: boolean;
  credits: string[];
}

/** What a prediction reads of a doubt that the fit recorded. */
export interface RecordedDoubt {
  kind: string;
  station: string | null;
  detail: string;
  sensor?: string | undefined;
  outcome?: string | undefined;
}

/** Any coefficient file, fitted here or published elsewhere. */
export interface CoefficientFile {
  format: string;
  formatVersion: number;
  id: string | null;
  version: string | null;
  background: BackgroundIdentity;
  models: Record<string, ModelEntry>;
  /** The models' names, in the order in which a prediction tries them. One that is not named comes last. */
  servingOrder?: string[];
  /** The published models that held-out rows showed to be worse. Unless `everywhere`, that holds at the fitted sites alone. */
  withdrawnPublished?: { models: string[]; everywhere: boolean };
  grouping?: Grouping[];
  /** The background alone on the fitted rows. */
  uncorrected?: { metrics: Metrics; errorModel: ErrorModel };
  /** The root mean square of each measured anomaly on the fitted rows. */
  typicalAnomalies?: Record<string, number>;
  training?: Training;
  /** Where each fitted station stands. */
  stationSites?: Record<string, Site>;
  rows?: RowCounts | null;
  doubts?: RecordedDoubt[];
  provenance?: Partial<Provenance>;
}

/** A file as TypeScript types an imported one, which knows neither our lists of words nor pairs. It is checked when used. */
export interface ParsedFile {
  format: string;
  formatVersion: number;
  models: object;
}

export function describeBackground({ model, resolutionDeg }: BackgroundIdentity): string {
  if (model === "table") return "the table's own background";
  const name = { gpt2w: "GPT2w", gpt3: "GPT3" }[model] ?? model;
  return resolutionDeg === null ? name : `${name} ${resolutionDeg}°`;
}

/** With the grid's fingerprint, for messages that must tell two backgrounds apart. */
export function identifyBackground(background: BackgroundIdentity): string {
  return describeBackground(background) + (background.fingerprint ? ` (grid ${background.fingerprint})` : "");
}

/** A warning for coefficients used on another background than they were fitted on. */
export function backgroundMismatch(fitted: BackgroundIdentity, used: BackgroundIdentity): string | undefined {
  const agree = (a: unknown, b: unknown): boolean => a === null || a === b;
  const sameModel = fitted.model === used.model && agree(fitted.resolutionDeg, used.resolutionDeg);
  if (sameModel && agree(fitted.fingerprint, used.fingerprint)) return undefined;
  return (
    `The coefficients were fitted on ${identifyBackground(fitted)} but are used with ${identifyBackground(used)}. ` +
    "Use the grid that they were fitted on."
  );
}
