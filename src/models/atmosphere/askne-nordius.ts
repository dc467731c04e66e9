import { DRY_AIR_J_PER_KG_K, GRAVITY_M_PER_S2, REFRACTIVITY } from "./constants.js";

/**
 * ZWD = 10⁻⁶ (k2′ + k3 / Tm) Rd e / (g (λ + 1)). Askne and Nordius (1987), "Estimation of tropospheric delay for
 * microwaves from surface weather data", Radio Science 22(3), 379-386, doi:10.1029/RS022i003p00379.
 */
export function askneNordiusZwdM(vapourPressureHpa: number, meanTemperatureK: number, decreaseFactor: number): number {
  const refractivity = REFRACTIVITY.gpt.k2PrimeKPerHpa + REFRACTIVITY.gpt.k3K2PerHpa / meanTemperatureK;
  return (1e-6 * refractivity * DRY_AIR_J_PER_KG_K.gpt * vapourPressureHpa) / (GRAVITY_M_PER_S2 * (decreaseFactor + 1));
}
