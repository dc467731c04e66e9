// What a doubt does to a job: its rows are dropped, kept or accepted, or they stop it. docs/reference/doubts.md has the rules.

import type { Correction } from "../../models/corrections/correction.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { describeDoubts, exclusionOf } from "../../observations/doubts/doubt.js";
import { dropCode, markDropped } from "../../observations/drop-reasons.js";
import type { Ledger } from "../../observations/ledger.js";
import { StoredStations } from "../../observations/normals/merge.js";
import { bearsOn } from "../../observations/remarks.js";
import type { Series } from "../../observations/table.js";
import { wordFor } from "../../observations/table.js";
import { groupBy, sumOf } from "../../support/collections.js";
import { shellWord, TropofitError } from "../../support/errors.js";
import { isAccepted } from "../options/accept.js";
import type { Loaded } from "./select-rows.js";

/** A kind of doubt with more of the rows points at a fault of the whole input. */
const MOST_DROPPED = 0.1;
/** With more of the rows, a cause is sought before stations are left out, since others may share it unseen. */
const MOST_EXCLUDED = 0.5;

/** Higher up, a pressure from sea level raises the doubt `reduced-pressure`, so naming its column cures nothing. */
const REDUCIBLE_BELOW_M = 270;

export interface DoubtOptions {
  screening?: boolean;
  accept?: readonly string[];
}

type Rows = Pick<Loaded, "table" | "stored" | "ledger" | "layouts" | "weather">;

/** The outcome of a doubt whose rows are not dropped. */
function outcomeOf(doubt: Doubt, { screening = true, accept = [] }: DoubtOptions): Doubt["outcome"] {
  return isAccepted(doubt, accept) ? "accepted" : screening ? "open" : "kept";
}

/** For doubts that concern all stations, and so drop no row. */
export function withOutcomes(doubts: readonly Doubt[], options: DoubtOptions): Doubt[] {
  return doubts.map((doubt) => (bearsOn(doubt, []) ? { ...doubt, outcome: outcomeOf(doubt, options) } : doubt));
}

/**
 * Gives each doubt that bears on the models its outcome, and drops the rows of those that hold few. What normals record
 * as dropped or accepted was settled when they were saved.
 */
export function settleDoubts(
  doubts: readonly Doubt[],
  rows: Rows,
  models: readonly Correction[],
  options: DoubtOptions,
): { doubts: Doubt[] } & Pick<Rows, "table" | "stored"> {
  const sensors = models.flatMap(({ needs }) => needs.map(wordFor));
  const isSettled = ({ outcome }: Doubt): boolean => outcome === "dropped" || outcome === "accepted";
  const settled = doubts.map((doubt): Doubt => {
    if (isSettled(doubt)) return doubt;
    const { outcome, ...own } = doubt;
    return bearsOn(doubt, sensors) ? { ...own, outcome: outcomeOf(doubt, options) } : own;
  });
  const { used } = rows.ledger.counts();
  const dropped: Doubt[] = [];
  const unsettled = settled.filter(({ outcome }) => outcome === "open" || outcome === "kept");
  for (const own of groupBy(unsettled, ({ kind }) => kind).values()) {
    const share = own.some(({ station }) => station === null) ? 1 : countRowsIn(own, rows) / used || 0;
    for (const doubt of own) {
      if (share <= MOST_DROPPED) {
        // Without screening, so few rows are kept and withhold no advice.
        doubt.outcome = doubt.outcome === "open" ? "dropped" : "accepted";
        if (doubt.outcome === "dropped") dropped.push(doubt);
      } else {
        const cure = share > MOST_EXCLUDED ? (doubt.cure ?? causeOf(doubt, share, rows)) : exclusionIn(doubt, rows);
        if (cure) doubt.cure = cure;
      }
    }
  }
  return {
    doubts: settled,
    table: withoutDoubted(rows.table, dropped, rows.ledger),
    stored: storedWithout(dropped, rows),
  };
}

const spanOfDoubt = ({ from, to }: Doubt): [number, number] => [Date.parse(from), Date.parse(to)];

