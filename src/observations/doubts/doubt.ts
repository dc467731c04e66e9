// Signs of trouble that point at a cause, and at no single row.

import { isoTime } from "../../support/calendar.js";
import { groupBy } from "../../support/collections.js";
import { listSome, shellWord } from "../../support/errors.js";
import type { Series } from "../table.js";

/** For each kind: what is seen, with a place for the stations and their details, and what may cure it. */
const WORDS = {
  clock: [
    "The weather's clock seems off at {}, by the hour at which the temperature peaks.",
    "If its times are local, give their zone with --timezone, or --met-timezone for the --met files. A longitude of the wrong sign looks the same.",
  ],
  "sea-level-pressure": [
    "The pressure seems reduced to sea level at {}.",
    "Use the station's own pressure, or name a table's column with --column sea-level-pressure=NAME, or --met-column for the --met files.",
  ],
  "reduced-pressure": [
    "The delays rest on a pressure that was reduced from sea level with the station's temperature, at {}. A weather service may have used another, and the fit then learns the reduction in place of the weather.",
    "Use the station's own pressure, or an altimeter setting.",
  ],
  barometer: [
    "The pressure stands far from the background's for months at {}. If the barometer is wrong, so are the delays that rest on it.",
    "Check it against another barometer, and check the station's height.",
  ],
  drift: [
    "A sensor seems to drift at {}.",
    "Check its calibration; --exclude-period STATION:FROM/TO leaves out the bad part.",
  ],
  hygrometer: [
    "The hygrometer disagrees with the delays at {}.",
    "Check the units of the humidity and of the delays, and the barometer. --model temperature does without the humidity.",
  ],
  background: ["The background is not physical at {}.", "A finer grid, such as --grid gpt2w-1, may mend that."],
  "background-columns": [
    "The table's background columns contradict each other or their rows at {}.",
    "Check their units; --grid replaces them.",
  ],
  "climate-offset": [
    "The weather stays far from the background at {}.",
    "Check the units, the position and the height.",
  ],
  "date-shift": [
    "The weather's dates seem shifted against the delays' at {}.",
    "Check the logger's date, and --date-order.",
  ],
  "extra-unit": ["An extra seems to be in another unit at {}.", "Give it in one unit throughout."],
  "delay-unit": ["The delays seem to be in another unit at {}.", "Name their unit, as in --column pwv=NAME:cm."],
  "weak-term": [
    "The data barely determine {}.",
    "Such a value means little by itself; the verdict judges the model as a whole. A longer record, or fewer --terms, would firm it up.",
  ],
  "part-year": [
    "A model with seasons or a level of its own has not seen the whole year: {}.",
    "The verdict says nothing of those months, and an annual wave without a prior does not serve far from the fitted ones.",
  ],
  "odd-year": [
    "A year differs from the others by more than weather does: {}.",
    "Check the source and the units of its delays and weather.",
  ],
  miscalibrated: [
    "The coefficients' standard deviation does not hold on these rows: {}.",
    "Either the rows are faulty, or the coefficients do not suit them.",
  ],
} as const;

export const DOUBT_KINDS = Object.keys(WORDS);

/** A sign of trouble in the data or the fit. */
export interface Doubt {
  kind: keyof typeof WORDS;
  /** Null for a doubt about all stations, or about the fit. */
  station: string | null;
  from: string;
  to: string;
  /** What was seen, in words. */
  detail: string;
  /** Set where only this sensor or extra is in doubt, and the reference delays do not rest on it. */
  sensor?: string | undefined;
  /** The flags that would mend it, where the rows tell them. */
  cure?: string;
  /** What became of its rows, where it bears on the job. "kept" is for a job without screening. */
  outcome?: "dropped" | "accepted" | "kept" | "open";
  /** Set where it is about only one of several coefficient files. */
  file?: string;
  /** Set where an earlier run found it, and its normals carry it. */
  fromNormals?: true;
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

const MOST_CURES = 4;
const OUTCOMES = { dropped: "Those rows are dropped.", accepted: "The doubt is accepted, and those rows are kept." };

/** One warning for each kind, and for each outcome. A cure that the rows tell comes before the general advice. */
export function describeDoubts(doubts: readonly Doubt[]): string[] {
  const place = ({ station, from, to, detail }: Doubt): string =>
    station === null ? detail : `${station} (${detail}, ${from.slice(0, 10)}/${to.slice(0, 10)})`;
  return [...groupBy(doubts, ({ kind, outcome }) => `${kind} ${outcome}`).values()].map((own) => {
    const [{ kind, outcome }] = own;
    const [seen, advice] = WORDS[kind];
    const cures = [...new Set(own.flatMap(({ cure }) => cure ?? []))];
    const more =
      cures.length > MOST_CURES ? `, and the ${cures.length - MOST_CURES} further cures under doubts in --json` : "";
    const remedy =
      cures.length > 0 ? `Give ${cures.slice(0, MOST_CURES).join(" ")}${more} to mend that. ${advice}` : advice;
    const ending =
      outcome === "accepted" ? OUTCOMES.accepted : outcome === "dropped" ? `${OUTCOMES.dropped} ${advice}` : remedy;
    return `${seen.replace("{}", () => listSome(own.map(place), 4))} ${ending}`;
  });
}

/** The flag that leaves out a doubt's rows, as a shell takes it. */
export function exclusionOf({ station, from, to }: Doubt, isWholeStation: boolean): string {
  return isWholeStation
    ? `--exclude ${shellWord(String(station))}`
    : `--exclude-period ${shellWord(`${station}:${from.slice(0, 10)}/${to.slice(0, 10)}`)}`;
}
