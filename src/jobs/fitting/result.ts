// The last step of a fit: its result, and the files that hold it.

import { quantitiesFor, storeMonths } from "../../fit/blocks/normals.js";
import { influenceOn } from "../../fit/estimate/influence.js";
import { stationSitesOf, trainingOf } from "../../fit/evaluate/training.js";
import { diagnose } from "../../fit/plot-data/diagnostics.js";
import { stabilityOf } from "../../fit/plot-data/stability.js";
import type { FitResult } from "../../fit/results.js";
import type { Withdrawal } from "../../fit/verdict/chain-rules.js";
import { modelCandidates } from "../../fit/verdict/file-candidates.js";
import { servingOf } from "../../fit/verdict/serving.js";
import { siteGainsOf } from "../../fit/verdict/site-gains.js";
import { formatJson } from "../../io/files/json.js";
import type { Output } from "../../io/files/output.js";
import { formatNormals } from "../../io/formats/normals.js";
import type { WithResiduals } from "../../io/memory/types.js";
import type { ModelEntry } from "../../models/coefficients/file.js";
import {
  COEFFICIENT_FORMAT,
  COEFFICIENT_FORMAT_VERSION,
  type CoefficientFile,
} from "../../models/coefficients/file.js";
import { fittedModels, isWithdrawn } from "../../models/coefficients/fitted-model.js";
import type { Correction } from "../../models/corrections/correction.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { withoutMark } from "../../observations/normals/carried.js";
import type { Normals } from "../../observations/normals/normals.js";
import { coefficientsTable } from "../../report/summaries/main-tables.js";
import { withLabels } from "../checks/own-columns.js";
import { FIT_OPTIONS, type FitOptions } from "../options/fit.js";
import { recordedOptions } from "../options/table.js";
import { summaryTableOutput, writeWithReport } from "../outputs/report.js";
import { rowOutputs } from "../outputs/residuals.js";
import { accountsOf } from "../pipeline/accounts.js";
import type { Run } from "../pipeline/run.js";
import { withPriorsIn } from "./adjustment.js";
import type { Estimates } from "./estimate.js";
import type { FitRows } from "./rows.js";
import type { SetUp } from "./set-up.js";

/** More rows may settle these doubts, so each fit raises its own. */
const ABOUT_THE_FIT: readonly Doubt["kind"][] = ["weak-term", "part-year", "odd-year"];

export function resultOf(
  { prepared, months, background, weighting }: FitRows,
  setUp: SetUp,
  { fits, described, verdicts, chain, years }: Estimates,
  run: Run,
): FitResult {
  const { options, models, grouping } = setUp;
  const storedRanges = prepared.normals.map(({ normals }) => normals.training);
  const training = trainingOf(prepared.table, months, models, storedRanges);
  const { models: entries, ...overall } = described;
  for (const [name, withdrawal] of chain.withdrawals) withdraw(entries[name], withdrawal);
  for (const fit of fits) {
    const entry = entries[fit.solver.model.name];
    entry.influence = influenceOn(fit, entry, months);
  }
  const accounts = accountsOf(recordedOptions(options, FIT_OPTIONS), prepared, months, background.model, run);
  const result: FitResult = {
    format: COEFFICIENT_FORMAT,
    formatVersion: COEFFICIENT_FORMAT_VERSION,
    id: options.id ?? null,
    version: options.release ?? null,
    background,
    models: entries,
    servingOrder: chain.order.filter((name) => !isWithdrawn(entries[name])),
    ...(chain.withdrawnPublished && { withdrawnPublished: chain.withdrawnPublished }),
    serves: [],
    ...verdicts,
    ...overall,
    weighting: { ...weighting, huber: options.robust === "huber" },
    ...(grouping.length > 0 && { grouping: withLabels(grouping, months) }),
    ...(training && { training }),
    stationSites: stationSitesOf(months),
    years,
    ...accounts,
    provenance: withPriorsIn(accounts.provenance, [setUp]),
  };
  return { ...result, serves: servingOf(result, chain.gains) };
}

function withdraw(entry: ModelEntry, { global, groups, behindPublished }: Withdrawal): void {
  for (const estimate of [...(global ? [entry.global] : []), ...groups.flatMap((name) => entry.groups?.[name] ?? [])])
    estimate.withdrawn = true;
  if (behindPublished) entry.behindPublished = true;
}

export function coefficientOutput({ output }: Pick<FitOptions, "output">, file: CoefficientFile): Output[] {
  return output ? [{ path: output, content: [formatJson(file)] }] : [];
}

/** Returns what was written. */
export async function writeFit(
  result: FitResult & WithResiduals,
  rows: FitRows,
  { options, models }: SetUp,
  { fits, heldOut, contest }: Estimates,
  run: Run,
): Promise<string[]> {
  const { prepared, months } = rows;
  const fitted = fittedModels(result);
  const outputs = [
    ...(await rowOutputs(options, result, prepared, result, modelCandidates(result, fitted), run.pause, heldOut)),
    ...(options.saveNormals
      ? [{ path: options.saveNormals, content: formatNormals(normalsOf(result, rows, models)) }]
      : []),
    ...coefficientOutput(options, result),
    ...summaryTableOutput(options.table, () => coefficientsTable(result), prepared.synthetic),
  ];
  return writeWithReport(outputs, options, run, async ({ fitReport }) => {
    const { table } = prepared;
    const diagnostics = table.length > 0 ? await diagnose(table, result, fitted, prepared, run.pause) : undefined;
    return fitReport(result, await stabilityOf(fits, months), diagnostics, siteGainsOf(contest));
  });
}

function normalsOf(
  { rows, training, screening, doubts, provenance: { inputs, options } }: FitResult,
  { prepared, months, background, weighting }: FitRows,
  models: Correction[],
): Normals {
  const { virtualSites, synthetic, holdsPredictions } = prepared;
  const quantities = quantitiesFor(models).filter((quantity) =>
    prepared.normals.every(({ normals }) => normals.quantities.includes(quantity)),
  );
  return {
    background,
    weighting,
    quantities,
    virtualSites,
    synthetic,
    ...(holdsPredictions && { holdsPredictions }),
    rows,
    // Normals hold rows alone.
    inputs: inputs.filter(({ role }) => role !== "prior"),
    options: { ...options, prior: undefined },
    training,
    findings: screening.findings.map(withoutMark),
    doubts: doubts.filter(({ kind }) => !ABOUT_THE_FIT.includes(kind)).map(withoutMark),
    stations: storeMonths(months, quantities, weighting.sigma),
  };
}
