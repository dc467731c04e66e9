import { globalNameOf } from "../../fit/verdict/candidate.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { fittedModels } from "../../models/coefficients/fitted-model.js";
import { decimalsFor, fixed, type Lengths, type Section, shownUnit } from "./section.js";

/** Without the noise that scaling leaves in the last digits. */
export function plainNumber(value: number | undefined, scale = 1): string {
  return value === undefined ? "-" : String(Number((value * scale).toPrecision(4)));
}

/** Each model's global values, to the digits that their errors support. */
export function coefficientTable(file: CoefficientFile, lengths: Lengths): Section {
  const rows = fittedModels(file).flatMap(({ correction: { name, published }, global, groups }) => [
    [groups ? globalNameOf(name) : name, "", "", "", ""],
    ...global.parameters.map((parameter, j) => {
      const { scale, unit } = shownUnit(global.units[j], lengths);
      const error = global.standardErrors?.[j];
      const show = (value: number | undefined): string =>
        error === undefined ? plainNumber(value, scale) : fixed(value, decimalsFor(scale * error), scale);
      return [
        `  ${parameter}${unit === "1" ? "" : ` [${unit}]`}`,
        show(global.values[j]),
        show(error),
        global.confidence95?.[j].map(show).join(" to ") ?? "-",
        plainNumber(published?.[j], scale),
      ];
    }),
  ]);
  const title = file.grouping?.length ? "Coefficients of the global fit, without the groups" : "Coefficients";
  return { title, headings: ["<", "value", "std. error", "95 % interval", "published"], rows };
}
