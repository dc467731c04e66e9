// The coefficient files that a validation judges: their names, their usable models and their grids.

import { basename } from "node:path";
import type { JudgedFile } from "../../fit/results.js";
import { makesDoWith, PUBLISHED, sensorsOf } from "../../fit/verdict/candidate.js";
import { OWN } from "../../fit/verdict/comparisons.js";
import type { NamedFile } from "../../fit/verdict/file-candidates.js";
import { loadWithHash } from "../../io/coefficient-file.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { type BackgroundIdentity, backgroundMismatch } from "../../models/coefficients/file.js";
import type { FittedModel } from "../../models/coefficients/fitted-model.js";
import { correctionsOf, fittedModels, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Correction } from "../../models/corrections/correction.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
import { PUBLISHED_MODELS } from "../../models/corrections/landskron.js";
import type { Subject } from "../../observations/remarks.js";
import { anyDelayWith } from "../../observations/required-values.js";
import type { Warn } from "../../observations/table.js";
import type { AnyValidateOptions, Given } from "../options/validate.js";
import { backgroundOf, modelsTheDataAllow, onGrid, type Prepared } from "./prepare.js";
import { gridFor, type Run } from "./run.js";
import type { Loaded } from "./select-rows.js";

const UNNAMED = "file";

/** Each under its base name, with its place in the list where that is taken. */
export async function loadFiles(given: readonly Given[]): Promise<(NamedFile & JudgedFile)[]> {
  const files = [];
  for (const one of given.length > 0 ? given : [""]) files.push(await loadWithHash(one));
  const names = files.map(({ file: { id, version } }, i) => {
    const one = given[i];
    return typeof one === "string" ? basename(one) : [id, version].filter(Boolean).join(" ") || UNNAMED;
  });
  const among = (others: readonly string[], i: number): string =>
    [PUBLISHED, BACKGROUND.name, GLOBAL, OWN, UNNAMED, ...others].includes(names[i])
      ? `${names[i]} ${i + 1}`
      : names[i];
  return files.map((one, i) => ({
    ...one,
    name: among(names.toSpliced(i, 1), i),
    key: i === 0 ? OWN : among(names.slice(1, i), i),
  }));
}

/** With `--model`, a file that has such models is judged with them alone, even where they are withdrawn. */
export function withAskedModels(one: NamedFile, asked: readonly string[] = []): NamedFile {
  const models = Object.entries(one.file.models)
    .filter(([name]) => asked.includes(name))
    .map(([name, entry]) => [
      name,
      { ...entry, behindPublished: false, global: { ...entry.global, withdrawn: false } },
    ]);
  return models.length > 0 ? { ...one, file: { ...one.file, models: Object.fromEntries(models) } } : one;
}

/** The models of all files that are to be judged and whose readings the input has. */
export function usableModels(
  files: readonly NamedFile[],
  { model }: AnyValidateOptions,
  loaded: Loaded,
  run: Run,
): Correction[] {
  const all = files.flatMap(({ file }) => correctionsOf(file));
  const named = all.filter(({ name }) => model?.includes(name));
  const sensors = sensorsOf(named.length > 0 ? named : modelsTheDataAllow(all, loaded, run));
  return all.filter((correction) => makesDoWith(correction, sensors));
}

/** Those of a file that are shown in detail. Where the rows serve none, the published model that takes their place. */
export function shownModels(file: CoefficientFile, usable: readonly Correction[], { table }: Loaded): FittedModel[] {
  const models = fittedModels(file).filter(({ correction }) => usable.includes(correction));
  if (models.length > 0) return models;
  const [published = PUBLISHED_MODELS[1]] = PUBLISHED_MODELS.filter(({ correction }) =>
    correction.needs.every((sensor) => anyDelayWith(table, sensor)),
  );
  return [{ ...published, correction: { ...published.correction, name: PUBLISHED } }];
}

/** Without `--grid`, each file gets the kind of grid that it was fitted on, as a prediction from it would. */
export async function onTheirGrids(
  files: readonly NamedFile[],
  prepared: Prepared,
  options: AnyValidateOptions,
  run: Run,
): Promise<(NamedFile & { background: BackgroundIdentity })[]> {
  const placed = [];
  for (const one of files) {
    const wanted = gridFor(one.file.background);
    const isOther = options.grid === undefined && prepared.grid && wanted !== gridFor(prepared.grid);
    const grid = isOther ? await run.loadGrid(wanted) : undefined;
    const background = backgroundOf(grid ? { grid } : prepared);
    const mismatch = backgroundMismatch(one.file.background, background);
    if (mismatch) warnerOf("grid", one, files, run)(mismatch);
    placed.push({ ...one, background, seriesFor: grid && onGrid(grid) });
  }
  return placed;
}

/** Among several files, a warning says which it is about. */
export function warnerOf(kind: Subject, { name }: NamedFile, files: readonly NamedFile[], run: Run): Warn {
  return (message) => run.remark(kind, files.length > 1 ? `${name}: ${message}` : message, name);
}
