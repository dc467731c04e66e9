import type { Series } from "../../../observations/table.js";
import type { Output } from "../../files/output.js";
import { withoutGz } from "../../files/output.js";
import { stationSeriesFile } from "../../netcdf/write.js";
import { type AddedColumn, nativeCsv } from "./csv.js";

/** The native table in the format that the path ends in. */
export function tableOutput(
  path: string,
  table: readonly Series[],
  comment: string | undefined,
  added: readonly AddedColumn[] = [],
): Output {
  return { path, content: (/\.nc$/i.test(withoutGz(path)) ? stationSeriesFile : nativeCsv)(table, comment, added) };
}
