import { copyExamples } from "../../jobs/examples.js";
import { usageError } from "../../support/errors.js";
import type { Command } from "../command.js";
import { tell } from "../terminal.js";

export const examples: Command = {
  name: "examples",
  positionals: "FOLDER",
  summary: "Copy the guides' synthetic files into a folder",
  options: {},
  mainOptions: [],
  examples: [["examples practice", "Make the folder practice, with the files in it"]],
  async run(positionals) {
    if (positionals.length !== 1) throw usageError("examples needs one folder, as in: tropofit examples practice");
    const names = await copyExamples(positionals[0]);
    tell(`Wrote SYNTHETIC files to ${positionals[0]}: ${names.join(", ")}`);
  },
};
