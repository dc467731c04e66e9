// The candidates that a coefficient file gives.

import type { CoefficientFile, Coefficients } from "../../models/coefficients/file.js";
import { coefficientsOf, type FittedModel, uncorrectedModel } from "../../models/coefficients/fitted-model.js";
import { compareGroups, type NamedSite, placeOfStation } from "../../models/coefficients/grouping.js";
import { groupFinder } from "../../models/coefficients/places.js";
import type { Measured } from "../../models/corrections/conditions.js";
import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import type { Link } from "../../models/runtime/chain.js";
import { evaluator } from "../../models/runtime/evaluate.js";
import { siteFinder } from "../../models/runtime/known-site.js";
import { predictRows } from "../../observations/delays/predicted-series.js";
import type { ServedSeries } from "../../observations/delays/trusted-weather.js";
import { distrustedExtras, rowEvaluator } from "../../observations/delays/trusted-weather.js";
import type { Series } from "../../observations/table.js";
import { extrasIn } from "../../observations/table.js";
import { groupBy, lazilyBy } from "../../support/collections.js";
import type { Months, StationMonth } from "../blocks/station-months.js";
import type { FormulaCandidate, ServedCandidate } from "./candidate.js";
import { fixedCandidate, globalNameOf, type MonthValues } from "./candidate.js";

/** Returns a function that gives a month's group in a file. */
export function groupsOfMonths(file: CoefficientFile): (month: StationMonth) => string | undefined {
  const findGroups = groupFinder(file);
  const groupsAt = lazilyBy((station: NamedSite) => findGroups(placeOfStation(station)));
  return ({ station, month }) => groupsAt(station)(month);
}

/** The global values, and those of each group. */
function parametersIn({ global, groups = {} }: FittedModel): number {
  return global.values.length * (1 + Object.keys(groups).length);
}

/** One model wherever the rows are, as a prediction that asks for it by name. Its groups are those of the `months`. */
export function modelCandidate(file: CoefficientFile, fitted: FittedModel, months: Months = []): FormulaCandidate {
  const { correction: model, global } = fitted;
  const groupOf = groupsOfMonths(file);
  const valuesOf = lazilyBy((coefficients: Coefficients): MonthValues => ({ ...coefficients, model }));
  const candidate: FormulaCandidate = {
    name: model.name,
    model,
    parameters: parametersIn(fitted),
    valuesIn: (month) => valuesOf(coefficientsOf(fitted, fitted.groups && groupOf(month))),
  };
  if (!fitted.groups) return candidate;
  const met = [...groupBy(months, groupOf)].filter(([name]) => coefficientsOf(fitted, name) !== global);
  return {
    ...candidate,
    global: fixedCandidate(globalNameOf(model.name), { model, values: global.values }),
    groups: new Map(
      met.sort(([a], [b]) => compareGroups(a, b)).map(([name, own]) => [name, { months: own, isTested: true }]),
    ),
  };
}

/** The background, and each of the models. */
export function modelCandidates(file: CoefficientFile, models: readonly FittedModel[]): FormulaCandidate[] {
  return [uncorrectedModel(file), ...models].map((model) => modelCandidate(file, model));
}

/** A coefficient file with how it is judged. */
export interface NamedFile extends Pick<FormulaCandidate, "name" | "seriesFor"> {
  file: CoefficientFile;
  /** What `use` and `against` call it. */
  key: string;
}

/** A file as `predict` serves the rows of a table. With `sensors`, the rows have no other readings. */
export function servedCandidate(
  { name, key, file, seriesFor }: NamedFile,
  table: readonly Series[],
  sensors?: readonly Measured[],
): ServedCandidate & { served: Served[] } {
  const [evaluate, findSite] = [evaluator(file, undefined), siteFinder(file)];
  const predictionsFor = lazilyBy((series: ServedSeries) => {
    const own = seriesFor?.(series) ?? series;
    const distrusted = distrustedExtras(file, series).filter((extra) => sensors?.includes(extra) ?? true);
    const [asServed, regardless] = [series.hasPhysicalBackground ?? true, true].map((isPhysical) =>
      rowEvaluator(evaluate, findSite(placeOfStation(series), isPhysical), distrusted),
    );
    const { zwdM, sigmaM, links, linkIndices } = predictRows(sensors ? withOnly(sensors, own) : own, (at) => {
      const outcome = asServed(at);
      // A rival without the humidity is compared on the same rows, even where it would not answer.
      return Number.isNaN(outcome.zwdM) ? regardless(at) : outcome;
    });
    return { zwdM, sigmaM, links, linkIndices };
  });
  const rows = new Map<Link, number>();
  for (const { links, linkIndices } of table.map(predictionsFor)) {
    const counts = links.map(() => 0);
    for (const index of linkIndices) counts[index]++;
    for (const [index, link] of links.entries()) rows.set(link, (rows.get(link) ?? 0) + counts[index]);
  }
  const served = [...rows].map(([link, n]) => ({ link, rows: n })).sort((a, b) => b.rows - a.rows);
  const { link } = served.find((one) => one.link.source === "fit") ?? served[0];
  return {
    name,
    use: key,
    model: link.correction,
    parameters: parametersIn(link),
    grouped: link.groups !== undefined,
    predictionsFor,
    served,
  };
}

/** How many rows a model served. */
export interface Served {
  link: Link;
  rows: number;
}

function withOnly(sensors: readonly Measured[], series: Series): Series {
  const others = [...ALL_SENSORS, ...extrasIn(series.columns)].filter((name) => !sensors.includes(name));
  return { ...series, columns: { ...series.columns, ...Object.fromEntries(others.map((name) => [name, undefined])) } };
}
