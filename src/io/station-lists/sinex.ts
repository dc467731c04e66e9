// The coordinates of a SINEX solution. A station takes its last estimate, or else its approximate position in SITE/ID.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition } from "../../observations/positions.js";
import type { Position } from "../../observations/table.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import { firstDataLine, type Head } from "../format.js";
import { approximateSite } from "../formats/sinex-tro.js";
import { eachLine } from "../text/lines.js";

/** A VLBI antenna has a number for its code. The name that sessions use opens its description, and may hold a blank. */
const VLBI_NAME =
  /^\s*\d{4}\s+\S+\s+(?:\S+\s+)?[RC]\s+([A-Z][A-Z\d_ -]{6}[A-Z\d_-](?=\s)|[A-Z][A-Z\d_-]{1,7}(?: \d{1,3}(?= {2}))?(?=\s))/;

export function isSinexList(head: Head): boolean {
  return /^%=SNX/i.test(firstDataLine(head, "*"));
}

export async function readSinexList(source: Source, rows: BatchBuilder): Promise<string[]> {
  const positions = new Map<string, Position>();
  const estimates = new Map<string, { xyz: number[]; origin: Position["origin"] }>();
  const vlbiNames = new Map<string, string>();
  let block = "";
  let isWhole = false;
  await eachLine(source, (line) => {
    if (!line.splitData("*")) return;
    const first = line.field(0).toUpperCase();
    const origin = source.place(line.number);
    isWhole ||= first.startsWith("%ENDSNX");
    if (/^[+-][A-Z]/.test(first)) block = first;
    else if (block === "+SITE/ID") {
      const site = approximateSite(line.text(), "");
      if (site) positions.set(first, { ...site, origin });
      const [, name] = VLBI_NAME.exec(line.text()) ?? [];
      if (name) vlbiNames.set(name.trim(), first);
    } else if (block === "+SOLUTION/ESTIMATE") {
      const axis = ["STAX", "STAY", "STAZ"].indexOf(line.field(1).toUpperCase());
      if (axis < 0) return;
      if (line.count < 9) line.requireFields(10, "an estimate");
      const name = line.field(2).toUpperCase();
      const estimate = estimates.get(name) ?? { xyz: [], origin };
      estimate.xyz[axis] = line.value(line.count - 2, "coordinate");
      estimates.set(name, estimate);
    }
  });
  for (const [name, { xyz, origin }] of estimates) {
    const site = siteOfXyz(xyz[0], xyz[1], xyz[2]);
    if (site) positions.set(name, { ...site, origin });
  }
  for (const [name, code] of vlbiNames) {
    const position = positions.get(code);
    if (position && !positions.has(name)) positions.set(name, position);
  }
  for (const [name, position] of positions) addPosition(rows.stations[rows.station(name)], position);
  return isWhole ? [] : [`${source.name} may be cut off: it does not end with %ENDSNX.`];
}
