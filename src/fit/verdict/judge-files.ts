// The verdicts on a coefficient file, against the published values and further files.

import type { CoefficientFile, Coefficients, Metrics } from "../../models/coefficients/file.js";
import { coefficientsOf, type FittedModel } from "../../models/coefficients/fitted-model.js";
import { compareGroups } from "../../models/coefficients/grouping.js";
import { groupFinder, standingFinder } from "../../models/coefficients/places.js";
import type { Correction, ModelValues } from "../../models/corrections/correction.js";
import { byPreference, modelChooser } from "../../models/runtime/choose-model.js";
import { groupBy } from "../../support/collections.js";
import { type Months, type NamedSite, unseenMonths } from "../blocks/station-months.js";
import { choose, comparisonsOf, type Entrant, opponentsOf, PUBLISHED } from "./comparisons.js";
import type { Verdicts } from "./judge-fits.js";
import { type Contender, fixedValues, type Trial } from "./trial.js";

export interface FileVerdicts extends Pick<Verdicts, "comparisons" | "recommendation"> {
  /** The errors of the published values and of each further file, where they meet the preferred model. */
  rivals?: Record<string, Metrics>;
}

/** In each month, the model that `pick` takes from the runtime's lineup, with its group's values. */
function contenderOf(file: CoefficientFile, pick: (lineup: readonly FittedModel[]) => FittedModel): Contender {
  const [chooser, findGroups, standingOf] = [modelChooser(file), groupFinder(file), standingFinder(file)];
  const stations = new Map<NamedSite, (month: number) => ModelValues>();
  const fits = new Map<Coefficients, ModelValues>();
  const lookUp = ({ name, site }: NamedSite): ((month: number) => ModelValues) => {
    const [groupIn, standing] = [findGroups({ ...site, name }), standingOf({ ...site, name })];
    return (month) => {
      const model = pick(chooser.lineupAt(standing, groupIn(month)).models);
      const coefficients = coefficientsOf(model, groupIn(month));
      const fit = fits.get(coefficients) ?? { model: model.correction, values: coefficients.values };
      fits.set(coefficients, fit);
      return fit;
    };
  };
  return ({ station, month }) => {
    const fitIn = stations.get(station) ?? lookUp(station);
    stations.set(station, fitIn);
    return fitIn(month);
  };
}

/** A rival sends what the runtime would take for the rows' weather; against a lesser model, its namesake if it has one. */
function rivalOf(rival: CoefficientFile, model: Correction, all: readonly Correction[]): Contender {
  const isPreferred = model === all.toSorted(byPreference)[0];
  const sensors = (isPreferred ? all : [model]).flatMap(({ needs }) => needs);
  return contenderOf(rival, (lineup) => {
    const usable = lineup.filter(({ correction }) => correction.needs.every((sensor) => sensors.includes(sensor)));
    return usable.find(({ correction }) => !isPreferred && correction.name === model.name) ?? usable[0];
  });
}

function groupsIn(file: CoefficientFile, { groups = {} }: FittedModel, months: Months): Map<string, Months> {
  const findGroups = groupFinder(file);
  const finders = new Map(
    [...new Set(months.map(({ station }) => station))].map((one) => [one, findGroups({ ...one.site, name: one.name })]),
  );
  const found = groupBy(months, ({ station, month }) => finders.get(station)?.(month));
  return new Map([...found].filter(([name]) => Object.hasOwn(groups, name)).sort(([a], [b]) => compareGroups(a, b)));
}

/** `heldOut` says that the file's fit saw none of the rows. */
export async function judgeFile(
  trial: Trial,
  file: CoefficientFile,
  models: readonly FittedModel[],
  rivals: ReadonlyMap<string, CoefficientFile>,
  heldOut: boolean,
  pause: () => Promise<void>,
): Promise<Required<FileVerdicts>> {
  const all = models.map(({ correction }) => correction);
  const entrants = models.map((fitted): Entrant => {
    const model = fitted.correction;
    return {
      model,
      own: contenderOf(file, () => fitted),
      ...(fitted.groups && {
        global: fixedValues({ model, values: fitted.global.values }),
        groups: groupsIn(file, fitted, trial.months),
      }),
      rivals: new Map([...rivals].map(([name, rival]) => [name, rivalOf(rival, model, all)])),
    };
  });
  const comparisons = await comparisonsOf(trial, entrants, all, heldOut, pause);
  const [preferred] = entrants.toSorted((a, b) => byPreference(a.model, b.model));
  const shown = [...opponentsOf(preferred, all)].filter(([name]) => name === PUBLISHED || rivals.has(name));
  return {
    rivals: Object.fromEntries(shown.map(([name, contender]) => [name, trial.metricsOf(contender)])),
    comparisons,
    recommendation: {
      model: preferred.model.name,
      grouped: preferred.global !== undefined,
      folds: null,
      ...choose(trial, preferred, all),
      ...(!heldOut && { use: null, lacks: "new-rows" }),
      doubts: [],
      untestedMonths: unseenMonths(trial.months),
    },
  };
}
