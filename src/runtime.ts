export type { CoefficientFile } from "./models/coefficients.js";
export { type Grid, parseGrid } from "./models/gpt-grid.js";
export {
  createModel,
  type Model,
  type ModelOptions,
  type Prediction,
  type PredictionInput,
} from "./models/runtime-model.js";
