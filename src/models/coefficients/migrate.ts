// All that is known of older coefficient, site and normals files. A file is brought to the newest version when it is read.

import { isExtra } from "../corrections/conditions.js";
import { FIRST_TERMS, isCustom } from "../corrections/index.js";
import { inServingOrder } from "../runtime/chain.js";
import type { Coefficients, ModelEntry } from "./file.js";
import { COEFFICIENT_FORMAT_VERSION, type CoefficientFile } from "./file.js";
import { fittedModels } from "./fitted-model.js";
import type { Training } from "./training.js";

/** Up to version 2, these regressors had names of their own. */
const RENAMED = new Map<string, string>([
  ["temperature", "T"],
  ["vapour-pressure", "e"],
  ["pressure", "p"],
  ["background-zwd", "zwd0"],
  ...["Cos", "Sin"].flatMap((shape) =>
    ["annual", "semiannual", "daily"].flatMap((wave): [string, string][] => [
      [`${wave}-${shape.toLowerCase()}`, `${wave}${shape}`],
      [`vapour-pressure-${wave}-${shape.toLowerCase()}`, `e:${wave}${shape}`],
      [`background-${wave}-${shape.toLowerCase()}`, `zwd0:${wave}${shape}`],
    ]),
  ),
]);

const renamed = (quantities: readonly string[]): string[] => quantities.map((name) => RENAMED.get(name) ?? name);

export function migratedNormals<
  T extends { formatVersion: number; quantities: readonly string[]; training?: Training | undefined },
>(file: T): T {
  if (file.formatVersion >= 3) return file;
  return { ...file, quantities: renamed(file.quantities), training: file.training && unrounded(file.training) };
}

/** Up to version 2, a site file did not say so, but a fit that saw one height saw one site. */
export function isOnlySiteOf({
  site,
  training,
}: Pick<CoefficientFile, "training"> & { site: { isOnlySite?: boolean } }): boolean {
  const [lowM, highM] = training?.ranges.heightM ?? [];
  return site.isOnlySite ?? lowM === highM;
}

/** Takes a file of the right shape. `checkModels` runs as soon as the models have their terms. */
export function migrated(given: CoefficientFile, checkModels: (file: CoefficientFile) => void): CoefficientFile {
  const isNewest = given.formatVersion === COEFFICIENT_FORMAT_VERSION;
  const file = isNewest ? given : { ...given, models: mapValues(given.models, withTerms) };
  checkModels(file);
  if (isNewest) return file;
  const { ranking, versusPublished, ...kept } = file as CoefficientFile &
    Record<"ranking" | "versusPublished", unknown>;
  const behind = behindPublishedIn(file);
  const models = mapValues(file.models, (entry, name) => {
    const { crossValidation, ...own } = entry as ModelEntry & { crossValidation: unknown };
    return {
      ...own,
      global: withRenamedMoments(own.global),
      ...(own.groups && { groups: mapValues(own.groups, withRenamedMoments) }),
      ...(behind.includes(name) && { behindPublished: true }),
    };
  });
  return {
    ...kept,
    formatVersion: COEFFICIENT_FORMAT_VERSION,
    models,
    ...(file.training && { training: unrounded(file.training) }),
  };
}

function mapValues<T>(record: Record<string, T>, change: (value: T, key: string) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

/** In version 1, the parameters of a custom model told its terms. */
function withTerms(entry: ModelEntry, name: string): ModelEntry {
  if (entry.terms || !isCustom(name)) return entry;
  const first = FIRST_TERMS.filter((parameter) => entry.global.parameters.includes(parameter.name));
  return { ...entry, terms: [...new Set(first.map(({ term }) => term))] };
}

function withRenamedMoments(estimate: Coefficients): Coefficients {
  const { moments } = estimate;
  return moments ? { ...estimate, moments: { ...moments, quantities: renamed(moments.quantities) } } : estimate;
}

/** Up to version 2, a range was rounded to four digits. That of an extra with a large mean could lose most of its rows. */
function unrounded(training: Training): Training {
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
