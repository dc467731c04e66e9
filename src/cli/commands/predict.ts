import { formatJson } from "../../jobs/for-command.js";
import { PREDICT_OPTIONS } from "../../jobs/options/predict.js";
import * as job from "../../jobs/predict.js";
import { screeningSection } from "../../report/summaries/accounts.js";
import { predictionSummary } from "../../report/summaries/prediction-summary.js";
import { renderSections } from "../../report/tables/plain-text.js";
import { listSome } from "../../support/errors.js";
import { type Command, jsonOption } from "../command.js";
import { observers, print, tell } from "../terminal.js";

export const predict: Command = {
  name: "predict",
  positionals: "[MET...] --coefficients C",
  summary: "Predict delays from measured weather",
  options: {
    ...PREDICT_OPTIONS,
    json: jsonOption("Print JSON"),
  },
  mainOptions: ["coefficients", "output", "model", "grid"],
  examples: [
    [
      "predict -c c.json --lat 49.1 --lon 12.9 --height 666 --time 2024-07-01T12:00Z --temperature 24 --humidity 60",
      "One point",
    ],
    ["predict wtzr0010.24m -c c.json --stations gnss.ell", "A series, as CSV"],
    ["predict weather.csv -c c.json --station WTZR -o %Y%j.vmf1_g", "Daily files for analysis software"],
  ],
  async run(inputs, { json, output, ...flags }) {
    const options = { ...flags, coefficients: flags.coefficients as string, inputs, ...observers };
    const path = output === undefined || output === "-" ? undefined : String(output);
    if (inputs.length === 0 && path === undefined) {
      const [prediction] = (await job.predict(options)).predictions;
      return print(json ? formatJson(prediction) : predictionSummary(prediction));
    }
    const { text, written, screening } = await job.predictSeries({ ...options, output: path }, json === true);
    await print(text);
    if (screening.findings.length > 0)
      tell(renderSections([{ ...screeningSection(screening), wholeIn: "the library's result" }]));
    if (written.length > 0) tell(`Wrote ${listSome(written, 3)}`);
  },
};
