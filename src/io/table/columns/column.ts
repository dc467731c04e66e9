// A column as the matching sees it, and a claim that it is some field's.

import type { ServiceColumn } from "../services/service.js";
import { type Spelling, spellingsOf, VALUE_FIELDS } from "./fields.js";
import { plainWord, type Unit } from "./units.js";
import { findDecoys, isSomethingElse, wordsIn } from "./words.js";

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
export const RANK = {
  standardName: -100,
  nativeName: -1,
  saysAir: 50,
  otherName: 100,
  words: 200,
  aboveGround: 1000,
  unknownUnit: 2000,
};

export const AVERAGE = /[\s_-]+(avg|mean|average|smp)$/i;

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

/** What `--column` must say to get a column. */
export function refOf(candidates: readonly Candidate[], index: number): string {
  const { name } = candidates[index];
  const isOwn = candidates.every((other, i) => i === index || (other.name !== name && other.shortName !== name));
  return name !== "" && name !== "-" && isOwn ? name : `#${index + 1}`;
}
