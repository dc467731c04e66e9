// Packs every station's series and sensors into the page, which shows one station at a time.
import type { Diagnostics } from "../../fit/plot-data/diagnostics.js";
import type { SensorMonths } from "../../fit/plot-data/sensor-months.js";
import type { Track } from "../../fit/plot-data/thinning.js";
import { type BackgroundIdentity, describeBackground } from "../../models/coefficients/file.js";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../support/calendar.js";
import { count } from "../../support/words.js";
import { escapeControls } from "../text/section.js";
import { axisLabel, COLOURS, type Style, WIDE } from "./draw.js";
import { escapeHtml, type Figure, htmlOf, paragraph } from "./markup.js";
import { STATION_SCRIPT, type StationData, type StationsData, type Steps, stationCharts } from "./station-view.js";

const MODEL_LABELS: Record<string, string | undefined> = {
  temperature: "with T",
  "temperature-humidity": "with T and e",
};
const OTHER_COLOURS = [COLOURS.purple, COLOURS.green, COLOURS.red, COLOURS.blue];

/** Each with the least departure that fills its lane, so that sound sensors look calm. */
const LANES = {
  temperatureC: { label: "temperature, T − T0 (K)", factor: 1, least: 5 },
  vapourPressureHpa: { label: "vapour pressure, e − e0 (hPa)", factor: 1, least: 5 },
  pressureHpa: { label: "pressure, p − p0 (hPa)", factor: 1, least: 10 },
  zwdM: { label: "wet delay, ZWD − ZWD0 (cm)", factor: 100, least: 5 },
};

function stepsOf(values: readonly number[], unit: number): Steps {
  let last = 0;
  return values.map((value) => {
    if (!Number.isFinite(value)) return null;
    const step = Math.round(value / unit) - last;
    last += step;
    return step;
  });
}

function packSensors({ fromMs, toMs, monthsInAPoint, lanes }: SensorMonths): StationData["sensors"] {
  return {
    span: monthsInAPoint === 1 ? "monthly" : `${monthsInAPoint}-month`,
    fromMs,
    toMs,
    days: stepsOf(lanes[0]?.points.map(([timeMs]) => timeMs) ?? [], DAY_MS),
    lanes: lanes.map(({ name, points, dropped }) => {
      const { label, factor, least } = LANES[name];
      return {
        label,
        least,
        values: stepsOf(
          points.map(([, value]) => factor * value),
          0.01,
        ),
        shaded: dropped,
      };
    }),
  };
}

function packStation(sensors: SensorMonths, track: Track | undefined): StationData {
  const names = {
    name: escapeControls(sensors.name),
    heading: axisLabel(sensors.name, 22),
    sensors: packSensors(sensors),
  };
  if (!track) return { ...names, fromMs: sensors.fromMs, toMs: sensors.toMs };
  const { timeMs, lines, binMs } = track;
  const [first, last] = [timeMs[0], timeMs[timeMs.length - 1]];
  const unitMs =
    binMs > 10 * HOUR_MS
      ? HOUR_MS
      : timeMs.every((ms) => ms % MINUTE_MS === 0) || binMs > 10 * MINUTE_MS
        ? MINUTE_MS
        : 1000;
  const margin = first < last ? 0 : HOUR_MS;
  return {
    ...names,
    fromMs: unitMs * Math.round(first / unitMs) - margin,
    toMs: unitMs * Math.round(last / unitMs) + margin,
    track: { unitMs, binMs, times: stepsOf(timeMs, unitMs), lines: lines.map((values) => stepsOf(values, 1e-4)) },
  };
}

export function packStations(
  { tracks, sensors, lineNames, model }: Diagnostics,
  background: BackgroundIdentity,
  { synthetic }: Style,
): StationsData {
  const backgroundName =
    background.model === "table" ? "background" : describeBackground({ ...background, resolutionDeg: null });
  const others = lineNames.slice(2).filter((name) => name !== model);
  const colourOf = (name: string): string =>
    name === model ? COLOURS.sky : OTHER_COLOURS[others.indexOf(name) % OTHER_COLOURS.length];
  return {
    legend: [
      ["reference", COLOURS.black],
      [backgroundName, COLOURS.orange],
      ...lineNames.slice(2).map((name): [string, string] => [MODEL_LABELS[name] ?? name, colourOf(name)]),
    ],
    primary: lineNames.indexOf(model),
    synthetic,
    stations: sensors.map((own, i) => packStation(own, tracks[i])),
  };
}

/** The charts of the stations with the most rows. */
export function stationFigures(data: StationsData, { tracks }: Diagnostics, most: number): Figure[] {
  const rowsOf = (index: number): number => tracks[index]?.rows ?? 0;
  return [...data.stations.keys()]
    .sort((a, b) => rowsOf(b) - rowsOf(a))
    .slice(0, most)
    .sort((a, b) => a - b)
    .flatMap((index) => stationCharts(data, index, WIDE));
}

export function stationPicker(data: StationsData, { tracks, sensors, stations }: Diagnostics): string {
  const options = sensors.map(({ name }) => `<option>${escapeHtml(name)}</option>`).join("");
  // The first station is drawn here too, for a viewer that runs no script.
  const figures = stationCharts(data, 0, WIDE).map(htmlOf);
  return [
    tracks.length < stations.length
      ? paragraph(`Thinned to the ${tracks.length} stations with the most rows, of ${count(stations.length)}.`)
      : "",
    `<p class="picker"><label>Station <select id="station">${options}</select></label> `,
    '<label>From <input type="date" id="from"></label> <label>To <input type="date" id="to"></label> ',
    `<button type="button" id="whole">Whole record</button></p><div id="track">${figures.join("")}</div>`,
    `<script type="application/json" id="stations">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`,
    `<script>${STATION_SCRIPT}</script>`,
  ].join("");
}
