// One station's two charts from the data that the page carries. Like time-chart.ts, this also runs in the page.

import * as packing from "./packed.js";
import * as figures from "./period-figures.js";
import * as charts from "./time-chart.js";

// The page has these under their plain names.
const { timeChartSvg } = charts;
const { unpack } = packing;
const { describeFigures, describeMarks, figuresIn } = figures;
type Packed = packing.Packed;

export interface StationData extends charts.Period {
  name: string;
  /** Cut to fit a chart. */
  heading: string;
  /** Of the whole record. */
  gainPct: number | null;
  /** The unit of all its packed times. */
  unitMs: number;
  rowsInAPoint: number;
  monthsInALevel: number;
  track: [times: Packed, ...lines: Packed[]];
  /** In a thinned track: how many rows each point stands for. */
  pointRows?: Packed;
  droppedRows?: [times: Packed, delays: Packed];
  /** Where dropped rows are thinned, each of those is one corner of a box, and this has the opposite one. */
  droppedSpans?: [times: Packed, delays: Packed, rows: Packed];
  droppedPeriods?: [from: Packed, to: Packed, lane: Packed];
  /** Null for a sensor that the station does not have. */
  levels: [from: Packed, to: Packed, ...lanes: (Packed | null)[]];
}

export interface StationsData {
  /** Of each line of a track: the reference, the background, and then the models. */
  legend: [label: string, colour: string][];
  colours: charts.TimeChart["colours"];
  /** The line of the model whose differences are shown. */
  primary: number;
  lanes: { label: string; least: number }[];
  /** The unit of packed delays in centimetres, and of packed departures in the unit of their lane. */
  unit: number;
  /** A dropped delay of this size stands for a placeholder. */
  wildestCm: number;
  synthetic: boolean;
  stations: StationData[];
}

export interface Drawn {
  name: string;
  svg: string;
  caption: string;
  /** The ends of the axis of time, as shares of the chart's width. */
  axis: [left: number, right: number];
}

function describeSpan(ms: number): string {
  const [size, unit] = ms >= 2 * 864e5 ? [864e5, "days"] : ms >= 2 * 36e5 ? [36e5, "hours"] : [6e4, "minutes"];
  return `${Number((ms / size).toPrecision(2))} ${unit}`;
}

function droppedPeriodsOf({ droppedPeriods, unitMs }: StationData): (charts.Period & { lane: number })[] {
  if (!droppedPeriods) return [];
  const [ends, lanes] = [unpack(droppedPeriods[1], unitMs), unpack(droppedPeriods[2], 1)];
  return unpack(droppedPeriods[0], unitMs).map((fromMs, i) => ({ fromMs, toMs: ends[i], lane: lanes[i] }));
}

function droppedMarksIn(
  { unit, wildestCm }: StationsData,
  station: StationData,
  view: charts.Period,
): charts.DroppedMark[] {
  const { droppedRows, droppedSpans, unitMs } = station;
  if (!droppedRows) return [];
  const [[starts, lows], [ends, highs]] = [droppedRows, droppedSpans ?? droppedRows].map(([times, delays]) => [
    unpack(times, unitMs),
    unpack(delays, unit).map((cm) => (Math.abs(cm) > wildestCm - unit / 2 ? cm * Infinity : cm)),
  ]);
  const rows = droppedSpans ? unpack(droppedSpans[2], 1) : [];
  return starts
    .map((fromMs, i) => ({ fromMs, toMs: ends[i], low: lows[i], high: highs[i], rows: rows[i] ?? 1 }))
    .filter(({ fromMs, toMs }) => toMs >= view.fromMs && fromMs <= view.toMs);
}

function trackOf({ unit }: StationsData, { track: [times, ...lines], unitMs, pointRows }: StationData): figures.Track {
  const values = lines.map((line) => unpack(line, unit));
  const rows = pointRows ? unpack(pointRows, 1) : values[0].map((cm) => (Number.isNaN(cm) ? 0 : 1));
  return { timeMs: unpack(times, unitMs), values, rows };
}

function whyEmpty(station: StationData, timeMs: number[], reference: number[], view: charts.Period): string {
  if (view.toMs < station.fromMs || view.fromMs > station.toMs) return "This period lies outside the record.";
  const before = timeMs.findLastIndex((ms) => ms <= view.fromMs);
  const isBetweenMeans = [before, before + 1].some((i) => Number.isFinite(reference[i]));
  const isInside = before >= 0 && before < timeMs.length - 1;
  if (station.rowsInAPoint > 1 && isBetweenMeans && isInside)
    return `No point here: each is the mean of ${station.rowsInAPoint} rows.`;
  return droppedPeriodsOf(station).some(({ fromMs, toMs }) => toMs > view.fromMs && fromMs < view.toMs)
    ? "Screening dropped the rows of this period."
    : "No usable row lies in this period.";
}

