// What the jobs return, and the reports show.
import type { BackgroundIdentity, CoefficientFile, Provenance, RowCounts } from "../models/coefficients/file.js";
import type { Doubt } from "../observations/doubts/doubt.js";
import type { Finding } from "../observations/ledger.js";
import type { TableReading } from "../observations/table-readings.js";
import type { WeatherLink } from "../observations/weather/join.js";
import type { Changes } from "./diff/changes.js";
import type { Effects } from "./diff/effects.js";
import type { Scores } from "./evaluate/validation.js";
import type { Year } from "./evaluate/years.js";
import type { Fits } from "./fit-models.js";
import type { FileVerdicts } from "./verdict/file-verdicts.js";
import type { Verdicts } from "./verdict/fit-verdicts.js";
import type { GainAgainst, Ranked, Recommendation } from "./verdict/ranking.js";
import type { Serving } from "./verdict/serving.js";

/** What became of the input. */
export interface Accounts {
  rows: RowCounts;
  stationsWithoutCoordinates: string[];
  screening: { enabled: boolean; findings: Finding[] };
  /** Signs of trouble in the data or the fit, as records. They may withhold advice. */
  doubts: Doubt[];
  /** One entry for each layout of table that was read. */
  readings?: TableReading[];
  /** Which `--met` sensor served each station. */
  met: WeatherLink[];
  /** Every sentence that the job addressed to the user, in order. */
  warnings: string[];
  /** Those of the sentences that only tell how the result came about, and ask for no check. */
  notes?: string[];
  provenance: Provenance;
}

/** A coefficient file as `fit` writes it. */
export interface FitResult extends Omit<CoefficientFile, keyof Fits | keyof Accounts>, Fits, Verdicts, Accounts {
  /** What the file serves for each set of sensors. */
  serves?: Serving[];
  /** Which weights were in force: by `sigma_m`, equal for each station or site, and Huber's. */
  weighting: { sigma: boolean; station: boolean; site?: boolean; huber: boolean };
  /** Each year against the others. Empty for rows of one year. */
  years?: Year[];
}

/** A coefficient file with the published values alone, as `compare` writes it where no set-up is advised. */
export type PublishedFile = Omit<CoefficientFile, keyof Accounts> & Accounts & Pick<FitResult, "serves">;

export interface JudgedFile {
  name: string;
  /** Of the file as it is stored. Null for coefficients that were given as an object. */
  sha256: string | null;
}

export interface ValidationResult extends Scores, FileVerdicts, Accounts {
  background: BackgroundIdentity;
  coefficients: { id: string | null; version: string | null; synthetic: boolean };
  /** In the order given. The first is the one that is shown in detail. */
  coefficientFiles?: JudgedFile[];
  years?: Year[];
  /** With `by`: the errors in each group of the rows. */
  groups?: Record<string, Omit<Scores, "stations" | "correlations">>;
}

export interface CompareResult extends Accounts {
  /** That of the published values, and of each set-up without a grid of its own. */
  background: BackgroundIdentity;
  /** Best first, with "published" and "background". For normals, the mean absolute difference is NaN. */
  candidates: (Ranked & { meanAbsoluteDifferenceM: number; against?: GainAgainst })[];
  /** The set-ups that could not be fitted or judged. */
  failed: { name: string; reason: string }[];
  /** Its `use` is a candidate's name. */
  recommendation: Recommendation;
  /** With `output`: what that file serves for each set of sensors. */
  serves?: Serving[];
}

export interface DiffResult extends Changes, Effects {
  /** What differs in the release stamp, background, data and options. */
  differences: { what: string; old: string; new: string }[];
  /** Whether the new file fails the gate of `failAboveMm`. */
  exceeded: boolean;
  /** Why it does. */
  failures: string[];
  /** The doubts that only the new file has. */
  newDoubts?: Doubt[];
  synthetic: boolean;
}
