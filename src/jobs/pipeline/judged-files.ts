// The coefficient files that a validation judges: their names, their usable models and their grids.

import { basename } from "node:path";
import type { JudgedFile } from "../../fit/results.js";
import { makesDoWith, PUBLISHED, sensorsOf } from "../../fit/verdict/candidate.js";
import { OWN } from "../../fit/verdict/comparisons.js";
import type { NamedFile } from "../../fit/verdict/file-verdicts.js";
import { loadWithHash } from "../../io/coefficient-file.js";
import { type BackgroundIdentity, backgroundMismatch } from "../../models/coefficients/file.js";
import { correctionsOf, GLOBAL } from "../../models/coefficients/fitted-model.js";
import { BACKGROUND } from "../../models/corrections/correction.js";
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

/** Each file with the models that were asked for, or else with those whose weather the input has. */
export function withUsableModels(
  files: readonly NamedFile[],
  { model }: AnyValidateOptions,
  loaded: Loaded,
  run: Run,
): NamedFile[] {
  const all = files.flatMap(({ file }) => correctionsOf(file));
  const named = all.filter(({ name }) => model?.includes(name));
  const sensors = sensorsOf(named.length > 0 ? named : modelsTheDataAllow(all, loaded, run));
  return files.map((one, f) => {
    const usable = correctionsOf(one.file).filter((correction) => makesDoWith(correction, sensors));
    const asked = usable.filter(({ name }) => model?.includes(name));
    // The first file is shown in detail, so the rows must serve one of its models.
    const kept = [asked, usable, f === 0 ? correctionsOf(one.file) : []].find(({ length }) => length > 0) ?? [];
    const models = Object.fromEntries(kept.map(({ name }) => [name, one.file.models[name]]));
    return { ...one, file: { ...one.file, models } };
  });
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
    if (mismatch) warnerOf(one, files, run)(mismatch);
    placed.push({ ...one, background, seriesFor: grid && onGrid(grid) });
  }
  return placed;
}

/** Among several files, a warning says which it is about. */
export function warnerOf({ name }: NamedFile, files: readonly NamedFile[], run: Run): Warn {
  return files.length > 1 ? (message) => run.warn(`${name}: ${message}`) : run.warn;
}