/** Returns a function that tells whether a station has a doubt between two times. */
function doubtTest(
  doubts: readonly Doubt[],
): (station: string) => ((firstMs: number, lastMs: number) => boolean) | undefined {
  const byStation = groupBy(doubts, ({ station }) => station);
  return (station) => {
    const spans = byStation.get(station)?.map(spanOfDoubt);
    return spans && ((firstMs, lastMs) => spans.some(([fromMs, toMs]) => firstMs <= toMs && lastMs >= fromMs));
  };
}

function countRowsIn(doubts: readonly Doubt[], { table, stored }: Rows): number {
  const testFor = doubtTest(doubts);
  const ofRows = sumOf(table, ({ name, timeMs }) => {
    const isDoubted = testFor(name);
    return isDoubted ? sumOf(timeMs, (time) => Number(isDoubted(time, time))) : 0;
  });
  return (
    ofRows +
    sumOf(stored.all, ({ name, months }) => {
      const isDoubted = testFor(name);
      return sumOf(months, ({ firstMs, lastMs, n }) => (isDoubted?.(firstMs, lastMs) ? n : 0));
    })
  );
}

export function withoutDoubted(table: readonly Series[], doubts: readonly Doubt[], ledger: Ledger): Series[] {
  const testFor = doubtTest(doubts);
  for (const series of table) {
    const isDoubted = testFor(series.name);
    if (!isDoubted) continue;
    for (const [row, time] of series.timeMs.entries())
      if (isDoubted(time, time)) markDropped(series, dropCode("doubted"), row, row + 1);
  }
  return ledger.removeDropped(table);
}

/** Normals lose whole months. */
function storedWithout(doubts: readonly Doubt[], { stored, ledger }: Rows): StoredStations {
  if (doubts.length === 0) return stored;
  const testFor = doubtTest(doubts);
  const stations = stored.all.map((station) => {
    const isDoubted = testFor(station.name);
    const doubted = station.months.filter(({ firstMs, lastMs }) => isDoubted?.(firstMs, lastMs));
    ledger.drop(
      "doubted",
      sumOf(doubted, ({ n }) => n),
      station.name,
    );
    return { ...station, months: station.months.filter((month) => !doubted.includes(month)) };
  });
  return new StoredStations(stations);
}

/** The flag that mends the cause of a doubt about most rows, or leaves out a period that has its own. */
function causeOf(doubt: Doubt, share: number, rows: Rows): string | undefined {
  const columns = rows.layouts.flatMap(({ example, columns }) => {
    const flag = rows.weather.some(({ name }) => name === example) ? "--met-column" : "--column";
    return columns
      .filter(({ field }) => field === "pressure")
      .map(({ name }) => `${flag} ${shellWord(`sea-level-pressure=${name}`)}`);
  });
  const isThroughout = share > 1 - MOST_DROPPED;
  const isLow = rows.table.every(({ name, site }) => name !== doubt.station || site.heightM < REDUCIBLE_BELOW_M);
  if (doubt.kind === "sea-level-pressure" && isThroughout && isLow && new Set(columns).size === 1) return columns[0];
  return isThroughout || doubt.kind === "clock" ? undefined : exclusionIn(doubt, rows);
}

function exclusionIn(doubt: Doubt, { table }: Rows): string {
  const [station, [fromMs, toMs]] = [String(doubt.station), spanOfDoubt(doubt)];
  const timeMs = table.find(({ name }) => name === station)?.timeMs;
  const isWhole = timeMs && fromMs <= timeMs[0] && toMs >= timeMs[timeMs.length - 1] && !station.includes(",");
  return exclusionOf(doubt, Boolean(isWhole));
}

/** What a job fails with while a doubt is open. */
export function stopFor(doubts: readonly Doubt[], ending = ""): TropofitError | undefined {
  const open = doubts.filter(({ outcome }) => outcome === "open");
  if (open.length === 0) return undefined;
  const flags = [...groupBy(open, ({ kind }) => kind)].map(([kind, [{ station }, ...others]]) => {
    const isOneStation = station !== null && others.every((other) => other.station === station);
    return `--accept ${shellWord(isOneStation ? `${kind}:${station}` : kind)}`;
  });
  return new TropofitError(
    [
      `too many rows are in doubt${ending}.`,
      ...describeDoubts(open),
      `If the data are right, ${flags.join(" ")} keeps them`,
    ].join("\n"),
  );
}
