// Whether air holds more vapour than can be real. Only air near the limit costs an exponential.
//
// Plain twin: a comparison with `maxVapourPressureHpa`, in models/atmosphere/humidity.ts.
// Tested against it in test/models/atmosphere/fast.test.js.
// Saves: without it, a prediction in the benchmark takes 9 to 16 % longer. Screening uses it too.

import { maxVapourPressureHpa } from "../humidity.js";

const COLDEST_C = -128;
/** The limit rises with the temperature, so that of the whole degree below is never too high. */
const AT_WHOLE_DEGREES_HPA = Float64Array.from({ length: 256 }, (_, i) => maxVapourPressureHpa(COLDEST_C + i));

const lowerLimitHpa = (temperatureC: number): number => AT_WHOLE_DEGREES_HPA[(temperatureC - COLDEST_C) | 0] ?? 0;

/** False where either is missing. */
export function exceedsVapourLimit(vapourPressureHpa: number, temperatureC: number): boolean {
  return vapourPressureHpa > lowerLimitHpa(temperatureC) && vapourPressureHpa > maxVapourPressureHpa(temperatureC);
}

/** The next row that may exceed the limit, or the number of rows. */
export function nextNearVapourLimit(vapourPressureHpa: Float64Array, temperatureC: Float64Array, row: number): number {
  while (row < temperatureC.length && !(vapourPressureHpa[row] > lowerLimitHpa(temperatureC[row]))) row++;
  return row;
}
