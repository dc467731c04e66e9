export { type Grid, parseGrid } from "./models/atmosphere/gpt-grid.js";
export type { CoefficientFile } from "./models/coefficients/file.js";
export { backgroundAt } from "./models/runtime/background.js";
export {
  createModel,
  type Model,
  type ModelOptions,
  type SiteModel,
  type SiteModelOptions,
} from "./models/runtime/model.js";
export type { Prediction, PredictionInput, SitePredictionInput } from "./models/runtime/prediction.js";
export type { SiteFile } from "./models/site/site-file.js";
