// What cross-validation leaves out in turn.

import { monthName } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { TropofitError } from "../../support/errors.js";
import { clustersOf } from "../blocks/clusters.js";
import { type Months, rowsIn, type StationMonth, splitBy, UNIT_OF } from "../blocks/station-months.js";
import { MIN_DEFAULT_CLUSTERS } from "../estimate/covariance.js";
import type { FoldTerms } from "../estimators/solver.js";

interface FoldKind {
  /** For messages. */
  noun: string;
  /** Each part with its name for messages. */
  split(months: Months): [name: string, months: Months][];
  /** What a month's part depends on. */
  key: "station" | "site" | "month";
  /** A part is predicted from those before it alone, so the first is not predicted. */
  isForward?: boolean;
}

const byCluster = (unit: "station" | "site" | "area") => (months: Months) =>
  clustersOf(months, unit).map(({ name, rows }): [string, Months] => [name, rows()]);

function byYear(months: Months): [string, Months][] {
  return [...groupBy(months, UNIT_OF.year)].sort(([a], [b]) => a - b).map(([year, own]) => [`year ${year}`, own]);
}

function byMonth(months: Months): [string, Months][] {
  return [...splitBy(months, "month").values()].map((own) => [`month ${monthName(own[0].month)}`, own]);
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
  names: string[];
  parts: Months[];
  foldOf(month: StationMonth): number;
  isForward: boolean;
  /** The months that get a prediction, and in how many folds. */
  tested: Months;
  count: number;
}

export function foldsOf(months: Months, unit: FoldUnit, isRequested: boolean): Folds {
  const { noun, split, key, isForward = false }: FoldKind = FOLD_KINDS[unit];
  const named = split(months);
  if (isRequested && named.length < 2) {
    throw new TropofitError(
      `--cross-validate ${unit} needs two ${noun}s or more, but the rows have one. Choose another unit`,
    );
  }
  const parts = named.map(([, own]) => own);
  const folds = new Map<unknown, number>();
  for (const [fold, own] of parts.entries()) for (const month of own) folds.set(month[key], fold);
  const foldOf = (month: StationMonth): number => folds.get(month[key]) ?? 0;
  return {
    unit,
    names: named.map(([name]) => name),
    parts,
    foldOf,
    isForward,
    tested: isForward ? months.filter((month) => foldOf(month) > 0) : months,
    count: parts.length - Number(isForward),
    keepsWhole: KEPT_WHOLE[key],
    rows: rowsIn(months),
    isRequested,
  };
}

/** New sites show what holds anywhere. What is tied to its sites, or has too few, is tried on new months. */
export function foldsFor(months: Months, requested: FoldUnit | undefined, isAnyTiedToSites: boolean): Folds {
  if (requested) return foldsOf(months, requested, true);
  const hasFewSites = clustersOf(months, "site").length < MIN_DEFAULT_CLUSTERS;
  return foldsOf(months, isAnyTiedToSites || hasFewSites ? "month" : "site", false);
}
