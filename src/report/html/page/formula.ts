// A model's formula, as exported code gives it in its header.
import { isSensor } from "../../../models/corrections/conditions.js";
import type { Correction } from "../../../models/corrections/correction.js";
import { TropofitError } from "../../../support/errors.js";
import { formulaOf, SENSORS, usesAngle } from "../../code/terms.js";
import { escapeHtml, note } from "../markup.js";

/** None for a nonlinear model that cannot be exported. */
function summandsOf(correction: Correction): string[] {
  try {
    return formulaOf(correction).summands;
  } catch (error) {
    if (error instanceof TropofitError) return [];
    throw error;
  }
}

export function formulaHtml(correction: Correction): string {
  const summands = summandsOf(correction).map(
    (text, i) => `<span>${i === 0 ? "ZWD =" : "+"} ${escapeHtml(text.replaceAll(" * ", " · "))}</span>`,
  );
  if (summands.length === 0) return "";
  const legend = [
    "A name that ends in 0 is the background's value.",
    ...correction.needs.filter(isSensor).map((sensor) => `${SENSORS[sensor].symbol} is in ${SENSORS[sensor].meaning}.`),
    ...(usesAngle([correction], "annual") ? ["w is the annual angle, counted from J2000."] : []),
    ...(usesAngle([correction], "solar") ? ["h is the angle of local mean solar time, counted from midnight."] : []),
  ];
  return `<h3>The formula of ${escapeHtml(correction.name)}</h3><p class="formula">${summands.join(" ")}</p>${note(legend.join(" "))}`;
}
