// Where published models fix different values of a constant, each is reproduced only with its own.
export const GRAVITY_M_PER_S2 = 9.80665;
export const ZERO_CELSIUS_K = 273.15;
export const VAPOUR_J_PER_KG_K = 461.5;

// The molar mass ratio is water's over dry air's, and the vapour's refractivity k2′ is k2 − k1 Mw / Md.

// As meteorology rounds them.
export const MOLAR_MASS_RATIO = 0.622;
export const K2_PRIME_K_PER_HPA = 16.52;
export const K3_K2_PER_HPA = 377_600;

// GPT2w (Böhm et al. 2015), whose k3 is the one above. The ratio is what its Tv = T (1 + 0.6077 q) implies.
export const GPT_DRY_AIR_J_PER_KG_K = 8.3143 / 0.028965;
export const GPT_MOLAR_MASS_RATIO = 1 / 1.6077;
export const GPT_K2_PRIME_K_PER_HPA = 64.79 - (77.604 * 18.0152) / 28.9644;

// Ray-tracing (Hofmeister and Böhm 2017), with Rüeger's (2002) "best average" refractivity.
export const RAY_DRY_AIR_J_PER_KG_K = 8314.51 / 28.9644;
export const RAY_MOLAR_MASS_RATIO = 18.01528 / 28.9644;
export const RAY_K2_PRIME_K_PER_HPA = 71.2952 - 77.689 * RAY_MOLAR_MASS_RATIO;
export const RAY_K3_K2_PER_HPA = 375_463;
