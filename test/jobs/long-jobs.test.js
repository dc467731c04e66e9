import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { dirname } from "node:path";
import { expect, it, vi } from "vitest";
import { convert, download, fit, predict, simulate, validate } from "../../dist/index.js";
import { EMBEDDED, longIt, scratch, textOf } from "../helpers/files.js";
import { expectClose, globalOf, gridFile, heldOutOf } from "../helpers/jobs.js";

const large = scratch("large.csv");
await simulate({ lowNoise: true, days: 800, m2Spread: 0.002, output: large });
const inputs = [large];
// Threads share out whole files.
const short = scratch("short.csv");
await simulate({ lowNoise: true, days: 10, output: short });
const twoFiles = [large, scratch("other.csv", textOf(short).replaceAll(",2013-", ",2017-"))];

it.each(["Reading", "Screening", "Reweighting", "Groups", "Cross-validating"])(
  "stops in the step %s, and leaves no file or thread",
  async (step) => {
    const stop = new AbortController();
    const output = scratch("c.json");
    const later = [];
    const threads = [];
    const onThread = (thread) => threads.push(thread);
    process.on("worker", onThread);
    const onProgress = ({ label }) =>
      stop.signal.aborted ? later.push(label) : label.startsWith(step) && stop.abort();
    const options = { inputs: twoFiles, output, robust: "huber", by: ["season"], crossValidate: "station", threads: 2 };
    await expect(fit({ ...options, signal: stop.signal, onProgress })).rejects.toMatchObject({ name: "AbortError" });
    process.off("worker", onThread);
    expect(later.filter((label) => !label.startsWith(step))).toEqual([]);
    expect(readdirSync(dirname(output))).toEqual([]);
    await vi.waitFor(() => expect(threads.map(({ threadId }) => threadId)).toEqual([-1]), 10_000);
  },
);

it.each([1, 2])("fails on a damaged grid before it reads, and leaves no thread of %i", async (threads) => {
  const [workers, steps] = [[], []];
  const onThread = (worker) => workers.push(worker);
  process.on("worker", onThread);
  const options = {
    inputs: twoFiles,
    threads,
    grid: scratch("cut.grd", "% synthetic\n"),
    onProgress: (step) => steps.push(step),
  };
  await expect(fit(options)).rejects.toThrow(/cut.grd.*the grid file is empty/);
  process.off("worker", onThread);
  expect(steps).toEqual([]);
  expect(workers.map(({ threadId }) => threadId)).toEqual(Array(threads - 1).fill(-1));
});

it("lets a timer abort it, and fails with the signal's own reason", async () => {
  const job = fit({
    inputs,
    threads: 1,
    model: ["power-law"],
    robust: "huber",
    crossValidate: "year",
    signal: AbortSignal.timeout(100),
  });
  await expect(job).rejects.toMatchObject({ name: "TimeoutError" });
});

it("removes a file that it has begun to write", async () => {
  const stop = new AbortController();
  const output = scratch("out.csv");
  const onListener = (event) => event === "exit" && stop.abort("enough");
  process.on("newListener", onListener);
  await expect(convert({ inputs, output, signal: stop.signal })).rejects.toBe("enough");
  process.off("newListener", onListener);
  expect(readdirSync(dirname(output))).toEqual([]);
});

it("does not start any job whose signal is aborted", async () => {
  const [signal, coefficients] = [AbortSignal.abort("no"), "landskron2016"];
  const jobs = [
    validate({ inputs, coefficients, signal }),
    predict({ inputs, coefficients, signal }),
    simulate({ lowNoise: true, signal }),
    download({ signal }),
  ];
  expect((await Promise.allSettled(jobs)).map(({ reason }) => reason)).toEqual(["no", "no", "no", "no"]);
});

it("stops a download from a server that has gone silent", async () => {
  const stop = new AbortController();
  const server = createServer((_, response) => response.write("%", () => stop.abort()));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  vi.stubEnv("TROPOFIT_SERVER", `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv("TROPOFIT_OFFLINE", "");
  try {
    await expect(download({ inputs: ["gpt2w-5"], signal: stop.signal })).rejects.toMatchObject({ name: "AbortError" });
    expect((await download()).files).toEqual([]);
  } finally {
    vi.unstubAllEnvs();
    server.closeAllConnections();
    server.close();
  }
});

it("gives jobs that run side by side the results that they have alone", async () => {
  const grid = gridFile();
  const jobs = [
    () => fit({ inputs, robust: "huber", residuals: true }).then(({ models, residuals }) => [models, residuals]),
    () =>
      fit({ inputs: [EMBEDDED], grid, screening: false, by: ["station"], crossValidate: "month" }).then(
        ({ models }) => models,
      ),
    () => validate({ inputs, grid, coefficients: "landskron2016", threads: 2 }).then(({ approaches }) => approaches),
    () => convert({ inputs, grid }).then((result) => [...result.csv()].join("")),
  ];
  const alone = [];
  for (const job of jobs) alone.push(JSON.stringify(await job()));
  const together = await Promise.all(jobs.map((job) => job()));
  expect(together.map((result, i) => JSON.stringify(result) === alone[i])).toEqual([true, true, true, true]);
});

longIt.each([
  [{ robust: "huber", model: ["temperature-humidity"] }, "temperature-humidity"],
  [{ model: ["power-law"] }, "power-law"],
])("cross-validates %o in one step a fold as real refits do", async (method, model) => {
  const table = (await convert({ inputs })).columns();
  const options = { inputs: [table], screening: false };
  const result = await fit({ ...options, ...method, crossValidate: "station" });
  let absolute = 0;
  for (const name of new Set(table.station)) {
    const coefficients = await fit({ ...options, ...method, exclude: [name], covariance: "classical" });
    const metrics = (await validate({ ...options, only: [name], coefficients })).approaches[model];
    absolute += metrics.n * metrics.meanAbsoluteDifferenceM;
  }
  const fitted = globalOf(result, model).metrics.meanAbsoluteDifferenceM;
  const optimism = heldOutOf(result, model).meanAbsoluteDifferenceM - fitted;
  // Not the error itself, which any method would get nearly right, but what leaving out adds to it.
  expectClose(optimism, absolute / table.time.length - fitted, 0.02);
});
