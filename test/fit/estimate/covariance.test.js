import { describe, expect, it } from "vitest";
import {
  ALIKE_STATIONS,
  CLOUDY_NETWORKS,
  coverageOf,
  coverageOfExtra,
  NETWORKS,
  networkCsv,
  starsOf,
} from "../../../bench/networks.mjs";
import { studentT975 } from "../../../src/fit/algebra/distributions.js";
import { fit } from "../../../src/index.js";
import {
  csvFile,
  IS_LONG,
  longIt,
  records,
  run,
  SOUNDINGS,
  scratch,
  textOf,
  withReference,
} from "../../helpers/files.js";
import { expectClose, globalOf, plainNetwork, simulated } from "../../helpers/jobs.js";

const NETWORK = await plainNetwork();
const rows = records(textOf(NETWORK));
const fitNetwork = (options) => fit({ inputs: [NETWORK], ...options });
const networkFile = (index) => scratch("network.csv", networkCsv(NETWORKS[index], 2));

// `npm run coverage` runs all networks in full. A true 94 % falls below 88 % in 150 runs once in 600 trials.
describe("on synthetic networks", () => {
  it.each((IS_LONG ? [1, 2, 4, 5] : [5]).map((index) => [NETWORKS[index].name, NETWORKS[index]]))(
    "holds the truth: %s",
    async (_, network) => {
      for (const { held, width } of await coverageOf(fit, network, 150)) {
        expect(held).toBeGreaterThanOrEqual(0.88);
        expect(width).toBeLessThan(network.widest ?? 1.6);
      }
    },
  );

  longIt("holds it under shared weather, where clusters by station do not", async () => {
    const network = { ...NETWORKS[3], days: 40 };
    expect((await coverageOf(fit, network, 150))[1].held).toBeGreaterThanOrEqual(0.88);
    expect((await coverageOf(fit, network, 50, { clusterBy: "station" }))[1].held).toBeLessThan(0.75);
  });

  longIt("holds an extra's coefficient, where neighbours share the extra for days", async () => {
    expect(await coverageOfExtra(fit, { ...CLOUDY_NETWORKS[0], days: 40 }, 100)).toBeGreaterThanOrEqual(0.9);
  });

  longIt("gives few stars by chance", async () => {
    expect(Math.max(...(await starsOf(fit, ALIKE_STATIONS, 40)))).toBeLessThanOrEqual(0.07);
  });
});

it.each([
  [1, "site", 19],
  [2, "site", 3],
  [3, "block", 8],
  [4, "area", 12],
  [5, "block", 8],
])(
  "takes for network %i the correlations by %s, and each parameter's widest interval",
  async (index, clusterBy, clusters) => {
    const options = { inputs: [networkFile(index)], screening: false };
    const chosen = globalOf(await fit(options));
    expect(chosen).toMatchObject({ clusterBy, clusters });
    expectClose(
      chosen.parameterCorrelation,
      globalOf(await fit({ ...options, clusterBy })).parameterCorrelation,
      1e-12,
    );
    for (const [j, unit] of chosen.clusterByParameter.entries()) {
      expect(chosen.confidence95[j]).toEqual(globalOf(await fit({ ...options, clusterBy: unit })).confidence95[j]);
      const widest = Math.max(...chosen.clusteringsTried.map(({ halfWidths95 }) => halfWidths95[j]));
      expectClose(chosen.confidence95[j][1] - chosen.values[j], widest, 1e-9);
    }
  },
);

longIt(
  "chooses the clustering whose worst interval is least short, not the one that is widest on average",
  async () => {
    const best = (tried, judge) => {
      const widest = tried[0].halfWidths95.map((_, j) => Math.max(...tried.map((one) => one.halfWidths95[j])));
      const merits = tried.map((one) => judge(...one.halfWidths95.map((width, j) => width / widest[j])));
      return tried[merits.indexOf(Math.max(...merits))].clusterBy;
    };
    const sum = (...shares) => shares.reduce((a, b) => a + b);
    let telling = 0;
    for (let seed = 1; seed <= 12; seed++) {
      const inputs = [csvFile(await simulated({ seed, sites: 6, days: 300, stepHours: 24 }))];
      const { clusterBy, clusteringsTried } = globalOf(
        await fit({ inputs, terms: ["T", "e", "offset", "annual"] }),
        "custom",
      );
      expect(clusterBy).toBe(best(clusteringsTried, Math.min));
      if (clusterBy !== best(clusteringsTried, sum)) telling++;
    }
    expect(telling).toBeGreaterThan(0);
  },
);

