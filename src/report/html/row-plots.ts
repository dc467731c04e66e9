// Plots of the rows themselves: anomalies and residuals.
import * as Plot from "@observablehq/plot";
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { Density } from "../../fit/plot-data/thinning.js";
import { MONTH_NAMES } from "../../support/calendar.js";
import { count } from "../../support/words.js";
import { fixed, plainNumber } from "../tables/numbers.js";
import { axis, COLOURS, type Drawing, draw, type Style } from "./draw.js";
import { type Figure, figure } from "./markup.js";

const CM = 100;
const SHADES = ["#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c"];

/** Cells shaded by how many rows they hold, in steps of a constant factor. */
function densityPlot(
  { cells, x, y }: Density,
  xScale: number,
  labels: [x: string, y: string],
  over: Plot.Markish[],
  legend: Drawing["legend"] = [],
): Drawing {
  const most = Math.max(1, ...cells.map(({ rows }) => rows));
  const factor = Math.max(2, Math.ceil(most ** (1 / SHADES.length) + 1e-9));
  const shades = SHADES.map((colour, step) => ({ colour, from: factor ** step })).filter(({ from }) => from <= most);
  const layers = shades.map(({ colour, from }) =>
    Plot.rect(
      cells.filter(({ rows }) => rows >= from && rows < from * factor),
      {
        x1: (cell) => xScale * cell.x.low,
        x2: (cell) => xScale * cell.x.high,
        y1: (cell) => CM * cell.y.low,
        y2: (cell) => CM * cell.y.high,
        fill: colour,
        // Rounded coordinates would leave hairlines between the cells.
        inset: -0.15,
      },
    ),
  );
  return {
    x: axis(labels[0], { domain: [xScale * x.low, xScale * x.high] }),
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

export function anomalyFigures({ anomalies, model }: Diagnostics, style: Style): Figure[] {
  return anomalies.map(({ sensor, density, line }) => {
    const [symbol, unit] = sensor === "temperature" ? ["T − T0", "K"] : ["e − e0", "hPa"];
    const ends = [density.x.low, density.x.high];
    const over = line ? [overlay(ends.map((x) => [x, CM * line.slope * x]))] : [];
    const drawing = densityPlot(
      density,
      1,
      [`${symbol} (${unit})`, line ? "partial residual (cm)" : "reference − model (cm)"],
      over,
      line && [
        [`slope ${line.name} = ${plainNumber(Number(line.slope.toPrecision(2)), 1000)} mm/${unit}`, COLOURS.red],
      ],
    );
    return figure(
      `anomaly-${sensor}`,
      draw(drawing, style),
      `${line ? `The wet delay's anomaly, less the other terms of ${model},` : `The residual of ${model}`} against the ${sensor.replace("-", " ")}'s anomaly.`,
    );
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
