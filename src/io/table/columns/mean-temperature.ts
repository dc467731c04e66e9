// Beside delays, a "mean temperature" is Tm, the weighted mean of the whole atmosphere, and not the air's at the ground.

import type { Column } from "./column.js";

const MEAN = /^((weighted|atmospher(e|ic)|column)*mean(atmospher(e|ic))?temp(erature)?(tm)?|tm)$/;
/** What then stands for the air's. */
const AT_THE_GROUND = /^((surface|sfc)temp(erature)?|temp(erature)?(surface|sfc)|tsurf(ace)?|ts|t0)$/;

export const isMeanTemperature = ({ spellings }: Column): boolean => spellings.some(({ word }) => MEAN.test(word));

/** The columns, of which any that names the surface's temperature also goes by the air's name. */
export function besideMeanTemperature(columns: readonly Column[]): readonly Column[] {
  if (!columns.some(isMeanTemperature)) return columns;
  return columns.map((column) => {
    const own = column.spellings
      .filter(({ word }) => AT_THE_GROUND.test(word))
      .map((one) => ({ ...one, word: "airtemperature" }));
    return { ...column, laterSpellings: [...column.laterSpellings, ...own] };
  });
}
