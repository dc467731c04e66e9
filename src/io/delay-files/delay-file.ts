// What every layout in which analysis software takes a zenith delay has in common.

import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { DelaySeries } from "../../observations/delays/zenith-delays.js";

/** Under the name that the file gives it. */
export interface Station extends DelaySeries {
  stepMs: number;
  epochsMs: Float64Array;
}

export interface Epoch {
  station: Station;
  /** To the second. */
  timeMs: number;
}

export interface Preamble {
  /** Lines of plain ASCII, for a comment. */
  comments: string[];
  createdMs: number;
}

export interface DelayFile {
  label: string;
  endings: string[];
  longestName: number;
  /** The grid whose mapping coefficients it holds. */
  grid?: Grid["model"];
  /** Whether it holds a standard deviation. */
  hasSigma?: boolean;
  /** Whether a file of one day must hold both of its midnights. */
  needsWholeDays?: boolean;
  /** What the program that takes a file of this name can bear. */
  longestStepMs?(path: string): number | undefined;
  /** Why a program could not take the files as they are. `isDaily` says that each holds one day. */
  cautions(stations: readonly Station[], name: { path: string; isDaily: boolean }): string[];
  /** The epochs are in order of time, and then of station. */
  lines(epochs: readonly Epoch[], preamble: Preamble): Iterable<string>;
}

/** Opens the first comment, by which tropofit knows its own predictions when they come back as an input. */
export const PREDICTIONS_MARK = "Predictions from surface weather by tropofit";

/** Right-aligned, and after one blank at least. */
export function field(value: number, width: number, decimals: number): string {
  return ` ${value.toFixed(decimals).padStart(width - 1)}`;
}
