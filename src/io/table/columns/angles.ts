// Latitudes and longitudes in degrees, minutes and seconds: in one cell, or in columns of their own.

import { numberIn, tidied } from "../../text/numbers.js";
import type { Candidate } from "./column.js";
import { type Field, LAT, LON } from "./fields.js";
import { DMS, plainWord, type Unit } from "./units.js";

/** The columns that complete one of degrees. */
export type AngleParts = Partial<Record<keyof typeof PART_WORDS, number>>;

const PART_WORDS = {
  minutes: "m|mm|mn|mins?|minutes?",
  seconds: "s|ss|secs?|seconds?",
  hemisphere: "dir|direction|hem|hemi|hemisphere|ns|ew|ref",
};
const ANGLE_WORDS = new Map<Field, string>([
  [LAT, "lat|latitude"],
  [LON, "lon|long|longitude"],
]);
const NUMBER = String.raw`\d+(?:[.,]\d+)?`;
const SPELLED = new RegExp(
  String.raw`^([NSEWnsew]?)\s*([-+−]?${NUMBER})\s*[°ºd:]?(?:\s*(?<=[°ºd:\s])(${NUMBER})\s*['′’m:]?(?:\s*(?<=['′’m:\s])(${NUMBER})\s*(?:["″”]|'')?)?)?\s*([NSEWnsew]?)$`,
);

export const isAngle = (field: Field): boolean => ANGLE_WORDS.has(field);

/** The sign is that of the degrees, also of −0, or of the hemisphere. NaN for what is no angle. */
export function angleOf([degrees, minutes, seconds, hemisphere = ""]: readonly (string | undefined)[]): number {
  const parts = [degrees, minutes ?? "0", seconds ?? "0"].map((text) => Math.abs(numberIn(text)));
  // Decimal degrees need no minutes, and can have none.
  if (!Number.isInteger(parts[0]) && !(parts[1] > 0 || parts[2] > 0)) parts.fill(0, 1);
  else if (!Number.isInteger(parts[0])) return Number.NaN;
  const isSound = parts.slice(1).every((part) => part <= 60) && /^([NSEW]|north|south|east|west)?$/i.test(hemisphere);
  const isNegative = /^[SW]/i.test(hemisphere) || [degrees, minutes, seconds].some((text) => /^[-−–]/.test(text ?? ""));
  return isSound ? tidied((isNegative ? -1 : 1) * (parts[0] + parts[1] / 60 + parts[2] / 3600)) : Number.NaN;
}

/** As in 47°54'36"N, 47:54:36, 47d54m36s, -47 54 36.0 or S 33.5. */
export function spelledAngle(cell: string, field: Field): number {
  // After minutes marked m, a small s marks the seconds. Glued to other seconds, it may do that or mean the south.
  const text = cell.replace("Â", "").replace(/(?<=m\s*[\d.,]+\s*)s/, '"');
  const [, before, degrees, minutes, seconds, after] = SPELLED.exec(text) ?? [];
  if ((seconds && /\ds$/.test(text)) || (before && after)) return Number.NaN;
  const hemisphere = (before || after || "").toUpperCase();
  const suits = (field === LAT ? "NS" : "EW").includes(hemisphere);
  return degrees && suits ? angleOf([degrees, minutes, seconds, hemisphere]) : Number.NaN;
}

function isPartNamed(name: string, angle: string, part: string): boolean {
  return new RegExp(`^((${angle})(${part})|(${part})(${angle}))$`).test(plainWord(name));
}

export function namesAPart(field: Field, name: string): boolean {
  const angle = ANGLE_WORDS.get(field);
  return angle !== undefined && isPartNamed(name, angle, Object.values(PART_WORDS).join("|"));
}

/** They are named after the angle, or follow it under a bare name or none. Decimal degrees have no minutes. */
export function partsOf(
  field: Field,
  index: number,
  unit: Unit,
  candidates: readonly Candidate[],
): AngleParts | undefined {
  const angle = ANGLE_WORDS.get(field);
  const cellsAt = (at: number): string[] => candidates[at]?.cells?.filter(Boolean) ?? [];
  if (!angle || cellsAt(index).length === 0) return undefined;
  const isWhole = 2 * cellsAt(index).filter((cell) => Number.isInteger(numberIn(cell))).length >= cellsAt(index).length;
  const parts: AngleParts = {};
  let last = index;
  for (const [part, words] of Object.entries(PART_WORDS) as [keyof AngleParts, string][]) {
    const isLetter = part === "hemisphere";
    const holds = (at: number): boolean =>
      cellsAt(at).length > 0 &&
      cellsAt(at).every((cell) =>
        isLetter ? /^([NSEW]|north|south|east|west)$/i.test(cell) : Math.abs(numberIn(cell)) <= 60,
      );
    const name = candidates[last + 1]?.name ?? "-";
    const isUnnamed = name === "" && candidates[index].name !== "";
    const follows = isLetter || unit === DMS || isUnnamed || new RegExp(`^(${words})$`).test(plainWord(name));
    const named = candidates.findIndex((candidate) => isPartNamed(candidate.name, angle, words));
    const at = named >= 0 ? named : follows ? last + 1 : -1;
    const isNeeded = isLetter || (isWhole && (part === "minutes" || parts.minutes !== undefined));
    if (at >= 0 && isNeeded && (holds(at) || (named >= 0 && !isLetter))) [last, parts[part]] = [at, at];
  }
  return last === index ? undefined : parts;
}
