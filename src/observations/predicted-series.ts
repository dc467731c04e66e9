// The runtime's predictions for all rows of a station, as columns.
import type { Grid } from "../models/atmosphere/gpt-grid.js";
import type { CoefficientFile } from "../models/coefficients/file.js";
import { type Evaluate, evaluator, flagBit } from "../models/runtime/evaluate.js";
import { type KnownSite, siteCache } from "../models/runtime/known-site.js";
import { SLANT_KEYS, slantOf } from "../models/runtime/slant.js";
import { Background } from "./fast/background-by-phase.js";
import { GRID_COLUMNS } from "./required-values.js";
import { conditionsIn, dropColumns, type Labels, type Series } from "./table.js";

export interface PredictedSeries {
  name: string;
  timeMs: Float64Array;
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
}

/** Station by station, so that a long table needs no memory for its predictions. */
export function* predictEach(
  table: readonly Series[],
  file: CoefficientFile,
  grid: Grid,
  request: SeriesRequest,
): Generator<PredictedSeries> {
  const evaluate = evaluator(file, request.model);
  const locate = siteCache(file, grid);
  const background = new Background(grid);
  for (const series of table) {
    background.addTo(series);
    const site = locate({ ...series.site, station: series.name, time: new Date(series.timeMs[0]) });
    yield predictRows(series, site, evaluate, request);
    dropColumns(series, GRID_COLUMNS);
  }
}

function label({ texts, indices }: Labels, row: number, text: string): void {
  let index = row > 0 && texts[indices[row - 1]] === text ? indices[row - 1] : texts.indexOf(text);
  if (index < 0) index = texts.push(text) - 1;
  indices[row] = index;
}

function predictRows(
  series: Series,
  site: KnownSite,
  evaluate: Evaluate,
  { model, elevation }: SeriesRequest,
): PredictedSeries {
  const { name, timeMs } = series;
  const n = timeMs.length;
  const out: PredictedSeries = {
    name,
    timeMs,
    zwdM: new Float64Array(n),
    sigmaM: new Float64Array(n),
    backgroundZwdM: new Float64Array(n),
    model: { texts: [], indices: new Int32Array(n) },
    group: { texts: [], indices: new Int32Array(n) },
    flags: new Uint8Array(n),
    slant: elevation === undefined ? [] : SLANT_KEYS.map(() => new Float64Array(n)),
  };
  const conditionsAt = conditionsIn(series);
  for (let row = 0; row < n; row++) {
    const at = conditionsAt(row);
    const outcome = evaluate(site, at, model);
    out.zwdM[row] = outcome.zwdM;
    out.sigmaM[row] = outcome.sigmaM;
    out.backgroundZwdM[row] = Math.max(0, at.backgroundZwdM);
    label(out.model, row, outcome.model);
    label(out.group, row, outcome.group);
    out.flags[row] = outcome.flags;
    if (elevation === undefined) continue;
    const slant = slantOf(site, at, outcome.zwdM, elevation);
    for (let k = 0; k < SLANT_KEYS.length; k++) out.slant[k][row] = slant[SLANT_KEYS[k]];
  }
  // A reading that screening found impossible has been left out, which the row must still show.
  for (const codes of [series.faults.temperature, series.faults.humidity, series.faults.pressure]) {
    for (let row = 0; codes && row < n; row++) if (codes[row] !== 0) out.flags[row] |= flagBit("implausible-weather");
  }
  return out;
}
