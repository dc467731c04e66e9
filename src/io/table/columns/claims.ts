// How well a column's name fits a field: by --column, by a weather service's list, by a usual name, or by its words.

import { quote, usageError } from "../../../support/errors.js";
import { isMissingWord } from "../../text/numbers.js";
import type { Service, ServiceColumn } from "../services/service.js";
import { type ColumnChoice, type Field, type Spelling, spellingsOf, TIME, unitNamed, VALUE_FIELDS } from "./fields.js";
import { findScaledUnit, plainWord, UNITS, type Unit } from "./units.js";
import { findDecoys, isSomethingElse, wordingOf, wordsIn } from "./words.js";

/** A table's column or a NetCDF variable. */
export interface Candidate {
  name: string;
  /** From a row of units or a `units` attribute. */
  unit?: string | undefined;
  standardName?: string | undefined;
  longName?: string | undefined;
  /** In a header of several lines: the name's own line, and what stands beneath it. */
  shortName?: string | undefined;
  qualifier?: string | undefined;
  /** In a table, its cells in the first rows. */
  cells?: readonly string[] | undefined;
}

export interface Claim {
  index: number;
  /** Lower is surer. */
  rank: number;
  unitText: string | undefined;
  word: string;
  known?: ServiceColumn | undefined;
  /** As a flag gives it. */
  unit?: Unit | undefined;
  isGuess?: boolean;
  saysAir?: boolean;
  /** Set where the name leaves open whether it is the open air's reading. */
  isUnsure?: boolean;
}

/** The surest first. A list of names adds the place in it. */
const RANK = { standardName: -100, nativeName: -1, saysAir: 50, otherName: 100, words: 200, aboveGround: 1000 };
/** What a doubt about the words adds to a rank. A height adds a tenth of its distance from a screen's. */
const DOUBT = { noHeight: 0.05, abbreviation: 1, unknownWord: 4 };

const TIME_SUFFIX = /^(utc|ut|gmt|z|mjd|jd|iso|iso8601|unix|excel)$/;

const AROUND_TIME =
  /date|time|stamp|read(ing)?|obs(erv(ed|ation))?|sampl(e|ing)|measure(d|ment)|record(ed)?|log(ge[dr])?/gi;
const HUMIDITY = VALUE_FIELDS.find(({ key }) => key === "humidity");

const AVERAGE = /[\s_-]+(avg|mean|average|smp)$/i;

/** A candidate with the ways to read its name: first as it stands, and then those that are a second choice. */
export interface Column extends Candidate {
  index: number;
  spellings: Spelling[];
  laterSpellings: Spelling[];
  words: string[];
  isDecoy: boolean;
}

export function spelledColumns(candidates: readonly Candidate[]): Column[] {
  const fullNames = candidates.map(({ name, qualifier = "" }) => `${name} ${qualifier}`.trim());
  const decoys = findDecoys(fullNames);
  return candidates.map((candidate, index) => {
    const { name, longName = "", shortName } = candidate;
    const others = new Set([fullNames[index], name.replace(AVERAGE, "")].filter((other) => other !== name));
    // In a header of two lines, "Soil" may stand over or under "Temperature".
    const around = wordsIn(`${shortName ? name.slice(0, -shortName.length) : ""} ${candidate.qualifier ?? ""}`);
    const isQualified =
      around.some(isSomethingElse) &&
      VALUE_FIELDS.some((one) => one.isWeather && one.names.includes(plainWord(shortName ?? name)));
    return {
      ...candidate,
      index,
      spellings: isQualified
        ? spellingsOf(fullNames[index])
        : [...spellingsOf(name), ...spellingsOf(longName).slice(0, 2), ...(shortName ? spellingsOf(shortName) : [])],
      laterSpellings: [...others].flatMap(spellingsOf),
      words: wordsIn(fullNames[index]),
      isDecoy: decoys[index],
    };
  });
}

/** The spelling whose word passes the test, and whose unit suits the field or at least stands in brackets. */
function spellingFor(
  field: Field,
  spellings: readonly Spelling[],
  isNamed: (word: string) => boolean,
): Spelling | undefined {
  const named = spellings.filter(({ word }) => isNamed(word));
  const hasUnit = ({ unit, bracketed }: Spelling): boolean =>
    unit !== undefined &&
    (field.units.length > 0 ? !!unitNamed(field, unit) : bracketed || TIME_SUFFIX.test(plainWord(unit)));
  return (
    named.find(hasUnit) ?? named.find(({ bracketed }) => bracketed) ?? named.find(({ unit }) => unit === undefined)
  );
}

