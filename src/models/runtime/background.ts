import { usageError } from "../../support/errors.js";
import { climateAt, gptAt } from "../atmosphere/gpt.js";
import type { Grid } from "../atmosphere/gpt-grid.js";
import { checkedSite } from "./known-site.js";
import { checkedTime, type PredictionInput } from "./prediction.js";

export interface BackgroundValues {
  zwdM: number;
  temperatureC: number;
  vapourPressureHpa: number;
  pressureHpa: number;
}

/**
 * The climate model's values at one place and time, as a fit takes them.
 *
 * @example
 * const { zwdM } = backgroundAt(grid, { latDeg: 49.1, lonDeg: 12.9, heightM: 669, time: new Date() });
 *
 * @throws {TropofitError} Of kind "usage" without a grid, or for a place or time outside physical limits.
 */
export function backgroundAt(
  grid: Grid,
  at: Pick<PredictionInput, "latDeg" | "lonDeg" | "heightM" | "time">,
): BackgroundValues {
  if (!(grid?.values instanceof Float64Array)) throw usageError("backgroundAt needs a grid from parseGrid(text)");
  const { zwdM, temperatureC, vapourPressureHpa, pressureHpa } = gptAt(
    climateAt(grid, checkedSite(at)),
    checkedTime(at.time),
  );
  return { zwdM, temperatureC, vapourPressureHpa, pressureHpa };
}
