// Signs of trouble that point at a cause, but at no rows. They warn, and drop nothing.

import { isoTime } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import type { Series } from "../table.js";

/** The warning of each kind, for a list of stations with their details. */
const WARNINGS = {
  clock: (at: string) =>
    `The weather's clock seems off at ${at}, by the hour at which the temperature peaks. If its times are local, give their zone ` +
    "with --timezone, or --met-timezone for the --met files. A longitude of the wrong sign looks the same.",
  "sea-level-pressure": (at: string) =>
    `The pressure seems reduced to sea level at ${at}. If it is, name a table's column with --column sea-level-pressure=NAME, ` +
    "or --met-column for the --met files, and it is reduced to the station.",
  "reduced-pressure": (at: string) =>
    `The delays rest on a pressure that was reduced from sea level with the station's temperature, at ${at}. A weather service may have used another ` +
    "temperature, and the fit then learns the reduction in place of the weather. Use the station's own pressure, or an altimeter setting.",
  barometer: (at: string) =>
    `The pressure stands far from the background's for months at ${at}. If the barometer is wrong, so are the delays that rest on it, and a fit ` +
    "learns their error. Check it against another barometer, and check the station's height. --exclude-period STATION:FROM/TO leaves " +
    "such a period out.",
  drift: (at: string) =>
    `A sensor seems to drift at ${at}. Check its calibration; --exclude-period STATION:FROM/TO leaves out the bad part.`,
  hygrometer: (at: string) =>
    `The hygrometer disagrees with the delays at ${at}. Check the humidity, and the delays' unit and barometer. ` +
    "--exclude-period STATION:FROM/TO leaves such a period out, and --model temperature does without the humidity.",
  background: (at: string) =>
    `The background is not physical at ${at}. A finer grid, such as --grid gpt2w-1, may mend that; --exclude leaves a station out.`,
  "background-columns": (at: string) =>
    `The table's background columns contradict each other or their rows at ${at}. Check their units; --grid replaces them.`,
  "climate-offset": (at: string) =>
    `The weather stays far from the background at ${at}. Check the units, the position and the height.`,
  "date-shift": (at: string) =>
    `The weather's dates seem shifted against the delays' at ${at}. No row was dropped for this.`,
  "extra-unit": (at: string) => `An extra seems to be in another unit at ${at}.`,
  "delay-unit": (at: string) => `The delays seem to be in another unit at ${at}.`,
  "weak-term": (at: string) =>
    `The data barely determine ${at}. Such a value means little by itself; the verdict judges the model as a whole. A longer record, or fewer --terms, would firm it up.`,
  "part-year": (at: string) =>
    `A model with seasons or a level of its own has not seen the whole year: ${at}. The verdict says nothing of those ` +
    "months, and an annual wave without a prior does not serve far from the fitted ones.",
  "odd-year": (at: string) =>
    `A year differs from the others by more than weather does: ${at}. Check the source and the units of its delays and weather. ` +
    "--exclude-period '*:YEAR/YEAR' leaves a year out.",
  miscalibrated: (at: string) =>
    `The coefficients' standard deviation does not hold on these rows: ${at}. Either the rows are faulty, or the coefficients do not suit them.`,
};

export const DOUBT_KINDS = Object.keys(WARNINGS);

/** A sign of trouble in the data or the fit that blames no single row. It may withhold advice. */
export interface Doubt {
  kind: keyof typeof WARNINGS;
  /** Null for a doubt about the fit as a whole. */
  station: string | null;
  from: string;
  to: string;
  /** What was seen, in words. */
  detail: string;
  /** Set where only this sensor or extra is in doubt, and the reference delays do not rest on it. */
  sensor?: string | undefined;
  /** The flags that would mend it, where the rows tell them. */
  cure?: string;
  /** What became of its rows, where it bears on the job. */
  outcome?: "dropped" | "accepted" | "kept" | "open";
  /** Set where it is about only one of several coefficient files. */
  file?: string;
}

/** A doubt about the rows from `start` up to `end`. */
export function doubtAbout(
  { name, timeMs }: Series,
  kind: Doubt["kind"],
  detail: string,
  start = 0,
  end = timeMs.length,
): Doubt {
  return { kind, station: name, from: isoTime(timeMs[start]), to: isoTime(timeMs[end - 1]), detail };
}

/** One warning for each kind. */
export function describeDoubts(doubts: readonly Doubt[]): string[] {
  return [...groupBy(doubts, ({ kind }) => kind)].map(([kind, own]) => {
    const place = ({ station, from, to, detail }: Doubt): string =>
      station === null ? detail : `${station} (${detail}, ${from.slice(0, 10)}/${to.slice(0, 10)})`;
    return WARNINGS[kind](listSome(own.map(place), 4));
  });
}
