// GipsyX's station database. A station takes the X, Y and Z of its latest STATE, without its velocity.

import { siteOfXyz } from "../../models/atmosphere/geodesy.js";
import { addPosition } from "../../observations/positions.js";
import type { Position } from "../../observations/table.js";
import type { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import type { Head } from "../format.js";
import { eachLine } from "../text/lines.js";

export function isGipsyxList({ lines }: Head): boolean {
  return lines.some((line) => /^\s*(KEYWORDS:.*\bSTATE\b|\S+\s+STATE\s+\d{4}-\d\d-\d\d\s)/i.test(line.slice(0, 200)));
}

export async function readGipsyxList(source: Source, rows: BatchBuilder): Promise<string[]> {
  const latest = new Map<string, { since: string; position: Position }>();
  await eachLine(source, (line) => {
    if (
      !line.splitData("#") ||
      line.count < 2 ||
      line.field(1).toUpperCase() !== "STATE" ||
      line.field(0).endsWith(":")
    )
      return;
    if (line.count < 7) line.requireFields(10, "a STATE");
    const [name, since] = [line.field(0), `${line.field(2)} ${line.field(3)}`];
    const [xM, yM, zM] = [4, 5, 6].map((field) => line.value(field, "coordinate"));
    const site = siteOfXyz(xM, yM, zM);
    if (!site) throw line.error(`the X, Y and Z of ${name} are not near the Earth's surface`);
    if (since >= (latest.get(name)?.since ?? ""))
      latest.set(name, { since, position: { ...site, origin: source.place(line.number) } });
  });
  for (const [name, { position }] of latest) addPosition(rows.stations[rows.station(name)], position);
  return [];
}
