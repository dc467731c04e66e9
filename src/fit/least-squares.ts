// The fit's solver and covariance, for columns that a program brings.

import { groupBy } from "../support/collections.js";
import { quote, TropofitError, usageError } from "../support/errors.js";
import { isObject } from "../support/shape.js";
import { suggestion } from "../support/suggest.js";
import { classicalCovariance, requireFullRank, standardErrorsOf } from "./algebra/least-squares.js";
import { TriangularFactor } from "./algebra/triangular-factor.js";
import { clusteredCovariance } from "./estimate/covariance.js";
import { intervalsOf } from "./estimate/estimate.js";
import { contributionOfPart } from "./solvers/estimator.js";

export interface LeastSquaresInput {
  /** One for each parameter. */
  columns: readonly ArrayLike<number>[];
  y: ArrayLike<number>;
  /** Each above zero, such as 1/σ². */
  weights?: ArrayLike<number> | undefined;
  /** A label for each row. Rows with the same label need not be independent. */
  clusters?: ArrayLike<string | number> | undefined;
}

export interface LeastSquaresResult {
  values: number[];
  covariance: number[][];
  standardErrors: number[];
  confidence95: [number, number][];
}

const KEYS = ["columns", "y", "weights", "clusters"];

function checkList(
  list: ArrayLike<unknown>,
  name: string,
  n: number,
  what: string,
  holds: (value: unknown) => boolean,
): void {
  if (typeof list !== "object" || list?.length !== n) {
    throw usageError(`${name} must be an array as long as y, which has ${n} values, but its length is ${list?.length}`);
  }
  for (let row = 0; row < n; row++) {
    if (!holds(list[row])) throw new TropofitError(`${name}, row ${row}: ${String(list[row])} is not ${what}`);
  }
}

function check(input: LeastSquaresInput): void {
  const { columns, y, weights, clusters } = input ?? {};
  if (!isObject(input) || !Array.isArray(columns) || columns.length === 0 || !Number.isInteger(y?.length)) {
    throw usageError("leastSquares needs { columns, y }: a list of one or more arrays, and an array");
  }
  const unknown = Object.keys(input).find((key) => suggestion(key, KEYS) && !KEYS.includes(key));
  if (unknown) throw usageError(`unknown option ${quote(unknown)}.${suggestion(unknown, KEYS)}`);
  checkList(y, "y", y.length, "a finite number", Number.isFinite);
  for (const [j, column] of columns.entries())
    checkList(column, `column ${j}`, y.length, "a finite number", Number.isFinite);
  if (weights)
    checkList(weights, "weights", y.length, "a number above zero", (w) => Number.isFinite(w) && Number(w) > 0);
  if (clusters)
    checkList(
      clusters,
      "clusters",
      y.length,
      "a label",
      (label) => typeof label === "string" || Number.isFinite(label),
    );
  if (y.length <= columns.length) {
    throw new TropofitError(
      `too few rows: ${y.length}, but ${columns.length} columns with errors take ${columns.length + 1}`,
    );
  }
}

/**
 * Solves as `fit` does. The covariance is the jackknife over the clusters, as with `--cluster-by site`, or without
 * them the classical one.
 *
 * @example
 * const { columns, y, site } = await design({ inputs: ["delays.csv"], terms: ["T", "e"] });
 * const { values, confidence95 } = leastSquares({ columns, y, clusters: site });
 *
 * @throws {TropofitError} For lengths that differ, a value that is not finite, or a deficient rank.
 */
export function leastSquares(input: LeastSquaresInput): LeastSquaresResult {
  check(input);
  const { columns, y, weights, clusters } = input;
  const [n, names] = [y.length, columns.map((_, j) => `column ${j}`)];
  const parts = [...groupBy(new Int32Array(n).keys(), (row) => clusters?.[row] ?? 0)].map(([label, rows]) => {
    const weighted = (column: ArrayLike<number>): Float64Array =>
      Float64Array.from(rows, (row) => column[row] * Math.sqrt(weights?.[row] ?? 1));
    return {
      name: `the cluster ${quote(String(label))}`,
      factor: TriangularFactor.ofColumns([...columns, y].map(weighted)),
    };
  });
  if (clusters && parts.length < 2)
    throw new TropofitError("the jackknife needs two clusters or more, but all rows have one label");
  const whole = parts.reduce((sum, { factor }) => sum.merge(factor), new TriangularFactor(columns.length + 1));
  requireFullRank(whole, names);
  const contributions = parts.map(({ factor }) => contributionOfPart(factor, whole));
  const { covariance, degreesOfFreedom } = clusters
    ? clusteredCovariance(whole, contributions, "jackknife", "site", parts, names, n)
    : { covariance: classicalCovariance(whole, n), degreesOfFreedom: names.map(() => n - names.length) };
  const values = whole.solve();
  return {
    values,
    covariance,
    standardErrors: standardErrorsOf(covariance),
    confidence95: intervalsOf({ values, covariance, degreesOfFreedom }),
  };
}
