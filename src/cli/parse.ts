// yargs' own parser serves here, since the rest of yargs is needed only for help and takes 30 ms to start.
import parse from "yargs-parser";
import { camelCased } from "../jobs/options/table.js";
import { usageError } from "../support/errors.js";
import { suggestion } from "../support/suggest.js";
import { type Command, flagsOf } from "./command.js";

/** The parser takes "-10,35,30,70" and "-1e-3" for flags, so such a value is tied to the flag before it. */
function tieNegativeValues(words: readonly string[]): string[] {
  const tied: string[] = [];
  for (const word of words) {
    if (/^-[\d.]/.test(word) && /^--[\w-]+$/.test(tied.at(-1) ?? "")) tied.push(`${tied.pop()}=${word}`);
    else tied.push(word);
  }
  return tied;
}

export interface ParsedWords {
  asks: "help" | "version" | undefined;
  positionals: string[];
  /** In camel case. */
  options: Record<string, unknown>;
}

export function parseWords(words: readonly string[], command: Command | undefined): ParsedWords {
  const flags = command ? flagsOf(command) : [];
  const namesOf = (toggles: boolean): string[] =>
    flags.filter(([, { kind }]) => Boolean(kind.isToggle) === toggles).map(([name]) => name);
  const { argv, error } = parse.detailed(tieNegativeValues(words), {
    string: namesOf(false),
    boolean: [...namesOf(true), "help", "version"],
    narg: Object.fromEntries(namesOf(false).map((name) => [name, Number.NaN])),
    alias: Object.fromEntries([["help", "h"], ...flags.flatMap(([name, { alias }]) => (alias ? [[name, alias]] : []))]),
    configuration: {
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    },
  });
  const { _: positionals, help, version, ...given } = argv;
  if (help || positionals.at(-1) === "help" || (!command && words[0] === "help"))
    return { asks: "help", positionals: [], options: {} };
  if (version) return { asks: "version", positionals: [], options: {} };
  if (error) throw usageError(error.message);
  const names = flags.map(([name]) => name);
  const [unknown, value] = Object.entries(given).find(([name]) => !names.includes(name)) ?? [];
  if (command && unknown !== undefined) {
    const dashes = value === false ? "--no-" : "--";
    throw usageError(
      `unknown option ${unknown.length > 1 ? dashes : "-"}${unknown}.${suggestion(unknown, names, dashes)} See tropofit ${command.name} --help`,
    );
  }
  return { asks: undefined, positionals: positionals.map(String), options: camelCased(Object.entries(given)) };
}
