// The words that stand for a number from 0 to 1 in an extra: truth values, and the airports' classes of cloud.

import { quote } from "../../support/errors.js";

/** The middle of each class in oktas (ICAO Annex 3). VV is a sky that fog or snow hides. */
const OKTAS: Record<string, number> = {
  CLR: 0,
  SKC: 0,
  NSC: 0,
  NCD: 0,
  CAVOK: 0,
  FEW: 1.5,
  SCT: 3.5,
  BKN: 6,
  OVC: 8,
  VV: 8,
};
/** A class, perhaps with its height and kind as in a METAR (BKN025CB), or with NOAA's code and height (OVC:08 12). */
const LAYER = new RegExp(
  String.raw`(${Object.keys(OKTAS).join("|")})(?::\d\d(?: +\d+)?|(?:\d{3}|///)(?:CB|TCU|///)?)?(?: +|$)`,
  "gy",
);

/** NaN for any other text. Each layer's class includes the layers below it, so the largest is the whole sky's. */
export function numberOfWord(cell: string): number {
  const word = cell.toUpperCase();
  if (word === "TRUE" || word === "FALSE") return Number(word === "TRUE");
  const layers = [...word.matchAll(LAYER)];
  if (layers.length === 0 || layers.map(([text]) => text).join("") !== word) return Number.NaN;
  return layers.reduce((most, [, name]) => Math.max(most, OKTAS[name]), 0) / 8;
}

/** Why a column that holds `word` cannot be read, if its numbers are on another scale, such as oktas. */
export function mixedScales(
  values: Float64Array,
  { name, unit }: { name: string; unit: { scale: number } },
  word: string,
): string | undefined {
  const other = values.find((value) => value < 0 || value > unit.scale + 1e-12);
  if (other === undefined) return undefined;
  return (
    `${quote(word)} in column ${quote(name)} stands for ${numberOfWord(word)} on a scale from 0 to 1, but the column ` +
    `also holds ${Number((other / unit.scale).toPrecision(12))}. Write all of its cells on one scale`
  );
}
