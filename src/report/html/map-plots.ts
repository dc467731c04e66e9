// Maps of the stations' gains and of their groups' coefficients, and the same stations as a table.
import * as Plot from "@observablehq/plot";
import { bulkRange } from "../../fit/plot-data/bulk-range.js";
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import { type FittedModel, GLOBAL } from "../../models/coefficients/fitted-model.js";
import { isSameSite } from "../../models/coefficients/places.js";
import type { Region } from "../../models/coefficients/regions.js";
import { median } from "../../support/order-statistics.js";
import { count } from "../../support/words.js";
import { fixed, shownUnit } from "../tables/numbers.js";
import type { Section } from "../tables/section.js";
import { countColumn, escapeControls, fixedColumn, textColumn } from "../tables/section.js";
import { COLOURS, NARROW, type Style, WIDE } from "./draw.js";
import { drawMap } from "./map.js";
import { type Figure, figure, MAX_ROWS } from "./markup.js";

type Stations = Diagnostics["stations"];

/** Orange for a loss and blue for a gain, from ColorBrewer. */
const GAIN_CLASSES = [
  { below: -10, label: "below −10 %", colour: "#b35806" },
  { below: 0, label: "−10 to 0", colour: "#fdb863" },
  { below: 20, label: "0 to 20", colour: "#c6dbef" },
  { below: 40, label: "20 to 40", colour: "#4292c6" },
  { below: Number.POSITIVE_INFINITY, label: "above 40 %", colour: "#08306b" },
];
/** Among more groups than these, a wild one may not take the whole scale of colours. */
const WILD_AMONG_MORE_THAN = 20;
const MAX_LEGEND_STEPS = 6;
/** These keep the page under 3 MB. */
const MAX_DOTS = 1000;
const MAX_GROUP_MAPS = 5;
const MAPPED_PARAMETERS = 2;

/** The stations to draw, and what a caption must say of them. One site needs no map, and gets no stations. */
function mapped(stations: Stations): { shown: Stations; thinned: string } {
  const located = stations.filter(({ site }) => !Number.isNaN(site.latDeg));
  const shown = located.filter((_, i) => i % Math.ceil(located.length / MAX_DOTS) === 0);
  return {
    shown: shown.every(({ site }) => isSameSite(site, shown[0].site)) ? [] : shown,
    thinned: shown.length < located.length ? ` Thinned to ${shown.length} stations.` : "",
  };
}

export function gainMap({ stations, model }: Diagnostics, regions: readonly Region[], style: Style): Figure | "" {
  const { shown, thinned } = mapped(stations);
  if (shown.length === 0) return "";
  const usual = median(shown.map(({ gainPct }) => gainPct ?? 0));
  const oddness = ({ gainPct }: Stations[number]): number => Math.abs((gainPct ?? 0) - usual);
  const dots = shown
    .toSorted((a, b) => oddness(b) - oddness(a))
    .map(({ name, site, gainPct }) => ({
      name,
      site,
      colour: GAIN_CLASSES.find(({ below }) => (gainPct ?? 0) < below)?.colour ?? COLOURS.grey,
      title: `${escapeControls(name)}: ${fixed(gainPct, 0)} %`,
    }));
  const legend = GAIN_CLASSES.map(({ label, colour }): [string, string] => [label, colour]);
  const [svg, narrowSvg] = [WIDE, NARROW].map((width) =>
    drawMap(dots, regions, { width, heading: "gain", legend }, style),
  );
  const caption = `By how much ${model} lowers the background's mean absolute difference at each station.${thinned}`;
  return { name: "map", svg, narrowSvg, caption };
}

