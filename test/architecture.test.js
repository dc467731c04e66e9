import { readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { expect, it } from "vitest";
import * as library from "../src/index.js";
import * as runtime from "../src/runtime.js";
import { project, textOf } from "./support/files.js";

const MAY_IMPORT = {
  models: [],
  observations: ["models"],
  fit: ["observations", "models"],
  io: ["observations", "models"],
  report: ["fit", "observations", "models"],
  jobs: ["report", "io", "fit", "observations", "models"],
  cli: ["jobs", "report"],
  "runtime.ts": ["models"],
  "index.ts": ["jobs", "fit", "models"],
};

function breaches(file, text) {
  const [home] = file.split("/");
  const imports = [...text.matchAll(/(?:from|import)\s*\(?\s*"([^"]+)"/g)]
    .map(([, name]) => name)
    .filter((name) => /^[\w@.][\w./:-]+$/.test(name));
  return imports.filter((name) => {
    if (!name.startsWith(".")) return home === "models" || (isBuiltin(name) && ["observations", "fit"].includes(home));
    const [target] = posix.join(posix.dirname(file), name).split("/");
    return target !== home && !MAY_IMPORT[home].includes(target);
  });
}

const files = readdirSync(project("src"), { recursive: true }).filter((name) => name.endsWith(".ts"));

it("keeps every import within its folder's rights", () => {
  expect(files.length).toBeGreaterThan(100);
  expect(
    files.flatMap((file) => breaches(file, textOf(project(`src/${file}`))).map((name) => `${file}: ${name}`)),
  ).toEqual([]);
});

// In the command's bundle, a module behind `import()` loses its constants, and with them much of its speed.
it("loads none of its own modules lazily but the report", () => {
  const lazy = files.flatMap((file) => textOf(project(`src/${file}`)).match(/(?<=import\(")\.[^"]+/g) ?? []);
  expect([...new Set(lazy)]).toEqual(["../report/html/report.js"]);
});

it("notices a breach", () => {
  expect(breaches("fit/a.ts", 'import type { A } from "../io/a.js"; await import("node:fs");')).toEqual([
    "../io/a.js",
    "node:fs",
  ]);
  expect(breaches("models/a.ts", 'import { Matrix } from "ml-matrix";')).toEqual(["ml-matrix"]);
});

it("exports what has been promised, and no more", () => {
  expect(Object.keys(library).sort()).toEqual([
    "TropofitError",
    "convert",
    "diff",
    "download",
    "fit",
    "predict",
    "simulate",
    "validate",
  ]);
  expect(Object.keys(runtime).sort()).toEqual(["createModel", "parseGrid"]);
});
