// The one way from prepared rows to a ranking: each model is fitted, predicts each fold without it, and meets the others.

import { anomaliesOf, Reduction, regressorsOf } from "../../fit/blocks/reduction.js";
import type { Months, StationMonth } from "../../fit/blocks/station-months.js";
import { inSeries } from "../../fit/blocks/station-months.js";
import type { ModelFit } from "../../fit/estimate/model-fit.js";
import type { Year } from "../../fit/evaluate/years.js";
import type { Plan } from "../../fit/fit-models.js";
import { fitByPlan } from "../../fit/fit-models.js";
import type { FormulaCandidate } from "../../fit/verdict/candidate.js";
import { type FitField, heldOut } from "../../fit/verdict/fit-verdicts.js";
import type { Folds } from "../../fit/verdict/folds.js";
import { foldsFor, foldsOf } from "../../fit/verdict/folds.js";
import type { Contest, Lack, Ranking } from "../../fit/verdict/ranking.js";
import { rank, score, THERMOMETER } from "../../fit/verdict/ranking.js";
import { Trial } from "../../fit/verdict/trial.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Correction } from "../../models/corrections/correction.js";
import { lazilyBy } from "../../support/collections.js";
import { unsuitedClusters } from "../checks/fit-checks.js";
import { checkYears } from "../checks/verdict-warnings.js";
import type { FitOptions } from "../options/fit.js";
import type { DoubtOptions } from "../pipeline/doubted-rows.js";
import type { Prepared } from "../pipeline/prepare.js";
import { onGrid } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";
import { adjusted } from "./adjustment.js";
import type { FitRows } from "./rows.js";
import type { SetUp } from "./set-up.js";
import { equalWeightsOf, isTiedToSites, planOf } from "./set-up.js";

/** A model fitted to all rows, and as a candidate; or why it can be none. */
export interface Entrant {
  fit: ModelFit;
  plan: Plan;
  candidate: FormulaCandidate | Lack;
}

/** The rows on one background, with what the fits on it can share. */
interface Sample {
  months: Months;
  folds: Folds;
  /** Of all regressors, and of the sensors' anomalies alone. */
  wide: Reduction;
  narrow: Reduction;
  /** A candidate that knows these months, as one that knows the shared ones. */
  onSharedRows(candidate: FormulaCandidate): FormulaCandidate;
}

/** The rows and folds that some set-ups share. */
export class Arena {
  readonly folds: Folds;
  private readonly models: Correction[];
  private readonly sampleOn = lazilyBy((grid: Grid | undefined) => this.sampleOf(grid));

  constructor(
    private readonly rows: FitRows,
    setUps: readonly SetUp[],
    private readonly options: Pick<FitOptions, "crossValidate" | "weights"> & DoubtOptions,
    private readonly run: Run,
  ) {
    this.models = setUps.flatMap(({ models }) => models);
    this.folds = foldsFor(rows.months, options.crossValidate, setUps.some(isTiedToSites));
  }

  /** Of all regressors, on the shared background. */
  reduction(): Reduction {
    return this.sampleOn(undefined).wide;
  }

  async enter(name: string, whole: Correction, setUp: SetUp): Promise<Entrant> {
    const { months, folds, narrow, wide, onSharedRows } = this.sampleOn(setUp.grid);
    const background = setUp.grid ?? this.rows.background;
    const { model, priorFor } = adjusted(whole, setUp, months, background);
    const plan = { ...planOf(setUp, this.rows.prepared, months), priorFor };
    // Groups merge their factors often, which is quicker for the few usual columns.
    const isNarrow = plan.groups && regressorsOf([whole]).length === anomaliesOf([whole]).length;
    const fit = await fitByPlan(model, months, plan, isNarrow ? narrow : wide, this.run.onProgress);
    const candidate = await heldOut(name, fit, folds);
    return { fit, plan, candidate: typeof candidate === "string" ? candidate : onSharedRows(candidate) };
  }

  /** `lacks` says why the fits are not those of held-out rows. */
  async rank(field: FitField, lacks?: Lack): Promise<{ contest: Contest; ranking: Ranking; years: Year[] }> {
    const [{ prepared, months }, { run }] = [this.rows, this];
    const entered: Contest = {
      trial: trialOn(this.folds.tested, prepared, this.options),
      all: field.lineUpFor(field.sensors),
      thermometer: field.lineUpFor(THERMOMETER),
      doubts: [],
      folds: lacks ? null : { by: this.folds.unit, count: this.folds.count },
      lacks: prepared.holdsPredictions ? "reference" : lacks,
    };
    await score(entered, run.pause);
    const years = await checkYears(this.options, months, entered.trial, entered.all.published, run);
    const contest = { ...entered, doubts: run.remarks.doubts() };
    return { contest, years, ranking: await rank(contest, run.pause) };
  }

  private sampleOf(grid: Grid | undefined): Sample {
    const [{ months }, folds, models] = [this.rows, this.folds, this.models];
    const wide = new Reduction(regressorsOf(models));
    const narrow = regressorsOf(models).length > anomaliesOf(models).length ? new Reduction(anomaliesOf(models)) : wide;
    if (!grid) return { months, folds, wide, narrow, onSharedRows: (candidate) => candidate };
    const seriesFor = onGrid(grid);
    const twinOf = lazilyBy((month: StationMonth) => inSeries(month, seriesFor));
    const twins = months.map(twinOf);
    return {
      ...{ months: twins, folds: foldsOf(twins, folds.unit), wide, narrow },
      onSharedRows: (candidate) => ({
        ...candidate,
        seriesFor,
        valuesIn: (month) => candidate.valuesIn(twinOf(month)),
      }),
    };
  }
}

export function trialOn(months: Months, prepared: Prepared, options: Pick<FitOptions, "weights">): Trial {
  return new Trial(months, unsuitedClusters(prepared), equalWeightsOf(options));
}
