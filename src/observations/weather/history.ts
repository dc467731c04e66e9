// Weather stations move, and services correct their coordinates, so a record has a position for each period.
import { distanceM } from "../../models/atmosphere/geodesy.js";
import { isoTime } from "../../support/calendar.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { addPosition, apartM, heightToleranceM } from "../positions.js";
import { type DatedPosition, firstAtOrAfter, type Position, type Series, type Station, type Warn } from "../table.js";

// Within this the weather is the same. Five metres of height are 0.6 hPa, or 1.4 mm of delay.
const SAME_WEATHER_M = 500;
const SAME_PRESSURE_M = 5;
/** Coordinates that are rounded to a hundredth of a degree may lie this far off. */
const SAME_HEIGHT_WITHIN_M = 2000;
/** A ship or a buoy adrift would otherwise add one a row. */
const MAX_PERIODS = 1000;

function isAtOtherHeight(a: Position, b: Position): boolean {
  return Math.abs(a.heightM - b.heightM) > Math.max(SAME_PRESSURE_M, heightToleranceM(a, b));
}

export function addToHistory(station: Station, position: DatedPosition): void {
  const checked: Station = { name: station.name, positions: [] };
  addPosition(checked, position);
  station.history ??= [];
  if (station.history.length < MAX_PERIODS)
    station.history.push(...checked.positions.map((tidy) => ({ ...position, ...tidy })));
}

/** Gives the series the position that holds for most of its rows within the period, and warns if it stood elsewhere too. */
export function settlePosition(series: Series, warn: Warn, firstMs = -Infinity, lastMs = Infinity): void {
  const { history = [], timeMs } = series;
  const rowsAt = ({ fromMs, toMs }: DatedPosition): number =>
    Math.max(0, firstAtOrAfter(timeMs, Math.min(toMs, lastMs) + 1) - firstAtOrAfter(timeMs, Math.max(fromMs, firstMs)));
  const places = [...groupBy(history, ({ latDeg, lonDeg, heightM }) => [latDeg, lonDeg, heightM].join()).values()]
    .map((periods) => ({ position: periods[0], rows: sumOf(periods, rowsAt) }))
    .sort((a, b) => b.rows - a.rows || b.position.fromMs - a.position.fromMs);
  if (places.length === 0) return;
  const isElsewhere = (a: DatedPosition, b: DatedPosition): boolean =>
    apartM(a, b) > SAME_WEATHER_M || isAtOtherHeight(a, b);
  // A service's newer layout may leave out the height that an older one gives.
  const { position } =
    places.find(
      (place) =>
        !Number.isNaN(place.position.heightM) && distanceM(place.position, places[0].position) <= SAME_HEIGHT_WITHIN_M,
    ) ?? places[0];
  addPosition(series, position);
  const other = places.find((place) => place.rows > 0 && isElsewhere(place.position, position))?.position;
  if (!other) return;
  const show = ({ latDeg, lonDeg, heightM, fromMs }: DatedPosition): string =>
    `${latDeg}°, ${lonDeg}°${Number.isNaN(heightM) ? "" : `, ${heightM} m`} from ${isoTime(fromMs).slice(0, 10)}`;
  warn(
    `The station ${series.name} has several positions, such as ${show(position)} and ${show(other)}. ` +
      "The first is used for all rows, and --met takes no pressure from another height; --from and --to can keep to one period.",
  );
}

/** After `settlePosition`. Such a pressure is not carried, since a new height may be a move or only a correction. */
export function clearPressureAtOtherHeights({ history = [], positions, timeMs, columns }: Series): void {
  for (const period of history) {
    if (!positions.every((position) => isAtOtherHeight(position, period))) continue;
    const { fromMs, toMs } = period;
    columns.pressureHpa?.fill(Number.NaN, firstAtOrAfter(timeMs, fromMs), firstAtOrAfter(timeMs, toMs + 1));
  }
}
