import { delayFileFor } from "../../io/delay-files/index.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { Chain } from "../../models/runtime/chain.js";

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
