import { copyFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { diff, fit, validate } from "../../src/index.js";
import { csvFile, EMBEDDED, fixture, folder, project, run, scratch, textOf } from "../helpers/files.js";
import { expectClose, globalOf, gridFile, plainNetwork, simulated } from "../helpers/jobs.js";

const json = (path) => JSON.parse(textOf(path));

describe("released format versions", () => {
  it("coefficients 1 still open, and predict the same", async () => {
    const path = fixture("released/coefficients-1.json");
    const { approaches } = await validate({ inputs: [fixture("text/background.csv")], coefficients: path });
    for (const [name, { groups }] of Object.entries(json(path).models)) {
      const squares = Object.values(groups).reduce((sum, { metrics }) => sum + metrics.n * metrics.rmsM ** 2, 0);
      expectClose(approaches[name].rmsM, Math.sqrt(squares / approaches[name].n), 1e-9);
    }
  });

  it("normals 1 still open, and give the same fit", async () => {
    const { values, covariance } = globalOf(
      await fit({ inputs: [fixture("released/normals-1.json")], clusterBy: "station" }),
    );
    const released = globalOf(json(fixture("released/coefficients-1.json")));
    expectClose([values, covariance], [released.values, released.covariance], 1e-9);
  });

  it("normals 3 still open, and give their release's groups with its recipe", async () => {
    const config = fixture("released/coefficients-3.json");
    const now = await fit({ inputs: [fixture("released/normals-3.json")], config, grid: gridFile() });
    const valuesOf = ({ models }) =>
      Object.values(models).flatMap(({ groups }) => Object.values(groups).map(({ values }) => values));
    expectClose(valuesOf(now), valuesOf(json(config)), 1e-9);
  });
});

it("gives the same bytes whatever the order of the inputs and the number of threads, without a path", async () => {
  const inputs = await Promise.all(
    [2011, 2012, 2013, 2014].map(async (year) =>
      csvFile(await simulated({ from: `${year}`, seed: year, days: 366, sites: 6 })),
    ),
  );
  const bytes = (files, threads) =>
    run(["fit", ...files, "--threads", threads, "--grid", gridFile(), "--json", "--no-screening"], {
      env: { SOURCE_DATE_EPOCH: "86400" },
    }).stdout;
  const first = bytes(inputs, "1");
  expect(JSON.parse(first).provenance.createdAt).toBe("1970-01-02T00:00:00Z");
  expect(bytes(inputs.toReversed(), "3")).toBe(first);
  expect(first).not.toContain(folder);
});

it("replaces a stamped file only with the same content, or by force", async () => {
  const options = { inputs: [EMBEDDED], id: "test", release: "1.0.0", output: scratch("c.json") };
  await fit(options);
  const before = textOf(options.output);
  await fit(options);
  await expect(fit({ ...options, to: "2013-02" })).rejects.toThrow(/release test 1.0.0.*--force/);
  expect(textOf(options.output)).toBe(before);
  await fit({ ...options, to: "2013-02", force: true });
  expect(json(options.output).rows.used).toBe(19 * 118);
});

it("runs a recipe with paths from its own folder, lets options override it, and refuses unknown keys", async () => {
  const config = scratch(
    "recipe.json",
    JSON.stringify({ inputs: "rows.csv", to: 2013, "cluster-by": "day", only: ["KOKEE"], output: "c.json" }),
  );
  copyFileSync(EMBEDDED, join(dirname(config), "rows.csv"));
  await fit({ config, only: ["MATERA", "BADARY"] });
  expect(globalOf(json(join(dirname(config), "c.json")))).toMatchObject({ n: 480, clusterBy: "day" });
  writeFileSync(config, '{ "input": ["rows.csv"] }');
  await expect(fit({ config })).rejects.toThrow(/recipe.json: unknown option "input"/);
});

it("reads a coefficient file however it was saved", async () => {
  const text = textOf(project("datasets/landskron2016.json")).replaceAll("\n", "\r\n");
  for (const saved of [`\uFEFF${text}`, Buffer.from(`\uFEFF${text}`, "utf16le"), Buffer.from(text, "latin1")]) {
    expect((await diff({ old: "landskron2016", new: scratch("c.json", saved), failAboveMm: 0 })).exceeded).toBe(false);
  }
});

it("gives each change in its unit, in standard errors and in millimetres", async () => {
  const before = await fit({ inputs: [await plainNetwork()], by: ["season"] });
  const after = structuredClone(before);
  const { global } = after.models.temperature;
  global.values[0] += 3 * Math.SQRT2 * global.standardErrors[0];
  after.provenance.options.robust = "huber";
  delete after.models.temperature.groups.MAM;
  const result = await diff({ old: before, new: after, failAboveMm: 99 });
  const [change] = result.changes;
  expectClose([change.sigmas, change.effectMm], [3, 1000 * change.change * before.typicalAnomalies.temperatureC], 1e-8);
  expect(result).toMatchObject({
    exceeded: true,
    removed: ["temperature, group MAM: M"],
    differences: [{ what: "option --robust", old: "-", new: "huber" }],
  });
});

it("passes the gate in millimetres up to the limit, and fails it when a model or group is lost", async () => {
  const old = await fit({ inputs: [EMBEDDED], by: ["season"] });
  const changed = (change) => {
    const copy = structuredClone(old);
    change(copy.models);
    return copy;
  };
  const exceeds = async (after, gate) => (await diff({ old, new: after, ...gate })).exceeded;
  const moved = changed(
    (models) =>
      (models.temperature.groups.MAM.values[0] -=
        0.002 / Math.sqrt(models.temperature.groups.MAM.moments.matrix[0][0])),
  );
  expect([await exceeds(moved, { failAboveMm: 1.9 }), await exceeds(moved, { failAboveMm: 2.1 })]).toEqual([
    true,
    false,
  ]);
  for (const lacking of [
    changed((models) => delete models.temperature),
    changed((models) => delete models.temperature.groups.DJF),
  ]) {
    expect(await exceeds(lacking, {})).toBe(false);
    expect(await exceeds(lacking, { failAboveMm: 99 })).toBe(true);
    // What only the new file has is no fault in itself, but its effect counts.
    const gained = (failAboveMm) => diff({ old: lacking, new: old, failAboveMm });
    expect([(await gained(0)).exceeded, (await gained(99)).exceeded]).toEqual([true, false]);
  }
});
