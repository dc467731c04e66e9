// The coordinates of a SINEX solution. A station takes its last estimate, or else its approximate position in SITE/ID.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition } from "../../observations/positions.js";
import type { Position } from "../../observations/table.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import { firstDataLine, type Head } from "../format.js";
import { approximateSite } from "../formats/sinex-tro.js";
import { eachLine } from "../text/lines.js";

export function isSinexList(head: Head): boolean {
  return /^%=SNX/i.test(firstDataLine(head, "*"));
}

export async function readSinexList(source: Source, rows: BatchBuilder): Promise<string[]> {
  const positions = new Map<string, Position>();
  const estimates = new Map<string, { xyz: number[]; origin: Position["origin"] }>();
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
  for (const [name, position] of positions) addPosition(rows.stations[rows.station(name)], position);
  return isWhole ? [] : [`${source.name} may be cut off: it does not end with %ENDSNX.`];
}
