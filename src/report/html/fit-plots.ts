// Plots of the coefficients: their ellipses, the ranking, and the stations that move them.
import * as Plot from "@observablehq/plot";
import type { Stability } from "../../fit/plot-data/stability.js";
import type { FitResult } from "../../fit/results.js";
import { axis, COLOURS, type Drawing, draw, rowChart, type Style, VERDICT_COLOURS } from "./draw.js";
import { type Figure, figure } from "./markup.js";

const MM = 1000;

export function ellipseFigures({ ellipses, model, published }: Stability, result: FitResult, style: Style): Figure[] {
  if (ellipses.length === 0) return [];
  const colourOf = (kind: string): string => (kind === "formal" ? COLOURS.orange : COLOURS.blue);
  const inMm = (points: number[][]): number[][] => points.map((point) => point.map((value) => MM * value));
  const drawing: Drawing = {
    x: axis("M1 (mm/K)", { inset: 14, grid: true }),
    y: axis("M2 (mm/hPa)", { inset: 14, grid: true }),
    marks: [
      ...ellipses.map(({ kind, points }) => Plot.line(inMm(points), { stroke: colourOf(kind), strokeWidth: 2 })),
      Plot.dot(inMm([result.models[model].global.values]), { fill: COLOURS.black, r: 2.5 }),
      Plot.dot(inMm([published]), { fill: COLOURS.red, r: 5, symbol: "diamond" }),
    ],
    legend: [
      ...ellipses.map(({ kind }): [string, string] => [kind, colourOf(kind)]),
      ["this fit", COLOURS.black],
      ["published", COLOURS.red],
    ],
  };
  return [
    figure("ellipses", draw(drawing, style), `The 95 % confidence regions of M1 and M2 in the global fit of ${model}.`),
  ];
}

export function influenceFigures({ influence, model }: Stability, style: Style): Figure[] {
  if (influence.length === 0) return [];
  const names = [...new Set(influence.map(({ station }) => station))];
  const parameters = [...new Set(influence.map(({ parameter }) => parameter))];
  const { orange, blue, green, purple, red, sky, black, grey } = COLOURS;
  const palette = [orange, blue, green, purple, red, sky, black, grey];
  const dots = parameters.map((parameter, j) =>
    Plot.dot(
      influence.filter((one) => one.parameter === parameter),
      { x: "sigmas", y: ({ station }) => names.indexOf(station), fill: palette[j], r: 4.5 },
    ),
  );
  const legend = parameters.map((parameter, j): [string, string] => [parameter, palette[j]]);
  const drawing = rowChart(names, "change (standard errors)", { marks: [Plot.ruleX([0]), ...dots], legend }, 22);
  return [figure("influence", draw(drawing, style), `The stations whose removal moves ${model} most.`)];
}

export function heldOutFigures({ candidates = [] }: FitResult, style: Style): Figure[] {
  if (candidates.length === 0) return [];
  const legend: [string, string][] = [
    ["better than published", VERDICT_COLOURS.better],
    ["a tie", VERDICT_COLOURS.tie],
    ["worse", VERDICT_COLOURS.worse],
  ];
  const bars = candidates.map(({ meanAbsoluteDifferenceM, rmsM, verdict }, y) => ({
    y,
    x: 100 * (meanAbsoluteDifferenceM ?? rmsM),
    colour: VERDICT_COLOURS[verdict],
  }));
  const label = candidates[0].meanAbsoluteDifferenceM === null ? "RMS (cm)" : "mean absolute difference (cm)";
  const marks = [Plot.barX(bars, { x: "x", y: "y", fill: "colour" })];
  const names = candidates.map(({ name }) => name);
  const drawing = rowChart(names, label, { marks, color: { type: "identity" }, legend }, 24);
  return [figure("cross-validation", draw(drawing, style), "The error on held-out rows, best first.")];
}
