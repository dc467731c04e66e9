/** Over liquid water, by the Magnus formula with the constants of Sonntag (1990). */
export function saturationPressureHpa(temperatureC: number): number {
  return 6.112 * Math.exp((17.62 * temperatureC) / (243.12 + temperatureC));
}

export function vapourPressureOfHumidityHpa(humidityPct: number, temperatureC: number): number {
  return (humidityPct / 100) * saturationPressureHpa(temperatureC);
}

/** Specific humidity is in kg/kg. */
export function vapourPressureOfSpecificHumidityHpa(specificHumidity: number, pressureHpa: number): number {
  return (specificHumidity * pressureHpa) / (0.622 + 0.378 * specificHumidity);
}
