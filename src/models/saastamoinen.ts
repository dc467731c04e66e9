import { RAD_PER_DEG } from "./geodesy.js";

/** Zenith hydrostatic delay after Saastamoinen (1972), as refined by Davis et al. (1985), Radio Science 20(6). */
export function saastamoinenZhdM(pressureHpa: number, latDeg: number, heightM: number): number {
  return (0.0022768 * pressureHpa) / (1 - 0.00266 * Math.cos(2 * latDeg * RAD_PER_DEG) - 2.8e-7 * heightM);
}
