// What --fix and --prior mean for each model of a set-up.

import { basename } from "node:path";
import { Matrix } from "ml-matrix";
import type { Months } from "../../fit/blocks/station-months.js";
import { holding } from "../../fit/estimate/fixed.js";
import type { PriorFor } from "../../fit/estimate/model-fit.js";
import type { NormalPrior } from "../../fit/estimate/prior.js";
import { steadied, updateBy } from "../../fit/estimate/prior.js";
import { loadWithHash } from "../../io/coefficient-file.js";
import type {
  BackgroundIdentity,
  CoefficientFile,
  Coefficients,
  Estimate,
  InputRecord,
  ModelEntry,
  Provenance,
} from "../../models/coefficients/file.js";
import { backgroundMismatch } from "../../models/coefficients/file.js";
import { GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Grouping } from "../../models/coefficients/grouping.js";
import type { Correction } from "../../models/corrections/correction.js";
import { groupBy } from "../../support/collections.js";
import { listSome, quote, TropofitError, usageError, within } from "../../support/errors.js";
import { spanFinder, trainingSpansOf } from "../checks/seen-rows.js";
import type { GivenValue } from "../options/adjustment.js";
import { givenValue, isPriorFile } from "../options/adjustment.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { withoutRepeats } from "../pipeline/prepare.js";

export interface Adjustment {
  fixed: GivenValue[];
  priors: GivenValue[];
  earlier?: { path: string; file: CoefficientFile; record: InputRecord };
}

export async function adjustmentOf({ fix = [], prior = [], inherited }: FitOptions<Input>): Promise<Adjustment> {
  const fixed = fix.map((text) => givenValue(text, "--fix"));
  const priors = prior.filter((text) => !isPriorFile(text)).map((text) => givenValue(text, "--prior"));
  const name = prior.find(isPriorFile);
  if (name === undefined) return { fixed, priors };
  const path = inherited?.pathOfPrior?.(name) ?? name;
  const { file, sha256 } = await loadWithHash(path);
  const record = { name: basename(name), sha256: String(sha256), format: "coefficients", role: "prior" };
  return { fixed, priors, earlier: { path, file, record } };
}

/** Refuses what concerns none of the models, since the fit would silently go without it. */
export function checkAdjustment({ fixed, priors, earlier }: Adjustment, models: readonly Correction[]): void {
  const known = [...new Set(models.flatMap(({ parameters }) => parameters))];
  const named = [...fixed, ...priors].map(({ parameter }) => parameter);
  for (const [place, name] of named.entries()) {
    const flag = place < fixed.length ? "--fix" : "--prior";
    if (!known.includes(name))
      throw usageError(`${flag}: there is no parameter ${quote(name)}. The parameters are ${known.join(", ")}`);
    if (named.indexOf(name) < place) throw usageError(`${name} is given twice by --fix and --prior. Give it once`);
  }
  for (const { name, parameters, isRegularised } of models) {
    if (parameters.every((one) => fixed.some(({ parameter }) => parameter === one)))
      throw usageError(`--fix leaves nothing of the model ${name} to fit. Choose another --model, or hold less`);
    const hasPrior = earlier?.file.models[name] || priors.some(({ parameter }) => parameters.includes(parameter));
    if (isRegularised && hasPrior)
      throw usageError(`the model ${name} rests on a prior of its own, and takes no --prior. Fit it to all its rows`);
  }
  if (earlier && !models.some(({ name }) => earlier.file.models[name])) {
    const theirs = Object.keys(earlier.file.models).join(", ");
    throw usageError(`--prior ${earlier.record.name} has none of the models that are fitted. It has ${theirs}`);
  }
}

/** The model of the free parameters, and its priors. */
export function adjusted(
  whole: Correction,
  { adjustment, grouping }: { adjustment: Adjustment; grouping: readonly Grouping[] },
  months: Months,
  background: BackgroundIdentity,
): { model: Correction; priorFor: PriorFor } {
  const { fixed, priors, earlier } = adjustment;
  const model = holding(whole, new Map(fixed.map(({ parameter, value }) => [parameter, value])));
  const given = priors.filter(({ parameter }) => model.parameters.includes(parameter));
  const stated = given.map(({ parameter, value, sigma }) => ({
    places: [model.parameters.indexOf(parameter)],
    means: [value],
    covariance: [[sigma ** 2]],
    degreesOfFreedom: Number.POSITIVE_INFINITY,
  }));
  const entry = earlier?.file.models[whole.name];
  if (!earlier || !entry) return { model, priorFor: () => joined(stated) };
  within(`--prior ${earlier.record.name}`, () => checkEarlier(earlier.file, entry, whole, months, background));
  // Another grouping may use the same names for other places.
  const definitionOf = (parts: readonly Grouping[] = []): string =>
    JSON.stringify(parts.map(({ labels, ...part }) => part));
  const groups = definitionOf(earlier.file.grouping) === definitionOf(grouping) ? entry.groups : undefined;
  return {
    model,
    priorFor(group) {
      const estimate = group === GLOBAL ? entry.global : groups && Object.hasOwn(groups, group) && groups[group];
      return joined([...stated, ...(estimate ? priorFrom(estimate, model, given) : [])]);
    },
  };
}

