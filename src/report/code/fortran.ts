import { commentLines } from "./comment-text.js";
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

const INDENT = "  ";
const comment = (line: string): string => `! ${line}`;
const real = (value: number): string => `${realLiteral(value)}_dp`;
const list = (open: string, items: readonly string[], close = ""): string[] =>
  continued(listLines(open, items, close), " &");

const SYNTAX: Syntax = {
  indent: INDENT,
  firstIndex: 1,
  and: ".and.",
  or: ".or.",
  min: "min",
  max: "max",
  sigma: "sigma_m",
  giveUp: "return",
  real,
  not: (condition) => `.not. (${condition})`,
  isGiven: (value) => `is_given(${value})`,
  wholePart: (value) => `int(${value})`,
  quotient: (dividend, divisor) => `${dividend} / ${divisor}`,
  element: (name, index) => `${name}(${index})`,
  cell: (table, row, column) => `${table}(${row}, ${column})`,
  assign: (target, [first, ...rest]) => continued([`${target} = ${first}`, ...rest], " &"),
  comment,
  if: (condition) => `if (${condition}) then`,
  elseIf: (condition) => `else if (${condition}) then`,
  else: "else",
  endIf: ["end if"],
  loop: (index, count) => `do ${index} = 1, ${count}`,
  endLoop: ["end do"],
};

/** A statement for each row, since one for the whole table could need more than the 40 lines allowed. */
function tableLines({ name, about, isWhole, rows }: Table): string[] {
  return [
    ...about.map(comment),
    `${isWhole ? "integer" : "real(dp)"} :: ${name}(${rows.length}, ${rows[0].values.length})`,
    ...rows.flatMap(({ label, values }, i) => [
      ...label.map(comment),
      ...list(`data ${name}(${i + 1}, :) / `, values.map(isWhole ? String : real), " /"),
    ]),
    "",
  ];
}

const IS_GIVEN = [
  "! False for NaN.",
  "elemental logical function is_given(reading)",
  "  real(dp), intent(in) :: reading",
  "  is_given = abs(reading) <= huge(reading)",
  "end function is_given",
  "",
];

function procedureLines({ inputs, body }: Program, prefix: string): string[] {
  const given = list("real(dp), intent(in) :: ", inputs);
  const all = [...inputs, "zwd_m", "sigma_m"];
  const define = (name: string, result: string): string[] => [
    ...list(`elemental function ${prefix}_${name}(`, inputs, `) result(${result})`),
    ...indented(INDENT, [...given, "real(dp) :: zwd_m, sigma_m", ...list("call evaluate(", all, ")")]),
    `end function ${prefix}_${name}`,
    "",
  ];
  const evaluate = [
    ...given,
    "real(dp), intent(out) :: zwd_m, sigma_m",
    ...list("real(dp) :: ", [...body.reals, ...(body.partials > 0 ? [`x(${body.partials})`] : [])]),
    ...(body.integers.size > 0 ? list("integer :: ", [...body.integers]) : []),
    `zwd_m = ${prefix}_nan`,
    `sigma_m = ${prefix}_nan`,
    "",
    ...body.lines,
  ];
  // An unused private function would draw a warning.
  const asksForWeather = body.lines.some((line) => line.includes("is_given("));
  return [
    comment("The zenith wet delay in metres."),
    ...define("zwd", "zwd_m"),
    comment("Its standard deviation in metres."),
    ...define("sigma", "sigma_m"),
    ...list("pure subroutine evaluate(", all, ")"),
    ...indented(INDENT, evaluate),
    "end subroutine evaluate",
    "",
    ...(asksForWeather ? IS_GIVEN : []),
  ];
}

export const FORTRAN: Language = {
  name: "Fortran",
  ending: ".f90",
  takesPrefix: true,
  write(file, { prefix }) {
    const program = programOf(file, SYNTAX);
    const inputs = program.inputs.join(", ");
    const usage = [
      "Compile this file with your program. The functions are elemental, in double precision:",
      `  use ${prefix}_model`,
      ...["zwd", "sigma"].flatMap((name) => commentLines(`${name}_m = ${prefix}_${name}(${inputs})`, "  ")),
      `The constant ${prefix}_nan is NaN. Do not compile with -ffast-math, or trap invalid operations.`,
    ];
    const declarations = [
      "implicit none",
      "private",
      `public :: ${prefix}_zwd, ${prefix}_sigma, ${prefix}_nan`,
      "",
      "integer, parameter :: dp = kind(1.0d0)",
      comment("With all bits set, a number is a quiet NaN."),
      `real(dp), parameter :: ${prefix}_nan = transfer((/ -1, -1 /), 1.0_dp)`,
      "",
      ...program.body.tables.flatMap(tableLines),
    ];
    return fileText([
      ...program.header(usage).map(comment),
      `module ${prefix}_model`,
      ...indented(INDENT, declarations),
      "contains",
      "",
      ...indented(INDENT, procedureLines(program, prefix)),
      `end module ${prefix}_model`,
    ]);
  },
};
