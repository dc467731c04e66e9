// Each runner calls every exported file on every row, in one process, and returns the lines "delay sigma".
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";

function run(folder, command, words, input) {
  const { status, stdout, stderr } = spawnSync(command, words, { cwd: folder, input, encoding: "utf8" });
  // Octave 7 says this on every exit.
  const said = stderr?.replace(/^error: ignoring const execution_exception.*\n/m, "");
  expect([command, status, said]).toEqual([command, 0, ""]);
  return stdout;
}

/** A case takes the first three values of a row, unless it names its `columns`. */
const argumentsOf = ({ columns = [0, 1, 2] }, textOf) => columns.map(textOf).join(", ");
const widthOf = (rows) => rows.split("\n")[0].split(" ").length;
const write = (folder, name, lines) => writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
const STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

function runC(compiler, standard, folder, cases, rows) {
  const includes = cases.map(({ name }) => `#include "${name}.h"`);
  const calls = cases.map((one) => {
    const given = argumentsOf(one, (j) => `v[${j}]`);
    return `printf("%.12f %.12f\\n", ${one.name}_zwd(${given}), ${one.name}_sigma(${given}));`;
  });
  write(folder, "unused.c", includes);
  write(folder, "main.c", [
    "#include <stdio.h>",
    ...includes,
    ...includes,
    `int main(void) { double v[${widthOf(rows)}]; int j; for (;;) {`,
    `for (j = 0; j < ${widthOf(rows)}; j++) if (scanf("%lf", v + j) != 1) return 0;`,
    ...calls,
    "} }",
  ]);
  run(folder, compiler, [standard, "-O1", "-Wshadow", ...STRICT, "main.c", "unused.c", "-lm", "-o", "main"]);
  return run(folder, "./main", [], rows);
}

function runFortran(folder, cases, rows) {
  const calls = cases.map((one) => {
    const given = argumentsOf(one, (j) => `&\nv(${j + 1})`);
    return `print *, ${one.name}_zwd(${given}), &\n${one.name}_sigma(${given})`;
  });
  write(folder, "main.f90", [
    "program main",
    ...cases.map(({ name }) => `use ${name}_model`),
    `double precision :: v(${widthOf(rows)})`,
    "integer :: status\ndo\nread (*, *, iostat=status) v\nif (status /= 0) exit",
    ...calls,
    "end do\nend program main",
  ]);
  const sources = [...cases.map(({ name }) => `${name}.f90`), "main.f90"];
  run(folder, "gfortran", ["-std=f95", "-fcheck=bounds", ...STRICT, ...sources, "-o", "main"]);
  return run(folder, "./main", [], rows);
}

function runPython(folder, cases, rows) {
  const calls = cases.map((one) => {
    const given = argumentsOf(one, (j) => `v[${j}]`);
    return `  print(${one.name}.zwd(${given}), ${one.name}.sigma(${given}))`;
  });
  write(folder, "main.py", [
    `import sys, ${cases.map(({ name }) => name).join(", ")}`,
    "for n, line in enumerate(sys.stdin):",
    '  v = [None if word == "NaN" and n % 2 else float(word) for word in line.split()]',
    ...calls,
  ]);
  return run(folder, "python3", ["-W", "error", "main.py"], rows);
}

function runOctave(folder, cases, rows) {
  write(folder, "rows.txt", [rows.replaceAll("Infinity", "Inf")]);
  write(folder, "main.m", [
    "v = load('rows.txt'); out = [];",
    // Octave's own syntax would not run in MATLAB.
    "warning('error', 'Octave:language-extension');",
    ...cases.map((one) => `[z, s] = ${one.name}(${argumentsOf(one, (j) => `v(:,${j + 1})`)}); out = [out, z, s];`),
    "warning('off', 'Octave:language-extension');",
    "fprintf('%.12f %.12f\\n', out');",
  ]);
  return run(folder, "octave", ["--no-window-system", "--norc", "--no-history", "--quiet", "main.m"]);
}

export const RUNNERS = [
  { tool: "gcc", ending: ".h", run: (...given) => runC("gcc", "-std=c99", ...given) },
  { tool: "gcc", name: "C89", ending: ".h", run: (...given) => runC("gcc", "-ansi", ...given) },
  { tool: "g++", ending: ".h", run: (...given) => runC("g++", "-std=c++11", ...given) },
  { tool: "gfortran", ending: ".f90", run: runFortran },
  { tool: "python3", ending: ".py", run: runPython },
  { tool: "octave", ending: ".m", run: runOctave },
];
