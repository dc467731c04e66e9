import { GPT_DRY_AIR_J_PER_KG_K, GRAVITY_M_PER_S2, ZERO_CELSIUS_K } from "./constants.js";
import { virtualTemperatureK } from "./humidity.js";

/** The standard atmosphere's. */
const LAPSE_K_PER_M = -0.0065;
/** A typical λ of e ∝ p^(λ+1), the law of Askne and Nordius (1987). */
const DECREASE_FACTOR = 3;
const STANDARD_TEMPERATURE_C = 15;
const STANDARD_PRESSURE_HPA = 1013.25;

export interface Weather {
  temperatureC: number;
  vapourPressureHpa: number;
  pressureHpa: number;
}

/** Carries weather `riseM` metres up, with the hypsometric equation for the pressure. Missing values stay NaN. */
export function raiseWeather({ temperatureC, vapourPressureHpa, pressureHpa }: Weather, riseM: number): Weather {
  const knownC = Number.isNaN(temperatureC) ? STANDARD_TEMPERATURE_C : temperatureC;
  const layerK = knownC + ZERO_CELSIUS_K + (LAPSE_K_PER_M * riseM) / 2;
  const virtualK = virtualTemperatureK(layerK, vapourPressureHpa / pressureHpa || 0);
  const ratio = Math.exp((-GRAVITY_M_PER_S2 * riseM) / (GPT_DRY_AIR_J_PER_KG_K * virtualK));
  return {
    temperatureC: temperatureC + LAPSE_K_PER_M * riseM,
    vapourPressureHpa: vapourPressureHpa * ratio ** (DECREASE_FACTOR + 1),
    pressureHpa: pressureHpa * ratio,
  };
}

/** Undoes the reduction to sea level, through a layer whose temperature follows from the station's. */
export function pressureFromSeaLevelHpa(weather: Weather, aboveSeaLevelM: number): number {
  return weather.pressureHpa ** 2 / raiseWeather(weather, -aboveSeaLevelM).pressureHpa;
}

/** An altimeter setting is reduced through the ICAO standard atmosphere, whatever the weather. */
export function pressureFromAltimeterHpa(altimeterHpa: number, aboveSeaLevelM: number): number {
  const exponent = (-LAPSE_K_PER_M * GPT_DRY_AIR_J_PER_KG_K) / GRAVITY_M_PER_S2;
  const cooling = (LAPSE_K_PER_M * aboveSeaLevelM) / (STANDARD_TEMPERATURE_C + ZERO_CELSIUS_K);
  return STANDARD_PRESSURE_HPA * ((altimeterHpa / STANDARD_PRESSURE_HPA) ** exponent + cooling) ** (1 / exponent);
}