/** Under a service, a weather column that the service does not list is only ever a guess. */
export function usualClaim(field: Field, column: Column, all: readonly Column[], service?: Service): Claim | undefined {
  const { index, standardName, spellings, laterSpellings } = column;
  if (service?.misleading?.test(plainWord(column.name))) return undefined;
  const isUsual = (word: string): boolean => field.names.includes(word);
  const usual = spellingFor(field, spellings, isUsual);
  const spelling = usual ?? spellingFor(field, laterSpellings, isUsual);
  const isGuess = Boolean(service && field.isWeather);
  const base = { index, unitText: column.unit ?? spelling?.unit, word: spelling?.word ?? "", isGuess };
  const standard = field.standardNames.indexOf(standardName ?? "");
  if (standard >= 0) return { ...base, rank: RANK.standardName + standard };
  // A variable whose standard name says that it is some other quantity is not taken for its usual name.
  if (standardName && field.column && field.standardNames.length > 0) return undefined;
  if (spelling && column.name.toLowerCase() === field.native) return { ...base, rank: RANK.nativeName };
  const worded = field.isWeather ? wordClaim(field, column, all) : undefined;
  if (!spelling || isGuess) return worded;
  // In CF a height is above the ground, though some writers mean the station's by it.
  if (standardName === "height") return { ...base, rank: RANK.aboveGround };
  const saysAir = worded?.saysAir ?? false;
  if (!usual) return { ...base, saysAir, rank: saysAir ? RANK.saysAir : RANK.otherName };
  // Of two measured columns neither is the better guess. "MM" is the month, and "mm" rather the minute.
  return {
    ...base,
    saysAir,
    rank: field.column ? 0 : field.names.indexOf(spelling.word) + Number(column.name === "mm") / 2,
  };
}

function wordClaim(field: Field, column: Column, all: readonly Column[]): Claim | undefined {
  const wording = wordingOf(field, column.words) ?? wordingOf(field, wordsIn(column.longName ?? ""));
  const texts = column.cells?.filter((cell) => !/\d/.test(cell) && cell !== "" && !isMissingWord(cell)) ?? [];
  const holdsText = 2 * texts.length > (column.cells?.length ?? 0);
  if (!wording || holdsText || column.isDecoy) return undefined;
  const { quantity, unknown, offScreenM } = wording;
  const isTemperature = field.key === "temperature";
  const saysAir = isTemperature && wording.saysAir;
  const stated = column.unit !== undefined && unitNamed(field, column.unit) ? column.unit : wording.unit;
  const isShort = quantity.length <= 2 && !/^(rh|bp|ta)$/.test(quantity);
  const hasPrefix = unknown.some((word) => /\D/.test(word));
  if (stated === undefined) {
    const isVague = isShort || unknown.length > 0;
    // Celsius and Fahrenheit look alike, so a strange name must say which it is in.
    const needsUnit = isShort || (hasPrefix && field.units === UNITS.temperature && !/air|^ta/.test(quantity));
    if (column.unit === undefined ? unknown.length > 0 && needsUnit : isVague) return undefined;
  }
  if (unknown.length > 0 && (!column.cells || field.key === "pwv")) return undefined;
  // Campbell's soil probes call their readings VWC, T and P.
  if (
    /^(t|pa?)$/.test(quantity) &&
    !wording.saysAir &&
    offScreenM === undefined &&
    all.some(({ words }) => words[0] === "vwc")
  )
    return undefined;
  // Much else has a temperature. A hygrometer with the same prefix or number shows that this one is the air's.
  const isBare = isTemperature && !saysAir && (unknown.length > 0 || (isShort && offScreenM === undefined));
  const isAlone =
    isBare && !all.some(({ words }) => HUMIDITY && wordingOf(HUMIDITY, words)?.unknown.join() === unknown.join());
  if (isAlone && unknown.length > 0) return undefined;
  const doubt =
    DOUBT.unknownWord * unknown.length +
    (isShort ? DOUBT.abbreviation : 0) +
    (offScreenM === undefined ? DOUBT.noHeight : offScreenM / 10);
  return {
    index: column.index,
    rank: (saysAir ? RANK.saysAir + 1 : RANK.words) + doubt,
    unitText: stated ?? column.unit,
    word: quantity,
    isGuess: true,
    saysAir,
    isUnsure: isAlone || (hasPrefix && !wording.saysAir && !/^(bp|baro|atm)/.test(quantity)),
  };
}

