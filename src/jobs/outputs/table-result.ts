import type { TableResult } from "../../io/memory/types.js";
import { asText, nativeCsv } from "../../io/table/write/csv.js";
import { columnEntries } from "../../io/table/write/in-memory.js";
import { tableOutput } from "../../io/table/write/table-file.js";
import type { Series } from "../../observations/table.js";
import * as kind from "../options/kinds.js";
import type { OptionSpec } from "../options/table.js";
import type { Run } from "../pipeline/run.js";

export const TABLE_OUTPUT: OptionSpec = {
  kind: kind.tablePath,
  alias: "o",
  help: "The file to write (.csv or .nc); - prints CSV",
};

/** Writes a table in the format that the output's name ends in, if there is an output. */
export async function writeTable(
  table: readonly Series[],
  output: string | undefined,
  comment: string | undefined,
  run: Run,
): Promise<Pick<TableResult, "csv" | "columns">> {
  if (output !== undefined) await run.write([tableOutput(output, table, comment)]);
  return {
    csv: () => asText(nativeCsv(table, comment)),
    columns() {
      const columns = Object.assign({} as ReturnType<TableResult["columns"]>, Object.fromEntries(columnEntries(table)));
      // Neither key is enumerable, so that a loop over the columns meets only arrays.
      return Object.defineProperties(columns, {
        columns: { value: columns },
        synthetic: { value: comment !== undefined },
      });
    },
  };
}
