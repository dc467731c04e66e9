// One prediction from known conditions: the part that a single call and a whole series share.
import { usageError } from "../../support/errors.js";
import { PHYSICAL_RANGES } from "../atmosphere/physical-ranges.js";
import { clearImplausible, isPhysicalBackground } from "../atmosphere/plausibility.js";
import type { CoefficientFile } from "../coefficients/file.js";
import { GLOBAL, sigmaOf } from "../coefficients/fitted-model.js";
import { isBeyond, isUnseenHeight, isUnseenMonth, nearRange, unseenWeatherTest } from "../coefficients/training.js";
import { type Conditions, isExtra, type Measured, nameOfExtra, type Sensor } from "../corrections/conditions.js";
import { extrasOf } from "../corrections/correction.js";
import { Chain, type Link, type Offer, readsHumidity } from "./chain.js";
import { flagBit } from "./flags.js";
import type { SiteInFile, SiteMonth } from "./known-site.js";

const IMPLAUSIBLE_WEATHER = flagBit("implausible-weather");
const OUTSIDE_TRAINING = flagBit("outside-training");
const UNKNOWN_STATION = flagBit("unknown-station");
const DOUBTFUL_BACKGROUND = flagBit("doubtful-background");
const CLAMPED = flagBit("clamped");

const SENSOR_NAMES: Record<Sensor, string> = {
  temperatureC: "a temperature",
  vapourPressureHpa: "a vapour pressure or humidity",
  pressureHpa: "a pressure",
};

export interface Outcome {
  /** NaN where no model can answer, since the background is not physical. */
  zwdM: number;
  /** NaN where the file holds no error model. */
  sigmaM: number;
  link: Link;
  group: string;
  /** A sum of `flagBit`s. */
  flags: number;
}

/** Each call overwrites the outcome of the last, and makes the implausible readings in `at` missing. `name` asks for a model. */
export type Evaluate = (site: SiteInFile, at: Conditions, name: string | undefined) => Outcome;

/** What stays the same from one epoch to the next, while the site, the month and the readings at hand do. */
interface Choice {
  offer: Offer | undefined;
  /** Those that no reading can change. */
  flags: number;
}

/** Fails at once if the file lacks the model that is to be asked for. */
export function evaluator(file: CoefficientFile, wanted: string | undefined): Evaluate {
  const chain = new Chain(file);
  if (wanted !== undefined) chain.byName(wanted);
  const { training } = file;
  const corrections = chain.links.map(({ correction }) => correction);
  const extras = extrasOf(corrections);
  const margins = extras.map((extra) => nearRange(training, extra));
  const isUnseenWeather = training && unseenWeatherTest(training);
  const partials = new Float64Array(Math.max(...corrections.map(({ parameters }) => parameters.length)));
  const background = chain.links[chain.links.length - 1];
  const unanswered: Outcome = { zwdM: Number.NaN, sigmaM: Number.NaN, link: background, group: GLOBAL, flags: 0 };
  const outcome = { ...unanswered };

  let last: { site: SiteInFile; month: SiteMonth; name: string | undefined; byGaps: Choice[] } | undefined;

  /** An extra beyond its training margin is as good as missing, unless the model was asked for. */
  function isUsable(measured: Measured, at: Conditions, name: string | undefined): boolean {
    if (!Number.isFinite(at[measured])) return false;
    return name !== undefined || !isExtra(measured) || !isBeyond(at[measured], margins[extras.indexOf(measured)]);
  }

  /** A number for each combination of unusable readings. */
  function gapsIn(at: Conditions, name: string | undefined): number {
    let gaps =
      (Number.isNaN(at.temperatureC) ? 1 : 0) +
      (Number.isNaN(at.vapourPressureHpa) ? 2 : 0) +
      (Number.isNaN(at.pressureHpa) ? 4 : 0);
    for (let i = 0; i < extras.length; i++) if (!isUsable(extras[i], at, name)) gaps += 8 * 2 ** i;
    return gaps;
  }

  function choiceFor(site: SiteInFile, { month, group }: SiteMonth, at: Conditions, name: string | undefined): Choice {
    const occasion = { isFittedSite: site.isFittedSite, isOnlySite: site.isOnlySite, group, month };
    const lacking = ({ link }: Offer): Measured | undefined =>
      link.correction.needs.find((measured) => !isUsable(measured, at, name));
    const offers = name === undefined ? chain.offersAt(occasion) : [chain.offerByName(name, occasion)];
    const usable = offers.filter((offer) => !lacking(offer));
    if (usable.length === 0) throw usageError(`the model ${name} needs ${describeNeed(lacking(offers[0]))}`);
    const able = site.hasPhysicalBackground ? usable : usable.filter(readsHumidity);
    const offer = able.find(({ isTrusted }) => isTrusted || name !== undefined);
    if (!offer) return { offer, flags: 0 };
    const standsIn = !usable[0].isTrusted || (offer.link.source !== "fit" && !offers[0].isTrusted);
    const isUnseen = training && (isUnseenMonth(training, month) || isUnseenHeight(training, site.place.heightM));
    return { offer, flags: (standsIn || isUnseen ? OUTSIDE_TRAINING : 0) | (site.isUnknown ? UNKNOWN_STATION : 0) };
  }

  return (site, at, name) => {
    const month = site.monthAt(at.timeMs);
    if (last?.site !== site || last.month !== month || last.name !== name) last = { site, month, name, byGaps: [] };
    const isImplausible = clearImplausible(at, site.pressureAnomaliesHpa);
    const gaps = gapsIn(at, name);
    last.byGaps[gaps] ??= choiceFor(site, month, at, name);
    let { offer, flags } = last.byGaps[gaps];
    if (isImplausible) flags |= IMPLAUSIBLE_WEATHER;
    if (!site.hasPhysicalBackground || !isPhysicalBackground(at)) flags |= DOUBTFUL_BACKGROUND;
    if (!offer) return { ...unanswered, flags };
    const { link, coefficients, group } = offer;
    const formulaM = link.correction.zwdM(coefficients.values, at, partials);
    const zwdM = Math.min(Math.max(0, formulaM), PHYSICAL_RANGES.zwdM[1]);
    if (isUnseenWeather?.(at)) flags |= OUTSIDE_TRAINING;
    if (zwdM !== formulaM) flags |= CLAMPED;
    outcome.zwdM = zwdM;
    outcome.sigmaM = sigmaOf(coefficients, zwdM, partials) ?? Number.NaN;
    outcome.link = link;
    outcome.group = group;
    outcome.flags = flags;
    return outcome;
  };
}

function describeNeed(measured: Measured = "temperatureC"): string {
  return isExtra(measured)
    ? `the extra ${nameOfExtra(measured)}`
    : `${SENSOR_NAMES[measured]} that can be real at this place and season`;
}
