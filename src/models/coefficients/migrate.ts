// All that is known of older coefficient and site files. A file is brought to the newest version when it is read.

import { isExtra } from "../corrections/conditions.js";
import { inServingOrder } from "../runtime/chain.js";
import { COEFFICIENT_FORMAT_VERSION, type CoefficientFile } from "./file.js";
import { fittedModels } from "./fitted-model.js";
import type { Training } from "./training.js";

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
  return {
    ...kept,
    formatVersion: COEFFICIENT_FORMAT_VERSION,
    models: Object.fromEntries(models),
    ...(file.training && { training: unrounded(file.training) }),
  };
}

/** Up to version 2, a range was rounded to four digits. That of an extra with a large mean could lose most of its rows. */
export function unrounded(training: Training): Training {
  const halfStep = (value: number): number => 0.5 * 10 ** (Math.floor(Math.log10(Math.abs(value))) - 3);
  const ranges = Object.entries(training.ranges).map(([name, [low, high] = [0, 0]]) => {
    const isLost = isExtra(name) && high - low < 4 * halfStep(high);
    return [name, isLost ? [low - halfStep(low), high + halfStep(high)] : [low, high]];
  });
  return { ...training, ranges: Object.fromEntries(ranges) };
}

/** Up to version 2, the published model with T and e stood in for the site model, ahead of the file's later models. */
function behindPublishedIn(file: CoefficientFile): string[] {
  const models = inServingOrder(fittedModels(file), file).map(({ correction }) => correction);
  const local = models.filter(({ isLocal }) => isLocal);
  const servesAtHome = local.some(({ needs }) => needs.length === 2);
  if (!servesAtHome || models.some(({ isRecommended }) => isRecommended)) return [];
  return models.slice(models.findLastIndex(({ isLocal }) => isLocal) + 1).map(({ name }) => name);
}
