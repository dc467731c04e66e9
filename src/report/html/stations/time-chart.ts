// Panels over one axis of time, as SVG. The page carries the source of these functions and draws with them again when
// the reader picks a period, so they use nothing from outside this file. Observable Plot would add 500 kB to the page.

export interface TimeLine {
  colour: string;
  width: number;
  /** NaN parts the line. */
  values: ArrayLike<number>;
}

export interface Period {
  fromMs: number;
  toMs: number;
}

/** One dropped row, or the box that several span. The values are NaN for no delay, and infinite for a placeholder. */
export interface DroppedMark extends Period {
  low: number;
  high: number;
  rows: number;
}

export interface Panel {
  label: string;
  height: number;
  lines?: TimeLine[];
  /** Values that each hold for a period. */
  levels?: (Period & { value: number })[];
  /** Those within the chart's period. */
  dropped?: DroppedMark[];
  /** Whether the axis holds the dropped rows, however far they lie from the lines. */
  fitsDropped?: boolean;
  droppedPeriods: Period[];
  /** For departures: the axis is symmetric about zero, and reaches at least this far. */
  least?: number;
  /** Shown when the panel has nothing else to show. */
  whyEmpty: string;
}

export interface TimeChart extends Period {
  heading: string;
  legend: [label: string, colour: string][];
  timeMs: ArrayLike<number>;
  panels: Panel[];
  colours: { level: string; dropped: string };
  width: number;
}

export interface ChartPart {
  svg: string;
  /** The dropped rows that reach beyond their axis. */
  beyond: DroppedMark[];
}

function escapeText(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** Round times from one to another, about `most` of them, with labels in ISO order and a 24-hour clock. */
function timeTicks(fromMs: number, toMs: number, most: number): [ms: number, label: string][] {
  const hours = [1 / 60, 1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168, 336].find(
    (h) => toMs - fromMs < h * 36e5 * most,
  );
  const ticks: [number, string][] = [];
  if (hours) {
    const stepMs = Math.round(hours * 36e5);
    for (let ms = Math.ceil(fromMs / stepMs) * stepMs; ms <= toMs; ms += stepMs) {
      const iso = new Date(ms).toISOString();
      ticks.push([ms, ms % 864e5 === 0 ? iso.slice(0, 10) : iso.slice(11, 16)]);
    }
    return ticks;
  }
  const months = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600].find((m) => toMs - fromMs < m * 2.63e9 * 1.4 * most) ?? 1200;
  for (let month = Math.floor((12 * new Date(fromMs).getUTCFullYear()) / months) * months; ; month += months) {
    const ms = Date.UTC(Math.floor(month / 12), month % 12);
    if (ms > toMs) return ticks;
    if (ms >= fromMs) ticks.push([ms, new Date(ms).toISOString().slice(0, months < 12 ? 7 : 4)]);
  }
}

/** The points within the period, as means over `binMs` where they would crowd. NaN stands at each gap that is wider. */
function visiblePoints({ timeMs, fromMs, toMs }: TimeChart, values: ArrayLike<number>, binMs: number): number[][] {
  const points: number[][] = [];
  let bin = { startMs: Number.NEGATIVE_INFINITY, lastMs: Number.NEGATIVE_INFINITY, n: 0, timeMs: 0, sum: 0 };
  for (let i = 0; i < timeMs.length; i++) {
    if (timeMs[i] < fromMs || timeMs[i] > toMs || Number.isNaN(values[i])) continue;
    if (timeMs[i] - bin.startMs >= binMs) {
      if (Number.isNaN(values[i - 1]) && timeMs[i] - bin.lastMs > binMs) points.push([Number.NaN, Number.NaN]);
      points.push([]);
      bin = { startMs: timeMs[i], lastMs: 0, n: 0, timeMs: 0, sum: 0 };
    }
    bin = {
      startMs: bin.startMs,
      lastMs: timeMs[i],
      n: bin.n + 1,
      timeMs: bin.timeMs + timeMs[i],
      sum: bin.sum + values[i],
    };
    points[points.length - 1] = [bin.timeMs / bin.n, bin.sum / bin.n];
  }
  return points;
}

function pathOf(points: number[][], x: (ms: number) => number, y: (value: number) => number): string {
  const isGap = (i: number): boolean => !Number.isFinite(points[i]?.[1]);
  const step = ([ms, value]: number[], i: number): string =>
    isGap(i)
      ? ""
      : `${isGap(i - 1) ? "M" : "L"}${x(ms).toFixed(1)} ${y(value).toFixed(1)}${isGap(i - 1) && isGap(i + 1) ? "m-1.5 0h3" : ""}`;
  return points.map(step).join("");
}

