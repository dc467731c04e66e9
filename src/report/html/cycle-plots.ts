// The day and the year of each model that has waves.
import * as Plot from "@observablehq/plot";
import { bulkRange } from "../../fit/plot-data/bulk-range.js";
import { CYCLE_START_MS, type Cycle, curveOf, cyclesOf } from "../../fit/plot-data/cycles.js";
import type { CoefficientFile, Coefficients, Estimate } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import type { Correction } from "../../models/corrections/correction.js";
import { factorsOf } from "../../models/corrections/regressors.js";
import { DAY_MS, MONTH_NAMES } from "../../support/calendar.js";
import { shownUnit } from "../tables/numbers.js";
import { axis, axisLabel, COLOURS, draw, type Style } from "./draw.js";
import { type Figure, figure } from "./markup.js";

/** More curves than these could not be told apart. */
const CURVE_COLOURS = [COLOURS.blue, COLOURS.orange, COLOURS.green, COLOURS.purple];
const MONTH_STARTS = MONTH_NAMES.map(
  (_, month) => (new Date(CYCLE_START_MS).setUTCMonth(month) - CYCLE_START_MS) / DAY_MS,
);
const PERIODS = {
  solar: { period: "day", x: axis("local mean solar time (hours)", { ticks: [0, 6, 12, 18, 24], grid: true }) },
  annual: {
    period: "year",
    x: axis("time of year", {
      ticks: MONTH_STARTS.filter((_, month) => month % 2 === 0),
      tickFormat: (day: number) => `1 ${MONTH_NAMES[MONTH_STARTS.indexOf(day)]}`,
      grid: true,
    }),
  },
};

const DELAY = "the wet delay";

type Named = [name: string, coefficients: Coefficients & Partial<Pick<Estimate, "n">>];

export function cycleFigures(
  models: readonly FittedModel[],
  { grouping = [] }: CoefficientFile,
  style: Style,
): Figure[] {
  const isByStation = grouping.length === 1 && grouping[0].kind === "station";
  return models.flatMap(({ correction, global, groups = {} }) => {
    const stations: Named[] = isByStation ? Object.entries(groups) : [];
    const largest = stations.toSorted(([, a], [, b]) => (b.n ?? 0) - (a.n ?? 0)).slice(0, CURVE_COLOURS.length);
    const shown: Named[] = largest.length > 0 ? largest : [[grouping.length > 0 ? "global" : correction.name, global]];
    const thinned =
      largest.length < stations.length
        ? ` Thinned to the ${largest.length} stations with the most fitted rows, of ${stations.length}.`
        : "";
    return cyclesOf(correction)
      .map((cycle) => cycleFigure(correction, cycle, shown, style))
      .map((one) => ({ ...one, caption: one.caption + thinned }));
  });
}

/** What a cycle's waves add to, and the unit in which to show that. */
function targetOf(
  { regressors = [], parameters, units }: Correction,
  { factors, terms: [{ index }] }: Cycle,
): { target: string; scale: number; unit: string } {
  if (factors.length === 1 && factors[0].of === "backgroundZwdM")
    return { target: DELAY, scale: 100, unit: "% of background" };
  const shown = shownUnit(units[index], "mm");
  if (factors.length === 0) return { target: DELAY, ...shown };
  const slope = regressors.findIndex((name) => JSON.stringify(factorsOf(name)) === JSON.stringify(factors));
  return { target: parameters[slope] ?? parameters[index].replace(/Cos$/, ""), ...shown };
}

function cycleFigure(model: Correction, cycle: Cycle, shown: readonly Named[], style: Style): Figure {
  const { period, x } = PERIODS[cycle.angle];
  const { target, scale, unit } = targetOf(model, cycle);
  const curves = shown.map(([, coefficients]) =>
    curveOf(cycle, coefficients).map(({ at, value, halfWidth95 }) => ({
      at,
      value: scale * value,
      low: scale * (value - (halfWidth95 ?? 0)),
      high: scale * (value + (halfWidth95 ?? 0)),
    })),
  );
  const edges = curves.map((points) => points.flatMap(({ low, high }) => [low, high]));
  const extremes = edges.map((values) => [Math.min(...values), Math.max(...values)]);
  const domain = bulkRange(extremes, 0);
  const fillOpacity = curves.length > 1 ? 0.12 : 0.25;
  const svg = draw(
    {
      x,
      y: axis(`added to ${target} (${unit})`, { domain, inset: 6, grid: true }),
      height: 330,
      marks: [
        ...curves.map((points, i) =>
          Plot.areaY(points, { x: "at", y1: "low", y2: "high", fill: CURVE_COLOURS[i], fillOpacity, clip: true }),
        ),
        Plot.ruleY([0], { stroke: COLOURS.grey }),
        ...curves.map((points, i) =>
          Plot.line(points, {
            x: "at",
            y: "value",
            stroke: CURVE_COLOURS[i],
            strokeWidth: 2,
            curve: "catmull-rom",
            clip: true,
          }),
        ),
      ],
      legend: shown.map(([name], i) => [axisLabel(name), CURVE_COLOURS[i]]),
    },
    style,
  );
  const band = shown.some(([, { covariance }]) => covariance) ? ", with a 95 % band" : "";
  const isCut = extremes.some(([low, high]) => low < domain[0] || high > domain[1]);
  return figure(
    `${period}-${model.name}${target === DELAY ? "" : `-${target}`}`,
    svg,
    `What the waves of ${model.name} add to ${target} through the ${period}${band}.${isCut ? " A band far wider than the rest runs off the plot." : ""}`,
  );
}
