// The wet delay above a radiosonde's launch site.
import { GPT_DRY_AIR_J_PER_KG_K, GRAVITY_M_PER_S2, ZERO_CELSIUS_K } from "./constants.js";
import type { Weather } from "./height-reduction.js";
import { specificHumidityOf, virtualTemperatureK } from "./humidity.js";
import { gravityAt, heightOfGeopotentialM, integrateColumn, type Level } from "./zenith-integral.js";

/** NaN is missing. */
export interface SoundingLevel extends Weather {
  geopotentialHeightM: number;
}

/** Humidity must reach the first pressure, or else the second where the air is too cold to hold 2 mm more. */
const TOP = { pressureHpa: 300, coldPressureHpa: 500, coldC: -30 };
/** The widest step between the standard levels. */
const WIDEST_GAP_HPA = 200;
const COLDEST_C = -150;
/** Above the last reading the vapour decays toward the stratosphere's. */
const STRATOSPHERE = { pressureHpa: 100, temperatureC: -60, vapourPressureHpa: 5e-4, geopotentialHeightM: Number.NaN };

export type SoundingResult =
  { fault: "no-surface-level" | "humidity-stops-low" | "gap-in-sounding" } | { zwdM: number; aboveSeaLevelM: number };

function isComplete({ pressureHpa, temperatureC, vapourPressureHpa }: Weather): boolean {
  return temperatureC > COLDEST_C && vapourPressureHpa >= 0 && pressureHpa > vapourPressureHpa;
}

/** Heights come from the hypsometric equation, since most levels have none. The surface's is NaN if no level has one. */
export function integrateSounding(
  surface: SoundingLevel | undefined,
  aloft: readonly SoundingLevel[],
  latDeg: number,
): SoundingResult {
  if (!surface || !isComplete(surface)) return { fault: "no-surface-level" };
  const column = [surface];
  for (const level of aloft.filter(isComplete).sort((a, b) => b.pressureHpa - a.pressureHpa)) {
    if (level.pressureHpa < column[column.length - 1].pressureHpa) column.push(level);
  }
  const top = column[column.length - 1];
  const highEnough = top.pressureHpa <= (top.temperatureC <= TOP.coldC ? TOP.coldPressureHpa : TOP.pressureHpa);
  if (!highEnough || top === surface) return { fault: "humidity-stops-low" };
  const hasGap = column
    .slice(1)
    .some(({ pressureHpa }, k) => column[k].pressureHpa - Math.max(pressureHpa, TOP.pressureHpa) > WIDEST_GAP_HPA);
  if (hasGap) return { fault: "gap-in-sounding" };
  if (top.pressureHpa > STRATOSPHERE.pressureHpa) column.push(STRATOSPHERE);

  const virtualK = ({ temperatureC, vapourPressureHpa, pressureHpa }: Weather): number =>
    virtualTemperatureK(temperatureC + ZERO_CELSIUS_K, vapourPressureHpa / pressureHpa);
  const aboveSurface = [0];
  for (const [k, level] of column.slice(1).entries()) {
    const meanK = (virtualK(column[k]) + virtualK(level)) / 2;
    const thickness = GPT_DRY_AIR_J_PER_KG_K * meanK * Math.log(column[k].pressureHpa / level.pressureHpa);
    aboveSurface.push(aboveSurface[k] + thickness);
  }
  const known = column.findIndex(({ geopotentialHeightM }) => !Number.isNaN(geopotentialHeightM));
  const atSurface = known < 0 ? Number.NaN : GRAVITY_M_PER_S2 * column[known].geopotentialHeightM - aboveSurface[known];
  const levels = column.map(
    ({ pressureHpa, temperatureC, vapourPressureHpa }, k): Level => ({
      pressureHpa,
      geopotentialM2PerS2: (atSurface || 0) + aboveSurface[k],
      temperatureK: temperatureC + ZERO_CELSIUS_K,
      specificHumidity: specificHumidityOf(vapourPressureHpa, pressureHpa),
    }),
  );
  const aboveSeaLevelM = heightOfGeopotentialM(atSurface, gravityAt(latDeg));
  return { zwdM: integrateColumn(levels, latDeg, aboveSeaLevelM || 0).zwdM, aboveSeaLevelM };
}
