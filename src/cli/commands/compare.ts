import { runCompare } from "../../jobs/compare.js";
import { formatJson } from "../../jobs/for-command.js";
import { COMPARE_OPTIONS } from "../../jobs/options/compare.js";
import * as kind from "../../jobs/options/kinds.js";
import { CANDIDATE_OPTIONS } from "../../jobs/options/set-up.js";
import { compareSummary } from "../../report/summaries/compare-summary.js";
import { quote, usageError, within } from "../../support/errors.js";
import { type Command, jsonOption, withDashAsJson } from "../command.js";
import { parseWords } from "../parse.js";
import { conclude, observers, print } from "../terminal.js";

/** Splits at spaces outside quotes. A backslash stays, for the paths of Windows. */
function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The set-ups of each --try NAME=FLAGS. */
function candidatesOf(tries: readonly string[]): Record<string, Record<string, unknown>> {
  const entries = tries.map((text) => {
    const [, name, flags = ""] = /^([^=]*)(?:=(.*))?$/s.exec(text) ?? [];
    return within(`--try ${quote(text)}`, () => {
      if (name.startsWith("-")) throw usageError("a name must come first, as in 'bands=--by latitude:30'");
      const { asks, positionals, options } = parseWords(wordsOf(flags), {
        ...compare,
        options: CANDIDATE_OPTIONS,
        mainOptions: [],
      });
      if (asks || positionals.length > 0)
        throw usageError("only flags may follow the name, as in 'local=--model site'");
      return [name.trim(), options] as const;
    });
  });
  const [twice] = entries.find(([name], i) => entries.findIndex(([other]) => other === name) < i) ?? [];
  if (twice !== undefined) throw usageError(`--try names ${quote(twice)} twice. Give each set-up a name of its own`);
  return Object.fromEntries(entries);
}

export const compare: Command = {
  name: "compare",
  positionals: "INPUT... --try NAME=FLAGS",
  summary: "Rank several set-ups on the same rows and folds",
  options: {
    try: {
      kind: kind.anything,
      help: "A set-up as NAME=FLAGS, with fit's --model, --terms, --by, --shrink, --min-group-rows, --robust or --grid; may repeat",
    },
    ...COMPARE_OPTIONS,
    json: { ...jsonOption("Print the result as JSON"), section: "Output" },
  },
  mainOptions: ["try", "output", "report", "met", "stations", "grid"],
  examples: [["compare delays.csv --try global= --try 'bands=--by latitude:30'", "See whether bands of latitude help"]],
  async run(inputs, flags) {
    const { json, try: tries, ...options } = withDashAsJson(flags);
    const candidates = tries === undefined ? undefined : candidatesOf([tries].flat().map(String));
    const { result, ...outcome } = await runCompare({ ...options, candidates, inputs, ...observers });
    await print(json ? formatJson(result) : compareSummary(result));
    conclude(outcome);
  },
};
