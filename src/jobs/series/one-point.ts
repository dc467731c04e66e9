// `predict` without weather files: the one point that its options give.

import { delayFileFor } from "../../io/delay-files/index.js";
import { checkOutputs } from "../../io/files/output.js";
import { parseTime } from "../../io/table/time/dates.js";
import { seasonAt, undulationM } from "../../models/atmosphere/gpt.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import { correctionsOf } from "../../models/coefficients/fitted-model.js";
import { fittedStation } from "../../models/coefficients/places.js";
import { emptyConditions } from "../../models/corrections/conditions.js";
import { backgroundAt } from "../../models/runtime/background.js";
import { createModel, type Model } from "../../models/runtime/model.js";
import type { Prediction, PredictionInput } from "../../models/runtime/prediction.js";
import { addBackground } from "../../models/site/climate.js";
import { checkSiteFile, isSiteFile } from "../../models/site/site-file.js";
import { quote, usageError } from "../../support/errors.js";
import type { AcceptOptions } from "../options/accept.js";
import type { Input } from "../options/input.js";
import { otherInputsOf, type PredictOptions } from "../options/predict.js";
import { flagOf } from "../options/table.js";
import type { Run } from "../pipeline/run.js";
import { refuseSeaLevelPressure } from "./doubted-weather.js";
import { extrasFor } from "./extras.js";
import { warnOfFlags } from "./weather-series.js";

export async function predictPoint(
  options: PredictOptions<Input>,
  coefficients: CoefficientFile,
  run: Run,
): Promise<Prediction> {
  if (options.output && delayFileFor(options.output)) throw usageError("a delay file needs weather files as the input");
  // Half of a position must not be made whole from a station that may stand elsewhere.
  const fitted =
    options.lat === undefined && options.lon === undefined ? fittedStation(coefficients, options.station) : undefined;
  const site = isSiteFile(coefficients) ? coefficients.site : fitted;
  const position = site && { lat: site.latDeg, lon: site.lonDeg, height: site.heightM };
  const point = pointOf({ ...position, station: fitted?.name, ...options });
  checkOutputs([options.output], otherInputsOf(options));
  const chosen = { onWarning: run.about("prediction"), ...(options.model && { model: options.model }) };
  const model: Model = isSiteFile(coefficients)
    ? createModel({ coefficients, ...chosen })
    : createModel({ coefficients, grid: await run.grid(), ...chosen });
  const prediction = model.predict({ ...point, extras: extrasFor(coefficients, options) });
  const isRead = correctionsOf(coefficients).some(
    ({ name, needs }) => needs.includes("pressureHpa") && name === (options.model ?? name),
  );
  const pressureEnters = options.elevation !== undefined || isRead;
  if (pressureEnters && options.screening !== false) await checkPressure(point, coefficients, options, run);
  const hasWeather = (options.temperature ?? options.vapourPressure) !== undefined;
  if (prediction.model === "background" && !options.model && hasWeather) {
    run.remark("prediction", "No model that serves here can use the weather given, so this is the background alone.");
  }
  warnOfFlags(new Map(prediction.flags.map((flag) => [flag, 1])), 1, run);
  return prediction;
}

async function checkPressure(
  point: PredictionInput,
  file: CoefficientFile,
  { accept }: AcceptOptions,
  run: Run,
): Promise<void> {
  if (!isSiteFile(file)) {
    const grid = await run.grid();
    return refuseSeaLevelPressure(point, backgroundAt(grid, point), point.heightM - undulationM(grid, point), accept);
  }
  const { climate } = checkSiteFile(file);
  const at = addBackground(emptyConditions(), climate, seasonAt(climate.model, point.time.getTime()));
  // A site file has no geoid, but one reading is judged far more coarsely than that.
  const background = { pressureHpa: at.backgroundPressureHpa, temperatureC: at.backgroundTemperatureC };
  refuseSeaLevelPressure(point, background, point.heightM, accept);
}

function pointOf(options: PredictOptions<Input>): PredictionInput {
  const { lat, lon, height, time } = options;
  if (lat === undefined || lon === undefined || height === undefined || time === undefined) {
    const missing = (["lat", "lon", "height", "time"] as const).filter((key) => options[key] === undefined).map(flagOf);
    throw usageError(`one point needs ${missing.join(", ")}. Or name weather files`);
  }
  const timeMs = parseTime(time);
  if (Number.isNaN(timeMs)) {
    throw usageError(`--time must be an ISO time such as 2013-01-31T06:00:00Z, not ${quote(time)}`);
  }
  return {
    latDeg: lat,
    lonDeg: lon,
    heightM: height,
    time: new Date(timeMs),
    temperatureC: options.temperature,
    vapourPressureHpa: options.vapourPressure,
    humidityPct: options.humidity,
    pressureHpa: options.pressure,
    elevationDeg: options.elevation,
    station: options.station,
  };
}