function delayPanels(
  data: StationsData,
  station: StationData,
  { timeMs, values }: figures.Track,
  view: charts.Period,
  marks: Pick<charts.Panel, "dropped" | "fitsDropped">,
): Pick<charts.TimeChart, "timeMs" | "panels"> {
  const line = (l: number, width: number): charts.TimeLine => ({ values: values[l], colour: data.legend[l][1], width });
  const less = (l: number): charts.TimeLine => ({ ...line(l, 1), values: values[l].map((cm, i) => cm - values[0][i]) });
  const others = [...values.keys()].filter((l) => l > 1 && l !== data.primary);
  const shared = { droppedPeriods: droppedPeriodsOf(station), whyEmpty: whyEmpty(station, timeMs, values[0], view) };
  const panels: charts.Panel[] = [
    {
      ...shared,
      label: "zenith wet delay (cm)",
      height: 220,
      // The reference is drawn last and thin, so that neither it nor the model hides the other.
      lines: [...others.map((l) => line(l, 0.8)), line(1, 1.6), line(data.primary, 2), line(0, 0.8)],
      ...marks,
    },
    { ...shared, label: "model − reference (cm)", height: 120, least: 1, lines: [less(1), less(data.primary)] },
  ];
  return { timeMs, panels };
}

function sensorPanels(data: StationsData, station: StationData): charts.Panel[] {
  const [from, to, ...lanes] = station.levels;
  const [starts, ends] = [from, to].map((times) => unpack(times, station.unitMs));
  const dropped = droppedPeriodsOf(station);
  return lanes.flatMap((packed, lane) => {
    if (!packed) return [];
    const levels = unpack(packed, data.unit).map((value, i) => ({ fromMs: starts[i], toMs: ends[i], value }));
    const droppedPeriods = dropped.filter((period) => period.lane === lane);
    return [{ ...data.lanes[lane], height: 90, levels, droppedPeriods, whyEmpty: "No usable reading in this period." }];
  });
}

/** Both charts have one axis of time: the `period`, or the whole record. */
export function stationCharts(data: StationsData, index: number, width: number, period?: charts.Period): Drawn[] {
  const station = data.stations[index];
  const { name, heading, rowsInAPoint, monthsInALevel } = station;
  const { fromMs, toMs } = period ?? station;
  const marks: [string, string][] = [];
  if (station.droppedPeriods) marks.push(["dropped", data.colours.dropped]);
  if (data.synthetic) marks.push(["(synthetic data)", ""]);
  const shared = { heading, colours: data.colours, fromMs, toMs, width };
  const [track, dropped] = [trackOf(data, station), droppedMarksIn(data, station, shared)];
  const inPeriod = figuresIn(shared, track, data.primary, dropped);
  const panels = delayPanels(data, station, track, shared, { dropped, fitsDropped: inPeriod.dropped > inPeriod.used });
  const delays = timeChartSvg({ ...shared, legend: [...data.legend, ...marks], ...panels });
  const sensors = timeChartSvg({ ...shared, legend: marks, timeMs: [], panels: sensorPanels(data, station) });

  const axis: Drawn["axis"] = [delays.left / width, delays.right / width];
  const file = name.replace(/[^\p{L}\p{N}-]+/gu, "_");
  const means = delays.binMs > 0 ? describeSpan(delays.binMs) : rowsInAPoint > 1 ? `${rowsInAPoint} rows` : "";
  const sentences = [
    `${name}: the reference and each prediction${means && `, as means over ${means}`}.`,
    describeFigures(inPeriod, shared, station),
    ...describeMarks(dropped, delays.beyond),
  ];
  const span = monthsInALevel === 1 ? "month" : `${monthsInALevel} months`;
  return [
    {
      name: `station-${file}`,
      svg: delays.svg,
      caption: sentences.join(" "),
      axis,
    },
    {
      name: `sensors-${file}`,
      svg: sensors.svg,
      caption: `${name}: each sensor's mean departure from the background in each ${span}, before screening. A dash spans the rows that it is the mean of.`,
      axis,
    },
  ];
}

export const STATION_VIEW_FUNCTIONS = [
  ...charts.TIME_CHART_FUNCTIONS,
  ...figures.PERIOD_FUNCTIONS,
  unpack,
  describeSpan,
  droppedPeriodsOf,
  droppedMarksIn,
  trackOf,
  whyEmpty,
  delayPanels,
  sensorPanels,
  stationCharts,
];
