// The set-ups of a comparison. One that fails is set aside with its reason, and the others go on.

import type { CompareResult } from "../../fit/results.js";
import type { FormulaCandidate } from "../../fit/verdict/candidate.js";
import { sensorsOf } from "../../fit/verdict/candidate.js";
import type { Correction } from "../../models/corrections/correction.js";
import { reasonForLacking } from "../../observations/required-values.js";
import { wordFor } from "../../observations/table.js";
import { lazilyBy, sumOf } from "../../support/collections.js";
import { listSome, shellWord, TropofitError } from "../../support/errors.js";
import { compareText } from "../../support/station-name.js";
import { agree, rowsThat } from "../../support/words.js";
import { checkNormalsServe, checkRowsServe, refuseConstantColumns } from "../checks/fit-checks.js";
import { warnOfMisuse, warnOfSharedSites } from "../checks/fit-warnings.js";
import { requireOwnColumns } from "../checks/own-columns.js";
import { partYearDoubts } from "../checks/verdict-warnings.js";
import type { FitOptions } from "../options/fit.js";
import type { Input } from "../options/input.js";
import type { CandidateOptions } from "../options/set-up.js";
import { flagOf } from "../options/table.js";
import { type Prepared, withoutRepeats } from "../pipeline/prepare.js";
import type { Run } from "../pipeline/run.js";
import type { Loaded } from "../pipeline/select-rows.js";
import type { Arena } from "./arena.js";
import type { FitRows } from "./rows.js";
import { filesOf, isByStation, type SetUp, setUpOf } from "./set-up.js";

const NOTABLE_SHARE_OF_ROWS = 0.05;

export interface NamedSetUp extends SetUp {
  name: string;
}

/** Set-ups as the provenance records them, each with the flags that `--try` would take for it. */
export function flagsOfSetUps(recorded: unknown): { name: string; flags: string }[] {
  const flagsFor = ([key, value]: [string, unknown]): string[] => {
    if (typeof value === "boolean") return value ? [flagOf(key)] : [];
    const values = key === "terms" ? [String(value)] : [value].flat().map(String);
    return values.map((one) => `${flagOf(key)} ${shellWord(one)}`);
  };
  return Object.entries(recorded as Record<string, CandidateOptions>).map(([name, options]) => ({
    name,
    flags: Object.entries(options).flatMap(flagsFor).join(" "),
  }));
}

export class SetUps {
  private readonly setUps = new Map<string, NamedSetUp>();
  private readonly reasons = new Map<string, string>();

  private constructor(private readonly run: Run) {}

  static async of(candidates: Record<string, CandidateOptions>, shared: FitOptions<Input>, run: Run): Promise<SetUps> {
    const all = new SetUps(run);
    const gridOf = lazilyBy((name: string) => run.loadGrid(name));
    for (const [name, own] of Object.entries(candidates)) {
      await all.attempt(name, async () => {
        const setUp = await setUpOf(own, shared, run);
        const grid = own.grid === undefined || own.grid === shared.grid ? undefined : await gridOf(own.grid);
        all.setUps.set(name, { ...setUp, name, ...(grid && { grid }) });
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
    return this.all().flatMap(filesOf);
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
  }

  /** All are judged on the same rows, so a sensor that only some of them read can cost the others many. */
  warnOfLostRows({ ledger }: Prepared): void {
    const { used, dropped } = ledger.counts();
    for (const sensor of sensorsOf(this.models())) {
      const readers = this.all().filter(({ models }) => models.some(({ needs }) => needs.includes(sensor)));
      const faults = ledger.findings.filter((finding) => finding.sensor === wordFor(sensor));
      const lost = (dropped[reasonForLacking(sensor)] ?? 0) + sumOf(faults, ({ count }) => count);
      if (readers.length === 0 || readers.length === this.setUps.size || lost < NOTABLE_SHARE_OF_ROWS * used) continue;
      this.run.remark(
        "set-up",
        `${rowsThat(lost, "has", "have")} no sound ${wordFor(sensor)}, and no set-up is judged on them. Only ${listSome(
          readers.map(({ name }) => name),
          4,
        )} ${agree(readers.length, "reads", "read")} it.`,
      );
    }
  }

  /** Fits each, and predicts each fold from the others. */
  async enter(arena: Arena, rows: FitRows): Promise<FormulaCandidate[]> {
    const { run } = this;
    const candidates: FormulaCandidate[] = [];
    for (const setUp of this.all()) {
      await this.attempt(setUp.name, async () => {
        const { name, models, options } = setUp;
        if (rows.prepared.normals.length === 0) refuseConstantColumns(rows.prepared.table, models);
        const { candidate } = await arena.enter(name, models[0], setUp);
        if (typeof candidate === "string")
          throw new TropofitError("the rows do not determine the model once a fold is left out");
        candidates.push(candidate);
        warnOfMisuse(models[0], rows.months, options, (message) => run.remark("set-up", `${name}: ${message}`));
      });
    }
    warnOfSharedSites(rows.months, this.all()[0]?.options ?? {}, run.about("set-up"));
    const partYear = this.all().flatMap((setUp) => partYearDoubts(setUp.models, rows.months, isByStation(setUp)));
    run.doubt(withoutRepeats(partYear));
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
