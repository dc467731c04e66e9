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

const CUSTOM_TERMS: readonly Term[] = [
  { parameter: "MT", unit: "m/K", regressor: "temperature" },
  { parameter: "Me", unit: "m/hPa", regressor: "vapour-pressure" },
  { parameter: "Mp", unit: "m/hPa", regressor: "pressure" },
  { parameter: "offset", unit: "m", regressor: "offset" },
  { parameter: "annualCos", unit: "m", regressor: "annual-cos" },
  { parameter: "annualSin", unit: "m", regressor: "annual-sin" },
  { parameter: "semiannualCos", unit: "m", regressor: "semiannual-cos" },
  { parameter: "semiannualSin", unit: "m", regressor: "semiannual-sin" },
];

/** One word asks for a wave's cosine and sine together. */
const wordOf = ({ regressor }: Term): string => regressor.replace(/-(cos|sin)$/, "");
const SYNONYMS = new Map([
  ["t", "temperature"],
  ["e", "vapour-pressure"],
  ["humidity", "vapour-pressure"],
  ["p", "pressure"],
  ["intercept", "offset"],
]);

export const termWords = (): string => [...new Set(CUSTOM_TERMS.map(wordOf))].join(", ");

export function customCorrection(words: readonly string[]): Correction {
  const wanted = words.map((word) => word.toLowerCase()).map((word) => SYNONYMS.get(word) ?? word);
  const unknown = wanted.find((word) => !CUSTOM_TERMS.map(wordOf).includes(word));
  if (unknown !== undefined) {
    throw usageError(`--terms: ${quote(unknown)} is no term. Choose from ${termWords()} (T, e and p for short)`);
  }
  return linearCorrection(
    CUSTOM,
    CUSTOM_TERMS.filter((term) => wanted.includes(wordOf(term))),
  );
}

/** The model that a coefficient file means by a name and its parameters, if there is one. */
export function findCorrection(name: string, parameters: readonly string[]): Correction | undefined {
  const terms = parameters.flatMap((parameter) => CUSTOM_TERMS.filter((term) => term.parameter === parameter));
  const found = name === CUSTOM ? linearCorrection(CUSTOM, terms) : CORRECTIONS.find((model) => model.name === name);
  return parameters.length > 0 && found?.parameters.join() === parameters.join() ? found : undefined;
}
