import * as job from "../../jobs/simulate.js";
import { usageError } from "../../support/errors.js";
import type { Command } from "../command.js";
import { observers } from "../terminal.js";
import { deliverTable } from "./convert.js";

export const simulate: Command = {
  name: "simulate",
  positionals: "",
  summary: "Make synthetic observations with known coefficients",
  options: job.SIMULATE_OPTIONS,
  mainOptions: ["output", "days", "seed"],
  examples: [["simulate --seed 7 --days 730 -o synthetic.csv", "Two synthetic years at 19 sites"]],
  async run(positionals, { output = "-", ...options }) {
    if (positionals.length > 0) throw usageError(`simulate takes no input. To write a file, give -o ${positionals[0]}`);
    await deliverTable(output, (path) => job.simulate({ ...options, output: path, ...observers }));
  },
};
