// What each cluster contributes to a fit, and the cluster-robust statistics that follow from it.

import type { Correction } from "../../models/corrections/correction.js";
import { sumOf } from "../../support/collections.js";
import { inverseNormalMatrix, requirePartFullRank, Undetermined } from "../algebra/least-squares.js";
import { leaveOneOut, type TriangularFactor } from "../algebra/triangular-factor.js";
import type { Cluster } from "../blocks/clusters.js";
import type { Months } from "../blocks/station-months.js";
import type { Contribution, Solution } from "../solvers/estimator.js";

/** Contributions add up. */
export function contributionOf(solution: Solution, cluster: Cluster): Contribution {
  if (!cluster.parts) return solution.contributionOf(cluster.rows());
  return cluster.parts
    .map((part) => contributionOf(solution, part))
    .reduce((sum, { information, score }) => ({
      information: sum.information.copy().merge(information),
      score: sum.score.map((value, j) => value + score[j]),
    }));
}

/**
 * How the values move without each cluster: −(H − H₍g₎)⁻¹ s₍g₎. That is exact for a linear least-squares fit, and one
 * Newton step for any other.
 */
export function jackknifeShifts(
  clusters: readonly Contribution[],
  whole: TriangularFactor,
  parameters: readonly string[],
  nameOf: (cluster: number) => string,
): number[][] {
  return leaveOneOut(clusters.map(({ information }) => information)).map((others, g) => {
    try {
      requirePartFullRank(others, whole, parameters);
    } catch (error) {
      if (!(error instanceof Undetermined)) throw error;
      throw new Undetermined(
        `without ${nameOf(g)}, ${error.message}. So there is no jackknife; try other clusters, as with --cluster-by`,
      );
    }
    return others.solveNormal(clusters[g].score).map((step) => -step);
  });
}

/** H⁻¹ s₍g₎ for each cluster. The sum of their outer products is the sandwich estimator. */
export function sandwichShifts(clusters: readonly Contribution[], whole: TriangularFactor): number[][] {
  return clusters.map(({ score }) => whole.solveNormal(score));
}

/** scale · Σ d dᵀ */
export function sumOfOuterProducts(shifts: readonly number[][], scale: number): number[][] {
  return shifts[0].map((_, i) => shifts[0].map((_, j) => scale * shifts.reduce((sum, d) => sum + d[i] * d[j], 0)));
}

/**
 * (Σγ)² / Σγ² for each parameter, where γ₍g₎ = aᵀ H₍g₎ a is the cluster's share of the information on it, and a is the
 * parameter's column of H⁻¹. Carter, Schnepel and Steigerwald (2017), Review of Economics and Statistics 99(4),
 * 698-709, doi:10.1162/REST_a_00639.
 */
export function effectiveClusters(clusters: readonly Contribution[], whole: TriangularFactor): number[] {
  return inverseNormalMatrix(whole).map((a) =>
    effectiveCount(clusters.map(({ information }) => sumOf(information.times(a), (x) => x * x))),
  );
}

export function effectiveCount(shares: readonly number[]): number {
  return sumOf(shares, Number) ** 2 / sumOf(shares, (share) => share ** 2);
}

/** How the values move without each of the clusters. Empty if one of them carries a parameter alone. */
export function shiftsWithoutEach(solution: Solution, clusters: readonly Months[], model: Correction): number[][] {
  const parts = clusters.map((months) => solution.contributionOf(months));
  try {
    return jackknifeShifts(parts, solution.information(), model.parameters, String);
  } catch (error) {
    if (error instanceof Undetermined) return [];
    throw error;
  }
}
