// Screens the weather that `predict` reads, and stops before any output where a doubted reading would enter it.

import { delayFileFor } from "../../io/delay-files/index.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { isWithdrawn } from "../../models/coefficients/fitted-model.js";
import type { BackgroundValues } from "../../models/runtime/background.js";
import type { Link } from "../../models/runtime/chain.js";
import { Chain } from "../../models/runtime/chain.js";
import type { PredictionInput } from "../../models/runtime/prediction.js";
import { screenWeather } from "../../observations/delays/trusted-weather.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { describeDoubts } from "../../observations/doubts/doubt.js";
import { seaLevelDoubts } from "../../observations/doubts/sensors.js";
import { Background } from "../../observations/fast/background-by-phase.js";
import type { Finding } from "../../observations/ledger.js";
import { GRID_COLUMNS } from "../../observations/required-values.js";
import type { Series } from "../../observations/table.js";
import { dropColumns } from "../../observations/table.js";
import { shellWord, TropofitError } from "../../support/errors.js";
import type { AcceptOptions } from "../options/accept.js";
import { isAccepted } from "../options/accept.js";
import type { Run } from "../pipeline/run.js";

interface Request extends AcceptOptions {
  model?: string | undefined;
  screening?: boolean | undefined;
  /** Whether a hydrostatic delay is made from the pressure. */
  isHydrostatic: boolean;
}

export interface ScreenedWeather {
  stations: { series: Series; flags: Uint8Array }[];
  findings: Finding[];
  doubts: Doubt[];
}

/** As many as a warning lists. */
const MOST_NAMED = 4;

const readsPressure = ({ correction }: Link): boolean => correction.needs.includes("pressureHpa");

export async function screenStations(
  table: readonly Series[],
  file: CoefficientFile,
  request: Request,
  run: Run,
): Promise<ScreenedWeather> {
  const { model, isHydrostatic, screening = true } = request;
  const [chain, grid] = [new Chain(file), await run.grid()];
  const links = model === undefined ? chain.links : [chain.byName(model)];
  const isPressureIdle = !isHydrostatic && !links.some(readsPressure);
  const background = new Background(grid);
  const { stations, findings, doubts }: ScreenedWeather = { stations: [], findings: [], doubts: [] };
  for (const series of table) {
    await run.pause();
    background.addTo(series);
    const review = { screening, grid, doubts, departures: undefined, isPressureIdle };
    stations.push({ series, flags: screenWeather(series, review, findings) });
    // The backgrounds of a whole network would double the memory.
    if (table.length > 1) dropColumns(series, GRID_COLUMNS);
  }
  const pressureEnters = isHydrostatic || links.some((link) => readsPressure(link) && (model || !isWithdrawn(link)));
  const humidityEnters = ({ station, from, to }: Doubt): boolean => {
    const { timeMs, columns } = table.find(({ name }) => name === station) ?? table[0];
    const isWithin = (row: number): boolean => timeMs[row] >= Date.parse(from) && timeMs[row] <= Date.parse(to);
    const isRead = links.some(({ correction }) => correction.needs.includes("vapourPressureHpa"));
    return isRead && (columns.vapourPressureHpa ?? []).some((value, row) => !Number.isNaN(value) && isWithin(row));
  };
  const bears = (doubt: Doubt): boolean => {
    if (doubt.kind === "barometer" || doubt.sensor === "pressure") return pressureEnters;
    if (doubt.kind === "climate-offset") return doubt.sensor !== "humidity" || humidityEnters(doubt);
    return doubt.kind === "clock";
  };
  const bearing = doubts.filter(bears);
  const open = bearing.filter((doubt) => !isAccepted(doubt, request.accept));
  if (open.length > 0) {
    const flags = [...new Set(open.map(({ kind, station }) => (table.length > 1 ? `${kind}:${station}` : kind)))];
    const accept = flags.length > MOST_NAMED ? [...new Set(open.map(({ kind }) => kind))] : flags;
    throw stop(describeDoubts(open).join(" "), accept);
  }
  for (const doubt of bearing) doubt.outcome = "accepted";
  return { stations, findings, doubts };
}

function stop(causeAndCure: string, accept: readonly string[]): TropofitError {
  const flags = accept.map((value) => `--accept ${shellWord(value)}`).join(" ");
  return new TropofitError(`nothing was predicted. ${causeAndCure} If the readings are right, give ${flags}`);
}

/** One reading shows a sea-level pressure where the station is high enough that no weather explains it. */
export function refuseSeaLevelPressure(
  { time, pressureHpa, station = "", ...site }: PredictionInput,
  background: Pick<BackgroundValues, "pressureHpa" | "temperatureC">,
  aboveSeaLevelM: number,
  accept: AcceptOptions["accept"],
): void {
  if (pressureHpa === undefined) return;
  const columns = {
    pressureHpa: Float64Array.of(pressureHpa),
    backgroundPressureHpa: Float64Array.of(background.pressureHpa),
    backgroundTemperatureC: Float64Array.of(background.temperatureC),
  };
  const timeMs = Float64Array.of(time.getTime());
  const series: Series = {
    name: station,
    key: station,
    site,
    timeMs,
    columns,
    positions: [],
    dropCodes: undefined,
    faults: {},
  };
  const [doubt] = seaLevelDoubts(series, aboveSeaLevelM, { start: 0, end: 1 });
  if (!doubt || isAccepted(doubt, accept)) return;
  throw stop(
    `The pressure seems reduced to sea level: it is ${doubt.detail}. Give the station's own pressure, or leave out --pressure.`,
    [doubt.kind],
  );
}

export interface PressureUse {
  model?: string;
  elevation?: number;
  output?: string;
}

/** Whether the pressure enters what `predict` gives: through a hydrostatic delay, or through a model. */
export function usesPressure({ model, elevation, output }: PressureUse, file: CoefficientFile): boolean {
  if (elevation !== undefined || (output !== undefined && delayFileFor(output))) return true;
  const chain = new Chain(file);
  const links = model === undefined ? chain.links : [chain.byName(model)];
  return links.some(({ correction }) => correction.needs.includes("pressureHpa"));
}
