// The frame of a report: its parts, their list of contents, the style and the scripts.
import { type Content, escapeHtml, htmlOf, paragraph } from "../markup.js";
import { TABLE_SCRIPT, TABLE_STYLE } from "./table-controls.js";

const MAX_BYTES = 3e6;

export interface Part {
  title: string;
  howToRead: string;
  content: Content[];
  /** For one part at most: the HTML that ends it, within the bytes that the rest of the page leaves. */
  fill?(bytes: number): string;
}

/** A titled part of the page, with a sentence on how to read it. The page leaves out one that is empty. */
export function part(title: string, howToRead: string, ...content: Content[]): Part {
  return { title, howToRead, content };
}

const STYLE = `
body{font:15px/1.45 system-ui,sans-serif;color:#1b1b1b;background:#fff;max-width:940px;margin:0 auto;padding:12px 16px 40px;overflow-wrap:anywhere}
h1{font-size:1.45em;line-height:1.25}h2{font-size:1.2em;margin:1.6em 0 .5em;border-bottom:1px solid #ccc}h3{font-size:1em;margin:1.1em 0 .3em}
nav ol{columns:3 150px;margin:0;padding:0;list-style:none;font-size:.9em}nav li{padding:2px 0;break-inside:avoid}a{color:#005a8d}
.advice{background:#e8f2f9;border-left:4px solid #0072b2;padding:1px 12px 6px}.advice h3{margin-top:.6em}.advice .note{font-size:1em;color:inherit}
.formula{font-family:ui-monospace,monospace;font-size:.95em;margin:.3em 0}.formula span{display:inline-block}
.note,figcaption{font-size:.85em;color:#444;margin:.3em 0}.warnings{background:#fff4dc;border-left:4px solid #e69f00;padding:8px 10px 8px 28px}
.gallery{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(420px,100%),1fr));gap:14px 28px}
figure{margin:8px 0;min-width:0;break-inside:avoid}svg{display:block;max-width:100%;height:auto}#track svg{user-select:none;cursor:col-resize}
.narrow{display:none}@media screen and (max-width:931px){.wide{display:none}.narrow{display:block}}#fault{color:#a33c00}
.picker label{display:inline-block;margin:2px 8px 2px 0;max-width:100%}select,button,input{font:inherit;max-width:100%}.save{font-size:.9em;white-space:nowrap}
@media print{body{max-width:none;font-size:11px}.save,.picker{display:none}h2,h3{break-after:avoid}.gallery{grid-template-columns:1fr 1fr}}`;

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

function idOf({ title }: Part): string {
  return `part-${title.toLowerCase().replace(/[^a-z\d]+/g, "-")}`;
}

function partHtml(one: Part, bytesLeft: number | undefined): string {
  const heading = `<h2>${escapeHtml(one.title)}</h2>${paragraph(one.howToRead)}`;
  const filling = bytesLeft === undefined ? "" : (one.fill?.(bytesLeft) ?? "");
  return `<section id="${idOf(one)}">${heading}${one.content.map(htmlOf).join("")}${filling}</section>`;
}

/** `subject` goes with each plot that is saved. */
export function page(title: string, subject: string, parts: readonly Part[]): string {
  const shown = parts.filter(({ content, fill }) => fill || content.flat().some((one) => one !== ""));
  return pageHtml(title, subject, shown, MAX_BYTES - Buffer.byteLength(pageHtml(title, subject, shown)));
}

function pageHtml(title: string, subject: string, shown: readonly Part[], bytesLeft?: number): string {
  const links = shown.map((one) => `<li><a href="#${idOf(one)}">${escapeHtml(one.title)}</a></li>`);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="tropofit">
<meta name="description" content="${escapeHtml(subject)}">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,"><title>${escapeHtml(title)}</title><style>${STYLE}${TABLE_STYLE}</style></head>
<body><h1>${escapeHtml(title)}</h1>
<nav aria-label="Contents"><ol>${links.join("")}</ol></nav>
${shown.map((one) => partHtml(one, bytesLeft)).join("\n")}
<script>${SCRIPT}${TABLE_SCRIPT}</script></body></html>
`;
}
