// The covariance of a fit, and the choice of the clusters that it rests on.
import type { Clustering, ClusterUnit, CovarianceKind, Estimate } from "../../models/coefficients/file.js";
import { studentT975 } from "../algebra/distributions.js";
import { standardErrorsOf, Undetermined } from "../algebra/least-squares.js";
import type { TriangularFactor } from "../algebra/triangular-factor.js";
import { type Cluster, clustersOf } from "../blocks/clusters.js";
import { type Months, rowsIn } from "../blocks/station-months.js";
import type { Contribution, Solution } from "../solvers/estimator.js";
import { contributionOf, effectiveClusters, jackknifeShifts, sandwichShifts, sumOfOuterProducts } from "./jackknife.js";

/** The default keeps the most cautious of these. They have effective degrees of freedom. */
export const DEFAULT_UNITS: readonly ClusterUnit[] = ["site", "area", "block"];
export const MIN_DEFAULT_CLUSTERS = 3;
/** These have G − 1 degrees of freedom. In a group that lacks the one asked for, the first with five stands in. */
const PLAIN_UNITS: readonly ClusterUnit[] = ["station", "month", "day"];
export const MIN_PLAIN_CLUSTERS = 5;
/** Where one cluster dominates, the jackknife itself grows, and Student's t need not grow without bound too. */
const MIN_DEGREES_OF_FREEDOM = 1.5;

export interface CovarianceRequest {
  kind: CovarianceKind;
  /** The user's choice, which holds wherever it gives two clusters or more. */
  clusterBy: ClusterUnit | undefined;
  /** Units that serve only if the user chose them. */
  unsuited: readonly ClusterUnit[];
}

export interface Uncertainty {
  covariance: number[][];
  covarianceKind: Estimate["covarianceKind"];
  clusterBy: ClusterUnit | null;
  clusters: number | null;
  /** For each parameter. */
  degreesOfFreedom: number[];
  /** Where the default chose: what serves each parameter, and all that it chose from. */
  clusterByParameter?: ClusterUnit[];
  clusteringsTried?: Clustering[];
}

type Clustered = Uncertainty & Pick<Clustering, "clusterBy" | "clusters">;

export function hasEffectiveDegreesOfFreedom(unit: ClusterUnit | null): boolean {
  return unit !== null && DEFAULT_UNITS.includes(unit);
}

/** For G clusters that count as fewer, since some carry more of the information than others. */
export function degreesOfFreedomOf(effective: number, clusters: number): number {
  return Math.min(clusters - 1, Math.max(MIN_DEGREES_OF_FREEDOM, Math.round(10 * (effective - 1)) / 10));
}

/** Half the width of each parameter's 95 % interval. */
export function halfWidthsOf({
  covariance,
  degreesOfFreedom,
}: Pick<Uncertainty, "covariance" | "degreesOfFreedom">): number[] {
  return standardErrorsOf(covariance).map((error, j) => studentT975(degreesOfFreedom[j]) * error);
}

export async function uncertaintyOf(
  solution: Solution,
  months: Months,
  parameters: readonly string[],
  { kind, clusterBy, unsuited }: CovarianceRequest,
  pause: () => Promise<void>,
): Promise<Uncertainty> {
  const n = rowsIn(months);
  const { posterior } = solution;
  const classical = (): Uncertainty => ({
    covariance: solution.classicalCovariance(),
    covarianceKind: posterior ? "posterior" : "classical",
    clusterBy: null,
    clusters: null,
    degreesOfFreedom: parameters.map(() => posterior?.degreesOfFreedom ?? n - parameters.length),
  });
  if (kind === "classical" || posterior) return classical();
  const suited = (unit: ClusterUnit): boolean => !unsuited.includes(unit);
  const over = async (unit: ClusterUnit, clusters: Cluster[]): Promise<Clustered> => {
    const parts: Contribution[] = [];
    for (const cluster of clusters) {
      await pause();
      parts.push(contributionOf(solution, cluster));
    }
    return clusteredCovariance(solution.information(), parts, kind, unit, clusters, parameters, n);
  };

  const standIns = clusterBy && PLAIN_UNITS.includes(clusterBy) ? PLAIN_UNITS.filter(suited) : undefined;
  for (const unit of clusterBy ? [clusterBy, ...(standIns ?? [])] : []) {
    const clusters = clustersOf(months, unit);
    if (clusters.length >= (unit === clusterBy ? 2 : MIN_PLAIN_CLUSTERS)) return over(unit, clusters);
  }
  if (standIns) return classical();

  const candidates: Clustered[] = [];
  let failure: Undetermined | undefined;
  for (const unit of DEFAULT_UNITS.filter(suited)) {
    const clusters = clustersOf(months, unit);
    const repeatsSites = unit === "area" && clusters.length === candidates[0]?.clusters;
    if (clusters.length < MIN_DEFAULT_CLUSTERS || repeatsSites) continue;
    try {
      candidates.push(await over(unit, clusters));
    } catch (error) {
      if (!(error instanceof Undetermined)) throw error;
      failure ??= error;
    }
  }
  if (candidates.length > 0) return mostCautious(candidates);
  if (failure) throw failure;
  return classical();
}

