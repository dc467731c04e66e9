// A user's strict program, written against the first release. Later releases must compile and run it unchanged.
import {
  type CoefficientFile,
  type ConvertOptions,
  convert,
  type DiffOptions,
  type DiffResult,
  type DownloadOptions,
  type DownloadResult,
  diff,
  download,
  type FitOptions,
  type FitResult,
  fit,
  type PredictOptions,
  type PredictResult,
  predict,
  type SimulateOptions,
  simulate,
  type TableResult,
  TropofitError,
  type ValidateOptions,
  type ValidationResult,
  validate,
} from "tropofit";
import {
  createModel,
  type Grid,
  type Model,
  type ModelOptions,
  type Prediction,
  type PredictionInput,
  parseGrid,
  type CoefficientFile as RuntimeFile,
} from "tropofit/runtime";

export async function useEverything(
  gridPath: string,
  gridText: string,
  rows: string,
): Promise<Record<string, unknown>> {
  const warnings: string[] = [];
  const observers = {
    onWarning: (message: string): void => void warnings.push(message),
    onProgress: ({ label, done, total }: { label: string; done: number; total: number }): string =>
      `${label} ${done / total}`,
  };
  const scenario: SimulateOptions = {
    seed: 2,
    from: "2013",
    days: 60,
    stepHours: 6,
    sites: 6,
    m1: 0.0005,
    m2: 0.009,
    m2Spread: 0,
    grid: gridPath,
    output: rows,
    ...observers,
  };
  const simulated: TableResult = await simulate(scenario);
  const input: ConvertOptions = {
    inputs: [rows],
    grid: gridPath,
    stations: [],
    from: "2013-01",
    to: "2013-02",
    only: [],
    exclude: ["BADARY"],
    bbox: [-180, -90, 180, 90],
    column: [],
    dateOrder: "ymd",
    metSource: "model",
    met: [],
    metDistanceKm: 10,
    metHeightM: 100,
    metGapMinutes: 180,
    screening: true,
    threads: 1,
  };
  const converted: TableResult = await convert(input);
  const fitOptions: FitOptions = {
    ...input,
    model: ["temperature-humidity"],
    terms: ["T"],
    covariance: "jackknife",
    clusterBy: "station",
    weights: "station",
    robust: "huber",
    by: ["month"],
    minGroupRows: 20,
    shrink: true,
    crossValidate: "station",
    id: "test",
    release: "1",
    force: true,
  };
  const fitted: FitResult = await fit(fitOptions);
  const file: CoefficientFile = fitted;
  const { global, groups = {} } = fitted.models["temperature-humidity"];
  const interval: [number, number] = global.confidence95[1];
  const figures: number[] = [
    global.degreesOfFreedom,
    global.n,
    global.stations,
    global.covariance[0][1],
    global.standardErrors[0],
    global.formalErrors[0],
    global.errorModel.slope,
    global.metrics.rmsM,
    fitted.uncorrected.metrics.biasM,
    fitted.recommendation?.folds?.count ?? Number.NaN,
    fitted.candidates?.[0].rmsM ?? Number.NaN,
  ];

  const validateOptions: ValidateOptions = { ...input, coefficients: file, model: ["custom"] };
  const validated: ValidationResult = await validate(validateOptions);
  const diffOptions: DiffOptions = { old: "landskron2016", new: file, failAboveMm: 0 };
  const changed: DiffResult = await diff(diffOptions);
  const downloadOptions: DownloadOptions = { inputs: [], refresh: false };
  const cache: DownloadResult = await download(downloadOptions);

  const point: PredictOptions = {
    coefficients: file,
    grid: gridPath,
    lat: 48,
    lon: 16,
    height: 200,
    time: "2020-01-05T00:00Z",
    temperature: 10,
    humidity: 60,
    pressure: 990,
    elevation: 30,
    station: "A",
  };
  const predicted: PredictResult = await predict(point);
  const grid: Grid = parseGrid(gridText);
  const coefficients: RuntimeFile = file;
  const modelOptions: ModelOptions = {
    coefficients,
    grid,
    model: "temperature-humidity",
    onWarning: observers.onWarning,
  };
  const model: Model = createModel(modelOptions);
  const at: PredictionInput = {
    latDeg: 48,
    lonDeg: 16,
    heightM: 200,
    time: new Date("2020-01-05T00:00Z"),
    temperatureC: 10,
    humidityPct: 60,
    pressureHpa: 990,
    elevationDeg: 30,
    station: "A",
  };
  const prediction: Prediction = model.predict(at);
  const sigmaM: number | null = prediction.sigmaM;
  const refusal: unknown = await fit({ inputs: [] }).catch((error: unknown) => error);

  return {
    rows: [simulated.rows.read, converted.rows.used, fitted.rows.used, validated.approaches.custom.n],
    header: [...converted.csv()].join("").split("\n")[1].split(",").slice(0, 6),
    groups: Object.keys(groups),
    finite: [...figures, sigmaM].every(Number.isFinite) && interval[0] < global.values[1],
    changes: [changed.changes.length, changed.exceeded, changed.removed],
    cached: cache.files.length,
    agree: predicted.predictions[0].slantDelayM === prediction.slantDelayM,
    grid: [grid.model, grid.resolutionDeg, grid.fingerprint === fitted.background.fingerprint],
    refusal: refusal instanceof TropofitError && refusal.kind,
    warned: warnings.length > 0,
  };
}
