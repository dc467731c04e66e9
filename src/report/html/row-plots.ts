// Plots of the rows themselves: anomalies, extras and residuals.
import * as Plot from "@observablehq/plot";
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { PartialResiduals } from "../../fit/plot-data/partial-residuals.js";
import { type Density, spacingOf } from "../../fit/plot-data/thinning.js";
import { isExtra, nameOfExtra } from "../../models/corrections/conditions.js";
import { MONTH_NAMES } from "../../support/calendar.js";
import { count } from "../../support/words.js";
import { fixed, plainNumber } from "../tables/numbers.js";
import { axis, axisLabel, COLOURS, type Drawing, draw, type Style } from "./draw.js";
import { type Figure, figure } from "./markup.js";

const CM = 100;
const MAX_TICKS = 7;
const SHADES = ["#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c"];

/** A tick at each of a few values, and exponents for an extra in a unit that would give long labels. */
function ticksOf({ x, levels }: Density, scale: number): Plot.ScaleOptions {
  const largest = scale * Math.max(-x.low, x.high);
  const tickFormat = largest < 1e-3 || largest > 1e6 ? ".3~e" : ".6~g";
  const hasTickAtEach = levels && MAX_TICKS * spacingOf(levels) >= x.high - x.low;
  return { tickFormat, ...(hasTickAtEach && { ticks: levels.map((level) => scale * level) }) };
}

/** Cells shaded by how many rows they hold, in steps of a constant factor. */
function densityPlot(
  density: Density,
  xScale: number,
  labels: [x: string, y: string],
  over: Plot.Markish[],
  legend: Drawing["legend"] = [],
): Drawing {
  const { cells, x, y } = density;
  const most = Math.max(1, ...cells.map(({ rows }) => rows));
  const factor = Math.max(2, Math.ceil(most ** (1 / SHADES.length) + 1e-9));
  const shades = SHADES.map((colour, step) => ({ colour, from: factor ** step })).filter(({ from }) => from <= most);
  const outlineOf = ({ x: across, y: up }: Density["cells"][number]): number[][] => {
    const corners = [
      [across.low, up.low],
      [across.high, up.low],
      [across.high, up.high],
      [across.low, up.high],
    ];
    return [...corners, corners[0]].map(([along, delayM]) => [xScale * along, CM * delayM]);
  };
  // One path for a shade takes a third of the bytes of a rectangle for each cell. Its stroke closes hairlines.
  const layers = shades.map(({ colour, from }) => {
    const own = cells.filter(({ rows }) => rows >= from && rows < from * factor);
    const coordinates = own.map((cell) => [outlineOf(cell)]);
    return Plot.geo({ type: "MultiPolygon", coordinates }, { fill: colour, stroke: colour, strokeWidth: 0.4 });
  });
  return {
    x: axis(labels[0], { domain: [xScale * x.low, xScale * x.high], ...ticksOf(density, xScale) }),
    y: axis(labels[1], { domain: [CM * y.low, CM * y.high] }),
    marks: [
      ...layers,
      Plot.ruleY([0], { stroke: COLOURS.grey, clip: true }),
      ...over,
      Plot.frame({ stroke: COLOURS.grey }),
    ],
    legend: [
      ...shades.map(({ colour, from }, i): [string, string] => [
        `${count(from)}+${i === shades.length - 1 ? " rows" : ""}`,
        colour,
      ]),
      ...legend,
    ],
  };
}

const overlay = (points: number[][]): Plot.Markish =>
  Plot.line(points, { stroke: COLOURS.red, strokeWidth: 2, clip: true });

/** The plots of the poster of Landskron et al. (2016), which gives the mean of the stations' correlations. */
export function weatherFigures({ weather, sites }: Diagnostics, style: Style): Figure[] {
  return weather.map(({ sensor, density, correlation, meanOverSites }) => {
    const label = sensor === "temperature" ? "temperature, T (°C)" : "vapour pressure, e (hPa)";
    const [pooled, mean] = [correlation, meanOverSites].map((value) => fixed(value, 2));
    const heading =
      sites > 1 ? `correlation ${pooled} pooled, ${mean} in the mean over sites` : `correlation ${pooled}`;
    const drawing = { ...densityPlot(density, 1, [label, "zenith wet delay (cm)"], []), heading };
    return figure(
      `zwd-${sensor}`,
      draw(drawing, style),
      `The reference delay against the ${sensor.replace("-", " ")}.`,
    );
  });
}

