// Packs every station's series and sensors into the page, which shows one station at a time.
import type { Diagnostics } from "../../../fit/plot-data/diagnostics.js";
import type { DroppedMark } from "../../../fit/plot-data/dropped-rows.js";
import { LANE_NAMES } from "../../../fit/plot-data/sensor-months.js";
import type { StationRecord } from "../../../fit/plot-data/station-records.js";
import { SENSOR_OF } from "../../../observations/table.js";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../support/calendar.js";
import { escapeControls } from "../../tables/section.js";
import { axisLabel, COLOURS, type Style, WIDE } from "../draw.js";
import type { Figure } from "../markup.js";
import { type Packed, pack } from "./packed.js";
import { type StationData, type StationsData, stationCharts } from "./station-view.js";

const OTHER_COLOURS = [COLOURS.purple, COLOURS.green, COLOURS.grey, COLOURS.blue];
const CM = 100;
/** At this resolution two characters hold 80 cm. */
const UNIT = 0.02;
/** Beyond this, a dropped value is a placeholder, and no delay. It is packed as this, and no axis reaches it. */
const WILDEST_DELAY_M = 3;
/** Four characters hold the seconds of a record this long. */
const IN_SECONDS_UP_TO_MS = 190 * DAY_MS;

/** Each with the least departure that fills its lane, so that sound sensors look calm. */
const LANES = {
  temperatureC: { label: "temperature, T − T0 (K)", factor: 1, least: 5 },
  vapourPressureHpa: { label: "vapour pressure, e − e0 (hPa)", factor: 1, least: 5 },
  pressureHpa: { label: "pressure, p − p0 (hPa)", factor: 1, least: 10 },
  zwdM: { label: "wet delay, ZWD − ZWD0 (cm)", factor: CM, least: 5 },
};

function packStation(record: StationRecord, gainPct: number | null | undefined): StationData {
  const { name, fromMs, toMs, track, dropped, sensors } = record;
  const unitMs = toMs - fromMs > IN_SECONDS_UP_TO_MS ? MINUTE_MS : 1000;
  const times = (values: number[]): Packed => pack(values, unitMs);
  const scaled = (values: number[], factor: number): Packed => pack(values, UNIT / factor);
  const droppedLanes = dropped.periods.map(({ sensor }) => LANE_NAMES.findIndex((lane) => SENSOR_OF[lane] === sensor));
  const lanes = LANE_NAMES.map((lane, l) => {
    const values = sensors.levels.map(({ departures }) => departures[lane]);
    return values.some(Number.isFinite) || droppedLanes.includes(l) ? scaled(values, LANES[lane].factor) : null;
  });
  const delays = (values: number[]): Packed =>
    scaled(
      values.map((zwdM) => Math.max(-WILDEST_DELAY_M, Math.min(WILDEST_DELAY_M, zwdM))),
      CM,
    );
  const ofMarks = (key: keyof DroppedMark): number[] => dropped.marks.map((mark) => mark[key]);
  const margin = fromMs < toMs ? 0 : HOUR_MS;
  return {
    name: escapeControls(name),
    heading: axisLabel(name, 22),
    gainPct: typeof gainPct === "number" ? Math.round(gainPct) : null,
    fromMs: unitMs * Math.round(fromMs / unitMs) - margin,
    toMs: unitMs * Math.round(toMs / unitMs) + margin,
    unitMs,
    rowsInAPoint: track.rowsInAPoint,
    monthsInALevel: sensors.monthsInALevel,
    track: [times(track.timeMs), ...track.lines.map((values) => scaled(values, CM))],
    ...(track.rowsInAPoint > 1 && { pointRows: pack(track.rows, 1) }),
    levels: [times(sensors.levels.map((one) => one.fromMs)), times(sensors.levels.map((one) => one.toMs)), ...lanes],
    ...(dropped.count > 0 && {
      droppedRows: [times(ofMarks("fromMs")), delays(ofMarks("lowM"))],
      droppedPeriods: [
        times(dropped.periods.map((one) => one.fromMs)),
        times(dropped.periods.map((one) => one.toMs)),
        pack(droppedLanes, 1),
      ],
    }),
    ...(dropped.marks.length < dropped.count && {
      droppedSpans: [times(ofMarks("toMs")), delays(ofMarks("highM")), pack(ofMarks("rows"), 1)],
    }),
  };
}

export function packStations({ records, stations, lineNames, model }: Diagnostics, { synthetic }: Style): StationsData {
  const others = lineNames.slice(2).filter((name) => name !== model);
  const colourOf = (name: string): string =>
    name === model ? COLOURS.sky : OTHER_COLOURS[others.indexOf(name) % OTHER_COLOURS.length];
  const gains = new Map(stations.map(({ name, gainPct }) => [name, gainPct]));
  return {
    legend: lineNames.map((name, l) => [name, [COLOURS.black, COLOURS.orange][l] ?? colourOf(name)]),
    colours: { level: COLOURS.blue, dropped: COLOURS.red },
    primary: lineNames.indexOf(model),
    lanes: LANE_NAMES.map((lane) => ({ label: LANES[lane].label, least: LANES[lane].least })),
    unit: UNIT,
    wildestCm: CM * WILDEST_DELAY_M,
    synthetic,
    stations: records.map((record) => packStation(record, gains.get(record.name))),
  };
}

/** The charts of the stations with the most rows. */
export function stationFigures(data: StationsData, { records }: Diagnostics, most: number): Figure[] {
  return [...records.keys()]
    .sort((a, b) => records[b].rows - records[a].rows)
    .slice(0, most)
    .sort((a, b) => a - b)
    .flatMap((index) => stationCharts(data, index, WIDE));
}
