import type { BackgroundIdentity, InputRecord, RowCounts } from "../../models/coefficients/file.js";
import type { NamedSite } from "../../models/coefficients/grouping.js";
import type { Training } from "../../models/coefficients/training.js";
import type { RegressorName } from "../../models/corrections/regressors.js";
import type { Doubt } from "../doubts/doubt.js";
import type { Finding } from "../ledger.js";
import type { InputRows } from "../origins.js";

/** A regressor, or the reference's difference from the background. */
export type Quantity = RegressorName | "zwd-anomaly";

/** Square triangular factors, row after row, that stand in for rows of the named quantities. */
export interface StoredRows {
  quantities: readonly Quantity[];
  factor: number[];
  /** The same with the rows weighted by `sigma_m`, if they were. */
  weightedFactor: number[] | undefined;
  /** Absent where the normals do not tell. */
  inputRows?: InputRows | undefined;
}

export interface StoredMonth extends StoredRows {
  firstMs: number;
  lastMs: number;
  n: number;
  weight: number;
}

export interface Weighting {
  sigma: boolean;
  station: boolean;
  /** Present only where true. */
  site?: boolean;
}

/** Observations reduced to one factor a station and month. */
export interface Normals {
  background: BackgroundIdentity;
  weighting: Weighting;
  quantities: readonly Quantity[];
  /** Whether neighbouring stations are samples of one field, and so are no clusters. */
  virtualSites: boolean;
  synthetic: boolean;
  /** Present where some of the delays were tropofit's own predictions. */
  holdsPredictions?: boolean | undefined;
  rows: RowCounts;
  inputs: InputRecord[];
  /** Those of the run that saved them, as the provenance records them. */
  options?: Record<string, unknown> | undefined;
  training?: Training | undefined;
  /** What the runs that made them held against their stations. */
  findings?: Finding[] | undefined;
  doubts?: Doubt[] | undefined;
  stations: (NamedSite & { months: StoredMonth[] })[];
}
