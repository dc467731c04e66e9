// How well a column's name fits a field: by --column, by a weather service's list, or by its usual names.

import { quote, usageError } from "../../../support/errors.js";
import type { Service, ServiceColumn } from "../services/service.js";
import { findDecoys } from "./decoys.js";
import { type ColumnChoice, type Field, type Spelling, spellingsOf, TIME, unitNamed } from "./fields.js";
import { plainWord } from "./units.js";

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
}

export interface Claim {
  index: number;
  /** Lower is surer. */
  rank: number;
  unitText: string | undefined;
  word: string;
  known?: ServiceColumn | undefined;
}

/** The surest first. A list of names adds the place in it. */
const RANK = { standardName: -100, nativeName: -1, otherName: 100, aboveGround: 1000 };

const TIME_SUFFIX = /^(utc|ut|gmt|z|mjd|jd|iso|iso8601|unix|excel)$/;

const AVERAGE = /[\s_-]+(avg|mean|average|smp)$/i;

/** A candidate with the ways to read its name: first as it stands, and then those that are a second choice. */
export interface Column extends Candidate {
  index: number;
  spellings: Spelling[];
  laterSpellings: Spelling[];
  isDecoy: boolean;
}

export function spelledColumns(candidates: readonly Candidate[]): Column[] {
  const fullNames = candidates.map(({ name, qualifier = "" }) => `${name} ${qualifier}`.trim());
  const decoys = findDecoys(fullNames);
  return candidates.map((candidate, index) => {
    const { name, longName = "", shortName } = candidate;
    const others = new Set([fullNames[index], name.replace(AVERAGE, "")].filter((other) => other !== name));
    return {
      ...candidate,
      index,
      spellings: [
        ...spellingsOf(name),
        ...spellingsOf(longName).slice(0, 2),
        ...(shortName ? spellingsOf(shortName) : []),
      ],
      laterSpellings: [...others].flatMap(spellingsOf),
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

export function usualClaim(field: Field, column: Column): Claim | undefined {
  const { index, standardName, spellings, laterSpellings } = column;
  const isUsual = (word: string): boolean => field.names.includes(word);
  const usual = spellingFor(field, spellings, isUsual);
  const spelling =
    usual ??
    spellingFor(field, [...spellings, ...laterSpellings], (word) => isUsual(word) || !!field.otherNames?.test(word));
  const base = { index, unitText: column.unit ?? spelling?.unit, word: spelling?.word ?? "" };
  const standard = field.standardNames.indexOf(standardName ?? "");
  if (standard >= 0) return { ...base, rank: RANK.standardName + standard };
  // A variable whose standard name says that it is some other quantity is not taken for its usual name.
  if (!spelling || (standardName && field.column && field.standardNames.length > 0)) return undefined;
  // In CF a height is above the ground, though some writers mean the station's by it.
  if (standardName === "height") return { ...base, rank: RANK.aboveGround };
  if (column.name.toLowerCase() === field.native) return { ...base, rank: RANK.nativeName };
  // Of two measured columns neither is the better guess.
  return { ...base, rank: !usual ? RANK.otherName : field.column ? 0 : field.names.indexOf(spelling.word) };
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
  const meaning = meanings[0] ? `the ${meanings[0].field}` : `not known as the ${field.key}`;
  warnings.push(
    `in files of ${service.name}, ${quote(column.name)} is ${meaning}. It is read as ${field.key} only because --column says so.`,
  );
  return meanings.find(({ unit }) => typeof unit === "string" && unitNamed(field, unit));
}

export function chosenClaim({ text }: ColumnChoice, field: Field, candidates: readonly Candidate[]): Claim | undefined {
  const colon = text.lastIndexOf(":");
  for (const [name, unit] of [[text], ...(colon > 0 ? [[text.slice(0, colon), text.slice(colon + 1)]] : [])]) {
    const tests = [
      (other: string): boolean => other === name,
      (other: string): boolean => other.toLowerCase() === name.toLowerCase(),
      (other: string): boolean =>
        spellingsOf(other).some(({ word, bracketed }) => bracketed && word === plainWord(name)),
    ];
    const index = tests
      .map((test) => candidates.findIndex((candidate) => test(candidate.name) || test(candidate.shortName ?? "")))
      .find((i) => i >= 0);
    if (index === undefined) continue;
    if (unit !== undefined && field.units.length > 0 && !unitNamed(field, unit)) {
      throw usageError(`--column ${field.key}: unknown unit ${quote(unit)}. Choose from ${unitNames(field)}`);
    }
    const own = spellingsOf(candidates[index].name).find(
      (one) =>
        one.unit !== undefined &&
        (one.bracketed || (field === TIME ? TIME_SUFFIX.test(plainWord(one.unit)) : unitNamed(field, one.unit))),
    );
    return {
      index,
      rank: 0,
      unitText: unit ?? candidates[index].unit ?? own?.unit,
      word: unit ? "" : (own?.word ?? plainWord(name)),
    };
  }
  return undefined;
}

export function unitNames(field: Field): string {
  return field.units.map(({ name }) => name).join(", ");
}
