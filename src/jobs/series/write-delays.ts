// Predictions as the files that analysis software takes.
import { basename, dirname, extname } from "node:path";
import { type DelayFile, PREDICTIONS_MARK, type Station } from "../../io/delay-files/delay-file.js";
import { delayOutputs, longestGapOf, stationsIn } from "../../io/delay-files/outputs.js";
import { withFolders } from "../../io/files/folders.js";
import { checkOutputs, withoutGz } from "../../io/files/output.js";
import { toolVersion } from "../../io/package-files.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { unphysicalSeasonAt } from "../../models/atmosphere/plausibility.js";
import { type CoefficientFile, describeBackground } from "../../models/coefficients/file.js";
import { describeLink, FINER_GRID, UNPHYSICAL_BACKGROUND } from "../../models/runtime/chain.js";
import type { PredictedSeries } from "../../observations/delays/predicted-series.js";
import { delaysOf, toWholeSecondMs } from "../../observations/delays/zenith-delays.js";
import { firstAtOrAfter, type Warn } from "../../observations/table.js";
import { HOUR_MS, isoTime } from "../../support/calendar.js";
import { sumOf } from "../../support/collections.js";
import { TropofitError, usageError } from "../../support/errors.js";
import { agree, count, rowsThat } from "../../support/words.js";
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
    `Models: ${plain([...new Set(series.flatMap(({ links }) => links.map(describeLink)))].join(", "))}`,
    `Background: ${plain(describeBackground(grid).replace("°", " deg"))}, which also stands in for missing weather`,
  ];
}

/** Says what the layout cannot. */
function warnOfLosses(
  { label, hasSigma }: DelayFile,
  series: readonly PredictedSeries[],
  stations: readonly Station[],
  warn: Warn,
): void {
  const rowsWhere = (holds: (one: PredictedSeries, row: number) => boolean): number =>
    sumOf(series, (one) => one.flags.reduce((sum, _, row) => sum + Number(holds(one, row)), 0));
  const flagged = rowsWhere(({ flags }, row) => flags[row] !== 0);
  if (flagged > 0)
    warn(`${label} has no place for flags, which ${rowsThat(flagged, "has", "have")}. A CSV file shows which.`);
  const unmeasured = rowsWhere(({ weather }, row) => !Number.isFinite(weather.pressureHpa?.[row]));
  if (unmeasured > 0) {
    warn(
      `${rowsThat(unmeasured, "has", "have")} no sound pressure, so the hydrostatic delay there is bridged, and after some days it is the background's, which errs by 1 to 3 cm.`,
    );
  }
  if (hasSigma && stations.some((station) => !station.hasSigma)) {
    warn(
      "The coefficients have no error model, so STDDEV is left out. landskron2016-sigma has one for the published values.",
    );
  }
}

/** Two short sentences on the epochs without weather of their own, or none. */
function describeFilling(stations: readonly Station[]): string[] {
  const isFilled = ({ servedMs }: Station, timeMs: number): boolean =>
    servedMs[firstAtOrAfter(servedMs, timeMs)] !== timeMs;
  const filled = sumOf(stations, (station) => sumOf(station.epochsMs, (timeMs) => Number(isFilled(station, timeMs))));
  if (filled === 0) return [];
  const gaps = stations.map((station) => ({ ...longestGapOf(station, station.epochsMs), name: station.name }));
  const { name, fromMs, toMs } = gaps.reduce((a, b) => (b.toMs - b.fromMs > a.toMs - a.fromMs ? b : a));
  const hours = Number(((toMs - fromMs) / HOUR_MS).toFixed(2));
  return [
    `${count(filled)} of ${count(
      sumOf(stations, ({ epochsMs }) => epochsMs.length),
      "epoch",
    )} ${agree(filled, "lacks", "lack")} weather and ${agree(filled, "is", "are")} filled.`,
    `The longest gap is ${hours} h at ${name}, from ${isoTime(fromMs)}.`,
  ];
}

/** A gap is filled from the background, which must then be physical. */
function refuseUnphysicalFilling(
  { name, site, timeMs, zwdM }: PredictedSeries,
  { epochsMs }: Station,
  grid: Grid,
): void {
  if (!unphysicalSeasonAt(grid, site)) return;
  const answered = new Set(timeMs.filter((_, row) => !Number.isNaN(zwdM[row])).map(toWholeSecondMs));
  const gapMs = epochsMs.find((epochMs) => !answered.has(epochMs));
  if (gapMs === undefined) return;
  throw new TropofitError(
    `${name}: ${UNPHYSICAL_BACKGROUND}, and the epoch ${isoTime(gapMs)} has none. Give weather with humidity for every epoch, or write CSV. ${FINER_GRID}`,
  );
}

/** Writes all files or none, and returns their paths. */
export async function writeDelayFiles(
  layout: DelayFile,
  { output: pattern, stepMinutes }: { output: string; stepMinutes?: number | undefined },
  series: readonly PredictedSeries[],
  origin: MadeFrom,
  inputs: readonly (string | undefined)[],
  run: Run,
): Promise<string[]> {
  const table = series.map((one) => delaysOf(one, origin.file, origin.grid));
  const planned = stationsIn(layout, pattern, table, stepMinutes && 1000 * Math.round(60 * stepMinutes));
  const { stations, isDaily } = planned;
  for (const [i, station] of stations.entries()) refuseUnphysicalFilling(series[i], station, origin.grid);
  const filling = describeFilling(stations);
  const comments = [
    ...commentsOn(origin, series, run),
    ...(filling.length > 0 ? ["Of the whole series:", ...filling] : []),
  ];
  const outputs = delayOutputs(layout, pattern, planned, { comments, createdMs: Date.parse(creationTime()) });
  const paths = outputs.map(({ path }) => path);
  const read = [...inputs, ...[...origin.loaded.readings, ...origin.loaded.weather].map(({ path }) => path)];
  await withFolders(paths.map(dirname), async () => {
    for (const path of paths) checkOutputs([path], read);
    warnOfLosses(layout, series, stations, run.about("output"));
    if (filling.length > 0)
      run.remark("output", `${filling.join(" ")} A short gap is bridged, and a long one passes into the background.`);
    for (const caution of layout.cautions(stations, { path: pattern, isDaily })) run.remark("output", caution);
    await run.write(outputs);
  });
  return paths;
}

/** Warns where `predict` does not write what the name of its output says. */
export function warnOfMisleadingName(output: string, layout: DelayFile | undefined, asJson: boolean, warn: Warn): void {
  const ending = extname(withoutGz(output)).toLowerCase();
  const written = layout?.label ?? (asJson || ending === ".json" ? "JSON" : "CSV");
  if (layout && asJson) warn(`--json has no effect, since the output's name asks for ${written}.`);
  if (!layout && !["", ".txt", `.${written.toLowerCase()}`].includes(ending)) {
    warn(`The output is ${written}, although its name ends in ${ending}. tropofit predict --help lists the endings.`);
  }
  const [code] = (layout ? /%[A-XZa-ik-z]/ : /%[Yj]/).exec(output) ?? [];
  if (code) warn(`${code} stays in the output's name as it is. Only delay files are split, and only by %Y and %j.`);
}
