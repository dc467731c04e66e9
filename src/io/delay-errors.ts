// What a GNSS program's own errors say of its delays. Where it had nothing to estimate from, it writes the a-priori model.

import { dropCode } from "../observations/drop-reasons.js";
import type { Batch } from "../observations/table.js";

/** With a larger error, a delay is still mostly its a-priori value, as at a filter's start or in a gap of the data. */
export const MAX_SIGMA_M = 0.02;

/**
 * Marks the delays with a large error as poor. At a station that has errors at all, an error of zero means that nothing
 * was estimated, so that delay is cleared. `sigmasM` has NaN where a row states no error.
 */
export function judgeByErrors(batch: Batch, sigmasM: readonly number[]): Batch {
  const { columns, stationIndex } = batch;
  const withErrors = new Set(stationIndex.filter((_, row) => sigmasM[row] > 0));
  for (const [row, sigmaM] of sigmasM.entries()) {
    if (sigmaM > MAX_SIGMA_M) {
      columns.poorDelay ??= new Float64Array(sigmasM.length).fill(Number.NaN);
      columns.poorDelay[row] = dropCode("producer-doubts", "delay");
    } else if (sigmaM === 0 && withErrors.has(stationIndex[row])) {
      for (const delays of [columns.ztdM, columns.producerZwdM]) if (delays) delays[row] = Number.NaN;
    }
  }
  return batch;
}
