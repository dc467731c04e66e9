// The runtime's predictions for all rows of a station, as columns.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import type { Conditions } from "../../models/corrections/conditions.js";
import type { Link } from "../../models/runtime/chain.js";
import { Chain } from "../../models/runtime/chain.js";
import { evaluator, type Outcome } from "../../models/runtime/evaluate.js";
import { siteCache } from "../../models/runtime/known-site.js";
import { SLANT_KEYS, slantOf } from "../../models/runtime/slant.js";
import { Background } from "../fast/background-by-phase.js";
import { GRID_COLUMNS } from "../required-values.js";
import { type Columns, conditionsIn, dropColumns, type Labels, type Series } from "../table.js";
import { distrustedExtras, rowEvaluator } from "./trusted-weather.js";

export interface PredictedSeries {
  name: string;
  site: Site;
  timeMs: Float64Array;
  /** The measured weather, without its faults. */
  weather: Columns;
  zwdM: Float64Array;
  sigmaM: Float64Array;
  backgroundZwdM: Float64Array;
  /** The models that served, and which of them served each row. */
  links: Link[];
  linkIndices: Uint8Array;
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

/** Station by station, so that a long table needs no memory for its predictions. `flags` are those of `screenWeather`. */
export function* predictEach(
  screened: readonly { series: Series; flags: Uint8Array }[],
  file: CoefficientFile,
  grid: Grid,
  { model, elevation }: SeriesRequest,
): Generator<PredictedSeries> {
  const evaluate = evaluator(file, model);
  const needs = model === undefined ? [] : new Chain(file).byName(model).correction.needs;
  // A row keeps its answer where screening has set aside what the named model needs.
  const nameFor = (at: Conditions): string | undefined =>
    needs.some((sensor) => !Number.isFinite(at[sensor])) ? undefined : model;
  const locate = siteCache(file, grid);
  const background = new Background(grid);
  for (const { series, flags } of screened) {
    if (!series.columns.backgroundZwdM) background.addTo(series);
    const site = locate({
      ...series.site,
      station: series.name,
      extras: Object.fromEntries(series.labels ?? []),
      time: new Date(series.timeMs[0]),
    });
    const evaluateRow = rowEvaluator(evaluate, site, distrustedExtras(file, series));
    const slantAt: SlantAt | undefined =
      elevation === undefined ? undefined : (at, zwdM) => slantOf(site, at, zwdM, elevation);
    yield predictRows(series, (at) => evaluateRow(at, nameFor(at)), flags, slantAt);
    dropColumns(series, GRID_COLUMNS);
  }
}

type SlantAt = (at: Conditions, zwdM: number) => ReturnType<typeof slantOf>;

/** The index of an item in a short list, to which it is added if it is new. */
function indexIn<T>(items: T[], item: T): number {
  const index = items.indexOf(item);
  return index < 0 ? items.push(item) - 1 : index;
}

/** The series needs its background. */
export function predictRows(
  series: Series,
  evaluate: (at: Conditions) => Outcome,
  flags: Uint8Array = new Uint8Array(series.timeMs.length),
  slantAt?: SlantAt,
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
    links: [],
    linkIndices: new Uint8Array(n),
    group: { texts: [], indices: new Int32Array(n) },
    flags,
    slant: slantAt ? SLANT_KEYS.map(() => new Float64Array(n)) : [],
  };
  const conditionsAt = conditionsIn(series);
  let link: Link | undefined;
  let group: string | undefined;
  let [linkIndex, groupIndex] = [0, 0];
  for (let row = 0; row < n; row++) {
    const at = conditionsAt(row);
    const outcome = evaluate(at);
    out.zwdM[row] = outcome.zwdM;
    out.sigmaM[row] = outcome.sigmaM;
    out.backgroundZwdM[row] = Math.max(0, at.backgroundZwdM);
    if (outcome.link !== link) [link, linkIndex] = [outcome.link, indexIn(out.links, outcome.link)];
    if (outcome.group !== group) [group, groupIndex] = [outcome.group, indexIn(out.group.texts, outcome.group)];
    out.linkIndices[row] = linkIndex;
    out.group.indices[row] = groupIndex;
    flags[row] |= outcome.flags;
    if (!slantAt) continue;
    const slant = slantAt(at, outcome.zwdM);
    for (let k = 0; k < SLANT_KEYS.length; k++) out.slant[k][row] = slant[SLANT_KEYS[k]];
  }
  return out;
}
