// What cross-validation leaves out in turn.

import { groupBy } from "../../support/collections.js";
import { TropofitError } from "../../support/errors.js";
import { clustersOf } from "../blocks/clusters.js";
import { type Months, rowsIn, type StationMonth, splitBy, UNIT_OF } from "../blocks/station-months.js";
import { MIN_DEFAULT_CLUSTERS } from "../estimate/covariance.js";
import type { FoldTerms } from "../solvers/solver.js";

interface FoldKind {
  /** For messages. */
  noun: string;
  split(months: Months): Months[];
  /** What a month's part depends on. */
  key: "station" | "site" | "month";
  /** A part is predicted from those before it alone, so the first is not predicted. */
  isForward?: boolean;
}

const byCluster = (unit: "station" | "site" | "area") => (months: Months) =>
  clustersOf(months, unit).map(({ rows }) => rows());

function byYear(months: Months): Months[] {
  return [...groupBy(months, UNIT_OF.year)].sort(([a], [b]) => a - b).map(([, own]) => own);
}

function byMonth(months: Months): Months[] {
  return [...splitBy(months, "month").values()];
}

const FOLD_KINDS = {
  station: { noun: "station", split: byCluster("station"), key: "station" },
  site: { noun: "site", split: byCluster("site"), key: "site" },
  area: { noun: "area", split: byCluster("area"), key: "site" },
  year: { noun: "year", split: byYear, key: "month" },
  month: { noun: "month", split: byMonth, key: "month" },
  forward: { noun: "year", split: byYear, key: "month", isForward: true },
} satisfies Record<string, FoldKind>;

const KEPT_WHOLE = { station: ["station"], site: ["station", "site"], month: [] } as const;

export type FoldUnit = keyof typeof FOLD_KINDS;
export const FOLD_UNITS = Object.keys(FOLD_KINDS) as FoldUnit[];

export interface Folds extends FoldTerms {
  unit: FoldUnit;
  parts: Months[];
  foldOf(month: StationMonth): number;
  isForward: boolean;
  /** The months that get a prediction, and in how many folds. */
  tested: Months;
  count: number;
}

export function foldsOf(months: Months, unit: FoldUnit): Folds {
  const { split, key, isForward = false }: FoldKind = FOLD_KINDS[unit];
  const parts = split(months);
  const folds = new Map<unknown, number>();
  for (const [fold, own] of parts.entries()) for (const month of own) folds.set(month[key], fold);
  const foldOf = (month: StationMonth): number => folds.get(month[key]) ?? 0;
  return {
    unit,
    parts,
    foldOf,
    isForward,
    tested: isForward ? months.filter((month) => foldOf(month) > 0) : months,
    count: parts.length - Number(isForward),
    keepsWhole: KEPT_WHOLE[key],
    rows: rowsIn(months),
  };
}

/** New sites show what holds anywhere. What is tied to its sites, or has too few, is tried on new months. */
export function foldsFor(months: Months, requested: FoldUnit | undefined, isAnyTiedToSites: boolean): Folds {
  const hasFewSites = clustersOf(months, "site").length < MIN_DEFAULT_CLUSTERS;
  const folds = foldsOf(months, requested ?? (isAnyTiedToSites || hasFewSites ? "month" : "site"));
  if (!requested || folds.parts.length > 1) return folds;
  throw new TropofitError(
    `--cross-validate ${requested} needs two ${FOLD_KINDS[requested].noun}s or more, but the rows have one. Choose another unit`,
  );
}
