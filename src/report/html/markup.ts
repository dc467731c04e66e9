import type { Section } from "../tables/section.js";
import { escapeControls, shownRow } from "../tables/section.js";

export function escapeHtml(text: string): string {
  return escapeControls(text).replace(
    /[&<>"']/g,
    (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[mark] ?? "&#39;",
  );
}

export function paragraph(text: string): string {
  return `<p>${escapeHtml(text)}</p>`;
}

export function note(text: string): string {
  return `<p class="note">${escapeHtml(text)}</p>`;
}

export function bullets(items: readonly string[], className = "plain"): string {
  return items.length === 0
    ? ""
    : `<ul class="${className}">${items.map((item) => `<li>${escapeHtml(item)}</li>`).join("")}</ul>`;
}

const FOLDED_ABOVE_ROWS = 45;
const SORTABLE_ABOVE_ROWS = 3;
export const MAX_ROWS = 1200;

/** A line that starts with blanks continues the one above. It repeats that one's cells, so that it can be sorted. */
function filledDown(lines: readonly string[][]): string[][] {
  let above: string[] = [];
  return lines.map((line) => {
    const blanks = line.findIndex((text) => text !== "");
    above = line.map((text, c) => (c < blanks ? (above[c] ?? text) : text));
    return above;
  });
}

export function sectionHtml({ title, columns = [], rows = [], notes = [], isFolded }: Section): string {
  const cell = (tag: string, text: string, c: number): string =>
    `<${tag}${columns[c].align === "left" ? " class=t" : ""}>${escapeHtml(text)}`;
  const head = columns.map(({ heading }, c) => cell("th", heading, c)).join("");
  const lines = filledDown(rows.slice(0, MAX_ROWS).map((row) => shownRow(columns, row)));
  const body = lines.map((line) => `<tr>${line.map((text, c) => cell("td", text, c)).join("")}`).join("");
  // Lines that are indented under a heading mean nothing in another order.
  const isSortable = lines.length > SORTABLE_ABOVE_ROWS && !lines.some(([first]) => first.startsWith(" "));
  const cut =
    rows.length > MAX_ROWS ? [`The first ${MAX_ROWS} of ${rows.length} lines; the JSON result has them all.`] : [];
  const table =
    rows.length === 0
      ? ""
      : `<div class="scroll" tabindex="0" role="group" aria-label="${escapeHtml(title)}"><table style="--columns:${columns.length}"${isSortable ? " class=sortable" : ""}><thead><tr>${head}</thead><tbody>${body}</tbody></table></div>`;
  const shown =
    isFolded || rows.length > FOLDED_ABOVE_ROWS
      ? `<details><summary>Show ${rows.length} lines</summary>${table}</details>`
      : table;
  return `<h3>${escapeHtml(title)}</h3>${shown}${[...cut, ...notes].map(note).join("")}`;
}

export interface Figure {
  /** The file name that it is saved under, without an ending. */
  name: string;
  svg: string;
  /** For a wide plot: the same for a narrow screen, where its type would else shrink more than the others'. */
  narrowSvg?: string;
  caption: string;
}

/** HTML, a plot across the page, or a gallery of plots. */
export type Content = string | Figure | Figure[];

export function figure(name: string, svg: string, caption: string): Figure {
  return { name, svg, caption };
}

/** The caption is what a screen reader says for the plot. */
export function withName(svg: string, caption: string): string {
  return svg.replace("<svg", () => `<svg aria-label="${escapeHtml(caption)}"`);
}

export function htmlOf(content: Content): string {
  if (typeof content === "string") return content;
  if (Array.isArray(content))
    return content.length === 0 ? "" : `<div class="gallery">${content.map(htmlOf).join("")}</div>`;
  const { name, svg, narrowSvg, caption } = content;
  const plots = narrowSvg
    ? `<div class="wide">${withName(svg, caption)}</div><div class="narrow">${withName(narrowSvg, caption)}</div>`
    : `<div>${withName(svg, caption)}</div>`;
  const button = '<button type="button" class="save">Save SVG</button>';
  return `<figure data-name="${escapeHtml(name)}">${plots}<figcaption>${escapeHtml(caption)} ${button}</figcaption></figure>`;
}
