import { quote, usageError } from "../../support/errors.js";
import { type Correction, linearCorrection, type Term } from "./correction.js";
import { TEMPERATURE, TEMPERATURE_HUMIDITY } from "./landskron.js";
import { POWER_LAW } from "./power-law.js";
import { SITE } from "./site.js";

/** Every model with a fixed formula. */
export const CORRECTIONS: readonly Correction[] = [TEMPERATURE, TEMPERATURE_HUMIDITY, POWER_LAW, SITE];

export const DEFAULT_MODELS: readonly Correction[] = [TEMPERATURE, TEMPERATURE_HUMIDITY];

/** The name of the linear model that a user puts together. */
export const CUSTOM = "custom";

/** Its terms, each with the words that ask for it. */
const CUSTOM_TERMS: readonly (Term & { words: string[] })[] = [
  { parameter: "MT", unit: "m/K", regressor: "temperature", words: ["temperature", "t"] },
  { parameter: "Me", unit: "m/hPa", regressor: "vapour-pressure", words: ["vapour-pressure", "e", "humidity"] },
  { parameter: "Mp", unit: "m/hPa", regressor: "pressure", words: ["pressure", "p"] },
  { parameter: "offset", unit: "m", regressor: "offset", words: ["offset", "intercept"] },
  { parameter: "annualCos", unit: "m", regressor: "annual-cos", words: ["annual"] },
  { parameter: "annualSin", unit: "m", regressor: "annual-sin", words: ["annual"] },
  { parameter: "semiannualCos", unit: "m", regressor: "semiannual-cos", words: ["semiannual"] },
  { parameter: "semiannualSin", unit: "m", regressor: "semiannual-sin", words: ["semiannual"] },
];

export const TERM_WORDS = [...new Set(CUSTOM_TERMS.map((term) => term.words[0]))].join(", ");

export function customCorrection(words: readonly string[]): Correction {
  const wanted = words.map((word) => word.toLowerCase());
  const unknown = wanted.find((word) => !CUSTOM_TERMS.some((term) => term.words.includes(word)));
  if (unknown !== undefined) {
    throw usageError(`--terms: ${quote(unknown)} is no term. Choose from ${TERM_WORDS} (T, e and p for short)`);
  }
  return linearCorrection(
    CUSTOM,
    CUSTOM_TERMS.filter((term) => term.words.some((word) => wanted.includes(word))),
  );
}

/** The model that a coefficient file means by a name and its parameters, if there is one. */
export function findCorrection(name: string, parameters: readonly string[]): Correction | undefined {
  const terms = parameters.flatMap((parameter) => CUSTOM_TERMS.filter((term) => term.parameter === parameter));
  const found = name === CUSTOM ? linearCorrection(CUSTOM, terms) : CORRECTIONS.find((model) => model.name === name);
  return parameters.length > 0 && found?.parameters.join() === parameters.join() ? found : undefined;
}
