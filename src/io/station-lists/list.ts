// A station list, in whichever layout its content shows.

import type { Station } from "../../observations/table.js";
import { NO_TIMES } from "../../observations/table-readings.js";
import { BatchBuilder } from "../batch-builder.js";
import type { Source } from "../files/source.js";
import { whatElse } from "../foreign-file.js";
import { headOf, type Reading, type ReadOptions } from "../format.js";
import { accountFor } from "../table/account.js";
import { isBerneseList, readBerneseList } from "./bernese.js";
import { isGamitList, readGamitList } from "./gamit.js";
import { isGipsyxList, readGipsyxList } from "./gipsyx.js";
import { EXPECTED, readPlainList } from "./plain.js";
import { isSinexList, readSinexList } from "./sinex.js";
import { listLayout, readTableList } from "./table.js";

const LIST_FORMATS = [
  { recognises: isSinexList, read: readSinexList },
  { recognises: isBerneseList, read: readBerneseList },
  { recognises: isGipsyxList, read: readGipsyxList },
  { recognises: isGamitList, read: readGamitList },
];

export async function readStationList(
  source: Source,
  options: Pick<ReadOptions, "columns" | "own">,
): Promise<{ stations: Station[] } & Pick<Reading, "warnings" | "chosenFields" | "columnNames" | "account">> {
  const rows = new BatchBuilder(source, []);
  const head = headOf(source);
  const other = whatElse(head);
  if (other) throw source.error(other);
  const known = LIST_FORMATS.find(({ recognises }) => recognises(head));
  const layout = known ? undefined : listLayout(head, options);
  const warnings = await (layout ? readTableList(source, rows, layout) : (known?.read ?? readPlainList)(source, rows));
  if (rows.stations.length === 0) throw source.error(`no station was found; ${EXPECTED}`);
  const matches = [...(layout?.matches.byField.values() ?? [])];
  return {
    stations: rows.stations,
    warnings: [...source.warnings, ...warnings],
    chosenFields: matches.filter(({ chosen }) => chosen).map(({ field }) => field.key),
    columnNames: layout?.names,
    account: layout && {
      service: null,
      timezone: NO_TIMES,
      timezoneFrom: "it is a station list",
      columns: accountFor(layout.names, matches, []),
    },
  };
}
