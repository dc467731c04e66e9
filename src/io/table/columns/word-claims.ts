// A claim by the words of a name alone, and all that can speak against it.

import { isMissingWord } from "../../text/numbers.js";
import { type Claim, type Column, RANK } from "./column.js";
import { type Field, unitNamed, VALUE_FIELDS } from "./fields.js";
import { UNITS } from "./units.js";
import { isSomethingElse, type Wording, wordingOf, wordsIn } from "./words.js";

/** What a doubt about the words adds to a rank. A height adds a tenth of its distance from a screen's. */
const DOUBT = { noHeight: 0.05, abbreviation: 1, unknownWord: 4 };
const HUMIDITY = VALUE_FIELDS.filter(({ key }) => key === "humidity");

/** What the other columns of a table tell of one. */
interface Neighbours {
  /** The prefix or number of each hygrometer. */
  hygrometers: Set<string>;
  hasSoilProbe: boolean;
}

interface Evidence extends Wording, Neighbours {
  field: Field;
  column: Column;
  /** A unit that the field can have. */
  statedUnit: string | undefined;
}

const neighbours = new WeakMap<readonly Column[], Neighbours>();

function neighboursIn(all: readonly Column[]): Neighbours {
  const found = neighbours.get(all) ?? {
    hygrometers: new Set(all.flatMap(({ words }) => wordingOf(HUMIDITY[0], words)?.unknown.join() ?? [])),
    hasSoilProbe: all.some(({ words }) => words[0] === "vwc"),
  };
  neighbours.set(all, found);
  return found;
}

function holdsText({ cells = [] }: Column): boolean {
  return 2 * cells.filter((cell) => !/\d/.test(cell) && cell !== "" && !isMissingWord(cell)).length > cells.length;
}

const isAbbreviation = ({ quantity }: Evidence): boolean => quantity.length <= 2 && !/^(rh|bp|ta)$/.test(quantity);
const hasStrangeWords = ({ unknown }: Evidence): boolean => unknown.length > 0;
const hasPrefix = ({ unknown }: Evidence): boolean => unknown.some((word) => /\D/.test(word));
const isOfTheAir = ({ field, saysAir }: Evidence): boolean => field.key === "temperature" && saysAir;
const hasNoUnit = ({ statedUnit, column }: Evidence): boolean => statedUnit === undefined && column.unit === undefined;
const mayHaveStrangeUnit = (evidence: Evidence): boolean =>
  hasNoUnit(evidence) &&
  wordsIn(/[([].*/.exec(evidence.column.name)?.[0] ?? "").some((word) => evidence.unknown.includes(word));

/** Much else has a temperature. A hygrometer with the same prefix or number shows that this one is the air's. */
function isLoneThermometer(evidence: Evidence): boolean {
  const { field, saysAir, offScreenM, unknown, hygrometers } = evidence;
  const isBare = hasStrangeWords(evidence) || (isAbbreviation(evidence) && offScreenM === undefined);
  return field.key === "temperature" && !saysAir && isBare && !hygrometers.has(unknown.join());
}

/** Any one of these leaves the column unread. */
const OBJECTIONS: Record<string, (evidence: Evidence) => boolean> = {
  "it holds text, an extreme or a flag": ({ column }) => holdsText(column) || column.isDecoy,
  "a vague name has the unit of something else": (one) =>
    one.statedUnit === undefined && one.column.unit !== undefined && (isAbbreviation(one) || hasStrangeWords(one)),
  "an abbreviation among strange words has no unit": (one) =>
    hasNoUnit(one) && hasStrangeWords(one) && isAbbreviation(one),
  "a strange thermometer may be in Celsius or in Fahrenheit": (one) =>
    hasNoUnit(one) && hasPrefix(one) && one.field.units === UNITS.temperature && !/air|^ta/.test(one.quantity),
  "strange words stand in a NetCDF variable, or beside precipitable water": (one) =>
    hasStrangeWords(one) && (!one.column.cells || one.field.key === "pwv"),
  "Campbell's soil probes call their readings VWC, T and P": ({ quantity, saysAir, offScreenM, hasSoilProbe }) =>
    /^(t|pa?)$/.test(quantity) && !saysAir && offScreenM === undefined && hasSoilProbe,
  "a thermometer with strange words has no hygrometer beside it": (one) =>
    isLoneThermometer(one) && hasStrangeWords(one),
};

export function wordClaim(field: Field, column: Column, all: readonly Column[]): Claim | undefined {
  const wording = wordingOf(field, column.words) ?? wordingOf(field, wordsIn(column.longName ?? ""));
  if (!wording) return undefined;
  const statedUnit = column.unit !== undefined && unitNamed(field, column.unit) ? column.unit : wording.unit;
  const evidence = { ...wording, ...neighboursIn(all), field, column, statedUnit };
  if (Object.values(OBJECTIONS).some((holds) => holds(evidence))) return undefined;
  const { quantity, unknown, offScreenM, saysAir } = wording;
  const doubt =
    DOUBT.unknownWord * unknown.length +
    (isAbbreviation(evidence) ? DOUBT.abbreviation : 0) +
    (offScreenM === undefined ? DOUBT.noHeight : offScreenM / 10);
  return {
    index: column.index,
    rank: (isOfTheAir(evidence) ? RANK.saysAir + 1 : RANK.words) + doubt,
    unitText: statedUnit ?? column.unit,
    word: quantity,
    isGuess: true,
    saysAir: isOfTheAir(evidence),
    isUnsure:
      isLoneThermometer(evidence) ||
      mayHaveStrangeUnit(evidence) ||
      (hasPrefix(evidence) && !saysAir && !/^(bp|baro|atm)/.test(quantity)),
  };
}

/** A name that is the field's but for its unit. As the last choice it is asked about, and not read. */
export function unknownUnitClaim(field: Field, column: Column): Claim | undefined {
  const [, name = column.name, bracketed] = /^(.+?)\s*[([]([^([]+)[)\]]$/.exec(column.name) ?? [];
  const unitText = bracketed ?? column.unit;
  if (!unitText || unitNamed(field, unitText) || column.isDecoy || holdsText(column)) return undefined;
  const wording = wordingOf(field, wordsIn(name));
  const isOtherQuantity =
    wordsIn(unitText).some(isSomethingElse) ||
    Object.values(UNITS)
      .flat()
      .some(({ spellings }) => spellings.test(unitText.toLowerCase()));
  if (!wording || wording.unknown.length > 0 || isOtherQuantity) return undefined;
  return { index: column.index, rank: RANK.unknownUnit, unitText, word: wording.quantity, isGuess: true };
}
