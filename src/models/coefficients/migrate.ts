// All that is known of older coefficient and site files. A file is brought to the newest version when it is read.

import { inServingOrder } from "../runtime/chain.js";
import { COEFFICIENT_FORMAT_VERSION, type CoefficientFile } from "./file.js";
import { fittedModels } from "./fitted-model.js";

/** Takes a checked file, and leaves it as it is. */
export function migrated(file: CoefficientFile): CoefficientFile {
  if (file.formatVersion === COEFFICIENT_FORMAT_VERSION) return file;
  const { ranking, versusPublished, ...kept } = file as CoefficientFile &
    Record<"ranking" | "versusPublished", unknown>;
  const behind = behindPublishedIn(file);
  const models = Object.entries(file.models).map(([name, entry]) => {
    const { crossValidation, ...own } = entry as typeof entry & { crossValidation: unknown };
    return [name, behind.includes(name) ? { ...own, behindPublished: true } : own];
  });
  return { ...kept, formatVersion: COEFFICIENT_FORMAT_VERSION, models: Object.fromEntries(models) };
}

/** Up to version 2, the published model with T and e stood in for the site model, ahead of the file's later models. */
function behindPublishedIn(file: CoefficientFile): string[] {
  const models = inServingOrder(fittedModels(file), file).map(({ correction }) => correction);
  const local = models.filter(({ isLocal }) => isLocal);
  const servesAtHome = local.some(({ needs }) => needs.length === 2);
  if (!servesAtHome || models.some(({ isRecommended }) => isRecommended)) return [];
  return models.slice(models.findLastIndex(({ isLocal }) => isLocal) + 1).map(({ name }) => name);
}