it("takes the degrees of freedom from each site's share of the information", async () => {
  const squares = new Map();
  for (const row of rows) {
    squares.set(row.station, (squares.get(row.station) ?? 0) + (row.temperature_c - row.background_temperature_c) ** 2);
  }
  const sum = (power) => [...squares.values()].reduce((total, share) => total + share ** power, 0);
  const df = Number((sum(1) ** 2 / sum(2) - 1).toFixed(1));
  const estimate = globalOf(await fitNetwork({ clusterBy: "site" }), "temperature");
  expect(estimate).toMatchObject({ effectiveDegreesOfFreedom: [df], degreesOfFreedom: Math.floor(df) });
  expectClose(estimate.confidence95[0][1] - estimate.values[0], studentT975(df) * estimate.standardErrors[0], 1e-9);
});

it.each([
  [5, 3],
  [14, 4],
  [120, 8],
  [365, 12],
  [1461, 16],
])("cuts %i days into %i blocks", async (days, clusters) => {
  const inputs = [csvFile(await simulated({ sites: 1, days }))];
  expect(globalOf(await fit({ inputs }))).toMatchObject({ clusterBy: "block", clusters });
});

it("says which clusters won and why, and that one site's errors hold only there", () => {
  expect(
    run(["fit", networkFile(4), "--no-screening", "--model", "temperature-humidity"]).stdout.replace(/\s+/g, " "),
  ).toContain("jackknife over 12 areas, but over 8 blocks of time for M1, so that each interval is the most cautious.");
  const { stdout, stderr } = run(["fit", NETWORK, "--only", "KOKEE"]);
  expect(stdout.replace(/\s+/g, " ")).toContain("they hold for this site only");
  expect(stderr.replace(/\s+/g, " ")).toContain("for that site only");
});

it("warns where the rows allow no clusters, or none across shared weather", async () => {
  const short = await fitNetwork({ only: ["KOKEE"], to: "2013-01-04" });
  expect(globalOf(short)).toMatchObject({ covarianceKind: "classical", clusterBy: null, degreesOfFreedom: 6 });
  expect(short.warnings.join()).toMatch(/covariance is classical/);
  await expect(fitNetwork({ only: ["KOKEE"], clusterBy: "station" })).rejects.toThrow(/two clusters or more/);
  expect((await fit({ inputs: [networkFile(3)], to: "2013-01-02" })).warnings.join()).toMatch(
    /weather that the sites share/,
  );
  expect((await fitNetwork({ to: "2013-01-02" })).warnings).toEqual([]);
});

async function expectHuberLikeRefits(options) {
  const huber = { ...options, robust: "huber", clusterBy: "station", screening: false };
  const whole = await fit(huber);
  const { values, standardErrors } = globalOf(whole);
  const names = Object.keys(whole.provenance.stationSpans);
  const refits = [];
  for (const name of names) refits.push(globalOf(await fit({ ...huber, exclude: [name] })).values);
  const variances = values.map((value, j) => refits.reduce((sum, refit) => sum + (refit[j] - value) ** 2, 0));
  expectClose(
    standardErrors,
    variances.map((variance) => Math.sqrt(variance * (1 - 1 / names.length))),
    0.1,
  );
}

describe("Huber's errors", () => {
  longIt("are within 10 % of real refits", () => expectHuberLikeRefits({ inputs: [NETWORK] }));
  longIt("are so with equal weights too", () => expectHuberLikeRefits({ inputs: [NETWORK], weights: "station" }));
  withReference("on the soundings", () => it("are so", () => expectHuberLikeRefits(SOUNDINGS)));

  it("are statsmodels' for independent rows", async () => {
    // RLM(M=HuberT()).fit(cov="H2").bse, with statsmodels 0.13.5.
    expectClose(
      globalOf(await fitNetwork({ robust: "huber" })).formalErrors,
      [4.8866047671141756e-5, 7.531557311948094e-5],
      1e-3,
    );
  });
});
