// Vienna Mapping Functions 1: Böhm, Werl and Schuh (2006), "Troposphere mapping functions for GPS and very long baseline
// interferometry from European Centre for Medium-Range Weather Forecasts operational analysis data", Journal of
// Geophysical Research 111, B02406, doi:10.1029/2005JB003629.
import { DAY_MS, seasonalAngleRad } from "../../support/calendar.js";
import { RAD_PER_DEG } from "./geodesy.js";

const MJD_OF_1980_01_28 = 44266;
const HYDROSTATIC_B = 0.0029;
/** Where a site-wise a_h matches exactly. Above it, the slant delay is then within 4 mm up to 5,000 m. */
const MATCHED_ELEVATION_DEG = 5;

function continuedFraction(a: number, b: number, c: number, sinElevation: number): number {
  return (1 + a / (1 + b / (1 + c))) / (sinElevation + a / (sinElevation + b / (sinElevation + c)));
}

function hydrostaticC(mjd: number, latDeg: number): number {
  const [phase, c11, c10] = latDeg < 0 ? [Math.PI, 0.007, 0.002] : [0, 0.005, 0.001];
  const season = Math.cos(seasonalAngleRad((mjd - MJD_OF_1980_01_28) * DAY_MS) + phase);
  return 0.062 + (((season + 1) * c11) / 2 + c10) * (1 - Math.cos(latDeg * RAD_PER_DEG));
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
  const sine = Math.sin(elevationDeg * RAD_PER_DEG);
  const perKm = 1 / sine - continuedFraction(2.53e-5, 5.49e-3, 1.14e-3, sine);
  return continuedFraction(ah, HYDROSTATIC_B, hydrostaticC(mjd, latDeg), sine) + (perKm * heightM) / 1000;
}

/** The a_h that needs no height correction: the continued fraction, solved for a. It hardly depends on b and c, so it serves VMF3 too. */
export function siteWiseAh(ah: number, mjd: number, latDeg: number, heightM: number): number {
  const mapping = vmf1Hydrostatic(ah, mjd, latDeg, heightM, MATCHED_ELEVATION_DEG);
  const [sine, c] = [Math.sin(MATCHED_ELEVATION_DEG * RAD_PER_DEG), hydrostaticC(mjd, latDeg)];
  return (1 - mapping * sine) / (mapping / (sine + HYDROSTATIC_B / (sine + c)) - 1 / (1 + HYDROSTATIC_B / (1 + c)));
}

export function vmf1Wet(aw: number, elevationDeg: number): number {
  return continuedFraction(aw, 0.00146, 0.04391, Math.sin(elevationDeg * RAD_PER_DEG));
}
