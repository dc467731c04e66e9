import * as job from "../jobs/predict.js";
import { formatJson } from "../jobs/printing.js";
import { predictionSummary } from "../report/prediction-summary.js";
import { COEFFICIENTS, type Command, grouped, INPUT_FLAGS, toggle, value } from "./command.js";
import { observers, print, tell } from "./terminal.js";

export const predict: Command = {
  name: "predict",
  positionals: "[MET...] --coefficients C",
  summary: "Predict delays from measured weather",
  flags: {
    coefficients: COEFFICIENTS,
    model: value("A model of the file, or background (default: the best that the weather allows)"),
    elevation: value("Degrees; adds the hydrostatic and the slant delay"),
    output: value("Write a series to this file: JSON if it ends in .json, else CSV", { alias: "o" }),
    json: toggle("Print JSON"),
    ...grouped("One point:", {
      lat: value("Degrees north"),
      lon: value("Degrees east"),
      height: value("Metres above the ellipsoid"),
      time: value("ISO 8601, UTC by default"),
      temperature: value("Degrees Celsius"),
      "vapour-pressure": value("hPa"),
      humidity: value("Per cent, in place of --vapour-pressure"),
      pressure: value("hPa"),
      station: value("Picks the group in a file fitted by station"),
    }),
    ...INPUT_FLAGS,
  },
  examples: [
    [
      "predict -c c.json --lat 49.1 --lon 12.9 --height 666 --time 2024-07-01T12:00Z --temperature 24 --humidity 60",
      "One point",
    ],
    ["predict wtzr0010.24m -c c.json --stations gnss.ell", "A series, as CSV"],
  ],
  async run(inputs, { json, output, ...flags }) {
    const options = { ...flags, coefficients: flags.coefficients as string, inputs, ...observers };
    const path = output === undefined || output === "-" ? undefined : String(output);
    if (inputs.length === 0 && path === undefined) {
      const [prediction] = (await job.predict(options)).predictions;
      return print(json ? formatJson(prediction) : predictionSummary(prediction));
    }
    await print(await job.predictSeries(options, json || /\.json$/i.test(path ?? "") ? "json" : "csv", path));
    if (path) tell(`Wrote ${path}`);
  },
};
