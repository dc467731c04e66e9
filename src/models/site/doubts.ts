// What the runtime would flag at a place whatever the weather. Exported code has no flags, so the export says it once.

import { MONTH_NAMES } from "../../support/calendar.js";
import { isPhysicalBackground } from "../atmosphere/plausibility.js";
import { isUnseenHeight, isUnseenMonth, type Training, unseenWeatherTest } from "../coefficients/training.js";
import { type Conditions, emptyConditions } from "../corrections/conditions.js";
import { UNPHYSICAL_BACKGROUND } from "../runtime/chain.js";
import { FLAG_MEANINGS, type Flag } from "../runtime/flags.js";
import { addBackground, isPhysicalClimate, sampleSeasons } from "./climate.js";
import { SiteChain } from "./site-chain.js";
import type { CheckedSiteFile } from "./site-file.js";

function beyondTraining(training: Training, heightM: number, year: readonly Conditions[]): string[] {
  const causes: string[] = [];
  if (isUnseenHeight(training, heightM)) {
    const [low, high] = (training.ranges.heightM ?? []).map(Math.round);
    causes.push(`the height lies well outside the ${low} to ${high} m that the fit saw`);
  }
  const isOtherClimate = unseenWeatherTest(training);
  if (year.some(isOtherClimate)) {
    const when = year.every(isOtherClimate) ? "all year" : "for part of the year";
    causes.push(`the climate lies well outside what the fit saw, ${when}`);
  }
  const unseen = MONTH_NAMES.filter((_, month) => isUnseenMonth(training, month));
  if (unseen.length > 0) causes.push(`the fit saw no season like ${unseen.join(", ")}`);
  return causes;
}

function misplacement(file: CheckedSiteFile): string[] {
  const outcome = file.model === null ? "the next model stands in for it" : "it is used all the same";
  return new SiteChain(file).distrusted().map(({ correction: { name, isLocal } }) => {
    const isElsewhere = isLocal && !file.site.isFittedSite;
    return `the model ${name} ${isElsewhere ? "was fitted at another place" : "was not fitted here for every season or year"}, and ${outcome}`;
  });
}

export function doubtsOfSite(file: CheckedSiteFile): string[] {
  const { site, training } = file;
  const year = sampleSeasons().map((season) => addBackground(emptyConditions(), file.climate, season));
  const doubts: [Flag, string][] = [];
  if (site.isUnknownStation) doubts.push(["unknown-station", FLAG_MEANINGS["unknown-station"]]);

  doubts.push(...misplacement(file).map((cause): [Flag, string] => ["outside-training", cause]));
  for (const cause of training ? beyondTraining(training, site.heightM, year) : []) {
    doubts.push(["outside-training", cause]);
  }
  if (!isPhysicalClimate(file.climate)) doubts.push(["doubtful-background", UNPHYSICAL_BACKGROUND]);
  else if (!year.every(isPhysicalBackground)) {
    doubts.push(["doubtful-background", FLAG_MEANINGS["doubtful-background"]]);
  }
  return doubts.map(([flag, cause]) => `This site is flagged ${flag}: ${cause}.`);
}