/**
 * The jackknife is (G − 1)/G · Σ d dᵀ over the shifts d without each of G clusters: the CV3 of MacKinnon, Nielsen and
 * Webb (2023), Journal of Applied Econometrics 38(5), 671-694, doi:10.1002/jae.2969, equation 18.
 * The sandwich is that of Liang and Zeger (1986), Biometrika 73(1),
 * times statsmodels' G/(G − 1) · (n − 1)/(n − k).
 */
export function clusteredCovariance(
  whole: TriangularFactor,
  parts: readonly Contribution[],
  kind: CovarianceKind,
  unit: ClusterUnit,
  clusters: readonly Pick<Cluster, "name">[],
  parameters: readonly string[],
  n: number,
): Clustered {
  const [g, k] = [clusters.length, parameters.length];
  const nameOf = (cluster: number): string => clusters[cluster].name;
  const covariance =
    kind === "jackknife"
      ? sumOfOuterProducts(jackknifeShifts(parts, whole, parameters, nameOf), (g - 1) / g)
      : sumOfOuterProducts(sandwichShifts(parts, whole), ((g / (g - 1)) * (n - 1)) / (n - k));
  const degreesOfFreedom = PLAIN_UNITS.includes(unit)
    ? parameters.map(() => g - 1)
    : effectiveClusters(parts, whole).map((count) => degreesOfFreedomOf(count, g));
  return { covariance, covarianceKind: kind, clusterBy: unit, clusters: g, degreesOfFreedom };
}

/**
 * Each parameter gets the standard error and the degrees of freedom of its widest interval. The correlations come from
 * one matrix, which keeps the whole a covariance: the one that falls least short of the widest interval of any parameter.
 */
function mostCautious(candidates: readonly Clustered[]): Uncertainty {
  const halfWidths = candidates.map(halfWidthsOf);
  const widest = halfWidths[0].map((_, j) => Math.max(...halfWidths.map((widths) => widths[j])));
  const worstShares = halfWidths.map((widths) =>
    Math.min(...widths.map((width, j) => (widest[j] > 0 ? width / widest[j] : 1))),
  );
  const winner = candidates[worstShares.indexOf(Math.max(...worstShares))];
  const served = widest.map((width, j) => candidates.find((_, c) => halfWidths[c][j] === width) ?? winner);
  const stretch = served.map(({ covariance }, j) => Math.sqrt(covariance[j][j] / winner.covariance[j][j]));
  return {
    ...winner,
    covariance: winner.covariance.map((row, i) =>
      row.map((value, j) => (i === j ? served[j].covariance[j][j] : value && value * (stretch[i] * stretch[j]))),
    ),
    degreesOfFreedom: served.map(({ degreesOfFreedom }, j) => degreesOfFreedom[j]),
    clusterByParameter: served.map(({ clusterBy }) => clusterBy),
    clusteringsTried: candidates.map(({ clusterBy, clusters }, c) => ({
      clusterBy,
      clusters,
      halfWidths95: halfWidths[c],
    })),
  };
}
