import { TropofitError, usageError } from "../../support/errors.js";
import type { Grid } from "../atmosphere/gpt-grid.js";
import { checkCoefficients } from "../coefficients/check.js";
import { backgroundMismatch, type CoefficientFile, type ParsedFile } from "../coefficients/file.js";
import { correctionsOf } from "../coefficients/fitted-model.js";
import { labelColumnsOf } from "../coefficients/grouping.js";
import { describeRecordedDoubts } from "../coefficients/recorded-doubts.js";
import { emptyConditions, nameOfExtra } from "../corrections/conditions.js";
import { extrasOf } from "../corrections/correction.js";
import { checkSiteFile, isSiteFile, type SiteFile } from "../site/site-file.js";
import { FINER_GRID, UNPHYSICAL_BACKGROUND } from "./chain.js";
import { evaluator } from "./evaluate.js";
import { exportedSite } from "./exported-site.js";
import { flagsIn } from "./flags.js";
import { type KnownSite, siteCache } from "./known-site.js";
import {
  type Prediction,
  type PredictionInput,
  readExtras,
  readWeather,
  type SitePredictionInput,
  unknownExtrasCheck,
} from "./prediction.js";
import { slantOf } from "./slant.js";

export interface ModelOptions<File = CoefficientFile> {
  /** A coefficient file as `fit` returns it or as `JSON.parse` reads it. It is checked here. */
  coefficients: File;
  grid: Grid;
  /** A model of the file, or "background". By default the best one that the given weather allows. */
  model?: string;
  /** Told when the grid is not the one that the file was fitted on, of a doubt that the file records, and of an extra that it does not read. Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

export interface Model {
  /** @throws {TropofitError} Of kind "usage" for a value outside physical limits, or weather that the named model lacks. Of kind "data" without a humidity where the background is not physical. */
  predict(input: PredictionInput): Prediction;
}

export interface SiteModelOptions<File = SiteFile> extends Omit<ModelOptions, "coefficients" | "grid"> {
  /** A site file from `tropofit export`, as `JSON.parse` reads it. It is checked here. */
  coefficients: File;
  /** Not used: a site file brings its own background. */
  grid?: Grid;
}

export interface SiteModel {
  /** @throws {TropofitError} As `Model` does, and for a position more than 1 km, or 10 m in height, from the file's. */
  predict(input: SitePredictionInput): Prediction;
}

/**
 * Makes the model that predicts delays at the one site of a site file. It needs no grid.
 *
 * @example
 * const { zwdM } = createModel({ coefficients: siteFile }).predict({ time: new Date(), temperatureC: 14 });
 *
 * @throws {TropofitError} If the file is damaged, or lacks the named model.
 */
export function createModel(options: SiteModelOptions<ParsedFile & { site: object; climate: object }>): SiteModel;
/**
 * Makes the model that predicts delays from a coefficient file and its grid.
 *
 * @example
 * const model = createModel({ coefficients, grid });
 * const { zwdM } = model.predict({ latDeg: 49.1, lonDeg: 12.9, heightM: 669, time: new Date(), temperatureC: 14 });
 *
 * @throws {TropofitError} If the file is damaged, the grid is missing, or the file lacks the named model.
 */
export function createModel(options: ModelOptions<ParsedFile>): Model;
export function createModel(options: ModelOptions): Model;
export function createModel(options: ModelOptions<ParsedFile> | SiteModelOptions<ParsedFile>): SiteModel {
  const { grid, onWarning = console.warn } = options;
  if (isSiteFile(options.coefficients)) {
    const file = checkSiteFile(options.coefficients);
    const mismatch = backgroundMismatch(file.background, file.climate);
    if (mismatch) onWarning(mismatch);
    return modelAt(exportedSite(file), file, options.model ?? file.model ?? undefined, onWarning);
  }
  const file = checkCoefficients(options.coefficients);
  if (!(grid?.values instanceof Float64Array)) {
    throw usageError("createModel needs a grid from parseGrid(text), or a site file from tropofit export");
  }
  const mismatch = backgroundMismatch(file.background, grid);
  if (mismatch) onWarning(mismatch);
  return modelAt(siteCache(file, grid), file, options.model, onWarning);
}

function modelAt(
  locate: (input: SitePredictionInput) => KnownSite,
  file: CoefficientFile,
  name: string | undefined,
  onWarning: (message: string) => void,
): SiteModel {
  const evaluate = evaluator(file, name);
  for (const warning of describeRecordedDoubts(file)) onWarning(warning);
  const extras = extrasOf(correctionsOf(file));
  const checkExtras = unknownExtrasCheck([...extras.map(nameOfExtra), ...labelColumnsOf(file.grouping)], onWarning);
  const at = emptyConditions();

  return {
    predict(input) {
      readWeather(input, at);
      checkExtras(input);
      readExtras(input, extras, at);
      const site = locate(input);
      at.latDeg = site.place.latDeg;
      at.lonDeg = site.place.lonDeg;
      at.heightM = site.place.heightM;
      site.addBackground(at);
      const { zwdM, sigmaM, link, group, flags } = evaluate(site, at, input.model ?? name);
      if (Number.isNaN(zwdM))
        throw new TropofitError(`${UNPHYSICAL_BACKGROUND}. Give a temperature and a humidity. ${FINER_GRID}`);
      const prediction: Prediction = {
        zwdM,
        sigmaM: Number.isNaN(sigmaM) ? null : sigmaM,
        backgroundZwdM: Math.max(0, at.backgroundZwdM),
        model: link.correction.name,
        group,
        flags: flagsIn(flags),
        source: link.source,
      };
      if (input.elevationDeg !== undefined) Object.assign(prediction, slantOf(site, at, zwdM, input.elevationDeg));
      return prediction;
    },
  };
}
