// Which readings of a series a prediction may use. `predict` and `validate` both ask here.

import type { Site } from "../../models/atmosphere/geodesy.js";
import type { Range } from "../../models/atmosphere/physical-ranges.js";
import { clearImplausible, HIGHEST_MISSING_MARK, pressureAnomaliesHpa } from "../../models/atmosphere/plausibility.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { isBeyond, nearRange } from "../../models/coefficients/training.js";
import type { Conditions, Extra } from "../../models/corrections/conditions.js";
import { ALL_SENSORS } from "../../models/corrections/conditions.js";
import type { Evaluate, Outcome } from "../../models/runtime/evaluate.js";
import { flagBit } from "../../models/runtime/flags.js";
import type { SiteInFile } from "../../models/runtime/known-site.js";
import { decodeDrop } from "../drop-reasons.js";
import type { Finding } from "../ledger.js";
import type { Review } from "../screening/review.js";
import { reviewStation } from "../screening/review.js";
import { faultsByRow, setFaultsAside } from "../screening/set-aside.js";
import type { Columns, Series } from "../table.js";
import { conditionsIn, extrasIn } from "../table.js";

/** Some of a station's rows, with what only its whole record and its grid can tell. */
export interface ServedSeries extends Series {
  wholeExtras?: Columns;
  hasPhysicalBackground?: boolean;
}

/** More values than this beyond the training's margin are another unit, and not rare weather. */
const MANY_BEYOND = { count: 1, share: 0.05 };

/** Screening sees a cyclone come and go, which one reading cannot show. So in a series a low is left to it. */
function pressureAnomaliesInSeries(site: Site): Range {
  return [Number.NEGATIVE_INFINITY, pressureAnomaliesHpa(site)[1]];
}

/** Sets aside the faulty and the implausible readings, and returns the rows' flags. The series needs its background. */
export function screenWeather(series: Series, review: Review, findings: Finding[]): Uint8Array {
  const flags = review.screening ? setScreenedAside(series, review, findings) : flagsOfImpossible(series);
  const anomalies = (review.screening ? pressureAnomaliesInSeries : pressureAnomaliesHpa)(series.site);
  const conditionsAt = conditionsIn(series);
  for (let row = 0; row < flags.length; row++) {
    const at = conditionsAt(row);
    if (!clearImplausible(at, anomalies)) continue;
    flags[row] |= flagBit("implausible-weather");
    for (const sensor of ALL_SENSORS) series.columns[sensor]?.fill(at[sensor], row, row + 1);
  }
  return flags;
}

/** For a series whose impossible readings have been set aside. */
function flagsOfImpossible(series: Series): Uint8Array {
  return (
    faultsByRow(series)?.map((code) => code && flagBit("implausible-weather")) ?? new Uint8Array(series.timeMs.length)
  );
}

/** A faulty reading that cannot be real is flagged so too. */
function setScreenedAside(series: Series, review: Review, findings: Finding[]): Uint8Array {
  const anomalies = pressureAnomaliesHpa(series.site);
  const flags = new Uint8Array(series.timeMs.length);
  reviewStation(series, ALL_SENSORS, review, () => {
    const conditionsAt = conditionsIn(series);
    const isReal = faultsByRow(series)?.map((code, row) =>
      Number(
        code !== 0 && decodeDrop(code).reason !== "outside-limits" && !clearImplausible(conditionsAt(row), anomalies),
      ),
    );
    for (const finding of setFaultsAside(series)) findings.push(finding);
    for (const [row, code] of faultsByRow(series)?.entries() ?? []) {
      if (code !== 0) flags[row] = flagBit("sensor-fault") | (isReal?.[row] ? 0 : flagBit("implausible-weather"));
    }
    return isReal !== undefined;
  });
  return flags;
}

/** The extras with many values beyond the training. The others are then wrong too, as 1 okta is for a fraction. */
export function distrustedExtras(
  { training }: CoefficientFile,
  { columns, wholeExtras = columns }: ServedSeries,
): Extra[] {
  return extrasIn(wholeExtras).filter((extra) => {
    const range = nearRange(training, extra);
    let [given, beyond] = [0, 0];
    for (const value of wholeExtras[extra] ?? []) {
      const isOutside = isBeyond(value, range);
      if (Number.isNaN(value) || (isOutside && value <= HIGHEST_MISSING_MARK)) continue;
      given++;
      if (isOutside) beyond++;
    }
    return beyond > Math.max(MANY_BEYOND.count, MANY_BEYOND.share * given);
  });
}

/** Returns a function that evaluates the rows of a series whose weather has been screened. */
export function rowEvaluator(
  evaluate: Evaluate,
  site: SiteInFile,
  distrusted: readonly Extra[],
): (at: Conditions, name?: string) => Outcome {
  const inSeries = { ...site, pressureAnomaliesHpa: pressureAnomaliesInSeries(site.place) };
  return (at, name) => {
    if (name !== undefined || distrusted.length === 0) return evaluate(inSeries, at, name);
    const isGiven = distrusted.some((extra) => Number.isFinite(at[extra]));
    for (const extra of distrusted) at[extra] = Number.NaN;
    const outcome = evaluate(inSeries, at, name);
    if (isGiven) outcome.flags |= flagBit("outside-training");
    return outcome;
  };
}
