// What the caption of a station's chart says of the period that it shows. Like time-chart.ts, this also runs in the page.
import type { DroppedMark, Period } from "./time-chart.js";

export interface Track {
  timeMs: number[];
  /** The reference, the background, and then the models. */
  values: number[][];
  /** How many rows each point stands for. */
  rows: number[];
}

export interface PeriodFigures {
  used: number;
  dropped: number;
  /** False where the period's end cuts a box of dropped rows, which then counts by its share of time. */
  isDroppedExact: boolean;
  /** By how much the model lowers the background's mean absolute difference, over the track's points. */
  gainPct: number | null;
}

export function figuresIn(
  view: Period,
  { timeMs, values, rows }: Track,
  model: number,
  marks: DroppedMark[],
): PeriodFigures {
  let [used, before, after] = [0, 0, 0];
  for (const [i, ms] of timeMs.entries()) {
    if (ms < view.fromMs || ms > view.toMs || rows[i] === 0) continue;
    used += rows[i];
    before += rows[i] * Math.abs(values[1][i] - values[0][i]);
    after += rows[i] * Math.abs(values[model][i] - values[0][i]);
  }
  const shares = marks.map(({ fromMs, toMs }) =>
    fromMs === toMs ? 1 : (Math.min(toMs, view.toMs) - Math.max(fromMs, view.fromMs)) / (toMs - fromMs),
  );
  return {
    used,
    dropped: marks.reduce((sum, mark, i) => sum + Math.ceil(shares[i] * mark.rows), 0),
    isDroppedExact: shares.every((share) => share === 1),
    gainPct: before > 0 ? 100 * (1 - after / before) : null,
  };
}

function countRows(rows: number, noun = "row"): string {
  return `${String(rows).replace(/\B(?=(\d{3})+$)/g, ",")} ${noun}${rows === 1 ? "" : "s"}`;
}

/** The whole record's own figures are exact. Those of a part come from the points, which may be means of rows. */
export function describeFigures(
  { used, dropped, isDroppedExact, gainPct }: PeriodFigures,
  view: Period,
  record: Period & { gainPct: number | null; rowsInAPoint: number },
): string {
  const isWhole = view.fromMs <= record.fromMs && view.toMs >= record.toMs;
  const isOfMeans = !isWhole && record.rowsInAPoint > 1;
  const gain = isWhole ? record.gainPct : gainPct;
  const facts = [`${isOfMeans ? "about " : ""}${countRows(used)} used`];
  if (dropped > 0) facts.push(`${isDroppedExact ? "" : "about "}${countRows(dropped).split(" ")[0]} dropped`);
  if (gain !== null)
    facts.push(`gain ${Math.round(gain)} %${isOfMeans ? ` on means of ${record.rowsInAPoint} rows` : ""}`);
  const [from, to] = [view.fromMs, view.toMs].map((ms) => new Date(ms).toISOString().slice(0, 16).replace("T", " "));
  return `${isWhole ? "" : `From ${from} to ${to}: `}${facts.join(", ")}.`;
}

/** A sentence for each kind of mark that is no plain dot. */
export function describeMarks(marks: DroppedMark[], beyond: DroppedMark[]): string[] {
  const rowsOf = (some: DroppedMark[]): string =>
    (some.some(({ rows }) => rows > 1) ? "up to " : "") +
    countRows(
      some.reduce((sum, { rows }) => sum + rows, 0),
      "dropped row",
    );
  const blank = marks.filter(({ low }) => Number.isNaN(low));
  const most = Math.max(...marks.map(({ rows }) => rows));
  return [
    ...(most > 1 ? [`A red box spans up to ${countRows(most, "dropped row")}.`] : []),
    ...(beyond.length > 0 ? [`Arrows mark ${rowsOf(beyond)} beyond the axis.`] : []),
    ...(blank.length > 0 ? [`Crosses mark ${rowsOf(blank)} without a delay.`] : []),
  ];
}

export const PERIOD_FUNCTIONS = [figuresIn, countRows, describeFigures, describeMarks];
