// The set-ups of a comparison. One that fails is set aside with its reason, and the others go on.

import { anomaliesOf, Reduction, regressorsOf } from "../../fit/blocks/reduction.js";
import { inSeries, type Months, type StationMonth } from "../../fit/blocks/station-months.js";
import { fitModels } from "../../fit/fit-models.js";
import type { CompareResult } from "../../fit/results.js";
import type { Candidate } from "../../fit/verdict/candidate.js";
import { sensorsOf } from "../../fit/verdict/candidate.js";
import { crossValidate } from "../../fit/verdict/cross-validation.js";
import { type Folds, foldsOf } from "../../fit/verdict/folds.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Correction } from "../../models/corrections/correction.js";
import { CUSTOM } from "../../models/corrections/index.js";
import { TEMPERATURE_HUMIDITY } from "../../models/corrections/landskron.js";
import type { RegressorName } from "../../models/corrections/regressors.js";
import { reasonForLacking } from "../../observations/required-values.js";
import { wordFor } from "../../observations/table.js";
import { lazilyBy, sumOf } from "../../support/collections.js";
import { listSome, TropofitError } from "../../support/errors.js";
import { compareText } from "../../support/station-name.js";
import { agree, rowsThat } from "../../support/words.js";
import { checkNormalsServe, checkRowsServe, refuseConstantColumns } from "../checks/fit-checks.js";
import { warnOfMisuse, warnOfSharedSites } from "../checks/fit-warnings.js";
import { requireOwnColumns } from "../checks/own-columns.js";
import { partYearDoubts } from "../checks/verdict-warnings.js";
import type { CandidateOptions } from "../options/compare.js";
import { customModels, type FitOptions, groupingsOf, namedModels } from "../options/fit.js";
import type { Input } from "../options/input.js";
import { addDoubts, onGrid, type Prepared, withoutRepeats } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";
import type { FitRows } from "./rows.js";
import { isByStation, planOf, type SetUp } from "./set-up.js";

const NOTABLE_SHARE_OF_ROWS = 0.05;

interface NamedSetUp extends SetUp {
  name: string;
  /** Where it has one of its own. */
  grid?: Grid;
}

export class SetUps {
  private readonly setUps = new Map<string, NamedSetUp>();
  private readonly reasons = new Map<string, string>();
  /** The sensors that the shared rows were screened for. */
  private screened = "";

  private constructor(private readonly run: Run) {}

  static async of(candidates: Record<string, CandidateOptions>, shared: FitOptions<Input>, run: Run): Promise<SetUps> {
    const all = new SetUps(run);
    const gridOf = lazilyBy((name: string) => run.loadGrid(name));
    for (const [name, own] of Object.entries(candidates)) {
      const model = [own.model ?? (own.terms?.length ? CUSTOM : TEMPERATURE_HUMIDITY.name)].flat();
      const options = { ...shared, ...own, model };
      await all.attempt(name, async () => {
        const models = [...(namedModels(options) ?? []), ...customModels(options)];
        const grouping = await groupingsOf(options, run.warn);
        const grid = own.grid === undefined || own.grid === shared.grid ? undefined : await gridOf(own.grid);
        all.setUps.set(name, { name, options, models, grouping, ...(grid && { grid }) });
      });
    }
    return all;
  }

  all(): NamedSetUp[] {
    return [...this.setUps.values()];
  }

  named(name: string): NamedSetUp {
    return this.all().filter((setUp) => setUp.name === name)[0];
  }

  models(): Correction[] {
    return this.all().flatMap(({ models }) => models);
  }

  /** What they read besides the rows. */
  files(): (string | undefined)[] {
    return this.all().flatMap(({ options }) => [options.grid, ...(options.by ?? [])]);
  }

  failed(): CompareResult["failed"] {
    return [...this.reasons].sort(([a], [b]) => compareText(a, b)).map(([name, reason]) => ({ name, reason }));
  }

  /** Sets aside those that the input cannot serve at all, which would otherwise cost the others every row. */
  async suitTo(loaded: Loaded): Promise<void> {
    for (const setUp of this.all()) {
      await this.attempt(setUp.name, async () => {
        if (loaded.normals.length > 0) checkNormalsServe(loaded.normals, setUp.options, setUp.models);
        if (loaded.normals.length > 0 && setUp.grid) throw new TropofitError("normals serve only their own grid");
        requireOwnColumns(loaded, setUp);
        if (loaded.table.length > 0) checkRowsServe(loaded, setUp.models);
      });
    }
    this.screened = needsOf(this.models());
  }

