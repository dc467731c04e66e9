import { basename } from "node:path";
import { type Output, writeOutputs } from "../../io/files/output.js";
import { readGridFile } from "../../io/grid-file.js";
import { DEFAULT_GRID, GRIDS, gridFile } from "../../io/remote/archive.js";
import { cached } from "../../io/remote/cache.js";
import type { Grid } from "../../models/atmosphere/gpt-grid.js";
import { type BackgroundIdentity, describeBackground } from "../../models/coefficients/file.js";
import type { Doubt } from "../../observations/doubts/doubt.js";
import { describeDoubts } from "../../observations/doubts/doubt.js";
import { isCurrent } from "../../observations/normals/carried.js";
import type { Subject } from "../../observations/remarks.js";
import { Remarks } from "../../observations/remarks.js";
import type { Warn } from "../../observations/table.js";
import type { Observers } from "../options/input.js";

/** The fingerprint of datasets/examples/synthetic.grd.gz. */
const EXAMPLE_GRID = "2a65d568998567b6";
const PAUSE_INTERVAL_MS = 20;

/** The name of the grid of the same kind as a background, or else of the default one. */
export function gridFor(background: BackgroundIdentity | undefined): string {
  const same = GRIDS.find(
    ({ model, resolutionDeg }) => model === background?.model && resolutionDeg === background.resolutionDeg,
  );
  return same?.id ?? DEFAULT_GRID;
}

type RunOptions = Observers & { grid?: string; force?: boolean };

/** What the steps of one job share: its warnings, its progress, its signal and its grid. */
export class Run {
  /** They enter the result, so they name no folder and nothing that differs between machines. */
  remarks = new Remarks();
  hasSyntheticGrid = false;
  readonly signal: AbortSignal | undefined;
  private pausedMs = performance.now();
  /** What the user has been told, by this run or a branch of it. */
  private said = new Set<string>();
  private loading: Promise<Grid> | undefined;
  private readonly defaultGrid: string;

  /** Runs a job. Once it is aborted it fails with the signal's reason, whatever a step has made of that. */
  static async of<T>(options: RunOptions, job: (run: Run) => Promise<T>, fittedOn?: BackgroundIdentity): Promise<T> {
    try {
      options.signal?.throwIfAborted();
      return await job(new Run(options, fittedOn));
    } catch (error) {
      options.signal?.throwIfAborted();
      throw error;
    }
  }

  /** Without `options.grid`, the grid is the kind that the coefficients in use were fitted on. */
  constructor(
    private readonly options: RunOptions,
    fittedOn?: BackgroundIdentity,
  ) {
    this.defaultGrid = gridFor(fittedOn);
    this.signal = options.signal;
  }

  /** Records a sentence, and tells the user. */
  remark(kind: Subject, message: string, file?: string): void {
    this.say(message, this.remarks.addSentence(kind, message, file).severity === "note");
  }

  /** The same for a step that knows only its sentences. */
  about(kind: Subject): Warn {
    return (message) => this.remark(kind, message);
  }

  get warnings(): string[] {
    return this.remarks.warnings();
  }

  doubt(doubts: readonly Doubt[]): void {
    this.remarks.addDoubts(doubts);
    for (const message of describeDoubts(doubts.filter(isCurrent))) this.say(message, false);
  }

  private say(message: string, isNote: boolean): void {
    if (!this.said.has(message)) (isNote ? this.notify : this.warnUnrecorded)(message);
    this.said.add(message);
  }

  /** For a warning that depends on the machine, and so must not enter the result. */
  readonly warnUnrecorded = (message: string): void => this.options.onWarning?.(message);

  /** Tells the user what is going on, such as a download or a retry. */
  readonly notify = (message: string): void => (this.options.onNotice ?? this.options.onWarning)?.(message);

  /** Lets the host's timers and other jobs run now and then, and stops the job if it has been aborted. */
  readonly pause = async (): Promise<void> => {
    if (performance.now() - this.pausedMs > PAUSE_INTERVAL_MS) {
      await new Promise(setImmediate);
      this.pausedMs = performance.now();
    }
    this.signal?.throwIfAborted();
  };

  /** Reports, and pauses. */
  readonly onProgress = (label: string, done: number, total: number): Promise<void> => {
    this.options.onProgress?.({ label, done, total });
    return this.pause();
  };

  /** Returns the paths that have changed. */
  write(outputs: readonly Output[]): Promise<string[]> {
    return writeOutputs(outputs, this.options.force === true, this.pause);
  }

  /** For a further result from the same rows. It starts from what has been said so far, and says nothing twice. */
  branch(): Run {
    const run = new Run(this.options);
    [run.said, run.loading, run.remarks] = [this.said, this.loading, this.remarks.copy()];
    return run;
  }

  /** Loads the grid on first use. */
  readonly grid = (): Promise<Grid> => {
    this.loading ??= this.loadGrid(this.options.grid ?? this.defaultGrid);
    return this.loading;
  };

  /** The grid if it was named or has been needed, without fetching one. */
  gridAtHand(): Promise<Grid> | undefined {
    return this.options.grid === undefined ? this.loading : this.grid();
  }

  async loadGrid(given: string): Promise<Grid> {
    const file = gridFile(given);
    const path = file ? await cached(file, this) : given;
    const grid = await readGridFile(path);
    if (grid.fingerprint === EXAMPLE_GRID) {
      this.hasSyntheticGrid = true;
      this.remark("synthetic", `The grid ${basename(path)} is SYNTHETIC. With real data, leave --grid out.`);
    } else if (!GRIDS.some(({ fingerprint }) => fingerprint === grid.fingerprint)) {
      const cause =
        grid.resolutionDeg === 1 ? "tropofit knows only those of the 5° grids" : "its numbers differ from TU Wien's";
      this.remark(
        "grid",
        `The ${describeBackground(grid)} grid ${basename(path)} has the unknown fingerprint ${grid.fingerprint}: ${cause}. It is used as it is.`,
      );
    }
    return grid;
  }
}
