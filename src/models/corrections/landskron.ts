// Landskron, Möller, Hofmeister, Böhm and Weber (2016), "Refined and site-augmented tropospheric delay models
// for GNSS applications", IGS Workshop, Sydney.

import type { Coefficients, ErrorModel } from "../coefficients/file.js";
import type { Correction } from "./correction.js";
import { linearCorrection } from "./correction.js";
import { renamed } from "./terms.js";

export const M1 = 0.0005;
export const M2 = 0.0092;
/** The scatter of the formula with both at 828 airports, as in datasets/landskron2016-sigma.json. */
export const PUBLISHED_SCATTER = { constantM: 0.0153, slope: 0.161 };

/** ZWD = ZWD0 + M (T − T0) */
export const TEMPERATURE = linearCorrection("temperature", renamed("T", "M"), { published: [0.0018] });

/** ZWD = ZWD0 + M1 (T − T0) + M2 (e − e0) */
export const TEMPERATURE_HUMIDITY = linearCorrection(
  "temperature-humidity",
  [...renamed("T", "M1"), ...renamed("e", "M2")],
  { published: [M1, M2], isRecommended: true },
);

/** The formula with T alone has this scatter at the same airports. */
const SCATTER_WITHOUT_HUMIDITY = { constantM: 0.0106, slope: 0.291 };

function withPublishedValues(
  correction: Correction,
  errorModel: ErrorModel,
): { correction: Correction; global: Coefficients } {
  const { parameters, units, published: values = [] } = correction;
  return { correction, global: { parameters, units, values, errorModel } };
}

/** They stand behind the fits of every coefficient file, in this order. */
export const PUBLISHED_MODELS = [
  withPublishedValues(TEMPERATURE_HUMIDITY, PUBLISHED_SCATTER),
  withPublishedValues(TEMPERATURE, SCATTER_WITHOUT_HUMIDITY),
];
