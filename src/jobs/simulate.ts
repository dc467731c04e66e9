import { checkOutputs } from "../io/output.js";
import { SYNTHETIC_NOTICE } from "../io/table/write-csv.js";
import { DAY_MS, isPlausibleTime } from "../models/calendar.js";
import { usageError } from "../models/errors.js";
import { checkSize } from "../observations/gather.js";
import { SIMULATED_SITES, simulateTable } from "../observations/simulate.js";
import { rowCount } from "../observations/table.js";
import { type TableResult, tableOutput, writeTable } from "./convert.js";
import { OBSERVER_KINDS, type Observers, periodOf } from "./input-options.js";
import * as kind from "./option-kinds.js";
import { Run } from "./run.js";

export interface SimulateOptions extends Observers {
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
  /** Takes the background from a grid instead of a toy climate. */
  grid?: string;
  /** A file ending in .csv or .nc. */
  output?: string;
}

/** Makes seeded synthetic observations with known coefficients and their own background columns. */
export async function simulate(given: SimulateOptions = {}): Promise<TableResult> {
  const options = kind.checkOptions(given, {
    ...OBSERVER_KINDS,
    seed: kind.number(0, 2 ** 31 - 1, true),
    from: kind.text,
    days: kind.number(1, 36_600),
    stepHours: kind.number(0.01, 8784),
    sites: kind.number(1, SIMULATED_SITES, true),
    m1: kind.number(-0.02, 0.02),
    m2: kind.number(-0.05, 0.05),
    m2Spread: kind.number(0, 0.01),
    grid: kind.path,
    output: tableOutput,
  });
  const {
    seed = 1,
    from = "2013",
    days = 120,
    stepHours = 12,
    sites = SIMULATED_SITES,
    m1 = 0.0005,
    m2 = 0.0092,
    m2Spread = 0,
  } = options;
  const [startMs] = periodOf(from, "--from");
  if (!isPlausibleTime(startMs) || !isPlausibleTime(startMs + days * DAY_MS)) {
    throw usageError("the period must lie in the years 1900 to 2199");
  }
  checkSize((sites * days * 24) / stepHours, sites);
  checkOutputs([options.output], [options.grid]);
  const run = new Run(options);
  const grid = await run.gridAtHand();
  const table = simulateTable({ seed, startMs, days, stepHours, sites, m1, m2, m2Spread, grid });
  const spread = m2Spread > 0 ? ` (varying between stations by ${m2Spread})` : "";
  const csv = await writeTable(
    table,
    options.output,
    `${SYNTHETIC_NOTICE}: tropofit simulate with seed ${seed}; M1 = ${m1} m/K; M2 = ${m2} m/hPa${spread}`,
  );
  const rows = rowCount(table);
  return {
    rows: { read: rows, used: rows, dropped: {} },
    stations: table.length,
    synthetic: true,
    met: [],
    warnings: run.warnings,
    csv,
  };
}