/** The plot's name, the label of its axis, the unit of a slope, and what a caption calls the quantity. */
function wordsFor(measured: PartialResiduals["measured"]): Record<"name" | "label" | "unit" | "subject", string> {
  if (isExtra(measured)) {
    const extra = nameOfExtra(measured);
    return { name: `term-${extra}`, label: axisLabel(extra), unit: "mm", subject: extra };
  }
  const [sensor, symbol, unit] =
    measured === "temperatureC" ? ["temperature", "T − T0", "K"] : ["vapour-pressure", "e − e0", "hPa"];
  const subject = `the ${sensor.replace("-", " ")}'s anomaly`;
  return { name: `anomaly-${sensor}`, label: `${symbol} (${unit})`, unit: `mm/${unit}`, subject };
}

/** What is left for each sensor and each extra to explain. */
export function anomalyFigures({ anomalies }: Diagnostics, style: Style): Figure[] {
  return anomalies.map(({ measured, model, parameters, density, means, fitted, line }) => {
    const { name, label, unit, subject } = wordsFor(measured);
    const hasTerms = parameters.length > 0;
    const marks = [
      overlay(fitted.map(({ x, y }) => [x, CM * y])),
      Plot.dot(means, { x: "x", y: ({ y }) => CM * y, r: 2.5, fill: "white", stroke: COLOURS.black, clip: true }),
    ];
    const lineLabel = line
      ? `slope ${axisLabel(line.name, 20)} = ${plainNumber(Number(line.slope.toPrecision(2)), 1000)} ${unit}`
      : "mean of its terms";
    const legend: Drawing["legend"] = [["mean of the rows", "white"]];
    if (hasTerms) legend.push([lineLabel, COLOURS.red]);
    const yLabel = hasTerms ? "partial residual (cm)" : "reference − model (cm)";
    const caption = hasTerms
      ? `The wet delay's anomaly, less the other terms of ${model}, against ${subject}. The line is the mean of what ${model} adds with ${parameters.join(", ")}, and should follow the dots.`
      : `The residual of ${model} against ${subject}.`;
    return figure(name, draw(densityPlot(density, 1, [label, yLabel], marks, legend), style), caption);
  });
}

export function residualFigures(
  { histograms, months, againstPrediction, errorModel, model }: Diagnostics,
  style: Style,
): Figure[] {
  const legend: Drawing["legend"] = [
    ["background", COLOURS.orange],
    [model, COLOURS.blue],
  ];
  const outline = histograms.background.flatMap(({ low, high, rows }) => [
    [CM * low, rows],
    [CM * high, rows],
  ]);
  const histogram: Drawing = {
    x: axis("model − reference (cm)"),
    y: axis("rows", { tickFormat: (rows: number) => (rows < 1000 ? String(rows) : `${rows / 1000}k`) }),
    marks: [
      Plot.rectY(histograms.model, {
        x1: (bin) => CM * bin.low,
        x2: (bin) => CM * bin.high,
        y: "rows",
        fill: COLOURS.blue,
        shapeRendering: "crispEdges",
      }),
      Plot.line(outline, { stroke: COLOURS.orange, strokeWidth: 2 }),
    ],
    legend,
  };
  const byMonth = (measure: "rmsM" | "biasM", label: string): Drawing => ({
    x: {
      type: "band",
      domain: months.map(({ month }) => month),
      tickFormat: (month: number) => MONTH_NAMES[month],
      label: "month",
    },
    y: axis(label, { grid: true }),
    marks: [
      ...(["background", "model"] as const).map((key, i) =>
        Plot.ruleX(months, {
          x: "month",
          dx: i === 0 ? -5 : 5,
          y: (one) => CM * one[key][measure],
          stroke: legend[i][1],
          strokeWidth: 9,
        }),
      ),
      Plot.ruleY([0], { stroke: COLOURS.grey }),
    ],
    legend,
  });
  const ends = [againstPrediction.x.low, againstPrediction.x.high];
  const band = errorModel
    ? [-1.96, 1.96].map((z) =>
        overlay(ends.map((x) => [CM * x, CM * z * (errorModel.constantM + errorModel.slope * Math.max(0, x))])),
      )
    : [];
  const scatter = densityPlot(
    againstPrediction,
    CM,
    ["predicted wet delay (cm)", "model − reference (cm)"],
    band,
    errorModel && [["95 % band", COLOURS.red]],
  );
  return [
    figure("residual-histogram", draw(histogram, style), `The differences of the background and of ${model}.`),
    ...(months.length > 1
      ? [
          figure(
            "residual-months",
            draw(byMonth("rmsM", "RMS of model − reference (cm)"), style),
            `The size of the differences of ${model} in each month: a shorter bar is better.`,
          ),
          figure(
            "residual-months-bias",
            draw(byMonth("biasM", "mean of model − reference (cm)"), style),
            `The bias of ${model} in each month: a bar above zero means that the delay is predicted too large.`,
          ),
        ]
      : []),
    figure(
      "residual-prediction",
      draw(scatter, style),
      `The differences of ${model} against its prediction${errorModel ? ", with the error model's band" : "; the file has no error model"}.`,
    ),
  ];
}
