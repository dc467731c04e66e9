// GAMIT/GLOBK's .apr and L-files: a name, X, Y and Z, their velocities and an epoch. The velocities are not applied.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition } from "../../observations/positions.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import type { Head } from "../format.js";
import { eachLine } from "../text/lines.js";

const NUMBER = String.raw`(?:\s+|(?=-))(-?\d*\.\d+)`;
const ROW = new RegExp(String.raw`^\s*(\w[\w-]{0,7})${NUMBER.repeat(3)}(?:${NUMBER}){3}\s+\d+\.\d*`);
/** A station is renamed after each break in its series: ALPH_GPS, ALPH_2PS, or ALPH_GHT after an earthquake. */
const RENAMED = /^(\w{4})_\w{3}$/;
/** The names of data that GLOBK is to leave out. */
const EXCLUDED = /_X(PS|CL)$/i;
/** Any other line that does not start with a blank is a comment. */
const ENTRY = /^(\s+(?!EXTENDED\s)\w\S*(\s+-?[\d.]|\s*$)|\w{4}_\w{3}\s+-?\d)/i;

export function isGamitList({ lines }: Head): boolean {
  return lines.some((line) => RENAMED.test(ROW.exec(line.slice(0, 200))?.[1] ?? ""));
}

export async function readGamitList(source: Source, rows: BatchBuilder): Promise<string[]> {
  await eachLine(source, (line) => {
    const text = line.text().slice(0, 200);
    if (!ENTRY.test(text)) return;
    const [, name, ...numbers] = ROW.exec(text) ?? [];
    if (!name) throw line.error("X, Y, Z, a velocity or the epoch is missing. The file is cut off or damaged");
    const [xM, yM, zM] = numbers.map(Number);
    const site = siteOfXyz(xM, yM, zM);
    if (!site) return;
    const code = EXCLUDED.test(name) ? undefined : RENAMED.exec(name)?.[1];
    for (const one of code ? [code, name] : [name])
      addPosition(rows.stations[rows.station(one)], { ...site, origin: source.place(line.number) });
  });
  return [];
}
