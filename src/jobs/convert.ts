import { stationSeriesFile } from "../io/netcdf/write.js";
import { writeOutputs } from "../io/output.js";
import { nativeCsv, SYNTHETIC_NOTICE } from "../io/table/write-csv.js";
import type { RowCounts } from "../models/coefficients.js";
import { listSome, usageError } from "../models/errors.js";
import { Background } from "../observations/background.js";
import { BACKGROUND_COLUMNS } from "../observations/complete.js";
import type { WeatherLink } from "../observations/join-weather.js";
import { isLocated, type Series } from "../observations/table.js";
import { INPUT_KINDS, type InputOptions } from "./input-options.js";
import { loadObservations } from "./load.js";
import * as kind from "./option-kinds.js";
import { noRows } from "./prepare.js";
import { Run } from "./run.js";

export interface ConvertOptions extends InputOptions {
  /** A file ending in .csv or .nc. */
  output?: string;
}

export interface TableResult {
  rows: RowCounts;
  stations: number;
  synthetic: boolean;
  /** Which `met` sensor served each station. */
  met: WeatherLink[];
  warnings: string[];
  /** The native table, in pieces. */
  csv(): Iterable<string>;
}

export const tableOutput: kind.OptionKind = {
  tidy(value, flag) {
    const path = kind.path.tidy(value, flag) as string;
    if (/\.(csv|nc)$|^\/dev\//i.test(path)) return path;
    throw usageError(`${flag} must end in .csv or .nc, which says what to write, not "${path}"`);
  },
};

/** Writes a table in the format that the output's name ends in, if there is an output. */
export async function writeTable(
  table: readonly Series[],
  output: string | undefined,
  comment: string | undefined,
): Promise<TableResult["csv"]> {
  const csv = (): Iterable<string> => nativeCsv(table, { comment });
  if (output === undefined) return csv;
  const content = /\.nc$/i.test(output) ? stationSeriesFile(table, comment) : csv();
  await writeOutputs([{ path: output, content }]);
  return csv;
}

/** Gives what the readers saw as the native table, without screening. With `grid` it adds the background. */
export async function convert(given: ConvertOptions): Promise<TableResult> {
  const options = kind.checkOptions(given, { ...INPUT_KINDS, output: tableOutput });
  const run = new Run(options);
  const loaded = await loadObservations(options, { outputs: [options.output], grid: "optional" }, run);
  const { table, grid, synthetic, met } = loaded;
  if (table.length === 0) throw noRows(loaded);
  for (const hint of loaded.hints.filter((one) => one.includes("not recognised"))) run.warn(hint);
  if (grid && options.grid) {
    const unplaced = table.filter((series) => !isLocated(series.site));
    for (const series of unplaced) for (const name of BACKGROUND_COLUMNS) delete series.columns[name];
    const background = new Background(grid);
    for (const series of table) if (isLocated(series.site)) background.addTo(series);
    if (unplaced.length > 0) {
      run.warn(`Without coordinates, ${listSome(unplaced.map(({ name }) => name))} get no background.`);
    }
  }
  const csv = await writeTable(table, options.output, synthetic ? SYNTHETIC_NOTICE : undefined);
  return { rows: loaded.ledger.counts(), stations: table.length, synthetic, met, warnings: run.warnings, csv };
}