/** For a table with no usual name for its time. Any other word may be a zone, which the reader of times then judges. */
export function timeClaim({ index, name, unit, cells, isDecoy }: Column): Claim | undefined {
  if (isDecoy || !/time|date/i.test(name) || !/\d{2}.*[T ]\d\d?:\d\d/.test(cells?.[0] ?? "")) return undefined;
  const [, bracketed] = /[([](.*)[)\]]$/.exec(name.normalize("NFKC")) ?? [];
  const rest = bracketed ?? name.replace(AROUND_TIME, " ").replace(/^[\s_,/&-]+(?=\D|$)|[\s_]+$/g, "");
  return { index, rank: RANK.words, unitText: unit ?? (rest || undefined), word: "time", isGuess: true };
}

export function serviceClaim(service: Service, field: Field, column: Column): Claim | undefined {
  const spellings = [...new Set([column.name, column.name.replace(AVERAGE, "")])].flatMap(spellingsOf);
  for (const [rank, known] of service.columns.entries()) {
    const spelling = known.field === field.key && spellingFor(field, spellings, (word) => known.name.test(word));
    if (spelling)
      return { index: column.index, rank, unitText: column.unit ?? spelling.unit, word: spelling.word, known };
  }
  return undefined;
}

/** What a service says of a column that `--column` names. Warns if it holds something else. */
export function knownChoice(
  service: Service,
  fields: readonly Field[],
  field: Field,
  column: Column,
  warnings: string[],
): ServiceColumn | undefined {
  const meanings = [field, ...fields].flatMap((one) => serviceClaim(service, one, column)?.known ?? []);
  if (meanings[0]?.field === field.key || !field.isWeather) return meanings.find((one) => one.field === field.key);
  if (meanings.length === 0 && usualClaim(field, column, [], service)) return undefined;
  const meaning = meanings[0] ? `the ${meanings[0].field}` : `not known as the ${field.key}`;
  warnings.push(
    `in files of ${service.name}, ${quote(column.name)} is ${meaning}. It is read as ${field.key} only because --column says so.`,
  );
  return meanings.find(({ unit }) => typeof unit === "string" && unitNamed(field, unit));
}

export function chosenClaim(
  { text, isBorrowed }: ColumnChoice,
  field: Field,
  candidates: readonly Candidate[],
): Claim | undefined {
  const colon = text.lastIndexOf(":");
  const [, number = "", numberUnit] = (!isBorrowed && /^#([1-9]\d*)(?::(.+))?$/s.exec(text)) || [];
  const named = (name: string): number | undefined =>
    [
      (other: string): boolean => other === name,
      (other: string): boolean => other.toLowerCase() === name.toLowerCase(),
      (other: string): boolean =>
        spellingsOf(other).some(({ word, bracketed }) => bracketed && word === plainWord(name)),
    ]
      .map((test) => candidates.findIndex((candidate) => test(candidate.name) || test(candidate.shortName ?? "")))
      .find((i) => i >= 0);
  // A header that really is "#3" comes before the third column.
  const readings: [index: number | undefined, name: string, unit?: string | undefined][] = [
    [named(text), text],
    [colon > 0 ? named(text.slice(0, colon)) : undefined, text.slice(0, colon), text.slice(colon + 1)],
    [Number(number) - 1, candidates[Number(number) - 1]?.name, numberUnit],
  ];
  for (const [index, name, unit] of readings) {
    if (index === undefined || !candidates[index]) continue;
    const given = unit === undefined ? undefined : findScaledUnit(field.units, unit);
    if (unit !== undefined && field.units.length > 0 && !given) {
      throw usageError(
        `--column ${field.key}: unknown unit ${quote(unit)}. Choose from ${unitNames(field)}, perhaps after a factor such as 0.01`,
      );
    }
    const own = spellingsOf(candidates[index].name).find(
      (one) =>
        one.unit !== undefined &&
        (one.bracketed || (field === TIME ? TIME_SUFFIX.test(plainWord(one.unit)) : unitNamed(field, one.unit))),
    );
    return {
      index,
      rank: 0,
      unit: given,
      unitText:
        unit ??
        candidates[index].unit ??
        own?.unit ??
        (field.isWeather ? wordingOf(field, wordsIn(candidates[index].name))?.unit : undefined),
      word: unit ? "" : (own?.word ?? plainWord(name)),
    };
  }
  return undefined;
}

export function unitNames(field: Field): string {
  return field.units.map(({ name }) => name).join(", ");
}
