// What is fitted: the models, their groups and the way to estimate them.

import type { EqualWeights, Months } from "../../fit/blocks/station-months.js";
import { splitIntoGroups } from "../../fit/estimate/groups.js";
import type { Plan } from "../../fit/fit-models.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import type { Grouping } from "../../models/coefficients/grouping.js";
import type { Correction } from "../../models/corrections/correction.js";
import { CUSTOM, DEFAULT_MODELS } from "../../models/corrections/index.js";
import { TEMPERATURE_HUMIDITY } from "../../models/corrections/landskron.js";
import { unsuitedClusters } from "../checks/fit-checks.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import type { CandidateOptions } from "../options/set-up.js";
import { customModels, groupingsOf, namedModels } from "../options/set-up.js";
import { modelsTheDataAllow } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";
import type { Adjustment } from "./adjustment.js";
import { adjustmentOf, checkAdjustment } from "./adjustment.js";

const DEFAULT_GROUP_ROWS = 20;

export interface SetUp {
  options: FitOptions<Input>;
  models: Correction[];
  grouping: Grouping[];
  adjustment: Adjustment;
  /** In a comparison, where it has one of its own. */
  grid?: Grid;
  /** In a chain, where the published values were advised for rows with more sensors. */
  behindPublished?: boolean;
}

export function defaultModels(loaded: Loaded, run: Run): Correction[] {
  if (loaded.normals.length === 0) return modelsTheDataAllow(DEFAULT_MODELS, loaded, run);
  const dry = loaded.normals.find(({ normals }) => !normals.quantities.includes("e"));
  if (dry) run.remark("set-up", `The normals ${dry.name} hold no humidity, so only the model temperature is used.`);
  return DEFAULT_MODELS.filter(({ needs }) => !(dry && needs.includes("vapourPressureHpa")));
}

export function equalWeightsOf({ weights }: Pick<FitOptions, "weights">): EqualWeights {
  return weights === "station" || weights === "site" ? weights : undefined;
}

export function isByStation({ grouping }: SetUp): boolean {
  return grouping.some(({ kind }) => kind === "station");
}

/** Whether it can say nothing of a new site. */
export function isTiedToSites(setUp: SetUp): boolean {
  return isByStation(setUp) || setUp.models.some(({ isLocal }) => isLocal);
}

export function planOf({ options, grouping }: SetUp, loaded: Loaded, months: Months): Plan {
  const {
    covariance: kind = "jackknife",
    clusterBy,
    minGroupRows: minRows = DEFAULT_GROUP_ROWS,
    shrink = false,
  } = options;
  return {
    method: { equalWeights: equalWeightsOf(options), huber: options.robust === "huber" },
    covariance: { kind, clusterBy, unsuited: unsuitedClusters(loaded) },
    groups: grouping.length > 0 ? { months: splitIntoGroups(months, grouping), minRows, shrink } : undefined,
  };
}

/** A set-up with one model. */
export async function setUpOf(own: CandidateOptions, shared: FitOptions<Input>, run: Run): Promise<SetUp> {
  const model = [own.model ?? (own.terms?.length ? CUSTOM : TEMPERATURE_HUMIDITY.name)].flat();
  const options = { ...shared, ...own, model };
  const models = [...(namedModels(options) ?? []), ...customModels(options)];
  const adjustment = await adjustmentOf(options);
  checkAdjustment(adjustment, models);
  return { options, models, adjustment, grouping: await groupingsOf(options, run.about("set-up")) };
}

/** What a set-up reads besides the rows. */
export function filesOf({ options, adjustment }: Pick<SetUp, "options" | "adjustment">): (string | undefined)[] {
  return [options.grid, ...(options.by ?? []), adjustment.earlier?.path];
}
