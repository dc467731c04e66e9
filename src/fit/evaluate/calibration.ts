// Whether a file's σ holds on rows that it did not see.

import { sigmaOf } from "../../models/coefficients/fitted-model.js";
import { column, conditionsIn } from "../../observations/table.js";
import { inSeries, type Months } from "../blocks/station-months.js";
import type { Candidate } from "../verdict/candidate.js";
import { independenceIn } from "./years.js";

/** What sound rows may show: anywhere, more where they lie in one area, and more for each draw of the weather. */
const ALLOWED = {
  bias: { everywhere: 0.5, inAnArea: 0.3, ofADraw: 2.5 },
  logSize: { everywhere: 0.25, inAnArea: 0.1, ofADraw: 1.5 },
};
/** In σ. A few wilder rows must not decide for all. */
const WILD = 5;

/** Of the differences, each divided by its σ. They should have the mean 0 and the RMS 1. */
export interface Calibration {
  bias: number;
  size: number;
  /** The share within 1.96. */
  coverage95: number;
}

/** As the runtime predicts. NaN where there is no σ. */
export function calibrationOf({ valuesIn, seriesFor }: Candidate, months: Months): Calibration {
  let [n, sum, squares, covered] = [0, 0, 0, 0];
  for (const month of months) {
    const [fit, { source }] = [valuesIn(month), inSeries(month, seriesFor)];
    if (!fit.errorModel || !("series" in source)) return { bias: Number.NaN, size: Number.NaN, coverage95: Number.NaN };
    const [conditionsAt, referenceM] = [conditionsIn(source.series), column(source.series, "zwdM")];
    const partials = new Float64Array(fit.values.length);
    for (let row = source.start; row < source.start + month.n; row++, n++) {
      const zwdM = Math.max(0, fit.model.zwdM(fit.values, conditionsAt(row), partials));
      const size = (zwdM - referenceM[row]) / Number(sigmaOf(fit, zwdM, partials)) || 0;
      const bounded = Math.max(-WILD, Math.min(WILD, size));
      sum += bounded;
      squares += bounded * bounded;
      if (Math.abs(size) <= 1.96) covered++;
    }
  }
  return { bias: sum / n, size: Math.sqrt(squares / n), coverage95: covered / n };
}

export function isMiscalibrated({ bias, size }: Calibration, months: Months): boolean {
  const { areas, draws } = independenceIn(months)(months);
  const limitOf = ({ everywhere, inAnArea, ofADraw }: typeof ALLOWED.bias): number =>
    everywhere + inAnArea / Math.sqrt(areas) + ofADraw / Math.sqrt(draws);
  return Math.abs(bias) > limitOf(ALLOWED.bias) || Math.log(size) > limitOf(ALLOWED.logSize);
}
