// One prediction from known conditions: the part that a single call and a whole series share.
import { PHYSICAL_RANGES } from "../atmosphere/physical-ranges.js";
import { isPhysicalBackground } from "../atmosphere/plausibility.js";
import type { CoefficientFile, Coefficients } from "../coefficients/file.js";
import { coefficientsOf, GLOBAL, sigmaOf } from "../coefficients/fitted-model.js";
import { isUnseenHeight, isUnseenMonth, unseenWeatherTest } from "../coefficients/training.js";
import type { Conditions, Extra } from "../corrections/conditions.js";
import type { Correction } from "../corrections/correction.js";
import { extrasOf } from "../corrections/correction.js";
import { modelChooser } from "./choose-model.js";
import { flagBit } from "./flags.js";
import type { KnownSite, SiteMonth } from "./known-site.js";

const IMPLAUSIBLE_WEATHER = flagBit("implausible-weather");
const OUTSIDE_TRAINING = flagBit("outside-training");
const UNKNOWN_STATION = flagBit("unknown-station");
const DOUBTFUL_BACKGROUND = flagBit("doubtful-background");
const CLAMPED = flagBit("clamped");

export interface Outcome {
  zwdM: number;
  /** NaN where the file holds no error model. */
  sigmaM: number;
  model: string;
  group: string;
  /** A sum of `flagBit`s. */
  flags: number;
}

/** Each call overwrites the outcome of the last. `name` asks for a model. */
export type Evaluate = (site: KnownSite, at: Conditions, name: string | undefined) => Outcome;

/** What stays the same from one epoch to the next, while the site, the month and the readings at hand do. */
interface Choice {
  correction: Correction;
  coefficients: Coefficients;
  group: string;
  /** Those that no reading can change. */
  flags: number;
}

/** A number for each combination of missing readings. */
function gapsIn(at: Conditions, extras: readonly Extra[]): number {
  let gaps =
    (Number.isNaN(at.temperatureC) ? 1 : 0) +
    (Number.isNaN(at.vapourPressureHpa) ? 2 : 0) +
    (Number.isNaN(at.pressureHpa) ? 4 : 0);
  for (let i = 0; i < extras.length; i++) if (!Number.isFinite(at[extras[i]])) gaps += 8 << i;
  return gaps;
}

/** Fails at once if the file lacks the model that is to be asked for. */
export function evaluator(file: CoefficientFile, wanted: string | undefined): Evaluate {
  const choose = modelChooser(file);
  if (wanted !== undefined) choose.byName(wanted);
  const { training } = file;
  const extras = extrasOf(choose.all.map(({ correction }) => correction));
  const isUnseenWeather = training && unseenWeatherTest(training);
  const partials = new Float64Array(Math.max(...choose.all.map(({ correction }) => correction.parameters.length)));
  const outcome: Outcome = { zwdM: Number.NaN, sigmaM: Number.NaN, model: "", group: "", flags: 0 };

  let last: { site: KnownSite; month: SiteMonth; name: string | undefined; byGaps: Choice[] } | undefined;

  function choiceFor(site: KnownSite, { month, group }: SiteMonth, at: Conditions, name: string | undefined): Choice {
    const choices = choose.choicesAt(site, group);
    const model = choose.forWeather(at, name, choices);
    const coefficients = coefficientsOf(model, group);
    const isUnseen = training && (isUnseenMonth(training, month) || isUnseenHeight(training, site.place.heightM));
    const isOutside = isUnseen || choices.misplaced.includes(model);
    return {
      correction: model.correction,
      coefficients,
      group: group === undefined || coefficients === model.global ? GLOBAL : group,
      flags: (isOutside ? OUTSIDE_TRAINING : 0) | (site.isUnknown ? UNKNOWN_STATION : 0),
    };
  }

  return (site, at, name) => {
    const month = site.monthAt(at.timeMs);
    if (last?.site !== site || last.month !== month || last.name !== name) last = { site, month, name, byGaps: [] };
    const gaps = gapsIn(at, extras);
    last.byGaps[gaps] ??= choiceFor(site, month, at, name);
    let { correction, coefficients, group, flags } = last.byGaps[gaps];
    const formulaM = correction.zwdM(coefficients.values, at, partials);
    const zwdM = Math.min(Math.max(0, formulaM), PHYSICAL_RANGES.zwdM[1]);
    if (!site.isPlausible(at)) flags |= IMPLAUSIBLE_WEATHER;
    if (isUnseenWeather?.(at)) flags |= OUTSIDE_TRAINING;
    if (!isPhysicalBackground(at)) flags |= DOUBTFUL_BACKGROUND;
    if (zwdM !== formulaM) flags |= CLAMPED;
    outcome.zwdM = zwdM;
    outcome.sigmaM = sigmaOf(coefficients, zwdM, partials) ?? Number.NaN;
    outcome.model = correction.name;
    outcome.group = group;
    outcome.flags = flags;
    return outcome;
  };
}
