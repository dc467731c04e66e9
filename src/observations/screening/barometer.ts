import { pressureLimitHpa, storminessAt } from "../../models/atmosphere/plausibility.js";
import { DAY_MS, HOUR_MS } from "../../support/calendar.js";
import { markFault } from "../drop-reasons.js";
import type { ColumnExtremes } from "../fast/column-extremes.js";
import { firstAtOrAfter, type Series } from "../table.js";
import { anomalySpread, excursions, MIN_ROWS_FOR_A_RECORD } from "./anomaly-spread.js";
import { markSpikes } from "./spikes.js";

const RECORD = { sigmas: 6, leastHpa: 12, polarHpa: 28 };
/** No site has a deep storm every other week. Such a barometer is erratic, and its smaller sags are faults too. */
const ERRATIC = { excursions: 5, oneMoreEachMs: 15 * DAY_MS, sigmas: 3, leastHpa: 8 };
const STORM = { deepestHpa: 130, longestMs: 5 * DAY_MS, shoulderMs: 3 * HOUR_MS };
/** As shares of a low's depth: its least shoulder, what counts as the normal level, and a leap. */
const OF_DEPTH = { shoulder: 0.1, normal: 0.2, leap: 0.6 };

/** Marks pressure far from the background or from the station's own record, and spikes, but no storm. */
export function screenBarometer(series: Series, column: ColumnExtremes): void {
  const { timeMs, site } = series;
  const { values: pressureHpa, background } = column;
  const record = anomalySpread(pressureHpa, background, series.faults.pressure);
  const anomaly = (row: number): number => pressureHpa[row] - (background ? background[row] : 0) - record.median;
  const leastHpa = RECORD.leastHpa + RECORD.polarHpa * storminessAt(site.latDeg);
  const recordLimitHpa = Math.max(leastHpa, RECORD.sigmas * record.sigma);

  const hasRecord = record.count >= MIN_ROWS_FOR_A_RECORD;
  let fromRecord = hasRecord ? excursions(column, record.median, recordLimitHpa) : [];
  const erratic =
    fromRecord.length > ERRATIC.excursions + (timeMs[timeMs.length - 1] - timeMs[0]) / ERRATIC.oneMoreEachMs;
  if (erratic)
    fromRecord = excursions(column, record.median, Math.max(ERRATIC.leastHpa, ERRATIC.sigmas * record.sigma));
  const fromBackground = background ? excursions(column, 0, pressureLimitHpa(site)) : [];

  const inStorm = (row: number): boolean => !erratic && isStormCentre(timeMs, anomaly, row);
  for (const [found, reason] of [
    [fromBackground, "far-from-background"],
    [fromRecord, "far-from-record"],
  ] as const) {
    for (const { start, end, extreme } of found) {
      const storm = timeMs[end - 1] - timeMs[start] <= STORM.longestMs && inStorm(extreme);
      if (!storm) markFault(series, "pressure", reason, start, end);
    }
  }
  markSpikes(series, column, "pressure", inStorm);
}

/** A cyclone is a low with shoulders: hours before and after, the pressure is down too, and it never leaps. */
function isStormCentre(timeMs: Float64Array, anomaly: (row: number) => number, row: number): boolean {
  const depthHpa = -anomaly(row);
  if (!(depthHpa > 0 && depthHpa <= STORM.deepestHpa)) return false;
  const first = Math.max(0, firstAtOrAfter(timeMs, timeMs[row] - STORM.shoulderMs + 1) - 1);
  const last = Math.min(timeMs.length - 1, firstAtOrAfter(timeMs, timeMs[row] + STORM.shoulderMs));
  if (anomaly(first) > -OF_DEPTH.shoulder * depthHpa || anomaly(last) > -OF_DEPTH.shoulder * depthHpa) return false;
  const end = firstAtOrAfter(timeMs, timeMs[row] + STORM.longestMs);
  for (let i = Math.max(1, firstAtOrAfter(timeMs, timeMs[row] - STORM.longestMs)); i < end; i++) {
    // A cyclone's flanks are gentle; a faulty barometer leaves the normal level in one step.
    const fromNormal = Math.min(Math.abs(anomaly(i)), Math.abs(anomaly(i - 1))) < OF_DEPTH.normal * depthHpa;
    const leaps = Math.abs(anomaly(i) - anomaly(i - 1)) > OF_DEPTH.leap * depthHpa;
    if (timeMs[i] - timeMs[i - 1] <= STORM.shoulderMs && fromNormal && leaps) return false;
  }
  return true;
}
