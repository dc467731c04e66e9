// Figures marked statsmodels or SciPy were computed with statsmodels 0.13.5 (OLS, WLS, RLM with HuberT) and
// SciPy 1.10.1 (least_squares, stats.t), on the same rows and, for the soundings, with bench/peer/gpt2w.py.
import { describe, expect, it } from "vitest";
import { studentT975 } from "../../../src/fit/algebra/distributions.js";
import { fit } from "../../../src/index.js";
import { csvFile, records, SOUNDINGS, textOf, VMF1_DAY, withReference } from "../../helpers/files.js";
import { expectClose, expectWithin, globalOf, heldOutOf, plainNetwork } from "../../helpers/jobs.js";

const NETWORK = await plainNetwork();
const rows = records(textOf(NETWORK));
const fitNetwork = (options) => fit({ inputs: [NETWORK], ...options });

it.each([
  [1, 12.706204736],
  [1.5, 6.016663104],
  [2, 4.30265273],
  [5, 2.570581837],
  [7.3, 2.345066737],
  [18, 2.10092204],
  [359, 1.966593938],
  [501, 1.964710322],
  [1e5, 1.959987708],
])("Student's t for %d degrees of freedom is SciPy's", (df, t) => expectClose(studentT975(df), t, 1e-7));

describe("on the fitNetwork set", () => {
  it("has statsmodels' values, classical errors and cluster errors", async () => {
    const result = globalOf(await fitNetwork({ covariance: "cluster", clusterBy: "station" }));
    expectClose(result.values, [0.0004929259818806594, 0.009216048679796631], 1e-10);
    expectClose(result.formalErrors, [7.298955795353715e-5, 9.098319603197165e-5], 1e-10);
    expectClose(result.standardErrors, [0.0001024850968092892, 0.00031938602229966207], 1e-10);
    expectClose(result.confidence95[1][1] - result.values[1], 2.10092204 * result.standardErrors[1], 1e-7);
  });

  it("records the root mean square of each anomaly", async () => {
    const squares = rows.reduce((sum, row) => sum + (row.temperature_c - row.background_temperature_c) ** 2, 0);
    expectClose((await fitNetwork()).typicalAnomalies.temperatureC, Math.sqrt(squares / rows.length), 1e-10);
  });

  it("has the jackknife of 19 real refits", async () => {
    const whole = globalOf(await fitNetwork({ clusterBy: "station" }));
    const shifts = [];
    for (const name of new Set(rows.map((row) => row.station))) {
      shifts.push(globalOf(await fitNetwork({ exclude: [name] })).values.map((value, j) => value - whole.values[j]));
    }
    expectClose(
      whole.covariance,
      [0, 1].map((i) => [0, 1].map((j) => (18 / 19) * shifts.reduce((sum, d) => sum + d[i] * d[j], 0))),
      1e-8,
    );
  });

  it("weights by sigma_m as statsmodels does, unless told not to", async () => {
    const inputs = [csvFile(rows.map((row) => ({ ...row, sigma_m: 0.002 + 0.1 * row.background_zwd_m })))];
    const weighted = globalOf(await fit({ inputs }));
    expectClose(weighted.values, [0.0004604090743475876, 0.0092030324971004], 1e-10);
    expectClose(weighted.formalErrors, [3.248758663609307e-5, 9.107164196599708e-5], 1e-10);
    expect(globalOf(await fit({ inputs, weights: "none" })).values).toEqual(globalOf(await fitNetwork()).values);
  });

  it("has statsmodels' Huber and SciPy's power law", async () => {
    expectClose(
      globalOf(await fitNetwork({ robust: "huber" })).values,
      [0.0004779911298971597, 0.009225821971352957],
      1e-5,
    );
    const power = globalOf(await fitNetwork({ model: ["power-law"] }), "power-law");
    expectClose(power.values, [0.9219634479344837, 0.004269035383897841], 1e-6);
    expectClose(power.formalErrors, [0.010713882052946736, 0.0007841421427115127], 1e-5);
    expect(power).toMatchObject({ covarianceKind: "jackknife", stopReason: expect.stringMatching(/^converged/) });
    expect(power.iterations).toBeGreaterThan(0);
  });

  it("fits the power law past a background at or below zero", async () => {
    const polar = rows.slice(0, 4).map((row, i) => ({
      ...row,
      station: "POLE",
      background_zwd_m: -0.001 * i,
      background_vapour_pressure_hpa: -0.01 * i,
    }));
    const result = await fit({ inputs: [csvFile([...rows, ...polar])], model: ["power-law"], screening: false });
    expect(result.rows.used).toBe(rows.length + 4);
    expectClose(globalOf(result, "power-law").values, [0.9219634479344837, 0.004269035383897841], 1e-6);
  });

  it("recovers the planted terms of a custom model", async () => {
    const angle = (row) => (2 * Math.PI * (Date.parse(row.time) - Date.UTC(2000, 0, 1, 12))) / (365.25 * 864e5);
    const planted = rows.map((row) => ({
      ...row,
      zwd_m:
        row.background_zwd_m +
        0.001 * (row.temperature_c - row.background_temperature_c) +
        0.01 +
        0.004 * Math.cos(angle(row)) -
        0.002 * Math.sin(angle(row)),
    }));
    const custom = globalOf(await fit({ inputs: [csvFile(planted)], terms: ["annual,offset,T"] }), "custom");
    expect(custom.parameters).toEqual(["MT", "offset", "annualCos", "annualSin"]);
    expectClose(custom.values, [0.001, 0.01, 0.004, -0.002], 1e-9);
  });
});

withReference("on real delays", () => {
  it.each([
    ["classical", [2.32863e-4, 1.60956e-4, 2.15809e-4]],
    ["cluster", [4.22568e-4, 1.63401e-4, 4.65314e-4]],
    ["jackknife", [4.26033e-4, 1.65333e-4, 4.87032e-4]],
  ])("gives the NumPy peer's fit of the VMF1 day, with %s errors", async (covariance, errors) => {
    const result = await fit({
      ...VMF1_DAY,
      accept: ["background"],
      covariance,
      ...(covariance !== "classical" && { clusterBy: "station" }),
    });
    const both = [globalOf(result, "temperature"), globalOf(result)];
    expect(result.rows).toEqual({ read: 1756, used: 1440, dropped: { "no-coordinates": 316 } });
    expect(both[1].stations).toBe(360);
    expectClose(
      both.flatMap((one) => one.values),
      [0.00173471663, 0.000160387631, 0.00902355044],
      1e-8,
    );
    expectClose(
      both.flatMap((one) => one.standardErrors),
      errors,
      5e-6,
    );
  });

  it("gives statsmodels' and SciPy's fits of the soundings", async () => {
    const result = await fit({ ...SOUNDINGS, model: ["temperature-humidity", "power-law"], crossValidate: "station" });
    expect(result.rows.used).toBe(3855);
    expectClose(globalOf(result).values, [0.0016128794790408467, 0.0029975048209159895], 1e-9);
    expectClose(globalOf(result, "power-law").values, [0.3424203563520262, 0.006651318249340763], 1e-6);
    expectWithin(heldOutOf(result).meanAbsoluteDifferenceM, 0.03376, 5e-6);
    expectClose(
      globalOf(await fit({ ...SOUNDINGS, robust: "huber" })).values,
      [0.0016886174451384705, 0.00295821156545777],
      1e-5,
    );
    expectClose(
      globalOf(await fit({ ...SOUNDINGS, weights: "station" })).values,
      [0.001384347012868813, 0.003874719434255232],
      1e-9,
    );
  });
});
