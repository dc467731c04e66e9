// A term as the user writes it, such as "zwd0:cloud", and the parameters that it gives. No text is ever evaluated.
import { quote, usageError } from "../../support/errors.js";
import { FACTORS, factorsOf, type RegressorName, regressorOf } from "./regressors.js";

export interface Parameter {
  name: string;
  unit: string;
  regressor: RegressorName;
  /** The term that gave it. */
  term: string;
}

const MAX_FACTORS = 5;
const EXTRA_NAME = /^[a-z]\w{0,59}$/i;
const WAVES = ["annual", "semiannual", "daily"];
/** In lower case. The offset is a product of no factors. */
const SYNONYMS = new Map([
  ["temperature", "T"],
  ["vapour-pressure", "e"],
  ["humidity", "e"],
  ["pressure", "p"],
  ["intercept", "offset"],
]);
export const FACTOR_WORDS = [...[...FACTORS].flatMap(([name, { wave }]) => (wave ? [] : name)), "offset", ...WAVES];

function ourWord(text: string): string | undefined {
  const lower = text.toLowerCase();
  return SYNONYMS.get(lower) ?? FACTOR_WORDS.find((one) => one.toLowerCase() === lower);
}

/** Ways to write the factor of ours that a text means, the usual one first. None for an extra. */
export function spellingsOfFactor(text: string): string[] {
  const word = ourWord(text);
  if (!word) return [];
  const words = [word, ...[...SYNONYMS].flatMap(([synonym, meant]) => (meant === word ? synonym : []))];
  return words.flatMap((one) => [one, one[0].toUpperCase() + one.slice(1), one.toLowerCase(), one.toUpperCase()]);
}

/** A formula of R or statsmodels as terms, where it has only sums, crossings and powers of names. */
function termsOfFormula(formula: string): string[] | undefined {
  const withProducts = formula
    .replace(/\s/g, "")
    .replace(/I\((\w+(?:\^|\*\*)\d)\)/g, "$1")
    .replace(/(\w+)(?:\^|\*\*)([1-5])/g, (_, name, power) => new Array(Number(power)).fill(name).join(":"));
  const sums = withProducts.split("+").map((sum) => sum.split("*"));
  const isPlain = withProducts.split(/[+*:]/).every((name) => EXTRA_NAME.test(name));
  if (!isPlain || !/[+*^]/.test(formula) || sums.some(({ length }) => length > MAX_FACTORS)) return undefined;
  const terms = sums.flatMap((crossed) => {
    const products: string[] = [];
    for (const factor of crossed) products.push(factor, ...products.map((product) => `${product}:${factor}`));
    return products;
  });
  return [...new Set(terms)];
}

/** A word of ours in its usual spelling, or else the name of an extra. */
export function factorWord(text: string): string {
  const name = text.trim();
  const word = ourWord(name);
  if (word) return word;
  if (EXTRA_NAME.test(name) && !FACTORS.has(name) && name.toLowerCase() !== "site") return name;
  const terms = termsOfFormula(name);
  if (terms) {
    throw usageError(
      `${quote(name)} cannot be a factor. Write ${terms.join(",")}: commas separate terms, and colons multiply factors`,
    );
  }
  if (/^[\w.]+\(/.test(name)) {
    throw usageError(
      `${quote(name)} cannot be a factor, since terms have no functions. Compute it as a column of the input, and name that column as an extra`,
    );
  }
  throw usageError(
    `${quote(name)} cannot be a factor. Choose from ${FACTOR_WORDS.join(", ")}, or name a column with up to 60 letters, digits and underscores. ` +
      "--column NAME=HEADER gives such a name to any column",
  );
}

/** Metres, over the units of the factors. An extra counts as a pure number. */
function unitOf(regressor: RegressorName): string {
  const units = factorsOf(regressor).flatMap(({ unit }) => unit ?? []);
  const below = units.includes("m") ? units.toSpliced(units.indexOf("m"), 1) : units;
  const above = below === units ? "m" : "1";
  return below.length === 0 ? above : `${above}/${below.length > 1 ? `(${below.join(" ")})` : below[0]}`;
}

/** One for a term, or a cosine and a sine for each of its waves. */
export function parametersOf(term: string): Parameter[] {
  const words = term.split(":").map(factorWord);
  if (words.length > MAX_FACTORS)
    throw usageError(`the term ${quote(term)} has more than ${MAX_FACTORS} factors, the limit`);
  let products = [{ name: term, factors: [] as string[] }];
  for (const word of words.filter((one) => one !== "offset")) {
    const endings = WAVES.includes(word) ? ["Cos", "Sin"] : [""];
    products = products.flatMap(({ name, factors }) =>
      endings.map((ending) => ({ name: name + ending, factors: [...factors, word + ending] })),
    );
  }
  return products.map(({ name, factors }) => {
    const regressor = regressorOf(factors);
    return { name, unit: unitOf(regressor), regressor, term };
  });
}

/** The parameters of a term under other names. */
export function renamed(term: string, ...names: string[]): Parameter[] {
  return parametersOf(term).map((parameter, j) => ({ ...parameter, name: names[j] ?? parameter.name }));
}
