// One station's two charts from the data that the page carries. Like time-chart.ts, this also runs in the page.
import * as charts from "./time-chart.js";

const { timeChartSvg } = charts;

/** Whole numbers, each less the one before, which keeps the page small. Null is missing. */
export type Steps = (number | null)[];

export interface StationData {
  name: string;
  /** Cut to fit a chart. */
  heading: string;
  fromMs: number;
  toMs: number;
  /** Times are in `unitMs`, and delays in tenths of a millimetre. Absent where screening left no row. */
  track?: { unitMs: number; binMs: number; times: Steps; lines: Steps[] };
  /** Departures are in hundredths of their unit. */
  sensors: {
    span: string;
    fromMs: number;
    toMs: number;
    days: Steps;
    lanes: { label: string; least: number; values: Steps; shaded: { fromMs: number; toMs: number }[] }[];
  };
}

export interface StationsData {
  /** Of each line of a track: the reference, the background, and then the models. */
  legend: [label: string, colour: string][];
  /** The line of the model whose differences are shown. */
  primary: number;
  synthetic: boolean;
  stations: StationData[];
}

interface Drawn {
  name: string;
  svg: string;
  caption: string;
  /** For the chart in which a period can be dragged: the pixels of its ends. */
  axis?: [left: number, right: number];
}

function valuesOf(steps: Steps, unit: number): number[] {
  let sum = 0;
  return steps.map((step) => {
    sum += step ?? 0;
    return step === null ? Number.NaN : sum * unit;
  });
}

function describeSpan(ms: number): string {
  const [size, unit] = ms >= 2 * 864e5 ? [864e5, "days"] : ms >= 2 * 36e5 ? [36e5, "hours"] : [6e4, "minutes"];
  return `${Number((ms / size).toPrecision(2))} ${unit}`;
}

export function stationCharts(data: StationsData, index: number, width: number, period?: number[]): Drawn[] {
  const { name, heading, track, sensors, ...whole } = data.stations[index];
  const mark: [string, string][] = data.synthetic ? [["(synthetic data)", ""]] : [];
  const file = name.replace(/[^\p{L}\p{N}-]+/gu, "_");
  const drawn: Drawn[] = [];
  if (track) {
    const values = track.lines.map((steps) => valuesOf(steps, 0.01));
    const line = (l: number, lineWidth: number): charts.TimeLine => ({
      values: values[l],
      colour: data.legend[l][1],
      width: lineWidth,
    });
    const less = (l: number): charts.TimeLine => ({
      ...line(l, 1),
      values: values[l].map((cm, i) => cm - values[0][i]),
    });
    const others = [...values.keys()].filter((l) => l > 1 && l !== data.primary);
    const [fromMs, toMs] = period ?? [whole.fromMs, whole.toMs];
    const { svg, binMs, left, right } = timeChartSvg({
      heading,
      legend: [...data.legend, ...mark],
      timeMs: valuesOf(track.times, track.unitMs),
      panels: [
        // The reference is drawn last and thin, so that neither it nor the model hides the other.
        {
          label: "zenith wet delay (cm)",
          height: 220,
          lines: [...others.map((l) => line(l, 0.8)), line(1, 1.6), line(data.primary, 2), line(0, 0.8)],
        },
        { label: "model − reference (cm)", height: 120, least: 1, lines: [less(1), less(data.primary)] },
      ],
      fromMs,
      toMs,
      width,
    });
    const meanMs = Math.max(binMs, track.binMs);
    const caption = `${name}: the reference and each prediction${meanMs > 0 ? `, as means over ${describeSpan(meanMs)}` : ""}.`;
    drawn.push({ name: `station-${file}`, svg, caption, axis: [left, right] });
  }
  const dropped: [string, string][] = sensors.lanes.some(({ shaded }) => shaded.length > 0)
    ? [["dropped", "#f5d391"]]
    : [];
  const { svg } = timeChartSvg({
    heading,
    legend: [...dropped, ...mark],
    timeMs: valuesOf(sensors.days, 864e5),
    panels: sensors.lanes.map(({ values, ...lane }) => ({
      ...lane,
      height: 90,
      lines: [{ values: valuesOf(values, 0.01), colour: "#0072b2", width: 2 }],
    })),
    fromMs: sensors.fromMs,
    toMs: sensors.toMs,
    width,
  });
  return [
    ...drawn,
    { name: `sensors-${file}`, svg, caption: `${name}: each sensor's ${sensors.span} departure from the background.` },
  ];
}

/** Runs in the page: draws the station and the period that the reader picks. */
function runStationPicker(): void {
  const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
  const data: StationsData = JSON.parse(byId("stations").textContent ?? "");
  const [picker, holder] = [byId<HTMLSelectElement>("station"), byId("track")];
  const dates = [byId<HTMLInputElement>("from"), byId<HTMLInputElement>("to")];
  const blank = holder.children[0].cloneNode(true) as HTMLElement;
  let period: number[] = [];
  let drawn: Drawn[] = [];
  const draw = (): void => {
    drawn = stationCharts(data, picker.selectedIndex, Math.max(280, holder.clientWidth), period);
    const figures = drawn.map(({ name, svg, caption }) => {
      const figure = blank.cloneNode(true) as HTMLElement;
      figure.dataset.name = name;
      figure.children[0].innerHTML = svg;
      figure.children[1].childNodes[0].textContent = `${caption} `;
      return figure;
    });
    holder.replaceChildren(...figures);
  };
  const show = (wanted: number[] = []): void => {
    const { fromMs, toMs } = data.stations[picker.selectedIndex];
    const [from, to] = [Math.max(fromMs, wanted[0]), Math.min(toMs, wanted[1])];
    period = to - from >= 6e5 ? [from, to] : [fromMs, toMs];
    for (const [i, date] of dates.entries()) date.valueAsNumber = 864e5 * Math.floor((period[i] - i) / 864e5);
    draw();
  };
  const timeAt = ({ clientX }: MouseEvent): number => {
    const [left, right] = drawn[0].axis ?? [];
    const share = (clientX - holder.getBoundingClientRect().left - Number(left)) / (Number(right) - Number(left));
    return period[0] + share * (period[1] - period[0]);
  };
  let pressedMs = Number.NaN;
  holder.addEventListener("mousedown", (event) => {
    pressedMs = holder.children[0].children[0].contains(event.target as Node) ? timeAt(event) : Number.NaN;
  });
  addEventListener("mouseup", (event) => {
    const ends = [pressedMs, timeAt(event)].sort((a, b) => a - b);
    if (ends[1] - ends[0] > 0.005 * (period[1] - period[0])) show(ends);
    pressedMs = Number.NaN;
  });
  for (const date of dates) {
    date.addEventListener("change", () => {
      const [from, to] = [dates[0].valueAsNumber, dates[1].valueAsNumber + 864e5];
      // The fields are left alone, since the reader may still be typing.
      if (!(from < to && from > -2.3e12 && to < 7.3e12)) return;
      period = [from, to];
      draw();
    });
  }
  picker.addEventListener("change", () => show());
  byId("whole").addEventListener("click", () => show());
  addEventListener("resize", draw);
  addEventListener("pageshow", () => show());
  show();
}

export const STATION_SCRIPT = `${[...charts.TIME_CHART_FUNCTIONS, valuesOf, describeSpan, stationCharts].join("\n")}\n(${runStationPicker})();`;
