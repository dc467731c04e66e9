import { createHash } from "node:crypto";
import { type Program, programOf } from "./formula.js";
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
const comment = (line: string): string => `/* ${line} */`;

function syntaxOf(prefix: string): Syntax {
  return {
    indent: INDENT,
    firstIndex: 0,
    and: "&&",
    or: "||",
    min: `${prefix}_min`,
    max: `${prefix}_max`,
    sigma: "*sigma_m",
    giveUp: `return ${prefix.toUpperCase()}_NAN;`,
    real: realLiteral,
    not: (condition) => `!(${condition})`,
    isGiven: (value) => `${value} == ${value}`,
    wholePart: (value) => `(long)${value}`,
    quotient: (dividend, divisor) => `${dividend} / ${divisor}`,
    element: (list, index) => `${list}[${index}]`,
    cell: (table, row, column) => `${prefix}_${table}[${row}][${column}]`,
    assign: (target, lines) => continued(`${target} = ${lines.join("\n")};`.split("\n")),
    comment,
    if: (condition) => `if (${condition}) {`,
    elseIf: (condition) => `} else if (${condition}) {`,
    else: "} else {",
    endIf: ["}"],
    loop: (index, count) => `for (${index} = 0; ${index} < ${count}; ${index}++) {`,
    endLoop: ["}"],
  };
}

function tableLines({ name, about, isWhole, rows }: Table, prefix: string): string[] {
  const body = rows.flatMap(({ label, values }) => [
    ...label.map(comment),
    ...continued(listLines("{", values.map(isWhole ? String : realLiteral), "},")),
  ]);
  return [
    ...about.map(comment),
    `static const ${isWhole ? "int" : "double"} ${prefix}_${name}[${rows.length}][${rows[0].values.length}] = {`,
    ...indented(INDENT, body),
    "};",
    "",
  ];
}

/** What C89 lacks. Inline functions spare the warning for one that is not used. */
function portableLines(prefix: string): string[] {
  const [qualifier, nan] = ["STATIC", "NAN"].map((name) => `${prefix.toUpperCase()}_${name}`);
  return [
    "#if defined(__GNUC__) || defined(_MSC_VER)",
    `#define ${qualifier} static __inline`,
    "#elif defined(__cplusplus) || (defined(__STDC_VERSION__) && __STDC_VERSION__ >= 199901L)",
    `#define ${qualifier} static inline`,
    "#else",
    `#define ${qualifier} static`,
    "#endif",
    "",
    comment("Missing weather. It is the one value that does not equal itself."),
    "#ifdef NAN",
    `#define ${nan} NAN`,
    "#else",
    `#define ${nan} (HUGE_VAL - HUGE_VAL)`,
    "#endif",
    "",
    ...Object.entries({ min: "<", max: ">" }).map(
      ([name, sign]) =>
        `${qualifier} double ${prefix}_${name}(double a, double b)\n{\n${INDENT}return a ${sign} b ? a : b;\n}\n`,
    ),
  ];
}

function functionLines({ inputs, body }: Program, prefix: string): string[] {
  const define = (name: string, more: string[], lines: string[]): string[] => [
    `${prefix.toUpperCase()}_STATIC double ${prefix}_${name}(`,
    `${INDENT}${[...inputs.map((input) => `double ${input}`), ...more].join(", ")})`,
    "{",
    ...indented(INDENT, lines),
    "}",
    "",
  ];
  const reals = ["zwd_m", ...body.reals, ...(body.partials > 0 ? [`x[${body.partials}]`] : [])];
  const declarations = [
    ...continued(listLines("double ", reals, ";")),
    ...(body.integers.size > 0 ? continued(listLines("long ", [...body.integers], ";")) : []),
  ];
  const call = `${prefix}_evaluate(${inputs.join(", ")}, &sigma_m);`;
  return [
    comment("Returns the delay, and writes its standard deviation to *sigma_m."),
    ...define(
      "evaluate",
      ["double *sigma_m"],
      [...declarations, `*sigma_m = ${prefix.toUpperCase()}_NAN;`, "", ...body.lines, "return zwd_m;"],
    ),
    comment("The zenith wet delay in metres."),
    ...define("zwd", [], ["double sigma_m;", `return ${call}`]),
    comment("Its standard deviation in metres."),
    ...define("sigma", [], ["double sigma_m;", call, "return sigma_m;"]),
  ];
}

export const C99: Language = {
  name: "C99",
  ending: ".h",
  takesPrefix: true,
  write(file, { prefix }) {
    const program = programOf(file, syntaxOf(prefix));
    const parameters = program.inputs.map((input) => `double ${input}`).join(", ");
    const header = program.header([
      `Include this file in C89, C99 or C++, and link with -lm. C89 has ${prefix.toUpperCase()}_NAN for NAN:`,
      `  double ${prefix}_zwd(${parameters});`,
      `  double ${prefix}_sigma(${parameters});`,
    ]);
    const code = [
      ...program.body.tables.flatMap((table) => tableLines(table, prefix)),
      ...functionLines(program, prefix),
    ];
    // Two sites under one prefix must clash, where a plain guard would let the first answer for both.
    const digest = createHash("sha256").update(code.join("\n")).digest("hex").slice(0, 8);
    const guard = `${prefix}_${digest}_H`.toUpperCase();
    return fileText([
      "/*",
      ...header.map((line) => ` * ${line}`),
      " */",
      `#ifndef ${guard}`,
      `#define ${guard}`,
      "",
      "#include <math.h>",
      "",
      "#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__",
      '#error "NaN marks missing weather here. Add -fno-finite-math-only after -ffast-math or -Ofast."',
      "#endif",
      "",
      ...portableLines(prefix),
      ...code,
      "#endif",
    ]);
  },
};
