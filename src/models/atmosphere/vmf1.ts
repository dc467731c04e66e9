// Vienna Mapping Functions 1: Böhm, Werl and Schuh (2006), "Troposphere mapping functions for GPS and very long baseline
// interferometry from European Centre for Medium-Range Weather Forecasts operational analysis data", Journal of
// Geophysical Research 111, B02406, doi:10.1029/2005JB003629.
import { DAY_MS, seasonalAngleRad } from "../../support/calendar.js";
import { RAD_PER_DEG } from "./geodesy.js";

const MJD_OF_1980_01_28 = 44266;

function continuedFraction(a: number, b: number, c: number, sinElevation: number): number {
  return (1 + a / (1 + b / (1 + c))) / (sinElevation + a / (sinElevation + b / (sinElevation + c)));
}

/**
 * `ah` holds for height zero, so a height correction is added: Niell (1996), "Global mapping functions for the
 * atmosphere delay at radio wavelengths", Journal of Geophysical Research 101(B2), 3227-3246, doi:10.1029/95JB03048.
 */
export function vmf1Hydrostatic(
  ah: number,
  mjd: number,
  latDeg: number,
  heightM: number,
  elevationDeg: number,
): number {
  const [phase, c11, c10] = latDeg < 0 ? [Math.PI, 0.007, 0.002] : [0, 0.005, 0.001];
  const season = Math.cos(seasonalAngleRad((mjd - MJD_OF_1980_01_28) * DAY_MS) + phase);
  const ch = 0.062 + (((season + 1) * c11) / 2 + c10) * (1 - Math.cos(latDeg * RAD_PER_DEG));
  const sine = Math.sin(elevationDeg * RAD_PER_DEG);
  const perKm = 1 / sine - continuedFraction(2.53e-5, 5.49e-3, 1.14e-3, sine);
  return continuedFraction(ah, 0.0029, ch, sine) + (perKm * heightM) / 1000;
}

export function vmf1Wet(aw: number, elevationDeg: number): number {
  return continuedFraction(aw, 0.00146, 0.04391, Math.sin(elevationDeg * RAD_PER_DEG));
}
