// Where published models fix different values of a constant, each is reproduced only with its own.
export const GRAVITY_M_PER_S2 = 9.80665;
export const ZERO_CELSIUS_K = 273.15;
export const VAPOUR_J_PER_KG_K = 461.5;

/** Dry air's gas constant in GPT2w (Böhm et al. 2015), and in ray-tracing (Hofmeister and Böhm 2017). */
export const DRY_AIR_J_PER_KG_K = { gpt: 8.3143 / 0.028965, rayTracing: 8314.51 / 28.9644 };
/** Water's molar mass over dry air's: as meteorology rounds it, as GPT2w's Tv = T (1 + 0.6077 q) implies, and in full. */
export const MOLAR_MASS_RATIO = { rounded: 0.622, gpt: 1 / 1.6077, rayTracing: 18.01528 / 28.9644 };

/** The vapour's k2′ = k2 − k1 Mw / Md and k3 in GPT2w, rounded for precipitable water, and Rüeger's (2002) "best average". */
export const REFRACTIVITY = {
  gpt: { k2PrimeKPerHpa: 64.79 - (77.604 * 18.0152) / 28.9644, k3K2PerHpa: 377_600 },
  rounded: { k2PrimeKPerHpa: 16.52, k3K2PerHpa: 377_600 },
  rayTracing: { k2PrimeKPerHpa: 71.2952 - 77.689 * MOLAR_MASS_RATIO.rayTracing, k3K2PerHpa: 375_463 },
};
