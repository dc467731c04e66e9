import { existsSync, readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { expect, it } from "vitest";
import * as library from "../src/index.js";
import * as runtime from "../src/runtime.js";
import { project, textOf } from "./helpers/files.js";

const BELOW_FIT = ["observations", "models", "support"];
const MAY_IMPORT = {
  support: [],
  models: ["support"],
  observations: ["models", "support"],
  fit: BELOW_FIT,
  io: BELOW_FIT,
  report: ["fit", ...BELOW_FIT],
  jobs: ["report", "io", "fit", ...BELOW_FIT],
  cli: ["jobs", "report", "support"],
  "runtime.ts": ["models"],
  "index.ts": ["jobs", "io", "fit", "models", "support"],
};
const MAX_FILES_IN_A_FOLDER = 14;

const importsIn = (text) =>
  [...text.matchAll(/(?:from|import)\s*\(?\s*"([^"]+)"/g)]
    .map(([, name]) => name)
    .filter((name) => /^[\w@.][\w./:-]+$/.test(name));

function breaches(file, text) {
  const [home] = file.split("/");
  return importsIn(text).filter((name) => {
    if (!name.startsWith("."))
      return (
        (["support", "models"].includes(home) && file !== "support/suggest.ts") ||
        (isBuiltin(name) && ["observations", "fit"].includes(home))
      );
    const [target] = posix.join(posix.dirname(file), name).split("/");
    return target !== home && !MAY_IMPORT[home].includes(target);
  });
}

const files = readdirSync(project("src"), { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => name.replaceAll("\\", "/"));

it("keeps every import within its folder's rights", () => {
  expect(files.length).toBeGreaterThan(100);
  expect(
    files.flatMap((file) => breaches(file, textOf(project(`src/${file}`))).map((name) => `${file}: ${name}`)),
  ).toEqual([]);
});

const sources = new Map(files.map((file) => [file, textOf(project(`src/${file}`))]));
const filesWith = (pattern) => files.filter((file) => pattern.test(sources.get(file)));

/** The files that import themselves by some way round, also if only for types. */
function inCircles(texts) {
  const importsOf = (file) =>
    importsIn(texts.get(file) ?? "").map((name) => posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts"));
  const edges = new Map([...texts.keys()].map((file) => [file, importsOf(file)]));
  return [...edges.keys()].filter((file) => {
    const reached = new Set(edges.get(file));
    for (const one of reached) for (const next of edges.get(one) ?? []) reached.add(next);
    return reached.has(file);
  });
}

it("has no circle of imports", () => {
  expect(inCircles(sources)).toEqual([]);
  const tied = { "a.ts": 'import type { B } from "./x/b.js"', "x/b.ts": 'import "../a.js"', "c.ts": 'import "./a.js"' };
  expect(inCircles(new Map(Object.entries(tied)))).toEqual(["a.ts", "x/b.ts"]);
});

it("lets general code ask a model for its traits, and not for its name or prior", () => {
  const asking = filesWith(/\bSITE\b(?=[.,);]| [=!]==)|estimation\.prior\b/).filter(
    (file) => !/^(io|models\/corrections)\//.test(file),
  );
  expect(asking).toEqual(["fit/estimate/fixed.ts", "fit/solvers/solver.ts"]);
});

it("keeps every folder small enough to take in, but for lists of like things", () => {
  const folders = files.map(posix.dirname).filter((folder) => !/(formats|services)$/.test(folder));
  expect(
    folders.filter((folder) => folders.filter((other) => other === folder).length > MAX_FILES_IN_A_FOLDER),
  ).toEqual([]);
});

const isFast = (file) => file.includes("/fast/");
const OWNS_A_BUFFER = /^(export )?(const|let) \w+(: \w+)? = (new )?(\w+\d+Array|Buffer|DataView|ArrayBuffer)\b/m;

it("lets only modules in fast/ own a buffer", () => {
  const owners = files.filter((file) => OWNS_A_BUFFER.test(textOf(project(`src/${file}`))));
  expect(owners).toContain("fit/fast/block-sums.ts");
  expect(owners.filter((file) => !isFast(file))).toEqual([]);
});

it.each(files.filter(isFast))("%s names its plain twin, a test that exists, and what it saves", (file) => {
  const [, test] = /\/\/ Plain twin: .+\n\/\/ Tested against it in (\S+)\.\n\/\/ Saves: /.exec(
    textOf(project(`src/${file}`)),
  );
  expect(existsSync(project(test))).toBe(true);
});

it("gives every exported function an example, and says what it throws", () => {
  const sources = files.map((file) => textOf(project(`src/${file}`))).join("\n");
  for (const name of Object.keys({ ...library, ...runtime }).filter((one) => one !== "TropofitError")) {
    const before = sources.slice(0, sources.search(new RegExp(`^export (async )?function ${name}\\(`, "m")));
    expect(before.slice(before.lastIndexOf("/**")), name).toMatch(/@example.*@throws.*\*\/\n$/s);
  }
});

// In the command's bundle, a module behind `import()` loses its constants, and with them much of its speed.
it("loads none of its own modules lazily but the report and the code generators", () => {
  const lazy = files.flatMap((file) => textOf(project(`src/${file}`)).match(/(?<=import\(")\.[^"]+/g) ?? []);
  expect([...new Set(lazy)].sort()).toEqual(["../report/code/languages.js", "../report/html/report.js"]);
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
    "compare",
    "convert",
    "design",
    "diff",
    "download",
    "exportSite",
    "fit",
    "leastSquares",
    "predict",
    "simulate",
    "validate",
    "verify",
  ]);
  expect(Object.keys(runtime).sort()).toEqual(["backgroundAt", "createModel", "parseGrid"]);
});
