import { usageError } from "../jobs/printing.js";
import * as job from "../jobs/simulate.js";
import { type Command, value } from "./command.js";
import { deliverTable, TABLE_OUTPUT } from "./convert.js";
import { observers } from "./terminal.js";

export const simulate: Command = {
  name: "simulate",
  positionals: "",
  summary: "Make synthetic observations with known coefficients",
  flags: {
    output: TABLE_OUTPUT,
    seed: value("Default 1"),
    from: value("The first day (default 2013-01-01)"),
    days: value("Default 120"),
    "step-hours": value("Default 12"),
    sites: value("How many of the 19 VLBI sites"),
    m1: value("The planted M1 in m/K (default 0.0005)"),
    m2: value("The planted M2 in m/hPa (default 0.0092)"),
    "m2-spread": value("The standard deviation of M2 between stations (default 0)"),
    grid: value("Take the background from this grid instead of a toy climate"),
  },
  examples: [["simulate --seed 7 --days 730 -o synthetic.csv", "Two synthetic years at 19 sites"]],
  async run(positionals, { output = "-", ...options }) {
    if (positionals.length > 0) throw usageError(`simulate takes no input. To write a file, give -o ${positionals[0]}`);
    await deliverTable(output, (path) => job.simulate({ ...options, output: path, ...observers }));
  },
};
