// The reference delays that `fit` and `validate` work on.

import { batchesOf } from "../../io/format.js";
import type { Correction } from "../../models/corrections/correction.js";
import { convertWaterVapour, deriveWetDelay } from "../../observations/delays/derive.js";
import { dropCode } from "../../observations/drop-reasons.js";
import { Ledger } from "../../observations/ledger.js";
import { screen } from "../../observations/screening/screen.js";
import { column, firstAtOrAfter, hasValues, type Station } from "../../observations/table.js";
import { requireSureHeights } from "../../observations/weather/unsure-height.js";
import { sumOf } from "../../support/collections.js";
import { listSome } from "../../support/errors.js";
import { stationKey } from "../../support/station-name.js";
import { agree, plural } from "../../support/words.js";
import type { InputOptions } from "../options/input.js";
import { type ReportOptions, wantsPlots } from "../outputs/report.js";
import { joinSensors, reducePressures } from "./join.js";
import { hasBackground, type Inputs } from "./read-inputs.js";
import type { Run } from "./run.js";
import { type Loaded, selectRows } from "./select-rows.js";

const ARECIBO_MENDED_MS = Date.UTC(2014, 11, 1);

/** Selects and joins. A grid is loaded unless every input has its own background. */
export async function loadDelays(
  inputs: Inputs,
  options: InputOptions & ReportOptions & { rejected?: string },
  run: Run,
  models: readonly Correction[] = [],
): Promise<Loaded> {
  const grid = await (batchesOf(inputs.readings).every(hasBackground) ? run.gridAtHand() : run.grid());
  const loaded = await selectRows(inputs, grid, new Ledger(options.rejected !== undefined || wantsPlots(options)), run);
  await joinSensors(loaded, options, run, options.screening === false ? undefined : screen);
  const readsPressure = models.some(({ needs }) => needs.includes("pressureHpa"));
  for (const series of loaded.table) if (hasValues(series, "ztdM") || readsPressure) requireSureHeights(series);
  await reducePressures(loaded, run);
  completeDelays(loaded, run);
  return { ...loaded, synthetic: loaded.synthetic || run.hasSyntheticGrid };
}

/** Gives each row its wet delay from the best source that it has, and says where that is not the best there is. */
export function completeDelays({ table, readings }: Loaded, run: Run): void {
  const predicted = listSome(
    readings.filter((reading) => reading.holdsPredictions).map(({ name }) => name),
    4,
  );
  if (predicted) {
    run.remark(
      "reference",
      `The delays in ${predicted} are tropofit's own predictions from surface weather, and no reference. A fit or a test on them only finds the coefficients that made them.`,
    );
  }
  const modelled = listSome(table.filter(deriveWetDelay).map((series) => series.name));
  if (modelled) {
    run.remark(
      "reference",
      `At ${modelled} the producer's own wet delay is used where the total lacks a measured pressure or a position.`,
    );
  }
  const converted = sumOf(table, convertWaterVapour);
  if (converted > 0) {
    run.remark(
      "method",
      `${plural(converted, "wet delay")} ${agree(converted, "is", "are")} converted from precipitable water, with a mean temperature of 70.2 K + 0.72 T ` +
        "(Bevis et al. 1992). That adds an error of about 2 %.",
    );
  }
  const isArecibo = ({ name }: Station): boolean => stationKey(name) === "ARECIBO";
  const fromVmf1 = readings.some(({ format, batch }) => format === "vmf1" && batch?.stations.some(isArecibo));
  const arecibo = fromVmf1 && table.find((series) => isArecibo(series) && series.timeMs[0] < ARECIBO_MENDED_MS);
  if (arecibo) {
    column(arecibo, "poorDelay").fill(
      dropCode("producer-doubts", "delay"),
      0,
      firstAtOrAfter(arecibo.timeMs, ARECIBO_MENDED_MS),
    );
    run.remark(
      "reference",
      "Until 2014-12-01, VMF1 for ARECIBO was computed at a longitude of the wrong sign, so those delays count as poor.",
    );
  }
}
