import { programOf } from "./formula.js";
import {
  continued,
  fileText,
  indented,
  type Language,
  listLines,
  realLiteral,
  type Syntax,
  type Table,
} from "./syntax.js";

const INDENT = "    ";
// The blank keeps a user's "{" from opening a block comment.
const comment = (line: string): string => `% ${line}`;

const SYNTAX: Syntax = {
  indent: INDENT,
  firstIndex: 1,
  and: "&&",
  or: "||",
  min: "min",
  max: "max",
  sigma: "sigma_m",
  giveUp: "return;",
  real: realLiteral,
  not: (condition) => `~(${condition})`,
  isGiven: (value) => `~isnan(${value})`,
  wholePart: (value) => `floor(${value})`,
  quotient: (dividend, divisor) => `floor(${dividend} / ${divisor})`,
  element: (list, index) => `${list}(${index})`,
  cell: (table, row, column) => `tables.${table}(${row}, ${column})`,
  assign: (target, lines) => continued(`${target} = ${lines.join("\n")};`.split("\n"), " ..."),
  comment,
  if: (condition) => `if ${condition}`,
  elseIf: (condition) => `elseif ${condition}`,
  else: "else",
  endIf: ["end"],
  loop: (index, count) => `for ${index} = 1:${count}`,
  endLoop: ["end"],
};

function tableLines({ name, about, isWhole, rows }: Table): string[] {
  const body = rows.flatMap(({ label, values }) => [
    ...label.map(comment),
    ...continued(listLines("", values.map(isWhole ? String : realLiteral), ""), " ..."),
  ]);
  return [...about.map(comment), `tables.${name} = [`, ...indented(INDENT, body), "];", ""];
}

const AS_NUMBERS = [
  "function value = as_numbers(value)",
  "    if ~(isnumeric(value) && isreal(value))",
  "        error('Each argument must be an array of real numbers.');",
  "    end",
  "    value = double(value);",
  "end",
];

/** The keywords of MATLAB and Octave, and the functions that the file calls, which its own name would hide. */
const TAKEN_NAMES = `break case catch classdef continue do else elseif end end_try_catch end_unwind_protect endfor
  endfunction endif endswitch endwhile for function global if otherwise parfor persistent return spmd switch try until
  unwind_protect unwind_protect_cleanup while as_numbers cos double error evaluate_one exp floor isempty isnan
  isnumeric isreal log max min NaN nargin numel sin size sqrt struct zeros`.split(/\s+/);

export const MATLAB: Language = {
  name: "MATLAB",
  ending: ".m",
  faultOfStem(stem) {
    if (TAKEN_NAMES.includes(stem))
      return `MATLAB names a function after its file, and ${stem} is taken. Choose another`;
    if (/^[a-z]\w{0,62}$/i.test(stem)) return undefined;
    return "MATLAB names a function after its file, so the name must be a letter and up to 62 letters, digits or underscores";
  },
  write(file, { stem }) {
    const { inputs, body, header } = programOf(file, SYNTAX);
    const signature = `[zwd_m, sigma_m] = ${stem}(${inputs.join(", ")})`;
    const usage = [
      "Put this file on the path of MATLAB or Octave, under this name:",
      `  ${signature}`,
      "The arguments are arrays of one size, or scalars. Weather that is left out or [] counts as NaN.",
    ];
    const defaults = inputs
      .slice(1)
      .flatMap((input, i) => [`if nargin < ${i + 2} || isempty(${input})`, `${INDENT}${input} = NaN;`, "end"]);
    const main = [
      "tables = struct();",
      ...body.tables.flatMap(tableLines),
      ...defaults,
      `zwd_m = zeros(size(${inputs.join(" + ")}));`,
      "sigma_m = zwd_m;",
      ...inputs.map((input) => `${input} = as_numbers(${input}) + zeros(size(zwd_m));`),
      "for k = 1:numel(zwd_m)",
      `${INDENT}[zwd_m(k), sigma_m(k)] = evaluate_one(${inputs.map((input) => `${input}(k)`).join(", ")}, tables);`,
      "end",
    ];
    const start = ["zwd_m = NaN;", "sigma_m = NaN;", ...(body.partials > 0 ? [`x = zeros(1, ${body.partials});`] : [])];
    return fileText([
      `function ${signature}`,
      ...header(usage).map(comment),
      "",
      ...indented(INDENT, main),
      "end",
      "",
      `function [zwd_m, sigma_m] = evaluate_one(${inputs.join(", ")}, tables)`,
      ...indented(INDENT, [...start, "", ...body.lines]),
      "end",
      "",
      ...AS_NUMBERS,
    ]);
  },
};
