// What the jobs return, and the reports show.
import type { BackgroundIdentity, CoefficientFile, Provenance, RowCounts } from "../models/coefficients/file.js";
import type { Doubt } from "../observations/doubts/doubt.js";
import type { Finding } from "../observations/ledger.js";
import type { TableReading } from "../observations/table-readings.js";
import type { WeatherLink } from "../observations/weather/join.js";
import type { Scores } from "./evaluate/validation.js";
import type { Fits } from "./fit-models.js";
import type { Changes } from "./gate/changes.js";
import type { Effects } from "./gate/effects.js";
import type { FileVerdicts } from "./verdict/judge-files.js";

/** What became of the input. */
export interface Accounts {
  rows: RowCounts;
  stationsWithoutCoordinates: string[];
  screening: { enabled: boolean; findings: Finding[] };
  /** The warnings that point at a station or a term, for scripts. */
  doubts: Doubt[];
  /** One entry for each layout of table that was read. */
  readings?: TableReading[];
  /** Which `--met` sensor served each station. */
  met: WeatherLink[];
  /** Doubts about the data or the result. */
  warnings: string[];
  /** Those of the warnings that are no reason for doubt. */
  notes?: string[];
  provenance: Provenance;
}

/** A coefficient file as `fit` writes it. */
export interface FitResult extends Omit<CoefficientFile, keyof Fits | keyof Accounts>, Fits, Accounts {
  /** Which weights were in force: by `sigma_m`, equal for each station or site, and Huber's. */
  weighting: { sigma: boolean; station: boolean; site?: boolean; huber: boolean };
}

export interface ValidationResult extends Scores, FileVerdicts, Accounts {
  background: BackgroundIdentity;
  coefficients: { id: string | null; version: string | null; synthetic: boolean };
}

export interface DiffResult extends Changes, Effects {
  /** What differs in the release stamp, background, data and options. */
  differences: { what: string; old: string; new: string }[];
  /** Whether the new file fails the gate of `failAbove` or `failAboveMm`. */
  exceeded: boolean;
  /** Why it does. */
  failures: string[];
  synthetic: boolean;
}
