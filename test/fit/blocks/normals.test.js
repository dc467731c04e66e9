import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { fit } from "../../../src/index.js";
import { csvFile, scratch } from "../../helpers/files.js";
import { expectClose, globalOf, gridFile, heldOutOf, simulated } from "../../helpers/jobs.js";

let rows;
let all;
beforeAll(async () => {
  rows = await simulated({ sites: 7, days: 250, stepHours: 24 });
  all = csvFile(rows);
});

async function save(input, options = {}) {
  const saveNormals = scratch("part.normals.json");
  await fit({ inputs: [input].flat(), screening: false, ...options, saveNormals });
  return saveNormals;
}

function expectSameFit(merged, single) {
  expect(globalOf(merged).metrics.meanAbsoluteDifferenceM).toBeNull();
  for (const [name, entry] of Object.entries(single.models)) {
    for (const [group, estimate] of Object.entries({ global: entry.global, ...entry.groups })) {
      const other = merged.models[name].groups?.[group] ?? merged.models[name].global;
      expect([other.n, other.clusterBy]).toEqual([estimate.n, estimate.clusterBy]);
      const figures = ({ values, covariance, metrics }) => [values, covariance, metrics.rmsM, metrics.correlation];
      expectClose(figures(other), figures(estimate), 1e-9);
    }
  }
}

it("merges to the single fit over random splits", async () => {
  const variants = fc.constantFrom(
    {},
    { by: ["station"] },
    { weights: "station", by: ["season"], clusterBy: "station" },
    { weights: "site" },
    { terms: ["T,e,annual"], covariance: "cluster" },
  );
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 20, max: 180 }), { minLength: 7, maxLength: 7 }),
      variants,
      fc.boolean(),
      fc.boolean(),
      async (cuts, options, sigma, both) => {
        const table = sigma ? rows.map((row) => ({ ...row, sigma_m: 0.01 + row.background_zwd_m })) : rows;
        const [early, late] = [true, false].map((side) =>
          csvFile(table.filter((_, i) => i % 250 < cuts[Math.floor(i / 250)] === side)),
        );
        const inputs = [await save(early, options), both ? await save(late, options) : late];
        const single = await fit({ inputs: [csvFile(table)], screening: false, ...options });
        const merged = await fit({ inputs, screening: false, ...options });
        expect(merged.rows).toEqual(single.rows);
        expectSameFit(merged, single);
      },
    ),
  );
});

it("selects whole months and stations, and cross-validates by RMS", async () => {
  const options = {
    from: "2013-02",
    to: "2013-06",
    exclude: ["badary"],
    crossValidate: "month",
    clusterBy: "site",
    screening: false,
  };
  const [merged, single] = await Promise.all(
    [await save(all), all].map((input) => fit({ inputs: [input], ...options })),
  );
  expectSameFit(merged, single);
  expect(merged.rows).toEqual(single.rows);
  expectClose(heldOutOf(merged, "temperature").rmsM, heldOutOf(single, "temperature").rmsM, 1e-9);
  expect(merged.candidates[0].meanAbsoluteDifferenceM).toBeNull();
});

it("takes a growing file again and again without counting an epoch twice", async () => {
  const grown = await save([await save(all, { to: "2013-03-10" }), all], { to: "2013-05-20" });
  const merged = await fit({ inputs: [grown, all], screening: false });
  expect(merged.rows.used).toBe(rows.length);
  expect(merged.rows.dropped["already-in-normals"]).toBe(7 * (69 + 140));
  expectClose(globalOf(merged).covariance, globalOf(await fit({ inputs: [all], screening: false })).covariance, 1e-9);
});

it("says what a short record or group lacks, and only then", async () => {
  const inputs = [await save(all)];
  const warningsOf = async (options) => (await fit({ inputs, ...options })).warnings.join();
  expect(await warningsOf({ to: "2013-08" })).not.toMatch(/blocks of time/);
  expect(await warningsOf({ to: "2013-07" })).toMatch(/the record has fewer than 8.*blocks of time/);
  expect(await warningsOf({ by: ["season"] })).toMatch(/the groups DJF, MAM, JJA, SON have fewer than 8/);
});

it("refuses what normals cannot give", async () => {
  const normals = await save(all);
  const refusals = [
    [{ inputs: [normals, await save(all, { from: "2013-06" })] }, /overlap/],
    [{ grid: gridFile() }, /another background/],
    [{ weights: "station" }, /another weighting/],
    [{ weights: "site" }, /another weighting/],
    [{ robust: "huber" }, /needs the rows/],
    [{ model: ["power-law"] }, /needs the rows/],
    [{ clusterBy: "day" }, /needs the rows/],
    [{ terms: ["annual"] }, /without the term annual/],
    [{ from: "2013-02-10" }, /whole months/],
  ];
  for (const [options, message] of refusals) {
    await expect(fit({ inputs: [normals], ...options })).rejects.toThrow(message);
  }
});

it.each([
  ["far apart", 20, 8],
  ["at one place", 0, 7],
])("treats WTZR and WTZR00DEU %s as the rows do", async (_, eastDeg, stations) => {
  const [first] = rows;
  const own = rows.filter(({ station }) => station === first.station);
  const [short, long] = [
    own.slice(0, 120).map((row) => ({ ...row, station: "WTZR" })),
    own.slice(120).map((row) => ({ ...row, station: "WTZR00DEU", lon_deg: row.lon_deg + eastDeg })),
  ].map((some) => csvFile(some));
  const rest = csvFile(rows.filter(({ station }) => station !== first.station));
  const single = await fit({ inputs: [rest, short, long], screening: false });
  expect(globalOf(single).stations).toBe(stations);
  for (const inputs of [
    [await save([rest, short, long])],
    [await save([rest, short]), await save(long)],
    [await save([rest, short]), long],
  ]) {
    const merged = await fit({ inputs, screening: false });
    expect(globalOf(merged).stations).toBe(stations);
    expectSameFit(merged, single);
  }
});
