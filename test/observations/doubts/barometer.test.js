// A barometer that is off for months, on synthetic rows and on real ones.
import { describe, expect, it } from "vitest";
import { barometerDoubts } from "../../../src/observations/doubts/barometer.js";
import { csvFile, data, GPT2W, SOUNDINGS, withReference } from "../../helpers/files.js";
import { diagnosed, read } from "../../helpers/jobs.js";
import { during, GRID, station, timeAt } from "../screening/station.js";

const kinds = ({ doubts }) => doubts.map(({ kind }) => kind);
const barometers = ({ doubts }) => doubts.filter(({ kind }) => kind === "barometer");
const figuresOf = ({ detail }) => detail.match(/[\d.]+/g).map(Number);
/** The row with a total delay in place of its wet one. Saastamoinen's hydrostatic delay is about 2.28 mm a hPa. */
const asTotal = ({ zwd_m, ...row }) => ({ ...row, ztd_m: zwd_m + 0.00228 * row.pressure_hpa });
const off = (hpa) => (row) => ({ pressure_hpa: row.pressure_hpa + hpa });

describe("a synthetic barometer", () => {
  function fitWith(change, { aboveSeaM = 0, ...options } = {}) {
    const rows = station(undefined, { days: 366, aboveSeaM }).map(asTotal);
    const read = rows.map((row, i) => ({ ...row, ...change(row, i >> 2) }));
    return diagnosed({ inputs: [csvFile(read)], grid: GRID, ...options });
  }

  it.each([
    [-7, "below"],
    [7, "above"],
  ])("that is %i hPa off throughout is doubted, with the delay that this is worth", async (hpa, side) => {
    const { doubts, warnings } = await fitWith(off(hpa));
    expect(doubts).toMatchObject([{ kind: "barometer", station: "SITE", from: timeAt(0), to: timeAt(365, 18) }]);
    const [sizeHpa, sizeMm] = figuresOf(doubts[0]);
    expect(Math.abs(sizeHpa - 7)).toBeLessThan(0.5);
    expect(Math.abs(sizeMm - 2.28 * sizeHpa)).toBeLessThan(0.7);
    expect(warnings.join()).toContain(`hPa ${side} the background`);
  });

  it("is doubted for the months in which it is off, but not for one", async () => {
    const until = (day, hpa) => fitWith(during(91, day, off(hpa)), { screening: false });
    expect((await until(182, -7)).doubts).toMatchObject([{ kind: "barometer", from: timeAt(91), to: timeAt(181, 18) }]);
    expect((await until(121, -14)).doubts).toEqual([]);
  });

  it("is not doubted for rows that screening dropped", async () => {
    const result = await fitWith(during(91, 182, off(-15)));
    expect(result.screening.findings).toMatchObject([{ reason: "wrong-level", sensor: "pressure" }]);
    expect(result.doubts).toEqual([]);
  });

  it.each([
    [3.9, 120, 25, 0, 0],
    [5.5, 12, 25, 0, 1],
    [5.5, 12, 25, 2000, 0],
    [7, 3, 25, 0, 1],
    [7, 3, 65, 0, 0],
    [7, 7, 65, 0, 1],
  ])("off by %d hPa for %i months at %i° and %i m raises %i", (pressureHpa, count, latDeg, heightM, raised) => {
    const timeMs = Float64Array.from({ length: count }, (_, month) => Date.UTC(2020, month));
    const months = [...timeMs].map((_, m) => ({ days: 30, start: m, end: m + 1, departures: { pressureHpa } }));
    expect(barometerDoubts({ name: "SITE", site: { latDeg, heightM }, timeMs }, months)).toHaveLength(raised);
  });

  it("is not doubted where the wet delay is given", async () => {
    const result = await diagnosed({ inputs: [csvFile(station(off(-7)))], grid: GRID, terms: ["T", "e", "p"] });
    expect(result.doubts).toEqual([]);
  });

  it("gives way to a doubt that explains the pressure, and to no other", async () => {
    expect(kinds(await fitWith(off(17.9), { aboveSeaM: 150 }))).toEqual(["sea-level-pressure"]);
    expect(kinds(await fitWith(off(-19.5)))).toEqual(["climate-offset"]);
    const warm = (row) => ({
      ...off(-7)(row),
      temperature_c: row.temperature_c + 14,
      humidity_pct: 0.45 * row.humidity_pct,
    });
    expect(kinds(await fitWith(warm))).toEqual(["climate-offset", "barometer"]);
  });
});

withReference("real barometers", () => {
  const suominet = (files) =>
    diagnosed({ inputs: [data(`suominet/${files}.plt`)], stations: [data("stations/suominet.ell")], grid: GPT2W });

  // The sources of the reference data say that it reads 3 to 10 hPa low for most of both years.
  it("AZAM's is doubted in both years", async () => {
    const found = barometers(await suominet("AZAMdy_201[23]"));
    expect(found).toMatchObject([{ from: expect.stringMatching(/^2012/), to: expect.stringMatching(/^2013/) }]);
    expect(found[0].detail).toMatch(/^[3-9]\.\d hPa below/);
  });

  it.each(["SA46dy_201[06789]", "P014dy_201[014]"])("that of %s is not", async (files) => {
    expect(barometers(await suominet(files))).toEqual([]);
  });

  it("those of the soundings are not, even if they entered the delay", async () => {
    const ten = await read(SOUNDINGS.inputs[0], { column: [...SOUNDINGS.column, "pressure=PS"] });
    const brisbane = await read(data("radiosonde/brisbane-2010-2016.csv"), { grid: GPT2W });
    for (const rows of [ten, brisbane]) {
      const fitWith = (hpa) => {
        const totals = rows.map(asTotal).map((row) => ({ ...row, ...off(hpa)(row) }));
        return diagnosed({ inputs: [csvFile(totals)], grid: GPT2W });
      };
      expect(barometers(await fitWith(0))).toEqual([]);
      expect(barometers(await fitWith(-10))).not.toEqual([]);
    }
  });
});
