import { describe, expect, it } from "vitest";
import { askneNordiusZwdM } from "../../../src/models/atmosphere/askne-nordius.js";
import { siteOfXyz } from "../../../src/models/atmosphere/geodesy.js";
import {
  ANNUAL_MEAN,
  climateAt,
  fieldAt,
  gptAt,
  gptIn,
  seasonAt,
  undulationM,
  valueIn,
} from "../../../src/models/atmosphere/gpt.js";
import { parseGrid } from "../../../src/models/atmosphere/gpt-grid.js";
import { saastamoinenZhdM } from "../../../src/models/atmosphere/saastamoinen.js";
import { vmf1Hydrostatic, vmf1Wet } from "../../../src/models/atmosphere/vmf1.js";
import { data, oracle, textOf, withReference } from "../../helpers/files.js";
import { expectClose, expectWithin, syntheticGrid, wavyGrid } from "../../helpers/jobs.js";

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
      const site = { latDeg: row.lat_deg, lonDeg: row.lon_deg, heightM: row.h_ell_m };
      const season = row.static ? ANNUAL_MEAN : seasonAt(grid.model, (row.mjd - 40587) * 864e5);
      const gpt = gptIn(climateAt(grid, site), season);
      const interpolated = (name) => valueIn(fieldAt(grid, site, name), season);
      const large = {
        p: gpt.pressureHpa,
        T: gpt.temperatureC,
        dT: interpolated("lapseRateKPerKm"),
        Tm: gpt.meanTemperatureK,
        e: gpt.vapourPressureHpa,
        lambda: gpt.decreaseFactor,
        undu: undulationM(grid, site),
        zwd_askne: gpt.zwdM,
        zhd_saastamoinen: saastamoinenZhdM(gpt.pressureHpa, row.lat_deg, row.h_ell_m),
      };
      for (const [key, value] of Object.entries(large)) expectWithin(value, row[key], 1e-9);
      for (const field of ["ah", "aw"]) expectWithin(interpolated(field), row[field], 1e-13);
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

// From NumPy: bench/peer/gpt2w.py on the same synthetic grid. T, p, e, Tm, λ and the wet delay.
it.each([
  [
    [48.2, 16.4, 156, 56141.25],
    [17.23880955596, 980.0103517183, 10.95283528618, 273.7230471804, 2.716567739833, 0.12042237785],
  ],
  [
    [-33.3, 359.1, 2500, 60000.5],
    [-1.910096697803, 753.3049433049, 3.515635401102, 272.1836513527, 3.303059719992, 0.03357140930086],
  ],
  [
    [-89.0, -100, 30, 45000],
    [17.82002272546, 1037.738649635, 12.6253133602, 271.708406368, 3.455680493404, 0.1166329548318],
  ],
])("gives NumPy's GPT2w at %j", ([latDeg, lonDeg, heightM, mjd], expected) => {
  const gpt = gptAt(climateAt(parseGrid(wavyGrid()), { latDeg, lonDeg, heightM }), (mjd - 40587) * 864e5);
  const { temperatureC, pressureHpa, vapourPressureHpa, meanTemperatureK, decreaseFactor, zwdM } = gpt;
  expectClose([temperatureC, pressureHpa, vapourPressureHpa, meanTemperatureK, decreaseFactor, zwdM], expected, 1e-10);
});

it("counts GPT3's seasons from day 1 at New Year", () => {
  expectClose(seasonAt("gpt3", Date.UTC(2021, 1, 1)).sin, Math.sin((2 * Math.PI * 32) / 365.25), 1e-12);
});

// The formulas of Böhm, Werl and Schuh (2006), evaluated in Python for ah = 0.00125 at 5° of elevation.
it.each([
  [55055, 10.118341416986],
  [55230, 10.123969505515],
])("gives VMF1 in the south at MJD %d", (mjd, expected) => {
  expectWithin(vmf1Hydrostatic(0.00125, mjd, -65, 0, 5), expected, 1e-10);
});

it("gives Saastamoinen's delay", () => expectWithin(saastamoinenZhdM(1000, 48, 200), 2.276294558553, 1e-11));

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