/** Round values at equal steps, from `low` or below to `high` or above. */
function roundStepsOver(low: number, high: number): number[] {
  if (low === high) return [Number(low.toPrecision(3))];
  const least = (high - low) / MAX_LEGEND_STEPS;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= least) ?? 10);
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return Array.from({ length: last - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** Viridis, linear in the value, so that a difference in colour is a difference in the coefficient. */
function colourScaleOf(values: readonly number[]): { colourOf(value: number): string; legend: [string, string][] } {
  const distinct = [...new Set(values)];
  const [least, most] = [Math.min(...distinct), Math.max(...distinct)];
  const bulk = bulkRange(
    distinct.map((value) => [value]),
    median(distinct),
  );
  const [low, high] = distinct.length > WILD_AMONG_MORE_THAN ? bulk : [least, most];
  const steps = roundStepsOver(low, high);
  const domain = [steps[0], steps[steps.length - 1]];
  const { apply } = Plot.scale({ color: { type: "linear", scheme: "viridis", domain, clamp: true } });
  const boundOf = (step: number): string => {
    if (step === domain[0] && least < Math.min(low, step)) return "≤ ";
    return step === domain[1] && most > Math.max(high, step) ? "≥ " : "";
  };
  const labelOf = (step: number): string => boundOf(step) + String(step).replace("-", "−");
  return { colourOf: apply, legend: steps.map((step) => [labelOf(step), apply(step)]) };
}

/** The model that serves comes first. Groups that change with the time of year cannot be mapped. */
export function groupMaps(
  { stations, model: serving }: Diagnostics,
  models: readonly FittedModel[],
  regions: readonly Region[],
  style: Style,
): Figure[] {
  const { shown, thinned } = mapped(stations);
  if (shown.some(({ groups }) => groups.length > 1)) return [];
  const serves = ({ correction }: FittedModel): number => Number(correction.name === serving);
  const wanted = models
    .toSorted((a, b) => serves(b) - serves(a))
    .flatMap((model) =>
      model.global.parameters.slice(0, MAPPED_PARAMETERS).map((parameter, j) => ({ ...model, parameter, j })),
    );
  return wanted.slice(0, MAX_GROUP_MAPS).flatMap(({ correction, global, groups = {}, parameter, j }) => {
    const { scale, unit } = shownUnit(global.units[j], "mm");
    const values = shown.map(({ groups: [name] }) =>
      name !== undefined && Object.hasOwn(groups, name) ? scale * groups[name].values[j] : Number.NaN,
    );
    if (values.every(Number.isNaN)) return [];
    const { colourOf, legend } = colourScaleOf(values.filter(Number.isFinite));
    const dots = shown.map(({ name, site }, s) => ({
      name,
      site,
      colour: Number.isNaN(values[s]) ? "white" : colourOf(values[s]),
    }));
    if (values.includes(Number.NaN)) legend.push([GLOBAL, "white"]);
    const heading = unit === "1" ? parameter : `${parameter} (${unit})`;
    const svg = drawMap(dots, regions, { width: NARROW, heading, legend }, style);
    const caption = `${parameter} of ${correction.name} in each station's group. The colours run evenly between the legend's values.${thinned}`;
    return [figure(`map-${correction.name}-${parameter}`, svg, caption)];
  });
}

/** What the map shows to a mouse, for a keyboard and for a search. */
export function stationTable({ stations, model }: Diagnostics): Section {
  const isGrouped = stations.some(({ groups }) => groups.some((name) => name !== undefined));
  const hasGroups = isGrouped && stations.every(({ groups }) => groups.length === 1);
  const rows = stations.map(({ name, site, rows, gainPct, groups }) => [
    name,
    site.latDeg,
    site.lonDeg,
    rows,
    gainPct,
    ...(hasGroups ? [groups[0] ?? ""] : []),
  ]);
  const cut = `The first ${count(MAX_ROWS)} of ${count(rows.length)} stations; validate --json has them all.`;
  return {
    title: `Each station's gain with ${model} over the background`,
    columns: [
      textColumn("station"),
      fixedColumn("latitude", 2),
      fixedColumn("longitude", 2),
      countColumn("rows"),
      fixedColumn("gain %", 1),
      ...(hasGroups ? [textColumn("group")] : []),
    ],
    rows: rows.slice(0, MAX_ROWS),
    notes: rows.length > MAX_ROWS ? [cut] : [],
    isFolded: true,
  };
}
