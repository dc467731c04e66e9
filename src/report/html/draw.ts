import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { escapeControls } from "../tables/section.js";

/** From Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness. */
export const COLOURS = {
  black: "#222222",
  orange: "#e69f00",
  sky: "#56b4e9",
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  grey: "#999999",
};
/** As on the map, blue is a gain and orange a loss. */
export const VERDICT_COLOURS = { better: COLOURS.blue, tie: COLOURS.grey, worse: COLOURS.orange };
export const NARROW = 420;
export const WIDE = 900;
const FONT_PX = 12;
/** A generous mean for sans-serif faces, since there is no browser here to measure text. */
const LETTER_PX = 6.8;
const LEGEND_ROW_PX = 17;
const ROW_PX = 17;

const { document } = parseHTML("<!doctype html><html><body></body></html>");

export interface Drawing extends Omit<Plot.PlotOptions, "legend"> {
  legend?: [label: string, colour: string][];
  /** A line above the legend. */
  heading?: string;
}

/** Whether plots are marked as synthetic. The mark is inside each, so that it stays with a saved one. */
export interface Style {
  synthetic: boolean;
}

/** Draws the legend inside the SVG: Plot's own legends are HTML, and would be lost when a plot is saved. */
export function draw({ legend = [], heading, ...options }: Drawing, { synthetic }: Style): string {
  const { width = NARROW, height = 300, marginLeft = 62, marginTop = 10 } = options;
  const entries = [...(heading ? [[heading, ""]] : []), ...legend, ...(synthetic ? [["(synthetic data)", ""]] : [])];
  let [x, row] = [0, 0];
  const placed = entries.map(([label, colour]) => {
    const size = colour ? 22 + widthOf(label) : 12 + 1.1 * widthOf(label);
    if (x > 0 && x + size > width) [x, row] = [0, row + 1];
    x += size;
    return { label, colour, dx: x - size - marginLeft + 4, row };
  });
  const extra = entries.length === 0 ? 0 : LEGEND_ROW_PX * (row + 1) + 4;
  const marks = placed.flatMap(({ label, colour, dx, row }) => {
    const at = { frameAnchor: "top-left", dy: LEGEND_ROW_PX * row + 3 - marginTop - extra } as const;
    const text = Plot.text([escapeControls(label)], {
      ...at,
      dx: colour ? dx + 14 : dx,
      fontWeight: colour ? undefined : "bold",
    });
    return colour
      ? [
          Plot.dot([0], { ...at, dx: dx + 5, dy: at.dy + 5, r: 5, fill: colour, stroke: "#666666", strokeWidth: 0.4 }),
          text,
        ]
      : [text];
  });
  const svg = Plot.plot({
    marginBottom: 42,
    marginRight: 18,
    ...options,
    document,
    width,
    height: height + extra,
    marginLeft,
    marginTop: marginTop + extra,
    marks: [...(options.marks ?? []), ...marks],
  });
  svg.querySelector("style")?.remove();
  svg.removeAttribute("class");
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    "font-size": String(FONT_PX),
    role: "img",
    style: "background:#fff",
  };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  for (const node of svg.querySelectorAll("*")) shorten(node);
  return svg.outerHTML;
}

/** Tenths of a pixel are as much as print can show. Lines become relative steps, which take half the bytes. */
function shorten(node: Element): void {
  for (const name of ["aria-label", "aria-hidden"]) node.removeAttribute(name);
  for (const name of ["d", "transform", "x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "width", "height"]) {
    const value = node.getAttribute(name);
    if (!value || value.endsWith("em")) continue;
    const isLine = name === "d" && value.length > 100 && /^[MLZ\d.,e-]+$/.test(value);
    node.setAttribute(
      name,
      isLine
        ? relativePath(value)
        : value.replace(/-?\d+\.\d+(e-\d+)?/g, (number) => String(Math.round(10 * Number(number)) / 10)),
    );
  }
}

function relativePath(path: string): string {
  let [lastX, lastY] = [0, 0];
  return path.replace(/([ML])([^,]+),([^MLZ]+)/g, (_, command: string, xText: string, yText: string) => {
    // In halves of a pixel across, and whole pixels up.
    const [x, y] = [Math.round(2 * Number(xText)) / 2, Math.round(Number(yText))];
    const step = command === "M" ? `M${x} ${y}l0 0` : ` ${x - lastX} ${y - lastY}`.replaceAll(" -", "-");
    [lastX, lastY] = [x, y];
    return step;
  });
}

/** A name cut to fit an axis. */
export function axisLabel(name: string, most = 30): string {
  const letters = [...name];
  return escapeControls(letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : name);
}

export function widthOf(label: string): number {
  return [...label].reduce(
    (sum, letter) => sum + (/[a-z .,/-]/.test(letter) ? LETTER_PX : letter < "\u2e80" ? 9 : FONT_PX),
    0,
  );
}

/** The margin that the longest of some names needs. */
function marginFor(names: readonly string[]): number {
  return 18 + Math.max(...names.map((name) => widthOf(axisLabel(name))));
}

/** An axis with few enough ticks not to crowd, and without Plot's arrow. */
export function axis(label: string, more: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return { label, labelArrow: "none", labelAnchor: "center", ticks: 5, ...more };
}

/** A chart with one labelled row for each name. Rows go by index, since cut names may coincide. */
export function rowChart(names: readonly string[], xLabel: string, more: Drawing, rowPx = ROW_PX): Drawing {
  return {
    height: 80 + rowPx * names.length,
    marginTop: 8,
    marginLeft: marginFor(names),
    x: axis(xLabel, { ticks: 4, grid: true, inset: 8 }),
    y: { type: "band", domain: names.map((_, i) => i), tickFormat: (i: number) => axisLabel(names[i]), label: null },
    ...more,
  };
}
