// What the runtime would flag at a place whatever the weather. Exported code has no flags, so the export says it once.

import { MONTH_NAMES } from "../../support/calendar.js";
import { isPhysicalBackground } from "../atmosphere/plausibility.js";
import { type Training, trainingTest } from "../coefficients/training.js";
import { emptyConditions } from "../corrections/conditions.js";
import { modelChooser } from "../runtime/choose-model.js";
import { FLAGS, type Flag } from "../runtime/prediction.js";
import { backgroundIn, type SiteBackground, sampleSeasons } from "./climate.js";
import { modelsInUse } from "./models-in-use.js";
import { type CheckedSiteFile, groupsOfSite } from "./site-file.js";

function beyondTraining({ ranges, months }: Training, heightM: number, year: readonly SiteBackground[]): string[] {
  const causes: string[] = [];
  const none = emptyConditions();
  const isOutsideRanges = trainingTest({ ranges, months: MONTH_NAMES.map((_, month) => month + 1) });
  if (isOutsideRanges(none, heightM, 0)) {
    const [low, high] = (ranges.heightM ?? []).map(Math.round);
    causes.push(`the height lies well outside the ${low} to ${high} m that the fit saw`);
  }
  const isOtherClimate = ({ zwdM, temperatureC }: SiteBackground): boolean =>
    isOutsideRanges({ ...none, backgroundZwdM: zwdM, backgroundTemperatureC: temperatureC }, Number.NaN, 0);
  if (year.some(isOtherClimate)) {
    const when = year.every(isOtherClimate) ? "all year" : "for part of the year";
    causes.push(`the climate lies well outside what the fit saw, ${when}`);
  }
  const isOutsideMonths = trainingTest({ ranges: {}, months });
  const unseen = MONTH_NAMES.filter((_, month) => isOutsideMonths(none, heightM, month));
  if (unseen.length > 0) causes.push(`the fit saw no season like ${unseen.join(", ")}`);
  return causes;
}

function misplacement(file: CheckedSiteFile): string[] {
  const choose = modelChooser(file);
  const lineups = groupsOfSite(file).map((group) => choose.lineupAt(file.site, group));
  const misplaced = modelsInUse(file, choose).find((model) => lineups.some((one) => one.misplaced.includes(model)));
  if (!misplaced) return [];
  const { isLocal, parameters, name } = misplaced.correction;
  const standIn = parameters.length === 0 ? "background" : "published formula";
  const cause = file.site.isFittedSite ? "was not fitted here for every season or year" : "was fitted at another place";
  const outcome = isLocal ? "it is used all the same" : `the ${standIn} stands in for it`;
  return [`the model ${isLocal ? name : choose.all[0].correction.name} ${cause}, and ${outcome}`];
}

export function doubtsOfSite(file: CheckedSiteFile): string[] {
  const { site, training } = file;
  const year = sampleSeasons().map((season) => backgroundIn(file.climate, season));
  const doubts: [Flag, string][] = [];
  if (site.isUnknownStation) doubts.push(["unknown-station", FLAGS["unknown-station"]]);

  doubts.push(...misplacement(file).map((cause): [Flag, string] => ["outside-training", cause]));
  for (const cause of training ? beyondTraining(training, site.heightM, year) : []) {
    doubts.push(["outside-training", cause]);
  }
  if (!year.every((day) => isPhysicalBackground(day.temperatureC, day.vapourPressureHpa, day.zwdM))) {
    doubts.push(["doubtful-background", FLAGS["doubtful-background"]]);
  }
  return doubts.map(([flag, cause]) => `This site is flagged ${flag}: ${cause}.`);
}
