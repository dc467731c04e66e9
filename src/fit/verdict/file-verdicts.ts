// Coefficient files as candidates.

import type { CoefficientFile, Metrics } from "../../models/coefficients/file.js";
import { correctionsOf, fittedModels, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Measured } from "../../models/corrections/conditions.js";
import { servingModels } from "../../models/runtime/choose-model.js";
import { lazilyBy } from "../../support/collections.js";
import { type Candidate, PUBLISHED, publishedCandidates, readingFrom, sensorsOf } from "./candidate.js";
import { type Comparison, comparisonsOf } from "./comparisons.js";
import { fileCandidate, modelCandidate } from "./file-candidates.js";
import { type Question, type Ranking, rank } from "./ranking.js";
import type { Trial } from "./trial.js";

/** A file with only those models that are to be judged. */
export interface NamedFile extends Pick<Candidate, "name" | "seriesFor"> {
  file: CoefficientFile;
  /** What `use` and `against` call it. */
  key: string;
}

export interface FileVerdicts extends Partial<Ranking> {
  /** Of each model of the first file. */
  comparisons?: Comparison[];
  /** The errors of the published values and of each further file. */
  rivals?: Record<string, Metrics>;
}

export async function judgeFiles(
  trial: Trial,
  files: readonly NamedFile[],
  { doubts, lacks }: Pick<Question, "doubts" | "lacks">,
  pause: () => Promise<void>,
): Promise<Required<FileVerdicts>> {
  const [first, ...further] = files;
  const corrections = files.flatMap(({ file }) => correctionsOf(file));
  const sensors = sensorsOf(corrections);
  const candidatesBy = lazilyBy((key: string) =>
    files.flatMap(({ name, file, seriesFor }) => {
      const candidate = fileCandidate(name, file, key.split(",") as Measured[], trial.months);
      return candidate ? [readingFrom(candidate, seriesFor)] : [];
    }),
  );
  const filesFor = (some: readonly Measured[]): Candidate[] => candidatesBy(some.join());
  const keys = new Map(files.map(({ name, key }) => [name, key]));
  const question: Question = {
    trial,
    sensors,
    // Among several files, the question is which of them to use as it is.
    fitsFor: (some) =>
      filesFor(some).flatMap((one) => (one.global && further.length === 0 ? [one.global, one] : [one])),
    publishedFor: publishedCandidates(corrections),
    useOf: ({ name }) => keys.get(name) ?? GLOBAL,
    doubts,
    folds: null,
    lacks,
  };
  const ranking = await rank(question, pause);

  const models = fittedModels(first.file).map((model) =>
    readingFrom(modelCandidate(first.file, model, trial.months), first.seriesFor),
  );
  const furtherFor = (some: readonly Measured[]): [string, Candidate][] =>
    filesFor(some).flatMap((one) => (one.name === first.name ? [] : [[question.useOf(one), one]]));
  const [serving] = servingModels(first.file);
  const othersOf = ({ model }: Candidate): [string, Candidate][] =>
    furtherFor(model.name === serving.correction.name ? sensors : sensorsOf([model]));
  const others = [[PUBLISHED, question.publishedFor(sensors)] as const, ...furtherFor(sensors)];
  return {
    rivals: Object.fromEntries(others.map(([key, candidate]) => [key, trial.metricsOf(candidate)])),
    comparisons: await comparisonsOf(question, models, !lacks, pause, othersOf),
    ...ranking,
  };
}
