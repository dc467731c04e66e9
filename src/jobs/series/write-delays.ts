// Predictions as the files that analysis software takes.
import { basename } from "node:path";
import { type DelayFile, PREDICTIONS_MARK } from "../../io/delay-files/delay-file.js";
import { delayOutputs } from "../../io/delay-files/outputs.js";
import { checkOutputs } from "../../io/files/output.js";
import { toolVersion } from "../../io/package-files.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { type CoefficientFile, describeBackground } from "../../models/coefficients/file.js";
import type { PredictedSeries } from "../../observations/delays/predicted-series.js";
import { delaysOf } from "../../observations/delays/zenith-delays.js";
import type { Warn } from "../../observations/table.js";
import { sumOf } from "../../support/collections.js";
import { usageError } from "../../support/errors.js";
import { rowsThat } from "../../support/words.js";
import { creationTime } from "../pipeline/accounts.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";

/** With this, a comment's line stays within the 80 columns of SINEX. */
const LONGEST_SOURCE = 56;

export function requireGridFor({ label, grid: needed }: DelayFile, grid: Grid): void {
  if (!needed || needed === grid.model) return;
  const [name, id] = [describeBackground({ model: needed, resolutionDeg: null, fingerprint: null }), `${needed}-5`];
  throw usageError(
    `${label} holds the mapping coefficients of ${name}, but the grid is ${describeBackground(grid)}. Use --grid ${id}, best with coefficients that were fitted on it`,
  );
}

export interface MadeFrom {
  /** The coefficients, as the user named them. */
  given: string | CoefficientFile;
  file: CoefficientFile;
  loaded: Loaded;
  grid: Grid;
}

function commentsOn({ given, file, loaded, grid }: MadeFrom, series: readonly PredictedSeries[], run: Run): string[] {
  const names = new Set([typeof given === "string" && basename(given), file.id, file.version].filter(Boolean));
  const plain = (text: string): string => text.replace(/[^\w .,()-]/g, "?").slice(0, LONGEST_SOURCE);
  const isSynthetic = loaded.synthetic || file.provenance?.synthetic || run.hasSyntheticGrid;
  return [
    `${PREDICTIONS_MARK} ${toolVersion()}. They are not ray-traced.`,
    ...(isSynthetic ? ["They rest on SYNTHETIC data."] : []),
    `Coefficients: ${plain([...names].join(" ") || "without a name")}`,
    `Models: ${plain([...new Set(series.flatMap(({ model }) => model.texts))].join(", "))}`,
    `Background: ${plain(describeBackground(grid).replace("°", " deg"))}, which also stands in for missing weather`,
  ];
}

/** Says what the layout cannot. */
function warnOfLosses({ label, hasSigma }: DelayFile, series: readonly PredictedSeries[], warn: Warn): void {
  const rowsWhere = (holds: (one: PredictedSeries, row: number) => boolean): number =>
    sumOf(series, (one) => one.flags.reduce((sum, _, row) => sum + Number(holds(one, row)), 0));
  const flagged = rowsWhere(({ flags }, row) => flags[row] !== 0);
  if (flagged > 0)
    warn(`${label} has no place for flags, which ${rowsThat(flagged, "has", "have")}. A CSV file shows which.`);
  const unmeasured = rowsWhere(({ weather }, row) => !Number.isFinite(weather.pressureHpa?.[row]));
  if (unmeasured > 0) {
    warn(
      `${rowsThat(unmeasured, "has", "have")} no sound pressure, so the hydrostatic delay there is the background's, which errs by 1 to 3 cm.`,
    );
  }
  if (hasSigma && rowsWhere(({ sigmaM }, row) => Number.isNaN(sigmaM[row])) > 0) {
    warn(
      "The coefficients have no error model, so STDDEV is left out. landskron2016-sigma has one for the published values.",
    );
  }
}

/** Writes all files or none, and returns their paths. */
export async function writeDelayFiles(
  layout: DelayFile,
  pattern: string,
  series: readonly PredictedSeries[],
  origin: MadeFrom,
  inputs: readonly (string | undefined)[],
  run: Run,
): Promise<string[]> {
  const preamble = { comments: commentsOn(origin, series, run), createdMs: Date.parse(creationTime()) };
  const outputs = delayOutputs(
    layout,
    pattern,
    series.map((one) => delaysOf(one, origin.grid)),
    preamble,
  );
  const read = [...inputs, ...[...origin.loaded.readings, ...origin.loaded.weather].map(({ path }) => path)];
  for (const { path } of outputs) checkOutputs([path], read);
  warnOfLosses(layout, series, run.warn);
  await run.write(outputs);
  return outputs.map(({ path }) => path);
}
