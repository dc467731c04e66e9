// The candidates that a coefficient file gives.

import type { CoefficientFile, Coefficients } from "../../models/coefficients/file.js";
import { coefficientsOf, type FittedModel, GLOBAL, uncorrectedModel } from "../../models/coefficients/fitted-model.js";
import { compareGroups, type NamedSite, placeOfStation } from "../../models/coefficients/grouping.js";
import { fittedPlaceFinder, groupFinder } from "../../models/coefficients/places.js";
import type { Measured } from "../../models/corrections/conditions.js";
import { modelChooser, servingModels } from "../../models/runtime/choose-model.js";
import { groupBy, lazilyBy } from "../../support/collections.js";
import type { Months, StationMonth } from "../blocks/station-months.js";
import { type Candidate, fixedCandidate, type MonthValues, makesDoWith } from "./candidate.js";

/** Returns a function that gives a month's group in a file. */
export function groupsOfMonths(file: CoefficientFile): (month: StationMonth) => string | undefined {
  const findGroups = groupFinder(file);
  const groupsAt = lazilyBy((station: NamedSite) => findGroups(placeOfStation(station)));
  return ({ station, month }) => groupsAt(station)(month);
}

/** The global values, and those of each group. */
function parametersIn({ global, groups = {} }: FittedModel): number {
  return global.values.length * (1 + Object.keys(groups).length);
}

function valuesOf(
  file: CoefficientFile,
  modelIn: (month: StationMonth, group?: string) => FittedModel,
): Candidate["valuesIn"] {
  const groupOf = groupsOfMonths(file);
  const known = new Map<Coefficients, MonthValues>();
  return (month) => {
    const group = groupOf(month);
    const model = modelIn(month, group);
    const coefficients = coefficientsOf(model, group);
    const values = known.get(coefficients) ?? { ...coefficients, model: model.correction };
    known.set(coefficients, values);
    return values;
  };
}

/** One model wherever the rows are, as a prediction that asks for it by name. Its groups are those of the `months`. */
export function modelCandidate(file: CoefficientFile, fitted: FittedModel, months: Months = []): Candidate {
  const { correction: model, global, groups } = fitted;
  const candidate = {
    name: model.name,
    model,
    parameters: parametersIn(fitted),
    valuesIn: valuesOf(file, () => fitted),
  };
  if (!groups) return candidate;
  const met = [...groupBy(months, groupsOfMonths(file))].filter(([name]) => Object.hasOwn(groups, name));
  return {
    ...candidate,
    global: fixedCandidate(`${model.name}, ${GLOBAL}`, { model, values: global.values }),
    groups: new Map(
      met.sort(([a], [b]) => compareGroups(a, b)).map(([name, own]) => [name, { months: own, isTested: true }]),
    ),
  };
}

/** The background, and each of the models. */
export function modelCandidates(file: CoefficientFile, models: readonly FittedModel[]): Candidate[] {
  return [uncorrectedModel(file), ...models].map((model) => modelCandidate(file, model));
}

/** A file as the runtime would use it with some sensors. Undefined if these serve none of its models. */
export function fileCandidate(
  name: string,
  file: CoefficientFile,
  sensors: readonly Measured[],
  months: Months,
): Candidate | undefined {
  const [chooser, fittedPlaceOf] = [modelChooser(file), fittedPlaceFinder(file)];
  const isUsable = ({ correction }: FittedModel): boolean => makesDoWith(correction, sensors);
  const placeOf = lazilyBy((station: NamedSite) => fittedPlaceOf(placeOfStation(station)));
  const valuesIn = valuesOf(
    file,
    ({ station }, group) => chooser.choicesAt(placeOf(station), group).models.filter(isUsable)[0],
  );
  const usable = servingModels(file).filter(isUsable);
  if (usable.length === 0) return undefined;
  const fitted = usable.find(({ correction }) =>
    months.some((month) => valuesIn(month).model.name === correction.name),
  );
  const model = fitted ?? usable[0];
  return {
    ...(fitted && modelCandidate(file, fitted, months)),
    name,
    model: model.correction,
    parameters: parametersIn(model),
    valuesIn,
  };
}
