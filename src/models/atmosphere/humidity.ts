import { K2_PRIME_K_PER_HPA, K3_K2_PER_HPA, MOLAR_MASS_RATIO, VAPOUR_J_PER_KG_K, ZERO_CELSIUS_K } from "./constants.js";

export const MAGNUS = { hpa: 6.112, slope: 17.62, offsetC: 243.12 };

/** Over liquid water, by the Magnus formula with the constants of Sonntag (1990), Z. Meteorol. 40(5), 340-344. */
export function saturationPressureHpa(temperatureC: number): number {
  return MAGNUS.hpa * Math.exp((MAGNUS.slope * temperatureC) / (MAGNUS.offsetC + temperatureC));
}

export function vapourPressureOfHumidityHpa(humidityPct: number, temperatureC: number): number {
  return (humidityPct / 100) * saturationPressureHpa(temperatureC);
}

/** Specific humidity is in kg/kg, and `ratio` is that of the molar masses. */
export function vapourPressureOfSpecificHumidityHpa(
  humidity: number,
  pressureHpa: number,
  ratio = MOLAR_MASS_RATIO,
): number {
  return (humidity * pressureHpa) / (ratio + (1 - ratio) * humidity);
}

/** At this temperature dry air is as light as the moist air, in which `vapourShare` is e / p. */
export function virtualTemperatureK(temperatureK: number, vapourShare: number, ratio = MOLAR_MASS_RATIO): number {
  return temperatureK / (1 - (1 - ratio) * vapourShare);
}

/** Weather models extrapolated to a site reach 112 % of saturation. */
export const MOST_VAPOUR = { ofSaturation: 1.3, roundingHpa: 0.1 };

/** The most vapour that can be real. The added 0.1 hPa covers rounding in polar air, which holds less than that. */
export function maxVapourPressureHpa(temperatureC: number): number {
  return MOST_VAPOUR.ofSaturation * saturationPressureHpa(temperatureC) + MOST_VAPOUR.roundingHpa;
}

export function specificHumidityOf(vapourPressureHpa: number, pressureHpa: number): number {
  return (MOLAR_MASS_RATIO * vapourPressureHpa) / (pressureHpa - (1 - MOLAR_MASS_RATIO) * vapourPressureHpa);
}

/** With the column's mean temperature from the surface's: Bevis et al. (1992), J. Geophys. Res. 97(D14), 15787-15801. */
export function wetDelayOfWaterVapourM(pwvMm: number, temperatureC: number): number {
  const meanTemperatureK = 70.2 + 0.72 * (temperatureC + ZERO_CELSIUS_K);
  return (1e-6 * pwvMm * VAPOUR_J_PER_KG_K * (K2_PRIME_K_PER_HPA + K3_K2_PER_HPA / meanTemperatureK)) / 100;
}
