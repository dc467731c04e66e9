import { checkOutputs } from "../io/files/output.js";
import type { TableResult } from "../io/memory/types.js";
import { checkSize } from "../observations/group-by-station.js";
import { SIMULATED_SITES, simulateSites } from "../observations/simulate.js";
import { rowCount, type Series } from "../observations/table.js";
import { DAY_MS, isPlausibleTime } from "../support/calendar.js";
import { usageError } from "../support/errors.js";
import { SYNTHETIC_NOTICE } from "../support/words.js";
import type { ForceOption } from "./options/input.js";
import { FORCE, fileOption, OBSERVER_OPTIONS, type Observers } from "./options/input.js";
import * as kind from "./options/kinds.js";
import { periodOf } from "./options/selection.js";
import { checkOptions, type OptionTable } from "./options/table.js";
import { TABLE_OUTPUT, writeTable } from "./outputs/table-result.js";
import { Run } from "./pipeline/run.js";

export interface SimulateOptions extends Observers, ForceOption {
  /** Default 1. */
  seed?: number;
  /** Defaults: 120 days from 2013-01-01, every 12 hours. */
  from?: string;
  days?: number;
  stepHours?: number;
  /** How many of the 19 sites. */
  sites?: number;
  /** The planted coefficients. Defaults: 0.0005 m/K and 0.0092 m/hPa. */
  m1?: number;
  m2?: number;
  /** The standard deviation of M2 between stations. Default 0. */
  m2Spread?: number;
  /** Less noise than real sites have, so that few rows show the planted coefficients. */
  lowNoise?: boolean;
  /** Takes the background from a grid instead of a toy climate. */
  grid?: string;
  /** A file ending in .csv or .nc. */
  output?: string;
}

export const SIMULATE_OPTIONS: OptionTable<SimulateOptions> = {
  ...OBSERVER_OPTIONS,
  output: TABLE_OUTPUT,
  force: FORCE,
  seed: { kind: kind.number(0, 2 ** 31 - 1, true), help: "The seed of the random numbers (default 1)" },
  from: { kind: kind.text, help: "The first day (default 2013-01-01)" },
  days: { kind: kind.number(1, 36_600), help: "How many days (default 120)" },
  stepHours: { kind: kind.number(0.01, 8784), help: "The time between rows (default 12)" },
  sites: { kind: kind.number(1, SIMULATED_SITES, true), help: "How many of the 19 VLBI sites" },
  m1: { kind: kind.number(-0.02, 0.02), help: "The planted M1 in m/K (default 0.0005)" },
  m2: { kind: kind.number(-0.05, 0.05), help: "The planted M2 in m/hPa (default 0.0092)" },
  m2Spread: { kind: kind.number(0, 0.01), help: "The standard deviation of M2 between stations (default 0)" },
  lowNoise: { kind: kind.flag, help: "Less noise than real sites have, so that few rows show the planted values" },
  grid: fileOption("Take the background from this grid instead of a toy climate"),
};

/**
 * Makes seeded synthetic observations with known coefficients and their own background columns.
 *
 * @example
 * await simulate({ seed: 7, days: 730, output: "synthetic.csv" });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for a file that cannot be read or written.
 */
export async function simulate(given: SimulateOptions = {}): Promise<TableResult> {
  const options = checkOptions(given, SIMULATE_OPTIONS);
  return Run.of(options, (run) => simulateIn(run, options));
}

async function simulateIn(run: Run, options: SimulateOptions): Promise<TableResult> {
  const {
    seed = 1,
    from = "2013",
    days = 120,
    stepHours = 12,
    sites = SIMULATED_SITES,
    m1 = 0.0005,
    m2 = 0.0092,
    m2Spread = 0,
    lowNoise,
  } = options;
  const [startMs] = periodOf(from, "--from");
  if (!isPlausibleTime(startMs) || !isPlausibleTime(startMs + days * DAY_MS)) {
    throw usageError("the period must lie in the years 1900 to 2199");
  }
  checkSize((sites * days * 24) / stepHours, sites);
  checkOutputs([options.output], [options.grid]);
  const grid = await run.gridAtHand();
  const table: Series[] = [];
  for (const series of simulateSites({ seed, startMs, days, stepHours, sites, m1, m2, m2Spread, lowNoise, grid })) {
    await run.onProgress("Simulating", table.push(series), sites);
  }
  const spread = m2Spread > 0 ? ` (varying between stations by ${m2Spread})` : "";
  const forms = await writeTable(
    table,
    options.output,
    `${SYNTHETIC_NOTICE}: tropofit simulate${lowNoise ? " --low-noise" : ""} with seed ${seed}; M1 = ${m1} m/K; M2 = ${m2} m/hPa${spread}`,
    run,
  );
  const rows = rowCount(table);
  return {
    rows: { read: rows, used: rows, dropped: {} },
    stations: table.length,
    synthetic: true,
    met: [],
    warnings: run.warnings,
    ...forms,
  };
}
