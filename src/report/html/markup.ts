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

export function bullets(items: readonly string[], className = "plain"): string {
  return items.length === 0
    ? ""
    : `<ul class="${className}">${items.map((item) => `<li>${escapeHtml(item)}</li>`).join("")}</ul>`;
}

const FOLDED_ABOVE_ROWS = 45;
export const MAX_ROWS = 1200;

export function sectionHtml({ title, columns = [], rows = [], notes = [], isFolded }: Section): string {
  const cell = (tag: string, text: string, c: number): string =>
    `<${tag}${columns[c].align === "left" ? " class=t" : ""}>${escapeHtml(text)}`;
  const head = columns.map(({ heading }, c) => cell("th", heading, c)).join("");
  const body = rows
    .slice(0, MAX_ROWS)
    .map(
      (row) =>
        `<tr>${shownRow(columns, row)
          .map((text, c) => cell("td", text, c))
          .join("")}`,
    )
    .join("");
  const cut =
    rows.length > MAX_ROWS ? [`The first ${MAX_ROWS} of ${rows.length} lines; the JSON result has them all.`] : [];
  const table =
    rows.length === 0
      ? ""
      : `<div class="scroll" tabindex="0" role="group" aria-label="${escapeHtml(title)}"><table><thead><tr>${head}</thead><tbody>${body}</tbody></table></div>`;
  const shown =
    isFolded || rows.length > FOLDED_ABOVE_ROWS
      ? `<details><summary>Show ${rows.length} lines</summary>${table}</details>`
      : table;
  return `<h3>${escapeHtml(title)}</h3>${shown}${[...cut, ...notes].map((note) => `<p class="note">${escapeHtml(note)}</p>`).join("")}`;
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

/** A titled part of the page, with a sentence on how to read it; nothing if it would be empty. */
export function part(title: string, howToRead: string, ...content: Content[]): Content[] {
  return content.flat().every((one) => one === "")
    ? []
    : [`<section><h2>${escapeHtml(title)}</h2>${paragraph(howToRead)}`, ...content, "</section>\n"];
}

const STYLE = `
body{font:15px/1.45 system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:940px;margin:0 auto;padding:12px 16px 40px;overflow-wrap:anywhere}
h1{font-size:1.45em;line-height:1.25}h2{font-size:1.2em;margin:1.6em 0 .5em;border-bottom:1px solid #ccc}h3{font-size:1em;margin:1.1em 0 .3em}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-size:.9em;font-variant-numeric:tabular-nums}
td,th{padding:2px 9px;text-align:right;white-space:pre;border-bottom:1px solid #e4e4e4}.t{text-align:left}
.note,figcaption{font-size:.85em;color:#444;margin:.3em 0}.warnings{background:#fff4dc;border-left:4px solid #e69f00;padding:8px 10px 8px 28px}
.gallery{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(420px,100%),1fr));gap:14px 28px}
figure{margin:8px 0;min-width:0;break-inside:avoid}svg{display:block;max-width:100%;height:auto}#track svg{user-select:none;cursor:col-resize}
.narrow{display:none}@media screen and (max-width:931px){.wide{display:none}.narrow{display:block}}#fault{color:#a33c00}
.picker label{display:inline-block;margin:2px 8px 2px 0;max-width:100%}select,button,input{font:inherit;max-width:100%}.save{font-size:.9em;white-space:nowrap}
@media (max-width:600px){table{font-size:.75em}td,th{padding:2px 4px;white-space:pre-wrap;overflow-wrap:normal}}
@media print{body{max-width:none;font-size:11px}.save,.picker{display:none}.scroll{overflow:visible}h2,h3{break-after:avoid}.gallery{grid-template-columns:1fr 1fr}}`;

/** Runs in the page: saves a plot with its caption, and with what the report is of, beneath it. */
function savePlot(figure: HTMLElement): void {
  const [lineHeight, letterWidth] = [16, 7];
  const svg = figure.querySelector("svg")?.cloneNode(true) as SVGSVGElement;
  const { width, height } = svg.viewBox.baseVal;
  const subject = document.querySelector<HTMLMetaElement>("meta[name=description]")?.content;
  const texts = [svg.getAttribute("aria-label") ?? "", subject ?? ""];
  const most = Math.floor(width / letterWidth);
  const lines = texts.flatMap((text) => text.match(new RegExp(`\\S.{0,${most - 1}}(?= |$)|\\S{${most}}`, "gu")) ?? []);
  const add = (tag: string, text: string): Element =>
    svg.appendChild(Object.assign(document.createElementNS(svg.namespaceURI, tag), { textContent: text }));
  add("desc", texts.join(" "));
  for (const [i, line] of lines.entries()) {
    const attributes = { x: 2, y: height + lineHeight * (i + 1), "text-anchor": "start" };
    const text = add("text", line);
    for (const [name, value] of Object.entries(attributes)) text.setAttribute(name, String(value));
  }
  const taller = height + lineHeight * (lines.length + 0.5);
  svg.setAttribute("height", String(taller));
  svg.setAttribute("viewBox", `0 0 ${width} ${taller}`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" }));
  link.download = `${figure.dataset.name}.svg`;
  link.click();
}

const SCRIPT = `
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((one) => (one.open = true)));
addEventListener("click", ({ target }) => target.matches(".save") && (${savePlot})(target.closest("figure")));`;

/** `subject` goes with each plot that is saved. */
export function page(title: string, subject: string, body: readonly Content[]): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="tropofit">
<meta name="description" content="${escapeHtml(subject)}">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>${escapeHtml(title)}</title><style>${STYLE}</style></head>
<body><h1>${escapeHtml(title)}</h1>
${body.map(htmlOf).join("")}
<script>${SCRIPT}</script></body></html>
`;
}
