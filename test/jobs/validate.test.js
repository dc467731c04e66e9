import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { fit, predict, validate } from "../../src/index.js";
import {
  csvFile,
  data,
  EMBEDDED,
  fixture,
  GPT2W,
  records,
  run,
  scratch,
  textOf,
  VMF1_DAY,
  withReference,
} from "../helpers/files.js";
import { expectClose, expectWithin, globalOf, gridFile, read, simulated } from "../helpers/jobs.js";

withReference("the published values", () => {
  const suominet = {
    inputs: [data("suominet/SA46dy_201[6-9].plt")],
    stations: [data("stations/suominet.ell")],
    grid: GPT2W,
    screening: false,
  };
  // Computed with NumPy: background, with T, with T and e, Askne-Nordius.
  it.each([
    ["SA46", suominet, 53_871, [3.143, 3.251, 1.765, 1.775]],
    ["the VMF1 day", { ...VMF1_DAY, accept: ["background"] }, 1440, [2.643, 2.542, 1.749, 1.704]],
  ])("at %s", async (_, options, rows, centimetres) => {
    const result = await validate({ ...options, coefficients: "landskron2016" });
    expect(Object.keys(result.approaches)).toEqual([
      "background",
      "temperature",
      "temperature-humidity",
      "askne-nordius",
    ]);
    for (const [i, metrics] of Object.values(result.approaches).entries()) {
      expect(metrics.n).toBe(rows);
      expectWithin(100 * metrics.meanAbsoluteDifferenceM, centimetres[i], 5e-4);
    }
  });
});

it("repeats the fit's own metrics on its rows, and warns of the overlap only there", async () => {
  const coefficients = await fit({ inputs: [EMBEDDED], to: "2013-02" });
  const seen = await validate({ inputs: [EMBEDDED], to: "2013-02", coefficients });
  expectClose(
    Object.values(seen.approaches["temperature-humidity"]).slice(0, 5),
    Object.values(globalOf(coefficients).metrics),
    1e-9,
  );
  expect(seen.warnings.join()).toMatch(/2242 rows overlap/);
  expect((await validate({ inputs: [EMBEDDED], from: "2013-03", coefficients })).warnings).toEqual([]);
});

it("gives bias as model less reference, and Pearson's correlations", async () => {
  const rows = records(textOf(EMBEDDED));
  const mean = (pick) => rows.reduce((sum, row) => sum + pick(row), 0) / rows.length;
  const covariance = (a, b) => mean((row) => row[a] * row[b]) - mean((row) => row[a]) * mean((row) => row[b]);
  const pearson = (key) => covariance(key, "zwd_m") / Math.sqrt(covariance(key, key) * covariance("zwd_m", "zwd_m"));
  const { approaches, correlations } = await validate({ inputs: [EMBEDDED], coefficients: "landskron2016" });
  expectClose(
    approaches["askne-nordius"].biasM,
    mean((row) => (row.background_zwd_m * row.vapour_pressure_hpa) / row.background_vapour_pressure_hpa - row.zwd_m),
    1e-9,
  );
  expectClose(
    approaches.background.biasM,
    mean((row) => row.background_zwd_m - row.zwd_m),
    1e-9,
  );
  expectClose(
    [approaches.background.correlation, correlations.temperature, correlations.vapourPressure],
    ["background_zwd_m", "temperature_c", "vapour_pressure_hpa"].map(pearson),
    1e-8,
  );
});

it("predicts a series as CSV or JSON, each row with the model that its weather allows", async () => {
  const grid = gridFile();
  const words = [
    "predict",
    fixture("text/rinex.txt"),
    "-c",
    "landskron2016",
    "--grid",
    grid,
    "--lat",
    "48",
    "--lon",
    "-11",
    "--elevation",
    "20",
  ];
  const [csv, json] = [records(run(words).stdout), JSON.parse(run([...words, "--json"]).stdout)];
  expect(csv.map((row) => row.model)).toEqual(["temperature-humidity", "temperature-humidity", "temperature"]);
  expect(csv.map((row) => row.slant_delay_m)).toEqual(json.map((row) => row.slantDelayM));
  const { predictions } = await predict({
    coefficients: "landskron2016",
    grid,
    lat: 48,
    lon: -11,
    height: 590,
    time: "2013-01-01",
    temperature: 10,
    humidity: 50,
    pressure: 950,
    elevation: 20,
  });
  expect(json[0]).toMatchObject(predictions[0]);
});

it("gives as coverage the share of rows within 1.96 sigmaM of what predict gives", async () => {
  const options = {
    inputs: [csvFile(await simulated({ grid: gridFile(), sites: 4, m2Spread: 0.004 }))],
    grid: gridFile(),
    screening: false,
  };
  const coefficients = await fit({ ...options, by: ["season"], to: "2013-03" });
  const result = await validate({ ...options, coefficients });
  const reference = await read(options.inputs);
  for (const model of ["background", "temperature-humidity"]) {
    const { predictions } = await predict({ ...options, coefficients, model });
    const inside = predictions.map(({ zwdM, sigmaM }, i) => Math.abs(zwdM - reference[i].zwd_m) <= 1.96 * sigmaM);
    const share = (some) => some.filter(Boolean).length / some.length;
    expect(result.approaches[model].coverage95).toBe(share(inside));
    expect(result.stations.BADARY[model].coverage95).toBe(
      share(inside.filter((_, i) => reference[i].station === "BADARY")),
    );
  }
  expect(result.approaches["askne-nordius"].coverage95).toBeNull();
  expect((await validate({ ...options, coefficients: "landskron2016" })).approaches.temperature.coverage95).toBeNull();
});

it("passes over its own plots in a folder of inputs", async () => {
  const folder = dirname(scratch("rows.csv", textOf(EMBEDDED)));
  const options = { inputs: [folder], coefficients: "landskron2016", figures: join(folder, "plots") };
  expect((await validate(options)).rows).toEqual((await validate(options)).rows);
});
