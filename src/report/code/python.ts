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
const comment = (line: string): string => `# ${line}`;
const constantOf = (table: string): string => `_${table.toUpperCase()}`;

const SYNTAX: Syntax = {
  indent: INDENT,
  firstIndex: 0,
  and: "and",
  or: "or",
  min: "min",
  max: "max",
  sigma: "sigma_m",
  giveUp: "return math.nan, math.nan",
  real: realLiteral,
  not: (condition) => `not (${condition})`,
  isGiven: (value) => `not math.isnan(${value})`,
  wholePart: (value) => `int(${value})`,
  quotient: (dividend, divisor) => `${dividend} // ${divisor}`,
  element: (list, index) => `${list}[${index}]`,
  cell: (table, row, column) => `${constantOf(table)}[${row}][${column}]`,
  assign: (target, lines) =>
    lines.length === 1 ? [`${target} = ${lines[0]}`] : [`${target} = (`, ...indented(INDENT, lines), ")"],
  comment,
  if: (condition) => `if ${condition}:`,
  elseIf: (condition) => `elif ${condition}:`,
  else: "else:",
  endIf: [],
  loop: (index, count) => `for ${index} in range(${count}):`,
  endLoop: [],
};

function tableLines({ name, about, isWhole, rows }: Table): string[] {
  const body = rows.flatMap(({ label, values }) => [
    ...label.map(comment),
    ...continued(listLines("[", values.map(isWhole ? String : realLiteral), "],")),
  ]);
  return [...about.map(comment), `${constantOf(name)} = [`, ...indented(INDENT, body), "]", ""];
}

function define(signature: string, about: string, lines: readonly string[]): string[] {
  return ["", `def ${signature}:`, ...indented(INDENT, [`"""${about}"""`, ...lines]), ""];
}

/** The likely names among the modules that Python has loaded before it looks at the user's. */
const TAKEN_NAMES = ["site", "math", "time", "os", "io", "sys", "abc", "stat"];

export const PYTHON: Language = {
  name: "Python",
  ending: ".py",
  cautionOfStem(stem) {
    if (TAKEN_NAMES.includes(stem)) return `Python has a module ${stem} of its own, so rename the file to import it`;
    if (/^[\p{L}_][\p{L}\d_]*$/u.test(stem)) return undefined;
    return "Python's import statement needs a name of letters, digits and underscores";
  },
  write(file) {
    const { inputs, body, header } = programOf(file, SYNTAX);
    const [time, ...weather] = inputs;
    const parameters = [time, ...weather.map((input) => `${input}=None`)].join(", ");
    const call = `_evaluate(${inputs.join(", ")})`;
    const usage = [
      "Import this file in Python 3. Each argument is one number, and None counts as NaN:",
      `  zwd(${parameters})`,
      `  sigma(${parameters})`,
    ];
    const evaluate = [
      ...inputs.map((input) => `${input} = math.nan if ${input} is None else float(${input})`),
      "sigma_m = math.nan",
      ...(body.partials > 0 ? [`x = [0.0] * ${body.partials}`] : []),
      "",
      ...body.lines,
      "return zwd_m, sigma_m",
    ];
    const functions = ["cos", "exp", "log", "sin", "sqrt"].filter((name) =>
      body.lines.some((line) => line.includes(`${name}(`)),
    );
    return fileText([
      ...header(usage).map(comment),
      '"""The zenith wet delay at one site, and its standard deviation."""',
      "",
      "import math",
      `from math import ${functions.join(", ")}`,
      "",
      '__all__ = ["zwd", "sigma"]',
      "",
      ...body.tables.flatMap(tableLines),
      ...define(`zwd(${parameters})`, "The zenith wet delay in metres.", [`return ${call}[0]`]),
      ...define(`sigma(${parameters})`, "The delay's standard deviation in metres.", [`return ${call}[1]`]),
      ...define(call, "The delay and its standard deviation.", evaluate).slice(0, -1),
    ]);
  },
};
