// The runtime's predictions for all rows of a station, as columns.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { ALL_SENSORS, type Conditions } from "../../models/corrections/conditions.js";
import { modelChooser } from "../../models/runtime/choose-model.js";
import { evaluator, type Outcome } from "../../models/runtime/evaluate.js";
import { flagBit } from "../../models/runtime/flags.js";
import { type KnownSite, siteCache } from "../../models/runtime/known-site.js";
import { SLANT_KEYS, slantOf } from "../../models/runtime/slant.js";
import type { Doubt } from "../doubts/doubt.js";
import { decodeDrop } from "../drop-reasons.js";
import { Background } from "../fast/background-by-phase.js";
import type { Finding } from "../ledger.js";
import { GRID_COLUMNS } from "../required-values.js";
import { type Review, reviewStation } from "../screening/review.js";
import { faultsByRow, setFaultsAside } from "../screening/set-aside.js";
import { type Columns, conditionsIn, dropColumns, type Labels, type Series } from "../table.js";

export interface PredictedSeries {
  name: string;
  site: Site;
  timeMs: Float64Array;
  /** The measured weather, without its faults. */
  weather: Columns;
  zwdM: Float64Array;
  sigmaM: Float64Array;
  backgroundZwdM: Float64Array;
  model: Labels;
  group: Labels;
  /** Sums of `flagBit`s. */
  flags: Uint8Array;
  /** In the order of `SLANT_KEYS`. Empty without an elevation. */
  slant: Float64Array[];
}

export interface SeriesRequest {
  model?: string | undefined;
  elevation?: number | undefined;
  /** Whether a hydrostatic delay will be made from the pressure, even without an elevation. */
  needsPressure?: boolean;
  /** Receives what screening finds. Without it, the series' faults have been set aside already. */
  screened?: { findings: Finding[]; doubts: Doubt[] } | undefined;
}

/** Station by station, so that a long table needs no memory for its predictions. */
export function* predictEach(
  table: readonly Series[],
  file: CoefficientFile,
  grid: Grid,
  request: SeriesRequest,
): Generator<PredictedSeries> {
  const { model, screened } = request;
  const evaluate = evaluator(file, model);
  const chooser = modelChooser(file);
  const inUse = model === undefined ? chooser.all : [chooser.byName(model)];
  const needs = model === undefined ? [] : inUse[0].correction.needs;
  const isPressureIdle =
    !request.needsPressure &&
    request.elevation === undefined &&
    !inUse.some(({ correction }) => correction.needs.includes("pressureHpa"));
  // A row keeps its answer where screening has set aside what the named model needs.
  const evaluateRow: EvaluateRow = (site, at) =>
    evaluate(site, at, needs.some((sensor) => !Number.isFinite(at[sensor])) ? undefined : model);
  const locate = siteCache(file, grid);
  const background = new Background(grid);
  for (const series of table) {
    background.addTo(series);
    const site = locate({
      ...series.site,
      station: series.name,
      extras: Object.fromEntries(series.labels ?? []),
      time: new Date(series.timeMs[0]),
    });
    const flags = screened
      ? screenWeather(
          series,
          site,
          { screening: true, grid, doubts: screened.doubts, departures: undefined, isPressureIdle },
          screened.findings,
        )
      : flagsOfImpossible(series);
    yield predictRows(series, site, evaluateRow, request.elevation, flags);
    dropColumns(series, GRID_COLUMNS);
  }
}

type EvaluateRow = (site: KnownSite, at: Conditions) => Outcome;

function flagsOfImpossible(series: Series): Uint8Array {
  return (
    faultsByRow(series)?.map((code) => code && flagBit("implausible-weather")) ?? new Uint8Array(series.timeMs.length)
  );
}

/** Sets the faulty readings aside, and returns the rows' flags. One that cannot be real is still flagged so. */
function screenWeather(series: Series, site: KnownSite, review: Review, findings: Finding[]): Uint8Array {
  const flags = new Uint8Array(series.timeMs.length);
  reviewStation(series, ALL_SENSORS, review, () => {
    const conditionsAt = conditionsIn(series);
    const isReal = faultsByRow(series)?.map((code, row) =>
      Number(code !== 0 && decodeDrop(code).reason !== "outside-limits" && site.isPlausible(conditionsAt(row))),
    );
    for (const finding of setFaultsAside(series)) findings.push(finding);
    for (const [row, code] of faultsByRow(series)?.entries() ?? []) {
      if (code !== 0) flags[row] = flagBit("sensor-fault") | (isReal?.[row] ? 0 : flagBit("implausible-weather"));
    }
    return isReal !== undefined;
  });
  return flags;
}

function label({ texts, indices }: Labels, row: number, text: string): void {
  let index = row > 0 && texts[indices[row - 1]] === text ? indices[row - 1] : texts.indexOf(text);
  if (index < 0) index = texts.push(text) - 1;
  indices[row] = index;
}

function predictRows(
  series: Series,
  site: KnownSite,
  evaluate: EvaluateRow,
  elevation: number | undefined,
  flags: Uint8Array,
): PredictedSeries {
  const { name, timeMs } = series;
  const n = timeMs.length;
  const out: PredictedSeries = {
    name,
    site: series.site,
    timeMs,
    weather: series.columns,
    zwdM: new Float64Array(n),
    sigmaM: new Float64Array(n),
    backgroundZwdM: new Float64Array(n),
    model: { texts: [], indices: new Int32Array(n) },
    group: { texts: [], indices: new Int32Array(n) },
    flags,
    slant: elevation === undefined ? [] : SLANT_KEYS.map(() => new Float64Array(n)),
  };
  const conditionsAt = conditionsIn(series);
  for (let row = 0; row < n; row++) {
    const at = conditionsAt(row);
    const outcome = evaluate(site, at);
    out.zwdM[row] = outcome.zwdM;
    out.sigmaM[row] = outcome.sigmaM;
    out.backgroundZwdM[row] = Math.max(0, at.backgroundZwdM);
    label(out.model, row, outcome.model);
    label(out.group, row, outcome.group);
    flags[row] |= outcome.flags;
    if (elevation === undefined) continue;
    const slant = slantOf(site, at, outcome.zwdM, elevation);
    for (let k = 0; k < SLANT_KEYS.length; k++) out.slant[k][row] = slant[SLANT_KEYS[k]];
  }
  return out;
}
