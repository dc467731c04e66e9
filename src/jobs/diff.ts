import { createHash } from "node:crypto";
import { type Change, type Changes, changesBetween } from "../fit/diff/changes.js";
import { type Effects, effectsBetween, largestFirst, placeOf } from "../fit/diff/effects.js";
import type { Accounts, DiffResult } from "../fit/results.js";
import { loadCoefficients } from "../io/coefficient-file.js";
import { holdsNormals } from "../io/formats/normals.js";
import { type CoefficientFile, describeBackground } from "../models/coefficients/file.js";
import { GLOBAL } from "../models/coefficients/fitted-model.js";
import type { Doubt } from "../observations/doubts/doubt.js";
import { listSome } from "../support/errors.js";
import { runFit } from "./fit.js";
import type { OrImported } from "./options/input.js";
import * as kind from "./options/kinds.js";
import { checkOptions, flagOf, type OptionTable } from "./options/table.js";

export interface DiffOptions {
  /** Each a coefficient file, parsed or by its path, or "landskron2016". A path of normals stands for their default fit. */
  old: string | CoefficientFile;
  new: string | CoefficientFile;
  /** In millimetres RMS of the predicted delay, or of its σ. A larger effect, or one that cannot be measured, sets `exceeded`. */
  failAboveMm?: number;
}

export const DIFF_OPTIONS: OptionTable<DiffOptions> = {
  old: { kind: kind.anything },
  new: { kind: kind.anything },
  failAboveMm: {
    kind: kind.number(0, 1e9),
    help: "Exit with status 1 if any model's or group's predictions or their standard deviation move by more millimetres RMS",
  },
};

/**
 * What changed between two coefficient files, and whether it matters. A failed gate is a result, not an error.
 *
 * @example
 * const { exceeded, failures } = await diff({ old: "v1.json", new: "v2.json", failAboveMm: 3 });
 *
 * @throws {TropofitError} Of kind "usage" for a wrong option, and of kind "data" for what is no coefficient file.
 */
export async function diff(given: OrImported<DiffOptions, "old" | "new">): Promise<DiffResult> {
  const options = checkOptions(given as DiffOptions, DIFF_OPTIONS);
  const before = await coefficientsIn(options.old);
  const after = await coefficientsIn(options.new);
  const changes = { ...changesBetween(before, after), ...effectsBetween(before, after) };
  const [olds, news] = [factsOf(before, after), factsOf(after, before)];
  const differences = [...new Set([...olds.keys(), ...news.keys()])]
    .map((what) => ({ what, old: olds.get(what) || "-", new: news.get(what) || "-" }))
    .filter((one) => one.old !== one.new);
  const failures = gateFailures(changes, options);
  return {
    ...changes,
    differences,
    exceeded: failures.length > 0,
    failures,
    newDoubts: doubtsOf(after).filter((doubt) => !doubtsOf(before).some((old) => isSameDoubt(doubt, old))),
    synthetic: [before, after].some((file) => file.provenance?.synthetic === true),
  };
}

/** No prediction needs them, so reading a file has not checked them. */
function doubtsOf(file: CoefficientFile): Doubt[] {
  const { doubts } = file as Partial<Accounts>;
  return Array.isArray(doubts)
    ? doubts.filter((doubt) => typeof doubt?.detail === "string" && typeof doubt.kind === "string")
    : [];
}

/** A lasting doubt grows with the record. */
function isSameDoubt(a: Doubt, b: Doubt): boolean {
  return a.kind === b.kind && a.station === b.station && a.from <= b.to && b.from <= a.to;
}

async function coefficientsIn(given: string | CoefficientFile): Promise<CoefficientFile> {
  return typeof given === "string" && (await holdsNormals(given))
    ? (await runFit({ inputs: [given] })).result
    : loadCoefficients(given);
}

function gateFailures(
  { changes, removed, effects, largestEffectMm }: Changes & Effects,
  { failAboveMm }: DiffOptions,
): string[] {
  if (failAboveMm === undefined) return [];
  const moved = largestFirst(effects).filter(({ rmsMm }) => Number(rmsMm) > failAboveMm);
  const rescaled = effects.filter((effect) => Number(effect.sigmaMm) > failAboveMm && !moved.includes(effect));
  // Parameters that offset each other fail nothing, but one that moves a failed model so far is its likely cause.
  const isCause = ({ model, group, effectMm }: Change): boolean =>
    effectMm > failAboveMm && moved.some((effect) => effect.model === model && effect.group === group);
  const causes = changes
    .filter(isCause)
    .map(({ parameter, group }) => (group === GLOBAL ? parameter : `${parameter} of ${group}`));
  const failures: string[] = [];
  // Files with nothing in common must not pass a gate unseen.
  if (changes.length === 0) failures.push("the files have no model in common");
  if (removed.length > 0) failures.push(`the new file lacks ${listSome(removed, 4)}`);
  if (largestEffectMm === null) failures.push("the effect on predictions cannot be measured");
  if (moved.length > 0) failures.push(`the effect on ${listSome(moved.map(placeOf), 4)} exceeds ${failAboveMm} mm`);
  if (causes.length > 0) failures.push(`the change of ${listSome(causes, 4)} exceeds ${failAboveMm} mm by itself`);
  if (rescaled.length > 0)
    failures.push(`the change of σ in ${listSome(rescaled.map(placeOf), 4)} exceeds ${failAboveMm} mm`);
  return failures;
}

function factsOf(file: CoefficientFile, other: CoefficientFile): Map<string, string | undefined> {
  const { timeSpan, options = {}, stationSpans, toolVersion } = file.provenance ?? {};
  const only = (namesOf: (one: CoefficientFile) => string[]): string => {
    const theirs = new Set(namesOf(other));
    return listSome(
      namesOf(file).filter((name) => !theirs.has(name)),
      4,
    );
  };
  const regions = (one: CoefficientFile): string[] =>
    (one.grouping ?? [])
      .flatMap((part) => part.regions ?? [])
      .map(
        ({ name, polygons }) =>
          `${name} (${createHash("sha256").update(JSON.stringify(polygons)).digest("hex").slice(0, 8)})`,
      );
  return new Map([
    ["release", [file.id, file.version].filter(Boolean).join(" ")],
    ["background", describeBackground(file.background)],
    ["grid fingerprint", file.background.fingerprint ?? undefined],
    ["period", timeSpan && `${timeSpan.from.slice(0, 10)} to ${timeSpan.to.slice(0, 10)}`],
    ["rows used", file.rows ? String(file.rows.used) : undefined],
    ["stations", stationSpans && String(Object.keys(stationSpans).length)],
    ["stations of its own", only((one) => Object.keys(one.provenance?.stationSpans ?? {}))],
    [
      "inputs of its own",
      only((one) => (one.provenance?.inputs ?? []).map(({ name, sha256 }) => `${name} (${sha256.slice(0, 8)})`)),
    ],
    ["regions of its own", only(regions)],
    ...Object.entries(options).map(([key, value]) => [`option ${flagOf(key)}`, String(value)] as const),
    ["tropofit", toolVersion],
  ]);
}
