// Which model of a file serves the weather at hand.

import { usageError } from "../../support/errors.js";
import type { CoefficientFile } from "../coefficients/file.js";
import { type FittedModel, fittedModels, uncorrectedModel } from "../coefficients/fitted-model.js";
import { type FittedPlace, holdsAt } from "../coefficients/places.js";
import type { Conditions, Sensor } from "../corrections/conditions.js";
import { isExtra, type Measured, nameOfExtra } from "../corrections/conditions.js";
import type { Correction } from "../corrections/correction.js";
import { M1, M2, PUBLISHED_SCATTER, TEMPERATURE_HUMIDITY } from "../corrections/landskron.js";

const SENSOR_NAMES: Record<Sensor, string> = {
  temperatureC: "a temperature",
  vapourPressureHpa: "a vapour pressure or humidity",
  pressureHpa: "a pressure",
};

/** The models that may serve at one place in one month. */
interface Choices {
  /** The best first, and the background last. The first whose weather is at hand serves. */
  models: readonly FittedModel[];
  /** Those that are another site's own, or stand in for such a one, as even the background may. */
  misplaced: readonly FittedModel[];
}

export interface ModelChooser {
  /** Every model that may serve anywhere, the best first. */
  all: readonly FittedModel[];
  byName(name: string): FittedModel;
  choicesAt(site: FittedPlace, group: string | undefined): Choices;
  forWeather(at: Conditions, name: string | undefined, choices: Choices): FittedModel;
}

const { parameters, units } = TEMPERATURE_HUMIDITY;
/** What is left of a local model away from its site. */
const PUBLISHED_FORMULA: FittedModel = {
  correction: TEMPERATURE_HUMIDITY,
  global: { parameters, units, values: [M1, M2], errorModel: PUBLISHED_SCATTER },
};

const MERITS: readonly ((model: Correction) => number)[] = [
  ({ isLocal = false }) => Number(isLocal),
  ({ isRecommended = false }) => Number(isRecommended),
  ({ needs }) => needs.length,
  ({ published }) => Number(published !== undefined),
];

/** Sorts the best first, by the first merit in which two models differ. */
export function byPreference(a: Correction, b: Correction): number {
  return MERITS.map((meritOf) => meritOf(b) - meritOf(a)).find((order) => order !== 0) ?? 0;
}

/** In the order that the file records, or else by preference. */
export function inServingOrder(models: readonly FittedModel[], { servingOrder = [] }: CoefficientFile): FittedModel[] {
  const placeOf = ({ correction: { name } }: FittedModel): number => [...servingOrder, name].indexOf(name);
  return models.toSorted((a, b) => placeOf(a) - placeOf(b) || byPreference(a.correction, b.correction));
}

export function servingModels(file: CoefficientFile): FittedModel[] {
  return inServingOrder(fittedModels(file), file);
}

export function modelChooser(file: CoefficientFile): ModelChooser {
  const fitted = servingModels(file);
  const local = fitted.filter(({ correction }) => correction.isLocal);
  const own = [...fitted, uncorrectedModel(file)];
  const needsStandIn = local.length > 0 && !fitted.some(({ correction }) => correction.isRecommended);
  const all = needsStandIn ? own.toSpliced(own.indexOf(local[local.length - 1]) + 1, 0, PUBLISHED_FORMULA) : own;
  const lacking = ({ correction }: FittedModel, at: Conditions): Measured | undefined =>
    correction.needs.find((measured) => !Number.isFinite(at[measured]));

  const byName = (name: string): FittedModel => {
    const model = own.find(({ correction }) => correction.name === name);
    if (model) return model;
    const names = own.map(({ correction }) => correction.name).join(", ");
    throw usageError(`the coefficients hold no model "${name}". Choose from ${names}`);
  };
  return {
    all,
    byName,
    choicesAt(site, group) {
      const foreign = local.filter((model) => !holdsAt(file, model, site, group));
      const models = (foreign.length < local.length ? own : all).filter((model) => !foreign.includes(model));
      return { models, misplaced: foreign.length === fitted.length ? all : [...foreign, PUBLISHED_FORMULA] };
    },
    forWeather(at, name, { models }) {
      const model = name === undefined ? models.filter((one) => !lacking(one, at))[0] : byName(name);
      const sensor = lacking(model, at);
      if (sensor)
        throw usageError(
          `the model ${name} needs ${isExtra(sensor) ? `the extra ${nameOfExtra(sensor)}` : SENSOR_NAMES[sensor]}`,
        );
      return model;
    },
  };
}
