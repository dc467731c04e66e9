import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { areasOf, sitesOf } from "../../../src/fit/blocks/sites.js";
import { fit } from "../../../src/index.js";
import { distanceM } from "../../../src/models/atmosphere/geodesy.js";
import {
  csvFile,
  data,
  EMBEDDED,
  GPT2W,
  records,
  run,
  SOUNDINGS,
  scratch,
  textOf,
  VMF1_DAY,
  withReference,
} from "../../helpers/files.js";
import { expectClose, globalOf } from "../../helpers/jobs.js";

const at = (latDeg, lonDeg, name = `${latDeg} ${lonDeg}`) => ({ name, site: { latDeg, lonDeg, heightM: 0 } });
const rows = records(textOf(EMBEDDED));

it("joins exactly the stations that steps of 10 km connect, also at a pole and across the antimeridian", () => {
  const offsets = fc.array(fc.tuple(fc.integer({ min: 0, max: 400 }), fc.integer({ min: -200, max: 200 })), {
    maxLength: 25,
    size: "max",
  });
  fc.assert(
    fc.property(fc.constantFrom(0, 60, 89.6), offsets, (south, steps) => {
      const stations = steps.map(([north, east], i) =>
        at(south + north / 1000, (east < 0 ? 180 : -180) + east / 1000, `${i}`),
      );
      const sites = sitesOf(stations);
      for (const station of stations) {
        const reached = new Set([station]);
        for (const one of reached)
          for (const other of stations) if (distanceM(one.site, other.site) <= 10_000) reached.add(other);
        expect(sites.get(station).stations).toEqual(stations.filter((one) => reached.has(one)).map(({ name }) => name));
      }
    }),
  );
});

it("keeps stations without a position apart", () => {
  const sites = [...sitesOf([at(Number.NaN, Number.NaN, "A"), at(Number.NaN, Number.NaN, "B")]).values()];
  expect(new Set(areasOf(sites).values()).size).toBe(2);
});

it("makes areas by distance: a clump is whole wherever it lies, and a continent is not chained into one", () => {
  const count = (sites) => new Set(areasOf(sites).values()).size;
  expect(count([at(-2, 178), at(2, -178), at(-2, -178), at(2, 178)])).toBe(1);
  expect(count([at(88, 0), at(88, 120), at(88, -120)])).toBe(1);
  expect(count(Array.from({ length: 45 }, (_, i) => at(0, i)))).toBe(5);
});

describe("with antennas side by side", () => {
  const twins = [1, 2, 3].flatMap((i) =>
    rows
      .filter(({ station }) => station === "KOKEE")
      .map((row) => ({ ...row, station: `KOKEE${i}`, lat_deg: row.lat_deg + 0.01 * i })),
  );
  const crowded = (options) => fit({ inputs: [csvFile([...rows, ...twins])], ...options });

  it("site weights and folds give what the network gives without them", async () => {
    const [doubled, plain] = [
      await crowded({ weights: "site", crossValidate: "site" }),
      await fit({ inputs: [EMBEDDED], weights: "station" }),
    ];
    expectClose(
      [globalOf(doubled).values, globalOf(doubled).covariance],
      [globalOf(plain).values, globalOf(plain).covariance],
      1e-9,
    );
    expect(doubled.recommendation.folds).toEqual({ by: "site", count: 19 });
    expect(doubled).toMatchObject({ weighting: { station: false, site: true }, warnings: [] });
  });

  it.each([
    ["crossValidate", "--cross-validate"],
    ["weights", "--weights"],
    ["clusterBy", "--cluster-by"],
  ])("%s by station warns, but not without them", async (key, flag) => {
    expect((await crowded({ [key]: "station" })).warnings).toEqual([expect.stringContaining(`Use ${flag} site`)]);
    expect((await fit({ inputs: [EMBEDDED], [key]: "station" })).warnings).toEqual([]);
  });
});

it.each([[["MATERA"]], [["KOKEE", "MATERA"]]])(
  "names %j as influential, with the change of a real refit",
  async (faulty) => {
    const wet = (row) =>
      faulty.includes(row.station) ? { ...row, vapour_pressure_hpa: row.vapour_pressure_hpa + 12 } : row;
    const options = { inputs: [csvFile(rows.map(wet))], screening: false };
    const whole = await fit(options);
    const warnings = whole.warnings.filter((warning) => warning.includes("influence"));
    expect(warnings).toHaveLength(faulty.length);
    const m2Without = async (exclude) => globalOf(await fit({ ...options, exclude })).values[1];
    for (const name of faulty) {
      const change = (await m2Without(faulty)) - (await m2Without(faulty.filter((other) => other !== name)));
      const effectMm = (1000 * change * whole.typicalAnomalies.vapourPressureHpa).toFixed(1);
      expect(warnings.join()).toContain(
        `${name} has an outsized influence: it moves temperature-humidity by ${effectMm} mm`,
      );
    }
  },
);

withReference("on real delays", () => {
  const SA46 = {
    inputs: [data("suominet/SA46dy_201[6-9].plt")],
    stations: [data("stations/suominet.ell")],
    grid: GPT2W,
  };

  it.each([
    ["the VMF1 day", VMF1_DAY],
    ["SA46", SA46],
    ["the soundings", SOUNDINGS],
  ])("no site is blamed in %s", async (_, options) => {
    expect((await fit(options)).warnings.join()).not.toMatch(/influence/);
  });

  it("one ruined station is named, and fails the gate in millimetres", async () => {
    const text = textOf(VMF1_DAY.inputs[0]).replace(/^WTZR .*/gm, (line) => {
      const fields = line.trim().split(/\s+/);
      return fields.with(9, (Number(fields[9]) + 40).toFixed(2)).join(" ");
    });
    const [sound, ruined] = [scratch("sound.json"), scratch("ruined.json")];
    await fit({ ...VMF1_DAY, output: sound });
    const { warnings } = await fit({
      ...VMF1_DAY,
      inputs: [scratch("day.vmf1_g", text)],
      screening: false,
      output: ruined,
    });
    expect(warnings.filter((warning) => warning.includes("influence"))).toEqual([expect.stringContaining("WTZR")]);
    expect(run(["diff", sound, ruined, "--fail-above-mm", "3"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/M2 exceeds 3 mm/),
    });
  });
});
