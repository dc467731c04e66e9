// How well a column's name fits a field: by --column, by a weather service's list, by a usual name, or by its words.

import { quote, usageError } from "../../../support/errors.js";
import type { Service, ServiceColumn } from "../services/service.js";
import { namesAPart } from "./angles.js";
import { AVERAGE, type Candidate, type Claim, type Column, RANK } from "./column.js";
import { type ColumnChoice, type Field, type Spelling, spellingsOf, TIME, unitNamed } from "./fields.js";
import { findScaledUnit, plainWord } from "./units.js";
import { unknownUnitClaim, wordClaim } from "./word-claims.js";
import { wordingOf, wordsIn } from "./words.js";

const TIME_SUFFIX = /^(utc|ut|gmt|z|mjd|jd|iso|iso8601|unix|excel)$/;

const AROUND_TIME =
  /date|time|stamp|read(ing)?|obs(erv(ed|ation))?|sampl(e|ing)|measure(d|ment)|record(ed)?|log(ge[dr])?/gi;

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
  if (service?.misleading?.test(plainWord(column.name)) || namesAPart(field, column.name)) return undefined;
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
  if (!spelling || isGuess) return worded ?? (field.isWeather ? unknownUnitClaim(field, column) : undefined);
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
  option: string,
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
        `${option} ${field.key}: unknown unit ${quote(unit)}. Choose from ${unitNames(field)}, perhaps after a factor such as 0.01`,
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
