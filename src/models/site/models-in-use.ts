import type { FittedModel } from "../coefficients/fitted-model.js";
import { modelChooser } from "../runtime/choose-model.js";
import { type CheckedSiteFile, groupsOfSite } from "./site-file.js";

/** The runtime's chain of fallbacks at a site, without the models that an earlier one always takes the place of. */
export function modelsInUse(file: CheckedSiteFile, choose = modelChooser(file)): FittedModel[] {
  if (file.model !== null) return [choose.byName(file.model)];
  const servesInstead = (earlier: FittedModel, later: FittedModel): boolean =>
    earlier.correction.needs.every((sensor) => later.correction.needs.includes(sensor));
  const used = groupsOfSite(file).flatMap((group) => {
    const { models } = choose.choicesAt(file.site, group);
    return models.filter((model, i) => !models.slice(0, i).some((earlier) => servesInstead(earlier, model)));
  });
  return choose.all.filter((model) => used.includes(model));
}
