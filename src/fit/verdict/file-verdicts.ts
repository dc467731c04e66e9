// Coefficient files as candidates, each as it is served.

import type { CoefficientFile, Metrics } from "../../models/coefficients/file.js";
import { COEFFICIENT_FORMAT, COEFFICIENT_FORMAT_VERSION } from "../../models/coefficients/file.js";
import { correctionsOf, GLOBAL } from "../../models/coefficients/fitted-model.js";
import type { Measured } from "../../models/corrections/conditions.js";
import type { Correction } from "../../models/corrections/correction.js";
import { PUBLISHED_MODELS } from "../../models/corrections/landskron.js";
import type { PredictionSource } from "../../models/runtime/chain.js";
import type { Series } from "../../observations/table.js";
import type { OnProgress } from "../../support/progress.js";
import { rowsIn } from "../blocks/station-months.js";
import type { PooledMetrics } from "../evaluate/validation.js";
import { scoresOf } from "../evaluate/validation.js";
import type { Candidate } from "./candidate.js";
import { globalNameOf, makesDoWith, PUBLISHED, sensorsOf } from "./candidate.js";
import type { Comparison } from "./comparisons.js";
import type { NamedFile } from "./file-candidates.js";
import { servedCandidate } from "./file-candidates.js";
import type { LineUp, Ranking } from "./ranking.js";
import type { Gain } from "./trial.js";
import { gainIn, type Trial } from "./trial.js";

/** The first file as `predict` serves it, on all rows that have a reference. Its gain is over the published values. */
export interface ServedMetrics extends PooledMetrics, Gain {
  /** The models that served, the one with most rows first. */
  models: { model: string; source: PredictionSource; rows: number }[];
}

export interface FileVerdicts extends Partial<Ranking> {
  served?: ServedMetrics;
  /** Of each model of the first file. */
  comparisons?: Comparison[];
  /** The errors of the published values and of each further file, on the rows of `served`. */
  rivals?: Record<string, Metrics>;
}

type Entrant = ReturnType<typeof servedCandidate>;

/** A file without fits, whose chain starts at the published values. */
const NO_FITS: CoefficientFile = {
  format: COEFFICIENT_FORMAT,
  formatVersion: COEFFICIENT_FORMAT_VERSION,
  id: null,
  version: null,
  background: { model: "table", resolutionDeg: null, fingerprint: null },
  models: {},
};

/** Some files with the published values, for any set of sensors. */
export class FileField {
  /** Each file with every reading that the rows have. */
  readonly files: Entrant[];
  readonly all: LineUp;

  /** `table` has the rows as `predict` reads them, and `models` are the files' models that those can serve. */
  constructor(
    private readonly named: readonly NamedFile[],
    private readonly table: readonly Series[],
    models: readonly Correction[],
  ) {
    this.files = named.map((file) => servedCandidate(file, table));
    const served = this.files.flatMap((file) => file.served.map(({ link }) => link.correction));
    const sensors = sensorsOf([...models, ...served]);
    this.all = { sensors, fits: this.withGlobal(this.files), published: this.publishedFor(sensors) };
  }

  /** The files that have a model for these sensors. */
  lineUpFor(sensors: readonly Measured[]): LineUp {
    if (sensors.length === this.all.sensors.length) return this.all;
    const files = this.named
      .filter(({ file }) => correctionsOf(file).some((model) => makesDoWith(model, sensors)))
      .map((file) => servedCandidate(file, this.table, sensors));
    return { sensors, fits: this.withGlobal(files, sensors), published: this.publishedFor(sensors) };
  }

  /** The first file against each further one, with the sensors of each of its models that serves with just those. */
  comparisons(models: readonly Correction[], trial: Trial, heldOut: boolean): Comparison[] {
    if (this.named.length === 1) return [];
    const [first] = models;
    const leading = models.filter(
      (model, m) => !models.slice(0, m).some((earlier) => makesDoWith(earlier, sensorsOf([model]))),
    );
    return leading.flatMap((model) => {
      const [own, ...others] =
        model === first ? this.files : this.named.map((file) => servedCandidate(file, this.table, sensorsOf([model])));
      return others.map((other) => ({
        ...{ model: model.name, group: null, against: String(other.use), rows: rowsIn(trial.months), heldOut },
        ...gainIn(trial.compare(own, other)),
      }));
    });
  }

  async errors(trial: Trial, onProgress: OnProgress): Promise<Required<Pick<FileVerdicts, "served" | "rivals">>> {
    const [first, ...further] = this.files;
    const others = [this.all.published, ...further];
    const { approaches } = await scoresOf(trial.months, [first, ...others], onProgress);
    const rivals = others.map(({ name, use }) => {
      const { coverage95, errorModel, perSite, ...metrics } = approaches[name];
      return [use, metrics];
    });
    const models = first.served.map(({ link, rows }) => ({ model: link.correction.name, source: link.source, rows }));
    const gain = gainIn(trial.compare(first, this.all.published));
    return { served: { ...approaches[first.name], ...gain, models }, rivals: Object.fromEntries(rivals) };
  }

  private publishedFor(sensors: readonly Measured[]): Candidate {
    const { correction } = PUBLISHED_MODELS.filter((model) => makesDoWith(model.correction, sensors))[0];
    const candidate = servedCandidate({ name: PUBLISHED, key: PUBLISHED, file: NO_FITS }, this.table, sensors);
    return { ...candidate, model: correction, parameters: correction.parameters.length };
  }

  /** One file also meets itself without its groups. Among several, the question is which of them to use as it is. */
  private withGlobal(files: readonly Entrant[], sensors?: readonly Measured[]): Candidate[] {
    const [own] = files;
    if (this.named.length > 1 || !own?.grouped || own.model.isLocal) return [...files];
    const [{ file, seriesFor }] = this.named;
    const models = Object.entries(file.models).map(([name, entry]) => [name, { ...entry, groups: undefined }]);
    const ungrouped = {
      name: globalNameOf(own.model.name),
      key: GLOBAL,
      seriesFor,
      file: { ...file, models: Object.fromEntries(models) },
    };
    return [{ ...servedCandidate(ungrouped, this.table, sensors), grouped: true }, own];
  }
}
