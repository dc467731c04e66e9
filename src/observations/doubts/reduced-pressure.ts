// A pressure from sea level depends on the temperature that it is reduced with, and so does the wet delay that rests on it.

import { pressureFromSeaLevelHpa } from "../../models/atmosphere/height-reduction.js";
import { saastamoinenZhdM } from "../../models/atmosphere/saastamoinen.js";
import { restsOnPressure } from "../delays/derive.js";
import type { Series } from "../table.js";
import { type Doubt, doubtAbout } from "./doubt.js";

/** Half of the published M1, which is reached at about 270 m. */
const NOTABLE_M_PER_K = 0.00025;
/** No barometer agrees so closely with our reduction. */
const SAME_HPA = 1e-4;

/** Such rows are known by their values, so a converted table gets the doubt too. */
export function reducedPressureDoubts(series: Series, aboveSeaLevelM: number): Doubt[] {
  const { seaLevelPressureHpa, pressureHpa, temperatureC, vapourPressureHpa } = series.columns;
  const isDerived = restsOnPressure(series);
  if (!seaLevelPressureHpa || !pressureHpa || !temperatureC || !isDerived) return [];
  const reducedAt = (row: number, warmerK: number): number =>
    pressureFromSeaLevelHpa(
      {
        pressureHpa: seaLevelPressureHpa[row],
        temperatureC: temperatureC[row] + warmerK,
        vapourPressureHpa: vapourPressureHpa?.[row] ?? Number.NaN,
      },
      aboveSeaLevelM,
    );
  let hpaPerK = 0;
  for (let row = 0; row < pressureHpa.length; row++) {
    const reducedHpa = reducedAt(row, 0);
    if (Math.abs(reducedHpa - pressureHpa[row]) < SAME_HPA && isDerived(row))
      hpaPerK += (reducedAt(row, 1) - reducedHpa) / pressureHpa.length;
  }
  const mPerK = saastamoinenZhdM(hpaPerK, series.site.latDeg, series.site.heightM);
  if (!(mPerK > NOTABLE_M_PER_K)) return [];
  return [doubtAbout(series, "reduced-pressure", `M and M1 can be off by up to ${(1000 * mPerK).toFixed(1)} mm/K`)];
}