  /** All are judged on the same rows, so a sensor that only some of them read can cost the others many. */
  warnOfLostRows({ ledger }: Prepared): void {
    const { used, dropped } = ledger.counts();
    for (const sensor of sensorsOf(this.models())) {
      const readers = this.all().filter(({ models }) => models.some(({ needs }) => needs.includes(sensor)));
      const faults = ledger.findings.filter((finding) => finding.sensor === wordFor(sensor));
      const lost = (dropped[reasonForLacking(sensor)] ?? 0) + sumOf(faults, ({ count }) => count);
      if (readers.length === 0 || readers.length === this.setUps.size || lost < NOTABLE_SHARE_OF_ROWS * used) continue;
      this.run.warn(
        `${rowsThat(lost, "has", "have")} no sound ${wordFor(sensor)}, and no set-up is judged on them. Only ${listSome(
          readers.map(({ name }) => name),
          4,
        )} ${agree(readers.length, "reads", "read")} it.`,
      );
    }
  }

  /** Whether a fit of this set-up alone would have the rows of the comparison. */
  sharesItsRows({ grid, models }: NamedSetUp): boolean {
    return !grid && needsOf(models) === this.screened;
  }

  /** Fits each, and predicts each fold from the others. */
  async crossValidate(rows: FitRows, folds: Folds): Promise<Candidate[]> {
    const { run } = this;
    const samplesOn = lazilyBy((grid: Grid | undefined) => sampleOf(rows.months, folds, this.models(), grid));
    const candidates: Candidate[] = [];
    for (const setUp of this.all()) {
      await this.attempt(setUp.name, async () => {
        const { name, models, options } = setUp;
        const sample = samplesOn(setUp.grid);
        if (rows.prepared.normals.length === 0) refuseConstantColumns(rows.prepared.table, models);
        const plan = planOf(setUp, rows.prepared, sample.months);
        const reduction = sample.reductionFor(models);
        const [fit] = await fitModels(sample.months, plan, reduction, run.onProgress);
        candidates.push(sample.onSharedRows(await crossValidate(name, fit, sample.folds)));
        warnOfMisuse(models[0], rows.months, options, (message) => run.warn(`${name}: ${message}`));
      });
    }
    warnOfSharedSites(rows.months, this.all()[0]?.options ?? {}, run.warn);
    const partYear = this.all().flatMap((setUp) => partYearDoubts(setUp.models, rows.months, isByStation(setUp)));
    addDoubts(rows.prepared, withoutRepeats(partYear), run);
    return candidates;
  }

  private async attempt(name: string, step: () => Promise<void>): Promise<void> {
    try {
      await step();
    } catch (error) {
      if (!(error instanceof TropofitError) || this.run.signal?.aborted) throw error;
      this.setUps.delete(name);
      this.reasons.set(name, error.message);
    }
  }
}

function needsOf(models: readonly Correction[]): string {
  return [...new Set(models.flatMap(({ needs }) => needs))].sort().join();
}

/** The rows on one background, with what the set-ups on it can share. */
interface Sample {
  months: Months;
  folds: Folds;
  reductionFor(models: readonly Correction[]): Reduction;
  /** A candidate that knows these months, as one that knows the comparison's. */
  onSharedRows(candidate: Candidate): Candidate;
}

function sampleOf(months: Months, folds: Folds, all: readonly Correction[], grid: Grid | undefined): Sample {
  // The rows are reduced twice at most. Groups merge their factors often, which is quicker for the few usual columns.
  const anomalies: RegressorName[] = anomaliesOf(all);
  const [narrow, wide] = [anomalies, regressorsOf(all)].map((regressors) => new Reduction(regressors));
  const reductionFor: Sample["reductionFor"] = (models) =>
    regressorsOf(models).every((name) => anomalies.includes(name)) ? narrow : wide;
  if (!grid) return { months, folds, reductionFor, onSharedRows: (candidate) => candidate };
  const seriesFor = onGrid(grid);
  const twinOf = lazilyBy((month: StationMonth) => inSeries(month, seriesFor));
  const twins = months.map(twinOf);
  return {
    months: twins,
    folds: foldsOf(twins, folds.unit, folds.isRequested),
    reductionFor,
    onSharedRows: (candidate) => ({ ...candidate, seriesFor, valuesIn: (month) => candidate.valuesIn(twinOf(month)) }),
  };
}
