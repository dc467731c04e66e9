// Whether a file's σ holds on rows that it did not see.

import { sigmaOf } from "../../models/coefficients/fitted-model.js";
import { column } from "../../observations/table.js";
import { linearise } from "../blocks/design.js";
import type { StationMonth } from "../blocks/station-months.js";
import { inSeries, type Months, rowsOfMonth } from "../blocks/station-months.js";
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
export function calibrationOf(candidate: Candidate, months: Months): Calibration {
  let [n, sum, squares, covered] = [0, 0, 0, 0];
  for (const month of months) {
    const referenceM = rowsOfMonth(month, (series) => column(series, "zwdM"));
    const { zwdM, sigmaM } = predictionsIn(candidate, month, referenceM);
    for (let row = 0; row < month.n; row++, n++) {
      if (Number.isNaN(sigmaM[row])) return { bias: Number.NaN, size: Number.NaN, coverage95: Number.NaN };
      const size = (zwdM[row] - referenceM[row]) / sigmaM[row] || 0;
      const bounded = Math.max(-WILD, Math.min(WILD, size));
      sum += bounded;
      squares += bounded * bounded;
      if (Math.abs(size) <= 1.96) covered++;
    }
  }
  return { bias: sum / n, size: Math.sqrt(squares / n), coverage95: covered / n };
}

function predictionsIn(
  candidate: Candidate,
  month: StationMonth,
  referenceM: Float64Array,
): Record<"zwdM" | "sigmaM", Float64Array> {
  if (!("valuesIn" in candidate)) {
    return {
      zwdM: rowsOfMonth(month, (series) => candidate.predictionsFor(series).zwdM),
      sigmaM: rowsOfMonth(month, (series) => candidate.predictionsFor(series).sigmaM),
    };
  }
  const fit = candidate.valuesIn(month);
  const { jacobian, residuals } = linearise(fit.model, fit.values, inSeries(month, candidate.seriesFor), false);
  const [zwdM, sigmaM, partials] = [month.n, month.n, jacobian.length].map((length) => new Float64Array(length));
  for (let row = 0; row < month.n; row++) {
    for (let j = 0; j < partials.length; j++) partials[j] = jacobian[j][row];
    zwdM[row] = Math.max(0, referenceM[row] - residuals[row]);
    sigmaM[row] = sigmaOf(fit, zwdM[row], partials) ?? Number.NaN;
  }
  return { zwdM, sigmaM };
}

export function isMiscalibrated({ bias, size }: Calibration, months: Months): boolean {
  const { areas, draws } = independenceIn(months)(months);
  const limitOf = ({ everywhere, inAnArea, ofADraw }: typeof ALLOWED.bias): number =>
    everywhere + inAnArea / Math.sqrt(areas) + ofADraw / Math.sqrt(draws);
  return Math.abs(bias) > limitOf(ALLOWED.bias) || Math.log(size) > limitOf(ALLOWED.logSize);
}
