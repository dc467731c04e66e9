import { formatJson } from "../../jobs/for-command.js";
import { fileOption } from "../../jobs/options/input.js";
import * as job from "../../jobs/predict.js";
import { predictionSummary } from "../../report/text/prediction-summary.js";
import { type Command, jsonOption } from "../command.js";
import { observers, print, tell } from "../terminal.js";

export const predict: Command = {
  name: "predict",
  positionals: "[MET...] --coefficients C",
  summary: "Predict delays from measured weather",
  options: {
    ...job.PREDICT_OPTIONS,
    output: { ...fileOption("Write a series to this file: JSON if it ends in .json, else CSV"), alias: "o" },
    json: jsonOption("Print JSON"),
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
