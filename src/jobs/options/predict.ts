import { DELAY_FILES } from "../../io/delay-files/index.js";
import type { CoefficientFile } from "../../models/coefficients/file.js";
import type { ExtraOptions } from "../series/extras.js";
import type { AcceptOptions } from "./accept.js";
import { ACCEPT } from "./accept.js";
import { COEFFICIENTS, EXTRAS, fileOption, INPUT_OPTIONS, type Input, type InputOptions, physical } from "./input.js";
import * as kind from "./kinds.js";
import { type AntennaOptions, POSITION_OPTIONS } from "./position.js";
import { inSection, type OptionTable } from "./table.js";

/** With `inputs`, a prediction for each row of those weather files; without, for the one point given here. */
export interface PredictOptions<I extends Input = string>
  extends InputOptions<I>,
    AntennaOptions,
    ExtraOptions,
    AcceptOptions {
  /** A coefficient file, parsed or by its path, or "landskron2016". For one point, also a site file. */
  coefficients: string | CoefficientFile;
  model?: string;
  /** Degrees. Asks for the slant delay. */
  elevation?: number;
  /** ISO 8601; UTC unless it names a zone. */
  time?: string;
  /** °C, hPa, per cent and hPa. */
  temperature?: number;
  vapourPressure?: number;
  humidity?: number;
  pressure?: number;
  /** A station of the coefficients. It picks the group, and the position where the file has that. */
  station?: string;
  /** With weather files of one station: its name in the predictions. */
  name?: string;
  /** Also writes the predictions: as a delay file by its ending, such as .vmf1_g or .tro, as .json, or else as CSV. */
  output?: string;
  /** The step of a delay file, counted from midnight. By default the weather's own. */
  stepMinutes?: number;
}

export const PREDICT_OPTIONS: OptionTable<PredictOptions<Input>> = {
  coefficients: COEFFICIENTS,
  output: {
    ...fileOption(
      `Write to this file: ${DELAY_FILES.map(({ label, endings }) => `${label} (${endings.join(", ")})`).join(", ")}, .json, or else CSV. ` +
        "In a delay file's name, %Y and %j split by year and day. A further .gz compresses",
    ),
    alias: "o",
  },
  stepMinutes: { kind: kind.number(0.01, 1440), help: "The step of a delay file (default: the weather's own)" },
  model: { kind: kind.text, help: "A model of the file, or background (default: the best that the weather allows)" },
  elevation: { kind: kind.number(3, 90), help: "Degrees; adds the hydrostatic and the slant delay" },
  accept: { ...ACCEPT, help: "Predict in spite of a doubt about the weather: KIND or KIND:STATION; may repeat" },
  ...inSection("The antenna", {
    ...POSITION_OPTIONS,
    station: {
      kind: kind.text,
      help: "A station of the coefficients: picks its group, and its position if the file has that",
    },
    name: { kind: kind.text, help: "The name that the predictions give the one station of weather files" },
  }),
  ...inSection("One point", {
    time: { kind: kind.text, help: "ISO 8601, UTC by default" },
    temperature: { kind: physical("temperatureC"), help: "Degrees Celsius" },
    vapourPressure: { kind: physical("vapourPressureHpa"), help: "hPa" },
    humidity: { kind: physical("humidityPct"), help: "Per cent, in place of --vapour-pressure" },
    pressure: { kind: physical("pressureHpa"), help: "hPa" },
    extra: { ...EXTRAS, help: "A value or label of your own column, as in cloud=0.8; may repeat" },
  }),
  ...INPUT_OPTIONS,
};

export function otherInputsOf({ coefficients, grid, stations = [] }: PredictOptions<Input>): (string | undefined)[] {
  return [typeof coefficients === "string" ? coefficients : undefined, grid, ...stations];
}