/** The ends of the axis. Dropped rows may be wild, so a few widen it only as far again as the other values spread. */
function axisEnds(values: number[], { dropped = [], fitsDropped, least }: Panel): [low: number, high: number] {
  const endsOf = (all: number[]): [number, number] => [
    all.reduce((a, b) => Math.min(a, b), Infinity),
    all.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const [bottom, top] = endsOf(values);
  const spread = Math.max(5, top - bottom);
  const isNear = (value: number): boolean =>
    values.length === 0 || fitsDropped || (value > bottom - spread && value < top + spread);
  const near = dropped
    .flatMap(({ low, high }) => [low, high])
    .filter((value) => Number.isFinite(value) && isNear(value));
  if (values.length + near.length === 0) return [0, 0];
  const [low, high] = endsOf([...values, ...near]);
  const reach = Math.max(least ?? 0, -low, high);
  return least ? [-reach, reach] : [low, Math.max(low + 0.5, high)];
}

/** A band keeps its true width, since many short ones would else cover the rows between. A tick shows the narrowest. */
function droppedPeriodsSvg(chart: TimeChart, panel: Panel, top: number, x: (ms: number) => number): string {
  const spans = panel.droppedPeriods
    .filter(({ fromMs, toMs }) => toMs > chart.fromMs && fromMs < chart.toMs)
    .map(({ fromMs, toMs }) => [x(Math.max(chart.fromMs, fromMs)), x(Math.min(chart.toMs, toMs))]);
  if (spans.length === 0) return "";
  const bands = spans.map(([from, to]) => (to > from ? `M${from} ${top}H${to}v${panel.height}H${from}z` : ""));
  const ticks = spans.map(([from, to]) => `M${from} ${top + panel.height - 2}H${Math.max(to, from + 0.5).toFixed(1)}`);
  const colour = chart.colours.dropped;
  return `<path class="dropped" d="${bands.join("")}" fill="${colour}" opacity="0.2"/><path d="${ticks.join("")}" stroke="${colour}" stroke-width="4"/>`;
}

/** A dot or a box for what the axis holds, an arrow at its edge for what lies beyond, and a cross for no value. */
function droppedRowsSvg(
  { fromMs, toMs, colours }: TimeChart,
  { dropped = [], height }: Panel,
  top: number,
  x: (ms: number) => number,
  y: (value: number) => number,
): ChartPart {
  const [ceiling, floor] = [top + 1, top + height - 5];
  const [dots, boxes, arrows, crosses] = [0, 1, 2, 3].map((): string[] => []);
  const beyond: DroppedMark[] = [];
  for (const mark of dropped) {
    const [left, right] = [x(Math.max(fromMs, mark.fromMs)), x(Math.min(toMs, mark.toMs))];
    const middle = ((left + right) / 2).toFixed(1);
    const [upper, lower] = [y(mark.high), y(mark.low)];
    if (Number.isNaN(mark.low)) crosses.push(`M${middle} ${floor - 4}m-3-3l6 6m0-6l-6 6`);
    if (upper < ceiling) arrows.push(`M${middle} ${ceiling}l3 7h-6z`);
    if (lower > floor) arrows.push(`M${middle} ${floor}l3-7h-6z`);
    if (upper < ceiling || lower > floor) beyond.push(mark);
    const [from, to] = [Math.max(ceiling, upper), Math.min(floor, lower)];
    if (from <= to && mark.rows === 1) dots.push(`M${left} ${from.toFixed(1)}h0`);
    else if (from <= to) boxes.push(`M${left} ${from.toFixed(1)}H${right}V${to.toFixed(1)}H${left}z`);
  }
  const path = (name: string, steps: string[], width: number, fillOpacity = 1): string =>
    steps.length === 0
      ? ""
      : `<path class="${name}" d="${steps.join("")}" fill="${colours.dropped}" fill-opacity="${fillOpacity}" stroke="${colours.dropped}" stroke-width="${width}" stroke-linejoin="round" stroke-linecap="round"/>`;
  const svg = [
    path("dropped-rows", dots, dots.length > 500 ? 1.5 : 3.5),
    path("dropped-boxes", boxes, 1.5, 0.3),
    path("dropped-beyond", arrows, 0),
    path("dropped-blank", crosses, 1.2),
  ];
  return { svg: svg.join(""), beyond };
}

function panelSvg(chart: TimeChart, panel: Panel, top: number, x: (ms: number) => number, binMs: number): ChartPart {
  const { fromMs, toMs, colours } = chart;
  const { lines = [], height } = panel;
  const points = lines.map(({ values }) => visiblePoints(chart, values, binMs));
  const levels = (panel.levels ?? []).filter(
    (one) => one.toMs >= fromMs && one.fromMs <= toMs && Number.isFinite(one.value),
  );
  const values = [...points.flat().map(([, value]) => value), ...levels.map(({ value }) => value)].filter(
    Number.isFinite,
  );
  const [left, right] = [x(fromMs), x(toMs)];
  let svg = `<text x="${left}" y="${top - 5}">${escapeText(panel.label)}</text>${droppedPeriodsSvg(chart, panel, top, x)}`;
  const frame = `<rect x="${left}" y="${top}" width="${right - left}" height="${height}" fill="none" stroke="#999"/>`;
  const [low, high] = axisEnds(values, panel);
  const y = (value: number): number => top + height * (0.93 - (0.86 * (value - low)) / (high - low || 1));
  const dropped = droppedRowsSvg(chart, panel, top, x, y);
  if (low === high) {
    svg += `<text x="${(left + right) / 2}" y="${top + height / 2 + 4}" text-anchor="middle">${escapeText(panel.whyEmpty)}</text>`;
    return { ...dropped, svg: svg + dropped.svg + frame };
  }

  const step =
    [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500].find((size) => y(0) - y(size) >= Math.min(24, height / 6)) ??
    10 ** Math.ceil(Math.log10(high - low));
  for (let tick = Math.ceil(low / step); tick * step <= high; tick++) {
    const at = y(tick * step).toFixed(1);
    const label = String(Number((tick * step).toFixed(1))).replace("-", "−");
    svg += `<line x1="${left}" x2="${right}" y1="${at}" y2="${at}" stroke="${tick === 0 ? "#999" : "#e6e6e6"}"/>`;
    svg += `<text x="${left - 6}" y="${at}" dy="4" text-anchor="end">${label}</text>`;
  }
  const stroke = (name: string, path: string, colour: string, width: number): string =>
    path &&
    `<path class="${name}" d="${path}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round" stroke-linecap="round"/>`;
  const dashes = levels.map(
    (one) => `M${x(Math.max(fromMs, one.fromMs))} ${y(one.value).toFixed(1)}H${x(Math.min(toMs, one.toMs))}`,
  );
  svg += stroke("levels", dashes.join(""), colours.level, 3);
  for (const [l, { colour, width }] of lines.entries()) svg += stroke("line", pathOf(points[l], x, y), colour, width);
  return { ...dropped, svg: svg + dropped.svg + frame };
}

/** Also gives the span that a point is the mean of, or zero, and where the axis starts and ends, in pixels. */
export function timeChartSvg(chart: TimeChart): ChartPart & { binMs: number; left: number; right: number } {
  const { width, fromMs, toMs } = chart;
  const [left, right] = [42, width - 36];
  const x = (ms: number): number => Math.round(10 * (left + ((right - left) * (ms - fromMs)) / (toMs - fromMs))) / 10;
  const shown = Array.from(chart.timeMs).filter((ms) => ms >= fromMs && ms <= toMs).length;
  const binMs = shown > (right - left) / 2 ? (2 * (toMs - fromMs)) / (right - left) : 0;
  let svg = "";
  let [across, top] = [0, 14];
  for (const [label, colour] of [[chart.heading, ""], ...chart.legend]) {
    // A generous width for each letter, since text cannot be measured before it is in a page.
    const size = Array.from(label).reduce(
      (sum, letter) => sum + (/[a-z .,()-]/.test(letter) ? 7 : 12),
      colour ? 26 : 14,
    );
    if (across > 0 && across + size > width) [across, top] = [0, top + 17];
    if (colour) svg += `<rect x="${across}" y="${top - 6}" width="12" height="4" fill="${colour}"/>`;
    svg += `<text x="${across + (colour ? 16 : 0)}" y="${top}"${colour ? "" : ' font-weight="bold"'}>${escapeText(label)}</text>`;
    across += size;
  }
  const beyond: DroppedMark[] = [];
  for (const panel of chart.panels) {
    const drawn = panelSvg(chart, panel, top + 26, x, binMs);
    svg += drawn.svg;
    beyond.push(...drawn.beyond);
    top += 26 + panel.height;
  }
  const ticks = timeTicks(fromMs, toMs, Math.max(2, (right - left) / 90));
  for (const [ms, label] of ticks) {
    svg += `<line x1="${x(ms)}" x2="${x(ms)}" y1="${top}" y2="${top + 5}" stroke="#222"/>`;
    svg += `<text x="${x(ms)}" y="${top + 18}" text-anchor="middle">${label}</text>`;
  }
  const day = ticks.some(([, label]) => !label.includes(":")) ? "" : `, ${new Date(fromMs).toISOString().slice(0, 10)}`;
  svg += `<text x="${(left + right) / 2}" y="${top + 36}" text-anchor="middle">time (UTC)${day}</text>`;
  const attributes = `xmlns="http://www.w3.org/2000/svg" width="${width}" height="${top + 42}" viewBox="0 0 ${width} ${top + 42}"`;
  return {
    svg: `<svg ${attributes} font-family="system-ui, sans-serif" font-size="12" role="img" style="background:#fff">${svg}</svg>`,
    beyond,
    binMs,
    left,
    right,
  };
}

export const TIME_CHART_FUNCTIONS = [
  escapeText,
  timeTicks,
  visiblePoints,
  pathOf,
  axisEnds,
  droppedPeriodsSvg,
  droppedRowsSvg,
  panelSvg,
  timeChartSvg,
];
