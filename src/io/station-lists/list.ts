// A station list, in whichever layout its content shows.

import type { Station } from "../../observations/table.js";
import { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import { headOf, type Reading, type ReadOptions } from "../format.js";
import { isBerneseList, readBerneseList } from "./bernese.js";
import { EXPECTED, readPlainList } from "./plain.js";
import { isSinexList, readSinexList } from "./sinex.js";
import { listLayout, readTableList } from "./table.js";

export async function readStationList(
  source: Source,
  options: Pick<ReadOptions, "columns" | "own">,
): Promise<{ stations: Station[] } & Pick<Reading, "warnings" | "chosenFields" | "columnNames">> {
  const rows = new BatchBuilder(source, []);
  const head = headOf(source);
  const known = isSinexList(head) ? readSinexList : isBerneseList(head) ? readBerneseList : undefined;
  const layout = known ? undefined : listLayout(head, options);
  const warnings = await (layout ? readTableList(source, rows, layout) : (known ?? readPlainList)(source, rows));
  if (rows.stations.length === 0) throw source.error(`no station was found; ${EXPECTED}`);
  const chosenFields = [...(layout?.matches.byField.values() ?? [])]
    .filter(({ chosen }) => chosen)
    .map(({ field }) => field.key);
  return {
    stations: rows.stations,
    warnings: [...source.warnings, ...warnings],
    chosenFields,
    columnNames: layout?.names,
  };
}
