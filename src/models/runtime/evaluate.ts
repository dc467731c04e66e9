// One prediction from known conditions: the part that a single call and a whole series share.
import { PHYSICAL_RANGES } from "../atmosphere/physical-ranges.js";
import { isPhysicalBackground } from "../atmosphere/plausibility.js";
import type { CoefficientFile } from "../coefficients/file.js";
import { coefficientsOf, GLOBAL, sigmaOf } from "../coefficients/fitted-model.js";
import { trainingTest } from "../coefficients/training.js";
import type { Conditions } from "../corrections/conditions.js";
import { type Lineup, modelChooser } from "./choose-model.js";
import type { KnownSite } from "./known-site.js";
import { FLAGS, type Flag } from "./prediction.js";

const FLAG_NAMES = Object.keys(FLAGS) as Flag[];
export const flagBit = (flag: Flag): number => 1 << FLAG_NAMES.indexOf(flag);
export const FLAG_COMBINATIONS = 1 << FLAG_NAMES.length;
const IMPLAUSIBLE_WEATHER = flagBit("implausible-weather");
const OUTSIDE_TRAINING = flagBit("outside-training");
const UNKNOWN_STATION = flagBit("unknown-station");
const DOUBTFUL_BACKGROUND = flagBit("doubtful-background");
const CLAMPED = flagBit("clamped");

export function flagsIn(bits: number): Flag[] {
  return bits === 0 ? [] : FLAG_NAMES.filter((flag) => bits & flagBit(flag));
}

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

/** Fails at once if the file lacks the model that is to be asked for. */
export function evaluator(file: CoefficientFile, wanted: string | undefined): Evaluate {
  const choose = modelChooser(file);
  if (wanted !== undefined) choose.byName(wanted);
  const isOutsideTraining = file.training && trainingTest(file.training);
  const partials = new Float64Array(Math.max(...choose.all.map(({ correction }) => correction.parameters.length)));
  let last: { site: KnownSite; group: string | undefined; lineup: Lineup } | undefined;
  const outcome: Outcome = { zwdM: Number.NaN, sigmaM: Number.NaN, model: "", group: "", flags: 0 };

  return (site, at, name) => {
    const { month, group } = site.monthAt(at.timeMs);
    if (last?.site !== site || last.group !== group) last = { site, group, lineup: choose.lineupAt(site, group) };
    const model = choose.forWeather(at, name, last.lineup);
    const coefficients = coefficientsOf(model, group);
    const formulaM = model.correction.zwdM(coefficients.values, at, partials);
    const zwdM = Math.min(Math.max(0, formulaM), PHYSICAL_RANGES.zwdM[1]);
    let flags = 0;
    if (!site.isPlausible(at)) flags |= IMPLAUSIBLE_WEATHER;
    if (last.lineup.misplaced.includes(model)) flags |= OUTSIDE_TRAINING;
    if (isOutsideTraining?.(at, site.place.heightM, month)) flags |= OUTSIDE_TRAINING;
    if (site.isUnknown) flags |= UNKNOWN_STATION;
    if (!isPhysicalBackground(at.backgroundTemperatureC, at.backgroundVapourPressureHpa, at.backgroundZwdM)) {
      flags |= DOUBTFUL_BACKGROUND;
    }
    if (zwdM !== formulaM) flags |= CLAMPED;
    outcome.zwdM = zwdM;
    outcome.sigmaM = sigmaOf(coefficients, zwdM, partials) ?? Number.NaN;
    outcome.model = model.correction.name;
    outcome.group = group === undefined || coefficients === model.global ? GLOBAL : group;
    outcome.flags = flags;
    return outcome;
  };
}
