// Runs the commands of the README and the guides, and compares what they print with what the pages show.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { expect, it } from "vitest";
import { verify } from "../src/index.js";
import {
  COMMAND,
  findTool,
  GPT2W,
  project,
  scratch,
  textOf,
  VMF1_DAY,
  withReference,
  withTool,
} from "./helpers/files.js";

const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...readdirSync(project("docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** Each fenced block, with the paragraph before it. */
function blocksOf(page) {
  const parts = textOf(project(page)).split(/^```(\w+)\n(.*?)^```$/ms);
  return Array.from({ length: (parts.length - 1) / 3 }, (_, i) => {
    const [prose, language, text] = parts.slice(3 * i);
    return { before: prose.trim().split("\n\n").at(-1), language, text };
  });
}

/** A line of three dots stands for any lines, and a page may wrap a long warning. */
function patternOf(shown) {
  const literal = (text) =>
    text
      .trim()
      .replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
      .replace(/\s+/g, "\\s+");
  return new RegExp(
    `^\\s*${shown
      .split(/^\.\.\.$/m)
      .map(literal)
      .join("[^]*?")}\\s*$`,
  );
}

/** As a user who has installed the package would: in an empty folder, block after block. Returns how many ran, and where. */
function follow(page, prepare = () => {}) {
  const bin = dirname(scratch("tropofit"));
  let folder = dirname(scratch("package.json", "{}"));
  const cache = dirname(scratch("cache"));
  symlinkSync(COMMAND, join(bin, "tropofit"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(project(""), join(folder, "node_modules/tropofit"));
  prepare(folder, cache);
  const env = {
    ...process.env,
    TROPOFIT_CACHE: cache,
    PATH: [bin, dirname(process.execPath), process.env.PATH].join(delimiter),
  };
  const blocks = blocksOf(page);
  let ran = 0;
  for (const [i, { before, language, text }] of blocks.entries()) {
    const [, name] = /Save this as\s`([^`]+)`/.exec(before) ?? [];
    if (name) writeFileSync(join(folder, name), text);
    if (language !== "sh" || before.startsWith("<!-- A download") || text.startsWith("npm ")) continue;
    const { status, stdout, stderr } = spawnSync("bash", ["-ec", `{\n${text}\n} 2>&1; pwd >&2`], {
      cwd: folder,
      env,
      encoding: "utf8",
    });
    expect(status, `${text}\n${stdout}`).toBe(0);
    if (blocks[i + 1]?.language === "text") expect(stdout, text).toMatch(patternOf(blocks[i + 1].text));
    folder = stderr.trim();
    ran++;
  }
  return { ran, folder };
}

withTool(findTool("cc"))("the guides", () => {
  it.each(readdirSync(project("docs/guides")))("%s prints what it shows, and its files are verified", async (name) => {
    const { ran, folder } = follow(`docs/guides/${name}`);
    expect(ran).toBeGreaterThanOrEqual(3);
    for (const path of readdirSync(folder).filter((file) => file.endsWith(".json"))) {
      const coefficients = JSON.parse(textOf(join(folder, path)));
      if (!coefficients.provenance?.inputs?.some(({ format }) => format !== "memory")) continue;
      const { failures } = await verify({ coefficients, inputs: [folder], grid: join(folder, "synthetic.grd.gz") });
      expect([path, ...failures]).toEqual([path]);
    }
  });
});

withReference("the README", () => {
  it("prints what its real example shows", () => {
    const { ran } = follow("README.md", (folder, cache) => {
      for (const path of [...VMF1_DAY.inputs, ...VMF1_DAY.stations]) symlinkSync(path, join(folder, basename(path)));
      copyFileSync(GPT2W, join(cache, basename(GPT2W)));
    });
    expect(ran).toBe(1);
  });
});

// The README's other two commands are this test run, and the install of scripts/check-package.sh.
it("npm start fits and writes its report", () => {
  const { status, stdout } = spawnSync("npm", ["start"], { cwd: project(""), encoding: "utf8" });
  expect([status, existsSync(/Open the report: (.*)/.exec(stdout)?.[1] ?? "")]).toEqual([0, true]);
});

it("notices output that differs", () => {
  expect("a 1\nb  2\nc 3\n").toMatch(patternOf("...\nb 2\n...\n"));
  expect("a 1\nb 2\nc 3\n").not.toMatch(patternOf("a 1\nb 2\n"));
  expect("M2 0.0091\n").not.toMatch(patternOf("M2 0.0092\n"));
});

it.each(PAGES)("%s has no broken link", (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .trim()
      .replaceAll(" ", "-");
  const isBroken = (link) => {
    const [path, anchor] = link.split("#");
    const target = path ? join(project(dirname(page)), path) : project(page);
    return (
      !existsSync(target) ||
      (anchor &&
        !textOf(target)
          .match(/^#+ .*/gm)
          .map(anchorOf)
          .includes(anchor))
    );
  };
  expect((textOf(project(page)).match(/(?<=\]\()(?!https:)[^)]+/g) ?? []).filter(isBroken)).toEqual([]);
});