function checkEarlier(
  file: CoefficientFile,
  { global }: ModelEntry,
  { name, parameters }: Correction,
  months: Months,
  background: BackgroundIdentity,
): void {
  if (!global.covariance)
    throw new TropofitError(`its model ${name} has no covariance. State a prior yourself, as in M2=0.0092:0.0005`);
  if (String(global.parameters) !== String(parameters))
    throw new TropofitError(`its model ${name} has other terms, with the parameters ${global.parameters.join(", ")}`);
  const mismatch = backgroundMismatch(file.background, background);
  if (mismatch) throw new TropofitError(mismatch);
  const spansAt = spanFinder(trainingSpansOf(file));
  const seen = [...groupBy(months, ({ station }) => station)].filter(([station, own]) =>
    spansAt(station).some(({ from, to }) =>
      own.some(({ firstMs, lastMs }) => firstMs <= Date.parse(to) && lastMs >= Date.parse(from)),
    ),
  );
  if (seen.length > 0) {
    throw new TropofitError(
      `its training overlaps the rows at ${listSome(seen.map(([station]) => station.name))}, which would count twice. Leave that period out with --from or --exclude-period, or fit all the rows without the prior`,
    );
  }
}

/** What an earlier estimate says of the free parameters, given the held ones. A stated prior replaces its word on one. */
function priorFrom(
  estimate: Coefficients & Partial<Pick<Estimate, "formalErrors" | "degreesOfFreedom">>,
  model: Correction,
  stated: GivenValue[],
): NormalPrior[] {
  const { parameters, values, formalErrors, degreesOfFreedom = Number.POSITIVE_INFINITY } = estimate;
  if (!estimate.covariance) return [];
  const formal = Matrix.diag(values.map((_, j) => (formalErrors?.[j] ?? 0) ** 2)).to2DArray();
  const steady = formalErrors
    ? steadied({ covariance: estimate.covariance, formal, degreesOfFreedom })
    : estimate.covariance;
  // What the earlier fit held, it did not measure.
  const measured = [...parameters.keys()].filter((j) => steady[j][j] > 0);
  const held = measured.filter((j) => model.holds?.values[j] !== undefined);
  const kept = measured.filter(
    (j) => !held.includes(j) && !stated.some(({ parameter }) => parameter === parameters[j]),
  );
  if (kept.length === 0) return [];
  const condition =
    held.length > 0 &&
    updateBy(steady, {
      places: held,
      means: held.map((j) => Number(model.holds?.values[j])),
      covariance: Matrix.zeros(held.length, held.length).to2DArray(),
    });
  const [means, covariance] = condition ? [condition.move(values), condition.fromRows] : [values, new Matrix(steady)];
  return [
    {
      places: kept.map((j) => model.parameters.indexOf(parameters[j])),
      means: kept.map((j) => means[j]),
      covariance: covariance.selection(kept, kept).to2DArray(),
      degreesOfFreedom,
    },
  ];
}

/** Independent priors of different parameters, as one. */
function joined(priors: readonly NormalPrior[]): NormalPrior | undefined {
  if (priors.length === 0) return undefined;
  return {
    places: priors.flatMap(({ places }) => places),
    means: priors.flatMap(({ means }) => means),
    covariance: priors.flatMap((own) =>
      own.covariance.map((row) => priors.flatMap((other) => (other === own ? row : other.means.map(() => 0)))),
    ),
    degreesOfFreedom: Math.min(...priors.map(({ degreesOfFreedom }) => degreesOfFreedom)),
  };
}

/** An earlier file is an input like any other, and what it was trained on, this fit has seen too. */
export function withPriorsIn(provenance: Provenance, setUps: readonly { adjustment: Adjustment }[]): Provenance {
  const earlier = setUps.flatMap(({ adjustment }) => adjustment.earlier ?? []);
  if (earlier.length === 0) return provenance;
  return {
    ...provenance,
    synthetic: provenance.synthetic || earlier.some(({ file }) => file.provenance?.synthetic),
    inputs: withoutRepeats([...provenance.inputs, ...earlier.map(({ record }) => record)]),
    priorSpans: withoutRepeats(earlier.flatMap(({ file }) => trainingSpansOf(file))),
  };
}
