// A name and three numbers a line: TU Wien's .ell, NGL's llh.out and goGPS's .crd.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition, roundingOf } from "../../observations/positions.js";
import { quote } from "../../support/errors.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import { Cells, nameInCell } from "../table/cells.js";
import { angleOf } from "../table/columns/angles.js";
import { COMMENT, joinsCells } from "../table/header.js";
import { eachLine, type Line } from "../text/lines.js";
import { numberIn } from "../text/numbers.js";

/** A first coordinate above this is X in metres, and no latitude. */
const LARGEST_ANGLE_DEG = 1000;
const MOST_TITLE_LINES = 20;
const MOST_CELLS_SHOWN = 20;
const angle = (letters: string): string => String.raw`([-+]?\d+) (-?\d\d?) (-?\d\d?(?:[.,]\d*)?) (?:([${letters}]) )?`;
const SEXAGESIMAL = new RegExp(String.raw`^${angle("NS")}${angle("EW")}(\S+)`);

export const EXPECTED =
  "a station list has on each line a name, and latitude, longitude and ellipsoidal height or else X, Y and Z in metres";

export async function readPlainList(source: Source, rows: BatchBuilder): Promise<string[]> {
  await eachLine(source, (line) => {
    if (readEntry(line, rows) && line.looksCut()) {
      throw line.error(
        "the list may be cut off, since its last number is short and has no line end. Fetch it again, or end the line if it is whole",
      );
    }
  });
  return [];
}

function readEntry(line: Line, rows: BatchBuilder): boolean {
  const text = line.text();
  if (COMMENT.test(text) || text.startsWith("*") || !/[\p{L}\p{N}]/u.test(text)) return false;
  const entry = entryIn(line, text);
  if (!entry) {
    // A title may stand above the first station.
    if (rows.stations.length === 0 && (text.match(/\d[.,]\d/g) ?? []).length < 2 && line.number < MOST_TITLE_LINES)
      return false;
    throw line.error(`${quote(text)} is no station: ${EXPECTED}.${rows.stations.length === 0 ? wayIn(text) : ""}`);
  }
  const inParts = sexagesimal(entry.slice(1));
  const [latDeg, lonDeg, heightM] = inParts ?? entry.slice(1, 4).map(numberIn);
  const roundingDeg = inParts ? 0 : roundingOf(entry.slice(1, 3));
  const site = siteOfXyz(latDeg, lonDeg, heightM) ?? { latDeg, lonDeg, heightM, roundingDeg };
  // In "11.805 47.910 45.1 650.0 ALPH" the longitude would pass for a name.
  if (/^[-+]?\d+[.,]\d+$/.test(entry[0]))
    throw line.error(`${quote(entry[0])} is no station's name: ${EXPECTED}.${wayIn(text)}`);
  if (Math.abs(site.latDeg) > LARGEST_ANGLE_DEG)
    throw line.error(`the X, Y and Z of ${entry[0]} are not near the Earth's surface. They must be in metres`);
  const origin = line.source.place(line.number);
  addPosition(rows.stations[rows.station(nameInCell(entry[0]))], { ...site, origin });
  return true;
}

/** Two angles in whole degrees, whole minutes and seconds, perhaps with their hemispheres, and a height. */
function sexagesimal(cells: readonly string[]): number[] | undefined {
  const found = SEXAGESIMAL.exec(cells.slice(0, 9).join(" "));
  const values = found && [angleOf(found.slice(1, 5)), angleOf(found.slice(5, 9)), numberIn(found[9])];
  return values && !values.some(Number.isNaN) ? values : undefined;
}

/** The cells of a line under the first delimiter that gives a name and three numbers. */
function entryIn(line: Line, text: string): string[] | undefined {
  for (const mark of [";", "\t", " ", ","].filter((one) => text.includes(one))) {
    const cells = new Cells(mark.charCodeAt(0));
    const texts = cells.split(line.bytes, line.start, line.end) ? cells.texts() : [];
    if (mark === "\t" && joinsCells(texts.slice(0, 1))) continue;
    const entry = mark === " " ? joinName(texts) : texts;
    if (entry[0] && [1, 2, 3].every((i) => !Number.isNaN(numberIn(entry[i])))) return entry;
  }
  return undefined;
}

/** A name may hold blanks. In "NRAO85 3 38.43 280.16 785.83" the 3 is no latitude, as three decimals follow. */
function joinName(words: string[]): string[] {
  const isDecimal = (word = ""): boolean => /\d[.,]\d/.test(word) && !Number.isNaN(numberIn(word));
  const first = words.findIndex((word, i) => i > 0 && isDecimal(word));
  const threeFollow = first > 1 && isDecimal(words[first + 1]) && !Number.isNaN(numberIn(words[first + 2]));
  const isSiteNumber = /^\d{5}$/.test(words[first + 2] ?? "");
  return threeFollow && !isSiteNumber ? [words.slice(0, first).join(" "), ...words.slice(first)] : words;
}

/** Only the name is known by its looks, since a latitude and a longitude may stand in either order. */
function wayIn(text: string): string {
  const isDelimited = text.includes(";") || (text.includes("\t") && !joinsCells(text.split("\t")));
  const cells = text
    .trim()
    .split(isDelimited ? /\s*[;\t]\s*/ : /\s*,\s*|\s+/)
    .slice(0, MOST_CELLS_SHOWN);
  const names = cells.flatMap((cell, i) => (Number.isNaN(numberIn(cell)) ? [i + 1] : []));
  const flags = [`station=#${names.length === 1 ? names[0] : "N"}`, "lat=#N", "lon=#N", "height=#N"];
  return (
    `\nIts cells are ${cells.map((cell, i) => `#${i + 1} ${quote(cell)}`).join(", ")}. Name them by their numbers; a unit may follow, as in #4:ft or #2:dms: ` +
    flags.map((flag) => `--station-column ${flag}`).join(" ")
  );
}
