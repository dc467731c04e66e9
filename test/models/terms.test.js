import { dirname, join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { design, diff, exportSite, fit } from "../../src/index.js";
import { customCorrection } from "../../src/models/corrections/index.js";
import { createModel, parseGrid } from "../../src/runtime.js";
import { csvFile, findTool, fixture, records, runs, scratch, textOf, withTool } from "../helpers/files.js";
import { cloudy, expectClose, expectWithin, inputOf, keepingAll, wavyGrid } from "../helpers/jobs.js";
import { RUNNERS } from "../report/code/runners.js";

const json = (path) => JSON.parse(textOf(path));

it.each([
  ["T,e,p,offset", "MT Me Mp offset", "m/K m/hPa m/hPa m"],
  ["semiannual,Humidity,annual", "Me annualCos annualSin semiannualCos semiannualSin", "m/hPa m m m m"],
  ["zwd0,zwd0:cloud", "zwd0 zwd0:cloud", "1 1"],
  ["e : lat,e:zwd0,T:e", "e:lat e:zwd0 T:e", "m/(hPa deg) 1/hPa m/(K hPa)"],
  ["zwd0:daily,cloud:cloud", "zwd0:dailyCos zwd0:dailySin cloud:cloud", "1 1 m"],
])("the terms %s have the parameters %s", (terms, parameters, units) => {
  const model = customCorrection(terms.split(","));
  expect([model.parameters.join(" "), model.units.join(" ")]).toEqual([parameters, units]);
});

it.each([
  ["zwd0:cloud,cloud:zwd0", /cannot be told apart/],
  ["site,zwd0", /cannot be told apart/],
  ["T,MT", /two of the terms give a parameter MT/],
  ["T:", /"" cannot be a factor/],
  ["process.exit(1)", /cannot be a factor/],
  ["*/ x", /cannot be a factor/],
  ["__proto__", /cannot be a factor/],
  ["T:site", /cannot be a factor/],
  ["a:b:c:d:f:g", /more than 5 factors/],
  ["annual:semiannual:daily:annual:daily", /limit of 30 parameters/],
  [Array.from({ length: 13 }, (_, i) => `x${i}`).join(), /12 extras/],
])("refuses the terms %s", (terms, message) => {
  expect(() => customCorrection(terms.split(","))).toThrow(message);
});

describe("released files", () => {
  it.each([
    ["0.3.2", { terms: ["annual", "offset", "e", "T"] }],
    ["2", { terms: ["T", "e", "zwd0:cloud"], model: ["custom"], by: ["column:zone"] }],
  ])("normals-%s give the parameters and values of their coefficients", async (name, options) => {
    const released = json(fixture(`released/coefficients-${name}.json`));
    const now = await fit({ inputs: [fixture(`released/normals-${name}.json`)], ...options });
    const [own, theirs] = [now, released].map(({ models }) => models.custom.global);
    expect(own.parameters).toEqual(theirs.parameters);
    expectClose([own.values, own.formalErrors], [theirs.values, theirs.formalErrors], 1e-8);
    expect((await diff({ old: released, new: keepingAll(now) })).largestEffectMm).toBeLessThan(1e-6);
  });

  it("a site file of version 2 predicts by its terms", () => {
    const file = json(fixture("released/site-2.json"));
    const at = (cloud) =>
      createModel({ coefficients: file }).predict({
        time: new Date("2013-01-15"),
        temperatureC: 10,
        vapourPressureHpa: 9,
        extras: { cloud },
      });
    const { values } = file.models.custom.groups.north;
    expectClose(at(1).zwdM - at(0).zwdM, values[2] * at(0).backgroundZwdM, 1e-12);
  });
});

describe("drawn terms", async () => {
  const grid = scratch("wavy.grd", wavyGrid());
  const parsedGrid = parseGrid(textOf(grid));
  // Names that mean something in one of the languages.
  const EXTRAS = ["cloud", "constructor", "int", "lambda", "x", "end", "mjd"];
  const rows = (await cloudy({ sites: 7, days: 400, stepHours: 101, grid })).map((row, i) => ({
    ...row,
    ...Object.fromEntries(EXTRAS.slice(1).map((name, j) => [name, Number((1 + Math.sin(i * (j + 1.7))).toFixed(3))])),
  }));
  const inputAt = (row) => ({ ...inputOf(row), pressureHpa: row.pressure_hpa, extras: row });
  const fitOf = (inputs, terms, more) => fit({ inputs, terms, model: ["custom"], grid, screening: false, ...more });
  const [whole, early, late] = [() => true, ({ time }) => time < "2013-08", ({ time }) => time >= "2013-08"].map(
    (keeps) => csvFile(rows.filter(keeps)),
  );
  const ofWeather = fc.constantFrom("T", "e", "p", "zwd0", "T0", "e0", "lat", "abslat", "height", "offset");
  const term = fc
    .tuple(
      ofWeather,
      fc.subarray(EXTRAS, { maxLength: 2 }),
      fc.subarray(["annual", "semiannual", "daily"], { maxLength: 1 }),
    )
    .map((factors) => factors.flat().join(":"));
  const drawnTerms = fc.uniqueArray(term, { minLength: 1, maxLength: 4, selector: (text) => text.split(":")[0] });

  it("the fit, the design matrix, the runtime, the site file, a chain of normals and the gate agree", async () => {
    await fc.assert(
      fc.asyncProperty(drawnTerms, async (terms) => {
        const [residuals, saveNormals] = [scratch("residuals.csv"), scratch("normals.json")];
        const file = await fitOf([whole], terms, { residuals });
        const { values } = file.models.custom.global;
        const runtime = createModel({ coefficients: file, grid: parsedGrid, model: "custom", onWarning() {} });
        const predicted = rows.map((row) => runtime.predict(inputAt(row)));
        const { columns } = await design({ inputs: [whole], terms, grid, screening: false });
        for (const [i, { predicted_custom_m }] of records(textOf(residuals)).entries()) {
          const { zwdM, backgroundZwdM } = predicted[i];
          expectWithin(predicted_custom_m, zwdM, 1e-9);
          expectWithin(
            columns.reduce((sum, column, j) => sum + values[j] * column[i], backgroundZwdM),
            zwdM,
            1e-9,
          );
        }

        const { text } = await exportSite({
          coefficients: file,
          grid,
          station: rows[0].station,
          model: "custom",
          output: scratch("site.json"),
        });
        const atSite = createModel({ coefficients: JSON.parse(text), onWarning() {} });
        for (const [i, row] of rows.slice(0, 20).entries())
          expectWithin(atSite.predict(inputAt(row)).zwdM, predicted[i].zwdM, 1e-7);

        const old = await fitOf([early], terms, { saveNormals });
        const chained = (await fitOf([saveNormals, late], terms)).models.custom.global;
        for (const [j, value] of values.entries())
          expectWithin(chained.values[j], value, 1e-6 * chained.standardErrors[j]);

        const steps = old.models.custom.global.values.map((value, j) => value - values[j]);
        const squares = rows.map((_, i) => columns.reduce((sum, column, j) => sum + steps[j] * column[i], 0) ** 2);
        const ofOldRows = squares.filter((_, i) => rows[i].time < "2013-08");
        const realMm = Math.max(
          ...[squares, ofOldRows].map((own) => 1000 * Math.sqrt(own.reduce((a, b) => a + b) / own.length)),
        );
        expectClose((await diff({ old: keepingAll(old), new: keepingAll(file) })).effects[0].rmsMm, realMm, 1e-3);
      }),
      { numRuns: runs(10) },
    );
  });

  const drawn = [["site", "zwd0:cloud"], ...fc.sample(drawnTerms, { numRuns: 8, seed: 7 })];
  const own = rows.filter(({ station }) => station === rows[0].station);
  const COLUMNS = ["date", "temperature_c", "vapour_pressure_hpa", "pressure_hpa", ...EXTRAS];
  // Every ninth value of an extra is missing, so that the next model must serve.
  const given = own.map((row, i) => ({
    ...row,
    date: Date.parse(row.time) / 864e5 + 40587,
    ...(i % 9 < EXTRAS.length && i % 2 && { [EXTRAS[i % 9]]: Number.NaN }),
  }));

  for (const { tool, ending, run } of RUNNERS) {
    withTool(findTool(tool))(tool, () => {
      it("exported code agrees with the runtime", async () => {
        const folder = dirname(scratch("main"));
        const cases = [];
        for (const [c, terms] of drawn.entries()) {
          const isLocal = terms.includes("site");
          const file = keepingAll(
            await fitOf([isLocal ? csvFile(own) : whole], terms, { model: ["temperature", "custom"] }),
          );
          file.servingOrder = ["custom", "temperature"];
          const [name, factors] = [`case${c}`, terms.flatMap((text) => text.split(":"))];
          await exportSite({
            coefficients: file,
            grid,
            station: own[0].station,
            name,
            output: join(folder, name + ending),
          });
          const extras = [...textOf(join(folder, name + ending)).matchAll(/extra\d+_(\w+)/g)].map(([, extra]) => extra);
          expect(new Set(extras)).toEqual(new Set(factors.filter((factor) => EXTRAS.includes(factor))));
          const taken = [...COLUMNS.slice(0, factors.includes("p") ? 4 : 3), ...new Set(extras)];
          const runtime = createModel({ coefficients: file, grid: parsedGrid, onWarning() {} });
          cases.push({ name, runtime, columns: taken.map((column) => COLUMNS.indexOf(column)) });
        }
        const input = given.map((row) => `${COLUMNS.map((column) => row[column]).join(" ")}\n`).join("");
        const printed = run(folder, cases, input).trim().split(/\s+/).map(Number);
        const expected = given.flatMap((row) => cases.map(({ runtime }) => runtime.predict(inputAt(row))));
        expect(new Set(expected.map(({ model }) => model))).toEqual(new Set(["custom", "temperature"]));
        expect(printed).toHaveLength(2 * expected.length);
        for (const [i, value] of expected.flatMap(({ zwdM, sigmaM }) => [zwdM, sigmaM]).entries())
          expectWithin(printed[i], value, 1e-6);
      });
    });
  }
});
