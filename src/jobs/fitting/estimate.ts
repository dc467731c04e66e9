// The middle steps of a fit: estimating the models, and judging them on rows that they did not see.

import { influentialSites } from "../../fit/estimate/influence.js";
import type { ModelFit } from "../../fit/estimate/model-fit.js";
import { leveragesOf } from "../../fit/evaluate/typical-day.js";
import type { Year } from "../../fit/evaluate/years.js";
import { describeFits, type Fits } from "../../fit/fit-models.js";
import { comparisonsOf, OWN } from "../../fit/verdict/comparisons.js";
import { onFittedRows } from "../../fit/verdict/cross-validation.js";
import type { ChainVerdict, Verdicts } from "../../fit/verdict/fit-verdicts.js";
import { chainVerdictOf, FitField } from "../../fit/verdict/fit-verdicts.js";
import type { Contest } from "../../fit/verdict/ranking.js";
import type { Correction } from "../../models/corrections/correction.js";
import { byPreference } from "../../models/runtime/chain.js";
import { withinAsync } from "../../support/errors.js";
import { refuseConstantColumns } from "../checks/fit-checks.js";
import {
  warnOfInfluence,
  warnOfMisuse,
  warnOfSharedSites,
  warnOfWeakCovariance,
  warnOfWeakResults,
  weakTermDoubts,
} from "../checks/fit-warnings.js";
import { partYearDoubts } from "../checks/verdict-warnings.js";
import type { HeldOut } from "../outputs/residuals.js";
import type { Run } from "../pipeline/run.js";
import type { Entrant } from "./arena.js";
import { Arena } from "./arena.js";
import type { FitRows } from "./rows.js";
import { isByStation, type SetUp } from "./set-up.js";

export interface Estimates {
  fits: ModelFit[];
  described: Fits;
  verdicts: Required<Verdicts>;
  chain: ChainVerdict;
  heldOut: HeldOut;
  years: Year[];
  contest: Contest;
}

/** A fit is a comparison of its own models, with all that the coefficient file says of them. */
export async function estimate(rows: FitRows, setUp: SetUp, run: Run): Promise<Estimates> {
  const { prepared, months } = rows;
  const { options, models } = setUp;
  if (prepared.normals.length === 0) refuseConstantColumns(prepared.table, models);
  const arena = new Arena(rows, [setUp], options, run);
  const entrants: Entrant[] = [];
  for (const model of models)
    entrants.push(await withinAsync(`model ${model.name}`, () => arena.enter(model.name, model, setUp)));
  const fits = entrants.map(({ fit }) => fit);
  const described = await describeFits(fits, months, arena.reduction(), rows.weighting.sigma, run.pause);
  await warnOfWeaknesses(rows, setUp, entrants, described, run);
  return { fits, described, ...(await judge(arena, entrants, run)) };
}

async function warnOfWeaknesses(
  { months }: FitRows,
  setUp: SetUp,
  entrants: readonly Entrant[],
  described: Fits,
  run: Run,
): Promise<void> {
  const [{ options, models }, [{ plan }]] = [setUp, entrants];
  const influential = [];
  for (const { solver, global } of entrants.map(({ fit }) => fit).filter(({ solver }) => !solver.model.isRegularised)) {
    const leverages = leveragesOf(
      solver.model,
      { values: global.values, moments: described.models[solver.model.name].global.moments },
      described.typicalAnomalies,
    );
    influential.push(...(await influentialSites(solver, global.solution, months, leverages)));
  }
  for (const model of models) warnOfMisuse(model, months, options, run.about("set-up"));
  warnOfSharedSites(months, options, run.about("set-up"));
  warnOfWeakCovariance(described, plan, months, run.about("estimate"), run.about("few-sites"));
  warnOfInfluence(influential, run.about("estimate"));
  warnOfWeakResults(described, plan, months, run.about("estimate"));
  run.doubt([...weakTermDoubts(described, models, months), ...partYearDoubts(models, months, isByStation(setUp))]);
}

async function judge(
  arena: Arena,
  entrants: readonly Entrant[],
  run: Run,
): Promise<Omit<Estimates, "fits" | "described">> {
  const modelOf = ({ fit }: Entrant): Correction => fit.solver.model;
  const usual = entrants.toSorted((a, b) => byPreference(modelOf(a), modelOf(b)));
  const judged = entrants.flatMap(({ candidate }) => (typeof candidate === "string" ? [] : { ...candidate, use: OWN }));
  // Without a verdict on the model that a prediction would take, there is none on the file.
  const [{ candidate: first, fit }] = usual;
  const lacks = typeof first === "string" ? first : undefined;
  const fits = lacks
    ? [onFittedRows(fit.solver.model.name, fit)]
    : judged.flatMap((one) => (one.global ? [one.global, one] : one));
  const field = new FitField(fits, entrants.map(modelOf));
  const { contest, ranking, years } = await arena.rank(field, lacks);
  const { trial } = contest;
  const comparisons = await comparisonsOf(trial, judged, field.publishedFor, contest.lacks !== "reference", run.pause);

  const names = usual.map((one) => modelOf(one).name);
  const inUsualOrder = judged.toSorted((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
  const chain: ChainVerdict = contest.lacks
    ? { order: [], withdrawals: new Map(), gains: new Map() }
    : chainVerdictOf(inUsualOrder, field, trial);
  return {
    years,
    contest,
    verdicts: { comparisons, ...ranking },
    chain: { ...chain, order: [...new Set([...chain.order, ...names])] },
    heldOut: { models: judged, months: trial.months },
  };
}
