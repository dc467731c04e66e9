// The doubts that bear on a verdict, and what it sees in single groups.

import { type Months, spanOf, splitBy, unseenMonths } from "../../fit/blocks/station-months.js";
import { calibrationOf, isMiscalibrated } from "../../fit/evaluate/calibration.js";
import { judgeYears, type Year } from "../../fit/evaluate/years.js";
import type { Candidate } from "../../fit/verdict/candidate.js";
import { BACKGROUND_ALONE } from "../../fit/verdict/candidate.js";
import type { Contest, Recommendation } from "../../fit/verdict/ranking.js";
import type { Trial } from "../../fit/verdict/trial.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { fixed } from "../../report/tables/numbers.js";
import { describeMonths } from "../../support/calendar.js";
import { TropofitError } from "../../support/errors.js";
import { agree } from "../../support/words.js";
import type { DoubtOptions } from "../pipeline/doubted-rows.js";
import { withOutcomes } from "../pipeline/doubted-rows.js";
import type { Run } from "../pipeline/run.js";

/** For each station, or for the rows as a whole. A fit has already seen the `trained` months. */
export function partYearDoubts(
  models: readonly Correction[],
  months: Months,
  byStation = false,
  trained: readonly number[] = [],
): Doubt[] {
  if (!models.some(({ needsWholeYear }) => needsWholeYear)) return [];
  return (byStation ? [...splitBy(months, "station").values()] : [months]).flatMap((own): Doubt[] => {
    const unseen = unseenMonths(own).filter((month) => !trained.includes(month));
    const [from, to] = spanOf(own);
    const station = byStation ? own[0].station.name : null;
    return unseen.length > 0
      ? [{ kind: "part-year", station, from, to, detail: `not tested in ${describeMonths(unseen)}` }]
      : [];
  });
}

/** Raises a doubt for each odd year. */
export async function checkYears(
  options: DoubtOptions,
  months: Months,
  trial: Trial,
  published: Candidate,
  run: Run,
): Promise<Year[]> {
  const years = await judgeYears(months, (month) => trial.lossOfMonth(published, month), run.pause);
  const doubts = years
    .filter(({ isOdd }) => isOdd)
    .map(({ year, biasM, scatterRatio }): Doubt => {
      const [from, to] = spanOf(splitBy(months, "year").get(year) ?? []);
      const detail = `${year} has a bias of ${fixed(biasM, 1, 100)} cm against them, and ${fixed(scatterRatio, 2)} times their scatter`;
      return { kind: "odd-year", station: null, from, to, detail, cure: `--exclude-period '*:${year}/${year}'` };
    });
  run.doubt(withOutcomes(doubts, options));
  return years;
}

/** Each file is judged as the runtime would use it. */
export function calibrationDoubts(files: readonly Candidate[], months: Months): Doubt[] {
  return files.flatMap((candidate): Doubt[] => {
    const [{ name }, found] = [candidate, calibrationOf(candidate, months)];
    if (!isMiscalibrated(found, months)) return [];
    const [from, to] = spanOf(months);
    const detail = `${name} has a bias of ${fixed(found.bias, 1)} σ, an RMS of ${fixed(found.size, 1)} σ and a coverage of ${fixed(found.coverage95, 0, 100)} %`;
    return [{ kind: "miscalibrated", station: null, from, to, detail, ...(files.length > 1 && { file: name }) }];
  });
}

/** What `--strict` fails with, if the candidate that is judged was shown to be worse. */
export function strictFailure(
  { trial, all, lacks }: Contest,
  name: string | null,
  ending = "",
): TropofitError | undefined {
  const own = lacks ? undefined : all.fits.find((fit) => fit.name === name);
  const better =
    own && [all.published, BACKGROUND_ALONE].find((other) => trial.compare(own, other).verdict === "worse");
  const than = better === BACKGROUND_ALONE ? "the background" : "the published values";
  return better && new TropofitError(`--strict: ${name} predicts worse than ${than}${ending}`);
}

/** What `validate --strict` fails with while a doubt withholds the verdict. */
export function doubtFailure({ doubts }: Recommendation): TropofitError | undefined {
  if (doubts.length === 0) return undefined;
  const bear = `${agree(doubts.length, "doubt", "doubts")} ${doubts.join(" and ")} ${agree(doubts.length, "bears", "bear")}`;
  return new TropofitError(`--strict: the ${bear} on the verdict`);
}
