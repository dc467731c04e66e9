// A dot and a bar for each group or candidate: coefficients, and gains.
import * as Plot from "@observablehq/plot";
import { bulkRange } from "../../fit/plot-data/bulk-range.js";
import type { Stability } from "../../fit/plot-data/stability.js";
import type { CompareResult, FitResult } from "../../fit/results.js";
import { PUBLISHED } from "../../fit/verdict/candidate.js";
import type { Comparison } from "../../fit/verdict/comparisons.js";
import type { Gain } from "../../fit/verdict/trial.js";
import type { Estimate } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { groupBy } from "../../support/collections.js";
import { shownUnit } from "../tables/numbers.js";
import { axis, COLOURS, type Drawing, draw, rowChart, type Style, VERDICT_COLOURS } from "./draw.js";
import { type Figure, figure } from "./markup.js";

const MAX_GROUPS = 48;
const BASELINES = { [GLOBAL]: "the global fit", [PUBLISHED]: "the published values" };

interface GroupRow {
  name: string;
  rows: number;
  value: number;
  interval: readonly number[] | null;
  colour: string;
  /** It is neither thinned away nor cut off. */
  isShownWhole?: boolean;
}

interface IntervalPlot extends Pick<Drawing, "legend"> {
  name: string;
  caption: string;
  label: string;
  /** What each group is compared with. */
  line: { at: number; colour: string };
}

/** A dot and a bar for each group, on an axis that suits the bulk of them. */
function intervalFigure(
  all: readonly GroupRow[],
  { name, caption, label, line, ...more }: IntervalPlot,
  style: Style,
): Figure {
  const sizeOf = ({ rows, isShownWhole }: GroupRow): number => (isShownWhole ? Number.MAX_VALUE : rows);
  const largest = new Set(all.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MAX_GROUPS));
  const shown = all
    .filter((row) => largest.has(row))
    .map((row, y) => ({ ...row, y, low: row.interval?.[0] ?? row.value, high: row.interval?.[1] ?? row.value }));
  const bulk = bulkRange(
    shown.map(({ low, value, high }) => [low, value, high]),
    line.at,
  );
  const ends = [...bulk, ...shown.flatMap(({ low, high, isShownWhole }) => (isShownWhole ? [low, high] : []))];
  const [left, right] = [Math.min(...ends), Math.max(...ends)];
  const within = (x: number): number => Math.max(left, Math.min(right, x));
  const arrows = [
    ...shown.filter(({ low }) => low < left).map((row) => ({ ...row, x: left, turnDeg: -90 })),
    ...shown.filter(({ high }) => high > right).map((row) => ({ ...row, x: right, turnDeg: 90 })),
  ];
  const marks = [
    Plot.ruleX([line.at], { stroke: line.colour, strokeWidth: 1.5 }),
    Plot.ruleY(
      shown.filter(({ interval }) => interval),
      { y: "y", x1: ({ low }) => within(low), x2: ({ high }) => within(high), stroke: "colour", strokeWidth: 2 },
    ),
    Plot.dot(
      shown.filter(({ value }) => value === within(value)),
      { y: "y", x: "value", fill: "colour", r: 3.5 },
    ),
    Plot.dot(arrows, { y: "y", x: "x", fill: "colour", symbol: "triangle", rotate: "turnDeg", r: 4 }),
  ];
  const x = axis(label, { ticks: 4, grid: true, inset: 8, domain: [left, right] });
  const drawing = rowChart(
    shown.map((row) => row.name),
    label,
    { ...more, marks, x, color: { type: "identity" } },
  );
  const sentences = [
    caption,
    ...(shown.some(({ interval }) => !interval)
      ? ["A dot alone has too few sites or too short a record for an interval."]
      : []),
    ...(arrows.length > 0 ? ["An arrow marks what lies beyond the axis; the table has its numbers."] : []),
    ...(shown.length < all.length ? [`Thinned to the ${shown.length} largest of ${all.length}.`] : []),
  ];
  return figure(name, draw(drawing, style), sentences.join(" "));
}

type Part = { name: string } & Pick<Estimate, "n" | "values" | "confidence95">;

/** For each parameter, its value in each group or year. */
function partFigures(
  unit: "group" | "year",
  model: string,
  global: Estimate,
  parts: readonly Part[],
  style: Style,
): Figure[] {
  return (parts.length === 0 ? [] : global.parameters).map((parameter, j) => {
    const { scale, unit: shown } = shownUnit(global.units[j], "mm");
    const rows = parts.map(({ name, n, values, confidence95 }) => ({
      name,
      rows: n,
      value: scale * values[j],
      interval: confidence95[j].map((end) => scale * end),
      colour: COLOURS.blue,
    }));
    const plot: IntervalPlot = {
      name: `${unit}s-${model}-${parameter}`,
      caption: `${parameter} of ${model} by ${unit}, with 95 % intervals.`,
      label: shown === "1" ? parameter : `${parameter} (${shown})`,
      line: { at: scale * global.values[j], colour: COLOURS.red },
      legend: [
        [unit, COLOURS.blue],
        ["global", COLOURS.red],
      ],
    };
    return intervalFigure(rows, plot, style);
  });
}

export function groupFigures({ models }: FitResult, style: Style): Figure[] {
  return Object.entries(models).flatMap(([model, { global, groups = {} }]) => {
    const parts = Object.entries(groups).map(([name, estimate]) => ({ ...estimate, name }));
    return partFigures("group", model, global, parts, style);
  });
}

export function yearFigures({ model, years }: Stability, { models }: FitResult, style: Style): Figure[] {
  return partFigures("year", model, models[model].global, years, style);
}

function gainRow(name: string, rows: number, { gainPct, gainPct95, verdict }: Gain): GroupRow {
  return { name, rows, value: gainPct, interval: gainPct95, colour: VERDICT_COLOURS[verdict] };
}

function gainPlot(name: string, against: string, caption: string): IntervalPlot {
  const line = { at: 0, colour: COLOURS.black };
  return { name, caption, label: `gain over ${against} (%)`, line, legend: Object.entries(VERDICT_COLOURS) };
}

export function gainFigures(comparisons: readonly Comparison[], style: Style): Figure[] {
  const judged = comparisons.filter(({ group, heldOut, untested }) => group !== null && heldOut && !untested);
  return [...groupBy(judged, ({ model }) => model)].flatMap(([model, own]) =>
    Object.entries(BASELINES).flatMap(([against, baseline]) => {
      const rows = own.filter((one) => one.against === against).map((one) => gainRow(String(one.group), one.rows, one));
      const caption = `Each group's gain with ${model} over ${baseline}, on held-out rows, with its 95 % interval.`;
      const plot = gainPlot(`gains-${model}-${against}`, against, caption);
      return rows.length > 0 ? [intervalFigure(rows, plot, style)] : [];
    }),
  );
}

/** The background is left out where it lies so far behind that it would squeeze the others together. */
export function candidateFigures({ candidates, recommendation }: CompareResult, style: Style): Figure[] {
  const rows = candidates
    .filter(({ name, verdict }) => name !== PUBLISHED && !(name === BACKGROUND.name && verdict === "worse"))
    .map((one, place) => ({
      ...gainRow(one.name, 0, one),
      isShownWhole: place === 0 || one.name === recommendation.candidate || one.verdict === "better",
    }));
  const caption = "Each set-up's gain over the published values on held-out rows, with its 95 % interval, best first.";
  return rows.length > 0 ? [intervalFigure(rows, gainPlot("gains", PUBLISHED, caption), style)] : [];
}
