import { PREDICTIONS_MARK } from "../io/delay-files/delay-file.js";
import type { TableResult } from "../io/memory/types.js";
import { Background } from "../observations/fast/background-by-phase.js";
import { Ledger } from "../observations/ledger.js";
import { BACKGROUND_COLUMNS, DELAY_COLUMNS } from "../observations/required-values.js";
import { isLocated, type Series } from "../observations/table.js";
import { requireSureHeights } from "../observations/weather/unsure-height.js";
import { sumOf } from "../support/collections.js";
import { listSome } from "../support/errors.js";
import { agree, plural, SYNTHETIC_NOTICE } from "../support/words.js";
import { INPUT_OPTIONS, type Input, type InputOptions } from "./options/input.js";
import { checkOptions, type OptionTable } from "./options/table.js";
import { TABLE_OUTPUT, writeTable } from "./outputs/table-result.js";
import { completeDelays } from "./pipeline/delays.js";
import { joinSensors, reducePressures } from "./pipeline/join.js";
import { noRows } from "./pipeline/prepare.js";
import { hintsOf, readInputs, refuseNormals } from "./pipeline/read-inputs.js";
import { Run } from "./pipeline/run.js";
import { selectRows } from "./pipeline/select-rows.js";

export interface ConvertOptions<I extends Input = string> extends InputOptions<I> {
  /** A file ending in .csv or .nc. */
  output?: string;
}

export const CONVERT_OPTIONS: OptionTable<ConvertOptions<Input>> = { output: TABLE_OUTPUT, ...INPUT_OPTIONS };

/**
 * Gives what the readers saw as the native table, without screening. With `grid` it adds the background.
 *
 * @example
 * const { rows } = await convert({ inputs: ["y2013.vmf3_r"], stations: ["vlbi.ell"], output: "y2013.nc" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or written.
 */
export async function convert(given: ConvertOptions<Input>): Promise<TableResult> {
  const options = checkOptions(given, CONVERT_OPTIONS);
  return Run.of(options, (run) => convertIn(run, options));
}

/** The native table cannot mark them, so a fit to it would take them for sound. Returns how many there were. */
function clearPoorDelays({ columns }: Series): number {
  const rows = [...(columns.poorDelay?.keys() ?? [])].filter((row) => columns.poorDelay?.[row]);
  for (const name of DELAY_COLUMNS) for (const row of rows) columns[name]?.fill(Number.NaN, row, row + 1);
  return rows.length;
}

async function convertIn(run: Run, options: ConvertOptions<Input>): Promise<TableResult> {
  const inputs = await readInputs(options, { outputs: [options.output] }, run);
  refuseNormals(inputs.readings);
  const loaded = await selectRows(inputs, await run.gridAtHand(), new Ledger(), run);
  await joinSensors(loaded, options, run);
  for (const series of loaded.table) requireSureHeights(series);
  await reducePressures(loaded, run);
  completeDelays(loaded, run);
  const { table, grid, met, services } = loaded;
  const synthetic = loaded.synthetic || run.hasSyntheticGrid;
  if (table.length === 0) throw noRows(loaded);
  for (const hint of hintsOf(
    [...inputs.readings, ...inputs.weather.filter((one) => one.unrecognised?.mayBeWeather)].filter(
      (one) => one.unrecognised,
    ),
  ))
    run.remark("reading", hint);
  const poor = options.screening === false ? 0 : sumOf(table, clearPoorDelays);
  if (poor > 0) {
    run.remark(
      "output",
      `${plural(poor, "delay")} ${agree(poor, "is", "are")} known to be poor, and left empty. --no-screening keeps such delays, unmarked.`,
    );
  }
  if (grid && options.grid) {
    const unplaced = table.filter((series) => !isLocated(series.site));
    for (const series of unplaced) for (const name of BACKGROUND_COLUMNS) delete series.columns[name];
    const background = new Background(grid);
    for (const series of table.filter(({ site }) => isLocated(site))) {
      await run.pause();
      background.addTo(series, false);
    }
    if (unplaced.length > 0) {
      run.remark(
        "output",
        `Without coordinates, ${listSome(unplaced.map(({ name }) => name))} ${agree(unplaced.length, "gets", "get")} no background.`,
      );
    }
  }
  const notices = [synthetic && SYNTHETIC_NOTICE, inputs.holdsPredictions && PREDICTIONS_MARK].filter(Boolean);
  const forms = await writeTable(table, options.output, notices.join(". ") || undefined, run);
  return {
    rows: loaded.ledger.counts(),
    stations: table.length,
    synthetic,
    met,
    services,
    readings: loaded.layouts,
    warnings: run.warnings,
    ...forms,
  };
}
