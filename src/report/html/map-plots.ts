// Maps of the stations' gains and of their groups' coefficients, and the same stations as a table.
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
/** Five steps of viridis, from the lowest value to the highest. */
const VALUE_COLOURS = ["#440154", "#3b528b", "#21918c", "#5ec962", "#fde725"];
/** These keep the page under 3 MB. */
const MAX_DOTS = 1000;
const MAX_GROUP_MAPS = 3;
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

/** Classes with about as many of the distinct values each. */
function classesOf(values: readonly number[]): { high: number; label: string; colour: string }[] {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const classes = Math.min(VALUE_COLOURS.length, sorted.length);
  return Array.from({ length: classes }, (_, c) => {
    const own = sorted.slice(
      Math.round((c * sorted.length) / classes),
      Math.round(((c + 1) * sorted.length) / classes),
    );
    const [low, high] = [own[0], own[own.length - 1]];
    const ends = new Set([low, high].map((end) => String(Number(end.toPrecision(3))).replace("-", "−")));
    const step = Math.round((c * (VALUE_COLOURS.length - 1)) / Math.max(1, classes - 1));
    return { high, label: [...ends].join(" to "), colour: VALUE_COLOURS[step] };
  });
}

/** Groups that change with the time of year cannot be mapped. */
export function groupMaps(
  { stations }: Diagnostics,
  models: readonly FittedModel[],
  regions: readonly Region[],
  style: Style,
): Figure[] {
  const { shown, thinned } = mapped(stations);
  if (shown.some(({ groups }) => groups.length > 1)) return [];
  const wanted = models.flatMap((model) =>
    model.global.parameters.slice(0, MAPPED_PARAMETERS).map((parameter, j) => ({ ...model, parameter, j })),
  );
  return wanted.slice(0, MAX_GROUP_MAPS).flatMap(({ correction, global, groups = {}, parameter, j }) => {
    const { scale, unit } = shownUnit(global.units[j], "mm");
    const values = shown.map(({ groups: [name] }) =>
      name !== undefined && Object.hasOwn(groups, name) ? scale * groups[name].values[j] : Number.NaN,
    );
    const classes = classesOf(values.filter(Number.isFinite));
    if (classes.length === 0) return [];
    const dots = shown.map(({ name, site }, s) => ({
      name,
      site,
      colour: classes.find(({ high }) => values[s] <= high)?.colour ?? "white",
    }));
    const legend = classes.map(({ label, colour }): [string, string] => [label, colour]);
    if (values.includes(Number.NaN)) legend.push([GLOBAL, "white"]);
    const heading = unit === "1" ? parameter : `${parameter} (${unit})`;
    const svg = drawMap(dots, regions, { width: NARROW, heading, legend }, style);
    const caption = `${parameter} of ${correction.name} in each station's group.${thinned}`;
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
