import { describe, expect, it } from "vitest";
import { askneNordiusZwdM } from "../../src/models/askne-nordius.js";
import { siteOfXyz } from "../../src/models/geodesy.js";
import { GptSite } from "../../src/models/gpt.js";
import { parseGrid } from "../../src/models/gpt-grid.js";
import { saastamoinenZhdM } from "../../src/models/saastamoinen.js";
import { vmf1Hydrostatic, vmf1Wet } from "../../src/models/vmf1.js";
import { data, oracle, textOf, withReference } from "../support/files.js";
import { expectWithin, syntheticGrid } from "../support/jobs.js";

/** The made-up 1° grid of the oracle: node (i, j) has the values of 5° node (i mod 36, j mod 72). */
function oneDegree(text) {
  const nodes = text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.trim().split(/\s+/).slice(2).join(" "));
  return Array.from(
    { length: 64800 },
    (_, n) => `${89.5 - Math.floor(n / 360)} ${0.5 + (n % 360)} ${nodes[(Math.floor(n / 360) % 36) * 72 + (n % 72)]}`,
  ).join("\n");
}

withReference("against the tables from TU Wien's own routines", () => {
  it.each([
    ["gpt2w_5deg.csv", "gpt2_5w.grd", 825],
    ["gpt3_5deg.csv", "gpt3_5.grd", 825],
    ["gpt2w_1deg_SYNTHETIC.csv", "gpt2_5w.grd", 208],
    ["gpt3_1deg_SYNTHETIC.csv", "gpt3_5.grd", 208],
  ])("matches every row of %s", (table, file, count) => {
    const text = textOf(data(`grids/${file}`));
    const grid = parseGrid(table.includes("1deg") ? oneDegree(text) : text);
    expect(oracle(table)).toHaveLength(count);
    for (const row of oracle(table)) {
      const gpt = new GptSite(grid, { latDeg: row.lat_deg, lonDeg: row.lon_deg, heightM: row.h_ell_m });
      if (row.static) gpt.moveToAnnualMean();
      else gpt.moveTo((row.mjd - 40587) * 864e5);
      const large = {
        p: gpt.pressureHpa,
        T: gpt.temperatureC,
        dT: gpt.field("lapseRateKPerKm"),
        Tm: gpt.meanTemperatureK,
        e: gpt.vapourPressureHpa,
        lambda: gpt.decreaseFactor,
        undu: gpt.undulationM,
        zwd_askne: gpt.zwdM,
        zhd_saastamoinen: saastamoinenZhdM(gpt.pressureHpa, row.lat_deg, row.h_ell_m),
      };
      for (const [key, value] of Object.entries(large)) expectWithin(value, row[key], 1e-9);
      const small = {
        ah: "ah",
        aw: "aw",
        Gn_h: "northHydrostaticGradientM",
        Ge_h: "eastHydrostaticGradientM",
        Gn_w: "northWetGradientM",
        Ge_w: "eastWetGradientM",
      };
      for (const [key, field] of Object.entries(small)) if (key in row) expectWithin(gpt.field(field), row[key], 1e-13);
    }
  });

  it.each(["vmf1.csv", "vmf1_ht.csv"])("matches every row of %s", (table) => {
    expect(oracle(table)).toHaveLength(212);
    for (const row of oracle(table)) {
      expectWithin(vmf1Hydrostatic(row.ah, row.mjd, row.lat_deg, row.h_ell_m ?? 0, row.elev_deg), row.mfh, 1e-9);
      expectWithin(vmf1Wet(row.aw, row.elev_deg), row.mfw, 1e-9);
    }
  });
});

it("gives the test cases of the IERS Conventions' VMF1 and VMF1_HT", () => {
  const [latDeg, elevationDeg] = [(0.6708665767 * 180) / Math.PI, 90 - (1.278564131 * 180) / Math.PI];
  expectWithin(vmf1Hydrostatic(0.00127683, 55055, latDeg, 0, elevationDeg), 3.42434212273807, 1e-9);
  expectWithin(vmf1Hydrostatic(0.00127683, 55055, latDeg, 824.17, elevationDeg), 3.42508808797257, 1e-9);
  expectWithin(vmf1Wet(0.00060955, elevationDeg), 3.44829971469257, 1e-9);
});

it("gives TU Wien's published example of Askne-Nordius", () => {
  expectWithin(askneNordiusZwdM(10.9621, 273.872, 2.8071), 0.1176, 5e-5);
});

it("places the ends of GRS 80's axes", () => {
  expect(siteOfXyz(0, 6378237, 0)).toEqual({ latDeg: 0, lonDeg: 90, heightM: 100 });
  expectWithin(siteOfXyz(0, 0, 6356752.3141).heightM, 0, 1e-3);
  expect(siteOfXyz(0, 0, 0)).toBeUndefined();
});

describe("a grid", () => {
  const text = syntheticGrid();

  it("has a fingerprint of its numbers, not its bytes", () => {
    const { fingerprint } = parseGrid(text);
    expect(parseGrid(`\uFEFF${text.replaceAll(" 0 ", " \t-0.00 ").replaceAll("\n", " \r\n")}   `).fingerprint).toBe(
      fingerprint,
    );
    expect(parseGrid(text.replace("101325", "101326")).fingerprint).not.toBe(fingerprint);
  });

  it.each([
    ["", /empty/],
    [text.slice(0, 50_000), /cut off/],
    [text.replace("288", "warm"), /line 2: "warm" is not a number/],
    [text.replace("87.5 7.5", "87.5 12.5"), /line 3: expected the node/],
    [Array(34).fill(1).join(" "), /plain GPT2/],
  ])("is refused when damaged (%#)", (damaged, message) => expect(() => parseGrid(damaged)).toThrow(message));
});
