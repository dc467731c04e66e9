// A normal prior as extra rows of the least-squares problem (Gelman et al., Bayesian Data Analysis, 3rd ed., 14.8).

import type { Prior } from "../../models/corrections/correction.js";
import { DAY_MS } from "../../support/calendar.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { inverseNormalMatrix, requireFullRank } from "../algebra/least-squares.js";
import { leaveOneOut, TriangularFactor } from "../algebra/triangular-factor.js";
import { type Months, type StationMonth, splitBy, UNIT_OF } from "../blocks/station-months.js";
import { type Estimator, solutionAt } from "./estimator.js";

/** The weather's memory: rows this far apart are about independent. */
const INDEPENDENT_MS = 3 * DAY_MS;

/** The prior's scatter counts as this many independent rows: about two weeks. */
const ROWS_OF_PRIOR_SCATTER = 5;
/** With few rows the prior carries the posterior, and its variance is known. */
const MIN_DEGREES_OF_FREEDOM = 30;

export function posteriorEstimator(prior: Prior): Estimator {
  return async (problem) => {
    const { model, months, factorAt } = problem;
    const independent = independentRowsIn(months);
    const determined = (posterior: TriangularFactor): TriangularFactor => {
      // A parameter without a prior rests on the rows alone.
      if (prior.sigmas.includes(Number.POSITIVE_INFINITY)) requireFullRank(posterior, model.parameters);
      return posterior;
    };
    const factor = determined(posteriorFactor(factorAt(model.start, months), prior, independent));
    // A short record has not seen the other seasons' scatter, so its own is averaged with the prior's.
    const share = independent / (independent + ROWS_OF_PRIOR_SCATTER);
    return {
      ...solutionAt(problem, model.start, factor),
      classicalCovariance: () => inverseNormalMatrix(factor),
      withoutEach(parts) {
        const others = leaveOneOut(parts.map((part) => factorAt(model.start, part)));
        return (part) =>
          determined(posteriorFactor(others[part], prior, independentRowsIn(parts.toSpliced(part, 1).flat()))).solve();
      },
      posterior: {
        degreesOfFreedom: Math.max(MIN_DEGREES_OF_FREEDOM, Math.floor(independent)),
        errorModel: (own) => ({
          constantM: share * own.constantM + (1 - share) * prior.errorModel.constantM,
          slope: share * own.slope + (1 - share) * prior.errorModel.slope,
        }),
      },
    };
  };
}

/** For the first of a site's months: the count of each set of antennas, since every fold asks again. */
const counted = new WeakMap<StationMonth, Map<string, number>>();

/** Σ min(1, Δt / 3 days), with Δt the time since the site's row before. So a second antenna adds no weather. */
function independentRowsIn(months: Months): number {
  const siteMonths = [...groupBy(months, ({ site }) => site).values()].flatMap((own) =>
    own[0].site.stations.length === 1 ? own.map((part) => [part]) : [...splitBy(own, "month").values()],
  );
  return sumOf(siteMonths, (parts) => {
    const known = counted.get(parts[0]) ?? new Map<string, number>();
    const key = parts.map(UNIT_OF.station).join("\n");
    const count = known.get(key) ?? countIndependentRows(parts);
    counted.set(parts[0], known.set(key, count));
    return count;
  });
}

function countIndependentRows(parts: Months): number {
  const sources = parts.flatMap(({ source, n }) => ("series" in source ? [{ ...source, n }] : []));
  const epochs = sources.flatMap(({ series, start, n }) => [...series.timeMs.subarray(start, start + n)]);
  let beforeMs = Math.max(...sources.map(({ series, start }) => series.timeMs[start - 1] ?? Number.NEGATIVE_INFINITY));
  let count = 0;
  for (const timeMs of Float64Array.from(epochs).sort()) {
    count += Math.min(1, (timeMs - beforeMs) / INDEPENDENT_MS);
    beforeMs = timeMs;
  }
  return count;
}

/**
 * The factor of the posterior, whose normal matrix is λ² XᵀWX + diag(1/σ²). With λ² = N / Σ w r², where r are the
 * residuals at the prior's means, the rows count as N independent ones with that mean square as their variance.
 */
function posteriorFactor(rows: TriangularFactor, { means, sigmas }: Prior, independentRows: number): TriangularFactor {
  const predicted = rows.times(means);
  const misfit = Math.hypot(...rows.explained().map((z, i) => z - predicted[i]), rows.residualNorm());
  // Rows that the prior's means fit exactly would otherwise get an infinite weight.
  const rowScale = Math.sqrt(independentRows) / Math.max(misfit, 1e-9 * rows.columnNorm(means.length), 1e-100);
  const factor = new TriangularFactor(rows.width);
  for (const [j, sigma] of sigmas.entries()) {
    factor.entries[j * rows.width + j] = 1 / sigma;
    factor.entries[j * rows.width + means.length] = means[j] / sigma;
  }
  return factor.merge(rows, rowScale);
}
