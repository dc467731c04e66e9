import { lazilyBy } from "../../support/collections.js";
import { usageError } from "../../support/errors.js";
import type { ModelEntry } from "../coefficients/file.js";
import { type Correction, extrasOf, linearCorrection } from "./correction.js";
import { TEMPERATURE, TEMPERATURE_HUMIDITY } from "./landskron.js";
import { POWER_LAW } from "./power-law.js";
import { SITE, siteCorrection } from "./site.js";
import { factorWord, parametersOf, renamed } from "./terms.js";

/** Every model with a fixed formula. */
export const CORRECTIONS: readonly Correction[] = [TEMPERATURE, TEMPERATURE_HUMIDITY, POWER_LAW, SITE];

export const DEFAULT_MODELS: readonly Correction[] = [TEMPERATURE, TEMPERATURE_HUMIDITY];

/** The name of the linear model that a user puts together. */
export const CUSTOM = "custom";

/** Exported Fortran has a line for each, and a statement may have forty. */
const MAX_PARAMETERS = 30;
/** The runtime keeps a bit for each. */
const MAX_EXTRAS = 12;

/** These terms come first, in this order, and their parameters have these names. */
export const FIRST_TERMS = [
  renamed("T", "MT"),
  renamed("e", "Me"),
  renamed("p", "Mp"),
  ...["offset", "annual", "semiannual"].map(parametersOf),
].flat();

export function customCorrection(given: readonly string[]): Correction {
  const texts = given.map((text) =>
    text
      .split(":")
      .map((part) => part.trim())
      .join(":"),
  );
  const others = [...new Set(texts.filter((text) => text.toLowerCase() !== SITE.name))];
  const wordOf = (text: string): string => text.split(":").map(factorWord).join(":");
  const first = FIRST_TERMS.filter(({ term }) => others.some((text) => wordOf(text) === term));
  const later = others.filter((text) => !first.some(({ term }) => term === wordOf(text)));
  const parameters = [...first, ...later.flatMap(parametersOf)];
  const terms = [...new Set(parameters.map(({ term }) => term))];
  const model = texts.some((text) => text.toLowerCase() === SITE.name)
    ? { ...siteCorrection(CUSTOM, parameters), terms: [SITE.name, ...terms] }
    : linearCorrection(CUSTOM, parameters);
  checkParameters(model);
  return model;
}

function checkParameters(model: Correction): void {
  const { parameters, regressors = [] } = model;
  if (parameters.length > MAX_PARAMETERS || extrasOf([model]).length > MAX_EXTRAS) {
    throw usageError(`the terms exceed the limit of ${MAX_PARAMETERS} parameters and ${MAX_EXTRAS} extras`);
  }
  for (const [j, name] of parameters.entries()) {
    const same = regressors.indexOf(regressors[j]);
    if (same < j)
      throw usageError(
        `the terms of ${parameters[same]} and ${name} are the same, and cannot be told apart. Leave one out`,
      );
    if (parameters.indexOf(name) < j)
      throw usageError(`two of the terms give a parameter ${name}. Leave one out, or rename the extra`);
  }
}

// The runtime asks again and again, and parsing is far slower than predicting.
const customOf = lazilyBy((key: string): Correction => {
  const [name, ...terms] = key.split(",");
  return { ...customCorrection(terms), name };
});

/** A file of `compare` may hold several such models: custom, custom-2 and so on. */
export const isCustom = (name: string): boolean => /^custom(-\d\d?)?$/.test(name);

/** The model that a coefficient file means, if there is one. */
export function findCorrection(
  name: string,
  { terms = [], global: { parameters } }: ModelEntry,
): Correction | undefined {
  const found =
    isCustom(name) && terms.length > 0
      ? customOf([name, ...terms].join())
      : CORRECTIONS.find((model) => model.name === name);
  return found?.parameters.join() === parameters.join() ? found : undefined;
}
