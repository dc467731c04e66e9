import * as kind from "../jobs/options/kinds.js";
import { flagOf, type OptionSpec } from "../jobs/options/table.js";

/** One subcommand. Values stay text here; the job checks them, as it does for a recipe or a program. */
export interface Command {
  name: string;
  /** The positional arguments, as the usage line shows them. */
  positionals: string;
  summary: string;
  /** The job's table, and the options that only the command has. */
  options: Record<string, OptionSpec>;
  /** The few that most runs need, by their keys. The help leads with them. */
  mainOptions: string[];
  examples: [command: string, meaning: string][];
  /** `options` holds the flags that were given, in camel case. */
  run(positionals: string[], options: Record<string, unknown>): Promise<void>;
}

/** The options that have a flag, under its name without the dashes. The main ones come first, in a section of their own. */
export function flagsOf({ options, mainOptions }: Command): [name: string, option: OptionSpec][] {
  const main = mainOptions.map((key): [string, OptionSpec] => [key, { ...options[key], section: "Main options" }]);
  const others = Object.entries(options).filter(([key]) => !mainOptions.includes(key));
  return [...main, ...others].flatMap(([key, option]) => (option.help ? [[flagOf(key).slice(2), option]] : []));
}

export function jsonOption(help: string): OptionSpec {
  return { kind: kind.flag, help };
}

/** `-o -` asks for the JSON on standard output. */
export function withDashAsJson(flags: Record<string, unknown>): Record<string, unknown> {
  return flags.output === "-" ? { ...flags, output: undefined, json: true } : flags;
}
