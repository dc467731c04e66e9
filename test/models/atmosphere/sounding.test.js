import { it } from "vitest";
import { wetDelayOfWaterVapourM } from "../../../src/models/atmosphere/humidity.js";
import { integrateSounding } from "../../../src/models/atmosphere/sounding.js";
import { expectClose, expectWithin } from "../../helpers/jobs.js";

// Synthetic air at 300 K throughout, with 3 % of vapour by volume. By the gas law with its mean molar mass,
// the pressure falls by the factor e in R T / (M g).
const MOLAR_MASS_KG = 0.97 * 0.028965 + 0.03 * 0.018015;
const SCALE_HEIGHT_M = (8.31446 * 300) / (MOLAR_MASS_KG * 9.80665);
const level = (pressureHpa, geopotentialHeightM = Number.NaN) => ({
  pressureHpa,
  temperatureC: 26.85,
  vapourPressureHpa: 0.03 * pressureHpa,
  geopotentialHeightM,
});
const ALOFT_HPA = [850, 700, 500, 400, 300, 200, 100];

// Dry air's layers are 1.1 % thinner, which would put the surface 70 m too high.
it("finds a sounding's surface from a level's height, through moist air", () => {
  const heightM = 100 + SCALE_HEIGHT_M * Math.log(1000 / 500);
  const aloft = ALOFT_HPA.map((hpa) => (hpa === 500 ? level(hpa, heightM) : level(hpa)));
  expectWithin(integrateSounding(level(1000), aloft, 45).aboveSeaLevelM, 100, 0.5);
});

// ∫ e dz = H (e at the surface − e at the top). Weaker gravity aloft stretches the column by 2 z / R, where the
// vapour's mean height z is 0.744 H, and the compressibility of Thayer (1974) averages 1.0008.
it("gives an isothermal sounding the wet delay of the closed form", () => {
  const stretch = 1 + (2 * 0.744 * SCALE_HEIGHT_M) / 6_371_000;
  const expected = 1e-6 * (22.974 / 300 + 375463 / 300 ** 2) * (30 - 3) * SCALE_HEIGHT_M * stretch * 1.0008;
  const aloft = ALOFT_HPA.map((hpa) => level(hpa));
  expectClose(integrateSounding(level(1000, 0), aloft, 45).zwdM, expected, 2e-4);
});

// By hand from the formula in docs/method.md: Tm = 277.668 K, and 20 · 461.5·10⁻⁶ · 13.76418.
it("turns 20 mm of precipitable water at 15 °C into 127 mm of delay", () => {
  expectWithin(wetDelayOfWaterVapourM(20, 15), 0.127043, 1e-6);
});
