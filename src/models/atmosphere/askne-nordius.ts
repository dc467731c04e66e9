import { GPT_DRY_AIR_J_PER_KG_K, GPT_K2_PRIME_K_PER_HPA, GRAVITY_M_PER_S2, K3_K2_PER_HPA } from "./constants.js";

/**
 * ZWD = 10⁻⁶ (k2′ + k3 / Tm) Rd e / (g (λ + 1)). Askne and Nordius (1987), "Estimation of tropospheric delay for
 * microwaves from surface weather data", Radio Science 22(3), 379-386, doi:10.1029/RS022i003p00379.
 */
export function askneNordiusZwdM(vapourPressureHpa: number, meanTemperatureK: number, decreaseFactor: number): number {
  const refractivity = GPT_K2_PRIME_K_PER_HPA + K3_K2_PER_HPA / meanTemperatureK;
  return (1e-6 * refractivity * GPT_DRY_AIR_J_PER_KG_K * vapourPressureHpa) / (GRAVITY_M_PER_S2 * (decreaseFactor + 1));
}
